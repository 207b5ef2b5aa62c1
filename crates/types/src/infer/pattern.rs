//! Patterns.

use syntax::ast::{Pat, PatId};
use syntax::{Name, NodeId};

use super::Infer;
use crate::env::{Binding, Stamp};
use crate::ty::{Head, Ty, Tys, Why};
use crate::{Namespace, Problem, grow};

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub name: Name,
    pub ty: Ty,
    pub why: Why,
    pub node: NodeId,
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
    /// The type of the cases' bodies, which a continuation gives.
    pub result: Option<Ty>,
    /// A constructor that brings types of its own.
    pub existential: Option<PatId>,
    /// Where the variables of the present alternative of an or-pattern start.
    pub start: usize,
}

impl Infer<'_> {
    pub(super) fn pattern(&mut self, id: PatId, expected: Ty, bound: &mut PatternBinds) {
        self.aliased(id, expected, None, bound);
    }

    /// A pattern with no other case beside it.
    pub(super) fn lone_pattern(&mut self, id: PatId, expected: Ty, bound: &mut PatternBinds) {
        self.pattern(id, expected, bound);
        let tags = std::mem::take(&mut bound.tags);
        self.settle_tags([id].into_iter(), &tags);
    }

    /// Under an `as`, `alias` gets the type of a value that is rebuilt from the pattern.
    pub(super) fn aliased(&mut self, id: PatId, expected: Ty, alias: Option<Ty>, bound: &mut PatternBinds) {
        let is_rebuilt = if self.meet(id, expected) {
            self.lose_names(id, bound);
            false
        } else {
            grow(|| self.pattern_rule(id, expected, alias, bound))
        };
        if let Some(alias) = alias.filter(|_| !is_rebuilt) {
            self.expect(id, alias, expected);
        }
    }

    /// Returns whether it has given `alias` its type.
    fn pattern_rule(&mut self, id: PatId, expected: Ty, alias: Option<Ty>, bound: &mut PatternBinds) -> bool {
        match self.cx.item.pat(id) {
            Pat::Any => {}
            &Pat::Var(name) => self.variable(id, name, expected, bound),
            &Pat::Alias { pat, name } => {
                let rebuilt = alias.unwrap_or_else(|| self.types.fresh());
                self.aliased(pat, expected, Some(rebuilt), bound);
                self.variable(id, name.name, rebuilt, bound);
                return true;
            }
            Pat::Constant(constant) => self.constant(id, constant, expected),
            Pat::Tuple(parts) => {
                let types = self.shape(id, Head::Tuple, parts.len(), expected);
                let aliases = alias.map(|alias| self.shape(id, Head::Tuple, parts.len(), alias));
                self.subpatterns(parts, &types, aliases.as_ref(), bound);
                return true;
            }
            Pat::Construct { name, types, arg } => {
                return self.constructor_pattern(id, (name, types, *arg), expected, alias, bound);
            }
            &Pat::Cons { head, tail } => return self.list_pattern(id, (&[head], Some(tail)), expected, alias, bound),
            Pat::List(elements) => return self.list_pattern(id, (elements, None), expected, alias, bound),
            Pat::Array(elements) => {
                let ty = self.shape(id, Head::Con(Stamp::ARRAY), 1, expected)[0];
                elements.iter().for_each(|&element| self.pattern(element, ty, bound));
            }
            &Pat::Variant { tag, arg } => return self.tag_pattern(id, (tag, arg), expected, alias, bound),
            Pat::Tags(path) => return self.tags_pattern(id, path, expected, alias, bound),
            Pat::Record(fields) => return self.record_pattern(id, fields, expected, alias, bound),
            Pat::Or(alternatives) => return self.alternatives(alternatives, expected, alias, bound),
            &Pat::Constraint { pat, ty } => {
                let ty = self.annotation(ty);
                self.expect(id, ty, expected);
                let why = self.at(id);
                let ty = self.types.via(ty, why);

                self.pattern(pat, ty, bound);
                alias.into_iter().for_each(|alias| self.expect(id, alias, ty));
                return true;
            }
            &Pat::Lazy(inner) => {
                let ty = self.shape(id, Head::Con(Stamp::LAZY), 1, expected)[0];
                self.pattern(inner, ty, bound);
            }
            &Pat::Unpack(name) => self.unpack_pattern(id, name, expected, bound),
            &Pat::Exception(inner) => {
                let exception = self.demanded(id, Stamp::EXN);
                self.pattern(inner, exception, bound);
            }
            &Pat::Effect { effect, continuation } => {
                let (reply, result) = (self.types.rigid(Name::from("%eff")), bound.result.unwrap_or(Ty::UNKNOWN));
                let (request, why) = (self.types.con(Stamp::EFFECT, &[reply]), self.at(id));
                let resumption = self.types.con(Stamp::CONTINUATION, &[reply, result]);
                let types = [request, resumption].map(|ty| self.types.via(ty, why));
                self.subpatterns(&[effect, continuation], &types, None, bound);
            }
            Pat::Open { module, pat } => {
                self.scoped(|this| {
                    this.open_path(module);
                    this.aliased(*pat, expected, alias, bound);
                });
                return true;
            }
            Pat::Opaque(names) => {
                let ty = self.unknown(self.span(id));
                self.unknown_pattern(id, expected);
                let variable = |&name| Variable { name, ty, why: Why::NONE, node: id, is_lost: false };
                bound.variables.extend(names.iter().map(variable));
            }
        }
        false
    }

    /// The pattern may be any, even a GADT's.
    pub(super) fn unknown_pattern(&mut self, id: PatId, expected: Ty) {
        self.expect(id, Ty::UNKNOWN, expected);
        self.types.refinement.unknown = true;
    }

    pub(super) fn subpatterns(
        &mut self,
        parts: &[PatId],
        types: &[Ty],
        aliases: Option<&Tys>,
        bound: &mut PatternBinds,
    ) {
        for (index, (&part, &ty)) in parts.iter().zip(types).enumerate() {
            self.aliased(part, ty, aliases.map(|aliases| aliases[index]), bound);
        }
    }

    fn variable(&mut self, id: PatId, name: Name, ty: Ty, bound: &mut PatternBinds) {
        let why = self.at(id);
        match bound.variables[bound.start..].iter().find(|known| known.name == name).copied() {
            Some(known) if known.is_lost => {}
            Some(known) if [known.node, id].iter().any(|&it| matches!(self.cx.item.pat(it), Pat::Opaque(_))) => {
                bound.variables.push(Variable { name, ty, why, node: id, is_lost: false });
            }
            Some(known) => {
                let both = self.join(why, known.why);
                self.fail(id, both, |_| Problem::Duplicate { namespace: Namespace::Value, name });
            }
            None => bound.variables.push(Variable { name, ty, why, node: id, is_lost: false }),
        }
    }

    fn lose_names(&mut self, hole: PatId, bound: &mut PatternBinds) {
        for node in self.cx.item.subtree(hole) {
            let name = match *self.cx.item.pat(node) {
                Pat::Var(name) => name,
                Pat::Alias { name, .. } => name.name,
                Pat::Unpack(_) => {
                    let why = self.at(hole);
                    self.fail(hole, why, |_| Problem::Rule("the pattern binds a module that is used"));
                    continue;
                }
                _ => continue,
            };
            match bound.variables[bound.start..].iter_mut().find(|known| known.name == name) {
                Some(known) => known.is_lost = true,
                None => bound.variables.push(Variable { name, ty: Ty::UNKNOWN, why: Why::NONE, node, is_lost: true }),
            }
        }
    }

    fn alternatives(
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
            this.aliased(alternative, expected, alias, bound);
            this.types.refinement.equations.truncate(equations);
            bound.variables.split_off(start)
        };
        let sides: Vec<Vec<Variable>> = alternatives.iter().map(|&alternative| each(self, alternative)).collect();
        bound.start = outer;
        // The names of an extension node are only a guess.
        let item = self.cx.item;
        let is_vague =
            alternatives.iter().flat_map(|&it| item.subtree(it)).any(|it| matches!(item.pat(it), Pat::Opaque(_)));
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
                self.variable(merged.node, name, merged.ty, bound);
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
            self.fail(first.node, why, |_| Problem::UnevenOrPattern(first.name));
        }
        for other in &uses[1..] {
            let both = self.join(other.why, why);
            self.expect_for(other.node, other.ty, first.ty, both);
        }
        Variable { why, ..first }
    }
}
