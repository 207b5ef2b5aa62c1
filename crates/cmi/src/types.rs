//! Type expressions: the compiler's `Types.type_expr`, with its links followed.

use crate::marshal::View::{self, Block, Int};
use crate::marshal::Word;
use crate::{Ident, Interface, PathId, Text};

/// A node of a graph, which may have cycles. Two variables are the same if their ids are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(Word);

#[derive(Clone, Debug)]
pub enum Label<'a> {
    None,
    Labelled(Text<'a>),
    /// The parameter's type has its `option`.
    Optional(Text<'a>),
}

pub enum Type<'a> {
    Var,
    /// A variable that a [`Type::Poly`] binds.
    Univar(Option<Text<'a>>),
    /// With whether a call may give its labels in another order, which is not so if only calls have shown the type.
    Arrow(Label<'a>, TypeId, TypeId, bool),
    Tuple(Vec<(Option<Text<'a>>, TypeId)>),
    Constructor(PathId, Vec<TypeId>),
    Row(Row<'a>),
    /// The body, and its variables, of which there may be none.
    Poly(TypeId, Vec<TypeId>),
    Package(Package),
    /// `(module M : S) -> result`
    Dependent(Label<'a>, Ident<'a>, Package, TypeId),
}

pub struct Package {
    pub path: PathId,
    /// The names have dots between their steps.
    pub constraints: Vec<(String, TypeId)>,
}

/// A polymorphic variant, or an object with its public methods.
pub struct Row<'a> {
    pub is_object: bool,
    pub is_closed: bool,
    pub tags: Vec<Tag<'a>>,
    /// A variable, or the abstract type of a private row. Rows that have the same are the same.
    pub rest: Option<TypeId>,
}

/// A tag, or a method.
pub struct Tag<'a> {
    pub name: Text<'a>,
    /// It is in the lower bound.
    pub is_present: bool,
    /// It may go without an argument.
    pub is_constant: bool,
    /// Its argument must have all of these types.
    pub args: Vec<TypeId>,
}

const FIELD: u8 = 5;
const LINK: u8 = 6;
const VARIANT: u8 = 8;
const NIL: View = Int(0);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    Public,
    Private,
}

pub(crate) struct Methods<'a> {
    pub all: Vec<(Text<'a>, Access, TypeId)>,
    rest: Option<TypeId>,
}

impl Interface {
    pub fn ty(&self, id: TypeId) -> Option<Type<'_>> {
        Some(match self.description(id)? {
            Block(0, _) => Type::Var,
            Block(1, &[label, param, result, commutes]) => {
                Type::Arrow(self.label(label)?, self.type_id(param)?, self.type_id(result)?, self.commutes(commutes)?)
            }
            Block(2, &[parts]) => Type::Tuple(self.list(parts, |part| self.component(part))?),
            Block(3, &[path, args, _]) => Type::Constructor(PathId(path), self.type_ids(args)?),
            Block(4, _) => Type::Row(self.object(id)?),
            Block(VARIANT, &[row]) => Type::Row(self.variant(row)?),
            Block(9, &[name]) => Type::Univar(self.option(name)?.and_then(|name| self.text(name))),
            Block(10, &[body, vars]) => Type::Poly(self.type_id(body)?, self.type_ids(vars)?),
            Block(11, &[package]) => Type::Package(self.package(self.fields(package)?)?),
            Block(11, parts) => Type::Package(self.package(parts)?),
            Block(12, &[label, ident, package, result]) => {
                let package = self.package(self.fields(package)?)?;
                Type::Dependent(self.label(label)?, self.unscoped(ident)?, package, self.type_id(result)?)
            }
            _ => return None,
        })
    }

    pub(crate) fn type_id(&self, mut word: Word) -> Option<TypeId> {
        while let Block(LINK, &[next]) = self.description(TypeId(word))? {
            word = next;
        }
        Some(TypeId(word))
    }

    pub(crate) fn type_ids(&self, list: Word) -> Option<Vec<TypeId>> {
        self.list(list, |ty| self.type_id(ty))
    }

    pub(crate) fn optional_type(&self, word: Word) -> Option<Option<TypeId>> {
        self.option(word)?.map_or(Some(None), |ty| self.type_id(ty).map(Some))
    }

    fn description(&self, id: TypeId) -> Option<View<'_>> {
        Some(self.view(*self.fields(id.0)?.first()?))
    }

    pub(crate) fn label(&self, word: Word) -> Option<Label<'_>> {
        match self.view(word) {
            Int(0) => Some(Label::None),
            Block(0, &[name]) => self.text(name).map(Label::Labelled),
            Block(1, &[name]) => self.text(name).map(Label::Optional),
            _ => None,
        }
    }

    /// A link holds another answer, and in 4.13 it does so through a `ref`.
    fn commutes(&self, mut word: Word) -> Option<bool> {
        loop {
            match self.view(word) {
                Int(answer) => return Some(answer == 0),
                Block(0, &[next]) => word = next,
                _ => return None,
            }
        }
    }

    fn component(&self, word: Word) -> Option<(Option<Text<'_>>, TypeId)> {
        if !self.version.has_labelled_tuples() {
            return Some((None, self.type_id(word)?));
        }
        let &[label, ty] = self.fields(word)? else { return None };
        Some((self.option(label)?.and_then(|label| self.text(label)), self.type_id(ty)?))
    }

    /// From 5.4 its two parts are a record, and a name is a list of strings where it was a `Longident.t`.
    fn package(&self, parts: &[Word]) -> Option<Package> {
        let &[path, constraints] = parts else { return None };
        let constraint = |word| {
            let &[name, ty] = self.fields(word)? else { return None };
            let steps = match self.version.has_labelled_tuples() {
                true => self.list(name, |step| self.text(step)),
                false => self.long_name(name),
            };
            Some((steps?.join("."), self.type_id(ty)?))
        };
        Some(Package { path: PathId(path), constraints: self.list(constraints, constraint)? })
    }

    fn long_name(&self, mut word: Word) -> Option<Vec<Text<'_>>> {
        let mut steps = Vec::new();
        while let Block(1, &[parent, name]) = self.view(word) {
            steps.push(self.text(name)?);
            self.has_room_for(steps.len())?;
            word = parent;
        }
        steps.push(self.text(*self.fields(word)?.first()?)?);
        steps.reverse();
        Some(steps)
    }

    fn object(&self, id: TypeId) -> Option<Row<'_>> {
        let Methods { all, rest } = self.methods(id)?;
        let public = all.into_iter().filter(|&(_, access, _)| access == Access::Public);
        let tags = public.map(|(name, _, ty)| Tag { name, is_present: true, is_constant: false, args: vec![ty] });
        Some(Row { is_object: true, is_closed: rest.is_none(), tags: tags.collect(), rest })
    }

    /// Those of an object type.
    pub(crate) fn methods(&self, object: TypeId) -> Option<Methods<'_>> {
        let Block(4, &[first, _]) = self.description(object)? else { return None };
        let (mut all, mut rest) = (Vec::new(), self.type_id(first)?);
        while let Block(FIELD, &[name, kind, ty, next]) = self.description(rest)? {
            let (name, ty) = (self.text(name)?, self.type_id(ty)?);
            // The compiler marks the type of self with a method that no program can name.
            all.extend(self.access(kind)?.filter(|_| !name.starts_with('*')).map(|access| (name, access, ty)));
            self.has_room_for(all.len())?;
            rest = self.type_id(next)?;
        }
        Some(Methods { all, rest: (self.description(rest)? != NIL).then_some(rest) })
    }

    /// The inner `None` is for a method that is absent.
    fn access(&self, mut kind: Word) -> Option<Option<Access>> {
        // 4.13 has `Fvar of kind option ref | Fpresent | Fabsent`, and later ones
        // `FKvar of { mutable kind } | FKprivate | FKpublic | FKabsent`.
        let is_old = !self.version.has_method_tables();
        loop {
            kind = match (self.view(kind), is_old) {
                (Int(0), true) | (Int(1), false) => return Some(Some(Access::Public)),
                (Int(0), false) => return Some(Some(Access::Private)),
                (Int(_), _) => return Some(None),
                (Block(0, &[inner]), false) => inner,
                (Block(0, &[cell]), true) => match self.option(*self.fields(cell)?.first()?)? {
                    Some(inner) => inner,
                    None => return Some(Some(Access::Private)),
                },
                _ => return None,
            };
        }
    }

    /// The rest of a row may be a further row.
    fn variant(&self, mut row: Word) -> Option<Row<'_>> {
        let mut tags = Vec::new();
        loop {
            // 4.13 has one more field, after the second.
            let &[fields, more, .., is_closed, _, _] = self.fields(row)? else { return None };
            tags.extend(self.list(fields, |field| self.tag(field))?.into_iter().flatten());
            self.has_room_for(tags.len())?;
            let more = self.type_id(more)?;
            row = match self.description(more)? {
                Block(VARIANT, &[further]) => further,
                last => {
                    let rest = (last != NIL).then_some(more);
                    return Some(Row { is_object: false, is_closed: self.flag(is_closed)?, tags, rest });
                }
            };
        }
    }

    /// The inner `None` is for a tag that is absent.
    fn tag(&self, word: Word) -> Option<Option<Tag<'_>>> {
        let &[name, mut field] = self.fields(word)? else { return None };
        let (name, mut args) = (self.text(name)?, Vec::new());
        loop {
            match self.view(field) {
                Int(0) => return Some(None),
                Block(0, &[arg]) => {
                    let args = Vec::from_iter(self.optional_type(arg)?);
                    return Some(Some(Tag { name, is_present: true, is_constant: args.is_empty(), args }));
                }
                Block(1, &[is_constant, types, _, cell]) => {
                    args.extend(self.type_ids(types)?);
                    self.has_room_for(args.len())?;
                    let Some(later) = self.later_field(cell)? else {
                        return Some(Some(Tag { name, is_present: false, is_constant: self.flag(is_constant)?, args }));
                    };
                    field = later;
                }
                _ => return None,
            }
        }
    }

    /// What unification has made of a tag that was only allowed.
    fn later_field(&self, cell: Word) -> Option<Option<Word>> {
        let &[field] = self.fields(cell)? else { return None };
        if self.version.has_method_tables() {
            Some((self.view(field) != Int(1)).then_some(field))
        } else {
            self.option(field)
        }
    }
}
