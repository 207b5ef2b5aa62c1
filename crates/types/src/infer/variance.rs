//! The variance of declared types.

use rustc_hash::FxHashSet;
use syntax::ast::TypeParam;

use crate::env::{Def, DefKind, Variance};
use crate::ty::{Frozen, Head, Scheme, Types};

/// What `+` and `-` promise. Without them nothing is promised.
pub(super) fn promised(param: &TypeParam) -> Variance {
    Variance { positive: !param.contravariant, negative: !param.covariant }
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
