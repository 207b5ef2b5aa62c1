//! A further sentence that names the cause behind a clash, where the two types do not. The comment on each says when it
//! is printed.

use repair::Diagnostic;
use repair::call::Call;
use repair::shapes::{has_open_part, is_function, is_tuple};
use repair::tree::{Header, Site, qualified, scope};
use syntax::ast::{Expr, Fixity};
use types::{Conflict, Discord, Hidden, Mismatch, Probe, Shown};

use crate::arguments;
use crate::report::Text;
use crate::text::Words;

/// How many locations of a conflict are looked at.
const MOST_SITES: usize = 64;

pub(crate) struct Notes<'a, 'e> {
    pub error: &'e Diagnostic,
    pub site: Site<'a>,
    pub conflict: &'e Conflict,
    /// Of the site's probe.
    pub mismatch: Option<&'e Mismatch>,
}

impl<'a> Notes<'a, '_> {
    /// The first note that applies.
    pub fn first(&self) -> Option<Text> {
        let notes = [
            Self::quantified,
            Self::open_self,
            Self::older_definition,
            Self::arguments,
            Self::opened,
            Self::one_type,
            Self::comma,
            Self::statement,
            Self::abstract_type,
        ];
        notes.iter().find_map(|note| note(self))
    }

    fn core(&self) -> impl Iterator<Item = Site<'a>> {
        self.conflict.core.iter().rev().take(MOST_SITES).map(|&at| self.site.program.site(at))
    }

    /// The applications that the site is, or is the function or an argument of, the outer one first.
    fn calls(&self) -> impl Iterator<Item = Site<'a>> + use<'a> {
        self.site.parent().into_iter().chain([self.site]).filter(|site| site.callee().is_some())
    }

    /// What `site` has and what is needed there, with the other errors masked.
    fn probe(&self, site: Site) -> Probe {
        let mut holes = [&self.error.held[..], &[site.loc]].concat();
        holes.sort_unstable();
        holes.dedup();
        site.program.subject.probe(&holes, &self.error.watched, site.loc)
    }

    /// If a GADT's pattern meets a quantified variable.
    fn quantified(&self) -> Option<Text> {
        let Discord::Quantified(name) = self.conflict.problem.parts()?.discord else { return None };
        Some(say!(
            "the pattern of a GADT can refine only a locally abstract type, and {} is a variable: name it with {} or {}",
            format!("'{name}"),
            format!("(type {name})"),
            format!("type {name}.")
        ))
    }

    /// If one of the two types is that of `self`, and the other is closed.
    fn open_self(&self) -> Option<Text> {
        matches!(self.conflict.problem.parts()?.discord, Discord::Rows { closes_self: true, .. })
            .then(|| say!("the type of `self` is open, as a subclass may add methods, so it equals no class's type"))
    }

    /// If a call at the site has the name of the function that it is in, and that function has no `rec`.
    fn older_definition(&self) -> Option<Text> {
        let is_near =
            |used: &Site| used.applied_in().is_some_and(|call| call.contains(self.site) || self.site.contains(call));
        let name = self.core().filter(is_near).find(|&used| scope::definition_lacking_rec(used).is_some())?.name()?;
        Some(say!("here {} means an earlier definition, as this one has no `rec`", name))
    }

    /// If the call at the site lacks its labels, or an argument before its last.
    fn arguments(&self) -> Option<Text> {
        let is_named = |callee: &Site| matches!(callee.expr(), Expr::Ident(_));
        let call = Call::new(self.calls().next()?, |callee| is_named(&callee).then(|| self.probe(callee).into()))?;
        arguments::without_labels(&call).or_else(|| arguments::left_out(&call))
    }

    /// If the clashing types flow through a name at the site that an `open` has brought into scope. An operand that
    /// hides a definition of this file comes first.
    fn opened(&self) -> Option<Text> {
        let hides_own =
            |site: &Site| site.meaning().is_some_and(|meaning| matches!(meaning.hides, Some(Hidden::Defined(_))));
        let operands = self.site.applied_in().into_iter().flat_map(Site::children).filter(hides_own);
        let names = operands.chain([self.site]).chain(self.calls().filter_map(Site::callee));
        names.filter(|site| self.conflict.core.binary_search(&site.loc).is_ok()).find_map(|site| {
            let (name, meaning) = (site.name()?, site.meaning().filter(|meaning| !meaning.module.is_empty())?);
            let hidden = match meaning.hides {
                Some(Hidden::Defined(_)) => ", not the one of this file",
                // Who opens a replacement of a library takes its operators for the same.
                Some(Hidden::Opened { is_replaced: true, .. })
                    if !syntax::is_identifier(&name)
                        && self.mismatch.is_some_and(|mismatch| {
                            is_function(&mismatch.parts.wanted) || is_function(&mismatch.parts.has)
                        }) =>
                {
                    return None;
                }
                _ => "",
            };
            Some(say!("here {} is {}{}", name, qualified(&meaning.module, name), Words(hidden)))
        })
    }

    /// If the clashing types flow through two uses of a name that is not polymorphic: a parameter that is called, or the
    /// result of a call whose type has a variable.
    fn one_type(&self) -> Option<Text> {
        scope::usages(self.core()).into_iter().filter(|usage| usage.uses.len() > 1).find_map(|usage| {
            let name = usage.binder.name()?;
            match Header::of(usage.binder) {
                Some(header) if header.parameters.is_empty() && header.annotations().next().is_none() => {
                    let is_weak = header.body.callee().is_some() && has_weak_variable(&self.probe(header.body).has);
                    is_weak.then(|| say!("by the value restriction, all uses of {} must agree on one type", name))
                }
                None if matches!(usage.binder.parent()?.expr(), Expr::Fun { .. }) => {
                    let is_called = usage.uses.iter().all(|used| used.applied_in().is_some());
                    is_called.then(|| say!("a parameter is not polymorphic, so {} has one type in all its calls", name))
                }
                _ => None,
            }
        })
    }

    /// If a tuple is no tuple's place, and is an argument or starts with a function: `f (a, b)` or `(f a, b)`.
    fn comma(&self) -> Option<Text> {
        let tuple = self.site.outwards().take(2).find(|site| matches!(site.expr(), Expr::Tuple(_)))?;
        let parts = &self.mismatch?.parts;
        let starts_with_function = parts.has.parts().next().is_some_and(is_function);
        let is_passed = matches!(tuple.parent().map(Site::expr), Some(Expr::Apply { fixity: Fixity::Call, .. }));
        (is_tuple(&parts.has) && !is_tuple(&parts.wanted) && (starts_with_function || is_passed))
            .then(|| say!("a comma makes a tuple: arguments are separated by spaces"))
    }

    /// If a `;` that the message does not name is what needs `unit`.
    fn statement(&self) -> Option<Text> {
        let origin = self.site.program.site(*self.mismatch?.wanted_trail.last()?);
        let is_far = self.site.applied_in().unwrap_or(self.site).parent() != Some(origin);
        (is_far && matches!(origin.expr(), Expr::Sequence(_)))
            .then(|| say!("the left side of `;` must have type `unit`"))
    }

    /// If one of the two types is abstract and has no parameter, and a module of this file declares it.
    fn abstract_type(&self) -> Option<Text> {
        let parts = self
            .mismatch
            .map(|mismatch| &*mismatch.parts)
            .filter(|parts| matches!(parts.discord, Discord::Heads { .. }))?;
        let is_hidden = |ty: &&Shown| {
            let is_own = |home| self.site.program.item_place(home).is_some_and(|place| place.file.is_none());
            ty.declaration().is_some_and(|declared| declared.is_abstract && is_own(declared.home))
                && !ty.qualifier().is_empty()
                && ty.parts().next().is_none()
        };
        let types::Shape::Constr { name, .. } = &[&parts.has, &parts.wanted].into_iter().find(is_hidden)?.shape else {
            return None;
        };
        Some(say!("{} is abstract: nothing here says what it is", name))
    }
}

/// Whether the type of a call has a variable that the value restriction keeps from being generalized. One that stands
/// only in lists, options and tuples is generalized all the same.
fn has_weak_variable(ty: &Shown) -> bool {
    match is_tuple(ty) || repair::shapes::is(ty, "list") || repair::shapes::is(ty, "option") {
        true => ty.parts().any(has_weak_variable),
        false => !ty.is_open() && has_open_part(ty),
    }
}
