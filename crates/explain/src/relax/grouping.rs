//! Text that OCaml groups otherwise than its author reads it.

use syntax::TextRange;
use syntax::ast::{Expr, Pat, TypeExpr};
use types::{Conflict, Problem, Shape};

use super::{Spot, Study, insertion};
use crate::header::Header;
use crate::mistake::{MISSING_PARENTHESES, MONADIC_SEQUENCE, NESTED_MATCH, RESULT_ANNOTATION};
use crate::report::{Edit, LocationKind};
use crate::rewrite::Level;
use crate::shapes::{is, nominal};
use crate::site::Site;

pub(super) fn propose(study: &mut Study, conflict: &Conflict) {
    let Some(failure) = study.failure(conflict) else { return };
    nested_match(study, failure);
    assignment(study, conflict, failure);
    monadic_sequence(study, conflict, failure);
    study.core(conflict).for_each(|site| _ = result_annotation(study, site));
}

/// A `match` in a case of another, which has taken the cases that follow.
fn nested_match(study: &mut Study, failure: Site) -> Option<()> {
    let is_nested = |inner: &Site| {
        let mut same_end = inner.outwards().skip(1).take_while(|outer| outer.range().end() == inner.range().end());
        inner.cases().len() > 1 && !inner.is_parenthesized() && same_end.any(|it| !it.cases().is_empty())
    };
    let inner = failure.outwards().find(is_nested)?;
    let cases = inner.cases();
    let column = |index: usize| {
        let before = inner.before(inner.to(cases[index].pat).outer().start());
        before.len() - before.rfind('\n').unwrap_or(0)
    };
    let dedented = (1..cases.len()).find(|&index| column(index) < column(index - 1));
    let failing = (1..cases.len()).find(|&index| inner.to(cases[index].pat).contains(failure));
    for stray in dedented.into_iter().chain(failing) {
        let (pattern, last) = (inner.to(cases[stray].pat), inner.to(cases[stray - 1].body));
        let case = pattern.quote().map_or_else(|| say!("the outer case"), |pattern| say!("the case {}", pattern));
        let message = say!("this `match` takes all the cases after it, also {}, as it has no parentheses", case);
        let relaxation = NESTED_MATCH.at(Spot::new(inner.head(), LocationKind::Expression), 0.8, message);
        let edits = [insertion(inner.range().start(), "("), insertion(last.outer().end(), ")")];
        study.offer(relaxation.mended_by(say!("Close the inner `match` before {}", case), edits));
    }
    Some(())
}

/// `r := a; b` for `r := (a; b)`.
fn assignment(study: &mut Study, conflict: &Conflict, value: Site) -> Option<()> {
    let assignment =
        value.parent().filter(|it| it.level() == Level::Assign && it.range().end() == value.range().end())?;
    let Expr::Sequence(steps) = assignment.parent()?.expr() else { return None };
    let next = value.to(*steps.iter().skip_while(|&&step| step != assignment.id()).nth(1)?);
    let range = value.range().cover(next.outer());
    if !matches!(&conflict.problem, Problem::Mismatch { has, .. } if is(has, "unit"))
        || value.slice(range).contains('\n')
    {
        return None;
    }
    let message = say!("without parentheses, the `;` ends the assignment, so only {} is assigned", value.text());
    let relaxation = MISSING_PARENTHESES.at(Spot::new(range, LocationKind::Expression), 0.8, message);
    study.offer(relaxation.mended_by(say!("Put the sequence in parentheses"), value.enclose_through(next)));
    Some(())
}

/// `a; b` where `a` is a promise, or another wrapped action.
fn monadic_sequence(study: &mut Study, conflict: &Conflict, failure: Site) -> Option<()> {
    let Problem::Mismatch { has, wanted, .. } = &conflict.problem else { return None };
    let is_wrapped = matches!(&has.shape, Shape::Constr { .. })
        && has.parts().next().is_some_and(|it| is(it, "unit") || it.is_open());
    let sequence = study.core(conflict).find(|it| matches!(it.expr(), Expr::Sequence(_)) && it.contains(failure))?;
    let steps: Vec<Site> = sequence.children().collect();
    let index = steps.iter().position(|step| step.contains(failure)).filter(|_| is_wrapped && is(wanted, "unit"))?;
    let (step, next) = (steps[index], *steps.get(index + 1)?);
    let message = say!(
        "the left side of `;` must have type `unit`, but this has type {}: `;` does not wait for it, as a bind does",
        has
    );
    let module = nominal(has)?.0.rsplit_once('.').map(|(module, _)| module);
    let is_used = |word: &str| study.program.text.contains(word);
    let mut forms: Vec<(String, &str)> = ["let*", "let%lwt", "let%bind"]
        .into_iter()
        .filter(|it| is_used(it))
        .map(|it| (format!("{it} () = "), " in"))
        .collect();
    forms.push((String::new(), " >>= fun () ->"));
    forms.extend(module.map(|module| (format!("{module}.bind "), " @@ fun () ->")));
    for (before, after) in forms {
        let shown = format!("{before}…{after}");
        let mut edits = vec![insertion(step.outer().start(), before.clone()), step.respell_gap(next, ";", after)?];
        if before.ends_with(".bind ") && !step.is_parenthesized() {
            edits.extend(step.enclose_through(step));
        }
        let relaxation = MONADIC_SEQUENCE.at(Spot::new(step.head(), LocationKind::Expression), 0.85, message.clone());
        study.offer(relaxation.mended_by(say!("Bind it: {}", shown), edits));
    }
    Some(())
}

/// `let f x : t = …` for `let f (x : t) = …`.
fn result_annotation(study: &mut Study, ty: Site) -> Option<()> {
    let is_arrow = matches!(ty.item.as_type(ty.id())?, TypeExpr::Arrow { .. });
    let header = Header::around(ty).next().filter(|header| header.result == Some(ty))?;
    let function = *header.parameters.last().filter(|it| it.parameter_type().is_none())?;
    let parameter =
        function.parameter_pattern().filter(|it| matches!(it.pat(), Pat::Var(_)) && !it.node().synthetic)?;
    let range: TextRange = parameter.range().cover(ty.outer());
    let message = say!(
        "this annotation is that of the result of {}, not that of {}, as it has no parentheses",
        header.name.text(),
        parameter.text()
    );
    let text = format!("({} : {})", parameter.text(), ty.text());
    let relaxation =
        RESULT_ANNOTATION.at(Spot::new(range, LocationKind::Annotation), if is_arrow { 0.7 } else { 0.2 }, message);
    study.offer(relaxation.mended_by(say!("Annotate the parameter: {}", text), [Edit { range, text }]));
    Some(())
}
