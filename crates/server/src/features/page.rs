//! Builds a hover as Markdown or as plain text. All text goes through here, so users' text stays text.

use analysis::report::{Piece, Text};
use explain::printable;
use tower_lsp_server::ls_types::{MarkupContent, MarkupKind};

pub struct Page {
    markdown: bool,
    out: String,
}

impl Page {
    pub fn new(markdown: bool) -> Page {
        Page { markdown, out: String::new() }
    }

    pub fn paragraph(&mut self) -> &mut Page {
        self.raw(if self.out.is_empty() { "" } else { "\n\n" })
    }

    pub fn item(&mut self) -> &mut Page {
        self.raw("\n- ")
    }

    pub fn words(&mut self, words: &str) -> &mut Page {
        let words = printable(words);
        let mut rest = words.as_str();
        for c in words.chars() {
            // Bare addresses and `$(icon)` are markup too.
            let starts_link = rest.starts_with("://") || rest.starts_with('.') && self.out.ends_with("www");
            if self.markdown && (r"\`*_[]<>&~|#$@".contains(c) || starts_link) {
                self.out.push('\\');
            }
            self.out.push(c);
            rest = &rest[c.len_utf8()..];
        }
        self
    }

    pub fn bold(&mut self, words: &str) -> &mut Page {
        let stars = if self.markdown { "**" } else { "" };
        self.raw(stars).words(words).raw(stars)
    }

    pub fn code(&mut self, code: &str) -> &mut Page {
        let code = printable(code);
        // Two spans that touch would read as one longer fence.
        if self.out.ends_with('`') {
            self.raw(" ");
        }
        let fence = if self.markdown { fence(&code, 1) } else { "`".to_owned() };
        let pad = if fence.len() > 1 || code.is_empty() { " " } else { "" };
        self.raw(&[&fence, pad, &code, pad, &fence].concat())
    }

    pub fn text(&mut self, text: &Text) -> &mut Page {
        text.0.iter().fold(self, |page, piece| match piece {
            Piece::Words(words) => page.words(words),
            Piece::Code(code) => page.code(code),
        })
    }

    pub fn code_block(&mut self, code: &str) -> &mut Page {
        let code = &code.lines().map(printable).collect::<Vec<_>>().join("\n");
        let fence = fence(code, 3);
        if self.markdown { self.raw(&format!("{fence}ocaml\n{code}\n{fence}")) } else { self.raw(code) }
    }

    /// `target` is a well-formed URI.
    pub fn link(&mut self, label: &str, target: Option<&str>) -> &mut Page {
        match target.filter(|_| self.markdown) {
            Some(uri) => self.raw("[").words(label).raw(&format!("]({})", uri.replace('(', "%28").replace(')', "%29"))),
            None => self.words(label),
        }
    }

    pub fn finish(self) -> MarkupContent {
        MarkupContent {
            kind: if self.markdown { MarkupKind::Markdown } else { MarkupKind::PlainText },
            value: self.out,
        }
    }

    fn raw(&mut self, markup: &str) -> &mut Page {
        self.out += markup;
        self
    }
}

/// More backticks than `code` has in a row.
fn fence(code: &str, at_least: usize) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or_default();
    "`".repeat(at_least.max(longest + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn markdown(write: impl FnOnce(&mut Page) -> &mut Page) -> String {
        let mut page = Page::new(true);
        write(&mut page);
        page.finish().value
    }

    #[test]
    fn words_hold_no_markup() {
        let written = markdown(|page| page.words("[a](command:x) <b> `c` http://d www.e\n# f"));
        assert_eq!(written, r"\[a\](command:x) \<b\> \`c\` http\://d www\.e \# f");
    }

    #[test]
    fn code_cannot_end_its_span_or_block() {
        assert_eq!(markdown(|page| page.code("`A\n\n``<b>")), "``` `A  ``<b> ```");
        assert_eq!(markdown(|page| page.code("a").code("b")), "`a` `b`");
        assert_eq!(markdown(|page| page.code_block("```\n<b>")), "````ocaml\n```\n<b>\n````");
    }

    #[test]
    fn a_path_cannot_end_its_link() {
        assert_eq!(markdown(|page| page.link("a].ml", Some("file:///a)(b"))), r"[a\].ml](file:///a%29%28b)");
    }
}
