//! How a function's type has changed, and the edits that bring a call along where that is mechanical.

use syntax::ast::{Expr, Fixity, Label};
use syntax::{Edit, Name, TextRange};
use types::{Shape, Shown};

use super::definitions::{Definition, Form};
use crate::call::written;
use crate::report::Text;
use crate::rewrite::Level;
use crate::shapes::{is, signature, tidy};
use crate::site::Site;
use crate::text::{listing, ordinal};

#[derive(Clone)]
struct Parameter {
    label: Label,
    name: Option<Name>,
    ty: Shown,
}

/// Whether an old parameter may be the one that a new one was.
type Kinship<'a> = &'a dyn Fn(&Parameter, &Parameter) -> bool;

/// A value's type, then and now.
pub(super) struct Reshape {
    types: [Shown; 2],
    then: Vec<Parameter>,
    now: Vec<Parameter>,
    /// For each parameter now, the one that it was.
    origins: Vec<Option<usize>>,
}

fn parameters(ty: &Shown, definition: Option<&Definition>) -> Vec<Parameter> {
    let named = match definition.map(|it| &it.form) {
        Some(Form::Let { parameters, .. }) => &parameters[..],
        _ => &[],
    };
    let parameter = |(index, (label, ty)): (usize, (Label, &Shown))| {
        let name = match label {
            Label::Named(name) | Label::Optional(name) => Some(name),
            Label::None => named.get(index).and_then(|(_, name)| *name),
        };
        Parameter { label, name, ty: ty.clone() }
    };
    signature(ty).0.into_iter().enumerate().map(parameter).collect()
}

fn is_alike(one: &Shown, other: &Shown) -> bool {
    let [[one], [other]] = [tidy([one]), tidy([other])];
    one.to_string() == other.to_string()
}

impl Parameter {
    fn shown(&self) -> String {
        match written(self.label).or(self.name.map(|name| name.to_string())) {
            Some(name) if matches!(self.ty.shape, Shape::Var(_)) => name,
            Some(name) => format!("{name} : {}", self.ty),
            None if is(&self.ty, "unit") => "()".to_owned(),
            None => self.ty.to_string(),
        }
    }
}

impl Reshape {
    /// `None` if the type is as it was.
    pub fn new(types: [Shown; 2], definitions: [Option<&Definition>; 2]) -> Option<Self> {
        if is_alike(&types[0], &types[1]) {
            return None;
        }
        let (then, now) = (parameters(&types[0], definitions[0]), parameters(&types[1], definitions[1]));
        let mut origins = vec![None; now.len()];
        let same_count = then.len() == now.len();
        let tests: [Kinship; 4] = [
            &|old, new| old.name.is_some() && old.name == new.name,
            &|old, new| old.label == new.label && is_alike(&old.ty, &new.ty),
            &|old, new| same_count && is_alike(&old.ty, &new.ty),
            &|old, new| same_count && old.label == new.label,
        ];
        for test in tests {
            for (index, new) in now.iter().enumerate() {
                let free = (0..then.len()).find(|old| !origins.contains(&Some(*old)) && test(&then[*old], new));
                origins[index] = origins[index].or(free);
            }
        }
        Some(Self { types, then, now, origins })
    }

    fn added(&self) -> impl Iterator<Item = (usize, &Parameter)> {
        self.now.iter().enumerate().filter(|(index, _)| self.origins[*index].is_none())
    }

    fn removed(&self) -> impl Iterator<Item = (usize, &Parameter)> {
        self.then.iter().enumerate().filter(|(index, _)| !self.origins.contains(&Some(*index)))
    }

    /// Each parameter that stays: its index now, what it was and what it is.
    fn kept(&self) -> impl Iterator<Item = (usize, &Parameter, &Parameter)> {
        self.now.iter().enumerate().filter_map(|(index, new)| Some((index, &self.then[self.origins[index]?], new)))
    }

    pub fn describe(&self, name: &str) -> Text {
        let (added, removed): (Vec<_>, Vec<_>) = (self.added().collect(), self.removed().collect());
        let all =
            |some: &[(usize, &Parameter)]| listing(&some.iter().map(|(_, it)| it.shown()).collect::<Vec<_>>(), "and");
        let [old, new] = [&self.types[0], &self.types[1]].map(|ty| signature(ty).1);
        let retyped = self.kept().find(|(_, old, new)| !old.ty.fits(&new.ty));
        let relabelled = self.kept().find(|(_, old, new)| old.label != new.label);
        match (&added[..], &removed[..], relabelled, retyped) {
            ([(index, one)], [], ..) if one.label == Label::None && self.now.len() > 1 => match *index {
                0 => say!("{} now takes {} first", name, one.shown()),
                _ if index + 1 == self.now.len() => say!("{} now takes {} last", name, one.shown()),
                _ => say!("{} now takes {} as its {} argument", name, one.shown(), ordinal(*index)),
            },
            ([_, ..], [], ..) => say!("{} now takes {}", name, all(&added)),
            ([], [_, ..], ..) => say!("{} no longer takes {}", name, all(&removed)),
            ([_, ..], ..) => say!("{} now takes {} in place of {}", name, all(&added), all(&removed)),
            (_, _, Some((_, old, new)), _) => say!("{} now takes {} in place of {}", name, new.shown(), old.shown()),
            _ if !self.origins.is_sorted() => {
                let order: Vec<String> = self.now.iter().map(Parameter::shown).collect();
                say!("{} now takes its arguments in another order: {}", name, listing(&order, "and then"))
            }
            (.., Some((_, old, new))) if new.name.is_some() => {
                say!("{} now takes {}, which was {}", name, new.shown(), old.ty)
            }
            (.., Some((index, old, new))) => {
                say!("{} now takes {} as its {} argument, not {}", name, new.ty, ordinal(index), old.ty)
            }
            _ if !self.now.is_empty() && !old.fits(new) => say!("{} now returns {}, not {}", name, new, old),
            _ => say!("{} now has type {}, not {}", name, self.types[1], self.types[0]),
        }
    }

    /// What the edits of [`Self::follow`] do, if they can mend a call.
    pub fn action(&self) -> Option<Text> {
        let is_unit = |it: &Parameter| it.label == Label::None && is(&it.ty, "unit");
        let needed = || self.added().filter(|(_, it)| !matches!(it.label, Label::Optional(_)));
        let relabelled = self.kept().find(|(_, old, new)| old.label != new.label).map(|(.., new)| written(new.label));
        match (needed().count(), self.removed().count(), relabelled) {
            _ if !needed().all(|(_, it)| is_unit(it)) => None,
            (1.., ..) => Some(say!("Add `()`")),
            (_, 1.., _) => Some(say!("Remove the argument that is no longer taken")),
            (.., Some(Some(label))) => Some(say!("Use the label {}", label)),
            (.., Some(None)) => Some(say!("Remove the label")),
            _ => (!self.origins.is_sorted()).then(|| say!("Put the arguments in the new order")),
        }
    }

    /// Rewrites the call of `function`, which fits the old type.
    pub fn follow(&self, function: Site) -> Option<Edit> {
        let call = function.applied_in().filter(|it| matches!(it.expr(), Expr::Apply { fixity: Fixity::Call, .. }));
        let given = self.given(function, call)?;
        let (mut words, mut has_gap) = (Vec::new(), false);
        for (new, origin) in self.now.iter().zip(&self.origins) {
            let is_positional = new.label == Label::None;
            match origin.map(|old| (self.then[old].label, given[old])) {
                None if is_positional && !has_gap => words.push("()".to_owned()),
                Some((_, Some(_))) if is_positional && has_gap => return None,
                Some((old, Some((label, value)))) => {
                    words.push(argument(if old == new.label { label } else { named(new.label) }, value))
                }
                Some((_, None)) => has_gap |= is_positional,
                None => {}
            }
        }
        let Some(call) = call else {
            return Some(function.replace(&format!("{} {}", function.text(), words.first()?), Level::Apply));
        };
        let after = TextRange::new(function.outer().end(), call.range().end().max(function.outer().end()));
        Some(Edit { range: after, text: words.iter().map(|word| format!(" {word}")).collect() })
    }

    /// The argument that `call` gives for each old parameter. `None` if it has others.
    fn given<'a>(&self, function: Site<'a>, call: Option<Site<'a>>) -> Option<Vec<Option<(Label, Site<'a>)>>> {
        let args = match call.map(Site::expr) {
            Some(Expr::Apply { args, .. }) => &args[..],
            _ => &[],
        };
        let mut given: Vec<Option<(Label, Site)>> = vec![None; self.then.len()];
        for arg in args {
            let takes = |old: &Parameter| match (arg.label, old.label) {
                (Label::None, label) => label == Label::None,
                (Label::Named(name) | Label::Optional(name), label) => label != Label::None && old.name == Some(name),
            };
            let slot = (0..given.len()).find(|&index| given[index].is_none() && takes(&self.then[index]))?;
            given[slot] = Some((arg.label, function.to(arg.value)));
        }
        Some(given)
    }

    /// The argument of a call of `function` that must go, if that is all that has changed.
    pub fn surplus<'a>(&self, function: Site<'a>) -> Option<Site<'a>> {
        let (given, mut removed) = (self.given(function, function.applied_in())?, self.removed());
        let (index, _) = removed.next().filter(|_| removed.next().is_none() && self.added().next().is_none())?;
        Some(given[index]?.1)
    }
}

/// How a plain value is given for a parameter.
fn named(label: Label) -> Label {
    if let Label::Optional(name) = label { Label::Named(name) } else { label }
}

fn argument(label: Label, value: Site) -> String {
    let text = match value.name() {
        Some(name) if value.node().synthetic => name.to_owned(),
        _ => value.as_argument(),
    };
    match written(label) {
        Some(label) if label[1..] == text => label,
        Some(label) => format!("{label}:{text}"),
        None => text,
    }
}
