//! No rule may depend on spelling, on layout, or on what else a file holds. So each example of a mistake is changed
//! in ways that keep its meaning, and must keep its mistake, its place and its fix.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::process::Command;

use serde_json::Value;
use syntax::{TextRange, TextSize};

use crate::Folder;
use crate::explanations::{apply, cases, check, compiles};

/// Definitions that no example uses, of the kinds and the types that the examples have.
const BEFORE: &str = "type zq_shape = Zq_round of int | Zq_flat\ntype zq_pair = { zq_left : int; zq_right : string }\n\
                      let zq_twice zq_n = zq_n * 2\nmodule Zq = struct type t = int let zq_zero : t = 0 end;;\n";
const AFTER: &str = "\nlet rec zq_count = function [] -> 0 | _ :: zq_rest -> 1 + zq_count zq_rest\n\
                     let zq_text = string_of_int (zq_twice (zq_count [ 1.5 ]))\n";

fn spans(text: &str) -> Vec<Range<usize>> {
    syntax::token_spans(text, TextRange::up_to(TextSize::of(text))).into_iter().map(Range::from).collect()
}

fn tokens(text: &str) -> Vec<String> {
    spans(text).into_iter().map(|span| text[span].to_owned()).collect()
}

/// What the product makes of a program, in terms that do not depend on its layout.
#[derive(Debug)]
struct Verdict {
    mistake: String,
    /// The numbers of the tokens in each location of the first source.
    places: Vec<Range<usize>>,
    /// The program after the first fix.
    fixed: String,
}

fn verdict(source: &str) -> Result<Verdict, String> {
    let report: Value = serde_json::from_str(&check(source, &["--format", "json"])).unwrap();
    let [error] = &report["errors"].as_array().unwrap()[..] else { return Err("several errors".to_owned()) };
    let (fix, spans) = (error["fixes"].get(0).ok_or("no fix")?, spans(source));
    let place = |location: &Value| {
        let [start, end] = ["start", "end"].map(|side| location[side]["offset"].as_u64().unwrap() as usize);
        spans.partition_point(|span| span.end <= start)..spans.partition_point(|span| span.start < end)
    };
    Ok(Verdict {
        mistake: fix["mistake"].as_str().unwrap().to_owned(),
        places: error["sources"][0]["locations"].as_array().unwrap().iter().map(place).collect(),
        fixed: apply(source, fix),
    })
}

/// The name in a token: that of `~label:` or `'a`, or all of a word or an operator.
fn name_in(token: &str) -> Option<&str> {
    let is_word = |name: &&str| {
        let is_plain = name.chars().all(|char| char.is_alphanumeric() || "_'".contains(char));
        is_plain && (syntax::is_identifier(name) || name.starts_with(char::is_uppercase))
    };
    let is_operator = token.len() > 2 && token.ends_with(['*', '+', '=', '|']);
    Some(token.trim_start_matches(['~', '?']).trim_end_matches(':')).filter(is_word).or(is_operator.then_some(token))
}

/// Another name. Two names that differ in a letter still do, so a misspelling stays one.
fn disguise(name: &str) -> String {
    if let Some(last) = name.chars().last().and_then(|last| "*+=|".find(last)) {
        return format!("{}{}", &name[..name.len() - 1], &"@$^%"[last..=last]);
    }
    let shift = |char: char, first: char| (first as u8 + (char as u8 - first as u8 + 7) % 26) as char;
    let other = |char| match char {
        'a'..='z' => shift(char, 'a'),
        'A'..='Z' => shift(char, 'A'),
        _ => char,
    };
    name.chars().map(other).collect()
}

/// The text with each of `names` disguised, but not as a member of a module whose name stays.
fn renamed(text: &str, names: &BTreeSet<String>) -> String {
    let (mut result, words) = (text.to_owned(), tokens(text));
    for (index, span) in spans(text).into_iter().enumerate().rev() {
        let is_foreign = matches!(&words[..index], [.., module, dot]
            if dot == "." && module.starts_with(char::is_uppercase) && !names.contains(module));
        if let Some(name) = name_in(&words[index]).filter(|name| names.contains(*name) && !is_foreign) {
            result.replace_range(span, &words[index].replacen(name, &disguise(name), 1));
        }
    }
    result
}

/// The place and the kind of the compiler's first error. A disguised name is as long as it was.
fn complaint(source: &str) -> Vec<String> {
    let folder = Folder::with(&[("case.ml", source)]);
    let flags = ["-i", "-w", "-a", "-strict-sequence", "-error-style", "short", "case.ml"];
    let output = Command::new("ocamlc").current_dir(folder.root()).args(flags).output().unwrap();
    String::from_utf8_lossy(&output.stderr).split_whitespace().take(8).map(str::to_owned).collect()
}

/// The names that a program defines: those that can change, as far as the compiler sees, before and after its fix.
fn own_names(source: &str, fixed: &str) -> BTreeSet<String> {
    let names = |text| tokens(text).iter().filter_map(|token| name_in(token)).map(str::to_owned).collect();
    let (before, after): (BTreeSet<String>, BTreeSet<String>) = (names(source), names(fixed));
    let (mut own, error) = (BTreeSet::new(), complaint(source));
    // The members of a module can change only once the module has.
    let candidates = before.union(&after).filter(|name| !before.contains(&disguise(name)));
    for name in candidates.clone().filter(|name| name.starts_with(char::is_uppercase)).chain(candidates) {
        let tried = own.iter().chain([name]).cloned().collect();
        if compiles(&renamed(fixed, &tried)) && complaint(&renamed(source, &tried)) == error {
            own = tried;
        }
    }
    // A name that the fix takes away may be a misspelling of one that stays, or text that lacks its quotes.
    let is_foreign = after.difference(&before).any(|new| !own.contains(new));
    let is_kept = |name: &String| renamed(fixed, &own) != renamed(fixed, &(&own - &[name.clone()].into()));
    own.iter().filter(|name| is_kept(name) || !is_foreign && !fixed.contains(*name)).cloned().collect()
}

/// The text with `gap` for all its blanks and comments, and `padding` inside all its brackets.
fn laid_out(text: &str, gap: &str, padding: &str) -> String {
    let (spans, mut result) = (spans(text), String::new());
    for (index, span) in spans.iter().enumerate() {
        result += &text[span.clone()];
        let Some(next) = spans.get(index + 1) else { break };
        let is_inside =
            ["(", "[", "{"].contains(&&text[span.clone()]) || [")", "]", "}"].contains(&&text[next.clone()]);
        result += match span.end < next.start {
            true => gap,
            false if is_inside => padding,
            false => "",
        };
    }
    result + "\n"
}

/// Whether two programs have the same tokens, but for the names that a fix is `free` to make up.
fn is_same(expected: &str, found: &str, free: &BTreeSet<String>) -> bool {
    let (expected, found, mut chosen) = (tokens(expected), tokens(found), BTreeMap::new());
    let mut agree = |(one, other): (&String, &String)| match free.contains(one) {
        true => *chosen.entry(one.clone()).or_insert(other.clone()) == *other,
        false => one == other,
    };
    expected.len() == found.len() && expected.iter().zip(&found).all(&mut agree)
}

/// A change to a program that keeps its meaning.
struct Transformation<'a> {
    apply: &'a dyn Fn(&str) -> String,
    /// How many tokens it puts before the program's own.
    added: usize,
    /// The names that the fix makes up, as they are after the change.
    free: BTreeSet<String>,
}

fn compare(source: &str, original: &Verdict, change: &Transformation) -> Result<(), String> {
    let changed = (change.apply)(source);
    let found = verdict(&changed).map_err(|why| format!("{why} for\n{changed}"))?;
    let places: Vec<_> = original.places.iter().map(|at| at.start + change.added..at.end + change.added).collect();
    let is_same_fix = is_same(&(change.apply)(&original.fixed), &found.fixed, &change.free);
    let keeps_comments = found.fixed.matches("(*").count() >= changed.matches("(*").count();
    match found.mistake == original.mistake && found.places == places && is_same_fix && keeps_comments {
        true => Ok(()),
        false => Err(format!("{original:?}\nbecomes {found:?}\nfor\n{changed}")),
    }
}

fn each_example(test: impl Fn(&str, &Verdict) -> Result<(), String>) {
    let complain = |(name, path)| {
        let source = std::fs::read_to_string(path).unwrap();
        test(&source, &verdict(&source).unwrap()).err().map(|complaint| format!("== {name}: {complaint}"))
    };
    let complaints: Vec<String> =
        [cases("mistakes"), cases("repairs")].concat().into_iter().filter_map(complain).collect();
    assert!(complaints.is_empty(), "\n{}", complaints.join("\n"));
}

#[test]
fn all_that_a_program_defines_is_renamed_and_nothing_else() {
    let source =
        "module M = struct type t = A of { n : int } end\nlet length ~on (M.A r) = List.length on + r.n + 1.\n";
    let other = "module T = struct type a = H of { u : int } end\nlet slunao ~vu (T.H y) = List.length vu + y.u + 1.\n";
    assert_eq!(renamed(source, &own_names(source, &source.replace("1.", "1"))), other);
}

#[test]
fn other_names_change_nothing() {
    each_example(|source, original| {
        let (own, written) = (own_names(source, &original.fixed), tokens(source));
        let free = own.iter().filter(|name| !written.contains(name)).map(|name| disguise(name)).collect();
        compare(source, original, &Transformation { apply: &|text| renamed(text, &own), added: 0, free })
    });
}

#[test]
fn another_layout_changes_nothing() {
    each_example(|source, original| {
        [(" ", ""), ("\n", " "), ("\r\n\t", "\r\n"), (" (* ; *) ", "")].into_iter().try_for_each(|(gap, padding)| {
            let apply = &|text: &str| laid_out(text, gap, padding);
            compare(source, original, &Transformation { apply, added: 0, free: BTreeSet::new() })
        })
    });
}

#[test]
fn unrelated_definitions_change_nothing() {
    let apply = &|text: &str| format!("{BEFORE}{text}{AFTER}");
    let change = Transformation { apply, added: tokens(BEFORE).len(), free: BTreeSet::new() };
    each_example(|source, original| compare(source, original, &change));
}
