//! Declarations of values, types and extension constructors.

use std::ops::Range;

use crate::marshal::View::{Block, Int};
use crate::marshal::Word;
use crate::{Ident, Interface, PathId, Text, TypeId};

#[derive(Clone, Copy, Debug)]
pub struct ValueId(pub(crate) Word);

#[derive(Clone, Copy, Debug)]
pub struct TypeDeclarationId(pub(crate) Word);

#[derive(Clone, Copy, Debug)]
pub struct ExtensionId(pub(crate) Word);

pub struct Value<'a> {
    pub ty: TypeId,
    pub external: Option<External<'a>>,
}

pub struct External<'a> {
    /// That of the primitive, then that of its native version if it has one.
    pub names: Vec<Text<'a>>,
    pub allocates: bool,
    /// For the parameters and the result.
    pub passings: Vec<Passing>,
}

#[derive(Clone, Copy)]
pub enum Passing {
    Plain,
    Unboxed,
    Untagged,
}

/// Where the source of a declaration is.
pub struct Written<'a> {
    /// The unit that declared it first, which is another if it came by an `include`.
    pub unit: Text<'a>,
    /// As the compiler was given it.
    pub file: Text<'a>,
    pub bytes: Range<usize>,
}

pub struct TypeDeclaration<'a> {
    pub params: Vec<(TypeId, Variance)>,
    pub manifest: Option<TypeId>,
    pub kind: TypeKind<'a>,
    pub is_private: bool,
    pub is_unboxed: bool,
    pub is_immediate: bool,
}

/// What a parameter may be, as far as the compiler knows.
#[derive(Clone, Copy)]
pub struct Variance {
    pub may_be_positive: bool,
    pub may_be_negative: bool,
    pub is_injective: bool,
}

pub enum TypeKind<'a> {
    Abstract,
    /// A flat one holds floats themselves.
    Record {
        fields: Vec<Field<'a>>,
        is_flat: bool,
    },
    Variant(Vec<Constructor<'a>>),
    Extensible,
    /// `external "name"`
    External(Text<'a>),
}

pub struct Field<'a> {
    pub name: Text<'a>,
    pub is_mutable: bool,
    pub ty: TypeId,
}

pub struct Constructor<'a> {
    pub name: Text<'a>,
    pub args: Arguments<'a>,
    /// That of a GADT's.
    pub result: Option<TypeId>,
}

pub enum Arguments<'a> {
    Tuple(Vec<TypeId>),
    Record(Vec<Field<'a>>),
}

pub struct Extension<'a> {
    /// The type that it extends.
    pub owner: PathId,
    pub params: Vec<TypeId>,
    pub args: Arguments<'a>,
    pub result: Option<TypeId>,
    pub is_private: bool,
}

impl Interface {
    pub fn value(&self, id: ValueId) -> Option<Value<'_>> {
        let &[ty, kind, ..] = self.fields(id.0)? else { return None };
        let external = match self.view(kind) {
            Block(0, &[primitive]) => Some(self.external(primitive)?),
            _ => None,
        };
        Some(Value { ty: self.type_id(ty)?, external })
    }

    fn external(&self, word: Word) -> Option<External<'_>> {
        let &[name, _, allocates, native, params, result] = self.fields(word)? else { return None };
        let passing = |word| match self.view(word) {
            Int(0) => Some(Passing::Plain),
            Int(1) | Block(..) => Some(Passing::Unboxed),
            Int(2) => Some(Passing::Untagged),
            _ => None,
        };
        let (mut names, mut passings) = (vec![self.text(name)?], self.list(params, passing)?);
        names.extend(Some(self.text(native)?).filter(|native| !native.is_empty()));
        passings.push(passing(result)?);
        Some(External { names, allocates: self.flag(allocates)?, passings })
    }

    /// It may be asked any number of times, so it is no part of a pass.
    pub fn written(&self, id: ValueId) -> Option<Written<'_>> {
        let steps = self.steps.get();
        let written = self.location(id);
        self.steps.set(steps);
        written
    }

    fn location(&self, id: ValueId) -> Option<Written<'_>> {
        let &[_, _, location, _, uid] = self.fields(id.0)? else { return None };
        let (&[start, end, _], Block(1, &[unit, ..])) = (self.fields(location)?, self.view(uid)) else { return None };
        let (&[file, .., start], &[.., end]) = (self.fields(start)?, self.fields(end)?) else { return None };
        let offset = |word| usize::try_from(self.int(word)?).ok();
        Some(Written { unit: self.text(unit)?, file: self.text(file)?, bytes: offset(start)?..offset(end)? })
    }

    pub fn type_declaration(&self, id: TypeDeclarationId) -> Option<TypeDeclaration<'_>> {
        let &[params, _, kind, is_public, manifest, variances, .., immediacy, _, _] = self.fields(id.0)? else {
            return None;
        };
        let variance = |word| {
            let bits = self.int(word)?;
            Some(Variance {
                may_be_positive: bits & 1 != 0,
                may_be_negative: bits & 2 != 0,
                is_injective: bits & 8 != 0,
            })
        };
        let (params, variances) = (self.type_ids(params)?, self.list(variances, variance)?);
        let (kind, is_unboxed) = self.type_kind(kind)?;
        (params.len() == variances.len()).then_some(TypeDeclaration {
            params: params.into_iter().zip(variances).collect(),
            manifest: self.optional_type(manifest)?,
            kind,
            is_private: !self.flag(is_public)?,
            is_unboxed,
            is_immediate: self.flag(immediacy)?,
        })
    }

    /// With whether it is unboxed.
    fn type_kind(&self, word: Word) -> Option<(TypeKind<'_>, bool)> {
        Some(match (self.view(word), self.version.has_abstract_origins()) {
            (Int(0), false) | (Block(0, _), true) => (TypeKind::Abstract, false),
            (Int(1), false) | (Int(0), true) => (TypeKind::Extensible, false),
            (Block(0, &[fields, layout]), false) | (Block(1, &[fields, layout]), true) => {
                let layout = self.view(layout);
                let kind = TypeKind::Record { fields: self.record_fields(fields)?, is_flat: layout == Int(1) };
                (kind, matches!(layout, Block(0, _)))
            }
            (Block(1, &[constructors, layout]), false) | (Block(2, &[constructors, layout]), true) => {
                (TypeKind::Variant(self.list(constructors, |it| self.constructor(it))?), self.flag(layout)?)
            }
            (Block(3, &[name]), true) => (TypeKind::External(self.text(name)?), false),
            _ => return None,
        })
    }

    fn record_fields(&self, list: Word) -> Option<Vec<Field<'_>>> {
        self.list(list, |field| {
            // From 5.4, whether it is atomic comes before its type.
            let &[ident, is_mutable, .., ty, _, _, _] = self.fields(field)? else { return None };
            Some(Field { name: self.name_of(ident)?, is_mutable: self.flag(is_mutable)?, ty: self.type_id(ty)? })
        })
    }

    fn constructor(&self, word: Word) -> Option<Constructor<'_>> {
        let &[ident, args, result, ..] = self.fields(word)? else { return None };
        Some(Constructor {
            name: self.name_of(ident)?,
            args: self.arguments(args)?,
            result: self.optional_type(result)?,
        })
    }

    fn name_of(&self, ident: Word) -> Option<Text<'_>> {
        let (Ident::Local(name, _) | Ident::Unit(name) | Ident::Predefined(name)) = self.ident(ident)?;
        Some(name)
    }

    fn arguments(&self, word: Word) -> Option<Arguments<'_>> {
        match self.view(word) {
            Block(0, &[types]) => self.type_ids(types).map(Arguments::Tuple),
            Block(1, &[fields]) => self.record_fields(fields).map(Arguments::Record),
            _ => None,
        }
    }

    pub fn extension(&self, id: ExtensionId) -> Option<Extension<'_>> {
        let &[owner, params, args, result, is_public, ..] = self.fields(id.0)? else { return None };
        Some(Extension {
            owner: PathId(owner),
            params: self.type_ids(params)?,
            args: self.arguments(args)?,
            result: self.optional_type(result)?,
            is_private: !self.flag(is_public)?,
        })
    }
}
