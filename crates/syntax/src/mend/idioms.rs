//! Well-known mistakes that take more than one token to mend.

use smallvec::smallvec;
use text_size::{TextRange, TextSize};

use super::region::{Change, Patch, Put, Region, Told};
use super::shape::Cost;
use crate::token::Tok;
use crate::word::Word::{self, *};
use crate::{Edit, Slip};

/// The text has hardly another reading.
const EVIDENT: Cost = 28;
const KNOWN: Cost = 40;
const CONCEIVABLE: Cost = 56;
/// How far before the stop a mistake of a few tokens may start.
const REACH: usize = 12;

/// The changes that may get past the token `stop`.
pub fn at(region: &Region, stop: usize) -> Vec<Change> {
    let mut idioms = Idioms { region, stop, found: Vec::new() };
    idioms.sequence_before_else();
    idioms.semicolon_before_definition();
    idioms.bare_expression();
    idioms.comma_in_type();
    idioms.value_as_pattern();
    idioms.missing_match();
    idioms.extra_match();
    idioms.braces();
    idioms.block_as_argument();
    idioms.operator_as_value();
    idioms.ternary();
    for at in (stop.saturating_sub(REACH)..region.len().min(stop + 1)).rev() {
        idioms.keyword_as_name(at);
        idioms.curried_constructor(at);
        idioms.neighbours(at);
        idioms.foreign_comment(at);
    }
    idioms.found
}

struct Idioms<'a> {
    region: &'a Region<'a>,
    stop: usize,
    found: Vec<Change>,
}

fn insertion(at: u32, text: impl Into<std::string::String>) -> Edit {
    Edit { range: TextRange::empty(TextSize::new(at)), text: text.into() }
}

impl Idioms<'_> {
    /// `place` is a range of tokens.
    fn offer(
        &mut self,
        slip: Slip,
        place: std::ops::Range<usize>,
        cost: Cost,
        patches: impl IntoIterator<Item = Patch>,
    ) {
        let told = Told { slip, place: self.region.range(place.start, place.end), edits: None };
        self.found.push(Change::told(patches, cost, told));
    }

    /// The same where the text changes otherwise than the tokens do.
    fn rewrite(&mut self, slip: Slip, cost: Cost, patch: Patch, edits: Vec<Edit>) {
        let place = self.region.range(patch.at, patch.end().max(patch.at + 1));
        self.found.push(Change::told([patch], cost, Told { slip, place, edits: Some(edits) }));
    }

    fn sequence_before_else(&mut self) -> Option<()> {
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
        None
    }

    fn semicolon_before_definition(&mut self) {
        let (region, last) = (self.region, self.region.len() - 1);
        if self.stop > last && region.kind(last) == Tok::Semi {
            self.offer(Slip::SemicolonBeforeDefinition, last..last + 1, EVIDENT, [Patch::new(last, 1, &[])]);
        }
    }

    fn bare_expression(&mut self) {
        let region = self.region;
        if !region.surroundings.is_separated {
            let start = region.tokens[0].start;
            for (words, text) in
                [(&[Let, Paren, CloseParen, Equal][..], "let () = "), (&[Let, Underscore, Equal], "let _ = ")]
            {
                // The indentation of what follows is not held against it.
                let cost = CONCEIVABLE + Cost::from(words.len() == 3);
                self.rewrite(Slip::BareExpression, cost, Patch::new(0, 0, &[SemiSemi]), vec![insertion(start, text)]);
            }
        }
    }

    fn keyword_as_name(&mut self, at: usize) {
        let (region, keyword) = (self.region, self.region.word(at));
        let kind = region.kind(at);
        let is_keyword =
            keyword.bytes().all(|byte| byte.is_ascii_lowercase()) && !matches!(kind, Tok::Lower | Tok::Bool);
        if !is_keyword || self.stop - at > 2 || region.tokens[at].extended {
            return;
        }
        // It is where a name is bound, or is none of those that hold code together.
        let is_bound =
            matches!(region.kind(at.wrapping_sub(1)), Tok::Let | Tok::Rec | Tok::Dot | Tok::Brace | Tok::Val)
                && matches!(region.kind(at + 1), Tok::Equal | Tok::Colon)
                || matches!(region.word(at.wrapping_sub(1)), "~" | "?" | ".") && region.is_tight(at);
        let is_glue =
            matches!(kind, Tok::Let | Tok::In | Tok::If | Tok::Then | Tok::Else | Tok::With | Tok::Fun | Tok::And)
                || matches!(kind, Tok::Match | Tok::Rec | Tok::Do | Tok::Symbol)
                || matches!(keyword, "function" | "when");
        let cost = match (is_bound, is_glue) {
            (true, _) => EVIDENT,
            (false, false) => KNOWN + 6,
            (false, true) => 2 * CONCEIVABLE,
        };
        let is_free = |name: &std::string::String| (0..region.len()).all(|other| region.word(other) != name);
        let Some(new) = (1..=3).map(|marks| format!("{keyword}{}", "_".repeat(marks))).find(is_free) else { return };
        let edits = vec![Edit { range: region.range(at, at + 1), text: new.clone() }];
        let patch = Patch { at, removed: 1, put: smallvec![Put::Read(Tok::Lower)] };
        self.rewrite(Slip::KeywordAsName { keyword: keyword.to_owned(), new }, cost, patch, edits);
    }

    /// The index after the name, constant or brackets that start at `at`.
    fn atom_end(&self, mut at: usize) -> Option<usize> {
        let region = self.region;
        at += usize::from(matches!(region.word(at), "!" | "`"));
        at = match region.kind(at) {
            Tok::Lower | Tok::Upper | Tok::Underscore | Tok::Number | Tok::Char | Tok::String | Tok::Bool => at + 1,
            Tok::Paren | Tok::Bracket | Tok::Brace => {
                region.level_from(at + 1).last().filter(|&end| region.kind(end) == Tok::Close)? + 1
            }
            _ => return None,
        };
        if region.kind(at) == Tok::Dot { crate::grow(|| self.atom_end(at + 1)) } else { Some(at) }
    }

    fn curried_constructor(&mut self, at: usize) {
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

    fn comma_in_type(&mut self) -> Option<()> {
        let (region, close) = (self.region, self.stop.checked_sub(1)?);
        let open = (region.word(close) == ")").then(|| region.opener_of(close))??;
        let commas: Vec<usize> = region.level_from(open + 1).filter(|&at| region.word(at) == ",").collect();
        let first = *commas.first()?;
        self.offer(Slip::CommaInType, first..first + 1, EVIDENT, commas.iter().map(|&at| Patch::new(at, 1, &[Star])));
        None
    }

    fn value_as_pattern(&mut self) -> Option<()> {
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
        None
    }

    /// `let f l = | [] -> …`
    fn missing_match(&mut self) -> Option<()> {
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
        None
    }

    fn extra_match(&mut self) -> Option<()> {
        let region = self.region;
        let with = (self.stop.saturating_sub(REACH)..self.stop).rfind(|&at| region.kind(at) == Tok::With)?;
        let start = region.level_before(with).take(REACH).find(|&at| region.kind(at) == Tok::Match)?;
        self.offer(Slip::ExtraMatch, start..with + 1, CONCEIVABLE + 6, [Patch::new(start, with + 1 - start, &[])]);
        None
    }

    /// `List.map fun x -> x + 1 l`
    fn block_as_argument(&mut self) -> Option<()> {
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
        None
    }

    /// `let add = + in`
    fn operator_as_value(&mut self) {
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
    fn braces(&mut self) -> Option<()> {
        let region = self.region;
        let open = region.level_before(self.stop).last().filter(|&at| region.word(at) == "{")?;
        let close = region.level_from(open + 1).last().filter(|&at| region.word(at) == "}")?;
        let mut pairs = [([Paren, CloseParen], "( … )"), ([Bracket, CloseBracket], "[ … ]")];
        pairs.rotate_left(usize::from(close == open + 1));
        for (rank, ([first, last], new)) in (0..).zip(pairs) {
            let patches = [Patch::new(open, 1, &[first]), Patch::new(close, 1, &[last])];
            self.offer(Slip::Braces { new }, open..open + 1, CONCEIVABLE + rank, patches);
        }
        None
    }

    /// `c ? a : b`
    fn ternary(&mut self) -> Option<()> {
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
        None
    }

    /// Two tokens that were meant as one.
    fn neighbours(&mut self, at: usize) {
        let region = self.region;
        let (first, second, is_tight) = (region.word(at), region.word(at + 1), region.is_tight(at + 1));
        let respelled = |text: std::string::String| vec![Edit { range: region.range(at, at + 2), text }];
        let joined =
            |word: Word| word.text().split_at_checked(first.len()) == Some((first, second)) && !second.is_empty();
        match (region.kind(at), region.kind(at + 1)) {
            (Tok::Lower, Tok::Colon) if is_tight => {
                let patch = Patch { at, removed: 2, put: smallvec![Put::Read(Tok::Label)] };
                // With a blank after it, the colon is no label's.
                let cost = if region.is_tight(at + 2) { KNOWN - 6 } else { CONCEIVABLE };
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
            (Tok::Quote, _) => self.single_quotes(at),
            _ if is_tight && (first.ends_with('*'), second) == (true, ")") && first.len() == 1 => {
                self.offer(Slip::CommentEnd, at..at + 2, EVIDENT, [Patch::new(at, 2, &[])]);
            }
            _ if let Some(word) =
                [Arrow, Assign, Cons, OrElse, AtMost, AtLeast, Differs, Set].into_iter().find(|&word| joined(word)) =>
            {
                let slip = Slip::SplitToken { new: word.text() };
                self.offer(slip, at..at + 2, EVIDENT, [Patch::new(at, 2, &[word])]);
            }
            _ => {}
        }
    }

    fn single_quotes(&mut self, at: usize) {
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

    /// `// …` or `# …` up to the end of the line, or `/* … */`.
    fn foreign_comment(&mut self, at: usize) -> Option<()> {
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
        None
    }
}
