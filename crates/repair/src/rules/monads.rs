//! Promises and other wrapped values.

use syntax::ast::{Expr, Fixity, Label};
use syntax::{Edit, Name, TextRange};
use types::{Conflict, Probe, Problem, Shape, Visible};

use crate::call::UNKNOWN;
use crate::monad::{Monad, Notation, is_bind_or_map, wrapped_content};
use crate::proposer::{Proposer, Suspect};
use crate::search::Extent;
use crate::shapes::{arrow, is, is_function};
use crate::tree::{Level, Site, insertion};
use crate::{Cause, Repair};

/// A plain value where a wrapped one is needed.
pub(super) fn missing_return<'a>(
    proposer: &mut Proposer<'a>,
    &Suspect { site, ref has, ref wanted }: &Suspect<'a>,
) -> Option<()> {
    let is_plain = !is_function(has) && !has.has_head_of(wanted);
    wrapped_content(wanted).filter(|content| is_plain && content.fits(has))?;
    let is_builtin = wanted.declaration().is_some_and(|declared| declared.is_builtin);
    let whole = site.whole_result();
    let bind = match whole.parent().map(Site::expr) {
        Some(Expr::LetOp { bindings, body }) if *body == whole.id() => bindings.first().map(|binding| binding.op),
        _ => None,
    };
    let monad = (!is_builtin || bind.is_some()).then(|| Monad::of(proposer, site, wanted))??;
    // A built-in type has its constructors for this.
    for function in
        monad.returns.iter().filter(|function| !is_builtin && function.notation() == Some(Notation::Function))
    {
        proposer.rewrite(Cause::MissingReturn { function: function.path() }, site, [site.pass_to(&function.path())]);
    }
    let bind = bind?;
    for map in monad.maps.iter().filter(|map| map.notation() == Some(Notation::Binding)) {
        let edit = Edit { range: site.absolute(bind.span), text: map.path() };
        proposer.rewrite(Cause::BindForMap { bind: bind.name, map: map.name }, site, [edit]);
    }
    Some(())
}

/// `a >>= b` for `a >>= fun () -> b`, and any other action where a function of `()` is needed.
pub(super) fn missing_fun(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let Shape::Arrow(Label::None, param, result) = &wanted.shape else { return };
    if is_function(has) || !has.fits(result) {
        return;
    }
    let operation = site.parent().and_then(Site::infix).filter(|operation| operation.right == site);
    let operator = operation.and_then(|operation| proposer.probe(operation.operator));
    let is_after_bind = operator.is_some_and(|operator| is_bind_or_map(&operator.has));
    let is_action = site.callee().is_some() && site.bound_to().is_none() && is(param, "unit");
    if !is_after_bind && !is_action {
        return;
    }
    let head = if is(param, "unit") { "fun () ->" } else { "fun _ ->" };
    let text = format!("{head} {}", site.text());
    let is_last = is_after_bind
        && site.parent().is_some_and(|bind| bind.is_parenthesized() || bind.parent().and_then(Site::infix).is_none());
    let edit = if is_last { site.edit(site.range(), &text) } else { site.replace(&text, Level::Open) };
    proposer.rewrite(Cause::MissingFun { head, is_after_bind }, site, [edit]);
}

/// `let x = a in` for `let* x = a in`.
pub(super) fn missing_bind<'a>(
    proposer: &mut Proposer<'a>,
    &Suspect { site, ref has, ref wanted }: &Suspect<'a>,
    probe: &Probe,
) -> Option<()> {
    let value = site.definition().unwrap_or(site);
    let (owner, binding) =
        (value.parent()?, value.binding().filter(|binding| binding.all.len() == 1 && !binding.is_recursive)?);
    wrapped_content(has).filter(|content| binding.own.body == value.id() && content.fits(wanted))?;
    rebind(proposer, owner, owner.tokens().find(owner.range(), "let")?, probe);
    Some(())
}

/// `let+` for `let*`, and the reverse.
pub(super) fn other_binding<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) -> Option<()> {
    let Expr::LetOp { bindings, .. } = site.expr() else { return None };
    let [binding] = &bindings[..] else { return None };
    let probe = proposer.probe(site.to(binding.body))?;
    rebind(proposer, site, site.absolute(binding.op.span), &probe);
    Some(())
}

/// Offers each binding operator in scope in the place of the `keyword` of a `let`.
fn rebind<'a>(proposer: &mut Proposer<'a>, owner: Site<'a>, keyword: TextRange, probe: &Probe) {
    let (old, extent) = (Name::from(owner.slice(keyword)), Extent { opened: true, ..Extent::default() });
    let is_other =
        |value: &Visible| value.name != old && value.name.starts_with("let") && !syntax::is_identifier(&value.name);
    for term in proposer.terms(owner, probe, (&arrow(UNKNOWN.clone(), UNKNOWN.clone()), extent), is_other) {
        let new = term.value.name;
        proposer.rewrite(Cause::WrongBinding { old, new }, owner, [Edit { range: keyword, text: new.to_string() }]);
    }
}

/// One way to write a bind: what goes before the action, and what takes the place of the `;` after it.
struct Form {
    notation: Notation,
    before: String,
    after: String,
}

impl Form {
    fn new(notation: Notation, bind: &str) -> Self {
        let (before, after) = match notation {
            Notation::Binding => (format!("{bind} () = "), " in".to_owned()),
            Notation::Infix => (String::new(), format!(" {bind} fun () ->")),
            Notation::Function => (format!("{bind} "), " @@ fun () ->".to_owned()),
        };
        Self { notation, before, after }
    }
}

/// `a; b` where `a` is a promise, or another wrapped action.
pub(super) fn sequence(proposer: &mut Proposer, conflict: &Conflict) -> Option<()> {
    let Problem::Mismatch { has, wanted, .. } = &conflict.problem else { return None };
    wrapped_content(has).filter(|content| is(wanted, "unit") && (is(content, "unit") || content.is_open()))?;
    let failure = proposer.program.failure(conflict)?;
    let sequence =
        proposer.core(conflict).find(|site| matches!(site.expr(), Expr::Sequence(_)) && site.contains(failure))?;
    let mut steps = sequence.children().skip_while(|step| !step.contains(failure));
    let (step, next) = (steps.next()?, steps.next()?);
    let binds = Monad::of(proposer, step, has)?.binds;
    let mut forms: Vec<Form> =
        binds.iter().filter_map(|bind| Some(Form::new(bind.notation()?, &bind.path()))).collect();
    forms.extend(preprocessed_binds(step).map(|keyword| Form::new(Notation::Binding, &keyword)));
    forms.sort_by_key(|form| form.notation);
    for Form { notation, before, after } in forms {
        let is_argument = notation == Notation::Function && !step.is_parenthesized();
        let (open, close) = if is_argument { ("(", ")") } else { ("", "") };
        let edits = [insertion(step.outer().start(), format!("{before}{open}")), insertion(step.outer().end(), close)];
        let edits =
            edits.into_iter().filter(|edit| !edit.text.is_empty()).chain([step.respell_gap(next, ";", &after)?]);
        let cause = Cause::MonadicSequence { has: has.clone(), form: format!("{before}…{after}") };
        proposer.offer(Repair::at(step, cause).with(edits));
    }
    Some(())
}

/// The keywords such as `let%lwt` that the item has. A preprocessor makes each a bind.
fn preprocessed_binds(site: Site) -> impl Iterator<Item = String> {
    let forms = site.item.ids().map(move |node| site.to(node));
    let rules = forms
        .filter(|form| matches!(form.expr(), Expr::Apply { fixity: Fixity::Rewritten, .. }))
        .filter_map(Site::callee);
    rules.filter(|rule| rule.first_token() == "let").map(|rule| rule.tokens().words(rule.range()).concat())
}
