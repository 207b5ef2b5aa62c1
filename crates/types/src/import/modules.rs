//! The signatures, functors and module types of a compiled interface.

use std::rc::Rc;

use cmi::{Ident, Item, ItemKind, ModuleType, ModuleTypeId, PathId, SignatureId};
use syntax::Name;

use super::File;
use super::level::{Level, Member};
use crate::env::{
    Binding, Def, DefKind, Entry, Functor, Mod, ModTy, Own, Parameter, Renaming, Scope, Signature, Stamp, Template,
};
use crate::{Namespace, fingerprint};

impl File {
    /// `key` tells its members from all others.
    pub(super) fn signature(&self, parent: Option<u32>, id: SignatureId, path: Name, key: u64) -> ModTy {
        let scope = self.later(move |file| {
            let level = file.list(parent, file.cmi.items(id)?, path, key)?;
            Some(file.scope(&level))
        });
        ModTy::Signature(Signature::lazy(scope, key))
    }

    fn scope(&self, level: &Level) -> Scope {
        let mut scope = Scope::with_capacity(level.members.len());
        let mut class = None;
        for member in level.members.iter().filter(|member| member.is_exported) {
            let (namespace, entry) = match member.kind {
                ItemKind::Value(id) => (Namespace::Value, self.value(level, id)),
                ItemKind::Type(id) => {
                    self.bind_type(&mut scope, member, id);
                    continue;
                }
                ItemKind::Extension(id) => (Namespace::Constructor, self.extension(level, member, id)),
                ItemKind::Module(id) => {
                    let entry = Entry::Module(self.module(level, member).unwrap_or(Mod::UNKNOWN));
                    let borrowed = matches!(self.cmi.module_type(id), Some(ModuleType::Alias(_)));
                    scope.push(Binding { borrowed, ..Binding::new(Namespace::Module, member.name, entry) });
                    continue;
                }
                ItemKind::ModuleType(_) => (Namespace::ModuleType, Some(Entry::Def(member.stamp))),
                // A class is its own class type.
                ItemKind::ClassType(_) if class.take() == Some(member.name) => continue,
                ItemKind::ClassType(id) => (Namespace::Class, Some(self.class(level, id, true))),
                ItemKind::Class(id) => {
                    class = Some(member.name);
                    (Namespace::Class, Some(self.class(level, id, false)))
                }
            };
            scope.push(Binding::new(namespace, member.name, entry.unwrap_or(Entry::Unknown)));
        }
        scope
    }

    pub(super) fn module(&self, level: &Level, member: &Member) -> Option<Mod> {
        if let Some(known) = member.module.get() {
            return Some(known.clone());
        }
        let ItemKind::Module(id) = member.kind else { return None };
        let module = match self.cmi.module_type(id)? {
            ModuleType::Alias(path) => self.module_at(level, path).unwrap_or(Mod::UNKNOWN),
            _ => Mod { id: member.stamp, ty: self.module_type(level, id, self.path_of(level, member), member.key) },
        };
        Some(member.module.get_or_init(|| module).clone())
    }

    /// That of a module at `path`, with types of its own.
    fn module_type(&self, level: &Level, id: ModuleTypeId, path: Name, key: u64) -> ModTy {
        let (index, key) = (level.index, fingerprint((key, "type")));
        let ty = self.deeper(|| match self.cmi.module_type(id)? {
            ModuleType::Signature(signature) => Some(self.signature(Some(index), signature, path, key)),
            ModuleType::Named(name) => self.instance(level, name, path, key),
            ModuleType::Functor(..) => Some(ModTy::Functor(Rc::new(self.later(move |it| it.functor(index, id, key))))),
            ModuleType::Alias(target) => {
                let target = self.module_at(level, target)?;
                Some(self.defining(key, |definer| definer.strengthened(&target, path)))
            }
        });
        ty.unwrap_or(ModTy::Unknown)
    }

    /// A copy of the module type that `name` names.
    fn instance(&self, level: &Level, name: PathId, path: Name, key: u64) -> Option<ModTy> {
        let stamp = self.stamp_at(level, Namespace::ModuleType, name)?;
        let Some(template) = self.store.get(stamp)?.template().cloned() else { return Some(ModTy::Abstract(stamp)) };
        let is_signature = matches!(template.ty, ModTy::Signature(_));
        let copy = move |file: &Self| {
            let renaming =
                Renaming { bound: vec![template.bound], paths: (Name::default(), path), ..Renaming::default() };
            file.defining(key, |definer| definer.copy(&template.ty, renaming))
        };
        if !is_signature {
            return Some(copy(self));
        }
        let scope =
            self.later(|file| if let ModTy::Signature(it) = copy(file) { Some(Scope::clone(&it.scope)) } else { None });
        Some(ModTy::Signature(Signature::lazy(scope, key)))
    }

    fn functor(&self, level: u32, id: ModuleTypeId, key: u64) -> Option<Functor> {
        let ModuleType::Functor(param, result) = self.cmi.module_type(id)? else { return None };
        let Some((ident, ty)) = param else {
            return Some(Functor { param: None, result: self.template(&self.level(level), result, key), origin: None });
        };
        let inner = self.parameter_level(level, ident, ItemKind::Module(ty), key)?;
        let member = &inner.members[0];
        let param = self.parameter(member, self.module_type(&self.level(level), ty, member.name, member.key));
        Some(Functor { param: Some(param), result: self.template(&inner, result, key), origin: None })
    }

    /// A level that has nothing but a module, which [`Self::parameter`] must give its type.
    fn parameter_level(&self, parent: u32, ident: Option<Ident>, kind: ItemKind, key: u64) -> Option<Rc<Level>> {
        let (name, number) =
            if let Some(Ident::Local(name, number)) = ident { (name, number) } else { ("_".into(), -1) };
        self.list(Some(parent), vec![Item { name, number, kind, is_exported: false }], Name::default(), key)
    }

    fn parameter(&self, member: &Member, ty: ModTy) -> Parameter {
        let mut bound = self.store.own_stamps(&ty, Own::All);
        bound.insert(member.stamp);
        member.module.get_or_init(|| Mod { id: member.stamp, ty: ty.clone() });
        Parameter { id: member.stamp, template: Template { bound: Rc::new(bound), ty } }
    }

    /// The level of the result of `(module M : S) -> …`, and the stamp of `M`, which holds its type.
    pub(super) fn module_parameter(
        &self,
        level: &Level,
        ident: Ident,
        name: PathId,
        key: u64,
    ) -> Option<(Rc<Level>, Stamp)> {
        let inner = self.parameter_level(level.index, Some(ident), ItemKind::ModuleType(None), key)?;
        let member = &inner.members[0];
        let Parameter { id, template } = self.parameter(member, self.instance(level, name, member.name, member.key)?);
        let kind = DefKind::ModType(Some(template));
        self.add(id, Def { kind, hidden: true, ..Def::new(member.name, Name::default(), 0) });
        Some((inner, id))
    }

    /// A module type whose paths start from its root.
    fn template(&self, level: &Level, id: ModuleTypeId, key: u64) -> Template {
        let ty = self.module_type(level, id, Name::default(), key);
        Template { bound: Rc::new(self.store.own_stamps(&ty, Own::All)), ty }
    }

    pub(super) fn module_type_definition(&self, level: &Level, member: &Member, ty: Option<ModuleTypeId>) -> Def {
        let template = |id| {
            let Some(ModuleType::Named(path)) = self.cmi.module_type(id) else { return None };
            self.store.module_type(self.stamp_at(level, Namespace::ModuleType, path)?)
        };
        let template = ty.map(|id| template(id).unwrap_or_else(|| self.template(level, id, member.key)));
        Def { kind: DefKind::ModType(template), ..Def::new(member.name, level.path, 0) }
    }
}
