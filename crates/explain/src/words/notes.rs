//! A further sentence that names the cause behind a clash, where the two types do not.

use syntax::ast::{Expr, Fixity, Label};
use types::{Conflict, Discord, Hidden, Mismatch, Shown};

use crate::call::written;
use crate::header::Header;
use crate::program::Program;
use crate::report::Text;
use crate::scope::{definition_lacking_rec, uses_by_binder};
use crate::shapes::{is_function, nominal, signature};
use crate::site::Site;
use crate::text::listing;

/// How many locations of a conflict are looked at.
const MOST_SITES: usize = 64;
/// A longer call is not searched for labels that it lacks.
const MOST_ARGUMENTS: usize = 8;

pub(super) struct Clash<'a, 'c> {
    pub program: &'c Program<'a>,
    pub site: Site<'a>,
    pub conflict: &'c Conflict,
    /// Of the site's probe.
    pub mismatch: Option<&'c Mismatch>,
}

impl<'a> Clash<'a, '_> {
    /// The first note that applies.
    pub fn note(&self) -> Option<Text> {
        let notes = [
            Self::quantified,
            Self::open_self,
            Self::older_definition,
            Self::labels,
            Self::opened,
            Self::one_type,
            Self::comma,
            Self::statement,
            Self::abstract_type,
        ];
        notes.iter().find_map(|note| note(self))
    }

    fn core(&self) -> impl Iterator<Item = Site<'a>> {
        self.conflict.core.iter().rev().take(MOST_SITES).map(|&at| self.program.site(at))
    }

    /// The application that the site is, or is the function or an argument of.
    fn call(&self) -> Option<Site<'a>> {
        let is_call = |site: &Site| matches!(site.expr(), Expr::Apply { .. });
        self.site.parent().filter(is_call).or(Some(self.site).filter(is_call))
    }

    fn quantified(&self) -> Option<Text> {
        let Discord::Quantified(name) = self.conflict.problem.parts()?.discord else { return None };
        Some(say!(
            "the pattern of a GADT can refine only a locally abstract type, and {} is a variable: name it with {} or {}",
            format!("'{name}"),
            format!("(type {name})"),
            format!("type {name}.")
        ))
    }

    fn open_self(&self) -> Option<Text> {
        matches!(self.conflict.problem.parts()?.discord, Discord::Rows { closes_self: true, .. })
            .then(|| say!("the type of `self` is open, as a subclass may add methods, so it equals no class's type"))
    }

    /// A function's own name, which does not mean the function.
    fn older_definition(&self) -> Option<Text> {
        let is_near =
            |used: &Site| used.applied_in().is_some_and(|call| call.contains(self.site) || self.site.contains(call));
        let name = self.core().filter(is_near).find(|&used| definition_lacking_rec(used).is_some())?.name()?;
        Some(say!("here {} means an earlier definition, as this one has no `rec`", name))
    }

    /// Arguments without the labels that their function takes them with.
    fn labels(&self) -> Option<Text> {
        let call = self.call()?;
        let Expr::Apply { func, args, fixity: Fixity::Call } = call.expr() else { return None };
        let callee = call.to(*func);
        if args.len() > MOST_ARGUMENTS || !matches!(callee.expr(), Expr::Ident(_)) {
            return None;
        }
        let ty = self.program.subject.probe(&[callee.loc], &[], callee.loc).has;
        let (params, _) = signature(&ty);
        let is_lacking = |label: &Label| matches!(label, Label::Named(_)) && args.iter().all(|arg| arg.label != *label);
        let labels: Vec<String> = params.iter().map(|it| it.0).filter(is_lacking).filter_map(written).collect();
        let plain = params.iter().filter(|it| it.0 == Label::None).count();
        let is_surplus = args.iter().filter(|arg| arg.label == Label::None).count() > plain;
        let plural = crate::text::Words(if labels.len() == 1 {
            "an argument with the label"
        } else {
            "arguments with the labels"
        });
        (is_surplus && !labels.is_empty())
            .then(|| say!("{} takes {} {}", super::role::callee_name(callee), plural, listing(&labels, "and")))
    }

    /// A name that came through an `open`.
    fn opened(&self) -> Option<Text> {
        let callees = [Some(self.site), self.call()].into_iter().flatten().filter_map(|call| match call.expr() {
            Expr::Apply { func, .. } => Some(call.to(*func)),
            _ => None,
        });
        [self.site].into_iter().chain(callees).find_map(|site| {
            let (name, meaning) =
                (site.name()?, self.program.subject.meaning(site.loc).filter(|it| !it.module.is_empty())?);
            let written = if name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
                name.to_owned()
            } else {
                format!("( {name} )")
            };
            let hidden = crate::text::Words(if matches!(meaning.hides, Some(Hidden::Defined(_))) {
                ", not the one of this file"
            } else {
                ""
            });
            Some(say!("here {} is {}{}", name, format!("{}.{written}", meaning.module), hidden))
        })
    }

    /// A name that is used at two types, and cannot be polymorphic.
    fn one_type(&self) -> Option<Text> {
        uses_by_binder(self.program, self.core()).into_iter().find_map(|(binder, uses)| {
            let name = binder.name().filter(|_| uses.len() > 1)?;
            match Header::of(binder) {
                Some(header) if header.parameters.is_empty() && header.annotations().next().is_none() => {
                    let is_open =
                        |site: Site| matches!(site.text(), "[]" | "None" | "[||]") || site.text().ends_with(".create");
                    let is_weak =
                        matches!(header.body.expr(), Expr::Apply { .. }) && header.body.subtree().any(is_open);
                    is_weak.then(|| say!("by the value restriction, all uses of {} must agree on one type", name))
                }
                None if binder.parent().is_some_and(|it| it.parameter().is_some()) => {
                    let is_called = uses.iter().all(|used| used.applied_in().is_some());
                    is_called.then(|| say!("a parameter is not polymorphic, so {} has one type in all its calls", name))
                }
                _ => None,
            }
        })
    }

    /// `f (a, b)` or `(f a, b)`, from languages with commas between arguments.
    fn comma(&self) -> Option<Text> {
        let (tuple, mismatch) =
            (self.site.outwards().take(2).find(|it| matches!(it.expr(), Expr::Tuple(_)))?, self.mismatch?);
        let is_tuple = |ty: &Shown| matches!(ty.shape, types::Shape::Tuple(_));
        let starts_with_function = mismatch.parts.has.parts().next().is_some_and(is_function);
        let is_passed = tuple.parent().is_some_and(|it| matches!(it.expr(), Expr::Apply { fixity: Fixity::Call, .. }));
        (is_tuple(&mismatch.parts.has) && !is_tuple(&mismatch.parts.wanted) && (starts_with_function || is_passed))
            .then(|| say!("a comma makes a tuple: arguments are separated by spaces"))
    }

    fn statement(&self) -> Option<Text> {
        let origin = self.program.site(*self.mismatch?.wanted_trail.last()?);
        let is_far = self.site.applied_in().unwrap_or(self.site).parent() != Some(origin);
        (is_far && matches!(origin.expr(), Expr::Sequence(_)))
            .then(|| say!("the left side of `;` must have type `unit`"))
    }

    /// A type of this file that a signature has made abstract.
    fn abstract_type(&self) -> Option<Text> {
        let parts = self.mismatch.map(|it| &*it.parts).filter(|it| matches!(it.discord, Discord::Heads { .. }))?;
        let subject = self.program.subject;
        let is_hidden = |ty: &&Shown| {
            nominal(ty).is_some_and(|(name, it)| {
                it.is_abstract && name.contains('.') && subject.find(it.home).is_some_and(|item| subject.is_own(item))
            })
        };
        let ty = [&parts.has, &parts.wanted].into_iter().find(is_hidden)?;
        Some(say!("{} is abstract: its signature hides what it is", nominal(ty)?.0))
    }
}
