//! An argument that a call lacks: a value in scope, an empty one, or else a placeholder.

use syntax::ast::{Expr, Label};
use syntax::{Edit, is_identifier};
use types::{Probe, Shown};

use super::{Extent, Usage, unifies};
use crate::call::{Call, UNKNOWN, label_name};
use crate::proposer::{Proposer, Suspect};
use crate::shapes::{self, Parameter, empty_value, is, is_function};
use crate::tree::{Level, Site, scope};
use crate::{Cause, known};

/// How many values are proposed for one parameter.
const MOST_VALUES: usize = 4;

/// A place for one more argument.
struct Gap<'a, 'g> {
    callee: Site<'a>,
    /// What the repair is about.
    focus: Site<'a>,
    probe: &'g Probe,
    label: Label,
    ty: &'g Shown,
    /// The index of the parameter among those without a label.
    position: Option<usize>,
    /// The edit that puts an argument there.
    fill: &'g dyn Fn(&str) -> Edit,
}

fn labelled(label: Label, value: &str) -> String {
    match label_name(label) {
        Some(name) if name == value => format!("~{name}"),
        Some(name) => format!("~{name}:{value}"),
        None => value.to_owned(),
    }
}

impl<'a> Gap<'a, '_> {
    fn propose(&self, proposer: &mut Proposer<'a>) {
        let Self { callee, focus, probe, label, ty, position, fill } = *self;
        if is(ty, "unit") && label == Label::None {
            return proposer.rewrite(Cause::MissingUnit, focus, [fill("()")]);
        }
        let own = position.and_then(|position| scope::own_parameters(callee).get(position)?.name());
        let mut terms = proposer.terms(focus, probe, (ty, Extent::default()), |value| {
            is_identifier(&value.name) && is_function(&value.ty) <= is_function(ty) && unifies(&value.ty, ty)
        });
        // A recursive call most often passes its own parameter on, and a label is most often given its namesake.
        let is_given = |name| focus.subtree().any(|part| part.name() == Some(name));
        let is_namesake = |name| Some(name) == own.filter(|&own| !is_given(own)).or(label_name(label));
        terms.sort_by_key(|term| !is_namesake(term.value.name));
        for term in terms.into_iter().take(MOST_VALUES) {
            let (argument, usage) = (labelled(label, &term.path()), Usage::of(&term).given_to(callee));
            let edit = fill(&argument);
            let cause = Cause::MissingArgument { argument, is_namesake: is_namesake(term.value.name) };
            proposer.rewrite_with(cause, focus, [edit], (term, usage));
        }
        if let Some(argument) = empty_value(ty).filter(|_| !is_function(ty)).map(|(value, _)| labelled(label, &value)) {
            let edit = fill(&argument);
            proposer.rewrite(Cause::MissingArgument { argument, is_namesake: false }, focus, [edit]);
        }
        proposer.rewrite(Cause::Placeholders { count: 1 }, focus, [fill(&labelled(label, known::PLACEHOLDER))]);
    }
}

/// A call with too few arguments.
pub(crate) fn missing<'a>(proposer: &mut Proposer<'a>, call: &Call<'a>) {
    let (callee, focus, probe) = (call.callee, call.site, call.probe());
    let after = |site: Site<'a>| move |code: &str| focus.insert(site.outer().end(), &format!(" {code}"));
    let last = call.written.last().map_or(callee, |arg| focus.to(arg.value));
    let labels = call.missing_labels();
    if let [Parameter { label, ty }] = labels[..] {
        let fill = after(last);
        Gap { callee, focus, probe, label, ty, position: None, fill: &fill }.propose(proposer);
    }
    for position in call.gaps().into_iter().filter(|_| labels.is_empty()) {
        let (ty, fill) = (call.parameter_type(position), after(call.before(position)));
        let (label, position) = (Label::None, Some(position));
        Gap { callee, focus, probe, label, ty: &ty, position, fill: &fill }.propose(proposer);
    }
    let (given, takes) = (call.args.len(), call.positional().len());
    let lacking = takes.saturating_sub(given + shapes::arity(call.needed()));
    if labels.len() + lacking > 1 && call.is_at_fault && call.accepts_with(given..given, &vec![&UNKNOWN; lacking]) {
        let all = labels.iter().map(|parameter| parameter.label).chain(vec![Label::None; lacking]);
        let arguments: Vec<String> = all.map(|label| labelled(label, known::PLACEHOLDER)).collect();
        proposer.rewrite(Cause::Placeholders { count: arguments.len() }, focus, [after(last)(&arguments.join(" "))]);
    }
}

/// A function that is named, but not given its one argument.
pub(crate) fn unapplied<'a>(proposer: &mut Proposer<'a>, suspect: &Suspect<'a>, probe: &Probe) -> Option<()> {
    let &Suspect { site, ref has, ref wanted } = suspect;
    let mut required = shapes::parameters(has).into_iter().filter(Parameter::is_required);
    let Parameter { label, ty } = required.next().filter(|_| required.next().is_none())?;
    matches!(site.expr(), Expr::Ident(_) | Expr::Field { .. } | Expr::Apply { .. }).then_some(())?;
    let fill = |argument: &str| site.replace(&format!("{} {argument}", site.at(Level::Apply)), Level::Apply);
    let gap = Gap { callee: site.callee().unwrap_or(site), focus: site, probe, label, ty, position: None, fill: &fill };
    // A result that could be anything is seldom the function that is needed.
    let result = shapes::result(has);
    (unifies(result, wanted) && !(result.is_open() && is_function(wanted))).then(|| gap.propose(proposer))
}
