//! What differs between two versions of a text, token by token. Layout, comments and line ends do not count.

use std::hash::Hash;
use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};
use text_size::{TextRange, TextSize};

use crate::lexer::raw_tokens;
use crate::token::{Tok, Token};
use crate::{Edit, Placed, Splice};

/// A run of tokens that took the place of another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hunk {
    /// The new tokens. If there are none, it is empty, and where the old ones were.
    pub range: TextRange,
    pub added: Run,
    pub removed: Run,
    /// It brings back the old tokens, with the layout around them.
    pub undo: Edit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Run {
    pub tokens: usize,
    pub kind: RunKind,
}

/// What all the tokens of a run are, brackets aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RunKind {
    Nothing,
    Names,
    Capitals,
    Literals,
    Operators,
    Labels,
    Mixed,
}

/// How many unchanged lines are kept on each side of the change, for a hunk to slide over.
const MARGIN: usize = 20;

/// The tokens of a part of a text.
struct Version<'a> {
    text: &'a str,
    part: TextRange,
    tokens: Vec<Token>,
    words: Vec<&'a str>,
    /// The index of each line's first token, and then the number of tokens.
    lines: Vec<usize>,
}

/// The hunks that turn `old` into `new`, in order. Lines are matched first, so that a rewritten line does not seem
/// old for sharing a `let` or a `=` with another. `items` are those of `new`, as far as they are known.
pub fn diff(old: &str, new: &str, items: &[Placed]) -> Vec<Hunk> {
    if old == new {
        return Vec::new();
    }
    let [old, new] = Version::around_change(old, new, items);
    let mut hunks = Vec::new();
    for [before, after] in differences(&old.by_line(), &new.by_line()) {
        let (before, after) = (old.tokens_of(before), new.tokens_of(after));
        let whole_lines = after.is_empty();
        let mut parts = differences(&old.words[before.clone()], &new.words[after.clone()]);
        let kept = after.len() - parts.iter().map(|[_, added]| added.len()).sum::<usize>();
        if 3 * kept < before.len().min(after.len()) {
            parts = vec![[0..before.len(), 0..after.len()]];
        }
        for [removed, added] in parts {
            let moved = |part: Range<usize>, by: usize| part.start + by..part.end + by;
            hunks.push(hunk((&old, moved(removed, before.start)), (&new, moved(added, after.start)), whole_lines));
        }
    }
    hunks
}

fn differences<T: Hash + Eq + Copy>(old: &[T], new: &[T]) -> Vec<[Range<usize>; 2]> {
    let mut input = InternedInput { before: Vec::new(), after: Vec::new(), interner: imara_diff::Interner::new(0) };
    input.update_before(old.iter().copied());
    input.update_after(new.iter().copied());
    let mut diff = Diff::compute(Algorithm::Histogram, &input);
    diff.postprocess_no_heuristic(&input);
    diff.hunks().map(|hunk| [hunk.before, hunk.after].map(|it| it.start as usize..it.end as usize)).collect()
}

fn hunk((old, removed): (&Version, Range<usize>), (new, added): (&Version, Range<usize>), whole_lines: bool) -> Hunk {
    let gap = new.between_neighbours(&added);
    let range = match &new.tokens[added.clone()] {
        [first, .., last] => first.range().cover(last.range()),
        [only] => only.range(),
        // Lost lines belong to neither neighbour.
        [] if whole_lines && new.text[gap].starts_with(|it: char| it.is_ascii()) => {
            TextRange::empty(gap.start() + TextSize::new(1))
        }
        [] if new.text[gap].contains('\n') && old.starts_line(removed.start) => TextRange::empty(gap.end()),
        [] => TextRange::empty(gap.start()),
    };
    let undo = Edit { range: gap, text: old.text[old.between_neighbours(&removed)].to_owned() };
    Hunk { range, added: Run::of(&new.tokens[added]), removed: Run::of(&old.tokens[removed]), undo }
}

impl<'a> Version<'a> {
    /// The lines that differ, and a margin. Little else is lexed.
    fn around_change(old: &'a str, new: &'a str, items: &[Placed]) -> [Self; 2] {
        let change = Splice::between(old.as_bytes(), new.as_bytes());
        let before = memchr::memrchr_iter(b'\n', &new.as_bytes()[..change.start]).nth(MARGIN).unwrap_or(0);
        let starts = items.iter().map(|it| u32::from(it.offset)).take_while(|&start| (start as usize) < before);
        let from = starts.filter(|&start| new[..start as usize].ends_with('\n')).last().unwrap_or(0);
        // A token that never ends depends on all the text after it.
        let settled = raw_tokens(new, from).take_while(|it| (it.end as usize) < before && it.kind != Tok::Unclosed);
        let start = settled.filter(|it| new[..it.start as usize].ends_with('\n')).last().map_or(from, |it| it.start);
        let after = memchr::memchr_iter(b'\n', &new.as_bytes()[change.new_end..]).nth(MARGIN);
        let left = after.map_or(0, |after| new.len() - change.new_end - after);
        let [(old_tokens, old_rest), (new_tokens, new_rest)] = [old, new].map(|text| {
            let mut rest = raw_tokens(text, start).peekable();
            let near = std::iter::from_fn(|| rest.next_if(|it| (it.start as usize) < text.len() - left));
            (near.collect::<Vec<_>>(), rest)
        });
        // From a token at the same distance from the end, the two texts have the same tokens.
        let distance = |text: &str, tokens: &[Token]| tokens.last().map(|it| text.len() - it.start as usize);
        let last = distance(new, &new_tokens);
        let has_met = last == distance(old, &old_tokens) && last.is_some_and(|it| it <= new.len() - change.new_end);
        [(old, old_tokens, old_rest), (new, new_tokens, new_rest)].map(|(text, mut tokens, rest)| {
            let end = tokens.last().filter(|_| has_met && left > 0).map(|it| it.end.into());
            if end.is_none() {
                tokens.extend(rest);
            }
            Self::new(text, TextRange::new(start.into(), end.unwrap_or(TextSize::of(text))), tokens)
        })
    }

    fn new(text: &'a str, part: TextRange, tokens: Vec<Token>) -> Self {
        let follows_break = |&at: &usize| text[tokens[at - 1].end as usize..tokens[at].start as usize].contains('\n');
        let lines = [0].into_iter().chain((1..tokens.len()).filter(follows_break)).chain([tokens.len()]).collect();
        // A token of several lines is known by its first, which its line ends are no part of.
        let words = tokens.iter().map(|token| token.text(text).lines().next().unwrap_or_default()).collect();
        Self { text, part, tokens, words, lines }
    }

    fn by_line(&self) -> Vec<&[&'a str]> {
        self.lines.windows(2).map(|line| &self.words[line[0]..line[1]]).collect()
    }

    fn tokens_of(&self, lines: Range<usize>) -> Range<usize> {
        self.lines[lines.start]..self.lines[lines.end]
    }

    fn starts_line(&self, token: usize) -> bool {
        self.lines.binary_search(&token).is_ok()
    }

    fn between_neighbours(&self, run: &Range<usize>) -> TextRange {
        let start = self.tokens[..run.start].last().map_or(self.part.start(), |token| token.end.into());
        let end = self.tokens.get(run.end).map_or(self.part.end(), |token| token.start.into());
        TextRange::new(start, end)
    }
}

impl Run {
    fn of(tokens: &[Token]) -> Self {
        let kinds = tokens.iter().filter_map(|token| match token.kind {
            Tok::Paren | Tok::Bracket | Tok::Close | Tok::Dot => None,
            Tok::Lower | Tok::Underscore => Some(RunKind::Names),
            Tok::Upper => Some(RunKind::Capitals),
            Tok::Number | Tok::Char | Tok::String | Tok::Bool => Some(RunKind::Literals),
            Tok::Symbol | Tok::Equal | Tok::ColonEqual | Tok::Semi => Some(RunKind::Operators),
            Tok::Label => Some(RunKind::Labels),
            _ => Some(RunKind::Mixed),
        });
        let kind = kinds.reduce(|all, next| if all == next { all } else { RunKind::Mixed });
        Self { tokens: tokens.len(), kind: kind.unwrap_or(RunKind::Nothing) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written<'a>(old: &str, new: &'a str) -> Vec<&'a str> {
        diff(old, new, &crate::parse(crate::FileKind::Implementation, new).items)
            .iter()
            .map(|hunk| &new[hunk.range])
            .collect()
    }

    #[test]
    fn layout_comments_and_line_ends_do_not_count() {
        assert_eq!(diff("let f x =\n  {|a\nb|}\n", "(* new *)\r\nlet f   x = {|a\r\nb|}\r\n", &[]), []);
    }

    #[test]
    fn only_the_changed_tokens_of_a_line_are_new() {
        assert_eq!(written("let log msg = print msg", "let log level msg = print level msg"), ["level", "level"]);
    }

    #[test]
    fn undoing_every_hunk_gives_the_old_tokens() {
        let texts = ["", "let a = f x y\nlet b = 2\nlet c = 3", "let a = f x\nlet c = 3 let é = \"", "let b = 2\n(* x"];
        let far = "let same = 1 (* a *)\n".repeat(3 * MARGIN);
        let texts = [texts.map(str::to_owned), texts.map(|text| format!("{far}{text}\n{far}"))].concat();
        let words = |text: &str| {
            raw_tokens(text, 0).filter_map(|it| it.text(text).lines().next().map(str::to_owned)).collect::<Vec<_>>()
        };
        for (old, new) in texts.iter().flat_map(|old| texts.iter().map(move |new| (old, new))) {
            let mut undone = new.to_owned();
            for Hunk { undo, .. } in
                diff(old, new, &crate::parse(crate::FileKind::Implementation, new).items).iter().rev()
            {
                undone.replace_range(Range::<usize>::from(undo.range), &undo.text);
            }
            assert_eq!(words(&undone), words(old), "{old:?} to {new:?}");
        }
    }
}
