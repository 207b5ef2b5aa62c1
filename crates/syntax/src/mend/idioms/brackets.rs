//! Brackets that are missing as a pair, or are of another kind.

use text_size::TextRange;

use super::{CONCEIVABLE, EVIDENT, Idioms, KNOWN};
use crate::mend::region::{Change, Patch, Told};
use crate::mend::shape::Cost;
use crate::token::Tok;
use crate::word::Word::*;
use crate::{Edit, Slip};

impl Idioms<'_> {
    pub(super) fn curried_constructor(&mut self, at: usize) {
        let region = self.region;
        if region.kind(at) != Tok::Upper {
            return;
        }
        let is_same_phrase = |&end: &usize| !region.starts_line(end) || region.indent(end) > region.indent(at);
        let next = |end: &usize| Some(*end).filter(is_same_phrase).and_then(|end| self.atom_end(end));
        let ends: Vec<usize> = std::iter::successors(Some(at + 1), next).collect();
        let [first, ref between @ .., last] = ends[..] else { return };
        if between.is_empty() || last < self.stop {
            return;
        }
        for is_tuple in [true, false] {
            let commas = between.iter().filter(|_| is_tuple).map(|&gap| Patch::new(gap, 0, &[Comma]));
            let patches =
                [Patch::new(first, 0, &[Paren])].into_iter().chain(commas).chain([Patch::new(last, 0, &[CloseParen])]);
            let slip = Slip::CurriedConstructor { name: region.word(at).to_owned(), is_tuple };
            self.offer(slip, first..last, KNOWN - 2 + Cost::from(!is_tuple), patches);
        }
    }

    /// `(a, b)` as a type, which is left without parentheses as the arguments of a constructor. There `of` may lack too.
    pub(super) fn comma_in_type(&mut self) -> Option<()> {
        let (region, stop) = (self.region, self.stop);
        let lacks_of = region.kind(stop) == Tok::Paren && region.kind(stop.wrapping_sub(1)) == Tok::Upper;
        let close = if lacks_of { region.level_from(stop + 1).last()? } else { stop.checked_sub(1)? };
        let open = (region.word(close) == ")").then(|| region.opener_of(close))??;
        let commas: Vec<usize> = region.level_from(open + 1).filter(|&at| region.word(at) == ",").collect();
        let (first, mut patches) =
            (*commas.first()?, Vec::from_iter(commas.iter().map(|&at| Patch::new(at, 1, &[Star]))));
        if lacks_of
            || region.kind(open.wrapping_sub(1)) == Tok::Of
                && matches!(region.kind(close + 1), Tok::Bar | Tok::Eof | Tok::And)
        {
            patches.insert(0, Patch::new(open, 1, &[Of][..usize::from(lacks_of)]));
            patches.push(Patch::new(close, 1, &[]));
        }
        self.offer(Slip::CommaInType, first..first + 1, EVIDENT, patches);
        Some(())
    }

    /// `List.map fun x -> x + 1 l`
    pub(super) fn block_as_argument(&mut self) -> Option<()> {
        let (region, start) = (self.region, self.stop);
        let keyword = Some(region.word(start)).filter(|word| matches!(*word, "fun" | "function" | "match" | "if"))?;
        let is_indented = !region.starts_line(start) || region.indent(start) > region.indent(start.wrapping_sub(1));
        (is_indented && region.kind(start.wrapping_sub(1)).ends_expression()).then_some(())?;
        let is_end = |&at: &usize| {
            let leaves =
                region.starts_line(at) && region.indent(at) <= region.indent(start) && region.kind(at) != Tok::Bar;
            leaves || matches!(region.kind(at), Tok::In | Tok::Semi) || region.kind(at).closes()
        };
        let end = region.level_from(start).skip(1).find(is_end).unwrap_or(region.len());
        // More arguments may follow a function.
        let is_argument = |&at: &usize| {
            keyword == "fun" && at > start && region.kind(at - 1).ends_expression() && region.kind(at - 1) != Tok::Dot
        };
        let outer: Vec<usize> = region.level_from(start).take_while(|&at| at < end).collect();
        let starts = outer.into_iter().rev().filter(|at| is_argument(at) && self.atom_end(*at).is_some());
        let ends: Vec<usize> = [end].into_iter().chain(starts.take(2)).collect();
        for (rank, end) in (0..).zip(ends) {
            let (slip, patches) = (
                Slip::BlockAsArgument { keyword: keyword.to_owned() },
                [Patch::new(start, 0, &[Paren]), Patch::new(end, 0, &[CloseParen])],
            );
            self.offer(slip, start..start + 1, KNOWN + 4 + rank, patches);
        }
        Some(())
    }

    /// `let add = + in`
    pub(super) fn operator_as_value(&mut self) {
        let region = self.region;
        for at in self.stop.saturating_sub(1)..region.len().min(self.stop + 1) {
            let is_alone =
                region.kind(at.wrapping_sub(1)) == Tok::Equal && matches!(region.kind(at + 1), Tok::In | Tok::Eof);
            if region.kind(at) == Tok::Symbol && is_alone {
                let patches = [Patch::new(at, 0, &[Paren]), Patch::new(at + 1, 0, &[CloseParen])];
                self.offer(Slip::BareOperator { operator: region.word(at).to_owned() }, at..at + 1, KNOWN, patches);
            }
        }
    }

    /// `{ … }` for a block or a list.
    pub(super) fn braces(&mut self) -> Option<()> {
        let [open, close] = self.braces_at(self.region.opener_of(self.stop)?)?;
        let mut pairs = [([Paren, CloseParen], "( … )"), ([Bracket, CloseBracket], "[ … ]")];
        pairs.rotate_left(usize::from(close == open + 1));
        for (rank, ([first, last], new)) in (0..).zip(pairs) {
            let patches = [Patch::new(open, 1, &[first]), Patch::new(close, 1, &[last])];
            self.offer(Slip::Braces { new }, open..open + 1, CONCEIVABLE + rank, patches);
        }
        Some(())
    }

    /// `Map.Make String`, `module F X : S = …`, `A of int -> unit`, `` type t = `A | `B ``
    pub(super) fn unbracketed(&mut self) {
        let (region, stop) = (self.region, self.stop);
        let line = region.line(stop.min(region.len() - 1));
        let follows_opening = |&at: &usize| matches!(region.kind(at - 1), Tok::Of | Tok::Equal | Tok::Colon);
        let start = (line.start.max(1)..stop).rfind(follows_opening).filter(|_| region.kind(stop) == Tok::Arrow);
        let is_end =
            |at: &usize| *at > stop && (matches!(region.kind(*at), Tok::Equal | Tok::Bar | Tok::In) || *at == line.end);
        for first in [stop]
            .into_iter()
            .chain(start)
            .filter(|&first| !region.starts_line(first) || region.word(first) == "|" || region.word(first) == "`")
        {
            let ends =
                region.level_from(first).chain([region.len()]).filter(is_end).take(1).chain([line.end, region.len()]);
            let mut ends: Vec<usize> = ends.collect();
            ends.dedup();
            for (end, pair) in
                ends.into_iter().flat_map(|end| [(end, [Paren, CloseParen]), (end, [Bracket, CloseBracket])])
            {
                let is_tags =
                    matches!(region.word(first), "`" | "|") && region.kind(first.wrapping_sub(1)) == Tok::Equal;
                if is_tags == (pair[0] == Bracket) {
                    let patches = [Patch::new(first, 0, &pair[..1]), Patch::new(end, 0, &pair[1..])];
                    self.found.push(Change {
                        patches: patches.into_iter().collect(),
                        cost: CONCEIVABLE - 4,
                        told: None,
                    });
                }
            }
        }
    }

    /// `(**)`, which is a comment.
    pub(super) fn power_as_comment(&mut self) -> Option<()> {
        let region = self.region;
        let after = region.tokens.get(self.stop.checked_sub(1)?)?.trailing as usize;
        let rest = &region.text[after..];
        let start = after + rest.len() - rest.trim_start_matches(' ').len();
        let range = TextRange::at((start as u32).into(), 4.into());
        region.text[start..].starts_with("(**)").then_some(())?;
        let edits = Some(vec![Edit { range, text: "( ** )".to_owned() }]);
        let told = Told { slip: Slip::OperatorAsComment { operator: "**" }, place: range, edits };
        self.found.push(Change::told([Patch::new(self.stop, 0, &[SomeExpression])], EVIDENT, told));
        Some(())
    }

    /// `type 'a 'b t`
    pub(super) fn type_parameters(&mut self) {
        let (region, first) = (self.region, self.stop.wrapping_sub(2));
        let count = (first..region.len()).step_by(2).take_while(|&at| region.kind(at) == Tok::Quote).count();
        if count > 1 && first + 2 * count < region.len() {
            let commas = (1..count).map(|index| Patch::new(first + 2 * index, 0, &[Comma]));
            let patches = [Patch::new(first, 0, &[Paren])].into_iter().chain(commas).chain([Patch::new(
                first + 2 * count,
                0,
                &[CloseParen],
            )]);
            self.offer(Slip::TypeParameters, first..first + 2 * count, EVIDENT, patches);
        }
    }
}
