//! A `match` on a GADT, whose cases can differ in type only if that type is locally abstract.

use syntax::Name;
use syntax::ast::{Expr, Pat};
use types::{Conflict, Reference, Shape, Shown};

use super::annotation::{Matched, universal, variables};
use crate::cause::Obstacle;
use crate::proposer::Proposer;
use crate::tree::{Header, Level, Site, insertion};
use crate::{Cause, Repair};

/// The first pattern of a `match` that has a constructor of a GADT.
struct Gadt<'a> {
    matching: Site<'a>,
    pattern: Site<'a>,
    ty: Shown,
    /// The positions of the parameters that its constructors refine.
    indices: Vec<usize>,
}

impl<'a> Gadt<'a> {
    fn matched_by(matching: Site<'a>) -> Option<Self> {
        let mut patterns = matching.cases().iter().flat_map(|case| matching.to(case.pat).subtree().rev());
        patterns.find_map(|pattern| match pattern.reference()? {
            Reference::Constructor { owner, indices } if !indices.is_empty() => {
                Some(Self { matching, pattern, ty: owner, indices })
            }
            _ => None,
        })
    }

    /// The matched parameter of `header`, unless it has an annotation already, or the pattern is only a part of it.
    fn parameter(&self, header: &Header<'a>) -> Option<Matched<'a>> {
        self.pattern.parent().filter(|&parent| parent == self.matching && header.annotation.is_none())?;
        let binder = match *self.matching.expr() {
            Expr::Match { scrutinee, .. } => Some(self.matching.to(scrutinee).binder()?),
            _ => None,
        };
        let is_plain = |function: &Site| function.parameter_type().is_none() && function.parameter_pattern() == binder;
        let is_unannotated =
            if binder.is_some() { header.parameters.iter().any(is_plain) } else { header.result.is_none() };
        is_unannotated.then_some(())?;
        // A result that is annotated with a type of its own most likely is the index.
        let written = [header.abstract_types.clone(), variables(header.result.into_iter())].concat();
        let taken: Vec<Name> = header.annotations().flat_map(Site::subtree).filter_map(written_name).collect();
        let fresh = ('a'..='z')
            .map(|letter| Name::from(&letter.to_string()))
            .filter(|name| !taken.contains(name) && !written.contains(name));
        let names: Vec<Name> = written.iter().copied().chain(fresh).take(self.indices.len()).collect();
        let argument = |position: usize| match self.indices.iter().zip(&names).find(|(index, _)| **index == position) {
            Some((_, name)) => Shape::Var(name.to_string()).into(),
            None => Shape::Unknown.into(),
        };
        let ty = self.ty.as_written();
        let ty = ty.with_parts((0..ty.parts().count()).map(argument).collect()).to_string();
        Some(Matched { binder, ty, indices: names })
    }
}

/// The name of a type or of a type variable.
fn written_name(site: Site) -> Option<Name> {
    match site.type_expr()? {
        syntax::ast::TypeExpr::Var(name) => Some(*name),
        syntax::ast::TypeExpr::Constr { name, .. } => Some(name.name),
        _ => None,
    }
}

pub(super) fn propose(proposer: &mut Proposer, conflict: &Conflict) -> Option<()> {
    let failure = proposer.program.failure(conflict)?;
    let gadt = failure.outwards().find_map(Gadt::matched_by)?;
    split_case(proposer, &gadt, failure);
    let (header, name) = (Header::around(gadt.matching).next()?, gadt.ty.as_written().declaration()?.name);
    let obstacle = match header.abstract_types.is_empty() {
        true => Obstacle::Gadt(name),
        false if proposer.core(conflict).any(|site| site.binder() == Some(header.binder)) => {
            Obstacle::RecursionUnderAbstractType
        }
        false => Obstacle::GadtAnnotation(name),
    };
    universal(proposer, &header, obstacle, gadt.parameter(&header))
}

/// The sides of an or-pattern tell its case nothing about the type, so each needs a case of its own.
fn split_case(proposer: &mut Proposer, gadt: &Gadt, failure: Site) -> Option<()> {
    let matching = gadt.matching;
    let case = matching.cases().iter().find(|case| matching.to(case.body).contains(failure) && case.guard.is_none())?;
    let (pattern, body) = (matching.to(case.pat), matching.to(case.body));
    let Pat::Or(sides) = pattern.pat() else { return None };
    let ends = sides[..sides.len() - 1].iter().map(|&side| pattern.to(side).outer().end());
    let edits = ends.map(|end| insertion(end, format!(" -> {}", body.at(Level::Assign))));
    proposer.offer(Repair::at(pattern, Cause::GadtOrPattern).with(edits));
    Some(())
}
