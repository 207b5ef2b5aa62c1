//! One token that is written for another: by confusion, by habit from another language, or by a slip of the fingers.

use super::region::{Change, Patch, Put, Region, Told};
use super::shape::Cost;
use crate::Slip;
use crate::token::Tok;
use crate::word::Word::{self, *};

type Replacements = &'static [(&'static [Word], Cost)];

const KEYWORDS: [Word; 24] = [
    Let, Rec, And, In, If, Then, Else, Match, Try, With, When, Fun, Function, For, While, Do, Done, Begin, End, Struct,
    Type, Val, Module, Exception,
];

/// What OCaml has for tokens that are its own too.
fn confused(word: &str) -> Replacements {
    match word {
        "=" => &[(&[Arrow], 38), (&[Colon], 46), (&[Of], 60), (&[Cons], 70)],
        "->" => &[(&[Equal], 48), (&[Then], 58), (&[Assign], 52), (&[Colon], 46)],
        ":" => &[(&[Cons], 36), (&[Of], 50), (&[Arrow], 56), (&[Then], 44), (&[Do], 46)],
        "::" => &[(&[Colon], 48), (&[Equal], 62)],
        ";" => &[(&[In], 42), (&[Comma], 56)],
        "," => &[(&[Semi], 42), (&[Star], 46)],
        ")" => &[(&[CloseBracket], 46), (&[CloseBrace], 48), (&[End], 52)],
        "]" => &[(&[CloseParen], 46), (&[CloseArray], 40), (&[CloseBrace], 48)],
        "}" => &[(&[CloseParen], 46), (&[CloseBracket], 48)],
        "|]" => &[(&[CloseBracket], 46)],
        "(" => &[(&[Bracket], 52)],
        "[" => &[(&[Paren], 52), (&[Array], 46)],
        "{" => &[(&[Paren], 52)],
        "end" => &[(&[Done], 42), (&[CloseParen], 54)],
        "done" => &[(&[End], 44)],
        "do" => &[(&[Then], 44)],
        "then" => &[(&[Do], 44), (&[Arrow], 58), (&[Else], 60), (&[In], 62)],
        "in" => &[(&[Then], 58), (&[With], 56), (&[Equal], 58)],
        "of" => &[(&[With], 46), (&[Colon], 56)],
        "and" => &[(&[AndAlso], 40), (&[In, Let], 62)],
        "fun" => &[(&[Function], 40), (&[Let], 58)],
        "function" => &[(&[Fun], 46), (&[Let], 58)],
        "if" => &[(&[When], 44)],
        "when" => &[(&[If], 54), (&[With], 54)],
        "let" => &[(&[Val], 50)],
        "val" => &[(&[Let], 46)],
        "struct" => &[(&[Sig], 46)],
        "sig" => &[(&[Struct], 46)],
        "|" => &[(&[OrElse], 56), (&[Array], 46), (&[CloseArray], 46)],
        "||" => &[(&[Bar], 50)],
        "<-" => &[(&[Equal], 48), (&[Arrow], 50)],
        ";;" => &[(&[Semi], 36), (&[In], 40)],
        "'" => &[(&[Backquote], 46)],
        "*" => &[(&[Comma], 46)],
        "\\" => &[(&[Slash], 44)],
        "-" => &[(&[Arrow], 34), (&[Underscore], 50)],
        ">" => &[(&[Arrow], 52)],
        _ => &[],
    }
}

/// What OCaml has for the tokens of other languages.
fn foreign(word: &str) -> (&'static str, &'static [Word]) {
    match word {
        "=>" | "-->" => ("->", &[Arrow]),
        ":" | ":=" | "==" => ("=", &[Equal]),
        "elif" | "elsif" | "elseif" => ("else if", &[Else, If]),
        "fn" | "lambda" | "\\" => ("fun", &[Fun]),
        "def" | "var" | "const" | "func" => ("let", &[Let]),
        "case" | "switch" => ("match", &[Match]),
        "catch" | "except" | "handle" => ("with", &[With]),
        "datatype" | "data" | "enum" => ("type", &[Type]),
        ".+" => ("+.", &[PlusDot]),
        ".-" => ("-.", &[MinusDot]),
        ".*" => ("*.", &[StarDot]),
        "./" => ("/.", &[SlashDot]),
        ".." => ("to", &[To]),
        _ => ("", &[]),
    }
}

/// The replacements of one token. Any name is like some keyword, so only one that `is_suspect` is compared.
pub fn instead(region: &Region, at: usize, is_suspect: bool) -> Vec<Change> {
    let (old, place) = (region.word(at), region.range(at, at + 1));
    let mut found: Vec<Change> =
        confused(old).iter().map(|&(new, cost)| Change::new(Patch::new(at, 1, new), cost)).collect();
    // A comma at either end of its brackets is one too many, and only a tag has a capital after its quote.
    let is_between = region.kind(at.wrapping_sub(1)).ends_expression() && !region.kind(at + 1).closes();
    found.retain(|_| (old != "," || is_between) && (old != "'" || region.kind(at + 1) == Tok::Upper));
    // A `:` that ends a line is seldom meant as `::`.
    found
        .iter_mut()
        .filter(|it| it.patches[0].put[..] == [Put::Word(Cons)] && region.starts_line(at + 1))
        .for_each(|it| it.cost += 30);
    let told =
        |words: &[Word], cost, slip| Change::told([Patch::new(at, 1, words)], cost, Told { slip, place, edits: None });
    if let (new, words @ [_, ..]) = foreign(old) {
        // A name may well be one of the program's.
        let cost = if region.kind(at) == Tok::Lower && words.len() == 1 {
            41
        } else {
            33 + 9 * Cost::from(old.starts_with(':'))
        };
        found.push(told(words, cost, Slip::Foreign { old: old.to_owned(), new }));
    }
    if is_suspect && matches!(region.kind(at), Tok::Lower | Tok::Upper) && (2..=10).contains(&old.len()) {
        for keyword in KEYWORDS.into_iter().filter(|keyword| keyword.text().len().abs_diff(old.len()) <= 1) {
            let new = keyword.text();
            let is_shuffled = || old.len() == new.len() && old.bytes().all(|letter| new.as_bytes().contains(&letter));
            let cost = match () {
                () if old.eq_ignore_ascii_case(new) => 36,
                () if old.bytes().filter(|letter| !new.as_bytes().contains(letter)).count() > 1 => continue,
                () if is_shuffled() && strsim::osa_distance(old, new) <= new.len() / 2 => 36,
                () if new.len() > 2 && strsim::osa_distance(old, new) == 1 => 54,
                () => continue,
            };
            found.push(told(&[keyword], cost, Slip::Misspelt { old: old.to_owned(), new }));
        }
    }
    found
}
