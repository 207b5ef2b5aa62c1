//! The type expressions of a compiled interface.

use std::rc::Rc;

use cmi::{Type, TypeId};
use rustc_hash::FxHashMap;
use syntax::ast::Label;
use syntax::{Name, TextRange};

use super::File;
use super::level::Level;
use crate::env::Stamp;
use crate::ty::{Head, Leftover, Row, Scheme, Tag, Ty, TyNode, Types, Tys, Why};
use crate::{Cause, Namespace, fingerprint};

/// Converts the types of one declaration, which share their variables.
pub(super) struct Converter<'a> {
    pub file: &'a File,
    pub level: Rc<Level>,
    pub types: Types,
    converted: FxHashMap<TypeId, Ty>,
    /// By the ids of their variables.
    rows: FxHashMap<TypeId, Ty>,
}

impl<'a> Converter<'a> {
    pub fn new(file: &'a File, level: u32) -> Self {
        let (level, types, (converted, rows)) = (file.level(level), Types::new(&file.store, false), Default::default());
        Self { file, level, types, converted, rows }
    }

    pub fn scheme(&mut self, roots: &[Ty]) -> Scheme {
        self.types.freeze(roots, Leftover::General).0
    }

    pub fn all(&mut self, ids: impl IntoIterator<Item = TypeId>) -> Tys {
        ids.into_iter().map(|id| self.ty(id)).collect()
    }

    pub fn ty(&mut self, id: TypeId) -> Ty {
        if let Some(&known) = self.converted.get(&id) {
            return known;
        }
        // It is a variable until its parts are converted, as they may lead back to it.
        let own = self.types.fresh_at(1);
        self.converted.insert(id, own);
        let ty = self.file.deeper(|| self.convert(id, own)).unwrap_or_else(|| self.unknown());
        if self.types.find(ty) != own {
            self.types.set(own, TyNode::Link(ty, Why::NONE));
        }
        own
    }

    pub fn unknown(&mut self) -> Ty {
        self.types.unknown(Cause::UnknownName, TextRange::default())
    }

    fn convert(&mut self, id: TypeId, own: Ty) -> Option<Ty> {
        Some(match self.file.cmi.ty(id)? {
            Type::Var => own,
            Type::Univar(name) => self.types.add(TyNode::Univar(name.as_deref().unwrap_or("a").into())),
            Type::Arrow(label, param, result, commutes) => {
                let result = self.ty(result);
                let arrow = self.arrow(&label, param, result);
                if !commutes {
                    self.types.guess_order(arrow);
                }
                arrow
            }
            Type::Tuple(parts) => {
                let part = |(label, part): (Option<cmi::Text>, TypeId)| {
                    let ty = self.ty(part);
                    label.map_or(ty, |label| self.types.app(Head::Labelled(Name::from(&*label)), &[ty]))
                };
                let parts: Tys = parts.into_iter().map(part).collect();
                (parts.len() > 1).then(|| self.types.app(Head::Tuple, &parts))?
            }
            Type::Constructor(path, args) => {
                let args = self.all(args);
                self.constructor(path, &args)?
            }
            Type::Row(row) => self.row(row, own),
            Type::Poly(body, vars) => {
                let args = self.all([body].into_iter().chain(vars));
                if args.len() == 1 { args[0] } else { self.types.app(Head::Poly, &args) }
            }
            Type::Package(package) => self.package(package)?,
            Type::Dependent(label, ident, package, result) => {
                let key = fingerprint((self.level.members.first()?.key, id));
                let (inner, module) = self.file.module_parameter(&self.level, ident, package.path, key)?;
                let (param, outer) = (self.package(package)?, std::mem::replace(&mut self.level, inner));
                let result = self.ty(result);
                self.level = outer;
                let result = self.close_over(module, result);
                self.types.arrow(convert_label(&label), param, result)
            }
        })
    }

    pub fn arrow(&mut self, label: &cmi::Label, param: TypeId, result: Ty) -> Ty {
        let param = self.ty(param);
        self.types.arrow(convert_label(label), param, result)
    }

    /// A library that is not the one that was compiled against may give the type another arity.
    pub fn constructor(&mut self, path: cmi::PathId, args: &[Ty]) -> Option<Ty> {
        let stamp = self.file.stamp_at(&self.level, Namespace::Type, path)?;
        (self.file.store.arity(stamp)? == args.len()).then(|| self.types.con(stamp, args))
    }

    fn row(&mut self, row: cmi::Row, own: Ty) -> Ty {
        if let Some(first) = row.rest.map(|rest| *self.rows.entry(rest).or_insert(own)).filter(|&first| first != own) {
            return first;
        }
        let field = |tag: cmi::Tag| {
            let (name, arg) = (Name::from(&*tag.name), tag.args.first().map(|&arg| self.ty(arg)));
            let is_impossible = tag.is_constant && arg.is_some();
            (Tag { is_impossible, ..Tag::new(name, tag.is_present, arg.is_some()) }, arg.unwrap_or(Ty::NIL))
        };
        let fields = row.tags.into_iter().map(field).collect();
        let rest = row.rest.map_or(Ty::NIL, |rest| self.ty(rest));
        self.types.add_row(Row { is_object: row.is_object, closed: row.is_closed, fields, rest: self.types.find(rest) })
    }

    fn package(&mut self, package: cmi::Package) -> Option<Ty> {
        let stamp = self.file.stamp_at(&self.level, Namespace::ModuleType, package.path)?;
        let mut parts = Vec::from_iter(package.constraints.iter().map(|(name, ty)| (Name::from(name), self.ty(*ty))));
        parts.sort_by_key(|(name, _)| *name);
        let (names, types): (Vec<Name>, Tys) = parts.into_iter().unzip();
        Some(self.types.app(Head::Package(stamp, Rc::new(names)), &types))
    }

    /// Binds `module` in `result`, if that mentions it.
    fn close_over(&mut self, module: Stamp, result: Ty) -> Ty {
        let (store, own) = (&self.file.store, self.file.store.module_type(module).map(|template| template.bound));
        let is_own = |stamp: Stamp| own.as_ref().is_some_and(|own| own.contains(&stamp));
        let is_mentioned = self.types.stamps_in(result).into_iter().any(|stamp| store.depends_on(stamp, &is_own));
        if is_mentioned { self.types.app(Head::Binder(module), &[result]) } else { result }
    }
}

fn convert_label(label: &cmi::Label) -> Label {
    match label {
        cmi::Label::None => Label::None,
        cmi::Label::Labelled(name) => Label::Named(Name::from(&**name)),
        cmi::Label::Optional(name) => Label::Optional(Name::from(&**name)),
    }
}
