//! The interface of a parser, from the declarations of its grammar.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Words;

#[derive(Default, Hash)]
struct Declarations<'a> {
    tokens: Vec<(&'a str, Option<&'a str>)>,
    starts: Vec<&'a str>,
    types: BTreeMap<&'a str, &'a str>,
    /// The `open`s and module aliases of the header, which the types of start symbols may rely on.
    scope: Vec<&'a str>,
}

impl<'a> Declarations<'a> {
    fn read(&mut self, text: &'a str) -> Option<()> {
        let (mut words, mut keyword, mut ty) = (Words(text), "", None);
        loop {
            let word = words.next()?;
            match (word, keyword) {
                ("%%", _) => return Some(()),
                ("%parameter", _) => return None,
                ("%{", _) => self.read_header(words.code("%}")?),
                ("<", _) => ty = Some(words.code(">")?),
                ("[", _) => _ = words.code("]")?,
                ("(", _) => _ = words.by_ref().find(|word| *word == ")"),
                _ if word.starts_with('%') => (keyword, ty) = (word, None),
                _ if !word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') => {}
                (_, "%token") if self.tokens.iter().all(|(name, _)| *name != word) => self.tokens.push((word, ty)),
                (_, "%start" | "%type") => {
                    self.starts.extend((keyword == "%start").then_some(word));
                    self.types.extend(ty.map(|ty| (word, ty)));
                }
                _ => {}
            }
        }
    }

    fn read_header(&mut self, header: &'a str) {
        let is_path = |word: &str| word.starts_with(char::is_uppercase) && !word.contains('(');
        self.scope.extend(header.lines().filter(|line| match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["open" | "open!", path] | ["module", _, "=", path] => is_path(path),
            _ => false,
        }));
    }
}

/// It has what either generator gives, and what Menhir adds for `--table` as unknown modules.
pub(super) fn interface(texts: &[String], flags: &[String]) -> Option<String> {
    let mut found = Declarations::default();
    texts.iter().try_for_each(|text| found.read(text))?;
    let token = |(name, ty): &(&str, Option<&str>)| {
        ty.map_or_else(|| format!("\n| {name}"), |ty| format!("\n| {name} of ({ty})"))
    };
    let tokens = match flags.iter().skip_while(|flag| *flag != "--external-tokens").nth(1) {
        Some(module) => format!("{module}.token"),
        None => Some(found.tokens.iter().map(token).collect::<String>()).filter(|all| !all.is_empty())?,
    };
    let state = if flags.iter().any(|flag| flag == "--exn-carries-state") { " of int" } else { "" };
    let mut out = format!("type token = {tokens}\nexception Error{state}\ntype own' := token\n");
    out += "module MenhirInterpreter : [%generated]\nmodule Incremental : [%generated]\nmodule Tables : [%generated]\n";
    out += &found.scope.join("\n");
    for start in &found.starts {
        let ty = found.types.get(start).unwrap_or(&"'result");
        out += &format!("\nval {start} : (Stdlib.Lexing.lexbuf -> own') -> Stdlib.Lexing.lexbuf -> ({ty})");
    }
    Some(out)
}

/// It changes with all that [`interface`] takes from this text, and not with the rules.
pub(super) fn fingerprint(text: &str) -> Option<u64> {
    let mut declarations = Declarations::default();
    declarations.read(text)?;
    Some(FxBuildHasher.hash_one(declarations))
}
