//! What the changes of a path say is wrong, and where.

use text_size::TextRange;

use super::region::{Change, Patch, Put, Region};
use super::write;
use crate::token::Tok;
use crate::word::Word;
use crate::{Mend, Part, Slip};

/// Whether two changes mend the same mistake in two places. Nothing is missing by habit.
pub fn is_alike(region: &Region, one: &Change, other: &Change) -> bool {
    match (&one.told, &other.told, &one.patches[..], &other.patches[..]) {
        (Some(one), Some(other), ..) => match (&one.slip, &other.slip) {
            (Slip::MissingTilde { .. }, Slip::MissingTilde { .. }) => true,
            (one, other) => one == other && is_habit(one),
        },
        (None, None, [one], [other]) => {
            let is_stray = region.kind(one.at) == Tok::Invalid;
            let is_replacement = one.removed == 1 && other.removed == 1 && (is_stray || !one.put.is_empty());
            is_replacement && one.put == other.put && region.word(one.at) == region.word(other.at)
        }
        _ => false,
    }
}

fn is_habit(slip: &Slip) -> bool {
    matches!(slip, Slip::Foreign { .. } | Slip::KeywordAsName { .. } | Slip::SingleQuotes | Slip::LeadingDot)
        || matches!(slip, Slip::ForeignComment { .. } | Slip::CommaInType)
}

/// Changes that are alike make one mend.
pub fn mends(region: &Region, changes: &[Change]) -> Vec<Mend> {
    let mut mends: Vec<(&Change, Mend)> = Vec::new();
    let changes = paired(changes);
    for change in &changes {
        let new = mend(region, change);
        match mends.iter_mut().find(|(earlier, _)| is_alike(region, earlier, change)) {
            Some((_, earlier)) => earlier.edits.extend(new.edits),
            None => mends.push((change, new)),
        }
    }
    mends.into_iter().map(|(_, mend)| mend).collect()
}

/// The closer of the bracket that a change puts in, if it is no more than that.
fn closer_of(change: &Change) -> Option<Word> {
    let [Patch { removed: 0, put, .. }] = &change.patches[..] else { return None };
    let pairs = [(Word::Paren, Word::CloseParen), (Word::Bracket, Word::CloseBracket), (Word::Brace, Word::CloseBrace)];
    pairs.into_iter().find(|&(open, _)| put[..] == [Put::Word(open)]).map(|(_, close)| close)
}

/// With one change for an opener and the closer after it.
fn paired(changes: &[Change]) -> Vec<Change> {
    let mut all: Vec<Change> = Vec::new();
    for change in changes {
        let closes = |close: Word| matches!(&change.patches[..], [only] if *only == Patch::new(only.at, 0, &[close]));
        match all.last_mut().filter(|last| closer_of(last).is_some_and(closes) && last.start() < change.start()) {
            Some(last) => last.patches.push(change.patches[0].clone()),
            None => all.push(change.clone()),
        }
    }
    all
}

fn mend(region: &Region, change: &Change) -> Mend {
    let patch = &change.patches[0];
    let opener = (change.told.is_none() && patch.removed == 0 && change.patches.len() == 1)
        .then(|| opener(region, patch))
        .flatten();
    let (slip, place) = match &change.told {
        Some(told) => (told.slip.clone(), told.place),
        None if let [open, close] = &change.patches[..] => {
            let pair = [open, close].map(|patch| patch.words().next().map_or("", Word::text));
            (Slip::Unbracketed { pair }, region.range(open.at, close.at))
        }
        None => plain(region, patch, opener),
    };
    let edits = change.told.as_ref().and_then(|told| told.edits.clone());
    let edits = edits.unwrap_or_else(|| write::edits(region, change, opener));
    Mend { slip, place, edits, opener: opener.map(|at| region.range(at, at + 1)) }
}

fn part(word: Word) -> Option<Part> {
    Some(match word {
        Word::SomeExpression => Part::Expression,
        Word::SomePattern => Part::Pattern,
        Word::SomeType => Part::Type,
        Word::SomeModule | Word::SomeCapital => Part::Module,
        Word::SomeName => Part::Name,
        _ => return None,
    })
}

fn plain(region: &Region, patch: &Patch, opener: Option<usize>) -> (Slip, TextRange) {
    let parts = || patch.words().filter_map(part);
    // The one that is hardest to make up.
    let part =
        parts().max_by_key(|&part| (!matches!(part, Part::Expression | Part::Pattern), part == Part::Expression));
    if patch.removed > 0 {
        let place = region.range(patch.at, patch.end());
        let old = region.text[place].to_owned();
        let slip = match (part, patch.words().next_back()) {
            (Some(part), _) => Slip::Misplaced { old, part },
            (None, Some(Word::Let)) if patch.put.len() == 2 => Slip::Instead { old, new: "in let" },
            (None, Some(word)) => Slip::Instead { old, new: word.text() },
            (None, None) => Slip::Extra { old },
        };
        return (slip, place);
    }
    let goes_before = region.leans_forward(patch);
    let beside = patch.at - usize::from(!goes_before);
    let words = patch
        .words()
        .map(|word| if word.is_placeholder() && word != Word::SomePattern { "…" } else { word.text() })
        .collect();
    let slip = match part {
        Some(part) => Slip::Unfinished { part, words },
        None => Slip::Missing { words, goes_before, opener: opener.map(|at| region.word(at).to_owned()) },
    };
    (slip, region.range(beside, beside + 1))
}

/// The token that waits for the first of those that a patch puts in.
fn opener(region: &Region, patch: &Patch) -> Option<usize> {
    let wanted = patch.words().next()?;
    let (closer, openers): (Tok, &[Tok]) = match wanted {
        Word::In => (Tok::In, &[Tok::Let, Tok::LetOp]),
        Word::Then => (Tok::Then, &[Tok::If]),
        Word::With => (Tok::With, &[Tok::Match, Tok::Try]),
        Word::Do => (Tok::Done, &[Tok::While, Tok::For]),
        Word::Done => return region.opener_of(patch.at).filter(|&at| region.kind(at) == Tok::Do),
        Word::End => return region.opener_of(patch.at).filter(|&at| region.kind(at).opens_block()),
        Word::CloseParen | Word::CloseBracket | Word::CloseArray | Word::CloseBrace => {
            let is_pair = |&at: &usize| match wanted {
                Word::CloseParen => region.kind(at) == Tok::Paren,
                Word::CloseBrace => region.kind(at) == Tok::Brace,
                _ => region.kind(at) == Tok::Bracket,
            };
            return region.opener_of(patch.at).filter(is_pair);
        }
        _ => return None,
    };
    let mut closed = 0_usize;
    region.level_before(patch.at).find(|&at| {
        let opens = openers.contains(&region.kind(at));
        let is_found = opens && closed == 0;
        closed = (closed + usize::from(region.kind(at) == closer)).saturating_sub(usize::from(opens));
        is_found
    })
}
