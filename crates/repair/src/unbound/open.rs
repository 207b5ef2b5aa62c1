//! One `open` for all the names that it would bind.

use rustc_hash::FxHashSet;
use syntax::ast::DeclKind;
use syntax::{Edit, Name, Placed, TextRange, TextSize, is_identifier};
use types::{ItemId, Namespace, dotted};

use super::Unbound;
use super::modules::distinct_names;
use crate::proposer::Proposer;
use crate::search::Reach;
use crate::search::owners::{Owner, owners, typed};
use crate::tree::{insertion, line_break, line_end, with_comment};
use crate::{Cause, LocationKind, Program, Repair, known};

/// How many unbound names are looked for.
const MOST_NAMES: usize = 24;
/// How many `open`s a file may lack, and how many modules are proposed for each.
const MOST_MISSING: usize = 3;
const MOST_OWNERS: usize = 2;
/// How many uses may tell by their types which module is meant.
const MOST_TYPED: usize = 3;

/// The `open`s that would bind several names. With one name, the cause may still be the same as that of a type error.
pub(crate) fn for_file(proposer: &mut Proposer) {
    let program = proposer.program;
    let is_bare = |one: &Unbound| one.path.modules.is_empty() && one.namespace != Namespace::TypeVariable;
    let faults = program.faults.iter().filter(|(_, problem)| matches!(problem, types::Problem::Unbound { .. }));
    let faults =
        faults.take(MOST_NAMES * MOST_NAMES).filter_map(|(range, problem)| Unbound::of(program, *range, problem));
    let mut uses: Vec<Unbound> = faults.filter(is_bare).collect();
    let least = if proposer.conflicts.is_empty() { 2 } else { 1 };
    for _ in 0..MOST_MISSING {
        let mut names = distinct_names(&uses);
        names.truncate(MOST_NAMES);
        let Some(last) = uses.last().filter(|_| names.len() >= least) else { return };
        // A module of the file is in scope for some of the names only.
        let mut found = owners(proposer, last.item, &names);
        let Some(best) = found.first().cloned().filter(|best| best.names.len() >= least) else { return };
        found.retain(|owner| owner.names.len() == best.names.len());
        // Of the modules that the file does not name, the smallest is the most likely to be there for these names.
        let size = |owner: &Owner| program.subject.names(last.item, &owner.path, Namespace::Value).len();
        found.sort_by_cached_key(|owner| {
            (owner.reach == Reach::Far).then(|| (!known::is_usual(&owner.path), size(owner)))
        });
        let found = fitting(proposer, found, &uses);
        for owner in found.iter().take(MOST_OWNERS) {
            offer(
                proposer,
                owner,
                &uses,
                found.iter().any(|other| other.reach == owner.reach && other.path != owner.path),
            );
            qualify_all(proposer, owner, &uses);
        }
        uses.retain(|one| !best.names.contains(&one.key()));
    }
}

/// An operator cannot be qualified where it stands, and a name with many uses had better not be.
pub(super) fn for_name<'a>(proposer: &mut Proposer<'a>, uses: &[Unbound<'a>]) {
    let first = uses[0];
    if first.path.modules.is_empty()
        && (uses.len() > 1
            || !first.path.name.starts_with(char::is_alphabetic)
            || first.path.name.ends_with(['*', '+']))
    {
        let found = owners(proposer, first.item, &[first.key()]);
        let found = fitting(proposer, found, uses);
        found.iter().take(MOST_OWNERS).for_each(|owner| offer(proposer, owner, uses, false));
    }
}

/// Of several owners, those whose values have the types that the first few uses need.
fn fitting<'a>(proposer: &mut Proposer<'a>, mut owners: Vec<Owner>, uses: &[Unbound<'a>]) -> Vec<Owner> {
    let program = proposer.program;
    let values = uses.iter().filter(|one| one.namespace == Namespace::Value);
    for (one, site) in values.filter_map(|one| Some((one, one.value(program)?))).take(MOST_TYPED) {
        let Some(probe) = (owners.len() > 1).then(|| proposer.probe(site)).flatten() else { break };
        let mut fits = |owner: &&Owner| {
            !owner.names.contains(&one.key()) || typed(proposer, site, &probe.wanted, owner, one.path.name).is_some()
        };
        let left: Vec<Owner> = owners.iter().filter(&mut fits).cloned().collect();
        owners = if left.is_empty() { owners } else { left };
    }
    owners
}

fn offer(proposer: &mut Proposer, owner: &Owner, uses: &[Unbound], is_rivalled: bool) {
    let Some(first) = uses.iter().find(|one| owner.names.contains(&one.key())) else { return };
    let module = dotted(owner.path.iter().copied());
    for edit in places(proposer.program, *first, &module) {
        let is_doubtful = is_rivalled || captures(proposer.program, owner, first.item, edit.range.start());
        let cause = Cause::MissingOpen { module: module.clone(), names: owner.names.len(), is_doubtful };
        proposer.offer(Repair::new(cause, first.range, LocationKind::Expression).with([edit]));
    }
}

/// Whether to open the owner at `offset` would hide a value that is used after it. `item` has the owner in scope.
fn captures<'a>(program: &'a Program<'a>, owner: &Owner, item: ItemId, offset: TextSize) -> bool {
    let mut names: FxHashSet<Name> = program.subject.names(item, &owner.path, Namespace::Value).into_iter().collect();
    names.retain(|&name| !owner.names.contains(&(Namespace::Value, name)));
    let mut later =
        program.sites().filter(|site| site.kind() == LocationKind::Expression && site.range().start() >= offset);
    later.any(|site| {
        site.name().is_some_and(|name| names.contains(&name))
            && site.binder().is_none_or(|binder| binder.range().start() < offset)
    })
}

/// For when the `open` would hide too much.
fn qualify_all(proposer: &mut Proposer, owner: &Owner, uses: &[Unbound]) -> Option<()> {
    let own: Vec<&Unbound> = uses.iter().filter(|one| owner.names.contains(&one.key())).collect();
    (owner.names.len() > 1 && own.iter().all(|one| is_identifier(&one.path.name.to_lowercase()))).then_some(())?;
    let module = dotted(owner.path.iter().copied());
    let edits: Vec<Edit> = own.iter().map(|one| insertion(one.range.start(), format!("{module}."))).collect();
    let cause = Cause::MissingModules { module, names: owner.names.len() };
    proposer.offer(Repair::new(cause, own.first()?.range, LocationKind::Expression).with(edits));
    Some(())
}

/// Where the `open` may go: after those that the file starts with, before them, or else before its first use. Which of
/// them is right depends on what it hides.
fn places(program: &Program, first: Unbound, module: &str) -> Vec<Edit> {
    let span = |placed: &Placed| TextRange::at(placed.offset, placed.item.len);
    let earlier: Vec<&Placed> =
        program.parsed.items.iter().take_while(|placed| placed.offset <= first.range.start()).collect();
    let is_header = |placed: &&&Placed| matches!(placed.item.decl.kind, DeclKind::Open(_) | DeclKind::Directive { .. });
    let header = earlier[..earlier.len().saturating_sub(1)].iter().take_while(is_header).count();
    let before = |placed: &Placed| before(program.text, span(placed), &placed.item.decl.kind, module);
    let mut edits = Vec::new();
    if let Some(last) = header
        .checked_sub(1)
        .map(|index| earlier[index])
        .filter(|last| matches!(last.item.decl.kind, DeclKind::Open(_)))
    {
        edits.push(insertion(span(last).end(), format!("{}open {module}", line_end(program.text))));
        edits.push(before(
            earlier[header
                - earlier[..header]
                    .iter()
                    .rev()
                    .take_while(|it| matches!(it.item.decl.kind, DeclKind::Open(_)))
                    .count()],
        ));
    } else {
        edits.extend(earlier.get(header).map(|placed| before(placed)));
    }
    let (subject, user) = (program.subject, first.item);
    edits.push(self::before(program.text, subject.item_span(user), &subject.item(user).decl.kind, module));
    edits.dedup();
    edits
}

/// Puts an `open` before an item, and before the comment that stands directly above that.
fn before(text: &str, item: TextRange, kind: &DeclKind, module: &str) -> Edit {
    let start = with_comment(text, item).start();
    let separator = match kind {
        DeclKind::Eval(_) => ";;",
        DeclKind::Open(_) => "",
        _ => line_end(text),
    };
    insertion(start, format!("open {module}{separator}{}", line_break(text, start)))
}
