//! `[@@deriving …]`: the signature that it adds, and the functions that it needs.

use super::definitions::{Definition, Field, Members, Subject};
use super::derivers::{Deriver, Family, is_printing_hint};
use super::{Lower, Origin, descend, without_brackets};
use crate::ast::{
    ConstructorArgs, ConstructorDecl, DeclKind, Derived, FieldDecl, Ident, Name, NodeKind, Path, RowField, TypeBody,
    TypeDecl, TypeExpr, TypeId,
};
use crate::attribute::Attribute;
use crate::cst::{Syn, SyntaxKind};
use crate::{Dialect, FileKind};

impl<'a> Lower<'a> {
    pub(in crate::lower) fn derived(&mut self, syn: Syn, kind: &DeclKind, place: FileKind) -> Option<Box<Derived>> {
        let derivers = Some(self.derivers(syn)).filter(|all| !all.is_empty())?;
        let mut derived = Derived::default();
        let DeclKind::Types { decls, recursive, substitute: false } = kind else {
            let is_known = |it: &&Deriver| matches!(kind, DeclKind::Exception(_)) && it.name.starts_with("sexp");
            derived.unknown = derivers.iter().find(|it| !is_known(it)).map(|it| Name::from(it.name));
            return self.dialect.is_rewritten.then(|| Box::new(derived));
        };
        let attributes = self.member_attributes(syn, decls);
        for (decl, deriver) in decls.iter().flat_map(|decl| derivers.iter().map(move |deriver| (decl, deriver))) {
            let subject = self.subject_of(decl, &attributes, place);
            if !self.dialect.is_rewritten {
                derived.absent.extend(absent(&subject, deriver));
                continue;
            }
            let definitions = subject.definitions(deriver, self.dialect);
            let lower = |it: &Definition| self.generated_decl(deriver.span, &it.text());
            let lowered: Vec<_> = definitions.iter().flatten().map(lower).collect();
            let is_known = definitions.is_some() && !deriver.has_unknown_option() && decl.body != TypeBody::Extensible;
            if !is_known || lowered.iter().any(Option::is_none) {
                derived.unknown.get_or_insert(Name::from(deriver.name));
            }
            derived.decls.extend(lowered.into_iter().flatten());
            let families = deriver.families(self.dialect).filter(|_| place == FileKind::Implementation);
            for family in families.iter().flatten().filter(|it| it.is_structural) {
                derived.needs.extend(self.needs(decl, if *recursive { decls } else { &[] }, family, &attributes));
            }
        }
        Some(Box::new(derived))
    }

    fn generated_decl(&mut self, span: text_size::TextRange, text: &str) -> Option<crate::ast::Decl> {
        let kind = FileKind::Interface;
        self.nested(text, Origin::Generated(span), kind, |lower, root| Some(lower.decl(root.child(), kind)))
    }

    /// Those of `[@@deriving_inline …]` are left out, since what they define is written after it.
    fn derivers(&mut self, syn: Syn) -> Vec<Deriver<'a>> {
        let (text, last) = (self.text, [syn.last()]);
        let attributed = if syn.kind == SyntaxKind::TypeDefinition { syn.tokens() } else { &last[..] };
        let attributes = attributed.iter().flat_map(|&token| Attribute::after(text, token));
        let mut found = Vec::new();
        for attribute in attributes.filter(|it| it.is("ppxlib", "deriving")) {
            let (start, end) = attribute.payload;
            // The payload is parsed between brackets, so each offset in its tree is one too high.
            let word =
                |syn: Syn| text.get((start + syn.first().start - 1) as usize..(start + syn.last().end - 1) as usize);
            let read = self.embedded(attribute.payload, ["(", ")"], |lower, root| {
                let Some(all) = descend(root, SyntaxKind::ParenthesizedExpression) else { return Some(Vec::new()) };
                elements(all).into_iter().map(|it| deriver(it, lower.span(it), &word)).collect()
            });
            let unread = || vec![Deriver { name: "deriving", options: Vec::new(), span: self.range(start, end) }];
            found.extend(read.unwrap_or_else(unread));
        }
        found
    }

    /// The `[@…]` attributes in a type definition, each with the field, constructor or type that it is in.
    fn member_attributes(&self, syn: Syn, decls: &[TypeDecl]) -> Vec<(Ident, Attribute<'a>)> {
        let members: Vec<Ident> = decls.iter().flat_map(|decl| members(decl).into_iter().map(|it| it.0)).collect();
        let attributes = syn.tokens().iter().flat_map(|&token| Attribute::after(self.text, token));
        let owned = |attribute: Attribute<'a>| {
            let start = self.range(attribute.start, attribute.start).start();
            Some((members[members.partition_point(|it| it.span.start() < start).checked_sub(1)?], attribute))
        };
        attributes.filter(|it| !it.is_of_item).filter_map(owned).collect()
    }

    pub(super) fn type_at(&self, id: TypeId) -> (&'a str, Option<&TypeExpr>) {
        let node = &self.nodes[id.node().index()];
        (self.source(node.span), if let NodeKind::Type(ty) = &node.kind { Some(ty) } else { None })
    }

    fn subject_of(&self, decl: &TypeDecl, attributes: &[(Ident, Attribute<'a>)], place: FileKind) -> Subject<'a> {
        let param = |(index, param): (usize, &crate::ast::TypeParam)| match param.name {
            Some(name) => (format!("'{name}"), true),
            None => (format!("'any{index}"), false),
        };
        let field = |field: &FieldDecl| {
            let (ty, written) = self.type_at(field.ty);
            let container = match written {
                Some(TypeExpr::Constr { name, args }) if args.len() == 1 && name.modules.is_empty() => {
                    Some((name.name.as_str(), self.type_at(args[0]).0))
                }
                _ => None,
            };
            let attributes = attributes.iter().filter(|(owner, _)| *owner == field.name).map(|it| it.1).collect();
            Field { name: field.name.name.as_str(), ty, is_mutable: field.mutable, container, attributes }
        };
        let texts = |args: &[TypeId]| args.iter().map(|&arg| (None, self.type_at(arg).0)).collect();
        let constructor = |it: &ConstructorDecl| match &it.args {
            ConstructorArgs::Tuple(args) if it.result.is_none() => (it.name.name.as_str(), Some(texts(args))),
            ConstructorArgs::Record(all) if it.result.is_none() => (
                it.name.name.as_str(),
                Some(all.iter().map(|it| (Some(it.name.name.as_str()), self.type_at(it.ty).0)).collect()),
            ),
            _ => (it.name.name.as_str(), None),
        };
        let tag = |field: &RowField| match field {
            RowField::Tag { name, args } => Some((name.as_str(), Some(texts(args)))),
            RowField::Inherit(_) => None,
        };
        let tags = match decl.manifest.and_then(|ty| self.type_at(ty).1) {
            Some(TypeExpr::Variant { fields, .. }) => Some(fields),
            _ => None,
        };
        let members = match &decl.body {
            TypeBody::Record(all) => Members::Fields(all.iter().map(field).collect()),
            TypeBody::Variant(all) => Members::Cases(all.iter().map(constructor).collect()),
            _ => tags.and_then(|all| all.iter().map(tag).collect()).map_or(Members::None, Members::Cases),
        };
        let (name, params) = (decl.name.name.as_str(), decl.params.iter().enumerate().map(param).collect());
        let is_contravariant = decl.params.iter().any(|it| it.contravariant);
        Subject { name, params, members, has_tags: tags.is_some(), is_private: decl.private, is_contravariant, place }
    }

    /// The functions for the types that `decl` names, but not for those of its `group`. An attribute may say how a
    /// part is to be treated, so a field or a constructor that has one needs nothing.
    fn needs(
        &self,
        decl: &TypeDecl,
        group: &[TypeDecl],
        family: &Family,
        attributes: &[(Ident, Attribute)],
    ) -> Vec<Path> {
        let is_plain = |(name, _): &(Ident, Vec<TypeId>)| attributes.iter().all(|(owner, _)| owner != name);
        let mut pending: Vec<TypeId> = members(decl).into_iter().filter(is_plain).flat_map(|it| it.1).rev().collect();
        let is_own = |path: &Path| {
            is_printing_hint(path) || path.modules.is_empty() && group.iter().any(|it| it.name.name == path.name)
        };
        let mut needs = Vec::new();
        while let Some(id) = pending.pop() {
            match self.type_at(id).1 {
                Some(TypeExpr::Tuple(parts)) => pending.extend(parts.iter().rev()),
                Some(TypeExpr::Constr { name, args })
                    if name.modules.iter().all(|it| it.args.is_empty()) && !is_own(name) =>
                {
                    let function = || Path { name: Name::from(&family.name(&name.name)), ..name.clone() };
                    needs.extend((!family.is_built_in(name)).then(function));
                    pending.extend(args.iter().rev());
                }
                _ => {}
            }
        }
        needs
    }
}

/// The names that a deriver would define if its preprocessor ran, each with the library that has that.
fn absent(subject: &Subject, deriver: &Deriver) -> Vec<(Name, Name)> {
    let Some(library) = deriver.library() else { return Vec::new() };
    let definitions = subject.definitions(deriver, &Dialect::default().bringing([library]));
    definitions.iter().flatten().map(|it| (it.name().into(), library.into())).collect()
}

/// Those of a tuple, or else the expression itself.
fn elements(syn: Syn) -> Vec<Syn> {
    let syn = without_brackets(syn);
    if syn.kind == SyntaxKind::TupleExpression { syn.children().map(without_brackets).collect() } else { vec![syn] }
}

/// `name`, `name ~option ~option:value` or `name { option = value }`.
fn deriver<'a>(syn: Syn, span: text_size::TextRange, word: &dyn Fn(Syn) -> Option<&'a str>) -> Option<Deriver<'a>> {
    let mut parts = if syn.kind == SyntaxKind::ApplicationExpression { syn.children().collect() } else { vec![syn] };
    let name = word(Some(parts.remove(0)).filter(|it| it.kind == SyntaxKind::ValuePath)?)?;
    let option = |syn: Syn| {
        let mut parts = syn.children();
        let name = word(parts.next()?)?.trim_matches(['~', ':']);
        Some((name, parts.flat_map(elements).filter_map(word).collect()))
    };
    let options = parts.into_iter().map(without_brackets).flat_map(|part| match part.kind {
        SyntaxKind::RecordExpression => part.children().collect(),
        _ => vec![part],
    });
    let span = text_size::TextRange::at(span.start(), (name.len() as u32).into());
    Some(Deriver { name, options: options.map(option).collect::<Option<_>>()?, span })
}

/// The fields or constructors of a type, or else the type itself, each with the types that it holds.
fn members(decl: &TypeDecl) -> Vec<(Ident, Vec<TypeId>)> {
    let arguments = |constructor: &ConstructorDecl| match &constructor.args {
        ConstructorArgs::Tuple(args) => args.to_vec(),
        ConstructorArgs::Record(fields) => fields.iter().map(|it| it.ty).collect(),
        ConstructorArgs::Rebind(_) => Vec::new(),
    };
    match &decl.body {
        TypeBody::Record(all) => all.iter().map(|it| (it.name, vec![it.ty])).collect(),
        TypeBody::Variant(all) => all.iter().map(|it| (it.name, arguments(it))).collect(),
        _ => vec![(decl.name, Vec::from_iter(decl.manifest))],
    }
}
