//! What is wrong at a location that a source masks.

use repair::Diagnostic;
use repair::shapes::{is_format, tidy};
use repair::tree::Site;
use syntax::ast::Expr;
use types::{Conflict, ExprRule, Loc, Mismatch, ModuleRule, Namespace, Parts, Probe, Problem};

use super::Writer;
use crate::contrast::brief;
use crate::notes::Notes;
use crate::report::{Evidence, Location, Text};
use crate::role::noun;
use crate::text::Words;
use crate::{clash, evidence, problem, signature};

impl Writer<'_> {
    /// What is wrong where inference fails.
    fn describe(&self, conflict: &Conflict) -> Text {
        match self.sides(&conflict.problem, self.program.subject.failure_span(conflict)) {
            Some(sides) => signature::describe(&conflict.problem, &sides),
            None => problem::describe(&conflict.problem, self.program.failure(conflict)),
        }
    }

    /// Describes a blamed location, by a probe if its source's `holes` are given.
    pub(super) fn of_hole(&self, error: &Diagnostic, at: Loc, holes: Option<&[Loc]>) -> Option<Location> {
        let (program, site) = (self.program, self.program.site(at));
        let probe = holes.map(|holes| program.subject.probe(holes, &error.watched, at));
        let (conflict, mismatch) =
            (conflict_of(error, site)?, probe.as_ref().and_then(|probe| probe.mismatch.as_ref()));
        let failure = || Vec::from_iter(evidence::failure(program, conflict, Some(site)));
        let (message, mut evidence) = match probe.as_ref().zip(mismatch) {
            _ if breaks_rule(site, conflict) => (self.describe(conflict), Vec::new()),
            Some((_, mismatch)) if is_about_format(site, mismatch) => {
                let named =
                    site.bound_to().map(|_| say!("a string literal is a format only where a format is expected"));
                (self.describe(conflict).then(named), failure())
            }
            Some((probe, mismatch)) => {
                let clash = clash::describe(site, probe);
                (clash.message, evidence::chain(site, mismatch, clash.is_in_argument))
            }
            None => (self.without_mismatch(site, conflict, probe.as_ref()), failure()),
        };
        let note = holes.and_then(|_| Notes { error, site, conflict, mismatch }.first());
        evidence.extend(
            mismatch
                .map(|mismatch| &*mismatch.parts)
                .or(conflict.problem.parts())
                .into_iter()
                .flat_map(|parts| self.namesakes(parts)),
        );
        let sides = self.sides(&conflict.problem, program.subject.failure_span(conflict));
        evidence.extend(sides.as_ref().and_then(signature::declared));
        Some(Location {
            head: evidence::head(site),
            ..self.location(site.kind(), program.place(at)?, message.then(note), evidence)
        })
    }

    /// For a location whose own type agrees with its place: the fault is inside it, or further away.
    fn without_mismatch(&self, site: Site, conflict: &Conflict, probe: Option<&Probe>) -> Text {
        let (words, call) = (self.describe(conflict), site.applied_in().unwrap_or(site));
        let inside = |words: Text| {
            say!(
                "in {}, {}",
                if site.infix().is_some() { say!("this expression") } else { noun(site) },
                words.uncapitalized()
            )
        };
        let is_definition = conflict.problem.member().is_some_and(|member| site.bound_to() == Some(member.path.name));
        // A probe types a package on its own, away from what tells its module type.
        let is_real = |inner: &&Problem| **inner != Problem::Module(ModuleRule::UnknownPackageType);
        match (self.program.failure(conflict), probe.and_then(|probe| probe.inner.as_ref()).filter(is_real)) {
            (Some(failure), _)
                if failure == site || call.parent() == Some(failure) || site.callee() == Some(failure) =>
            {
                words
            }
            (Some(failure), _) if call.contains(failure) && (call != site || site.quote().is_some()) => words,
            (Some(failure), _) if site.contains(failure) => inside(words),
            (_, Some(inner)) => inside(problem::describe(inner, None)),
            _ if is_definition => words,
            // The words name it already.
            (Some(failure), _) if failure.binder() == Some(site) => words,
            // The clashing types flow through it.
            _ => match probe.filter(|probe| !probe.has.is_open() && conflict.core.binary_search(&site.loc).is_ok()) {
                Some(probe) => {
                    say!("because {} has type {}, {}", noun(site), brief(&tidy([&probe.has])[0]), words.uncapitalized())
                }
                None => say!("because of {}, {}", noun(site), words.uncapitalized()),
            },
        }
    }

    /// Where each of two types with one name is defined.
    fn namesakes(&self, parts: &Parts) -> Vec<Evidence> {
        let (types::Shape::Constr { name, .. }, types::Shape::Constr { name: other, .. }) =
            (&parts.has.shape, &parts.wanted.shape)
        else {
            return Vec::new();
        };
        let defined = |(ty, which): (&types::Shown, &str)| {
            let found = self.declarations().type_of(self.program, ty)?;
            let place = found.declared.name(Namespace::Type, found.decl.name.name)?;
            Some(Evidence { place, message: say!("{} {} is defined here", Words(which), name) })
        };
        let both = [(&parts.has, "one"), (&parts.wanted, "the other")].into_iter();
        both.filter(|_| name == other && !parts.has.has_head_of(&parts.wanted)).filter_map(defined).collect()
    }
}

/// Whether the fault is at or just around the location, and two types would describe it badly.
fn breaks_rule(site: Site, conflict: &Conflict) -> bool {
    let is_rule = matches!(
        conflict.problem,
        Problem::BadFormat(_)
            | Problem::Expr(ExprRule::UnsuitedFormatOption(_))
            | Problem::ConstructorArity { .. }
            | Problem::NoSuchMethod { .. }
    );
    is_rule && site.program.failure(conflict).is_some_and(|failure| failure == site || site.parent() == Some(failure))
}

/// Whether a string literal seems to clash with a format only because a probe types it on its own.
fn is_about_format(site: Site, mismatch: &Mismatch) -> bool {
    match site.applied_in().map(Site::expr) {
        Some(Expr::Apply { args, .. }) if is_format(&mismatch.parts.has) => {
            let origin = mismatch.wanted_trail.last();
            args.iter().map(|arg| site.to(arg.value)).any(|arg| arg.is_string() && origin == Some(&arg.loc))
        }
        _ => site.is_string() && is_format(&mismatch.parts.wanted),
    }
}

/// The conflict that a location has most to do with.
fn conflict_of<'e>(error: &'e Diagnostic, site: Site) -> Option<&'e Conflict> {
    let at = site.loc;
    error.conflicts.iter().min_by_key(|conflict| {
        let fails_here = conflict.item == at.item && conflict.node.is_some_and(|node| site.contains(site.to(node)));
        (!fails_here, conflict.core.binary_search(&at).is_err(), conflict.support.binary_search(&at).is_err())
    })
}
