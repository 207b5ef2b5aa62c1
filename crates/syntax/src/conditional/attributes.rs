//! Conditions that are written as items: `[%%if]` and `[@@@ifge 5.1]`.

use super::branches::{Branches, Branching};
use super::condition::holds;
use super::{Refusal, blank, first_word, version_is};
use crate::dialect::{Dialect, Ppx};
use crate::lexer::raw_tokens;
use crate::token::{Tok, Token};

struct Masker<'a> {
    dialect: &'a Dialect,
    branches: Branches,
}

/// The text with blanks for the conditions and for the branches that are not taken. `None` if it has no condition.
pub(super) fn mask(text: &str, dialect: &Dialect) -> Result<Option<String>, Refusal> {
    let has = |part: &str| memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some();
    if !has("[%%if") && !has("[@@@if") {
        return Ok(None);
    }
    let mut masker = Masker { dialect, branches: Branches::default() };
    let (mut masked, mut done) = (Vec::from(text), 0);
    for token in raw_tokens(text, 0) {
        let start = if masker.branches.is_active() { token.start as usize } else { done };
        if masker.obey(text, token)? {
            done = token.end as usize;
            blank(&mut masked[start..done]);
        }
    }
    if !masker.branches.is_active() {
        blank(&mut masked[done..]);
    }
    Ok(String::from_utf8(masked).ok())
}

impl Masker<'_> {
    /// False if the token is no directive.
    fn obey(&mut self, text: &str, token: Token) -> Result<bool, Refusal> {
        let opening = match token.kind {
            Tok::ItemExtension if self.dialect.has(Ppx::Optcomp) => "[%%",
            Tok::Attribute => "[@@@",
            _ => return Ok(false),
        };
        let inside = token.text(text).strip_prefix(opening).and_then(|rest| rest.strip_suffix(']'));
        let (word, rest) = first_word(inside.unwrap_or_default());
        let test = |condition: &str| holds(condition, &|name| self.meaning(name));
        let version = |operator| version_is(self.dialect, operator, rest);
        let branching = match word {
            "endif" if self.branches.is_in_condition() => Branching::End,
            "else" | "else_" if self.branches.is_in_condition() => Branching::Else,
            _ if token.kind == Tok::Attribute => match word.split_once("if") {
                Some(("", operator @ ("ge" | "gt" | "le" | "lt"))) => Branching::If(version(operator)),
                Some(("el", operator @ ("ge" | "gt" | "le" | "lt"))) => Branching::Elif(version(operator)),
                _ => return Ok(false),
            },
            "if" => Branching::If(test(rest)),
            "elif" => Branching::Elif(test(rest)),
            "ifdef" => Branching::If(test(&format!("defined {rest}"))),
            "ifndef" => Branching::If(test(&format!("not defined {rest}"))),
            _ => return Ok(matches!(word, "define" | "undef" | "import" | "error" | "warning")),
        };
        self.branches.follow(branching).map(|()| true)
    }

    /// Any other name may come from an `[%%import]`.
    fn meaning(&self, name: &str) -> Option<Option<String>> {
        match name {
            "ocaml_version" => {
                self.dialect.version.map(|[major, minor, patch]| Some(format!("({major}, {minor}, {patch})")))
            }
            // ppx_optcomp defines these, and they hold only for Jane Street's own compiler.
            "flambda_backend" | "flambda2" => Some(Some("false".to_owned())),
            _ => None,
        }
    }
}
