//! Patterns.

use syntax::Name;
use syntax::ast::{Pat, PatId};

use super::Infer;
use super::report::Mend;
use crate::env::{Binding, Stamp};
use crate::ty::{Head, Ty, Tys, Why};
use crate::{Cause, ExprRule, Namespace, Problem, grow};

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub name: Name,
    pub ty: Ty,
    pub why: Why,
    pub node: PatId,
    /// A hole took its pattern away.
    pub is_lost: bool,
}

/// What patterns bind.
#[derive(Default)]
pub(super) struct PatternBinds {
    pub variables: Vec<Variable>,
    /// Modules and types.
    pub others: Vec<Binding>,
    /// The patterns of polymorphic variants whose rows were still open, with those rows.
    pub tags: Vec<(PatId, Ty)>,
    /// The patterns of constructors, with them.
    pub constructors: Vec<(PatId, std::rc::Rc<crate::env::Constructor>)>,
    /// The patterns that unpack modules, with their types.
    pub packages: Vec<(PatId, Ty)>,
    /// They are those of a `let` that is no `match`, where a GADT's constructor brings no equations.
    pub is_definition: bool,
    /// One of them has started a GADT's branch.
    pub has_branched: bool,
    /// The variables that the type of the matched value had before any case.
    pub open: Tys,
    /// The type of the cases' bodies, which a continuation gives.
    pub result: Option<Ty>,
    /// A constructor that brings types of its own.
    pub existential: Option<PatId>,
    /// Where the variables of the present alternative of an or-pattern start.
    pub start: usize,
}

impl Infer<'_> {
    pub(super) fn check_pattern(&mut self, id: PatId, expected: Ty, bound: &mut PatternBinds) {
        self.check_aliased_pattern(id, expected, None, bound);
    }

    /// The types that a part of a pattern names are in scope for the rest of it.
    pub(super) fn check_whole_pattern(&mut self, id: PatId, expected: Ty, bound: &mut PatternBinds) {
        self.scoped(|this| this.check_pattern(id, expected, bound));
    }

    /// A pattern with no other case beside it.
    pub(super) fn check_lone_pattern(&mut self, id: PatId, expected: Ty, bound: &mut PatternBinds) {
        self.check_whole_pattern(id, expected, bound);
        let tags = std::mem::take(&mut bound.tags);
        self.settle_tags([id].into_iter(), &tags);
    }

    /// Under an `as`, `alias` gets the type of a value that is rebuilt from the pattern.
    pub(super) fn check_aliased_pattern(
        &mut self,
        id: PatId,
        expected: Ty,
        alias: Option<Ty>,
        bound: &mut PatternBinds,
    ) {
        let expected = self.unless_unfinished(id, expected);
        let is_rebuilt = if self.meet(id, expected) {
            self.lose_names(id, bound);
            false
        } else {
            grow(|| self.check_pattern_kind(id, expected, alias, bound))
        };
        if let Some(alias) = alias.filter(|_| !is_rebuilt) {
            self.expect(id, alias, expected);
        }
    }

    /// Returns whether it has given `alias` its type.
    fn check_pattern_kind(&mut self, id: PatId, expected: Ty, alias: Option<Ty>, bound: &mut PatternBinds) -> bool {
        match self.cx.item.pat(id) {
            Pat::Any => {}
            &Pat::Var(name) => self.bind_variable(id, name, expected, bound),
            &Pat::Alias { pat, name } => {
                let rebuilt = alias.unwrap_or_else(|| self.types.fresh());
                self.check_aliased_pattern(pat, expected, Some(rebuilt), bound);
                self.bind_variable(id, name.name, rebuilt, bound);
                return true;
            }
            Pat::Constant(constant) => self.check_constant(id, constant, expected),
            Pat::Tuple(parts) => {
                let types = self.expect_head(id, Head::Tuple, parts.len(), expected);
                let aliases = alias.map(|alias| self.expect_head(id, Head::Tuple, parts.len(), alias));
                self.check_subpatterns(parts, &types, aliases.as_ref(), bound);
                return true;
            }
            Pat::Labelled { parts, is_open } => self.check_labelled_pattern(id, (parts, *is_open), expected, bound),
            Pat::Construct { name, types, arg } => {
                return self.check_constructor_pattern(id, (name, types, *arg), expected, alias, bound);
            }
            &Pat::Cons { head, tail } => {
                return self.check_list_pattern(id, (&[head], Some(tail)), expected, alias, bound);
            }
            Pat::List(elements) => return self.check_list_pattern(id, (elements, None), expected, alias, bound),
            Pat::Array(elements) => {
                let ty = self.array_element(id, expected);
                elements.iter().for_each(|&element| self.check_pattern(element, ty, bound));
            }
            &Pat::Variant { tag, arg } => return self.check_tag_pattern(id, (tag, arg), expected, alias, bound),
            Pat::Tags(path) => return self.check_tags_pattern(id, path, expected, alias, bound),
            Pat::Record(fields) => return self.check_record_pattern(id, fields, expected, alias, bound),
            Pat::Or(alternatives) => return self.check_or_pattern(alternatives, expected, alias, bound),
            &Pat::Constraint { pat, ty } => {
                let (first, ty) = (self.types.next(), self.read_type(ty));
                self.types.note_annotation(first);
                self.expect(id, ty, expected);
                let why = self.at(id);
                let ty = self.types.via(ty, why);
                // Each name that a polymorphic parameter's pattern binds is polymorphic.
                let is_name = matches!(self.cx.item.pat(pat), Pat::Var(_));
                let matched = if is_name { ty } else { self.types.open_poly(ty) };
                self.check_pattern(pat, matched, bound);
                alias.into_iter().for_each(|alias| self.expect(id, alias, ty));
                return true;
            }
            &Pat::Lazy(inner) => {
                let ty = self.expect_head(id, Head::Con(Stamp::LAZY), 1, expected)[0];
                self.check_pattern(inner, ty, bound);
            }
            &Pat::Unpack(name) => self.unpack_pattern(id, name, expected, bound),
            &Pat::Exception(inner) => {
                let item = self.cx.item;
                let mut around = item.ancestors(id).skip_while(|&it| {
                    matches!(item.as_pat(it), Some(Pat::Or(_) | Pat::Constraint { .. } | Pat::Open { .. }))
                });
                if around.next().is_none_or(|it| {
                    !item.node(it).synthetic && !matches!(item.as_expr(it), Some(syntax::ast::Expr::Match { .. }))
                }) {
                    self.breach(id, ExprRule::NestedExceptionPattern);
                }
                let exception = self.demanded(id, Stamp::EXN);
                self.check_pattern(inner, exception, bound);
            }
            &Pat::Effect { effect, continuation } => {
                let (reply, result) =
                    (self.types.rigid(Name::from("%eff")), bound.result.unwrap_or_else(|| self.types.fresh()));
                let (request, why) = (self.types.con(Stamp::EFFECT, &[reply]), self.at(id));
                let resumption = self.types.con(Stamp::CONTINUATION, &[reply, result]);
                let types = [request, resumption].map(|ty| self.types.via(ty, why));
                self.check_subpatterns(&[effect, continuation], &types, None, bound);
            }
            Pat::Open { module, pat } => {
                self.scoped(|this| {
                    this.open_path(module);
                    this.check_aliased_pattern(*pat, expected, alias, bound);
                });
                return true;
            }
            Pat::Given { ty, parts } => self.check_given_pattern(id, (*ty, parts), expected, bound),
            Pat::Opaque(names) => {
                let ty = self.types.unknown(Cause::Extension, self.span(id));
                self.meet_unknown_pattern(id, ty, expected);
                let variable = |&name| Variable { name, ty, why: Why::NONE, node: id, is_lost: false };
                bound.variables.extend(names.iter().map(variable));
            }
        }
        false
    }

    /// The pattern may be any, even a GADT's.
    pub(super) fn meet_unknown_pattern(&mut self, id: PatId, unknown: Ty, expected: Ty) {
        self.expect(id, unknown, expected);
        self.types.refinement.unknown = unknown.as_unknown();
    }

    pub(super) fn check_subpatterns(
        &mut self,
        parts: &[PatId],
        types: &[Ty],
        aliases: Option<&Tys>,
        bound: &mut PatternBinds,
    ) {
        for (index, (&part, &ty)) in parts.iter().zip(types).enumerate() {
            self.check_aliased_pattern(part, ty, aliases.map(|aliases| aliases[index]), bound);
        }
    }

    fn bind_variable(&mut self, id: PatId, name: Name, ty: Ty, bound: &mut PatternBinds) {
        let why = self.at(id);
        match bound.variables[bound.start..].iter().find(|known| known.name == name).copied() {
            Some(known) if known.is_lost => {}
            Some(known) if [known.node, id].iter().any(|&it| matches!(self.cx.item.pat(it), Pat::Opaque(_))) => {
                bound.variables.push(Variable { name, ty, why, node: id, is_lost: false });
            }
            Some(known) => {
                let both = self.join(why, known.why);
                self.report(id, Mend::ByHoleIn(both), |_| Problem::Duplicate { namespace: Namespace::Value, name });
            }
            None => bound.variables.push(Variable { name, ty, why, node: id, is_lost: false }),
        }
    }

    fn lose_names(&mut self, hole: PatId, bound: &mut PatternBinds) {
        for (node, pat) in self.cx.item.patterns(hole) {
            let name = match *pat {
                Pat::Var(name) => name,
                Pat::Alias { name, .. } => name.name,
                Pat::Unpack(_) => {
                    let why = self.at(hole);
                    self.report(hole, Mend::ByHoleIn(why), |_| ExprRule::HoleBindsModule);
                    continue;
                }
                _ => continue,
            };
            match bound.variables[bound.start..].iter_mut().find(|known| known.name == name) {
                Some(known) => known.is_lost = true,
                None => {
                    bound.variables.push(Variable { name, ty: self.types.fresh(), why: Why::NONE, node, is_lost: true })
                }
            }
        }
    }

    fn check_or_pattern(
        &mut self,
        alternatives: &[PatId],
        expected: Ty,
        alias: Option<Ty>,
        bound: &mut PatternBinds,
    ) -> bool {
        let (outer, start) = (bound.start, bound.variables.len());
        let equations = self.types.refinement.equations.len();
        bound.start = start;
        let mut each = |this: &mut Self, alternative: PatId| {
            this.check_aliased_pattern(alternative, expected, alias, bound);
            this.types.refinement.equations.truncate(equations);
            bound.variables.split_off(start)
        };
        let sides: Vec<Vec<Variable>> = alternatives.iter().map(|&alternative| each(self, alternative)).collect();
        bound.start = outer;
        // The names of an extension node are only a guess.
        let item = self.cx.item;
        let is_vague =
            alternatives.iter().flat_map(|&it| item.patterns(it)).any(|(_, it)| matches!(it, Pat::Opaque(_)));
        let mut names: Vec<Name> = Vec::new();
        for variable in sides.iter().flatten() {
            if !names.contains(&variable.name) {
                names.push(variable.name);
            }
        }
        for name in names {
            let uses = sides.iter().filter_map(|side| side.iter().find(|variable| variable.name == name).copied());
            let uses: Vec<Variable> = uses.collect();
            let merged = self.merge_variables(&uses, is_vague || uses.len() == sides.len());
            if merged.is_lost || !bound.variables[outer..].iter().any(|known| known.name == name) {
                bound.variables.push(merged);
            } else {
                self.bind_variable(merged.node, name, merged.ty, bound);
            }
        }
        true
    }

    /// One name in each alternative that has it. A hole in any of them takes the name out of all.
    fn merge_variables(&mut self, uses: &[Variable], is_everywhere: bool) -> Variable {
        let first = uses[0];
        if uses.iter().any(|variable| variable.is_lost) {
            return Variable { is_lost: true, ..first };
        }
        let others = uses[1..].iter().fold(Why::NONE, |why, variable| self.join(why, variable.why));
        let why = self.types.whys.supported(first.why, others);
        if !is_everywhere {
            self.report(first.node, Mend::ByHoleIn(why), |_| Problem::UnevenOrPattern(first.name));
        }
        for other in &uses[1..] {
            let both = self.join(other.why, why);
            self.expect_for(other.node, other.ty, first.ty, both);
        }
        Variable { why, ..first }
    }
}
