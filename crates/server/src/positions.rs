//! Byte offsets to LSP positions and back. Lines end at `\n`, `\r\n` or `\r`.

use analysis::{TextRange, TextSize};
use ropey::str_utils::byte_to_line_idx;
use ropey::{Rope, RopeSlice};
use tower_lsp_server::ls_types::{Position, PositionEncodingKind, Range};

/// The unit in which a position counts characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The client's favourite among those that we know.
    pub fn negotiate<'a>(mut offered: impl Iterator<Item = &'a str>) -> Encoding {
        let known = |kind| [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|ours| ours.kind().as_str() == kind);
        offered.find_map(known).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    /// A position past the end of its line, or of the text, means that end. One inside a character means its start.
    pub fn offset(self, text: &Rope, position: Position) -> TextSize {
        let (number, units) = (position.line as usize, position.character as usize);
        let Some(line) = text.get_line(number).map(without_break) else { return size(text.len_bytes()) };
        let chars = match self {
            Encoding::Utf8 => line.byte_to_char(units.min(line.len_bytes())),
            Encoding::Utf16 => line.utf16_cu_to_char(units.min(line.len_utf16_cu())),
            Encoding::Utf32 => units.min(line.len_chars()),
        };
        size(text.line_to_byte(number) + line.char_to_byte(chars))
    }

    pub fn text_range(self, text: &Rope, range: Range) -> TextRange {
        let (start, end) = (self.offset(text, range.start), self.offset(text, range.end));
        TextRange::new(start.min(end), start.max(end))
    }

    pub fn position(self, text: &Rope, offset: TextSize) -> Position {
        let at = text.byte_to_char(usize::from(offset).min(text.len_bytes()));
        let line = text.char_to_line(at);
        let before = without_break(text.slice(text.line_to_char(line)..at));
        let units = match self {
            Encoding::Utf8 => before.len_bytes(),
            Encoding::Utf16 => before.len_utf16_cu(),
            Encoding::Utf32 => before.len_chars(),
        };
        Position::new(line as u32, units as u32)
    }

    pub fn range(self, text: &Rope, range: TextRange) -> Range {
        Range::new(self.position(text, range.start()), self.position(text, range.end()))
    }

    /// The same in a text that has no rope. Only the lines of the range are made into one.
    pub fn range_in(self, text: &str, range: TextRange) -> Range {
        let [start, end] = [range.start(), range.end()].map(|at| text.floor_char_boundary(at.into()));
        let first = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let last = text[end..].find('\n').map_or(text.len(), |at| end + at + 1);
        let (lines, above) = (Rope::from_str(&text[first..last]), byte_to_line_idx(text, first) as u32);
        let [start, end] = [start, end].map(|at| self.position(&lines, size(at - first)));
        Range::new(Position { line: start.line + above, ..start }, Position { line: end.line + above, ..end })
    }
}

fn without_break(line: RopeSlice) -> RopeSlice {
    let ending = line.chars_at(line.len_chars()).reversed().take_while(|c| matches!(c, '\n' | '\r')).count();
    line.slice(..line.len_chars() - ending)
}

fn size(bytes: usize) -> TextSize {
    TextSize::new(u32::try_from(bytes).unwrap_or(u32::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a\r\né😀x\rb\u{2028}c\n";

    #[test]
    fn counts_in_each_encoding() {
        let (text, x) = (Rope::from_str(TEXT), size(TEXT.find('x').unwrap()));
        for (encoding, character) in [(Encoding::Utf8, 6), (Encoding::Utf16, 3), (Encoding::Utf32, 2)] {
            assert_eq!(encoding.position(&text, x), Position::new(1, character));
            assert_eq!(encoding.offset(&text, Position::new(1, character)), x);
        }
    }

    #[test]
    fn a_text_without_a_rope_has_the_same_ranges() {
        for (start, end) in (0..TEXT.len() + 2).flat_map(|end| (0..=end).map(move |start| (start, end))) {
            let range = TextRange::new(size(start), size(end));
            assert_eq!(Encoding::Utf16.range_in(TEXT, range), Encoding::Utf16.range(&Rope::from_str(TEXT), range));
        }
    }

    #[test]
    fn a_lone_carriage_return_ends_a_line_and_a_unicode_separator_does_not() {
        let c = size(TEXT.find('c').unwrap());
        assert_eq!(Encoding::Utf16.position(&Rope::from_str(TEXT), c), Position::new(2, 2));
    }

    #[test]
    fn impossible_positions_fall_back() {
        let text = Rope::from_str(TEXT);
        let offset = |line, character| usize::from(Encoding::Utf16.offset(&text, Position::new(line, character)));
        assert_eq!(offset(0, 99), 1);
        assert_eq!(offset(1, 2), TEXT.find('😀').unwrap());
        assert_eq!(offset(3, 1), TEXT.len());
        assert_eq!(offset(u32::MAX, 0), TEXT.len());
        assert_eq!(Encoding::Utf16.position(&text, size(2)), Position::new(0, 1));
    }
}
