//! Finding, by their names, the types and modules of a module that stand for those of a module type.

use rustc_hash::FxHashMap;

use super::{Definer, Entry, Mod, ModTy, Parameter, Stamp};
use crate::grow;

#[derive(Clone, Default)]
pub struct Pairing {
    /// For each declared type, module type or module, the one that stands for it.
    pub stamps: FxHashMap<Stamp, Stamp>,
    /// The modules among them, with their types.
    pub modules: FxHashMap<Stamp, Mod>,
    /// The types and module types among them, in the order of their declarations.
    pub types: Vec<(Stamp, Stamp)>,
    /// The rest of a private row has become the unknown type.
    pub loses_row: bool,
}

impl Pairing {
    pub fn add_module(&mut self, declared: Stamp, actual: Mod) {
        self.stamps.insert(declared, actual.id);
        self.modules.insert(declared, actual);
    }

    pub fn extend(&mut self, other: Self) {
        self.stamps.extend(other.stamps);
        self.modules.extend(other.modules);
        self.types.extend(other.types);
        self.loses_row |= other.loses_row;
    }
}

/// Tells the stamps that are to be paired.
pub type IsBound<'a> = &'a dyn Fn(Stamp) -> bool;

impl Definer<'_> {
    pub fn pair(&mut self, actual: &Mod, declared: &ModTy, is_bound: IsBound) -> Pairing {
        let (actual, mut pairing) = (self.units.force(actual), Pairing::default());
        self.pair_members(&actual.ty, declared, is_bound, &mut pairing);
        pairing
    }

    /// The same for a declared module, which is paired too.
    pub fn pair_module(&mut self, actual: &Mod, declared: &Mod, is_bound: IsBound) -> Pairing {
        let mut pairing = self.pair(actual, &declared.ty, is_bound);
        pairing.add_module(declared.id, self.units.force(actual));
        pairing
    }

    pub fn pair_argument(&mut self, arg: &Mod, param: &Parameter) -> Pairing {
        self.pair_module(arg, &param.module(), &|stamp| param.template.bound.contains(&stamp))
    }

    fn pair_members(&mut self, actual: &ModTy, declared: &ModTy, is_bound: IsBound, pairing: &mut Pairing) {
        let ModTy::Signature(declared) = declared else { return };
        for binding in declared.scope.visible() {
            let (Some((namespace, name)), &(Entry::Def(stamp) | Entry::Module(Mod { id: stamp, .. }))) =
                (binding.key, &binding.entry)
            else {
                continue;
            };
            if !is_bound(stamp) || pairing.stamps.contains_key(&stamp) {
                continue;
            }
            let found = if let ModTy::Signature(own) = actual { own.scope.member(namespace, name) } else { None };
            if let Entry::Module(inner) = &binding.entry {
                let own = if let Some(Entry::Module(own)) = &found { self.units.force(own) } else { Mod::UNKNOWN };
                grow(|| self.pair_members(&own.ty, &inner.ty, is_bound, pairing));
                pairing.add_module(stamp, own);
            } else {
                self.pair_type(stamp, found, pairing);
            }
        }
    }

    fn pair_type(&self, declared: Stamp, found: Option<Entry>, pairing: &mut Pairing) {
        let Some(def) = self.store.get(declared) else { return };
        let own = match found {
            Some(Entry::Def(own)) => own,
            // What the declaration says of it is better than nothing.
            _ if def.has_manifest() || def.template().is_some() => return,
            _ => Stamp::UNKNOWN,
        };
        pairing.stamps.insert(declared, own);
        pairing.types.push((declared, own));
        let own_row = || self.store.get(own)?.private_row();
        if let Some(row) = def.private_row().filter(|&row| row != Stamp::UNKNOWN && Some(row) != own_row()) {
            pairing.stamps.insert(row, Stamp::UNKNOWN);
            pairing.loses_row = true;
        }
    }
}
