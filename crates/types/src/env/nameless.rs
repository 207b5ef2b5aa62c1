//! Types that have no name in a module's signature, so that none of its values may need them.

use rustc_hash::FxHashSet;
use syntax::Name;

use super::{Binding, Def, DefKind, Entry, ModTy, Own, Provenance, Scope, Signature, Stamp, Store};
use crate::ModuleRule;
use crate::ty::Scheme;

/// A value or an exception that mentions a type without a name.
pub struct Need {
    pub member: Name,
    pub ty: Stamp,
}

/// The bindings that a module declares itself, with those of its submodules and of its functors' results.
pub fn own_bindings(ty: &ModTy) -> Vec<Binding> {
    let (mut found, mut pending) = (Vec::new(), vec![ty]);
    while let Some(ty) = pending.pop() {
        match ty {
            ModTy::Signature(signature) => {
                found.extend(signature.scope.visible().cloned());
                let modules = signature.own().map(|binding| &binding.entry);
                pending.extend(modules.filter_map(|it| if let Entry::Module(it) = it { Some(&it.ty) } else { None }));
            }
            ModTy::Functor(functor) => pending.push(&functor.result.ty),
            _ => {}
        }
    }
    found
}

impl Store {
    /// The first of `bindings` that needs one of the types that are `made` and have no name.
    pub(crate) fn needed(&self, made: &FxHashSet<Stamp>, bindings: &[Binding]) -> Option<Need> {
        let named = named_types(bindings);
        let mut defs = named.iter().filter_map(|&stamp| self.get(stamp));
        // Where there is an abbreviation for such a type, the compiler may have inferred that.
        let is_abbreviated = defs.any(|def| self.nameless_type(&def.scheme, made, &named).is_some());
        bindings.iter().find_map(|binding| {
            let scheme: &Scheme = match &binding.entry {
                Entry::Value(value) if !is_abbreviated || matches!(value.source, Provenance::Declared { .. }) => {
                    &value.scheme
                }
                Entry::Extension(constructor) => &constructor.scheme,
                _ => return None,
            };
            Some(Need { member: binding.key?.1, ty: self.nameless_type(scheme, made, &named)? })
        })
    }

    /// The abbreviations among `bindings` for a type that is `made` and has no name. None if a member mentions that too.
    pub(crate) fn abbreviations_of(&self, made: &FxHashSet<Stamp>, bindings: &[Binding]) -> Vec<Stamp> {
        let named = named_types(bindings);
        let is_nameless = |scheme: &Scheme| self.nameless_type(scheme, made, &named).is_some();
        let is_lost = |stamp: &Stamp| {
            self.get(*stamp)
                .is_some_and(|def| def.is_mere_abbreviation() && !def.is_constrained() && is_nameless(&def.scheme))
        };
        let lost: Vec<Stamp> = named.iter().copied().filter(is_lost).collect();
        let is_bare = |binding: &Binding| match &binding.entry {
            // Of two names for one type, the compiler may have inferred the other.
            Entry::Value(value) => {
                is_nameless(&value.scheme) || lost.len() > 1 && !matches!(value.source, Provenance::Declared { .. })
            }
            Entry::Extension(constructor) => is_nameless(&constructor.scheme),
            Entry::Class(class) => is_nameless(&class.scheme),
            &Entry::Def(stamp) if !lost.contains(&stamp) => {
                self.get(stamp).is_some_and(|def| def.schemes().any(|it| is_nameless(it)))
            }
            _ => false,
        };
        if lost.is_empty() || bindings.iter().any(is_bare) { Vec::new() } else { lost }
    }

    /// A type in `scheme` that is among those `made`, and that is none of those `named`.
    fn nameless_type(&self, scheme: &Scheme, made: &FxHashSet<Stamp>, named: &FxHashSet<Stamp>) -> Option<Stamp> {
        let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(scheme.stamps()));
        while let Some(stamp) = pending.pop() {
            let Some(def) = self.get(stamp).filter(|_| !named.contains(&stamp) && seen.insert(stamp)) else { continue };
            let is_made = self.depends_on(stamp, &|root| made.contains(&root));
            if is_made && is_type_of_its_own(&def) {
                return Some(stamp);
            }
            pending.extend(def.scheme.stamps().filter(|_| is_made || def.hidden));
        }
        None
    }

    /// Whether a structure or a signature needs a type that it has brought in by `open struct`, or by an `include` of
    /// which a later declaration takes the name. Its bindings are those of `scope` from `start` on, and the result has
    /// the position of the one that is at fault.
    pub(crate) fn hidden_type(&self, scope: &Scope, start: usize) -> Option<(usize, ModuleRule)> {
        let mut hiders = Vec::new();
        for (position, binding) in scope.bindings().iter().enumerate().skip(start).filter(|(_, it)| !it.borrowed) {
            let mut own = FxHashSet::default();
            let hider = match &binding.entry {
                Entry::Open(signature, path) if path.is_empty() => {
                    own = self.own_stamps(&ModTy::Signature(signature.clone()), Own::Named);
                    position
                }
                Entry::Def(_) | Entry::Module(_) if binding.exported => {
                    let Some(later) = scope.exported_after(position) else { continue };
                    self.add_member(binding, Own::Named, &mut own);
                    later
                }
                Entry::Gap(gap) if binding.exported && gap.hides_all() => return None,
                _ => continue,
            };
            hiders.extend((!own.is_empty()).then_some((hider, own)));
        }
        let made: FxHashSet<Stamp> = hiders.iter().flat_map(|(_, own)| own).copied().collect();
        if made.is_empty() {
            return None;
        }
        let whole = ModTy::Signature(Signature::new(scope.bindings()[start..].iter().cloned()));
        let Need { member, ty } = self.needed(&made, &own_bindings(&whole))?;
        let &(hider, _) = hiders.iter().find(|(_, own)| self.depends_on(ty, &|root| own.contains(&root)))?;
        let is_opened = scope.bindings()[hider].key.is_none();
        Some((hider, ModuleRule::HiddenType { member, ty: self.get(ty)?.name, is_opened }))
    }
}

fn named_types(bindings: &[Binding]) -> FxHashSet<Stamp> {
    bindings
        .iter()
        .filter_map(|binding| if let Entry::Def(stamp) = binding.entry { Some(stamp) } else { None })
        .collect()
}

/// Whether nothing else can be written for it.
fn is_type_of_its_own(def: &Def) -> bool {
    !def.has_manifest() && !matches!(def.kind, DefKind::Module) && !def.name.contains(['#', '.'])
}
