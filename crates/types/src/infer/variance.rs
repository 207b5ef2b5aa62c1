//! The variance of declared types.

use rustc_hash::FxHashSet;
use syntax::TextRange;
use syntax::ast::{TypeDecl, TypeParam};

use super::Infer;

use crate::env::{Constructor, Def, DefKind, Stamp, Variance};
use crate::ty::{Frozen, Head, Scheme, Types};
use crate::{TypeRule, grow};

/// What `+` and `-` promise. Without them nothing is promised.
pub(super) fn promised(param: &TypeParam) -> Variance {
    Variance { positive: !param.contravariant, negative: !param.covariant }
}

/// What a private type is made of is hidden, so its `+` and `-` are all that is known.
pub(super) fn stated(decl: &TypeDecl, found: &[Variance]) -> Box<[Variance]> {
    decl.params.iter().zip(found).map(|(param, &found)| promised(param).union(found)).collect()
}

/// How each of the nodes `params` occurs under the node `root`, which is at `position`.
fn occurrences(
    types: &Types,
    scheme: &Scheme,
    (root, position): (u32, Variance),
    params: &[u32],
    found: &mut [Variance],
) {
    let mut seen = FxHashSet::default();
    let mut pending = vec![(root, position)];
    while let Some((node, position)) = pending.pop() {
        if !seen.insert((node, position)) {
            continue;
        }
        for (variance, _) in found.iter_mut().zip(params).filter(|(_, param)| **param == node) {
            *variance = variance.union(position);
        }
        if let Frozen::App(head, kids) = &scheme.nodes[node as usize] {
            let children = scheme.edges[kids.range()].iter().enumerate();
            pending.extend(children.map(|(index, &child)| (child, position.compose(types.variance(head, index)))));
        }
    }
}

/// The variance that the contents of `def` give it; `None` if they do not decide it.
pub(super) fn computed(types: &Types, def: &Def) -> Option<Vec<Variance>> {
    if def.is_constrained() || def.constructors().iter().any(|constructor| constructor.is_gadt) {
        return None;
    }
    let mut found = vec![Variance::UNUSED; def.arity()];
    // The first root of a constructor or a field is the type itself, at its parameters.
    let mut part = |scheme: &Scheme, position: Variance| {
        if let Frozen::App(Head::Con(_), kids) = &scheme.nodes[scheme.edges[0] as usize] {
            for &root in &scheme.edges[1..scheme.roots] {
                occurrences(types, scheme, (root, position), &scheme.edges[kids.range()], &mut found);
            }
        }
    };
    match &def.kind {
        _ if def.has_manifest() => {
            let (params, manifest) = (&def.scheme.edges[..def.arity()], def.scheme.edges[def.arity()]);
            occurrences(types, &def.scheme, (manifest, Variance::COVARIANT), params, &mut found);
        }
        DefKind::Variant(constructors) => constructors.iter().for_each(|it| part(&it.scheme, Variance::COVARIANT)),
        DefKind::Record(fields) => {
            fields
                .iter()
                .for_each(|it| part(&it.scheme, if it.mutable { Variance::INVARIANT } else { Variance::COVARIANT }));
        }
        _ => return None,
    }
    Some(found)
}

/// The parameters that one question has proven injective, and those that its present round has met.
#[derive(Default)]
struct Proofs {
    proven: FxHashSet<(Stamp, usize)>,
    met: FxHashSet<(Stamp, usize)>,
}

/// Whether the `index`th argument of a type can be told from the type. Types that lead to one another take rounds.
pub(super) fn is_injective(types: &Types, stamp: Stamp, index: usize) -> bool {
    let mut proofs = Proofs::default();
    loop {
        let before = proofs.proven.len();
        let found = proofs.try_to_prove(types, stamp, index);
        if found || proofs.proven.len() == before {
            return found;
        }
        proofs.met.clear();
    }
}

impl Proofs {
    fn try_to_prove(&mut self, types: &Types, stamp: Stamp, index: usize) -> bool {
        let key = (stamp, index);
        if !self.proven.contains(&key)
            && self.met.insert(key)
            && grow(|| is_told_by(types, stamp, index, &mut |stamp, index| self.try_to_prove(types, stamp, index)))
        {
            self.proven.insert(key);
        }
        self.proven.contains(&key)
    }
}

/// Tells whether a parameter of a type is injective.
type Injectivity<'a> = &'a mut dyn FnMut(Stamp, usize) -> bool;

fn is_told_by(types: &Types, stamp: Stamp, index: usize, others: Injectivity) -> bool {
    let Some(def) = types.store.get(stamp).filter(|_| !stamp.is_predefined()) else { return true };
    if !matches!(def.kind, DefKind::Abstract) || index >= def.arity() {
        return true;
    }
    if !def.has_manifest() || def.private_row().is_some() && def.promises_injective(index) {
        return def.promises_injective(index);
    }
    let known = deducible(&def.scheme, def.arity()..def.arity() + 1, others);
    let is_variable = |node: &u32| def.scheme.nodes[*node as usize] == Frozen::Var;
    def.scheme.has_unknown()
        || deducible(&def.scheme, index..index + 1, others)
            .into_iter()
            .filter(is_variable)
            .all(|node| known.contains(&node))
}

/// The nodes that can be told from the given roots.
fn deducible(scheme: &Scheme, roots: std::ops::Range<usize>, is_injective: Injectivity) -> FxHashSet<u32> {
    let (mut seen, mut pending) = (FxHashSet::default(), scheme.edges[roots].to_vec());
    while let Some(node) = pending.pop() {
        let (true, Frozen::App(head, kids)) = (seen.insert(node), &scheme.nodes[node as usize]) else { continue };
        let mut is_told = |index: usize| match head {
            Head::Con(stamp) => is_injective(*stamp, index),
            Head::Row(shape) => shape.tags.get(index).is_none_or(|tag| tag.present),
            _ => true,
        };
        pending.extend(
            scheme.edges[kids.range()].iter().enumerate().filter(|&(index, _)| is_told(index)).map(|(_, &kid)| kid),
        );
    }
    seen
}

impl Infer<'_> {
    /// Computes the variance of the types defined since `mark`, to a fixed point.
    pub(super) fn settle_variance(&mut self, decls: &[TypeDecl], stamps: &[Stamp], mark: usize) {
        let mut open: Vec<(Stamp, Def)> = Vec::new();
        for &stamp in &self.definer.owned.stamps()[mark..] {
            let def = self.def(stamp).filter(|def| def.arity() > 0 && computed(&self.types, def).is_some());
            if let Some(def) = def.filter(|_| open.iter().all(|(known, _)| *known != stamp)) {
                open.push((stamp, Def { variance: vec![Variance::UNUSED; def.arity()].into(), ..Def::clone(&def) }));
            }
        }
        let mut changed = !open.is_empty();
        while std::mem::take(&mut changed) {
            open.iter().for_each(|(stamp, def)| self.definer.define(*stamp, def.clone()));
            for (_, def) in &mut open {
                let found = computed(&self.types, def).unwrap_or_default();
                let found: Box<[Variance]> =
                    found.iter().zip(&def.variance).map(|(new, old)| new.union(*old)).collect();
                changed |= found != std::mem::replace(&mut def.variance, found.clone());
            }
        }
        for (stamp, def) in open {
            let Some(decl) = stamps.iter().position(|&own| own == stamp).map(|index| &decls[index]) else { continue };
            self.check_promises(decl, &def.variance);
            if def.private {
                self.definer.define(stamp, Def { variance: stated(decl, &def.variance), ..def });
            }
        }
    }

    pub(super) fn check_promises(&mut self, decl: &TypeDecl, found: &[Variance]) {
        if decl.params.iter().map(promised).zip(found).any(|(promised, &found)| !promised.allows(found)) {
            self.breach(decl.name.span, TypeRule::Variance(decl.name.name));
        }
    }

    /// Each variable that a definition uses must follow from the parameters, and a `!` must be kept.
    pub(super) fn check_parameters(&mut self, decl: &TypeDecl, stamp: Stamp) {
        let Some(def) = self.def(stamp).filter(|def| def.arity() > 0 && !self.definer.is_redrafting()) else { return };
        let is_broken =
            |(index, param): (usize, &TypeParam)| param.injective && !is_injective(&self.types, stamp, index);
        if def.private_row().is_none() && decl.params.iter().enumerate().any(is_broken) {
            self.breach(decl.name.span, TypeRule::NotInjective);
        }
        let parts =
            def.constructors().iter().filter(|it| it.is_gadt || def.is_constrained()).map(|it| (&*it.scheme, 1));
        for (scheme, given) in
            parts.chain((def.is_constrained() && def.has_manifest()).then_some((&*def.scheme, def.arity())))
        {
            self.check_deducible(decl.name.span, scheme, given);
        }
        for constructor in def.constructors().iter().filter(|it| it.is_gadt) {
            self.check_extension_variance(decl.name.span, constructor);
        }
    }

    /// Each variable of the first `given` roots that the others use must be one that can be told from them.
    pub(super) fn check_deducible(&mut self, span: TextRange, scheme: &Scheme, given: usize) {
        let deducible = |roots| deducible(scheme, roots, &mut |stamp, index| is_injective(&self.types, stamp, index));
        let (known, mut hidden) = (deducible(0..given), scheme.reachable(0..given));
        hidden.retain(|node| scheme.nodes[*node as usize] == Frozen::Var && !known.contains(node));
        if hidden.is_empty() {
            return;
        }
        let used = deducible(given..scheme.roots);
        // A whole part of a parameter may be used, whatever is in it.
        let is_shared =
            used.iter().any(|node| matches!(scheme.nodes[*node as usize], Frozen::App(..)) && known.contains(node));
        if !is_shared && !hidden.is_disjoint(&used) && !self.repeats_part(scheme, &known, &used) {
            self.breach(span, TypeRule::VariableNotDeducible);
        }
    }

    /// Whether a type constructor that hides its arguments is among both the `known` and the `used` nodes.
    fn repeats_part(&self, scheme: &Scheme, known: &FxHashSet<u32>, used: &FxHashSet<u32>) -> bool {
        let hides = |stamp: &Stamp| {
            self.def(*stamp).is_some_and(|def| (0..def.arity()).any(|index| !is_injective(&self.types, *stamp, index)))
        };
        let stamps = |nodes: &FxHashSet<u32>| {
            nodes.iter().filter_map(|&node| scheme.stamp(node as usize)).filter(hides).collect::<FxHashSet<_>>()
        };
        !stamps(known).is_disjoint(&stamps(used))
    }

    /// A constructor that is added to a type, or that names its result, must keep the type's `+` and `-`.
    pub(super) fn check_extension_variance(&mut self, span: TextRange, constructor: &Constructor) {
        let scheme = &constructor.scheme;
        let (Frozen::App(Head::Con(stamp), kids), false) =
            (&scheme.nodes[scheme.edges[0] as usize], constructor.has_record)
        else {
            return;
        };
        let Some(def) = self.def(*stamp).filter(|def| !def.has_manifest() && !def.is_constrained()) else { return };
        let params = &scheme.edges[kids.range()];
        let mut found = vec![Variance::UNUSED; params.len()];
        for &root in &scheme.edges[1..scheme.roots] {
            occurrences(&self.types, scheme, (root, Variance::COVARIANT), params, &mut found);
        }
        let is_own = |index: usize| {
            scheme.nodes[params[index] as usize] == Frozen::Var
                && params.iter().filter(|it| **it == params[index]).count() == 1
        };
        let is_broken = |(index, &promised): (usize, &Variance)| {
            promised != Variance::INVARIANT && (!is_own(index) || !promised.allows(found[index]))
        };
        if def.variance.len() == params.len() && def.variance.iter().enumerate().any(is_broken) {
            self.breach(span, TypeRule::VarianceOfConstructor(constructor.name));
        }
    }
}
