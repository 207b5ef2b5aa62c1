//! Answering what a name stands for.

use syntax::ast::Expr;

use super::TypedProgram;
use crate::env::{Provenance, Stamp};
use crate::infer::{Binder, Provider, Resolved};
use crate::ty::{Printer, Types};
use crate::{Hidden, ItemId, Loc, Meaning, Reference, Shown, Subject, Written};

impl TypedProgram<'_> {
    pub(super) fn resolve(&self, at: Loc) -> Option<Reference> {
        let expansion = self.expansion(at.item);
        match expansion.binders.get(&at.node) {
            Some(Binder::Pattern(_)) => return Some(Reference::Local),
            Some(Binder::OtherItem(origin)) => return Some(Reference::Value { home: Some(origin.item), module: None }),
            None => {}
        }
        Some(match expansion.resolved.get(&at.node)? {
            Resolved::Declared(value) => {
                let Provenance::Declared { module, .. } = value.source else { return None };
                Reference::Value { home: value.home(), module: Some(module) }
            }
            &Resolved::Type(stamp) => Reference::Type(self.show_constructor(at.item, stamp)?),
            &Resolved::Field(stamp) => Reference::Field(self.show_constructor(at.item, stamp)?),
            Resolved::Constructor(constructor) => {
                let stamp = constructor.scheme.root_stamp(0)?;
                let def = self.part_of(at.item).0.checked.store.get(stamp)?;
                let constructors = def.constructors().iter().chain([constructor]);
                let mut indices: Vec<usize> = constructors.flat_map(|other| other.refined_parameters()).collect();
                indices.sort_unstable();
                indices.dedup();
                Reference::Constructor { owner: self.show_constructor(at.item, stamp)?, indices }
            }
            &Resolved::MissingFrom(module) => Reference::MissingFrom(module),
        })
    }

    pub(super) fn opened(&self, at: Loc) -> Option<Meaning> {
        let Expr::Ident(path) = self.item(at.item).as_expr(at.node)? else { return None };
        path.modules.is_empty().then_some(())?;
        let (expansion, (part, position)) = (self.expansion(at.item), self.part_of(at.item));
        let inner = expansion.providers.iter().find(|(node, _)| *node == at.node).map(|(_, inner)| inner);
        let is_variable = inner.is_none() && matches!(expansion.binders.get(&at.node), Some(Binder::Pattern(_)));
        (!is_variable).then_some(())?;
        let outer = part.checked.frames(position).into_iter().rev().flat_map(|frame| Provider::all(frame, path.name));
        let mut all = inner.into_iter().flatten().cloned().chain(outer);
        let Provider::Opened(module, signature) = all.next()? else { return None };
        let hides = all.next().and_then(|hidden| match hidden {
            Provider::Bound(binder) => self.pattern_of(at.item, binder?).map(Hidden::Defined),
            Provider::Opened(module, earlier) => {
                Some(Hidden::Opened { module, is_replaced: signature.replaces(&earlier) })
            }
        });
        (module != "Stdlib").then_some(Meaning { module, hides })
    }

    pub(super) fn compiled_source(&self, at: Loc) -> Option<Written> {
        let expansion = self.expansion(at.item);
        let Resolved::Declared(value) = expansion.resolved.get(&at.node)? else { return None };
        value.compiled.as_ref()?.written()
    }

    /// A type constructor at fresh variables, as a reader in `item` would write it.
    fn show_constructor(&self, item: ItemId, stamp: Stamp) -> Option<Shown> {
        let checked = self.part_of(item).0.checked;
        let mut types = Types::new(&checked.store, false);
        types.reader.unit = checked.options.unit;
        let parameters = types.fresh_many(checked.store.get(stamp)?.arity());
        let ty = types.con(stamp, &parameters);
        Some(Printer::new(&mut types, self.typed(item).path).show(ty))
    }
}
