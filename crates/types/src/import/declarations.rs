//! The values, types and constructors of a compiled interface.

use std::rc::Rc;

use cmi::{Arguments, ExtensionId, TypeDeclarationId, TypeId, TypeKind, ValueId};
use syntax::Name;
use syntax::ast::Passing;

use super::exprs::Converter;
use super::level::{Level, Member};
use super::paths::ROW;
use super::{CompiledValue, File};
use crate::env::{Binding, Constructor, Def, DefKind, Entry, Field, Provenance, Scope, Stamp, Value, Variance};
use crate::ty::{Ty, Tys};
use crate::{Namespace, fingerprint};

impl File {
    pub(super) fn value(&self, level: &Level, id: ValueId) -> Option<Entry> {
        let source = Provenance::declared(None, level.path);
        let (cmi::Value { ty, external }, level) = (self.cmi.value(id)?, level.index);
        let scheme = self.later(move |file| {
            let mut converter = Converter::new(file, level);
            let ty = converter.ty(ty);
            Some(converter.scheme(&[ty]))
        });
        let mut value = Value::new(scheme, source);
        value.compiled = Some(CompiledValue(self.this.clone(), id));
        if let Some(cmi::External { names, allocates, passings }) = external {
            let passing = |passing| match passing {
                cmi::Passing::Plain => Passing::Plain,
                cmi::Passing::Unboxed => Passing::Unboxed,
                cmi::Passing::Untagged => Passing::Untagged,
            };
            let names = Vec::from_iter(names.iter().map(|name| Name::from(&**name)));
            value.make_external(&names, !allocates, passings.into_iter().map(passing).collect());
        }
        Some(Entry::Value(Rc::new(value)))
    }

    /// Binds a type with its constructors or fields, unless it is one that the compiler has made up.
    pub(super) fn bind_type(&self, scope: &mut Scope, member: &Member, id: TypeDeclarationId) {
        if member.name.contains('#') {
            return;
        }
        scope.push(Binding::new(Namespace::Type, member.name, Entry::Def(member.stamp)));
        let (namespace, names): (_, Vec<_>) = match self.cmi.type_declaration(id).map(|it| it.kind) {
            Some(TypeKind::Variant(all)) => (Namespace::Constructor, all.into_iter().map(|it| it.name).collect()),
            Some(TypeKind::Record { fields, .. }) => (Namespace::Field, fields.into_iter().map(|it| it.name).collect()),
            _ => return,
        };
        for (index, name) in (0..).zip(names) {
            scope.push(Binding::new(namespace, Name::from(&*name), Entry::Part(member.stamp, index)));
        }
    }

    pub(super) fn type_definition(&self, level: &Level, member: &Member, id: TypeDeclarationId) -> Option<Def> {
        let (declared, mut converter) = (self.cmi.type_declaration(id)?, Converter::new(self, level.index));
        let params = converter.all(declared.params.iter().map(|&(param, _)| param));
        let roots: Tys = params.iter().copied().chain(declared.manifest.map(|ty| converter.ty(ty))).collect();
        let variance =
            |(_, it): &(_, cmi::Variance)| Variance { positive: it.may_be_positive, negative: it.may_be_negative };
        let name = member.name.strip_suffix(ROW).map_or(member.name, Name::from);
        let mut def = Def {
            variance: declared.params.iter().map(variance).collect(),
            scheme: Rc::new(converter.scheme(&roots)),
            private: declared.is_private,
            is_unboxed: declared.is_unboxed,
            ..Def::new(name, level.path, 0)
        };
        let own = converter.types.con(member.stamp, &params);
        match declared.kind {
            TypeKind::Abstract => {
                let params = declared.params.iter().take(64).rev();
                def.injective = params.fold(0, |bits, (_, it)| bits << 1 | u64::from(it.is_injective));
                // A private row is told by its rest, which is unknown if a functor's argument has none.
                let row = declared.manifest.and_then(|_| converter.types.row(converter.types.find(roots[def.arity()])));
                def.private &=
                    def.has_manifest() && def.private_row().is_none() && row.is_none_or(|it| !it.rest.is_unknown());
                // Of other types the compiler records what it has worked out, where a `Def` has what was promised.
                def.is_immediate = declared.is_immediate && !def.has_manifest();
            }
            TypeKind::External(name) => def.external = Some(Name::from(&*name)),
            TypeKind::Extensible => def.kind = DefKind::Extensible,
            TypeKind::Record { fields, is_flat } => {
                def.kind = DefKind::Record(converter.fields(&fields, own));
                def.is_flat = Some(is_flat).filter(|_| !declared.is_unboxed);
            }
            TypeKind::Variant(constructors) => {
                let owner = Owner { ty: own, name, key: member.key, is_private: declared.is_private };
                let convert = |it: &cmi::Constructor| converter.part(Name::from(&*it.name), &it.args, it.result, owner);
                def.kind = DefKind::Variant(constructors.iter().map(convert).collect());
            }
        }
        Some(def)
    }

    pub(super) fn extension(&self, level: &Level, member: &Member, id: ExtensionId) -> Option<Entry> {
        let (declared, mut converter) = (self.cmi.extension(id)?, Converter::new(self, level.index));
        let params = converter.all(declared.params);
        let ty = converter.constructor(declared.owner, &params)?;
        let name = self.store.get(converter.types.stamp(ty)?)?.name;
        let owner = Owner { ty, name, key: member.key, is_private: declared.is_private };
        Some(Entry::Extension(converter.part(member.name, &declared.args, declared.result, owner)))
    }
}

/// The type of a constructor, at its parameters.
#[derive(Clone, Copy)]
struct Owner {
    ty: Ty,
    name: Name,
    /// That of the declaration.
    key: u64,
    is_private: bool,
}

impl Converter<'_> {
    fn fields(&mut self, fields: &[cmi::Field], record: Ty) -> Rc<[Field]> {
        let field = |field: &cmi::Field| {
            let roots = [record, self.ty(field.ty)];
            let scheme = Rc::new(self.scheme(&roots));
            Field { name: Name::from(&*field.name), scheme, mutable: field.is_mutable, is_optional: false }
        };
        fields.iter().map(field).collect()
    }

    fn part(&mut self, name: Name, args: &Arguments, result: Option<TypeId>, owner: Owner) -> Rc<Constructor> {
        let mut roots: Tys = smallvec::smallvec![result.map_or(owner.ty, |result| self.ty(result))];
        match args {
            Arguments::Tuple(args) => roots.extend(self.all(args.iter().copied())),
            Arguments::Record(fields) => roots.push(self.inline_record(name, fields, owner)),
        }
        let (scheme, has_record) = (Rc::new(self.scheme(&roots)), matches!(args, Arguments::Record(_)));
        Rc::new(Constructor::new(name, scheme, result.is_some(), has_record, owner.is_private))
    }

    /// A record type whose parameters are the variables of its fields.
    fn inline_record(&mut self, constructor: Name, fields: &[cmi::Field], owner: Owner) -> Ty {
        let types = self.all(fields.iter().map(|field| field.ty));
        let (params, stamp) = (self.types.variables(&types), Stamp::new(fingerprint((owner.key, constructor)), false));
        let (own, name) = (self.types.con(stamp, &params), Name::from(&format!("{}.{constructor}", owner.name)));
        let kind = DefKind::Record(self.fields(fields, own));
        self.file.add(stamp, Def { kind, private: owner.is_private, ..Def::new(name, self.level.path, params.len()) });
        own
    }
}
