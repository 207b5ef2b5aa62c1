//! `[@@deriving …]`: the signature that it adds, and the functions that it needs.

use text_size::TextRange;

use super::derivers::{Family, Field, Members, Subject, families};
use super::{Lower, Origin};
use crate::ast::{
    ConstructorArgs, ConstructorDecl, DeclKind, Derived, FieldDecl, Name, NodeKind, Path, TypeBody, TypeDecl, TypeExpr,
    TypeId,
};
use crate::cst::{Syn, SyntaxKind};
use crate::dialect::Ppx;
use crate::token::Tok;
use crate::{FileKind, lexer};

/// `ppx_deriving` and its plugins handle these themselves.
const BUILT_IN: &[&str] = &[
    "unit",
    "int",
    "int32",
    "int64",
    "nativeint",
    "float",
    "bool",
    "char",
    "string",
    "bytes",
    "ref",
    "list",
    "array",
    "option",
    "result",
    "lazy_t",
    "Int32",
    "Int64",
    "Nativeint",
    "Bytes",
    "String",
    "Lazy",
    "Result",
    "Yojson",
];

/// With these, a deriver defines further names.
const WIDENING_OPTIONS: [&str; 6] = ["~localize", "~stackify", "~unboxed", "meta", "~local", "~zero_alloc"];

struct Deriver<'a> {
    name: &'a str,
    options: &'a str,
    span: TextRange,
}

impl<'a> Lower<'a> {
    pub(in crate::lower) fn derived(&mut self, syn: Syn, kind: &DeclKind, place: FileKind) -> Option<Box<Derived>> {
        let derivers = Some(self.derivers(syn)).filter(|all| !all.is_empty() && self.dialect.is_rewritten)?;
        let mut derived = Derived::default();
        let DeclKind::Types { decls, recursive, substitute: false } = kind else {
            let is_known = |it: &&Deriver| matches!(kind, DeclKind::Exception(_)) && it.name.starts_with("sexp");
            derived.unknown = derivers.iter().find(|it| !is_known(it)).map(|it| Name::from(it.name));
            return Some(Box::new(derived));
        };
        for decl in decls {
            let subject = self.subject_of(decl, self.span_with_end(syn));
            for deriver in &derivers {
                let families = families(deriver.name, self.dialect);
                let extras = subject.extras(deriver.name, deriver.options, self.dialect);
                let is_known = families.is_some() || extras.is_some();
                let values = families.iter().flatten().map(|family| subject.of_family(family));
                let texts: Vec<String> = values.chain(extras.into_iter().flatten()).collect();
                let lowered: Vec<_> = texts.iter().filter_map(|text| self.generated_decl(deriver.span, text)).collect();
                let is_wider = WIDENING_OPTIONS.iter().any(|it| deriver.options.contains(it));
                if !is_known || is_wider || lowered.len() < texts.len() || decl.body == TypeBody::Extensible {
                    derived.unknown.get_or_insert(Name::from(deriver.name));
                }
                derived.decls.extend(lowered);
                for family in
                    families.iter().flatten().filter(|it| it.is_structural && place == FileKind::Implementation)
                {
                    let own = if *recursive { &decls[..] } else { &[] };
                    derived.needs.extend(self.needs(decl, own, family, self.span_with_end(syn)));
                }
            }
        }
        Some(Box::new(derived))
    }

    fn span_with_end(&self, syn: Syn) -> TextRange {
        self.range(syn.first().start, syn.last().trailing)
    }

    fn generated_decl(&mut self, span: TextRange, text: &str) -> Option<crate::ast::Decl> {
        let kind = FileKind::Interface;
        self.nested(text, Origin::Generated(span), kind, |lower, root| Some(lower.decl(root.child(), kind)))
    }

    /// Those of `[@@deriving_inline …]` are left out, since what they define is written after it.
    fn derivers(&self, syn: Syn) -> Vec<Deriver<'a>> {
        let attributed = if syn.kind == SyntaxKind::TypeDefinition { syn.tokens() } else { &[syn.last()][..] };
        let mut found = Vec::new();
        for token in attributed.iter().filter(|token| token.trailing > token.end) {
            for attribute in lexer::raw_tokens(self.text, token.end).take_while(|it| it.kind == Tok::Attribute) {
                if attribute.text(self.text).trim_start_matches(['[', '@']).split_whitespace().next()
                    == Some("deriving")
                {
                    self.read_derivers(attribute.start + 1, attribute.end - 1, &mut found);
                }
            }
        }
        found
    }

    fn read_derivers(&self, start: u32, end: u32, found: &mut Vec<Deriver<'a>>) {
        let (mut wanted, mut depth, mut options) = (true, 0_usize, 0);
        for token in lexer::tokens(self.text, start, end).skip(2) {
            match (token.kind, token.text(self.text)) {
                (Tok::Paren, _) if wanted => {}
                (Tok::Symbol, ",") if depth == 0 => wanted = true,
                (Tok::Lower, name) if wanted => {
                    found.push(Deriver { name, options: "", span: self.token_span(token) });
                    (wanted, options) = (false, token.end as usize);
                }
                (kind, _) => {
                    depth = (depth + usize::from(kind.opens())).saturating_sub(usize::from(kind.closes()));
                    found
                        .last_mut()
                        .filter(|_| !wanted)
                        .into_iter()
                        .for_each(|it| it.options = &self.text[options..token.end as usize]);
                }
            }
        }
    }

    fn type_at(&self, id: TypeId) -> (&'a str, Option<&TypeExpr>) {
        let node = &self.nodes[id.node().index()];
        (self.source(node.span), if let NodeKind::Type(ty) = &node.kind { Some(ty) } else { None })
    }

    fn subject_of(&self, decl: &TypeDecl, whole: TextRange) -> Subject {
        let param = |(index, param): (usize, &crate::ast::TypeParam)| match param.name {
            Some(name) => (format!("'{name}"), true),
            None => (format!("'any{index}"), false),
        };
        let field = |(index, field): (usize, &FieldDecl), all: &[FieldDecl]| {
            let (ty, written) = self.type_at(field.ty);
            let container = match written {
                Some(TypeExpr::Constr { name, args }) if args.len() == 1 && name.modules.is_empty() => {
                    Some((name.name.to_string(), self.type_at(args[0]).0.to_owned()))
                }
                _ => None,
            };
            let end = all.get(index + 1).map_or(whole.end(), |next| next.name.span.start());
            let text =
                self.source(TextRange::new(field.name.span.start(), end)).split("[@@").next().unwrap_or_default();
            Field {
                name: field.name.name.to_string(),
                ty: ty.to_owned(),
                is_mutable: field.mutable,
                container,
                text: text.to_owned(),
            }
        };
        let constructor = |it: &ConstructorDecl| match &it.args {
            ConstructorArgs::Tuple(args) if it.result.is_none() => {
                (it.name.name.to_string(), Some(args.iter().map(|&arg| self.type_at(arg).0.to_owned()).collect()))
            }
            _ => (it.name.name.to_string(), None),
        };
        Subject {
            name: decl.name.name.to_string(),
            params: decl.params.iter().enumerate().map(param).collect(),
            has_tags: decl.manifest.is_some_and(|ty| matches!(self.type_at(ty).1, Some(TypeExpr::Variant { .. }))),
            members: match &decl.body {
                TypeBody::Record(all) => Members::Fields(all.iter().enumerate().map(|it| field(it, all)).collect()),
                TypeBody::Variant(all) => Members::Constructors(all.iter().map(constructor).collect()),
                TypeBody::Abstract | TypeBody::Extensible => Members::None,
            },
        }
    }

    /// The functions for the types that `decl` names, but not for those of its `group`. An attribute may say how a
    /// part is to be treated, so a field or a constructor that has one needs nothing.
    fn needs(&self, decl: &TypeDecl, group: &[TypeDecl], family: &Family, whole: TextRange) -> Vec<Path> {
        let members: Vec<(TextRange, Vec<TypeId>)> = match &decl.body {
            TypeBody::Record(all) => all.iter().map(|it| (it.name.span, vec![it.ty])).collect(),
            TypeBody::Variant(all) => all.iter().map(|it| (it.name.span, arguments(it))).collect(),
            _ => vec![(decl.name.span, Vec::from_iter(decl.manifest))],
        };
        let mut pending = Vec::new();
        for (index, (name, types)) in members.iter().enumerate().rev() {
            let end = members.get(index + 1).map_or(whole.end(), |(next, _)| next.start());
            let text = self.source(TextRange::new(name.start(), end)).split("[@@").next().unwrap_or_default();
            pending.extend(types.iter().rev().filter(|_| !text.contains("[@")));
        }
        let is_own = |path: &Path| match path.modules.first() {
            None if group.iter().any(|it| it.name.name == path.name) || path.name.starts_with("sexp_") => true,
            first => {
                !matches!(family.ppx, Ppx::Jane | Ppx::YojsonConv)
                    && BUILT_IN.contains(&first.map_or(path.name, |it| it.name).as_str())
            }
        };
        let mut needs = Vec::new();
        while let Some(id) = pending.pop() {
            match self.type_at(id).1 {
                Some(TypeExpr::Tuple(parts)) => pending.extend(parts.iter().rev()),
                Some(TypeExpr::Constr { name, args }) if name.modules.iter().all(|it| it.args.is_empty()) => {
                    needs.extend(
                        (!is_own(name)).then(|| Path { name: Name::from(&family.name(&name.name)), ..name.clone() }),
                    );
                    pending.extend(args.iter().rev().filter(|_| {
                        !name.name.starts_with("sexp_") && !group.iter().any(|it| it.name.name == name.name)
                    }));
                }
                _ => {}
            }
        }
        needs
    }
}

fn arguments(constructor: &ConstructorDecl) -> Vec<TypeId> {
    match &constructor.args {
        ConstructorArgs::Tuple(args) => args.to_vec(),
        ConstructorArgs::Record(fields) => fields.iter().map(|it| it.ty).collect(),
        ConstructorArgs::Rebind(_) => Vec::new(),
    }
}
