//! Conditions that are written as items or attributes: those of `ppx_optcomp`, and `[@@@ifge 5.1]`.

use rustc_hash::FxHashMap;

use super::branches::{Branches, Branching};
use super::condition::holds;
use super::{Refusal, UNDECIDED, blank, first_word, version_is};
use crate::dialect::{Dialect, Ppx};
use crate::lexer::raw_tokens;
use crate::token::{Tok, Token};

/// How many files one text may import, with those that they import.
const MOST_IMPORTS: usize = 100;

struct Masker<'a> {
    dialect: &'a Dialect,
    branches: Branches,
    /// `None` for a name that is undefined again.
    defined: FxHashMap<&'a str, Option<&'a str>>,
    imports: usize,
    /// Something that is not known, such as an imported file that is not there, may have defined any name.
    has_unknowns: bool,
}

/// The text with blanks for the conditions and for the branches that are not taken. What `[@if …]` takes away is left
/// with `[@if]`, as only the grammar knows where it ends. `None` if the text has no condition.
pub(super) fn mask(text: &str, dialect: &Dialect) -> Result<Option<String>, Refusal> {
    let has = |part: &str| memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some();
    if !["[%%if", "@if", "[%%import", "[%%define"].into_iter().any(has) {
        return Ok(None);
    }
    let (branches, defined) = Default::default();
    let mut masker = Masker { dialect, branches, defined, imports: 0, has_unknowns: false };
    let (mut masked, mut done) = (Vec::from(text), 0);
    let mut tokens = raw_tokens(text, 0);
    while let Some(token) = tokens.next() {
        let start = if masker.branches.is_active() { token.start as usize } else { done };
        if let Some(holds) = masker.keeps(text, token)? {
            let skipped = if holds { 0 } else { "[@if".len() };
            blank(&mut masked[start + skipped..token.end as usize - usize::from(!holds)]);
            continue;
        }
        match masker.obey_token(text, token) {
            Ok(false) => continue,
            Ok(true) => done = token.end as usize,
            Err(refusal) if token.kind == Tok::Attribute => return Err(refusal),
            Err(refusal) => {
                blank(&mut masked[start..token.end as usize]);
                done = enclose(text, &mut masked, token, &mut tokens).ok_or(refusal)?;
                masker.branches.follow(Branching::End)?;
                masker.has_unknowns = true;
                continue;
            }
        }
        blank(&mut masked[start..done]);
    }
    if !masker.branches.is_active() {
        blank(&mut masked[done..]);
    }
    Ok(String::from_utf8(masked).ok())
}

/// Makes one extension node, which is not known, of the branches from the directive `first` on. So all that they
/// declare is unknown, and the rest of the text can be checked. Gives its end.
fn enclose(text: &str, masked: &mut [u8], first: Token, rest: &mut impl Iterator<Item = Token>) -> Option<usize> {
    masked[first.start as usize..][.."[%%if".len()].copy_from_slice(b"[%%if");
    let mut depth = 1;
    for token in rest.filter(|token| token.kind == Tok::ItemExtension) {
        match inside(text, token, "[%%")?.0 {
            "if" | "ifdef" | "ifndef" => depth += 1,
            "endif" => depth -= 1,
            "elif" | "else" | "define" | "undef" => {}
            _ => continue,
        }
        blank(&mut masked[token.start as usize..token.end as usize - usize::from(depth == 0)]);
        if depth == 0 {
            return Some(token.end as usize);
        }
    }
    None
}

fn inside<'a>(text: &'a str, token: Token, opening: &str) -> Option<(&'a str, &'a str)> {
    Some(first_word(token.text(text).strip_prefix(opening)?.strip_suffix(']')?))
}

impl<'a> Masker<'a> {
    /// Whether the condition of an `[@if …]` holds. `None` for any other token.
    fn keeps(&self, text: &str, token: Token) -> Result<Option<bool>, Refusal> {
        let is_ours = token.kind == Tok::Attribute && self.dialect.has(Ppx::Optcomp) && self.branches.is_active();
        match inside(text, token, "[@").filter(|_| is_ours && token.text(text).starts_with("[@if")) {
            Some(("if", condition)) => self.test(condition).map(Some).ok_or(UNDECIDED),
            _ => Ok(None),
        }
    }

    /// False if the token is no directive.
    fn obey_token(&mut self, text: &'a str, token: Token) -> Result<bool, Refusal> {
        match token.kind {
            Tok::ItemExtension if self.dialect.has(Ppx::Optcomp) => {
                inside(text, token, "[%%").map_or(Ok(false), |(word, rest)| self.obey(word, rest))
            }
            Tok::Attribute => {
                inside(text, token, "[@@@").map_or(Ok(false), |(word, rest)| self.obey_version(word, rest))
            }
            _ => Ok(false),
        }
    }

    fn obey_version(&mut self, word: &str, rest: &str) -> Result<bool, Refusal> {
        let version = |operator| version_is(self.dialect, operator, rest);
        let branching = match (word, word.split_once("if")) {
            ("endif", _) if self.branches.is_in_condition() => Branching::End,
            ("else" | "else_", _) if self.branches.is_in_condition() => Branching::Else,
            (_, Some(("", operator @ ("ge" | "gt" | "le" | "lt")))) => Branching::If(version(operator)),
            (_, Some(("el", operator @ ("ge" | "gt" | "le" | "lt")))) => Branching::Elif(version(operator)),
            _ => return Ok(false),
        };
        self.branches.follow(branching).map(|()| true)
    }

    fn obey(&mut self, word: &str, rest: &'a str) -> Result<bool, Refusal> {
        let branching = match word {
            "endif" if self.branches.is_in_condition() => Branching::End,
            "else" if self.branches.is_in_condition() => Branching::Else,
            "if" => Branching::If(self.test(rest)),
            "elif" => Branching::Elif(self.test(rest)),
            "ifdef" => Branching::If(self.test(&format!("defined {rest}"))),
            "ifndef" => Branching::If(self.test(&format!("not defined {rest}"))),
            "define" | "undef" if self.branches.is_active() => {
                let (name, body) = first_word(rest);
                self.defined.insert(name, (word == "define").then_some(body));
                return Ok(true);
            }
            "import" | "include" if self.branches.is_active() && (word == "import" || self.imports > 0) => {
                let outer = std::mem::take(&mut self.branches);
                self.has_unknowns |= self.import(rest.trim().trim_matches('"')).is_err();
                self.branches = outer;
                return Ok(true);
            }
            _ => return Ok(matches!(word, "define" | "undef" | "import" | "error" | "warning")),
        };
        self.branches.follow(branching).map(|()| true)
    }

    /// Obeys the directives of a file, which is C or OCaml.
    fn import(&mut self, path: &str) -> Result<(), Refusal> {
        let (dialect, name) = (self.dialect, path.rsplit('/').next().unwrap_or(path));
        self.imports += 1;
        let found = dialect.imports.iter().find(|(own, _)| own == name && self.imports <= MOST_IMPORTS);
        let (_, text) = found.ok_or(UNDECIDED)?;
        if !name.ends_with(".h") {
            return raw_tokens(text, 0).try_for_each(|token| self.obey_token(text, token).map(drop));
        }
        let mut directives = text.lines().filter_map(|line| line.strip_prefix('#')?.split("/*").next()).map(first_word);
        directives.try_for_each(|(word, rest)| self.obey(word, rest).map(drop))
    }

    fn test(&self, condition: &str) -> Option<bool> {
        holds(
            &condition.replace("not_defined_permissive", "not_defined").replace("not_defined", "not defined"),
            &|name| self.meaning(name),
        )
    }

    fn meaning(&self, name: &str) -> Option<Option<String>> {
        let built_in = match name {
            _ if self.defined.contains_key(name) => return Some(self.defined[name].map(str::to_owned)),
            "ocaml_version" => {
                self.dialect.version.map(|[major, minor, patch]| format!("({major}, {minor}, {patch})"))?
            }
            "os_type" => if cfg!(windows) { "\"Win32\"" } else { "\"Unix\"" }.to_owned(),
            "host_is_i386" => cfg!(target_arch = "x86").to_string(),
            // These are false for a compiler as it is usually built, and a program must be well typed there too.
            "flambda" | "flambda2" | "flambda_backend" => "false".to_owned(),
            _ => return (!self.has_unknowns && !self.dialect.is_guessed()).then_some(None),
        };
        Some(Some(built_in))
    }
}
