//! A stretch of text as cppo reads it: its tokens, its directives and the arguments of a call.

use text_size::TextRange;

use crate::conditional::first_word;
use crate::lexer::Lexer;
use crate::token::{Tok, Token};

#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    /// The whole file that it is in.
    pub file: &'a str,
    pub start: u32,
    pub end: u32,
}

/// A line that starts with `#`.
pub(super) struct Line<'a> {
    pub start: u32,
    pub word: &'a str,
    /// Up to the end of the line, and of those that continue it.
    pub rest: Source<'a>,
    pub is_indented: bool,
}

impl<'a> Source<'a> {
    pub fn whole(file: &'a str) -> Self {
        Self { file, start: 0, end: file.len() as u32 }
    }

    pub fn text(self) -> &'a str {
        &self.file[self.range()]
    }

    pub fn range(self) -> TextRange {
        TextRange::new(self.start.into(), self.end.into())
    }

    pub fn from(self, start: u32) -> Self {
        Self { start, ..self }
    }

    pub fn until(self, end: u32) -> Self {
        Self { end, ..self }
    }

    /// Its first token. cppo also looks into attributes, extensions and labels.
    pub fn token(self) -> Option<Token> {
        let token = Lexer::new(&self.file[..self.end as usize], self.start).bare();
        let is_escape = token.text(self.file).starts_with('\\');
        match token.kind {
            Tok::Eof => None,
            _ if token.kind == Tok::Label || is_escape => {
                let escaped = self.from(token.start + 1).text().starts_with(['(', ')', ',', '#']);
                Some(Token { kind: Tok::Symbol, end: token.start + 1 + u32::from(is_escape && escaped), ..token })
            }
            _ => Some(token),
        }
    }

    pub fn tokens(self) -> impl Iterator<Item = Token> + 'a {
        std::iter::successors(self.token(), move |token| self.from(token.end).token())
    }

    /// The name that it starts with, after any blanks, and the rest.
    pub fn word(self) -> (&'a str, Self) {
        let (word, rest) = first_word(self.text().trim_start_matches([' ', '\t', '\\', '\r', '\n']));
        (word, self.from(self.end - rest.len() as u32))
    }

    /// The directive that `token` may start.
    pub fn line(self, token: Token) -> Option<Line<'a>> {
        let (indentation, is_first) =
            (token.kind == Tok::Hash).then(|| crate::split::indentation(self.file, token.start))?;
        let (word, rest) = is_first.then(|| self.from(token.end).first_line())?.word();
        Some(Line { start: token.start, word, rest, is_indented: indentation > 0 })
    }

    pub fn lines(self) -> impl Iterator<Item = Line<'a>> {
        let first = move |start: u32| self.from(start).tokens().find_map(|token| self.line(token));
        std::iter::successors(first(self.start), move |line| first(line.rest.end))
    }

    /// A backslash continues a line, and so does a comment or a string that is open.
    fn first_line(self) -> Self {
        let line_end = |from: u32| {
            let mut end = from;
            for line in self.from(from).text().split_inclusive('\n') {
                end += line.len() as u32;
                if !line.trim_end_matches(['\r', '\n']).ends_with('\\') {
                    break;
                }
            }
            end
        };
        let mut line = self.until(line_end(self.start));
        let mut from = self.start;
        while let Some(open) = line.from(from).tokens().find(|token| token.kind == Tok::Unclosed) {
            from = Lexer::new(&self.file[..self.end as usize], open.start).past_comment_or_token();
            line.end = line_end(from);
        }
        line
    }

    /// The text before the directive `closing` that matches an `opening` before this, and the text after it.
    pub fn block(self, opening: &str, closing: &str) -> (Self, Self) {
        let mut depth = 0_usize;
        for line in self.lines() {
            if line.word == closing && depth == 0 {
                return (self.until(line.start), self.from(line.rest.end));
            }
            depth = depth + usize::from(line.word == opening) - usize::from(line.word == closing);
        }
        (self, self.from(self.end))
    }

    /// The arguments that it starts with, right after a macro's name, and the text after them.
    pub fn arguments(self) -> Option<(Vec<Self>, Self)> {
        self.text().strip_prefix('(')?;
        let (mut arguments, mut start, mut depth) = (Vec::new(), self.start + 1, 0_usize);
        for token in self.from(start).tokens() {
            match token.text(self.file) {
                "(" => depth += 1,
                ")" if depth > 0 => depth -= 1,
                mark @ (")" | ",") if depth == 0 => {
                    arguments.push(self.from(start).until(token.start));
                    start = token.end;
                    if mark == ")" {
                        return Some((arguments, self.from(start)));
                    }
                }
                _ => {}
            }
        }
        None
    }
}
