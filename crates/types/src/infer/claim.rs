//! Unification and subtyping, with the claims about modules that they leave.

use syntax::Name;

use super::Infer;
use super::package::PackageType;
use crate::env::Template;
use crate::grow;
use crate::ty::{Claim, Clash, ClashKind, Head, Ty, Why};

/// Claims that arise while others are settled. Only a recursive type has more.
const MAX_DEPTH: u32 = 12;

impl Infer<'_> {
    #[inline]
    pub(super) fn unify(&mut self, has: Ty, wanted: Ty, why: Why) -> Result<(), Clash> {
        self.types.claims.clear();
        self.types.unify(has, wanted, why).and_then(|()| self.settle_claims())
    }

    pub(super) fn subtype(&mut self, sub: Ty, sup: Ty, why: Why) -> Result<(), Clash> {
        self.types.claims.clear();
        self.types.subtype(sub, sup, why).and_then(|()| self.settle_claims())
    }

    /// Whether two types of declarations unify, or may once something unknown is known.
    pub(super) fn unifies(&mut self, has: Ty, wanted: Ty) -> bool {
        self.unify(has, wanted, Why::NONE).err().is_none_or(|clash| clash.why.is_in_doubt())
    }

    #[inline]
    fn settle_claims(&mut self) -> Result<(), Clash> {
        if self.types.claims.is_empty() || self.claim_depth == MAX_DEPTH {
            return Ok(());
        }
        self.claim_depth += 1;
        let result = std::mem::take(&mut self.types.claims).into_iter().try_for_each(|claim| {
            grow(|| match self.types.head(claim.has) {
                Some(Head::Package(..)) => self.settle_packages(claim),
                _ => self.settle_functions(claim),
            })
        });
        self.claim_depth -= 1;
        result
    }

    fn settle_packages(&mut self, claim: Claim) -> Result<(), Clash> {
        let [Some(has), Some(wanted)] = [claim.has, claim.wanted].map(|ty| self.as_package(ty, Why::NONE)) else {
            return Ok(());
        };
        let fits = |this: &mut Self, has: &Template, wanted: &Template| match claim.is_coercion {
            true => this.can_stand_for(has, wanted),
            false => this.are_equivalent(has, wanted),
        };
        let names = |package: &PackageType| Vec::from_iter(package.constraints.iter().map(|(way, _)| way.clone()));
        // The constraints that both have are unified already.
        let key = (has.stamp, wanted.stamp, claim.is_coercion);
        if names(&has) == names(&wanted)
            && (self.fitting_packages.contains(&key) || fits(self, &has.template, &wanted.template))
        {
            self.fitting_packages.insert(key);
            return Ok(());
        }
        let holds = self.locally(|this| {
            let [has, wanted] = [&has, &wanted].map(|it| this.template(Name::default(), |this| this.unpacked(it)));
            fits(this, &has, &wanted)
        });
        let clash = Clash { parts: Some([claim.has, claim.wanted]), ..Clash::new(ClashKind::Mismatch, claim.why) };
        if holds { Ok(()) } else { Err(clash) }
    }

    /// Both results are taken at one new module, which neither function's other types can mention.
    fn settle_functions(&mut self, claim: Claim) -> Result<(), Clash> {
        let [has, wanted] = [claim.has, claim.wanted].map(|ty| self.types.args(ty));
        let binder = [has[1], wanted[1]].into_iter().find_map(|result| self.def(self.types.binder(result)?.0));
        self.locally(|this| {
            let package = this.as_package(wanted[0], Why::NONE);
            let module = this.unpacked_module(binder.map_or_else(Name::default, |def| def.name), package);
            let [has, wanted] = [has[1], wanted[1]].map(|result| this.result_at(result, &module));
            if claim.is_coercion { this.subtype(has, wanted, claim.why) } else { this.unify(has, wanted, claim.why) }
        })
    }
}
