//! How a function's type has changed, and the edits that bring a call along where that is mechanical.

use syntax::ast::{Expr, Fixity, Label};
use syntax::{Edit, Name, TextRange};
use types::Shown;

use super::definitions::{Definition, Form};
use super::revision::Alteration;
use crate::call::{label_name, written};
use crate::cause::Adaptation;
use crate::shapes::{self, is, read_alike, tidy};
use crate::tree::{Level, Site};

#[derive(Clone, Debug)]
pub struct Parameter {
    /// From 0, among all that its function has.
    pub index: usize,
    pub label: Label,
    pub name: Option<Name>,
    pub ty: Shown,
}

/// The most telling thing that has changed in the type of a value.
#[derive(Clone, Debug)]
pub enum Reshaping {
    /// It now has `count` parameters in all.
    Gained {
        added: Vec<Parameter>,
        count: usize,
    },
    Lost(Vec<Parameter>),
    Exchanged {
        added: Vec<Parameter>,
        removed: Vec<Parameter>,
    },
    Reordered(Vec<Parameter>),
    Retyped {
        now: Parameter,
        then: Shown,
    },
    Returns {
        then: Shown,
        now: Shown,
    },
    Other {
        then: Shown,
        now: Shown,
    },
}

/// The type of a value at one time.
struct Signature {
    ty: Shown,
    parameters: Vec<Parameter>,
}

/// A value's type, then and now.
pub(super) struct Reshape {
    then: Signature,
    now: Signature,
    /// For each parameter now, the index of the one that it was.
    origins: Vec<Option<usize>>,
}

/// An argument of a call.
#[derive(Clone, Copy)]
struct Argument<'a> {
    label: Label,
    value: Site<'a>,
}

/// Whether an old parameter may be the one that a new one was.
type Kinship<'a> = &'a dyn Fn(&Parameter, &Parameter) -> bool;

impl Signature {
    fn new(ty: Shown, definition: Option<&Definition>) -> Self {
        let names = match definition.map(|definition| &definition.form) {
            Some(Form::Let { parameters, .. }) => &parameters[..],
            _ => &[],
        };
        let parameter = |(index, shapes::Parameter { label, ty }): (usize, shapes::Parameter)| {
            let name = label_name(label).or_else(|| *names.get(index)?);
            Parameter { index, label, name, ty: ty.clone() }
        };
        Self { parameters: shapes::parameters(&ty).into_iter().enumerate().map(parameter).collect(), ty }
    }
}

fn is_alike(one: &Shown, other: &Shown) -> bool {
    let [[one], [other]] = [tidy([one]), tidy([other])];
    read_alike(&one, &other)
}

impl Reshape {
    /// `None` if the type is as it was.
    pub fn new(then: Shown, now: Shown, alteration: &Alteration) -> Option<Self> {
        if is_alike(&then, &now) {
            return None;
        }
        let (then, now) =
            (Signature::new(then, alteration.then.as_ref()), Signature::new(now, alteration.now.as_ref()));
        let mut origins = vec![None; now.parameters.len()];
        let same_count = then.parameters.len() == now.parameters.len();
        let tests: [Kinship; 4] = [
            &|old, new| old.name.is_some() && old.name == new.name,
            &|old, new| old.label == new.label && is_alike(&old.ty, &new.ty),
            &|old, new| same_count && is_alike(&old.ty, &new.ty),
            &|old, new| same_count && old.label == new.label,
        ];
        for test in tests {
            for new in &now.parameters {
                let free = then.parameters.iter().find(|old| !origins.contains(&Some(old.index)) && test(old, new));
                origins[new.index] = origins[new.index].or(free.map(|old| old.index));
            }
        }
        Some(Self { then, now, origins })
    }

    fn added(&self) -> Vec<Parameter> {
        self.now.parameters.iter().filter(|new| self.origins[new.index].is_none()).cloned().collect()
    }

    fn removed(&self) -> Vec<Parameter> {
        self.then.parameters.iter().filter(|old| !self.origins.contains(&Some(old.index))).cloned().collect()
    }

    /// Each parameter that stays, as it was and as it is.
    fn kept(&self) -> impl Iterator<Item = (&Parameter, &Parameter)> {
        self.now.parameters.iter().filter_map(|new| Some((&self.then.parameters[self.origins[new.index]?], new)))
    }

    pub fn summary(&self) -> Reshaping {
        let (added, removed) = (self.added(), self.removed());
        match (added.is_empty(), removed.is_empty()) {
            (false, true) => return Reshaping::Gained { added, count: self.now.parameters.len() },
            (true, false) => return Reshaping::Lost(removed),
            (false, false) => return Reshaping::Exchanged { added, removed },
            (true, true) => {}
        }
        let [then, now] = [&self.then, &self.now].map(|signature| shapes::result(&signature.ty));
        if let Some((old, new)) = self.kept().find(|(old, new)| old.label != new.label) {
            Reshaping::Exchanged { added: vec![new.clone()], removed: vec![old.clone()] }
        } else if !self.origins.is_sorted() {
            Reshaping::Reordered(self.now.parameters.clone())
        } else if let Some((old, new)) = self.kept().find(|(old, new)| !old.ty.fits(&new.ty)) {
            Reshaping::Retyped { now: new.clone(), then: old.ty.clone() }
        } else if !self.origins.is_empty() && !then.fits(now) {
            Reshaping::Returns { then: then.clone(), now: now.clone() }
        } else {
            Reshaping::Other { then: self.then.ty.clone(), now: self.now.ty.clone() }
        }
    }

    /// What the edits of [`Self::follow`] do, if they can mend a call.
    pub fn adaptation(&self) -> Option<Adaptation> {
        let mut needed = self.added();
        needed.retain(|new| !matches!(new.label, Label::Optional(_)));
        if !needed.is_empty() {
            return needed
                .iter()
                .all(|new| new.label == Label::None && is(&new.ty, "unit"))
                .then_some(Adaptation::AddUnit);
        }
        let relabelled = self.kept().find(|(old, new)| old.label != new.label);
        match relabelled {
            _ if !self.removed().is_empty() => Some(Adaptation::RemoveArgument),
            Some((_, new)) => Some(Adaptation::Relabel(new.label)),
            None => (!self.origins.is_sorted()).then_some(Adaptation::Reorder),
        }
    }

    /// Rewrites the call of `function`, which fits the old type.
    pub fn follow(&self, function: Site) -> Option<Edit> {
        let call = function.applied_in().filter(|call| matches!(call.expr(), Expr::Apply { fixity: Fixity::Call, .. }));
        let given = self.given(call)?;
        let (mut words, mut has_gap) = (Vec::new(), false);
        for (new, origin) in self.now.parameters.iter().zip(&self.origins) {
            let is_positional = new.label == Label::None;
            match origin.map(|old| (self.then.parameters[old].label, given[old])) {
                None if is_positional && !has_gap => words.push("()".to_owned()),
                Some((_, Some(_))) if is_positional && has_gap => return None,
                Some((old, Some(argument))) if old == new.label => words.push(argument.code()),
                // A plain value is given for an optional parameter with `~`.
                Some((_, Some(argument))) => {
                    words.push(
                        Argument { label: label_name(new.label).map_or(Label::None, Label::Named), ..argument }.code(),
                    );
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
    fn given<'a>(&self, call: Option<Site<'a>>) -> Option<Vec<Option<Argument<'a>>>> {
        let mut given = vec![None; self.then.parameters.len()];
        let Some((call, Expr::Apply { args, .. })) = call.map(|call| (call, call.expr())) else { return Some(given) };
        for arg in args {
            let takes = |old: &&Parameter| given[old.index].is_none() && label_name(old.label) == label_name(arg.label);
            let slot = self.then.parameters.iter().find(takes)?.index;
            given[slot] = Some(Argument { label: arg.label, value: call.to(arg.value) });
        }
        Some(given)
    }

    /// The argument of a call of `function` that must go, if that is all that has changed.
    pub fn surplus<'a>(&self, function: Site<'a>) -> Option<Site<'a>> {
        let ([removed], []) = (&self.removed()[..], &self.added()[..]) else { return None };
        Some(self.given(function.applied_in())?[removed.index]?.value)
    }
}

impl Argument<'_> {
    fn code(self) -> String {
        let text = match self.value.name() {
            Some(name) if self.value.node().synthetic => name.to_string(),
            _ => self.value.as_argument(),
        };
        match written(self.label) {
            Some(label) if self.value.name().is_some() && self.value.name() == label_name(self.label) => label,
            Some(label) => format!("{label}:{text}"),
            None => text,
        }
    }
}
