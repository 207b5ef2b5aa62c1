//! Another name for one that nothing defines.

use syntax::Edit;
use syntax::ast::Expr;
use types::Namespace;

use super::Unbound;
use crate::advice::Clash;
use crate::proposer::Proposer;
use crate::search::{MOST_TERMS, Usage, instead, is_misspelling};
use crate::shapes::{empty_value, is_function};
use crate::tree::{Level, Site};
use crate::{Cause, LocationKind, Repair, known};

/// The edits that write `new` for the name in each use.
fn respelled(proposer: &Proposer, uses: &[Unbound], new: &str) -> Option<Vec<Edit>> {
    let program = proposer.program;
    let edit = |range| {
        program.site_at(range).map_or_else(|| Edit { range, text: new.to_owned() }, |site| site.edit(range, new))
    };
    uses.iter().map(|one| one.name_range(program).map(edit)).collect()
}

fn offer_respelled(proposer: &mut Proposer, uses: &[Unbound], cause: Cause, new: &str) -> Option<()> {
    let (edits, focus) = (respelled(proposer, uses, new)?, proposer.program.site_at(uses[0].range));
    proposer.offer_with(Repair::new(cause, edits[0].range, LocationKind::Expression).with(edits), focus, None);
    Some(())
}

/// The names that the checker has found near. A value's are found again by their types, and then say more.
pub(super) fn spelling(proposer: &mut Proposer, uses: &[Unbound]) {
    // Any two operators are spelled almost the same.
    let is_word = uses[0].path.name.contains(char::is_alphabetic);
    for &new in uses[0].similar.iter().filter(|new| is_word && uses[0].may_be_slip_for(new)) {
        offer_respelled(proposer, uses, Cause::Spelling { old: uses[0].path.name, new }, &new);
    }
}

/// `%` for `mod`.
pub(super) fn foreign_operator(proposer: &mut Proposer, uses: &[Unbound]) -> Option<()> {
    let old = uses[0].path.name;
    let (_, new) = known::FOREIGN_OPERATORS.into_iter().find(|(foreign, _)| old == *foreign)?;
    let spaced = |one: &Unbound| {
        let operator = one.value(proposer.program)?;
        let operation = operator.parent()?.infix()?;
        let range = operation.left.gap_to(operation.right);
        Some(if range == one.range { Edit { range, text: format!(" {new} ") } } else { operator.edit(one.range, new) })
    };
    let edits: Vec<Edit> = uses.iter().map(spaced).collect::<Option<_>>()?;
    proposer
        .offer(Repair::new(Cause::ForeignOperator { old, new }, uses[0].range, LocationKind::Expression).with(edits));
    Some(())
}

/// A value that has the type which the first use needs.
pub(super) fn other_value<'a>(proposer: &mut Proposer<'a>, uses: &[Unbound<'a>]) -> Option<()> {
    let (first, program) = (Some(uses[0]).filter(|first| first.namespace == Namespace::Value)?, proposer.program);
    let (site, old) = (first.value(program)?, first.path.name);
    let probe = proposer.probe(site)?;
    let (wanted, is_operator) = (&probe.wanted, site.applied_in().and_then(Site::infix).is_some());
    let is_near = |new: &str| match is_operator {
        // With a sign more or less, it is another operator.
        true => old.len() == new.len() && strsim::osa_distance(&old, new) <= 1,
        false => first.may_be_slip_for(new) && (first.similar.iter().any(|it| it == new) || is_misspelling(&old, new)),
    };
    let mut terms = instead::replacements(proposer, site, &probe, wanted);
    // Of all that a library has, something fits by chance.
    terms.retain(|term| is_near(&term.value.name) || term.is_own() && first.path.modules.is_empty());
    terms.sort_by_key(|term| (!is_near(&term.value.name), !term.is_forgotten));
    proposer.clash = Some(Clash::of(&probe.has, wanted));
    for term in terms.into_iter().filter(|term| term.modules == first.path.modules).take(MOST_TERMS) {
        let new = term.value.name;
        let cause = match () {
            () if is_near(&new) => Cause::Spelling { old, new },
            () if is_function(wanted) => Cause::WrongFunction { old: old.to_string(), new: new.to_string() },
            () => Cause::WrongVariable { old: old.to_string(), new: new.to_string() },
        };
        let (edits, usage) = (respelled(proposer, uses, &new)?, Usage::of(&term).instead_of(site));
        proposer.offer_with(Repair::at(site, cause).with(edits), Some(site), Some((term, usage)));
    }
    if let ([_], Some((new, level)), Expr::Ident(_)) = (uses, empty_value(wanted), site.expr())
        && (level == Level::Atom || site.applied_in().is_none())
    {
        let edit = site.replace(&new, level);
        proposer.rewrite(Cause::EmptyValue { old: old.to_string(), new, is_doubtful: true }, site, [edit]);
    }
    proposer.clash = None;
    Some(())
}
