//! What ocamllex, ocamlyacc and Menhir will make of a file, as far as other files can tell.

mod grammar;
mod lexer;

use std::path::Path;

use crate::Project;
use crate::scan::skip_token;
use crate::unit::Content;

const UNREADABLE: &str = "it is generated from a lexer or a grammar that cannot be read";

impl Project {
    pub(crate) fn of_lexer(&self, file: &Path) -> Content {
        let text = self.disk.about_text(file, "lexer", lexer::implementation).flatten();
        text.map_or(Content::Missing(UNREADABLE), |text| Content::Derived { text: text.into(), is_interface: false })
    }

    /// `flags` are those of Menhir.
    pub(crate) fn of_grammars(&self, files: &[impl AsRef<Path>], flags: &[String]) -> Content {
        let text = |file: &Path| {
            self.disk.about_text(file, "grammar", grammar::fingerprint)?;
            self.disk.text_unnoted(file)
        };
        let texts: Option<Vec<String>> = files.iter().map(|file| text(file.as_ref())).collect();
        let text = texts.and_then(|texts| grammar::interface(&texts, flags));
        text.map_or(Content::Missing(UNREADABLE), |text| Content::Derived { text: text.into(), is_interface: true })
    }
}

/// The rest of a lexer or a grammar.
struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (word, rest) = self.0.split_at(self.0.ceil_char_boundary(length));
        self.0 = rest;
        word
    }

    /// A name, a literal, a comment or a character.
    fn length(text: &str) -> usize {
        let name = text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"_'".contains(byte)).count();
        if name > 0 && !text.starts_with('\'') { name } else { skip_token(text.as_bytes(), 0) }
    }

    /// The OCaml text up to `end`, which is passed. Brackets nest, and an arrow closes none.
    fn code(&mut self, end: &str) -> Option<&'a str> {
        let (start, mut depth) = (self.0, 0_usize);
        while depth > 0 || !self.0.starts_with(end) {
            let length = if self.0.starts_with("->") || self.0.starts_with("[>") {
                2
            } else {
                Self::length(Some(self.0).filter(|it| !it.is_empty())?)
            };
            match self.take(length) {
                "{" | "[" | "[>" => depth += 1,
                "}" | "]" => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        let code = &start[..start.len() - self.0.len()];
        self.take(end.len());
        Some(code)
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        loop {
            self.0 = Some(self.0.trim_start()).filter(|rest| !rest.is_empty())?;
            let until = |end: &str| self.0.find(end).map_or(self.0.len(), |at| at + end.len());
            match self.0.as_bytes() {
                [b'(', b'*', ..] => self.take(Self::length(self.0)),
                [b'/', b'*', ..] => self.take(until("*/")),
                [b'/', b'/', ..] => self.take(until("\n")),
                [b'%', b'{' | b'%', ..] => return Some(self.take(2)),
                [b'%', b'a'..=b'z', ..] => return Some(self.take(1 + Self::length(&self.0[1..]))),
                [b'{', ..] => return Some(self.take(1)),
                _ => return Some(self.take(Self::length(self.0))),
            };
        }
    }
}
