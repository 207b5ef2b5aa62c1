//! Explicitly polymorphic types: `'a. 'a -> 'a`.

use syntax::Name;

use super::unify::POLY_LEVEL;
use super::{Edges, Head, Leftover, Thaw, Ty, TyNode, Types, Tys, Why};

impl Types {
    /// Quantifies `body` over variables that were made for it.
    pub fn poly(&mut self, body: Ty, vars: &[(Name, Ty)]) -> Ty {
        let mut args: Tys = smallvec::smallvec![body];
        for &(name, var) in vars {
            let var = self.find(var);
            let var = self.row(var).map_or(var, |row| row.rest);
            if self.is_var(var) {
                self.set(var, TyNode::Univar(name));
                args.push(var);
            }
        }
        if args.len() == 1 { body } else { self.app(Head::Poly, &args) }
    }

    pub fn is_poly(&self, ty: Ty) -> bool {
        self.head(self.find(ty)) == Some(&Head::Poly)
    }

    /// A fresh instance of a polytype. Any other type is its own instance.
    pub fn open_poly(&mut self, ty: Ty) -> Ty {
        self.substitute(ty, |types, _| types.fresh())
    }

    /// The same, with the variables that were made for it.
    pub fn open_poly_with_variables(&mut self, ty: Ty) -> (Ty, Tys) {
        let mut vars = Tys::new();
        let body = self.substitute(ty, |types, _| {
            vars.push(types.fresh());
            vars[vars.len() - 1]
        });
        (body, vars)
    }

    /// An instance with rigid variables, for checking that a definition is this general.
    pub fn skolemize(&mut self, ty: Ty) -> (Ty, Vec<(Name, Ty)>) {
        let mut rigids = Vec::new();
        let body = self.substitute(ty, |types, name| {
            rigids.push((name, types.add(TyNode::Rigid { name, level: types.level, is_skolem: true })));
            rigids[rigids.len() - 1].1
        });
        (body, rigids)
    }

    /// The name of the quantified variable that `ty` stands for while a definition is checked.
    pub(super) fn skolem_name(&self, ty: Ty) -> Option<Name> {
        match *self.node(ty) {
            TyNode::Rigid { name, level: ..POLY_LEVEL, is_skolem: true } => Some(name),
            _ => None,
        }
    }

    /// Makes a rigid variable the locally abstract type that `type a. …` asks for.
    pub fn make_abstract(&mut self, skolem: Ty) {
        if let TyNode::Rigid { name, level, .. } = *self.node(skolem) {
            self.set(skolem, TyNode::rigid(name, level));
        }
    }

    /// Whether the variables of an opened polytype are still distinct variables, or rigid ones, of at least `level`.
    pub(super) fn stay_general(&mut self, vars: &[Ty], least: u32) -> bool {
        let ends: Tys = vars.iter().map(|&var| self.expand(var, Why::NONE).0).filter(|ty| !ty.is_unknown()).collect();
        ends.iter().enumerate().all(|(index, &ty)| {
            !ends[..index].contains(&ty)
                && matches!(*self.node(ty), TyNode::Var { level, .. } | TyNode::Rigid { level, .. } if level >= least)
        })
    }

    pub fn has_free_univar(&mut self, ty: Ty) -> bool {
        let mut found = false;
        self.walk(ty, Why::NONE, |types, ty, _| {
            found |= matches!(types.node(ty), TyNode::Univar(_));
            !found && types.head(ty) != Some(&Head::Poly)
        });
        found
    }

    fn substitute(&mut self, ty: Ty, mut make: impl FnMut(&mut Self, Name) -> Ty) -> Ty {
        if !self.is_poly(ty) {
            return ty;
        }
        let (poly, why) = self.resolve(ty, Why::NONE);
        let mut roots = self.args(poly);
        roots.rotate_left(1);
        let count = roots.len() - 1;
        let given: Tys = (roots[..count].iter())
            .map(|&var| match *self.node(self.find(var)) {
                TyNode::Univar(name) => make(self, name),
                _ => var,
            })
            .collect();
        let level = std::mem::replace(&mut self.level, u32::MAX - 1);
        let (scheme, whys) = self.freeze(&roots, Leftover::Opening(poly));
        self.level = level;
        let body = self.thaw(&scheme, Thaw { given: &given, edges: Edges::Local(&whys), rigid: false }).roots[count];
        self.via(body, why)
    }
}
