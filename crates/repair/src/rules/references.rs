//! References and assignment.

use syntax::ast::{Expr, Fixity, Pat};
use syntax::{Edit, Name};

use crate::Cause;
use crate::cause::Group;
use crate::known::{ASSIGN, EQUAL, MAKE_REFERENCE, NOT, READ_REFERENCE};
use crate::proposer::{Proposer, Suspect};
use crate::shapes::{content, is};
use crate::tree::{Level, Operation, Site};

fn read(site: Site) -> Edit {
    let is_prefixed = matches!(site.expr(), Expr::Apply { fixity: Fixity::Prefix, .. });
    let operand = if is_prefixed { format!("({})", site.text()) } else { site.at(Level::Atom) };
    site.replace(&format!("{READ_REFERENCE}{operand}"), Level::Atom)
}

/// The `r` of `!r`.
fn read_from(site: Site) -> Option<Site> {
    match site.expr() {
        Expr::Apply { func, args, fixity: Fixity::Prefix } if site.to(*func).is_standard(READ_REFERENCE) => {
            Some(site.to(args.first()?.value))
        }
        _ => None,
    }
}

/// Puts `!` before each use of `name` under `region` that is neither read nor assigned to.
fn read_all(region: Site, name: Name) -> Vec<Edit> {
    let is_used_as_reference = |site: Site| {
        site.parent().is_some_and(|parent| {
            read_from(parent).is_some()
                || parent
                    .infix()
                    .is_some_and(|operation| operation.left == site && operation.operator.is_standard(ASSIGN))
        })
    };
    let is_use = |site: &Site| site.name() == Some(name) && site.item.is_expr(site.id());
    region.subtree().filter(is_use).filter(|&site| !is_used_as_reference(site)).map(read).collect()
}

/// A reference where its value is needed, and the reverse.
pub(super) fn access(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let is_new = || site.callee().is_some_and(|callee| callee.is_standard(MAKE_REFERENCE));
    if content(has, "ref").is_some_and(|value| value.fits(wanted)) && !is_new() {
        proposer.rewrite(Cause::MissingDeref, site, [read(site)]);
    }
    if content(wanted, "ref").is_some_and(|value| has.fits(value)) {
        if let Some(reference) = read_from(site) {
            proposer.rewrite(Cause::ExtraDeref { needs_reference: true }, site, [site.replace_by(reference)]);
        } else if site.bound_to().is_some() && !is(has, "ref") {
            proposer.rewrite(Cause::MissingRef { loss: None }, site, [site.pass_to(MAKE_REFERENCE)]);
        }
    }
}

/// `!` on what is no reference.
pub(super) fn bang<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) -> Option<()> {
    let operand = read_from(site)?;
    let ty = proposer.type_of(operand, &[])?;
    if is(&ty, "bool") {
        proposer.rewrite(
            Cause::BangForNot,
            site,
            [site.replace(&format!("{NOT} {}", operand.as_argument()), Level::Apply)],
        );
    } else if !is(&ty, "ref") {
        let is_access =
            |outer: &Site| matches!(outer.expr(), Expr::Field { .. } | Expr::Apply { fixity: Fixity::Index, .. });
        if let Some(access) =
            site.parent().filter(|outer| is_access(outer) && outer.range().start() == site.range().start())
        {
            proposer.rewrite(Cause::Ungrouped(Group::Read), access, operand.enclose_through(access));
        }
        proposer.rewrite(Cause::ExtraDeref { needs_reference: false }, site, [site.replace_by(operand)]);
    }
    Some(())
}

/// Whether the right side of `r = …` reads `!r`, which a comparison of `r` itself would not.
fn is_update(target: Site, value: Site) -> bool {
    target.name().is_some() && value.subtree().filter_map(read_from).any(|read| read.name() == target.name())
}

/// `=`, `:=` and `<-` for one another.
pub(crate) fn assignment(proposer: &mut Proposer, site: Site) -> Option<()> {
    if let Expr::SetInstanceVar { .. } = site.expr() {
        let arrow = site.tokens().find(site.range(), "<-")?;
        proposer.rewrite(Cause::Assignment { operator: ASSIGN }, site, [site.edit(arrow, ASSIGN)]);
        return Some(());
    }
    let Operation { left: target, operator, right: value } = site.infix()?;
    let is_comparison = operator.is_standard(EQUAL);
    let is_meant_to_assign = match is_comparison {
        true => is_statement(proposer, site) || is_update(target, value),
        false => operator.is_standard(ASSIGN),
    };
    is_meant_to_assign.then_some(())?;
    if matches!(target.expr(), Expr::Field { .. } | Expr::Apply { fixity: Fixity::Index, .. }) {
        proposer.rewrite(Cause::Assignment { operator: "<-" }, site, [operator.edit(operator.range(), "<-")]);
    } else if is_comparison {
        let name = read_from(target).unwrap_or(target).name()?;
        let edits = [target.edit(target.range(), &name), operator.edit(operator.range(), ASSIGN)];
        proposer.rewrite(Cause::Assignment { operator: ASSIGN }, site, edits.into_iter().chain(read_all(value, name)));
    }
    Some(())
}

/// Whether an expression stands where an action must. Anywhere else, `=` is meant to compare.
fn is_statement(proposer: &mut Proposer, site: Site) -> bool {
    match site.parent().map(Site::expr) {
        Some(Expr::If { condition, .. } | Expr::While { condition, .. }) if *condition == site.id() => false,
        Some(Expr::Apply { .. } | Expr::Tuple(_) | Expr::Assert(_)) => false,
        Some(Expr::Sequence(steps)) if steps.last().is_some_and(|last| *last != site.id()) => true,
        Some(Expr::While { .. } | Expr::For { .. }) => true,
        _ => {
            site.binding().is_some_and(|binding| *site.to(binding.own.pat).pat() == Pat::Any)
                || proposer.probe(site).is_some_and(|probe| is(&probe.wanted, "unit"))
        }
    }
}
