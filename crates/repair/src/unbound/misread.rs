//! A name that is unbound because a mark beside it is missing, or because it is written as in another language.

use syntax::ast::{Expr, Label};
use syntax::{Edit, Name, TextRange, is_identifier};
use types::Namespace;

use super::Unbound;
use crate::proposer::Proposer;
use crate::search::homes;
use crate::tree::{Level, Site, Tokens, insertion};
use crate::{Cause, LocationKind, Repair, known, shapes};

/// How many unbound names are looked at for the whole file.
const MOST_NAMES: usize = 6;

pub(super) fn propose<'a>(proposer: &mut Proposer<'a>, first: Unbound<'a>) {
    if !first.path.modules.is_empty() {
        return;
    }
    match (first.namespace, proposer.program.site_at(first.range)) {
        (Namespace::Value, Some(site)) => {
            missing_let(proposer, site);
            lower_case_module(proposer, site);
        }
        (Namespace::Type, Some(site)) => _ = colon_for_cons(proposer, site, first),
        (Namespace::Field, Some(site)) => _ = field_for_function(proposer, site),
        _ => {}
    }
}

/// A label without its `~` also upsets the call that it is in, and a function without its `let` leaves its parameters
/// unbound. So their repairs are for the whole file.
pub(crate) fn for_file(proposer: &mut Proposer) {
    let program = proposer.program;
    let names = program.faults.iter().filter_map(|(range, problem)| Unbound::of(program, *range, problem));
    for name in names.filter(|name| name.path.modules.is_empty()).take(MOST_NAMES) {
        label(proposer, name);
        let Some(site) = name.value(program) else { continue };
        label_as_argument(proposer, site);
        site.applied_in().and_then(|_| missing_let(proposer, site));
    }
}

/// `f:g` for `~f:g`, which OCaml has read as an annotation.
fn label(proposer: &mut Proposer, first: Unbound) -> Option<()> {
    let program = proposer.program;
    let tokens = Tokens::of(program.text, program.subject.item_span(first.item));
    let mut before = tokens.before(first.range.start());
    let label = match tokens.after(first.range.end()).next() {
        Some(colon) if colon.text == ":" => tokens.within(first.range).next()?,
        _ => before.next().filter(|colon| colon.text == ":").and_then(|_| before.next())?,
    };
    let colon = tokens.after(label.range.end()).next().filter(|_| is_identifier(label.text))?;
    let range = label.range.cover(TextRange::empty(tokens.after(colon.range.end()).next()?.range.start()));
    let repair = Repair::new(Cause::MissingTilde { label: label.text.into() }, label.range, LocationKind::Expression);
    proposer.offer(repair.with([Edit { range, text: format!("~{}:", label.text) }]));
    Some(())
}

/// `f size 3` and `f size=3` for `f ~size:3`.
fn label_as_argument<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) -> Option<()> {
    let (label, callee) = (site.name()?, site.parent()?.callee().filter(|&callee| callee != site)?);
    let has_label = |own: Label| matches!(own, Label::Named(own) | Label::Optional(own) if own == label);
    shapes::parameters(&proposer.probe(callee)?.has).iter().find(|parameter| has_label(parameter.label))?;
    let tokens = site.tokens();
    let value = tokens.after(site.range().end()).find(|token| token.text != "=")?;
    let edit = Edit { range: site.range().cover(TextRange::empty(value.range.start())), text: format!("~{label}:") };
    proposer.offer(Repair::at(site, Cause::MissingTilde { label }).with([edit]));
    Some(())
}

/// `x = 1; rest` for `let x = 1 in rest`, and `f x = …` at the top level.
fn missing_let(proposer: &mut Proposer, site: Site) -> Option<()> {
    let (name, start) = (site.name()?, site.range().start());
    let is_definition =
        |outer: &Site| outer.infix().is_some_and(|operation| operation.operator.is_standard(known::EQUAL));
    let comparison = site.outwards().skip(1).take_while(|outer| outer.range().start() == start).find(is_definition)?;
    // Its right side ends where the statement does.
    let statement = comparison
        .outwards()
        .take_while(|outer| outer.range().start() == start && outer.level() > Level::Open)
        .last()?;
    let mut edits = vec![insertion(start, "let ")];
    if let Some(sequence) = statement.parent().filter(|parent| matches!(parent.expr(), Expr::Sequence(_))) {
        edits.extend(
            sequence
                .children()
                .skip_while(|&step| step != statement)
                .nth(1)
                .and_then(|next| statement.respell_gap(next, ";", " in")),
        );
    }
    proposer.offer(Repair::at(site, Cause::MissingLet { name }).with(edits));
    Some(())
}

/// `list.rev` for `List.rev`.
fn lower_case_module(proposer: &mut Proposer, site: Site) -> Option<()> {
    let (name, Expr::Field { .. }) = (site.name()?, site.parent()?.expr()) else { return None };
    let module = name.get(..1)?.to_uppercase() + &name[1..];
    let edit = site.edit(site.range(), &module);
    proposer.offer(Repair::at(site, Cause::LowerCaseModule { module }).with([edit]));
    Some(())
}

/// `(x : rest)` for `(x :: rest)`, in the pattern of a case or where `rest` is a variable.
fn colon_for_cons(proposer: &mut Proposer, ty: Site, name: Unbound) -> Option<()> {
    let annotated = ty.parent()?;
    let is_named = |kind| {
        let mut all = ty.item.ids().map(|node| ty.to(node));
        all.any(|other| other.kind() == kind && other.name() == Some(name.path.name) && !annotated.contains(other))
    };
    let is_in_case = |outer: Site| outer.cases().iter().any(|case| ty.to(case.pat).contains(ty));
    match annotated.kind() {
        LocationKind::Pattern => {
            annotated.outwards().any(is_in_case) && (name.similar.is_empty() || is_named(LocationKind::Expression))
        }
        _ => !annotated.node().synthetic && is_named(LocationKind::Pattern),
    }
    .then_some(())?;
    let tokens = ty.tokens();
    let colon = tokens.before(ty.range().start()).next().filter(|token| token.text == ":")?;
    let repair = Repair::new(Cause::ColonForCons, colon.range, LocationKind::Expression);
    proposer.offer(repair.with([Edit { range: colon.range, text: "::".to_owned() }]));
    Some(())
}

/// `xs.length` for `List.length xs`.
fn field_for_function<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) -> Option<()> {
    let Expr::Field { record, field } = site.expr() else { return None };
    let (record, item) = (site.to(*record), site.loc.item);
    let ty = proposer.type_of(record, &[])?;
    let has_it = |modules: &Vec<Name>| proposer.program.subject.declares(item, modules, Namespace::Value, field.name);
    let function = types::dotted(homes(&ty).into_iter().find(has_it)?.into_iter().chain([field.name]));
    let edit = site.replace(&format!("{function} {}", record.as_argument()), Level::Apply);
    proposer.rewrite(Cause::FieldForFunction { function }, site, [edit]);
    Some(())
}
