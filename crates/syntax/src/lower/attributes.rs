//! The attributes and extensions that the compiler itself gives a meaning.

use super::{Lower, literal};
use crate::ast::{Breach, ConstructorArgs, External, Name, Passing, TypeBody, TypeExpr, TypeId};
use crate::attribute::Attribute;
use crate::cst::{Children, Syn};
use crate::token::{Tok, Token};

impl<'a> Lower<'a> {
    pub(super) fn breach(&mut self, syn: Syn, rule: Breach) {
        self.breaches.push((self.span(syn), rule));
    }

    /// Whether the compiler's `[@name]` follows a token.
    pub(super) fn is_marked(&self, token: Token, name: &str) -> bool {
        Attribute::after(self.text, token).any(|it| !it.is_of_item && it.is("ocaml", name))
    }

    /// Whether the compiler's `[@@name]` follows a declaration.
    pub(super) fn has_attribute(&self, syn: Syn, name: &str) -> bool {
        Attribute::after(self.text, syn.last()).any(|it| it.is_of_item && it.is("ocaml", name))
    }

    /// `t [@kind k]` and the like name another type that `ppx_template` makes.
    pub(super) fn is_template_instance(&self, syn: Syn) -> bool {
        let is_axis = |it: Attribute| !it.is_of_item && matches!(it.name, "kind" | "mode" | "modality" | "alloc");
        self.dialect.has(crate::dialect::Ppx::Template) && Attribute::after(self.text, syn.last()).any(is_axis)
    }

    /// Whether `ppx_optcomp` takes away the case or the constructor that has this pattern or declaration.
    pub(super) fn is_dropped(&self, syn: Syn) -> bool {
        self.dialect.has(crate::dialect::Ppx::Optcomp)
            && Attribute::after(self.text, syn.last()).any(|it| it.name == "if" && !it.is_of_item)
    }

    pub(super) fn check_unboxed(&mut self, syn: Syn, body: &TypeBody) {
        let has_one = match body {
            TypeBody::Record(fields) => fields.len() == 1 && !fields[0].mutable,
            TypeBody::Variant(all) if all.len() == 1 => match &all[0].args {
                ConstructorArgs::Tuple(args) => args.len() == 1,
                ConstructorArgs::Record(fields) => fields.len() == 1 && !fields[0].mutable,
                ConstructorArgs::Rebind(_) => false,
            },
            _ => false,
        };
        if !has_one {
            self.breach(syn, Breach::NotUnboxable);
        }
    }

    /// `[@unboxed]` and `[@untagged]` belong on a whole argument or on the whole result.
    fn check_passing_places(&mut self, written: Syn, parts: &[(TypeId, Passing)]) {
        let is_marked = |&&token: &&Token| ["unboxed", "untagged"].iter().any(|name| self.is_marked(token, name));
        let ends_part = |token: &Token| {
            parts
                .iter()
                .any(|(part, _)| self.nodes[part.node().index()].span.end() == self.range(token.start, token.end).end())
        };
        let is_misplaced = |token: &Token| match token.start == written.last().start {
            true => parts.len() > 1,
            false => token.kind != Tok::Close && !ends_part(token),
        };
        if written.tokens().iter().filter(is_marked).any(is_misplaced) {
            self.breach(written, Breach::MisplacedPassing);
        }
    }

    /// `[%ocaml.error "…"]` is how a preprocessor reports an error.
    pub(super) fn check_error_node(&mut self, syn: Syn) {
        if syn.first().text(self.text).starts_with("[%ocaml.error") {
            self.breach(syn, Breach::ErrorNode);
        }
    }

    /// `strings` are what follows the `=`.
    pub(super) fn external(
        &mut self,
        syn: Syn,
        (written, ty): (Syn, TypeId),
        strings: Children,
    ) -> Option<Box<External>> {
        let mut names: Vec<Name> = strings.map(|name| (&*literal::string(self.word(name.first()))).into()).collect();
        let first = *names.first()?;
        let had = |old: &str| names[1..].iter().any(|name| name == old);
        let (has_old_float, has_old_noalloc) = (had("float"), had("noalloc"));
        names.retain(|name| *name == first || !matches!(name.as_str(), "float" | "noalloc"));
        let kinds = [("unboxed", Passing::Unboxed), ("untagged", Passing::Untagged)];
        let everywhere = kinds.iter().find(|(name, _)| self.has_attribute(syn, name)).map_or(Passing::Plain, |it| it.1);
        let (mut parts, mut rest) = (Vec::new(), Some(ty));
        while let Some(ty) = rest.take() {
            let part = match self.nodes[ty.node().index()].kind {
                crate::ast::NodeKind::Type(TypeExpr::Arrow { param, result, .. }) => {
                    rest = Some(result);
                    param
                }
                crate::ast::NodeKind::Type(TypeExpr::Poly { body, .. }) if parts.is_empty() => {
                    rest = Some(body);
                    continue;
                }
                _ => ty,
            };
            let end = self.nodes[part.node().index()].span.end();
            let last = written.tokens().iter().find(|token| self.range(token.start, token.end).end() == end);
            let has = |name| last.is_some_and(|&token| self.is_marked(token, name));
            parts.push((part, kinds.iter().find(|(name, _)| has(name)).map_or(everywhere, |it| it.1)));
        }
        self.check_passing_places(written, &parts);
        let is_native = parts.iter().any(|(_, passing)| *passing != Passing::Plain);
        if is_native && has_old_float || has_old_noalloc && self.has_attribute(syn, "noalloc") {
            self.breach(syn, Breach::OldAndNewPassing);
        } else if is_native && names.len() < 2 && !first.starts_with('%') {
            self.breach(syn, Breach::NoNativeName);
        }
        parts.iter_mut().filter(|_| has_old_float).for_each(|(_, passing)| *passing = Passing::Unboxed);
        Some(Box::new(External { names, parts, is_noalloc: has_old_noalloc || self.has_attribute(syn, "noalloc") }))
    }
}
