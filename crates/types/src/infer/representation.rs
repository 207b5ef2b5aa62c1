//! What attributes promise of how values are represented: `[@@unboxed]`, `[@@immediate]` and those of `external`.

use syntax::ast::{External, Passing, TypeDecl, TypeId};

use super::Infer;
use crate::TypeRule;
use crate::compiler::Change;
use crate::env::{Def, DefKind, Stamp};
use crate::ty::{Head, Thaw, Ty, TyNode, Why};

/// Unboxed and private types that are looked through. Only a cyclic one has more.
const MAX_LAYERS: usize = 100;

impl Infer<'_> {
    /// The type whose representation `ty` has, with its definition.
    fn representative(&mut self, mut ty: Ty) -> (Ty, Option<std::rc::Rc<Def>>) {
        for _ in 0..MAX_LAYERS {
            (ty, _) = self.types.expand(ty, Why::NONE);
            let Some(def) = self.types.stamp(ty).and_then(|stamp| self.def(stamp)) else { return (ty, None) };
            ty = match self.unboxed_content(&def, Some(ty)) {
                Some(content) => content,
                None if def.has_manifest() && !def.is_immediate => self.types.manifest(&def, &self.types.args(ty)),
                None => return (ty, Some(def)),
            };
        }
        (ty, None)
    }

    /// The one argument or field of an unboxed type, at its instance `ty`. Existential types are rigid.
    fn unboxed_content(&mut self, def: &Def, ty: Option<Ty>) -> Option<Ty> {
        let constructor = def.constructors().first();
        let scheme = constructor
            .map(|it| &it.scheme)
            .or(def.fields().first().map(|it| &it.scheme))
            .filter(|_| def.is_unboxed)?;
        let instance = self.types.thaw(scheme, Thaw::default());
        for &node in constructor.iter().flat_map(|it| &it.existentials) {
            self.types.set(instance.node(node), TyNode::rigid("$".into(), 0));
        }
        if let Some(ty) = ty.filter(|&ty| self.types.unify(instance.roots[0], ty, Why::NONE).is_err()) {
            // A GADT's index tells what it holds.
            return if let [index] = self.types.args(ty)[..] { Some(index) } else { None };
        }
        let content = *instance.roots.get(1)?;
        let record = self
            .types
            .stamp(content)
            .filter(|_| constructor.is_some_and(|it| it.has_record))
            .and_then(|it| self.def(it));
        let Some(field) = record.as_ref().and_then(|def| def.fields().first()) else {
            return Some(self.types.open_poly(content));
        };
        let roots = self.types.instance(&field.scheme);
        let _ = self.types.unify(roots[0], content, Why::NONE);
        Some(self.types.open_poly(roots[1]))
    }

    /// Whether a record with fields of these types holds floats themselves. `None` if that is not known.
    pub(super) fn is_flat(&mut self, fields: &[Ty]) -> Option<bool> {
        for &field in fields {
            let (ty, _) = self.representative(field);
            match self.types.stamp(ty) {
                Some(Stamp::FLOAT) => {}
                _ if ty.is_unknown() || self.definer.is_redrafting() => return None,
                _ => return Some(false),
            }
        }
        Some(true)
    }

    /// Whether no value of `ty` is a pointer, as far as is known.
    pub(super) fn is_immediate(&mut self, ty: Ty) -> bool {
        let (ty, def) = self.representative(ty);
        match (def, self.types.row(ty)) {
            (Some(def), _) => {
                let is_plain = matches!(&def.kind, DefKind::Variant(all) if all.iter().all(|it| it.arity() == 0));
                is_plain || def.is_immediate || matches!(self.types.stamp(ty), Some(Stamp::INT | Stamp::CHAR))
            }
            (_, Some(row)) => !row.is_object && row.fields.iter().all(|(tag, _)| !tag.has_arg),
            _ => ty.is_unknown(),
        }
    }

    pub(super) fn check_representation(&mut self, decl: &TypeDecl, stamp: Stamp) {
        let Some(def) = self.def(stamp).filter(|_| decl.is_unboxed || decl.is_immediate) else { return };
        if decl.is_immediate && (def.has_manifest() || !matches!(def.kind, DefKind::Abstract)) {
            let plain = self.definer.add(Def { is_immediate: false, ..Def::clone(&def) });
            let params = self.types.fresh_many(def.arity());
            let ty = self.unboxed_content(&def, None).unwrap_or_else(|| self.types.con(plain, &params));
            if !self.is_immediate(ty) {
                self.breach(decl.name.span, TypeRule::NotImmediate);
            }
        }
        let Some(content) = self.unboxed_content(&def, None) else { return };
        // An array must be able to tell from one element whether all are floats.
        let (ty, inner) = self.representative(content);
        let is_abstract = |def: &Def| matches!(def.kind, DefKind::Abstract) && !def.is_immediate;
        let is_opaque =
            inner.is_some_and(|def| is_abstract(&def)) && self.types.stamp(ty).is_some_and(|it| !it.is_predefined());
        let mut has_existential = false;
        if is_opaque || self.types.head(ty).is_none() {
            self.types.walk_apart(ty, |types, ty| {
                has_existential |= matches!(types.node(ty), TyNode::Rigid { name, .. } if name == "$")
            });
        }
        if has_existential {
            self.breach(decl.name.span, TypeRule::NotSeparable);
        }
    }

    fn can_be_untagged(&mut self, ty: Ty) -> bool {
        let (end, _) = self.types.expand(ty, Why::NONE);
        let is_private = self.types.stamp(end).and_then(|it| self.def(it)).is_some_and(|def| def.private);
        let is_int = end.is_unknown() || is_private || self.types.stamp(end) == Some(Stamp::INT);
        let is_named = self.types.stamp(end).is_some();
        self.is_immediate(ty) && (is_int || is_named && self.cx.options.compiler.may_have(Change::UNTAGGED_IMMEDIATES))
    }

    /// The arity of a primitive is the number of arrows in its type `ty`, which is `written` so.
    pub(super) fn check_external_arity(&mut self, external: &External, written: TypeId, mut ty: Ty) {
        let mut arity = 0;
        while matches!(self.types.head(self.types.find(ty)), Some(Head::Arrow(_))) && arity <= external.parts.len() {
            (ty, arity) = (self.types.args(self.types.find(ty))[1], arity + 1);
        }
        if arity >= external.parts.len() && self.cx.options.compiler.has(Change::WRITTEN_ARROWS) {
            self.breach(written, TypeRule::UnwrittenArrow);
        }
    }

    pub(super) fn check_external(&mut self, external: &External) {
        for &(part, passing) in external.parts.iter().filter(|(_, passing)| *passing != Passing::Plain) {
            let ty = self.read_type(part);
            let (end, _) = self.representative(ty);
            let is_number = matches!(
                self.types.head(end),
                Some(&Head::Con(Stamp::FLOAT | Stamp::INT32 | Stamp::INT64 | Stamp::NATIVEINT))
            );
            if passing == Passing::Unboxed && !is_number && !end.is_unknown() {
                self.breach(part, TypeRule::CannotPassUnboxed);
            } else if passing == Passing::Untagged && !self.can_be_untagged(ty) {
                self.breach(part, TypeRule::CannotPassUntagged);
            }
        }
    }
}
