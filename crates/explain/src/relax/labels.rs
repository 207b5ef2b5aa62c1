//! A parameter that is labelled, optional or plain by mistake.

use syntax::TextRange;
use syntax::ast::{Expr, Label};
use types::{Conflict, Problem, Shape};

use super::{Spot, Study};
use crate::call::written;
use crate::header::Header;
use crate::mistake::PARAMETER_LABEL;
use crate::report::{Edit, LocationKind, Text};
use crate::rewrite::Level;
use crate::site::Site;

pub(super) fn propose(study: &mut Study, conflict: &Conflict) {
    if let Problem::NoSuchLabel { label: label @ Label::Named(name), .. } = conflict.problem {
        let header = study.failure(conflict).and_then(|callee| Header::of(study.binder(callee)?));
        for function in header.into_iter().flat_map(|header| header.parameters) {
            if function.parameter_pattern().and_then(Site::name) == Some(name.as_str()) {
                relabel(study, function, label, 0.7, &say!("a call"));
            }
        }
    }
    let Some(parts) = conflict.problem.parts() else { return };
    let (&Shape::Arrow(one, ..), &Shape::Arrow(other, ..)) = (&parts.has.shape, &parts.wanted.shape) else { return };
    let is_declared = matches!(conflict.problem, Problem::Signature { .. });
    let (likelihood, who) = if is_declared { (0.7, say!("its signature")) } else { (0.3, say!("a use of it")) };
    for site in study.core(conflict) {
        for [own, needed] in [[one, other], [other, one]] {
            match site.expr() {
                &Expr::Fun { label, .. } if label == own => _ = relabel(study, site, needed, likelihood, &who),
                Expr::Apply { .. } => _ = passed_as_optional(study, site, [own, needed]),
                _ => {}
            }
        }
    }
}

fn kind(label: Label) -> Text {
    match label {
        Label::None => say!("without a label"),
        Label::Named(_) => say!("with the label {}", written(label).unwrap_or_default()),
        Label::Optional(_) => say!("as the optional {}", written(label).unwrap_or_default()),
    }
}

fn relabel(study: &mut Study, function: Site, new: Label, likelihood: f32, who: &Text) -> Option<()> {
    let &Expr::Fun { label: old, .. } = function.expr() else { return None };
    let (range, pattern) = (function.parameter()?, function.parameter_pattern()?);
    let bare =
        function.parameter_type().map_or(pattern.at(Level::Atom), |ty| format!("({} : {})", pattern.text(), ty.text()));
    let text = match new {
        _ if new == old => return None,
        Label::None => bare,
        Label::Named(name) | Label::Optional(name) if pattern.name() == Some(name.as_str()) => {
            written(new)?[..1].to_owned() + &bare
        }
        _ => format!("{}:{bare}", written(new)?),
    };
    let message = say!("this parameter is taken {}, but {} needs it {}", kind(old), who, kind(new));
    let relaxation = PARAMETER_LABEL.at(Spot::new(range, LocationKind::Pattern), likelihood, message);
    study.offer(relaxation.mended_by(say!("Write the parameter as {}", text), [Edit { range, text }]));
    Some(())
}

/// A call of a parameter is all that inference knows of its type, and `~x` there makes `x` no optional argument.
fn passed_as_optional(study: &mut Study, call: Site, labels: [Label; 2]) -> Option<()> {
    let (Expr::Apply { func, args, .. }, [Label::Named(name), Label::Optional(optional)]) = (call.expr(), labels)
    else {
        return None;
    };
    let index = args.iter().position(|arg| arg.label == labels[0] && name == optional)?;
    let (callee, value) = (call.to(*func), call.to(args[index].value));
    let before = index.checked_sub(1).map_or(callee, |previous| call.to(args[previous].value));
    let text = format!("?{name}:(Some {})", value.as_argument());
    let edit = Edit { range: TextRange::new(before.outer().end(), value.outer().end()), text: format!(" {text}") };
    let message = say!(
        "from this call {} is inferred to take the label {}, but the function that is passed for it has the optional {}",
        callee.text(),
        format!("~{name}"),
        format!("?{name}")
    );
    study.offer(PARAMETER_LABEL.at(callee, 0.7, message).mended_by(say!("Pass it as {}", text), [edit]));
    Some(())
}
