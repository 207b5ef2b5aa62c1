//! The other compilation units, as one item loads them.

use rustc_hash::FxHashMap;

use super::{Loader, Mod, ModTy, UnitKey};

/// Aliases of aliases. Only a cycle gets this far.
const MAX_ALIASES: usize = 32;

pub struct Units<'a> {
    pub loader: &'a dyn Loader,
    /// Each unit that was loaded, with the fingerprint of its interface.
    pub used: Vec<(UnitKey, u64)>,
    loaded: FxHashMap<UnitKey, Mod>,
}

impl<'a> Units<'a> {
    pub fn new(loader: &'a dyn Loader) -> Self {
        Self { loader, used: Vec::new(), loaded: FxHashMap::default() }
    }

    /// Loads a module that is another unit.
    pub fn force(&mut self, module: &Mod) -> Mod {
        let mut module = module.clone();
        for _ in 0..MAX_ALIASES {
            let ModTy::Unit(unit) = module.ty else { return module };
            let loaded = self.loaded.entry(unit).or_insert_with(|| {
                let loaded = self.loader.load(unit);
                self.used.push((unit, loaded.fingerprint()));
                loaded.unit
            });
            module = loaded.clone();
        }
        Mod::UNKNOWN
    }
}
