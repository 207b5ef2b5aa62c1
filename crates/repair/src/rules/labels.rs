//! Arguments and parameters that are labelled, optional or plain by mistake.

use syntax::ast::{Arg, Expr, Label};
use syntax::{Edit, TextRange};
use types::{Conflict, Problem, Shape, Shown};

use crate::call::{Call, label_name, written};
use crate::cause::LabelNeed;
use crate::proposer::{Proposer, Suspect};
use crate::shapes::{self, matches_plainly};
use crate::tree::{Header, Level, Site, insertion, scope};
use crate::{Cause, LocationKind, Repair, known};

/// Where the label of an argument is written, which is an empty range if it has none.
fn label_range(previous: Site, value: Site) -> TextRange {
    let gap = previous.gap_to(value);
    TextRange::new(value.tokens().within(gap).next().map_or(gap.end(), |label| label.range.start()), gap.end())
}

/// Each argument of a call, with its value and the range of its label.
fn with_label_ranges<'a>(callee: Site<'a>, args: &'a [Arg]) -> impl Iterator<Item = (Label, Site<'a>, TextRange)> {
    args.iter().scan(callee, |previous, arg| {
        let value = previous.to(arg.value);
        Some((arg.label, value, label_range(std::mem::replace(previous, value), value)))
    })
}

/// A label that the function does not have, one that is left out, and `~` for `?` or the reverse.
pub(super) fn arguments(proposer: &mut Proposer, call: &Call) {
    let params: Vec<Label> = shapes::parameters(call.function()).into_iter().map(|param| param.label).collect();
    let is_given = |name| call.written.iter().any(|arg| label_name(arg.label) == Some(name));
    let free: Vec<Label> = params
        .iter()
        .filter_map(|&label| label_name(label))
        .filter(|&name| !is_given(name))
        .map(Label::Named)
        .collect();
    for (old, value, range) in with_label_ranges(call.callee, call.written).filter(|_| call.is_at_fault) {
        let others = match old {
            Label::Named(name) if params.contains(&Label::Optional(name)) => vec![Label::Optional(name)],
            Label::Named(_) if params.contains(&old) => Vec::new(),
            Label::Optional(name) if params.contains(&old) => vec![Label::Named(name)],
            _ if free.is_empty() => vec![Label::None],
            _ => free.clone(),
        };
        for new in others {
            let text = written(new).map(|label| label + ":").unwrap_or_default();
            let focus = if range.is_empty() { value } else { call.site };
            proposer.rewrite(Cause::WrongLabel { old, new }, focus, [Edit { range, text }]);
        }
    }
}

/// A call that leaves out all the labels that its function needs. Returns whether it is one.
pub(super) fn all_left_out(proposer: &mut Proposer, call: &Call) -> bool {
    let mut params = shapes::parameters(call.function());
    params.retain(|param| {
        param.is_required() && (param.label == Label::None || call.written.iter().all(|arg| arg.label != param.label))
    });
    // A function that may return a function takes them for further arguments.
    let is_at_fault = call.is_at_fault || call.probe().mismatch.is_some();
    if !is_at_fault || params.len() != call.args.len() || params.iter().all(|param| param.label == Label::None) {
        return false;
    }
    // Each argument goes to a parameter whose type plainly is its own, or else to any that it fits.
    let types = call.types();
    let mut labels = vec![None; types.len()];
    for fits in [matches_plainly, Shown::fits] {
        for (label, ty) in labels.iter_mut().zip(&types).filter(|(label, _)| label.is_none()) {
            *label = params.iter().position(|param| fits(param.ty, ty)).map(|index| params.remove(index).label);
        }
    }
    let bare: Vec<(Site, String)> =
        call.args.iter().zip(&labels).filter_map(|(&arg, &label)| Some((arg, written(label?)?))).collect();
    let edits = bare.iter().map(|(arg, label)| insertion(arg.outer().start(), format!("{label}:")));
    let focus = if let [(only, _)] = bare[..] { only } else { call.site };
    let added = labels.iter().flatten().copied().filter(|&label| label != Label::None).collect();
    proposer.rewrite(Cause::MissingLabels(added), focus, edits);
    true
}

/// A definition whose parameter has another label than its uses or its signature give it.
pub(super) fn parameters(proposer: &mut Proposer, conflict: &Conflict) {
    if let Problem::NoSuchLabel { label: label @ Label::Named(name), .. } = conflict.problem {
        let header = proposer.program.failure(conflict).and_then(|callee| Header::of(callee.binder()?));
        for function in header.into_iter().flat_map(|header| header.parameters) {
            if function.parameter_pattern().and_then(Site::name) == Some(name) {
                relabel(proposer, function, label, LabelNeed::Call);
            }
        }
    }
    let Some(parts) = conflict.problem.parts() else { return };
    let (&Shape::Arrow(one, ..), &Shape::Arrow(other, ..)) = (&parts.has.shape, &parts.wanted.shape) else { return };
    let needed_by =
        if matches!(conflict.problem, Problem::Signature { .. }) { LabelNeed::Signature } else { LabelNeed::Use };
    for site in proposer.core(conflict) {
        for [own, needed] in [[one, other], [other, one]] {
            match (site.expr(), own, needed) {
                (&Expr::Fun { label, .. }, ..) if label == own => _ = relabel(proposer, site, needed, needed_by),
                (Expr::Apply { .. }, Label::Named(name), Label::Optional(optional)) if name == optional => {
                    passed_as_optional(proposer, site, own);
                }
                (Expr::Apply { .. }, Label::Named(_), _) => {
                    in_order_of(proposer, site, own, if own == one { &parts.wanted } else { &parts.has });
                }
                _ => {}
            }
        }
    }
}

fn relabel(proposer: &mut Proposer, function: Site, new: Label, needed_by: LabelNeed) -> Option<()> {
    let &Expr::Fun { label: old, .. } = function.expr() else { return None };
    let (range, pattern) = (function.parameter().filter(|_| new != old)?, function.parameter_pattern()?);
    let bare =
        function.parameter_type().map_or(pattern.at(Level::Atom), |ty| format!("({} : {})", pattern.text(), ty.text()));
    let text = match written(new) {
        None => bare,
        Some(label) if pattern.name() == label_name(new) => label[..1].to_owned() + &bare,
        Some(label) => format!("{label}:{bare}"),
    };
    let cause = Cause::ParameterLabel { old, new, needed_by, parameter: text.clone() };
    proposer.offer(Repair::new(cause, range, LocationKind::Pattern).with([Edit { range, text }]));
    Some(())
}

/// A call of a parameter fixes the order of its labels, which must be that of the function that is passed for it.
/// They differ from the call's label `first` on, where that one has the type `function`.
fn in_order_of(proposer: &mut Proposer, call: Site, first: Label, function: &Shown) -> Option<()> {
    let (Expr::Apply { args, .. }, callee) = (call.expr(), call.callee()?) else { return None };
    callee.binder().filter(|binder| binder.binding().is_none())?;
    let whole = |(label, value, range): (Label, Site, TextRange)| (label, range.cover(value.outer()));
    let written: Vec<(Label, TextRange)> = with_label_ranges(callee, args).map(whole).collect();
    let (needed, places) =
        (shapes::parameters(function), &written[written.iter().position(|&(own, _)| own == first)?..]);
    let mut ordered = places.to_vec();
    ordered.sort_by_key(|&(own, _)| needed.iter().position(|parameter| parameter.label == own).unwrap_or(needed.len()));
    let moved = places.iter().zip(ordered).filter(|(place, arg)| *place != arg);
    let edits: Vec<Edit> =
        moved.map(|(&(_, range), (_, own))| Edit { range, text: call.slice(own).to_owned() }).collect();
    let range = edits.first()?.range.cover(edits.last()?.range);
    let cause = Cause::LabelOrder { function: callee.text().to_owned() };
    proposer.offer(Repair::new(cause, range, LocationKind::Expression).with(edits));
    Some(())
}

/// A call of a parameter is all that inference knows of its type, and `~x` there makes `x` no optional argument.
fn passed_as_optional(proposer: &mut Proposer, call: Site, own: Label) -> Option<()> {
    let Expr::Apply { func, args, .. } = call.expr() else { return None };
    let (index, label) = (args.iter().position(|arg| arg.label == own)?, label_name(own)?);
    let (callee, value) = (call.to(*func), call.to(args[index].value));
    let before = index.checked_sub(1).map_or(callee, |previous| call.to(args[previous].value));
    let argument = format!("?{label}:(Some {})", value.as_argument());
    let edit =
        Edit { range: TextRange::empty(before.outer().end()).cover(value.outer()), text: format!(" {argument}") };
    let cause = Cause::PassedAsOptional { function: callee.text().to_owned(), label, argument };
    proposer.offer(Repair::at(callee, cause).with([edit]));
    Some(())
}

/// `let f x ?(y = 0) = …`, whose calls never run without `?y`. If all its parameters have labels, it needs a `()`.
pub(super) fn optional_last(proposer: &mut Proposer, site: Site) -> Option<()> {
    let header = site.binder().and_then(Header::of).or_else(|| Header::around(site).next())?;
    let label = |function: &Site| if let Expr::Fun { label, .. } = *function.expr() { label } else { Label::None };
    let at = header.parameters.iter().rposition(|function| !matches!(label(function), Label::Named(_)))?;
    let (optional, Label::Optional(name)) = (header.parameters[at], label(&header.parameters[at])) else { return None };
    let moved = optional.parameter()?;
    let Some(first) = header.parameters.iter().find(|other| label(other) == Label::None) else {
        let calls = scope::all_uses(header.binder);
        let ends = calls.map(|used| used.applied_in().map(|call| call.range().end())).collect::<Option<Vec<_>>>()?;
        let edits =
            ends.into_iter().chain([header.parameters.last()?.parameter()?.end()]).map(|end| insertion(end, " ()"));
        let repair = Repair::new(Cause::OptionalLast { label: name, adds_unit: true }, moved, LocationKind::Pattern);
        proposer.offer_with(repair.with(edits), Some(optional), None);
        return Some(());
    };
    let before = header.parameters[at - 1].parameter()?;
    let edits = [
        insertion(first.parameter()?.start(), format!("{} ", optional.slice(moved))),
        optional.edit(TextRange::new(before.end(), moved.end()), ""),
    ];
    proposer.rewrite(Cause::OptionalLast { label: name, adds_unit: false }, *first, edits);
    Some(())
}

/// `?width` for `?(width = 0)`, where the function uses it as a plain value.
pub(super) fn missing_default(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) -> Option<()> {
    let (binder, name) = (site.binder()?, site.name()?);
    let function = binder.parent()?;
    let is_optional =
        matches!(*function.expr(), Expr::Fun { label: Label::Optional(label), default: None, .. } if label == name);
    shapes::content(has, "option").filter(|value| is_optional && value.fits(wanted))?;
    let value = shapes::empty_value(wanted).map(|(value, _)| value);
    let text = format!("?({name} = {})", value.as_deref().unwrap_or(known::PLACEHOLDER));
    let edit = Edit { range: function.parameter()?, text };
    let repair = Repair::new(Cause::MissingDefault { label: name, value }, edit.range, LocationKind::Pattern);
    proposer.offer_with(repair.with([edit]), Some(binder), None);
    Some(())
}
