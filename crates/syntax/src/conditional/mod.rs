//! Conditional text: cppo's directives, `[%%if]`, `[@@@ifge 5.1]` and `##V>=5##`. The directives and the branches
//! that are not taken become blanks, so every position stays as it is.

mod condition;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::condition::{compares, holds};
use crate::dialect::{Dialect, Ppx};
use crate::lexer::Lexer;
use crate::token::{Tok, Token};

/// A clause that says why a text cannot be read.
pub type Refusal = &'static str;

const UNDECIDED: Refusal = "it has a condition for a preprocessor that only a build can decide";
const MACRO: Refusal = "it uses a macro or an `#include` of cppo, which is not run";

enum Directive {
    /// `None` if the condition cannot be told.
    If(Option<bool>),
    Elif(Option<bool>),
    Else,
    End,
    Nothing,
}

struct Branch {
    is_taken: bool,
    /// This branch or an earlier one was taken, or the whole is in one that was not.
    is_settled: bool,
}

struct Masker<'a> {
    text: &'a str,
    dialect: &'a Dialect,
    masked: Vec<u8>,
    branches: Vec<Branch>,
    /// `None` for a name that is undefined again.
    macros: FxHashMap<String, Option<String>>,
    /// A definition may have come from another file.
    has_imports: bool,
}

/// The text that the compiler sees, or `None` if that is the text itself.
pub fn mask(text: &str, dialect: &Dialect) -> Result<Option<String>, Refusal> {
    if !may_have_directives(text) {
        return Ok(None);
    }
    let prefixed = without_version_prefixes(text, dialect)?;
    let source = prefixed.as_deref().unwrap_or(text);
    let macros = dialect.defines.iter().flatten().map(|(name, value)| (name.clone(), Some(value.clone()))).collect();
    let mut masker =
        Masker { text: source, dialect, masked: source.into(), branches: Vec::new(), macros, has_imports: false };
    masker.run()?;
    Ok(String::from_utf8(masker.masked).ok().filter(|masked| masked != text))
}

fn may_have_directives(text: &str) -> bool {
    let is_marked = |at: usize| {
        let (before, rest) = (text[..at].trim_end_matches([' ', '\t']), text[at + 1..].trim_start_matches([' ', '\t']));
        (before.is_empty() || before.ends_with('\n'))
            && ["if", "define", "include", "ext", "#V"].iter().any(|it| rest.starts_with(it))
    };
    let has = |part: &str| memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some();
    memchr::memchr_iter(b'#', text.as_bytes()).any(is_marked) || has("[%%if") || has("[@@@if")
}

fn blank(bytes: &mut [u8]) {
    bytes.iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
}

/// Whether the compiler's version is so related to one such as `4.08`, of which only the given numbers count.
fn version_is(dialect: &Dialect, operator: &str, number: &str) -> Option<bool> {
    let wanted: Vec<i64> = number.trim().split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    compares(operator, dialect.version?.get(..wanted.len())?.cmp(&wanted))
}

/// A line that starts with `##V>=4.08##` is there only for those versions, in a comment or a string too.
fn without_version_prefixes(text: &str, dialect: &Dialect) -> Result<Option<String>, Refusal> {
    if !text.contains("##V") {
        return Ok(None);
    }
    let (mut masked, mut start) = (Vec::from(text), 0);
    for line in text.split_inclusive('\n') {
        let mut rest = line;
        while let Some((test, after)) = rest.strip_prefix("##V").and_then(|it| it.split_once("##")) {
            let (operator, number) = test.split_at(test.find(|it: char| it.is_ascii_digit()).ok_or(UNDECIDED)?);
            rest = if version_is(dialect, operator.trim(), number).ok_or(UNDECIDED)? { after } else { "" };
        }
        blank(&mut masked[start..start + line.len() - rest.len()]);
        start += line.len();
    }
    Ok(String::from_utf8(masked).ok())
}

impl Masker<'_> {
    fn is_active(&self) -> bool {
        self.branches.last().is_none_or(|branch| branch.is_taken)
    }

    fn run(&mut self) -> Result<(), Refusal> {
        let (mut lexer, mut done) = (Lexer::new(self.text, 0), 0);
        loop {
            let token = lexer.raw();
            let found = if token.kind == Tok::Eof {
                Some((Directive::Nothing, self.text.len()))
            } else {
                self.directive(token)?
            };
            let Some((directive, end)) = found else {
                if self.is_active() && matches!(token.kind, Tok::Lower | Tok::Upper) {
                    self.expand(token)?;
                }
                continue;
            };
            let start = if self.is_active() { token.start as usize } else { done };
            blank(&mut self.masked[start..end]);
            self.obey(directive)?;
            if token.kind == Tok::Eof {
                return Ok(());
            }
            (lexer, done) = (Lexer::new(self.text, end as u32), end);
        }
    }

    fn obey(&mut self, directive: Directive) -> Result<(), Refusal> {
        let condition = match directive {
            Directive::If(condition) => {
                self.branches.push(Branch { is_taken: false, is_settled: !self.is_active() });
                condition
            }
            Directive::Elif(condition) => condition,
            Directive::Else => Some(true),
            Directive::End => return self.branches.pop().map(drop).ok_or(UNDECIDED),
            Directive::Nothing => return Ok(()),
        };
        let branch = self.branches.last_mut().ok_or(UNDECIDED)?;
        branch.is_taken = !branch.is_settled && condition.ok_or(UNDECIDED)?;
        branch.is_settled |= branch.is_taken;
        Ok(())
    }

    /// A macro can stand where it is used only if its body is no longer than its name.
    fn expand(&mut self, name: Token) -> Result<(), Refusal> {
        let Some(Some(body)) = self.macros.get(name.text(self.text)) else { return Ok(()) };
        let place = &mut self.masked[Range::<usize>::from(name.range())];
        let is_plain =
            !body.split(|it: char| !it.is_alphanumeric() && it != '_').any(|word| self.macros.contains_key(word));
        blank(place);
        place
            .get_mut(..body.len())
            .filter(|_| is_plain && !body.starts_with('\0'))
            .ok_or(MACRO)?
            .copy_from_slice(body.as_bytes());
        Ok(())
    }

    fn meaning(&self, name: &str) -> Option<Option<String>> {
        let number = |index: usize| Some(Some(self.dialect.version?[index].to_string()));
        match name {
            _ if self.macros.contains_key(name) => self.macros.get(name).cloned(),
            "OCAML_VERSION" | "ocaml_version" => self.dialect.version.map(|[a, b, c]| Some(format!("({a}, {b}, {c})"))),
            "OCAML_MAJOR" => number(0),
            "OCAML_MINOR" => number(1),
            "OCAML_PATCH" => number(2),
            _ => (self.dialect.defines.is_some() && !self.has_imports).then_some(None),
        }
    }

    /// The directive that starts at `token`, and where it ends.
    fn directive(&mut self, token: Token) -> Result<Option<(Directive, usize)>, Refusal> {
        let (text, start) = (self.text, token.start as usize);
        let (whole, end) = match token.kind {
            Tok::Hash if crate::split::indentation(text, token.start).1 => {
                let continues = |line: &&str| line.trim_end().ends_with('\\');
                let mut lines = text[start..].split_inclusive('\n').peekable();
                let length: usize = std::iter::from_fn(|| lines.next_if(continues)).map(str::len).sum();
                let end = start + length + lines.next().map_or(0, str::len);
                (&text[start + 1..end], end)
            }
            Tok::ItemExtension if self.dialect.has(Ppx::Optcomp) => {
                (inside(token.text(text), "[%%"), token.end as usize)
            }
            Tok::Attribute => (inside(token.text(text), "[@@@"), token.end as usize),
            _ => return Ok(None),
        };
        let whole = whole.replace("\\\n", " ").replace("\\\r\n", " ");
        let whole = whole.trim();
        let (word, rest) =
            whole.split_at(whole.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(whole.len()));
        let (rest, is_cppo) = (rest.trim(), token.kind == Tok::Hash);
        let test = |condition: &str| holds(condition, &|name| self.meaning(name));
        // Indented and outside any condition, a `#` is more likely to call a method.
        let is_sure = !self.branches.is_empty() || crate::split::indentation(text, token.start).0 == 0;
        let directive = match word {
            "endif" if !self.branches.is_empty() => Directive::End,
            "else" | "else_" if !self.branches.is_empty() => Directive::Else,
            _ if token.kind == Tok::Attribute => match word.split_once("if") {
                Some(("", operator @ ("ge" | "gt" | "le" | "lt"))) => {
                    Directive::If(version_is(self.dialect, operator, rest))
                }
                Some(("el", operator @ ("ge" | "gt" | "le" | "lt"))) => {
                    Directive::Elif(version_is(self.dialect, operator, rest))
                }
                _ => return Ok(None),
            },
            "if" => Directive::If(test(rest)),
            "elif" => Directive::Elif(test(rest)),
            "ifdef" => Directive::If(test(&format!("defined {rest}"))),
            "ifndef" => Directive::If(test(&format!("not defined {rest}"))),
            "define" | "undef" if is_sure => self.define(word, rest, is_cppo),
            "import" if !is_cppo => {
                self.has_imports = true;
                Directive::Nothing
            }
            "include" | "ext" | "def" if is_cppo && self.is_active() && (is_sure || word == "include") => {
                return Err(MACRO);
            }
            "error" | "warning" if is_sure => Directive::Nothing,
            _ => return Ok(None),
        };
        Ok(Some((directive, end)))
    }

    /// The body of a macro with parameters is kept as a zero byte, which never expands.
    fn define(&mut self, word: &str, rest: &str, is_cppo: bool) -> Directive {
        let (name, body) =
            rest.split_at(rest.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(rest.len()));
        if self.is_active() && is_cppo {
            let body = if body.starts_with('(') { "\0" } else { body.trim() };
            self.macros.insert(name.to_owned(), (word == "define").then(|| body.to_owned()));
        }
        self.has_imports |= !is_cppo;
        Directive::Nothing
    }
}

fn inside<'a>(token: &'a str, opening: &str) -> &'a str {
    token.strip_prefix(opening).and_then(|rest| rest.strip_suffix(']')).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seen(text: &str) -> Result<String, Refusal> {
        let mut dialect = Dialect::default();
        (dialect.version, dialect.defines) = (Some([4, 14, 1]), Some(vec![("FAST".into(), "1".into())]));
        let masked = mask(text, &dialect)?.unwrap_or_else(|| text.to_owned());
        assert_eq!(masked.len(), text.len());
        Ok(masked.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn only_the_branches_that_are_taken_are_left() {
        for (text, left) in [
            (
                "a\n#if OCAML_VERSION >= (5, 0, 0)\né\n#elif defined FAST && not defined SLOW\nc\n#else\nd\n#endif\ne",
                "a c e",
            ),
            ("#ifdef SLOW\n#if UNKNOWN > 1\na\n#else\nb\n#endif\n#endif\nc", "c"),
            ("#define SIZE 12\r\n#if SIZE > 8\r\nlet n = SIZE\r\n#endif\r\n", "let n = 12"),
            ("[%%if ocaml_version < (4, 08, 0)] a [%%else] b [%%endif]", "b"),
            ("[@@@iflt 4.13] a [@@@eliflt 5.1] b [@@@else_] c [@@@endif]", "b"),
            ("##V>=4.8## a\n##V>=5## b\n##V>=4.2####V<5## c", "a c"),
            ("(* \n#if 0\n *) a\n  #include_all", "(* #if 0 *) a #include_all"),
        ] {
            assert_eq!(seen(text).as_deref(), Ok(left), "{text}");
        }
    }

    #[test]
    fn what_cannot_be_decided_or_expanded_in_place_is_refused() {
        assert_eq!(seen("#if WIDTH > 1\na\n#endif"), Err(UNDECIDED));
        assert_eq!(seen("#define TWICE(x) x x\nTWICE(a)"), Err(MACRO));
        assert_eq!(seen("#include \"other.ml\""), Err(MACRO));
        assert_eq!(mask("#ifdef FAST\n#endif", &Dialect::default()), Err(UNDECIDED));
    }
}
