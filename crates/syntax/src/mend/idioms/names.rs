//! Mistakes in how a name, a label or a constant is written.

use smallvec::smallvec;

use super::{CONCEIVABLE, EVIDENT, Idioms, KNOWN};
use crate::mend::region::{Patch, Put};
use crate::token::Tok;
use crate::word::Word::{self, *};
use crate::{Edit, Slip};

impl Idioms<'_> {
    pub(super) fn keyword_as_name(&mut self, at: usize) {
        let (region, keyword) = (self.region, self.region.word(at));
        let kind = region.kind(at);
        let is_keyword =
            keyword.bytes().all(|byte| byte.is_ascii_lowercase()) && !matches!(kind, Tok::Lower | Tok::Bool);
        if !is_keyword || self.stop - at > 2 || region.tokens[at].extended {
            return;
        }
        let previous = at.wrapping_sub(1);
        let is_parameter = |&other: &usize| {
            matches!(region.kind(other), Tok::Lower | Tok::Paren) || matches!(region.word(other), "~" | "?" | ",")
        };
        let head = (0..at).rev().find(|other| !is_parameter(other)).map(|other| region.kind(other));
        let is_label = matches!(region.word(previous), "~" | "?") && region.is_tight(at);
        let is_field = region.kind(previous) == Tok::Dot && region.is_tight(at)
            || matches!(region.kind(previous), Tok::Brace | Tok::Semi | Tok::Mutable | Tok::Val)
                && matches!(region.kind(at + 1), Tok::Equal | Tok::Colon);
        let is_glue =
            matches!(kind, Tok::Let | Tok::In | Tok::If | Tok::Then | Tok::Else | Tok::With | Tok::Fun | Tok::And)
                || matches!(kind, Tok::Match | Tok::Rec | Tok::Do | Tok::Symbol)
                || matches!(keyword, "function" | "when");
        let is_bound = matches!(head, Some(Tok::Let | Tok::Rec | Tok::And | Tok::Fun)) && !region.starts_line(at);
        let cost = match () {
            () if is_label || is_field || is_bound && region.kind(at + 1) == Tok::Equal => EVIDENT,
            () if is_glue
                || at == 0
                || kind.starts_item() && region.starts_line(at) && region.indent(at) <= region.indent(0) =>
            {
                return;
            }
            () if is_bound => KNOWN,
            () => CONCEIVABLE + 14,
        };
        let is_free = |name: &std::string::String| (0..region.len()).all(|other| region.word(other) != name);
        let Some(new) = (1..=3).map(|marks| format!("{keyword}{}", "_".repeat(marks))).find(is_free) else { return };
        let edits = vec![Edit { range: region.range(at, at + 1), text: new.clone() }];
        let patch = match is_label && region.kind(at + 1) == Tok::Colon && region.is_tight(at + 1) {
            true => Patch { at: previous, removed: 3, put: smallvec![Put::Read(Tok::Label)] },
            false => Patch { at, removed: 1, put: smallvec![Put::Read(Tok::Lower)] },
        };
        self.rewrite(Slip::KeywordAsName { keyword: keyword.to_owned(), new }, cost, patch, edits);
    }

    /// Two tokens that were meant as one.
    pub(super) fn neighbours(&mut self, at: usize) {
        let region = self.region;
        let (first, second, is_tight) = (region.word(at), region.word(at + 1), region.is_tight(at + 1));
        let respelled = |text: std::string::String| vec![Edit { range: region.range(at, at + 2), text }];
        let joined =
            |word: Word| word.text().split_at_checked(first.len()) == Some((first, second)) && !second.is_empty();
        match (region.kind(at), region.kind(at + 1)) {
            (Tok::Lower, Tok::Colon) if is_tight => {
                let patch = Patch { at, removed: 2, put: smallvec![Put::Read(Tok::Label)] };
                // With a blank after it, the colon is no label's.
                let cost = if region.is_tight(at + 2) { KNOWN - 8 } else { CONCEIVABLE };
                self.rewrite(
                    Slip::MissingTilde { label: first.to_owned() },
                    cost,
                    patch,
                    respelled(format!("~{first}:")),
                );
            }
            (Tok::Dot, Tok::Number) if is_tight && second.bytes().all(|byte| byte.is_ascii_digit()) => {
                self.rewrite(Slip::LeadingDot, EVIDENT, Patch::new(at, 2, &[Float]), respelled(format!("0.{second}")));
            }
            (Tok::Label, _) if let Some(label) = first.strip_prefix('~').filter(|_| at == self.stop) => {
                let patch = Patch { at, removed: 1, put: smallvec![Put::Read(Tok::Lower), Put::Word(Colon)] };
                let edits = vec![Edit { range: region.range(at, at + 1), text: label.to_owned() }];
                self.rewrite(Slip::TildeInType, KNOWN, patch, edits);
            }
            (Tok::Quote, _) => self.single_quotes(at),
            _ if is_tight && (first, second) == ("*", ")") => {
                self.offer(Slip::CommentEnd, at..at + 2, EVIDENT, [Patch::new(at, 2, &[])]);
            }
            _ if let Some(word) = [Arrow, Assign, Cons, OrElse, AtMost, AtLeast, Differs, Set, LetStar, LetPlus]
                .into_iter()
                .find(|&word| joined(word)) =>
            {
                let slip = Slip::SplitToken { new: word.text() };
                self.offer(slip, at..at + 2, EVIDENT, [Patch::new(at, 2, &[word])]);
            }
            _ => {}
        }
    }

    pub(super) fn single_quotes(&mut self, at: usize) {
        let region = self.region;
        let Some(last) = (at + 1..region.line(at).end).find(|&other| region.word(other).ends_with('\'')) else {
            return;
        };
        // In `'a -> 'b`, the second quote opens too.
        if region.kind(last) == Tok::Quote && region.is_tight(last + 1) && region.kind(last + 1) == Tok::Lower {
            return;
        }
        let range = region.range(at, last + 1);
        let inside = &region.text[range][1..usize::from(range.len()) - 1];
        let edits = vec![Edit { range, text: format!("\"{}\"", inside.replace('"', "\\\"")) }];
        self.rewrite(Slip::SingleQuotes, KNOWN - 6, Patch::new(at, last + 1 - at, &[String]), edits);
    }

    /// `type Color`, `module utils`, and `type t = red | green`.
    pub(super) fn capital(&mut self, at: usize) -> Option<()> {
        let (region, before) = (self.region, self.region.kind(at.wrapping_sub(1)));
        let is_defined = matches!(before, Tok::Type | Tok::Module | Tok::Exception | Tok::Class | Tok::Val | Tok::Open);
        let is_case = |&other: &usize| {
            region.kind(other) == Tok::Lower && matches!(region.kind(other - 1), Tok::Equal | Tok::Bar)
        };
        let names: Vec<usize> = match region.kind(at) {
            Tok::Lower | Tok::Upper if is_defined && self.stop - at <= 1 => vec![at],
            Tok::Lower if region.kind(0) == Tok::Type && self.stop - at <= 1 && is_case(&at) => {
                region.level_from(at).filter(is_case).collect()
            }
            _ => return None,
        };
        let is_upper = region.kind(at) == Tok::Upper;
        let respelled = |at: usize| {
            let (first, rest) = region.word(at).split_at_checked(1).filter(|(first, _)| *first != "_")?;
            Some(Edit {
                range: region.range(at, at + 1),
                text: if is_upper { first.to_lowercase() } else { first.to_uppercase() } + rest,
            })
        };
        let edits: Vec<Edit> = names.iter().copied().map(respelled).collect::<Option<_>>()?;
        let put = Put::Read(if is_upper { Tok::Lower } else { Tok::Upper });
        let slip = Slip::Capital { old: region.word(at).to_owned(), new: edits[0].text.clone() };
        self.rewrite_all(
            slip,
            EVIDENT,
            names.into_iter().map(|at| Patch { at, removed: 1, put: smallvec![put] }).collect(),
            edits,
        );
        Some(())
    }

    /// `let my-list = …`
    pub(super) fn hyphen(&mut self, at: usize) {
        let region = self.region;
        let goes_on = |&sign: &usize| {
            region.word(sign) == "-"
                && region.is_tight(sign)
                && region.is_tight(sign + 1)
                && region.kind(sign + 1) == Tok::Lower
        };
        let removed = 1 + 2 * (at + 1..).step_by(2).take_while(goes_on).count();
        if region.kind(at) == Tok::Lower && removed > 1 && (at + 1..at + removed).contains(&self.stop) {
            let range = region.range(at, at + removed);
            let (old, new) = (region.text[range].to_owned(), region.text[range].replace('-', "_"));
            let patch = Patch { at, removed, put: smallvec![Put::Read(Tok::Lower)] };
            self.rewrite(Slip::Hyphen { old, new: new.clone() }, EVIDENT, patch, vec![Edit { range, text: new }]);
        }
    }
}
