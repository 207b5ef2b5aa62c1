//! Names, paths and labels, read from their tokens.

use super::{Lower, Origin};
use crate::ast::{Ident, Label, ModulePath, Name, PREDEFINED, Path, Segment, TypeParam};
use crate::cst::{Syn, SyntaxKind};
use crate::token::{Tok, Token};
use crate::{declared, limits};

impl Lower<'_> {
    pub(super) fn token_name(&self, token: Token) -> Name {
        let text = token.text(self.text);
        match (self.origin, text.strip_suffix("'_")) {
            (Origin::Generated(_), Some(predefined)) => Name::from(&format!("{PREDEFINED}{predefined}")),
            _ => declared::name(text),
        }
    }

    /// The name that these tokens spell: `x`, `( + )`, `( .%[]<- )`, `()` or `[]`.
    fn spelling(&self, tokens: &[Token]) -> Name {
        match tokens {
            [token] => self.token_name(*token),
            [open, _] if open.kind == Tok::Bracket => "[]".into(),
            [_, _] => "()".into(),
            [_, inside @ .., _] => inside.iter().map(|&token| self.word(token)).collect::<String>().as_str().into(),
            [] => Name::default(),
        }
    }

    pub(super) fn ident(&self, syn: Syn) -> Ident {
        Ident { name: self.spelling(syn.tokens()), span: self.span(syn) }
    }

    /// The name of a tag or a type variable, without its quote.
    pub(super) fn quoted(&self, syn: Syn) -> Name {
        self.token_name(syn.last())
    }

    /// `None` for `_`.
    pub(super) fn module_name(&self, syn: Syn) -> Option<Ident> {
        (syn.first().kind != Tok::Underscore).then(|| self.ident(syn))
    }

    pub(super) fn path(&mut self, syn: Syn) -> Path {
        let tokens = syn.tokens();
        let name = match syn.last().kind {
            Tok::Close | Tok::End => {
                let starts = |&at: &usize| at == 0 || tokens[at - 1].kind == Tok::Dot;
                (0..tokens.len()).rfind(starts).unwrap_or(0)
            }
            _ => tokens.len() - 1,
        };
        let modules = self.segments(syn, &tokens[..name]);
        Path { modules, name: self.spelling(&tokens[name..]), span: self.span(syn) }
    }

    pub(super) fn module_path(&mut self, syn: Syn) -> ModulePath {
        self.segments(syn, syn.tokens())
    }

    pub(super) fn segments(&mut self, syn: Syn, tokens: &[Token]) -> ModulePath {
        let mut current: Vec<Segment> = Vec::new();
        let mut outer: Vec<Vec<Segment>> = Vec::new();
        for &token in tokens {
            match token.kind {
                Tok::Upper => current.push(Segment { name: self.token_name(token), args: Box::default() }),
                Tok::Paren if !self.has_room(syn, outer.len() + 1) => return Box::default(),
                Tok::Paren => outer.push(std::mem::take(&mut current)),
                Tok::Close => {
                    let argument = std::mem::replace(&mut current, outer.pop().unwrap_or_default());
                    let Some(functor) = current.last_mut() else { continue };
                    if functor.args.len() >= limits::MODULE_DEPTH && !self.has_room(syn, functor.args.len() + 1) {
                        return Box::default();
                    }
                    let earlier = std::mem::take(&mut functor.args);
                    functor.args = earlier.into_iter().chain([argument.into()]).collect();
                }
                _ => {}
            }
        }
        current.into()
    }

    /// The label that `syn` starts with: `~x:`, `~x`, `?(x …)` and so on.
    pub(super) fn label(&self, syn: Syn) -> Label {
        let first = self.word(syn.first());
        let name = match syn.first().kind {
            Tok::Label => declared::name(first.trim_matches(['~', '?', ':'])),
            _ if first == "~" || first == "?" => self.token_name(syn.child().first()),
            _ => return Label::None,
        };
        if first.starts_with('?') { Label::Optional(name) } else { Label::Named(name) }
    }

    /// The names in `(type a b)`.
    pub(super) fn abstract_types(&self, syn: Syn) -> Box<[Name]> {
        debug_assert_eq!(syn.kind, SyntaxKind::AbstractType);
        syn.tokens().iter().filter(|token| token.kind == Tok::Lower).map(|&token| self.token_name(token)).collect()
    }

    pub(super) fn type_param(&self, syn: Syn) -> TypeParam {
        let signs = syn.preceding().iter().rev().map(|&token| self.word(token));
        let mut signs = signs.take_while(|word| word.bytes().all(|byte| b"+-!".contains(&byte)));
        TypeParam {
            name: (syn.last().kind != Tok::Underscore).then(|| self.quoted(syn)),
            covariant: signs.clone().any(|sign| sign.contains('+')),
            injective: signs.clone().any(|sign| sign.contains('!')),
            contravariant: signs.any(|sign| sign.contains('-')),
        }
    }
}
