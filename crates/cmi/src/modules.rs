//! Signatures, module types and paths: the compiler's `Types.signature`, `Types.module_type` and `Path.t`.

use crate::marshal::View::{Block, Int};
use crate::marshal::Word;
use crate::{ClassId, ExtensionId, Interface, Text, TypeDeclarationId, ValueId};

#[derive(Clone, Copy, Debug)]
pub struct SignatureId(pub(crate) Word);

#[derive(Clone, Copy, Debug)]
pub struct ModuleTypeId(Word);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PathId(pub(crate) Word);

#[derive(Clone, Debug)]
pub enum Ident<'a> {
    /// One that the file binds. No other has its number.
    Local(Text<'a>, i32),
    Unit(Text<'a>),
    Predefined(Text<'a>),
}

pub enum Path<'a> {
    Ident(Ident<'a>),
    Dot(PathId, Text<'a>),
    Apply(PathId, PathId),
}

pub struct Item<'a> {
    pub name: Text<'a>,
    /// As in [`Ident::Local`].
    pub number: i32,
    pub kind: ItemKind,
    pub is_exported: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum ItemKind {
    Value(ValueId),
    /// A class and a class type are followed by the type of their objects. A private row has one called `t#row`.
    Type(TypeDeclarationId),
    Extension(ExtensionId),
    Module(ModuleTypeId),
    /// `None` if it is abstract.
    ModuleType(Option<ModuleTypeId>),
    /// It is followed by a class type of its name.
    Class(ClassId),
    ClassType(ClassId),
}

pub enum ModuleType<'a> {
    Named(PathId),
    Signature(SignatureId),
    /// The parameter is `None` for a generative functor.
    Functor(Option<(Option<Ident<'a>>, ModuleTypeId)>, ModuleTypeId),
    Alias(PathId),
}

impl Interface {
    pub fn items(&self, signature: SignatureId) -> Option<Vec<Item<'_>>> {
        self.list(signature.0, |item| self.item(item))
    }

    fn item(&self, item: Word) -> Option<Item<'_>> {
        let Block(tag, &[ident, ref parts @ .., visibility]) = self.view(item) else { return None };
        let first_field = |record| self.fields(record)?.first().copied();
        let kind = match (tag, parts) {
            (0, &[value]) => ItemKind::Value(ValueId(value)),
            (1, &[declaration, _]) => ItemKind::Type(TypeDeclarationId(declaration)),
            (2, &[extension, _]) => ItemKind::Extension(ExtensionId(extension)),
            (3, &[_, module, _]) => ItemKind::Module(ModuleTypeId(first_field(module)?)),
            (4, &[declaration]) => ItemKind::ModuleType(self.option(first_field(declaration)?)?.map(ModuleTypeId)),
            (5, &[class, _]) => ItemKind::Class(ClassId { word: class, is_type: false }),
            (6, &[class, _]) => ItemKind::ClassType(ClassId { word: class, is_type: true }),
            _ => return None,
        };
        let Ident::Local(name, number) = self.ident(ident)? else { return None };
        Some(Item { name, number, kind, is_exported: !self.flag(visibility)? })
    }

    /// The unit's own modules that are aliases of other units or of their modules, each with the steps of its target.
    pub fn aliases(&self) -> Vec<(Text<'_>, Vec<Text<'_>>)> {
        let target = |kind| {
            let ItemKind::Module(ty) = kind else { return None };
            let (ModuleType::Alias(mut path), mut steps) = (self.module_type(ty)?, Vec::new()) else { return None };
            while let Path::Dot(parent, name) = self.path(path)? {
                steps.push(name);
                self.has_room_for(steps.len())?;
                path = parent;
            }
            let Path::Ident(Ident::Unit(unit)) = self.path(path)? else { return None };
            Some([unit].into_iter().chain(steps.into_iter().rev()).collect())
        };
        let items = self.items(self.signature).unwrap_or_default();
        items.into_iter().filter_map(|item| Some((item.name, target(item.kind)?))).collect()
    }

    pub fn module_type(&self, id: ModuleTypeId) -> Option<ModuleType<'_>> {
        Some(match self.view(id.0) {
            Block(0, &[path]) => ModuleType::Named(PathId(path)),
            Block(1, &[signature]) => ModuleType::Signature(SignatureId(signature)),
            Block(2, &[param, result]) => {
                let param = match self.view(param) {
                    Int(0) => None,
                    Block(0, &[ident, ty]) => {
                        Some((self.option(ident)?.and_then(|ident| self.ident(ident)), ModuleTypeId(ty)))
                    }
                    _ => return None,
                };
                ModuleType::Functor(param, ModuleTypeId(result))
            }
            Block(3, &[path]) => ModuleType::Alias(PathId(path)),
            _ => return None,
        })
    }

    pub fn path(&self, id: PathId) -> Option<Path<'_>> {
        Some(match self.view(id.0) {
            Block(0, &[ident]) => Path::Ident(self.ident(ident)?),
            Block(1, &[parent, name]) => Path::Dot(PathId(parent), self.text(name)?),
            Block(2, &[functor, arg]) => Path::Apply(PathId(functor), PathId(arg)),
            _ => return None,
        })
    }

    pub(crate) fn ident(&self, word: Word) -> Option<Ident<'_>> {
        match self.view(word) {
            Block(0 | 1, &[name, number, ..]) => Some(Ident::Local(self.text(name)?, self.int(number)?)),
            Block(2, &[name]) => Some(Ident::Unit(self.text(name)?)),
            Block(3, &[name, _]) => Some(Ident::Predefined(self.text(name)?)),
            Block(4, &[unscoped]) => self.unscoped(unscoped),
            _ => None,
        }
    }

    /// The name of a function's module parameter, from 5.5. It may be linked to another.
    pub(crate) fn unscoped(&self, mut word: Word) -> Option<Ident<'_>> {
        loop {
            let &[state] = self.fields(word)? else { return None };
            match self.view(state) {
                Block(0, &[description]) => {
                    let &[name, number] = self.fields(description)? else { return None };
                    return Some(Ident::Local(self.text(name)?, self.int(number)?));
                }
                Block(1, &[other]) => word = other,
                _ => return None,
            }
        }
    }
}
