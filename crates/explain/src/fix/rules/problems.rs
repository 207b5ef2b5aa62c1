//! Labels, formats and constructor patterns: mistakes that no two types show.

use syntax::ast::{Constant, Expr, Label, Pat};
use syntax::{TextRange, TextSize};
use types::Problem;

use super::calls::CallSite;
use super::lists::tuple_parts;
use super::numbers::constant;
use crate::call::written;
use crate::fix::scene::{Scene, Suspect};
use crate::mistake::{CONSTRUCTOR_PATTERN, FORMAT, LABEL};
use crate::report::Edit;
use crate::rewrite::Level;
use crate::shapes::{is, is_format, signature};
use crate::site::Site;

/// The types that a format can print, each with its conversions, the usual one first.
const PRINTABLE: [(&str, &str); 5] =
    [("int", "diuxXo"), ("float", "fFeEgG"), ("string", "sS"), ("char", "cC"), ("bool", "bB")];

/// A constructor's pattern with too few parts, or with parts that it does not have.
pub(in crate::fix) fn constructor_pattern(scene: &mut Scene, site: Site, problem: &Problem) {
    let (&Problem::ConstructorArity { takes, given, .. }, Pat::Construct { name, arg, .. }) = (problem, site.pat())
    else {
        return;
    };
    let constructor = site.slice(TextRange::at(site.range().start(), name.span.len()));
    let (action, text) = match arg.map(|arg| site.to(arg)) {
        None => (say!("Match its argument too"), format!("{constructor} _")),
        Some(_) if takes == 0 => (say!("Remove the argument"), constructor.to_owned()),
        Some(arg) if given < takes => {
            let parts = tuple_parts(arg).unwrap_or_else(|| vec![arg]).into_iter().map(|part| part.at(Level::Or));
            let parts: Vec<String> = parts.chain(std::iter::repeat_n("_".to_owned(), takes - given)).collect();
            (say!("Match its other arguments too"), format!("{constructor} ({})", parts.join(", ")))
        }
        Some(_) => return,
    };
    scene.offer(CONSTRUCTOR_PATTERN.evident(action), site, [site.replace(&text, Level::Apply)]);
}

/// A label that the function does not have, one that is left out, and `~` for `?` or the reverse.
pub(super) fn labels(scene: &mut Scene, call: &CallSite) {
    let Expr::Apply { args, .. } = call.site.expr() else { return };
    let params: Vec<Label> = signature(call.function()).0.into_iter().map(|(label, _)| label).collect();
    let is_given = |name| args.iter().any(|arg| [Label::Named(name), Label::Optional(name)].contains(&arg.label));
    let free = params.iter().filter_map(|label| match *label {
        Label::Named(name) | Label::Optional(name) => Some(name).filter(|&name| !is_given(name)),
        Label::None => None,
    });
    let mut previous = call.callee;
    for arg in args.iter().filter(|_| call.is_at_fault) {
        let value = call.site.to(arg.value);
        let gap = previous.gap_to(value);
        previous = value;
        let start = gap.end() - TextSize::of(call.site.slice(gap).trim_start());
        let mut relabel = |label: Option<String>, is_likely: bool| {
            let action = label.as_ref().map_or_else(|| say!("Remove the label"), |it| say!("Pass it as {}", it));
            let idea = if is_likely { LABEL.evident(action) } else { LABEL.plausible(action) };
            let text = label.map(|label| label + ":").unwrap_or_default();
            scene.offer(idea, call.site, [Edit { range: TextRange::new(start, gap.end()), text }]);
        };
        match arg.label {
            Label::Named(name) if params.contains(&Label::Optional(name)) => {
                relabel(written(Label::Optional(name)), true)
            }
            Label::Named(_) if params.contains(&arg.label) => {}
            Label::Optional(name) if params.contains(&arg.label) => relabel(written(Label::Named(name)), true),
            label => {
                free.clone().for_each(|name| relabel(written(Label::Named(name)), label != Label::None));
                if free.clone().next().is_none() {
                    relabel(None, false);
                }
            }
        }
    }
}

/// A call that leaves out all the labels that its function needs. Returns whether it is one.
pub(super) fn all_labels(scene: &mut Scene, call: &CallSite) -> bool {
    let Expr::Apply { args, .. } = call.site.expr() else { return false };
    let (mut params, _) = signature(call.function());
    params.retain(|(label, _)| {
        !matches!(label, Label::Optional(_)) && (*label == Label::None || args.iter().all(|arg| arg.label != *label))
    });
    if !call.is_at_fault || params.len() != call.args.len() || params.iter().all(|(label, _)| *label == Label::None) {
        return false;
    }
    // Each argument goes to a parameter whose type plainly is its own, or else to any that it fits.
    let (types, _) = call.types();
    let mut labels = vec![None; types.len()];
    for fits in [crate::shapes::matches_plainly, types::Shown::fits] {
        for (label, ty) in labels.iter_mut().zip(&types).filter(|(label, _)| label.is_none()) {
            *label = params.iter().position(|(_, param)| fits(param, ty)).map(|index| params.remove(index).0);
        }
    }
    let labelled: Vec<(Site, String)> =
        call.args.iter().zip(labels).filter_map(|(&arg, label)| Some((arg, written(label?)?))).collect();
    let names: Vec<&String> = labelled.iter().map(|(_, label)| label).collect();
    let edits = labelled
        .iter()
        .map(|(arg, label)| Edit { range: TextRange::empty(arg.outer().start()), text: format!("{label}:") });
    scene.offer(LABEL.evident(say!("Add {}", crate::text::listing(&names, "and"))), call.site, edits);
    true
}

/// A string literal with a name, which makes it no format.
pub(super) fn format_variable(scene: &mut Scene, &Suspect { site, ref wanted, .. }: &Suspect) {
    let binder = scene.program.subject.binder(site.loc).map(|at| scene.program.site(at)).filter(|it| it.is_local());
    let literal = binder.and_then(|it| Some(it.to(it.binding()?.1.body))).unwrap_or(site);
    if is_format(wanted) && literal.bound_to().is_some() && matches!(constant(literal), Some(Constant::String(_))) {
        scene.offer(
            FORMAT.evident(say!("Make it a format with `format_of_string`")),
            literal,
            [literal.pass_to("format_of_string")],
        );
    }
}

/// `%d` for `%s`, and the like.
pub(super) fn format(scene: &mut Scene, call: &CallSite) {
    let takes_format = signature(call.function()).0.iter().any(|(_, ty)| is_format(ty));
    let is_string = |arg: &Site| matches!(constant(*arg), Some(Constant::String(_)));
    let Some(index) = call.args.iter().position(is_string).filter(|_| takes_format) else {
        return;
    };
    let (format, (types, _)) = (call.args[index], call.types());
    let edits = conversions(format.text()).zip(&types[index + 1..]).filter_map(|((range, letter), ty)| {
        let (_, letters) = PRINTABLE.iter().find(|(name, _)| is(ty, name))?;
        let range = range + format.range().start();
        (!letters.contains(letter)).then(|| Edit { range, text: format!("%{}", &letters[..1]) })
    });
    scene.offer(FORMAT.evident(say!("Change the format")), format, edits);
}

/// The conversions of a format that take one argument each, up to the first that does not.
fn conversions(format: &str) -> impl Iterator<Item = (TextRange, char)> {
    let mut rest = format;
    std::iter::from_fn(move || {
        loop {
            let from = &rest[rest.find('%')?..];
            let tail = from[1..].trim_start_matches(|char: char| char.is_ascii_digit() || "-+ #.".contains(char));
            let letter = tail.chars().next()?;
            rest = &tail[letter.len_utf8()..];
            if !"%!@,".contains(letter) {
                let [start, end] = [from, rest].map(|part| TextSize::of(format) - TextSize::of(part));
                return PRINTABLE
                    .iter()
                    .any(|it| it.1.contains(letter))
                    .then_some((TextRange::new(start, end), letter));
            }
        }
    })
}
