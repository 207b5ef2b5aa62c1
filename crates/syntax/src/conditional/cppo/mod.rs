//! What cppo makes of a text.

mod macros;
mod source;

use std::ptr;

use self::macros::{Macro, Macros, Scope};
use self::source::{Line, Source};
use super::branches::{Branches, Branching};
use super::condition::holds;
use super::{Places, Preprocessed, Refusal};
use crate::dialect::Dialect;
use crate::token::{Tok, Token};

const UNKNOWN_BODY: Refusal = "it uses a macro of cppo whose value only a build can tell";
const NOT_FOUND: Refusal = "it has an `#include` for cppo whose file is not known";
const EXTERNAL: Refusal = "it has cppo run another program, which is not run";
const TOO_LARGE: Refusal = "its macros for cppo grow past the limit on their size";

/// How deep calls and included files may nest.
const DEEPEST: usize = 100;
/// The bytes that may be read or written, and the definitions that may be passed, besides the text's own.
const MOST_WORK: usize = 32 << 20;

/// How a build runs cppo.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cppo {
    /// The directives that its options stand for. A `%{…}` in them is something that only a build can tell.
    pub prelude: String,
    /// No option is unknown, so a name that nothing defines is not defined.
    pub is_complete: bool,
    /// The texts that `#include` may name, by those names.
    pub files: Vec<(String, String)>,
}

/// `None` if the text is not for cppo.
pub(super) fn expand(text: &str, dialect: &Dialect) -> Result<Option<Preprocessed>, Refusal> {
    let guessed;
    let settings = match &dialect.cppo {
        Some(settings) => settings,
        None if has_directives(text) => {
            guessed = Cppo { prelude: dialect.version.map(version_macros).unwrap_or_default(), ..Cppo::default() };
            &guessed
        }
        None => return Ok(None),
    };
    let mut expander = Expander {
        file: text,
        settings,
        is_guessed: dialect.cppo.is_none(),
        macros: Macros::default(),
        out: String::with_capacity(text.len()),
        places: Places::default(),
        call_start: 0,
        depth: 0,
        work: 0,
    };
    let scope = expander.prelude()?;
    expander.run(Source::whole(text), scope, true)?;
    Ok(Some(Preprocessed { text: expander.out, places: expander.places }))
}

/// Whether a directive that can be the first of a file stands outside its comments and strings.
fn has_directives(text: &str) -> bool {
    let is_marked = |at: usize| {
        let (before, rest) = (text[..at].trim_end_matches([' ', '\t']), text[at + 1..].trim_start_matches([' ', '\t']));
        (before.is_empty() || before.ends_with('\n'))
            && ["if", "def", "include", "ext"].iter().any(|it| rest.starts_with(it))
    };
    let opens = |line: Line| match line.word {
        "if" | "ifdef" | "ifndef" | "include" => true,
        word => matches!(word, "define" | "def" | "ext") && !line.is_indented,
    };
    memchr::memchr_iter(b'#', text.as_bytes()).any(is_marked) && Source::whole(text).lines().any(opens)
}

/// Nearly every build that uses cppo passes `-V OCAML:…`.
fn version_macros([major, minor, patch]: [i64; 3]) -> String {
    format!(
        "#define OCAML_MAJOR {major}\n#define OCAML_MINOR {minor}\n#define OCAML_PATCH {patch}\n\
         #define OCAML_VERSION ({major}, {minor}, {patch})\n#define OCAML_VERSION_STRING {major}.{minor}.{patch}\n"
    )
}

/// Its methods take `in_place` for a part of the user's text that keeps its length and its place.
struct Expander<'a> {
    /// The user's text.
    file: &'a str,
    settings: &'a Cppo,
    /// No build says that the text is for cppo.
    is_guessed: bool,
    macros: Macros<'a>,
    out: String,
    places: Places,
    /// Where the last call in the user's text is.
    call_start: u32,
    depth: usize,
    work: usize,
}

impl<'a> Expander<'a> {
    /// What the files in it put out comes before the text.
    fn prelude(&mut self) -> Result<Scope, Refusal> {
        let scope = self.run(Source::whole(&self.settings.prelude), Scope::default(), false)?;
        let code = std::mem::take(&mut self.out);
        if Source::whole(&code).token().is_some() {
            self.replace(Some(Source::whole(self.file).until(0)), |expander| {
                expander.out += &code;
                Ok(())
            })?;
        }
        Ok(scope)
    }

    fn spend(&mut self, work: usize) -> Result<(), Refusal> {
        self.work += work + self.macros.steps.take();
        (self.work <= MOST_WORK + self.file.len() && self.depth <= DEEPEST).then_some(()).ok_or(TOO_LARGE)
    }

    /// Puts out a stretch of text, and gives the scope at its end.
    fn run(&mut self, mut rest: Source<'a>, mut scope: Scope, in_place: bool) -> Result<Scope, Refusal> {
        self.depth += 1;
        // Even an empty text takes time.
        self.spend(rest.text().len() + 16)?;
        let mut branches = Branches::default();
        while let Some(token) = rest.token() {
            self.put(rest.until(token.start), branches.is_active(), in_place);
            rest.start = token.start;
            let line = rest.line(token);
            self.spend(line.as_ref().map_or(0, |line| line.rest.text().len()))?;
            let after = match line {
                Some(line) => self.directive(rest, &line, &mut branches, &mut scope, in_place)?,
                None => None,
            };
            rest = match after {
                Some(after) => after,
                None if branches.is_active() => self.token(rest, token, scope, in_place)?,
                None => self.skip(rest, token.end, in_place),
            };
        }
        self.put(rest, branches.is_active(), in_place);
        self.depth -= 1;
        Ok(scope)
    }

    fn put(&mut self, source: Source, is_shown: bool, in_place: bool) {
        if is_shown {
            self.out += source.text();
        } else if in_place {
            self.out.extend(source.text().bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
    }

    /// Leaves out the text up to `end`, and gives the rest.
    fn skip(&mut self, rest: Source<'a>, end: u32, in_place: bool) -> Source<'a> {
        self.put(rest.until(end), false, in_place);
        rest.from(end)
    }

    /// Obeys the directive that `rest` starts with, and gives what follows it. `None` if it is none.
    fn directive(
        &mut self,
        rest: Source<'a>,
        line: &Line<'a>,
        branches: &mut Branches,
        scope: &mut Scope,
        in_place: bool,
    ) -> Result<Option<Source<'a>>, Refusal> {
        // Indented and outside any condition, a `#` is more likely to call a method.
        let is_sure = !self.is_guessed || !line.is_indented || branches.is_in_condition();
        let mut after = rest.from(line.rest.end);
        match line.word {
            "else" | "elif" | "endif" if !branches.is_in_condition() => return Ok(None),
            "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => branches.follow(self.branching(line, *scope))?,
            _ if !branches.is_active() => return Ok(None),
            "include" => {
                let call = in_place.then(|| rest.until(line.rest.start + line.rest.text().trim_end().len() as u32));
                *scope = self.include(call, line.rest, *scope)?;
                return Ok(Some(call.map_or(after, |call| rest.from(call.end))));
            }
            _ if !is_sure => return Ok(None),
            "define" => *scope = self.define(line.rest, *scope),
            "def" => {
                let (body, following) = after.block("def", "enddef");
                (*scope, after) = (self.define(line.rest.until(body.end), *scope), following);
            }
            "undef" => *scope = self.macros.define(*scope, line.rest.word().0, None),
            "scope" => {
                let (body, following) = after.block("scope", "endscope");
                self.skip(rest, body.start, in_place);
                self.run(body, *scope, in_place)?;
                return Ok(Some(self.skip(rest.from(body.end), following.start, in_place)));
            }
            "ext" => return Err(EXTERNAL),
            "error" | "warning" => {}
            _ => return Ok(None),
        }
        Ok(Some(self.skip(rest, after.start, in_place)))
    }

    fn branching(&self, line: &Line, scope: Scope) -> Branching {
        let meaning = |name: &str| match self.macros.find(scope, name) {
            Some(found) => Some(found.map(|found| {
                self.macros.steps.set(self.macros.steps.get() + found.body.text().len());
                found.body.text().to_owned()
            })),
            None => self.settings.is_complete.then_some(None),
        };
        let is_defined = || Some(meaning(line.rest.word().0)?.is_some());
        match line.word {
            "if" => Branching::If(holds(line.rest.text(), &meaning)),
            "elif" => Branching::Elif(holds(line.rest.text(), &meaning)),
            "ifdef" => Branching::If(is_defined()),
            "ifndef" => Branching::If(is_defined().map(|is_defined| !is_defined)),
            "else" => Branching::Else,
            _ => Branching::End,
        }
    }

    fn define(&mut self, definition: Source<'a>, scope: Scope) -> Scope {
        let (name, rest) = definition.word();
        let (parameters, body) = rest.arguments().unwrap_or((Vec::new(), rest));
        let parameters = parameters.into_iter().map(|parameter| parameter.word().0).collect();
        let body = body.until(body.start + body.text().trim_end().len() as u32);
        self.macros.define(scope, name, Some(Macro { parameters, body, scope, is_argument: false, call: None }))
    }

    fn include(&mut self, call: Option<Source>, argument: Source, scope: Scope) -> Result<Scope, Refusal> {
        let name = argument.text().split('"').nth(1);
        let (_, text) = self.settings.files.iter().find(|(known, _)| Some(known.as_str()) == name).ok_or(NOT_FOUND)?;
        self.replace(call, |expander| {
            // A line directive at either end of the file must keep a line to itself.
            expander.out.push('\n');
            let scope = expander.run(Source::whole(text), scope, false);
            expander.out.push('\n');
            scope
        })
    }

    /// What `generate` puts out takes the place of `call`, if that is in the user's text. Blanks keep it from
    /// joining its neighbours.
    fn replace<T>(
        &mut self,
        call: Option<Source>,
        generate: impl FnOnce(&mut Self) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        if let Some(call) = call {
            self.call_start = call.start;
            self.places.enter(&self.out, call.range(), true);
            self.out.push(' ');
        }
        let result = generate(self)?;
        self.out.push(' ');
        if call.is_some() {
            self.places.leave(&self.out);
        }
        Ok(result)
    }

    /// Puts out the token that `rest` starts with, or the call that it starts, and gives what follows.
    fn token(&mut self, rest: Source<'a>, token: Token, scope: Scope, in_place: bool) -> Result<Source<'a>, Refusal> {
        let (word, after) = (token.text(rest.file), rest.from(token.end));
        if word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
            if let Some(after) = self.call(rest, word, scope, in_place)? {
                return Ok(after);
            }
        } else if token.kind == Tok::Symbol && word.starts_with('\\') {
            self.out.extend([" ", &word[1..]]);
            return Ok(after);
        } else if ptr::eq(rest.file, &*self.settings.prelude) && word.ends_with('%') && after.text().starts_with('{') {
            return Err(UNKNOWN_BODY);
        }
        self.out += word;
        Ok(after)
    }

    /// `None` if `name` is no macro, or lacks its arguments.
    fn call(
        &mut self,
        rest: Source<'a>,
        name: &str,
        scope: Scope,
        in_place: bool,
    ) -> Result<Option<Source<'a>>, Refusal> {
        let after_name = rest.from(rest.start + name.len() as u32);
        let found = self.callee(scope, name, after_name);
        let count = match (&found, name) {
            (Some(found), _) => found.parameters.len(),
            (None, "CONCAT") => 2,
            (None, "STRINGIFY" | "CAPITALIZE") => 1,
            (None, "CPPO_VERSION") => 0,
            (None, "__LINE__") if !in_place => 0,
            _ => return Ok(None),
        };
        let read = if count == 0 { Some((Vec::new(), after_name)) } else { after_name.arguments() };
        let is_opened = after_name.text().starts_with('(');
        let end = read.as_ref().map_or(if is_opened { rest.end } else { rest.start }, |(_, after)| after.start);
        self.spend((end - rest.start) as usize)?;
        let Some((arguments, after)) = read.filter(|(arguments, _)| arguments.len() == count) else { return Ok(None) };
        match found {
            Some(argument) if argument.is_argument => self.argument(&argument)?,
            found => self.replace(in_place.then(|| rest.until(after.start)), |expander| match found {
                Some(found) => expander.apply(&found, &arguments, scope, in_place),
                None => expander.built_in(name, &arguments, scope),
            })?,
        }
        Ok(Some(after))
    }

    /// A parameter that is given arguments stands for the macro that its own argument names.
    fn callee(&self, scope: Scope, name: &str, after: Source) -> Option<Macro<'a>> {
        let first = self.macros.find(scope, name)??;
        let named = |found: &&Macro<'a>| {
            let is_applied = found.parameters.is_empty() && after.text().starts_with('(');
            self.macros.find(found.scope, is_applied.then(|| found.body.text().trim())?)?
        };
        std::iter::successors(Some(first), named).last().cloned()
    }

    fn apply(&mut self, callee: &Macro<'a>, all: &[Source<'a>], scope: Scope, in_place: bool) -> Result<(), Refusal> {
        let call = self.places.open_region().filter(|_| in_place);
        let mut inner = callee.scope;
        for (name, &body) in callee.parameters.iter().zip(all) {
            let argument = Macro { parameters: Vec::new(), body, scope, is_argument: true, call };
            inner = self.macros.define(inner, name, Some(argument));
        }
        self.run(callee.body, inner, false).map(drop)
    }

    fn argument(&mut self, argument: &Macro<'a>) -> Result<(), Refusal> {
        let in_place = argument.call.is_some_and(|call| Some(call) == self.places.open_region())
            && self.places.is_ahead(argument.body.start);
        if in_place {
            self.places.enter(&self.out, argument.body.range(), false);
        }
        self.run(argument.body, argument.scope, in_place)?;
        if in_place {
            self.places.leave(&self.out);
        }
        Ok(())
    }

    fn built_in(&mut self, name: &str, arguments: &[Source<'a>], scope: Scope) -> Result<(), Refusal> {
        // The arguments become part of one token, so none keeps its place.
        let outer = (std::mem::take(&mut self.out), std::mem::take(&mut self.places));
        arguments.iter().try_for_each(|&argument| self.run(argument, scope, false).map(drop))?;
        let text = std::mem::take(&mut self.out);
        (self.out, self.places) = outer;
        let mut word: String = text.split_whitespace().collect();
        let made = match name {
            "CONCAT" => format!(" {word}"),
            "CAPITALIZE" => {
                word.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
                word
            }
            "__LINE__" => {
                self.spend(self.call_start as usize / 16)?;
                (1 + memchr::memchr_iter(b'\n', &self.file.as_bytes()[..self.call_start as usize]).count()).to_string()
            }
            _ => format!("\"{}\"", text.trim().replace('\\', "\\\\").replace('"', "\\\"")),
        };
        self.out += &made;
        self.spend(made.len())
    }
}
