//! Words for what has changed since the baseline.

use repair::call::written;
use repair::change::{Change, Difference, Parameter, Reshaping};
use repair::shapes::is;
use syntax::Name;
use syntax::ast::Label;
use types::Shape;

use crate::report::Text;
use crate::text::{listing, ordinal};

/// The most characters that say what changed.
const LONGEST_CHANGE: usize = 170;

pub fn describe_change(change: &Change) -> Text {
    let words = match &change.difference {
        Difference::Renamed { then, now } => say!("{} is now called {}", then, now),
        Difference::Reshaped(name, reshaping) => reshaped(*name, reshaping),
        Difference::Rewritten { then, now, is_type: true } => say!("the type {} has become {}", then, now),
        Difference::Rewritten { then, now, .. } => say!("{} has become {}", then, now),
        Difference::Removed { code, owner: Some(owner) } => say!("{} no longer has {}", owner, code),
        Difference::Removed { code, owner: None } => say!("{} was removed", code),
        Difference::Defined { code, owner: Some(owner) } => say!("{} now has {}", owner, code),
        Difference::Defined { code, owner: None } => say!("{} is new", code),
        Difference::Inserted(code) => say!("{} was added", code),
    };
    words.sentence().within(LONGEST_CHANGE)
}

fn shown(parameter: &Parameter) -> String {
    match written(parameter.label).or(parameter.name.map(|name| name.to_string())) {
        Some(name) if matches!(parameter.ty.shape, Shape::Var(_)) => name,
        Some(name) => format!("{name} : {}", parameter.ty),
        None if is(&parameter.ty, "unit") => "()".to_owned(),
        None => parameter.ty.to_string(),
    }
}

fn reshaped(name: Name, reshaping: &Reshaping) -> Text {
    let all =
        |parameters: &[Parameter], conjunction| listing(&parameters.iter().map(shown).collect::<Vec<_>>(), conjunction);
    match reshaping {
        Reshaping::Gained { added, count } => match &added[..] {
            [one] if one.label == Label::None && *count > 1 => match one.index {
                0 => say!("{} now takes {} first", name, shown(one)),
                index if index + 1 == *count => say!("{} now takes {} last", name, shown(one)),
                index => say!("{} now takes {} as its {} argument", name, shown(one), ordinal(index)),
            },
            _ => say!("{} now takes {}", name, all(added, "and")),
        },
        Reshaping::Lost(removed) => say!("{} no longer takes {}", name, all(removed, "and")),
        Reshaping::Exchanged { added, removed } => {
            say!("{} now takes {} in place of {}", name, all(added, "and"), all(removed, "and"))
        }
        Reshaping::Reordered(order) => {
            say!("{} now takes its arguments in another order: {}", name, all(order, "and then"))
        }
        Reshaping::Retyped { now, then } if now.name.is_some() => {
            say!("{} now takes {}, which was {}", name, shown(now), then)
        }
        Reshaping::Retyped { now, then } => {
            say!("{} now takes {} as its {} argument, not {}", name, now.ty, ordinal(now.index), then)
        }
        Reshaping::Returns { then, now } => say!("{} now returns {}, not {}", name, now, then),
        Reshaping::Other { then, now } => say!("{} now has type {}, not {}", name, now, then),
    }
}
