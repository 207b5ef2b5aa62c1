//! Mistakes in sequences, local definitions and cases.

use super::{CONCEIVABLE, EVIDENT, Idioms, KNOWN, REACH, insertion};
use crate::mend::region::Patch;
use crate::mend::shape::Cost;
use crate::token::Tok;
use crate::word::Word::*;
use crate::{Edit, Slip};

impl Idioms<'_> {
    pub(super) fn sequence_before_else(&mut self) -> Option<()> {
        let (region, stop) = (self.region, self.stop);
        (region.kind(stop) == Tok::Else).then_some(())?;
        let (mut semicolon, mut elses) = (None, 0);
        for at in region.level_before(stop) {
            match region.kind(at) {
                Tok::Semi => semicolon = Some(at),
                Tok::Else => elses += 1,
                Tok::Then if elses > 0 => elses -= 1,
                Tok::Then if semicolon == Some(stop - 1) => {
                    self.offer(Slip::SemicolonBeforeElse, stop - 1..stop, EVIDENT, [Patch::new(stop - 1, 1, &[])]);
                }
                Tok::Then if let Some(semicolon) = semicolon => {
                    let is_one_line = region.line(at).contains(&stop);
                    let [open, close] = if is_one_line { [Paren, CloseParen] } else { [Begin, End] };
                    let patches = [Patch::new(at + 1, 0, &[open]), Patch::new(stop, 0, &[close])];
                    self.offer(Slip::SequenceBeforeElse, semicolon..semicolon + 1, EVIDENT, patches);
                }
                _ => {}
            }
        }
        Some(())
    }

    pub(super) fn semicolon_before_definition(&mut self) {
        let (region, last) = (self.region, self.region.len() - 1);
        if self.stop > last && region.kind(last) == Tok::Semi {
            self.offer(Slip::SemicolonBeforeDefinition, last..last + 1, EVIDENT, [Patch::new(last, 1, &[])]);
        }
    }

    /// An expression comes after a definition, or starts a line under the start of one.
    pub(super) fn bare_expression(&mut self) {
        let (region, stop) = (self.region, self.stop);
        let is_statement = matches!(region.kind(stop), Tok::If | Tok::Match | Tok::For | Tok::While | Tok::Try);
        let is_level = is_statement && region.starts_line(stop) && region.indent(stop) <= region.indent(0) && stop > 0;
        let starts = [(0, CONCEIVABLE, !region.surroundings.is_separated), (stop, KNOWN + 4, is_level)];
        for (at, cost, _) in starts.into_iter().filter(|&(.., holds)| holds) {
            for (rank, text) in (0..).zip(["let () = ", "let _ = "]) {
                // With `;;` for the tree, the indentation of what follows is not held against it.
                let edits = vec![insertion(region.tokens[at].start, text)];
                self.rewrite(Slip::BareExpression, cost + rank, Patch::new(at, 0, &[SemiSemi]), edits);
            }
        }
    }

    pub(super) fn value_as_pattern(&mut self) -> Option<()> {
        let (region, name) = (self.region, self.stop);
        let is_qualifier = |at: usize| region.kind(at) == Tok::Upper && region.kind(at + 1) == Tok::Dot;
        let start = (1..).map(|count| name.wrapping_sub(2 * count)).take_while(|&at| is_qualifier(at)).last()?;
        (region.kind(name) == Tok::Lower).then_some(())?;
        let range = region.range(start, name + 1);
        let path = &region.text[range];
        let arrow = (name..region.len()).find(|&at| matches!(region.word(at), "->" | "when" | "="))?;
        let is_free = |name: &&str| (0..region.len()).all(|at| region.word(at) != *name);
        let variable = ["v", "value", "matched", "v'"].into_iter().find(is_free)?;
        let guard = match region.word(arrow) {
            "->" => insertion(region.tokens[arrow - 1].trailing, format!(" when {variable} = {path}")),
            "when" => insertion(region.tokens[arrow].trailing, format!(" {variable} = {path} &&")),
            _ => return None,
        };
        let edits = vec![Edit { range, text: variable.to_owned() }, guard];
        self.rewrite(
            Slip::ValueAsPattern { path: path.to_owned() },
            EVIDENT,
            Patch::new(start, name + 1 - start, &[Underscore]),
            edits,
        );
        Some(())
    }

    /// `let f l = | [] -> …`
    pub(super) fn missing_match(&mut self) -> Option<()> {
        let region = self.region;
        matches!(region.kind(self.stop), Tok::Bar | Tok::Arrow).then_some(())?;
        let equal = region.level_before(self.stop).take(REACH).find(|&at| region.kind(at) == Tok::Equal)?;
        let parameters = (0..equal).rev().take_while(|&at| region.kind(at) == Tok::Lower);
        let parameters = parameters.filter(|&at| region.kind(at.wrapping_sub(1)) == Tok::Lower);
        let is_one_case =
            region.level_from(equal).take_while(|&at| region.kind(at) != Tok::In).all(|at| region.kind(at) != Tok::Bar);
        // One that is used already may as well be the subject, but one that is not must be.
        let is_used = |name: &str| (equal..region.len()).any(|at| region.word(at) == name);
        for (rank, subject) in (0..).zip(parameters.take(3).map(|at| region.word(at))) {
            let edits = vec![insertion(region.tokens[equal].trailing, format!(" match {subject} with"))];
            let patch = Patch::new(equal, 1, &[Equal, Match, SomeExpression, With]);
            self.rewrite(
                Slip::MissingMatch { subject: subject.to_owned() },
                KNOWN - 4 + rank + 8 * Cost::from(is_used(subject)) + 12 * Cost::from(is_one_case),
                patch,
                edits,
            );
        }
        Some(())
    }

    pub(super) fn extra_match(&mut self) -> Option<()> {
        let region = self.region;
        let with = (self.stop.saturating_sub(REACH)..self.stop).rfind(|&at| region.kind(at) == Tok::With)?;
        let start = region.level_before(with).take(REACH).find(|&at| region.kind(at) == Tok::Match)?;
        self.offer(Slip::ExtraMatch, start..with + 1, CONCEIVABLE + 6, [Patch::new(start, with + 1 - start, &[])]);
        Some(())
    }

    /// Several lines of `let x = …;`. One such is a plain replacement.
    pub(super) fn semicolons_for_in(&mut self) {
        let region = self.region;
        let lacks_in = |&last: &usize| {
            let line = region.line(last);
            let is_let = line.start > 0 && region.kind(line.start) == Tok::Let;
            is_let
                && region.indent(line.end) <= region.indent(last)
                && line.into_iter().all(|at| region.kind(at) != Tok::In)
        };
        let ends = (0..self.stop.min(region.len() - 1))
            .filter(|&at| region.kind(at) == Tok::Semi && region.starts_line(at + 1));
        let ends: Vec<usize> = ends.filter(lacks_in).collect();
        if let [first, _, ..] = ends[..] {
            let slip = Slip::Instead { old: ";".to_owned(), new: "in" };
            self.offer(slip, first..first + 1, KNOWN, ends.iter().map(|&at| Patch::new(at, 1, &[In])));
        }
    }

    /// `| n < 0 -> …`
    pub(super) fn test_as_pattern(&mut self) {
        let (region, name) = (self.region, self.stop.wrapping_sub(1));
        let is_test = matches!(region.word(self.stop), "<" | ">" | "<=" | ">=" | "=" | "<>" | "mod");
        if is_test
            && region.kind(name) == Tok::Lower
            && matches!(region.word(name.wrapping_sub(1)), "|" | "with" | "function")
        {
            let edits = vec![insertion(region.tokens[self.stop - 1].end, format!(" when {}", region.word(name)))];
            self.rewrite(Slip::TestAsPattern, KNOWN + 2, Patch::new(self.stop, 0, &[When, SomeExpression]), edits);
        }
    }
}
