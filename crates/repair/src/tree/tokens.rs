//! The tokens of an item, for what the tree leaves out: brackets, separators and keywords.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::{Parsed, TextRange, TextSize, token_spans};

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub range: TextRange,
    pub text: &'a str,
}

/// Those of a part of a file. Comments and layout are not among them.
#[derive(Clone, Default)]
pub struct Tokens<'a> {
    file: &'a str,
    spans: Rc<[TextRange]>,
}

/// The tokens of those items of the file being checked that have been asked for.
#[derive(Default)]
pub struct TokenCache(RefCell<FxHashMap<TextRange, Rc<[TextRange]>>>);

impl TokenCache {
    pub(super) fn of<'a>(&self, file: &'a str, parsed: &Parsed, item: TextRange) -> Tokens<'a> {
        let spans = self.0.borrow_mut().entry(item).or_insert_with(|| parsed.token_spans(file, item).into()).clone();
        Tokens { file, spans }
    }
}

impl<'a> Tokens<'a> {
    pub fn of(file: &'a str, range: TextRange) -> Self {
        Self { file, spans: token_spans(file, range).into() }
    }

    pub fn of_text(text: &'a str) -> Self {
        Self::of(text, TextRange::up_to(TextSize::of(text)))
    }

    fn get(&self, index: usize) -> Option<Token<'a>> {
        self.spans.get(index).map(|&range| Token { range, text: &self.file[range] })
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = Token<'a>> {
        (0..self.spans.len()).filter_map(|index| self.get(index))
    }

    /// Those that end by `offset`, the nearest first.
    pub fn before(&self, offset: TextSize) -> impl Iterator<Item = Token<'a>> {
        (0..self.spans.partition_point(|span| span.end() <= offset)).rev().filter_map(|index| self.get(index))
    }

    /// Those that start from `offset` on.
    pub fn after(&self, offset: TextSize) -> impl Iterator<Item = Token<'a>> {
        (self.spans.partition_point(|span| span.start() < offset)..self.spans.len()).filter_map(|index| self.get(index))
    }

    pub fn within(&self, range: TextRange) -> impl Iterator<Item = Token<'a>> {
        self.after(range.start()).take_while(move |token| token.range.end() <= range.end())
    }

    /// The first token in `range` that is `word`.
    pub fn find(&self, range: TextRange, word: &str) -> Option<TextRange> {
        self.within(range).find(|token| token.text == word).map(|token| token.range)
    }

    /// The last token before `offset` that is `word`.
    pub fn find_before(&self, offset: TextSize, word: &str) -> Option<TextRange> {
        self.before(offset).find(|token| token.text == word).map(|token| token.range)
    }

    pub fn words(&self, range: TextRange) -> Vec<&'a str> {
        self.within(range).map(|token| token.text).collect()
    }

    /// The range up to where the parentheses and braces that open in it are closed, which a node's span may leave out.
    pub fn closed(&self, range: TextRange) -> TextRange {
        let (mut depth, mut end) = (0_usize, range.end());
        for token in self.after(range.start()) {
            if token.range.start() >= range.end() && depth == 0 {
                break;
            }
            match token.text {
                "(" | "{" => depth += 1,
                ")" | "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            end = end.max(token.range.end());
        }
        TextRange::new(range.start(), end)
    }

    /// The code in `range` without its comments, and with one space wherever it has any layout.
    pub fn on_one_line(&self, range: TextRange) -> String {
        let (mut line, mut end) = (String::new(), None);
        for token in self.within(range) {
            if end.replace(token.range.end()).is_some_and(|end| end < token.range.start()) {
                line.push(' ');
            }
            line.push_str(token.text);
        }
        line
    }

    /// The comments in `range`. Those with no token between them count as one.
    pub fn comments(&self, range: TextRange) -> Vec<TextRange> {
        let ends = [range.start()].into_iter().chain(self.within(range).map(|token| token.range.end()));
        let starts = self.within(range).map(|token| token.range.start()).chain([range.end()]);
        let comment = |(start, end)| {
            let gap = &self.file[TextRange::new(start, end)];
            let start = end - TextSize::of(gap.trim_start());
            gap.trim_start().starts_with("(*").then(|| TextRange::at(start, TextSize::of(gap.trim())))
        };
        ends.zip(starts).filter_map(comment).collect()
    }

    /// The first of `preferred` that is none of these tokens, or else the first of them with a number.
    pub fn free_name(&self, preferred: &[&str]) -> String {
        let numbered = (1_u32..).map(|number| format!("{}{number}", preferred[0]));
        let mut names = preferred.iter().map(|&name| name.to_owned()).chain(numbered);
        names.find(|name| self.all().all(|token| token.text != name)).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bracket_in_a_comment_or_a_string_closes_nothing() {
        let text = "(f \")\" (* ) *) x) y";
        let closed = Tokens::of_text(text).closed(TextRange::up_to(2.into()));
        assert_eq!(&text[closed], "(f \")\" (* ) *) x)");
        assert_eq!(Tokens::of_text(text).on_one_line(closed), "(f \")\" x)");
    }

    #[test]
    fn a_free_name_is_one_that_the_code_does_not_have() {
        assert_eq!(Tokens::of_text("let x = y (* z *)").free_name(&["x", "y", "z"]), "z");
        assert_eq!(Tokens::of_text("let elt = elt1").free_name(&["elt"]), "elt2");
    }
}
