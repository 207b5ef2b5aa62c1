//! Whole phrases as other languages have them.

use super::{CONCEIVABLE, EVIDENT, Idioms, REACH};
use crate::mend::region::Patch;
use crate::token::Tok;
use crate::word::Word::{self, *};
use crate::{Edit, Slip};

impl Idioms<'_> {
    /// `c ? a : b`
    pub(super) fn ternary(&mut self) -> Option<()> {
        let region = self.region;
        let before = region.level_before(region.len().min(self.stop + 1));
        let inside = (self.stop.saturating_sub(REACH)..self.stop).rev();
        let question = before.take(REACH).chain(inside).find(|&at| region.word(at) == "?")?;
        let colon = region.level_from(question).find(|&at| region.kind(at) == Tok::Colon)?;
        let is_operand = |at: &usize| {
            let kind = region.kind(*at);
            kind.ends_expression() || kind == Tok::Symbol && region.word(*at) != ","
        };
        let start = region.level_before(question).find(|at| !is_operand(at))? + 1;
        let patches = [Patch::new(start, 0, &[If]), Patch::new(question, 1, &[Then]), Patch::new(colon, 1, &[Else])];
        let slip = Slip::Foreign { old: "… ? … : …".to_owned(), new: "if … then … else …" };
        self.offer(slip, question..question + 1, EVIDENT, patches);
        Some(())
    }

    /// `// …` or `# …` up to the end of the line, or `/* … */`.
    pub(super) fn foreign_comment(&mut self, at: usize) -> Option<()> {
        let (region, old) = (self.region, self.region.word(at));
        let closer = match old {
            "//" | "///" | "#" | "--" if !region.is_tight(at) => None,
            "/*" | "/**" => Some((at..region.len()).find(|&other| region.word(other).ends_with("*/"))?),
            _ => return None,
        };
        let end = closer.map_or(region.line(at).end, |closer| closer + 1);
        let range = region.range(at, end);
        let inside = region.text[range][old.len()..].trim_end_matches("*/").trim();
        let edits = vec![Edit { range, text: format!("(* {inside} *)") }];
        let cost = if old.starts_with('/') { EVIDENT } else { CONCEIVABLE };
        self.rewrite(Slip::ForeignComment { old: old.to_owned() }, cost, Patch::new(at, end - at, &[]), edits);
        Some(())
    }

    /// `{ a: x, b: y }`
    pub(super) fn record(&mut self) -> Option<()> {
        let region = self.region;
        let open = region.opener_of(self.stop).filter(|&at| region.word(at) == "{")?;
        let starts_field = |at: usize| region.kind(at) == Tok::Lower && region.kind(at + 1) == Tok::Colon;
        let follows_name = |at: usize| matches!(region.word(at - 2), "{" | "," | ";" | "with") && starts_field(at - 1);
        let patch = |at: usize| match region.word(at) {
            ":" if at > open + 1 && follows_name(at) => Some(Patch::new(at, 1, &[Equal])),
            "," if starts_field(at + 1) => Some(Patch::new(at, 1, &[Semi])),
            _ => None,
        };
        let patches: Vec<Patch> = region.level_from(open + 1).filter_map(patch).collect();
        let first = patches.first().map(|patch| patch.at).filter(|&at| region.kind(at) == Tok::Colon)?;
        self.offer(Slip::Foreign { old: ":".to_owned(), new: "=" }, first..first + 1, EVIDENT, patches);
        Some(())
    }

    /// `if (c) { a } else { b }` and `while (c) { a }`.
    pub(super) fn blocks(&mut self) -> Option<()> {
        let region = self.region;
        let [open, close] = self.braces_at(region.opener_of(self.stop)?)?;
        let keyword = region
            .level_before(open)
            .map(|at| region.kind(at))
            .find(|kind| !kind.ends_expression() && *kind != Tok::Symbol)?;
        let (words, new): ([&[Word]; 2], _) = match keyword {
            Tok::If => ([&[Then, Begin], &[End]], "then begin … end"),
            Tok::While => ([&[Do], &[Done]], "do … done"),
            _ => return None,
        };
        let mut patches = vec![Patch::new(open, 1, words[0]), Patch::new(close, 1, words[1])];
        if let Some([open, close]) = self.braces_at(close + 2).filter(|_| region.kind(close + 1) == Tok::Else) {
            patches.extend([Patch::new(open, 1, &[Begin]), Patch::new(close, 1, &[End])]);
        }
        self.offer(Slip::Braces { new }, open..open + 1, EVIDENT, patches);
        Some(())
    }

    /// `def f(x):` and `case x of`, whose first words OCaml takes for names.
    pub(super) fn header(&mut self) -> Option<()> {
        let (region, stop) = (self.region, self.stop);
        let (keyword, old, new, pair) = match region.word(stop) {
            ":" => ("def", "def … :", "let … =", [Let, Equal]),
            "of" => ("case", "case … of", "match … with", [Match, With]),
            _ => return None,
        };
        let first = region.level_before(stop).take(REACH).find(|&at| region.word(at) == keyword)?;
        let patches = [Patch::new(first, 1, &pair[..1]), Patch::new(stop, 1, &pair[1..])];
        self.offer(Slip::Foreign { old: old.to_owned(), new }, first..first + 1, EVIDENT, patches);
        Some(())
    }
}
