//! Code that OCaml groups otherwise than its author reads it.

use syntax::Edit;
use syntax::ast::{Expr, Pat, TypeExpr};
use types::{Conflict, Problem};

use crate::proposer::Proposer;
use crate::shapes::is;
use crate::tree::{Header, Level, Site, insertion};
use crate::{Cause, LocationKind, Repair};

pub(super) fn propose(proposer: &mut Proposer, conflict: &Conflict) {
    let Some(failure) = proposer.program.failure(conflict) else { return };
    nested_match(proposer, failure);
    assignment(proposer, conflict, failure);
    proposer.core(conflict).for_each(|site| _ = result_annotation(proposer, site));
}

/// Whether every value that `later` matches has been taken by `earlier`, as far as their forms show.
fn covers(earlier: Site, later: Site) -> bool {
    let pairwise = || {
        earlier.children().count() == later.children().count()
            && earlier.children().zip(later.children()).all(|(one, other)| covers(one, other))
    };
    match (earlier.pat(), later.pat()) {
        (Pat::Any | Pat::Var(_), _) => true,
        (Pat::Construct { name, .. }, Pat::Construct { name: other, .. }) => name.name == other.name && pairwise(),
        (Pat::Cons { .. }, Pat::Cons { .. }) | (Pat::Tuple(_), Pat::Tuple(_)) => pairwise(),
        _ => false,
    }
}

/// A `match` in a case of another, which has taken the cases that follow.
fn nested_match(proposer: &mut Proposer, failure: Site) -> Option<()> {
    let is_nested = |inner: &Site| {
        let mut same_end = inner.outwards().skip(1).take_while(|outer| outer.range().end() == inner.range().end());
        inner.cases().len() > 1 && same_end.any(|outer| !outer.cases().is_empty()) && !inner.is_parenthesized()
    };
    let inner = failure.outwards().find(is_nested)?;
    let (cases, head) = (inner.cases(), inner.before_cases()?);
    let pattern = |index: usize| inner.to(cases[index].pat);
    // A case that can never be reached here belongs elsewhere, as does one whose pattern has another type.
    let is_unreachable = |index: usize| {
        (0..index).any(|earlier| cases[earlier].guard.is_none() && covers(pattern(earlier), pattern(index)))
    };
    let failing = (1..cases.len()).find(|&index| pattern(index).contains(failure));
    let unreachable = (1..cases.len()).take_while(|&index| Some(index) != failing).find(|&index| is_unreachable(index));
    for stray in unreachable.into_iter().chain(failing) {
        let edits =
            [insertion(inner.range().start(), "("), insertion(inner.to(cases[stray - 1].body).outer().end(), ")")];
        let cause = Cause::NestedMatch { case: pattern(stray).quote() };
        proposer.offer(Repair::new(cause, head, LocationKind::Expression).with(edits));
    }
    Some(())
}

/// `r := a; b` for `r := (a; b)`.
fn assignment(proposer: &mut Proposer, conflict: &Conflict, value: Site) -> Option<()> {
    matches!(&conflict.problem, Problem::Mismatch { has, .. } if is(has, "unit")).then_some(())?;
    let is_assignment = |site: &Site| site.level() == Level::Assign && site.range().end() == value.range().end();
    let assignment = value.parent().filter(is_assignment)?;
    let sequence = assignment.parent().filter(|site| matches!(site.expr(), Expr::Sequence(_)))?;
    let next = sequence.children().skip_while(|&step| step != assignment).nth(1)?;
    let repair = Repair::new(
        Cause::SequenceInAssignment { assigned: value.quote() },
        value.range().cover(next.outer()),
        LocationKind::Expression,
    );
    proposer.offer(repair.with(value.enclose_through(next)));
    Some(())
}

/// `let f x : t = …` for `let f (x : t) = …`.
fn result_annotation(proposer: &mut Proposer, ty: Site) -> Option<()> {
    let is_arrow = matches!(ty.type_expr()?, TypeExpr::Arrow { .. });
    let header = Header::around(ty).next().filter(|header| header.result == Some(ty))?;
    let function = *header.parameters.last().filter(|function| function.parameter_type().is_none())?;
    let pattern = function.parameter_pattern().filter(|pattern| pattern.is_editable())?;
    let (parameter, range) = (pattern.name()?, pattern.range().cover(ty.outer()));
    let annotated = format!("({parameter} : {})", ty.text());
    let edit = Edit { range, text: annotated.clone() };
    let cause = Cause::ResultAnnotation { function: header.name, parameter, annotated, is_arrow };
    proposer.offer(Repair::new(cause, range, LocationKind::Annotation).with([edit]));
    Some(())
}
