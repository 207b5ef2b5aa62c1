//! Type expressions.

use syntax::Name;
use syntax::ast::{DeclKind, Label, ObjectField, PREDEFINED, Path, RowBound, RowField, TypeExpr, TypeId};

use super::report::Mend;
use super::{Infer, Resolved};
use crate::compiler::Change;
use crate::env::{Doubt, Entry, Stamp};
use crate::ty::{Head, Tag, Thaw, Ty, TyNode, Tys, Why};
use crate::{Cause, Namespace, Problem, Qualified, TypeRule, grow};

impl Infer<'_> {
    pub(super) fn read_type(&mut self, id: TypeId) -> Ty {
        if self.is_hole(id) {
            let any = self.types.fresh();
            self.meet(id, any);
            return any;
        }
        let (ty, why) = (grow(|| self.read_type_kind(id)), self.at(id));
        self.meet(id, ty);
        self.types.via(ty, why)
    }

    pub(super) fn read_types(&mut self, ids: &[TypeId]) -> Tys {
        ids.iter().map(|&id| self.read_type(id)).collect()
    }

    fn read_type_kind(&mut self, id: TypeId) -> Ty {
        match self.cx.item.type_expr(id) {
            TypeExpr::Any => self.any_type(id),
            &TypeExpr::Var(name) => self.type_variable(id, name),
            &TypeExpr::Arrow { label, param, result } => {
                let (param, result) = (self.parameter_type(label, param), self.read_type(result));
                self.types.arrow(label, param, result)
            }
            TypeExpr::Tuple(parts) => {
                let item = self.cx.item;
                let label = |&part: &TypeId| {
                    if let TypeExpr::Labelled { label, .. } = *item.type_expr(part) { Some(label) } else { None }
                };
                self.check_distinct_labels(id, parts.iter().filter_map(label));
                let parts = self.read_types(parts);
                self.types.app(Head::Tuple, &parts)
            }
            &TypeExpr::Labelled { label, ty } => {
                let ty = self.read_type(ty);
                self.types.app(Head::Labelled(label), &[ty])
            }
            &TypeExpr::Dependent { label, module, package, result } => {
                self.dependent_type(label, module, package, result)
            }
            TypeExpr::Constr { name, args } => self.named_type(name, Some((id, args))),
            TypeExpr::Object { fields, open } => self.object_type(id, fields, *open),
            TypeExpr::Class { name, args } => self.open_class_type(name, args),
            &TypeExpr::Alias { ty, name } => self.alias_type(id, ty, name),
            TypeExpr::Variant { fields, bound } => self.variant_type(id, fields, bound),
            TypeExpr::Poly { vars, locally_abstract, body } => self.poly_type(id, vars, *locally_abstract, *body),
            TypeExpr::Package { name, constraints } => self.package_type(name, constraints),
            TypeExpr::Open { module, ty } => self.scoped(|this| {
                this.open_path(module);
                this.read_type(*ty)
            }),
            TypeExpr::Converted { ty, by } => self.converted_type(*ty, by),
            TypeExpr::Opaque => self.opaque(self.span(id)),
        }
    }

    pub(super) fn parameter_type(&mut self, label: Label, id: TypeId) -> Ty {
        let ty = self.read_type(id);
        if matches!(label, Label::Optional(_)) { self.types.con(Stamp::OPTION, &[ty]) } else { ty }
    }

    /// In a declaration, `_` is a variable that nothing binds, unless an `as` or a constraint may.
    fn any_type(&mut self, id: TypeId) -> Ty {
        let item = self.cx.item;
        let is_unbound = self.type_vars.closed
            && !self.type_vars.has_wildcards
            && item.ancestors(id).all(|above| match item.as_type(above) {
                Some(TypeExpr::Alias { .. } | TypeExpr::Class { .. }) => false,
                Some(TypeExpr::Constr { name, .. }) => self.is_predefined(name),
                _ => true,
            });
        if is_unbound && !item.node(id).synthetic {
            self.breach(id, TypeRule::WildcardInDeclaration);
        }
        self.types.fresh()
    }

    fn is_predefined(&mut self, path: &Path) -> bool {
        let found = path.modules.is_empty().then(|| self.candidates(Namespace::Type, path.name).pop()).flatten();
        matches!(found, Some(Entry::Def(stamp)) if stamp.is_predefined())
    }

    fn alias_type(&mut self, id: TypeId, ty: TypeId, name: Name) -> Ty {
        // A name from elsewhere cannot stand for a type with a local one in it, so the compiler takes it for a new name.
        let item = self.cx.item;
        let is_abstract =
            |name| matches!(self.scope.named(Namespace::Type, name).map(|it| &it.entry), Some(Entry::Abstract(_)));
        let is_local = item.subtree(ty).any(|it| match item.as_type(it) {
            Some(TypeExpr::Constr { name, .. }) => name.modules.is_empty() && is_abstract(name.name),
            _ => false,
        });
        let known = self.named_variable(name).filter(|_| !is_local);
        let var = known.unwrap_or_else(|| {
            self.type_vars.named.push((name, self.types.fresh()));
            self.type_vars.named[self.type_vars.named.len() - 1].1
        });
        let ty = self.read_type(ty);
        self.expect(id, ty, var);
        // The name lasts for the whole item, unless it stands for something local.
        if self.types.log.is_none() && known.is_none() {
            let lasting = self.types.fresh_at(self.type_vars.level);
            let _ = self.types.unify(ty, lasting, Why::NONE);
        }
        ty
    }

    fn named_variable(&mut self, name: Name) -> Option<Ty> {
        self.types.disturb();
        self.type_vars.named.iter().rev().find(|(known, _)| *known == name).map(|&(_, ty)| ty)
    }

    pub(super) fn new_variable(&mut self, name: Name) -> Ty {
        let var = self.types.fresh_at(self.type_vars.level);
        self.type_vars.named.push((name, var));
        var
    }

    fn type_variable(&mut self, id: TypeId, name: Name) -> Ty {
        self.named_variable(name).unwrap_or_else(|| {
            if self.type_vars.closed && !self.is_aliased(id, name) {
                let problem = Problem::Unbound {
                    namespace: Namespace::TypeVariable,
                    path: Qualified::bare(Name::from(&format!("'{name}"))),
                    similar: Vec::new(),
                    is_prefix: false,
                };
                self.report(id, Mend::Never, |_| problem);
                return self.after_error();
            }
            self.new_variable(name)
        })
    }

    /// Whether an `as` in the same type binds the variable.
    fn is_aliased(&self, id: TypeId, name: Name) -> bool {
        let item = self.cx.item;
        let root = item.ancestors(id).take_while(|&it| !item.is_expr(it)).last().unwrap_or(id.node());
        item.subtree(root).any(|it| matches!(item.as_type(it), Some(TypeExpr::Alias { name: own, .. }) if *own == name))
    }

    /// A type constructor at its written arguments, or else at fresh ones.
    pub(super) fn named_type(&mut self, path: &Path, written: Option<(TypeId, &[TypeId])>) -> Ty {
        let (entry, doubt) = match path.name.strip_prefix(PREDEFINED).and_then(Stamp::predefined) {
            Some(stamp) => (Ok(Entry::Def(stamp)), None),
            // What is checked of a declaration has no reasons, so it cannot keep a doubt.
            None if written.is_none() || self.is_declaring() => (self.lookup(Namespace::Type, path), None),
            None => self.lookup_visible(Namespace::Type, path).map_or_else(|it| (Err(it), None), |it| (Ok(it.0), it.1)),
        };
        match (written, &entry) {
            (Some((id, _)), &Ok(Entry::Def(stamp))) => self.note_resolved(id, || Some(Resolved::Type(stamp))),
            (Some((id, _)), Err(_)) => self.note_missing(id, path),
            _ => {}
        }
        let ty = self.constructed(entry, doubt, path, written);
        doubt.map_or(ty, |doubt| self.types.in_doubt(ty, doubt))
    }

    /// Whether the present type is part of the definition of a type, a constructor or a class.
    fn is_declaring(&self) -> bool {
        self.definer.is_drafting() || self.type_vars.are_parameters
    }

    fn constructed(
        &mut self,
        entry: Result<Entry, Ty>,
        doubt: Option<Doubt>,
        path: &Path,
        written: Option<(TypeId, &[TypeId])>,
    ) -> Ty {
        let def = match entry {
            Ok(Entry::Def(stamp)) => self.def(stamp).map(|def| (stamp, def)),
            _ => None,
        };
        let takes = def.as_ref().map_or(0, |(_, def)| def.arity());
        let args = match written {
            Some((_, &[only])) if takes > 1 && *self.cx.item.type_expr(only) == TypeExpr::Any => {
                self.types.fresh_many(takes)
            }
            Some((_, args)) => self.read_types(args),
            None => self.types.fresh_many(takes),
        };
        // Whatever has an unknown type may have fixed the variables in its arguments.
        if let (&Err(unknown), false) = (&entry, self.is_declaring()) {
            args.iter().for_each(|&arg| self.types.blur(arg, unknown));
        }
        let is_constrained = def.as_ref().is_some_and(|(_, def)| def.is_constrained());
        match (entry, def, written) {
            _ if doubt.is_some() && (args.len() != takes || is_constrained) => {
                self.types.unknown(Cause::UnknownName, path.span)
            }
            (Ok(Entry::Abstract(_)), _, Some((id, _))) | (_, Some(_), Some((id, _))) if args.len() != takes => {
                self.report(id, Mend::Never, |_| Problem::TypeArity { name: path.name, takes, given: args.len() });
                self.after_error()
            }
            (Ok(Entry::Abstract(ty)) | Err(ty), ..) => ty,
            (_, Some((stamp, def)), _) => {
                // The constraints of a group hold only once all of it is read.
                if def.is_constrained() && !self.group.contains(&stamp) {
                    let params = self.types.thaw(&def.scheme, Thaw::default()).roots;
                    for (&param, &arg) in params.iter().zip(&args) {
                        match written {
                            // Inside a declaration, an argument may be a type that is not defined yet.
                            Some((id, _))
                                if !self.definer.is_drafting()
                                    || self.classes.stamps.contains(&stamp) && !self.definer.is_redrafting()
                                    || matches!(self.cx.item.decl.kind, DeclKind::Extend { .. }) =>
                            {
                                self.expect(id, arg, param)
                            }
                            _ if self.types.stamp(self.types.find(arg)).is_some_and(|it| self.group.contains(&it)) => {}
                            _ => drop(self.types.unify(arg, param, Why::NONE)),
                        }
                    }
                }
                written.into_iter().for_each(|(id, _)| self.check_own_arguments(id, stamp, &args));
                self.types.con(stamp, &args)
            }
            _ => self.types.unknown(Cause::UnknownName, path.span),
        }
    }

    fn poly_type(&mut self, id: TypeId, names: &[Name], locally_abstract: bool, body: TypeId) -> Ty {
        let mut vars: Vec<(Name, Ty)> = names.iter().map(|&name| (name, self.types.fresh())).collect();
        let (len, named) = (self.scope.len(), self.type_vars.named.len());
        if locally_abstract {
            let item = self.cx.item;
            let is_quoted = |it| match item.as_type(it) {
                Some(TypeExpr::Var(name) | TypeExpr::Alias { name, .. }) => names.contains(name),
                _ => false,
            };
            if item.subtree(body).any(is_quoted) {
                self.breach(id, TypeRule::QuotedAbstractType);
            }
            vars.iter().for_each(|&(name, var)| self.bind(Namespace::Type, name, Entry::Abstract(var)));
        } else {
            self.type_vars.named.extend(&vars);
        }
        let quantified = named..self.type_vars.named.len();
        let body = self.read_type(body);
        self.type_vars.named.drain(quantified);
        self.scope.truncate(len);
        let ends: Vec<Ty> = vars.iter().map(|&(_, var)| self.types.find(var)).collect();
        let is_free = |(index, &ty): (usize, &Ty)| {
            ty.is_unknown()
                || !ends[..index].contains(&ty) && self.types.is_var(self.types.row(ty).map_or(ty, |row| row.rest))
        };
        if !ends.iter().enumerate().all(is_free)
            && self.types.log.is_none()
            && !self.types.row(ends[0]).is_some_and(|row| row.rest.is_unknown())
        {
            self.breach(id, TypeRule::QuantifiedVariableIsFixed);
        }
        if self.cx.options.compiler.has(Change::UNIVERSAL_ROWS) {
            vars.extend(self.dependent_rows(body, &ends).into_iter().map(|rest| (Name::from("r"), rest)));
        }
        let poly = self.types.poly(body, &vars);
        let outer = self.type_vars.named[..named].to_vec();
        let is_tied = |this: &mut Self, ty: Ty| {
            let mut is_own = false;
            this.types.walk(ty, Why::NONE, |types, part, _| {
                is_own |= matches!(types.node(part), TyNode::Univar(_))
                    && vars.iter().any(|&(_, var)| types.find(var) == part);
                types.head(part) != Some(&Head::Poly)
            });
            is_own
        };
        if let Some(&(name, _)) = outer.iter().find(|&&(_, ty)| is_tied(self, ty)) {
            self.breach(id, TypeRule::QuantifiedVariableEscapes(name));
        }
        // An alias of a part that mentions the quantified variables ends with them.
        let mut inner = self.type_vars.named.split_off(named);
        inner.retain(|&(_, ty)| !self.types.has_free_univar(ty));
        self.type_vars.named.extend(inner);
        poly
    }

    /// The nameless variables of the polymorphic variants in `body` that mention one of the `quantified` variables.
    fn dependent_rows(&mut self, body: Ty, quantified: &[Ty]) -> Vec<Ty> {
        let mut rows = Vec::new();
        self.types.walk_apart(body, |types, part| {
            rows.extend(types.row(part).filter(|row| !row.is_object).map(|row| (part, row.rest)))
        });
        let mut named = Vec::new();
        for (_, ty) in
            self.type_vars.named.clone().into_iter().chain(quantified.iter().map(|&ty| (Name::default(), ty)))
        {
            self.types.walk_apart(ty, |_, part| named.push(part));
        }
        let is_dependent = |&(row, rest): &(Ty, Ty)| {
            let (is_nameless, mut mentions) = (self.types.is_var(rest) && !named.contains(&rest), false);
            self.types.walk_apart(row, |_, part| mentions |= quantified.contains(&part));
            is_nameless && mentions
        };
        rows.into_iter().filter(is_dependent).map(|(_, rest)| rest).collect()
    }

    /// Adds the fields of an inherited row. Returns whether they are all known.
    fn inherit_fields(&mut self, id: TypeId, is_object: bool, fields: &mut Vec<(Tag, Ty)>) -> bool {
        let ty = self.read_type(id);
        let (ty, why) = self.types.expand(ty, Why::NONE);
        if why.is_in_doubt() {
            return false;
        }
        match self
            .types
            .row(ty)
            .filter(|row| row.is_object == is_object && (!is_object || row.closed || row.rest.is_unknown()))
        {
            Some(row) => {
                fields.extend(row.fields.iter().map(|&(tag, ty)| (tag, self.types.via(ty, why))));
                !row.rest.is_unknown()
            }
            None => {
                if !ty.is_unknown() && !self.types.is_var(ty) {
                    let [ty] = self.show([ty]);
                    self.breach(id, TypeRule::NotIncludable { ty, is_object });
                }
                false
            }
        }
    }

    fn row_type(&mut self, is_object: bool, closed: bool, fields: Vec<(Tag, Ty)>, is_known: bool) -> Ty {
        let rest = if is_known { self.types.fresh() } else { self.types.unknown(Cause::UnknownName, self.types.here) };
        self.types.add_row(crate::ty::Row { is_object, closed: closed && is_known, fields, rest })
    }

    /// A tag or a method that is listed twice must have one type.
    fn check_repeated(&mut self, id: TypeId, fields: &[(Tag, Ty)]) {
        if crate::ty::have_same_hash(fields) {
            self.breach(id, TypeRule::SameHash);
        }
        let mut first = rustc_hash::FxHashMap::default();
        for &(tag, ty) in fields.iter().filter(|_| self.types.log.is_none()).collect::<Vec<_>>() {
            let other = *first.entry(tag.name).or_insert(ty);
            if other != ty
                && self.types.unify(other, ty, Why::NONE).is_err()
                && !self.definer.is_redrafting()
                && self.group.len() < 2
                && self.classes.stamps.is_empty()
            {
                self.breach(id, TypeRule::RepeatedWithOtherType(tag.name));
            }
        }
    }

    fn object_type(&mut self, id: TypeId, written: &[ObjectField], open: bool) -> Ty {
        let (mut fields, mut is_known) = (Vec::new(), true);
        for field in written {
            match *field {
                ObjectField::Method { name, ty } => fields.push((Tag::method(name), self.read_type(ty))),
                ObjectField::Inherit(ty) => is_known &= self.inherit_fields(ty, true, &mut fields),
            }
        }
        self.check_repeated(id, &fields);
        self.row_type(true, !open, fields, is_known)
    }

    fn variant_type(&mut self, id: TypeId, written: &[RowField], bound: &RowBound) -> Ty {
        let (mut fields, mut is_known) = (Vec::new(), true);
        for field in written {
            match field {
                RowField::Tag { name, args } => {
                    let arg = self.read_types(args).first().copied();
                    fields.push((Tag::new(*name, true, arg.is_some()), arg.unwrap_or(Ty::NIL)));
                }
                RowField::Inherit(ty) if matches!(self.cx.item.type_expr(*ty), TypeExpr::Var(_)) => {
                    self.breach(*ty, TypeRule::IncludedVariable);
                    is_known = false;
                }
                RowField::Inherit(ty) => is_known &= self.inherit_fields(*ty, false, &mut fields),
            }
        }
        self.check_repeated(id, &fields);
        if let RowBound::AtMost { present } = bound {
            fields.iter_mut().for_each(|(tag, _)| tag.present = present.contains(&tag.name));
            if let Some(&name) =
                present.iter().find(|&&name| is_known && fields.iter().all(|(tag, _)| tag.name != name))
            {
                self.breach(id, TypeRule::PresentTagNotListed(name));
            }
        }
        self.row_type(false, *bound != RowBound::AtLeast, fields, is_known)
    }
}
