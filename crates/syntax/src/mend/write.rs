//! A change of tokens as edits of the text, laid out as people do.

use text_size::{TextRange, TextSize};

use super::region::{Change, Patch, Region};
use crate::Edit;
use crate::token::Tok;
use crate::word::Word;

const TODO: &str = "failwith \"TODO\"";

/// `opener` is the token that waits for the first one that is put in.
pub fn edits(region: &Region, change: &Change, opener: Option<usize>) -> Vec<Edit> {
    // The `end` of a `begin` that is put in goes under the line of that.
    let opener = opener.or(change.start().checked_sub(1).filter(|_| change.patches.len() > 1));
    change.patches.iter().map(|patch| edit(region, patch, opener)).collect()
}

fn edit(region: &Region, patch: &Patch, opener: Option<usize>) -> Edit {
    let (source, mut text) = (region.text, spelled(region, patch));
    let mut range = region.range_of(patch);
    // What comes before the region may change without its being read again.
    let origin = region.tokens[0].start as usize;
    if text.is_empty() {
        range = with_blanks(&source[origin..], range - TextSize::new(origin as u32), region.starts_line(patch.at))
            + TextSize::new(origin as u32);
    }
    let (before, after) = (&source[origin..range.start().into()], &source[range.end().into()..]);
    let is_apart = |opener: usize| !region.line(opener).contains(&(patch.at - 1)) && region.starts_line(patch.at);
    if let Some(opener) = opener.filter(|&opener| {
        matches!(text.trim_end_matches(';'), "end" | "done") && patch.removed == 0 && is_apart(opener)
    }) {
        let newline = if before.contains("\r\n") { "\r\n" } else { "\n" };
        let indent = match source[origin..region.tokens[opener].start as usize].rsplit_once('\n') {
            Some((_, line)) => line[..line.len() - line.trim_start().len()].to_owned(),
            None => " ".repeat(region.indent(0).into()),
        };
        return Edit { range, text: format!("{newline}{indent}{text}") };
    }
    let is_padded_brace = text == "}" && opener.is_some_and(|opener| !region.is_tight(opener + 1));
    let is_new = patch.removed == 0 || matches!(&*text, "*" | "=" | "of" | "in");
    if is_padded_brace || needs_blank(before, if text.is_empty() { after } else { &text }, is_new) {
        text.insert(0, ' ');
    }
    if !text.trim().is_empty() && needs_blank(&text, after, is_new) {
        text.push(' ');
    }
    Edit { range, text }
}

fn spelled(region: &Region, patch: &Patch) -> String {
    let mut text = String::new();
    for word in patch.words() {
        let (before, after) = (patch.at.wrapping_sub(1), region.kind(patch.end()));
        let is_argument = text.is_empty()
            && (region.kind(before).ends_expression() || region.kind(before) == Tok::Label)
            || text.is_empty() && matches!(region.word(before), "!" | "assert" | "lazy")
            || patch.put.len() == 1
                && (after.ends_expression() && !after.closes() || after.opens() && after != Tok::Do);
        let word = match word {
            Word::SomeExpression if is_argument => &format!("({TODO})"),
            Word::SomeExpression => TODO,
            Word::SomeType => "_",
            word => word.text(),
        };
        text.extend(needs_blank(&text, word, true).then_some(' '));
        text.push_str(word);
    }
    text
}

/// With the blanks on one side of it, and with its line if nothing else is on that.
fn with_blanks(source: &str, range: TextRange, starts_line: bool) -> TextRange {
    let (before, after) = (&source[..range.start().into()], &source[range.end().into()..]);
    let (kept_before, kept_after) = (before.trim_end_matches([' ', '\t']), after.trim_start_matches([' ', '\t']));
    let start = match kept_before.strip_suffix('\n') {
        Some(lines) if kept_after.starts_with(['\r', '\n']) => lines.trim_end_matches('\r').len(),
        _ if starts_line || before.ends_with(['(', '[']) => {
            return TextRange::new(range.start(), TextSize::of(source) - TextSize::of(kept_after));
        }
        _ if after.len() == kept_after.len()
            && !after.starts_with(['\r', '\n', ')', ']', ';', ','])
            && !after.is_empty() =>
        {
            before.len()
        }
        _ => kept_before.len(),
    };
    TextRange::new(TextSize::new(start as u32), range.end())
}

/// Whether a blank must come between two texts. Where `is_new`, one does wherever it is usual.
fn needs_blank(before: &str, after: &str, is_new: bool) -> bool {
    let (Some(last), Some(first)) = (before.chars().next_back(), after.chars().next()) else { return false };
    let is_word = |it: char| it.is_alphanumeric() || matches!(it, '_' | '\'');
    let is_symbol = |it: char| "!$%&*+-./:<=>?@^|~#".contains(it);
    let would_join = is_word(last) && is_word(first)
        || is_symbol(last) && is_symbol(first)
        || matches!((last, first), ('(', '*') | ('*', ')') | ('[' | '{', '|' | '<' | '>' | '@' | '%') | (';', ';'))
        || matches!((last, first), ('|', ']') | ('>', '}')) && !after.starts_with("]]");
    let is_tight =
        "([.!~`".contains(last) || ")];,".contains(first) || before.ends_with("[|") || last == ':' && first == '(';
    !last.is_whitespace() && !first.is_whitespace() && (would_join || is_new && !is_tight)
}
