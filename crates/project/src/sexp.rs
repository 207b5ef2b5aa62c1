//! Reads the s-expressions of dune's files.

use std::iter::Peekable;
use std::str::CharIndices;

/// Deeper nesting is refused, so that code may recurse over a [`Sexp`].
const MAX_DEPTH: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sexp {
    Atom(String),
    List(Vec<Sexp>),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct SexpError {
    pub line: usize,
    pub problem: &'static str,
}

impl Sexp {
    pub fn atom(&self) -> Option<&str> {
        match self {
            Self::Atom(atom) => Some(atom),
            Self::List(_) => None,
        }
    }

    /// The head and the arguments of `(head arguments…)`.
    pub fn form(&self) -> Option<(&str, &[Sexp])> {
        match self {
            Self::List(items) => Some((items.first()?.atom()?, &items[1..])),
            Self::Atom(_) => None,
        }
    }
}

/// The arguments of the first form with this head.
pub(crate) fn field<'a>(fields: &'a [Sexp], name: &str) -> Option<&'a [Sexp]> {
    fields.iter().filter_map(Sexp::form).find(|(head, _)| *head == name).map(|(_, arguments)| arguments)
}

pub(crate) fn atom_field<'a>(fields: &'a [Sexp], name: &str) -> Option<&'a str> {
    field(fields, name)?.first()?.atom()
}

pub(crate) fn atoms(items: &[Sexp]) -> impl Iterator<Item = &str> {
    items.iter().filter_map(Sexp::atom)
}

/// The atoms at any depth.
pub(crate) fn all_atoms(items: &[Sexp]) -> Vec<&str> {
    items
        .iter()
        .flat_map(|item| match item {
            Sexp::Atom(atom) => vec![atom.as_str()],
            Sexp::List(items) => all_atoms(items),
        })
        .collect()
}

/// The atoms of a field; none if it is absent.
pub(crate) fn atoms_field(fields: &[Sexp], name: &str) -> Vec<String> {
    atoms(field(fields, name).unwrap_or_default()).map(str::to_owned).collect()
}

pub fn parse(text: &str) -> Result<Vec<Sexp>, SexpError> {
    parse_lists(text, |_, _, _| {})
}

/// The same, showing `visit` each list as it closes: its items, how many lists are around it, and where its `)` is.
pub(crate) fn parse_lists(text: &str, mut visit: impl FnMut(&[Sexp], usize, usize)) -> Result<Vec<Sexp>, SexpError> {
    let mut reader = SexpReader { chars: text.char_indices().peekable(), line: 1 };
    let mut open: Vec<(usize, Vec<Sexp>)> = Vec::new();
    let mut items = Vec::new();
    while let Some(character) = reader.next() {
        let line = reader.line;
        match character {
            ';' => drop(reader.rest_of_line()),
            '(' if open.len() == MAX_DEPTH => return Err(SexpError { line, problem: "the nesting is too deep" }),
            '(' => open.push((line, std::mem::take(&mut items))),
            ')' => {
                let (_, outer) = open.pop().ok_or(SexpError { line, problem: "this `)` closes nothing" })?;
                let list = std::mem::replace(&mut items, outer);
                visit(&list, open.len(), reader.chars.peek().map_or(text.len(), |&(offset, _)| offset) - 1);
                items.push(Sexp::List(list));
            }
            '"' => {
                items.push(Sexp::Atom(reader.string().ok_or(SexpError { line, problem: "a string is not closed" })?))
            }
            _ if character.is_whitespace() => {}
            _ => items.push(Sexp::Atom(reader.atom(character))),
        }
    }
    match open.pop() {
        Some((line, _)) => Err(SexpError { line, problem: "a `(` is not closed" }),
        None => Ok(items),
    }
}

struct SexpReader<'a> {
    chars: Peekable<CharIndices<'a>>,
    line: usize,
}

impl SexpReader<'_> {
    fn next(&mut self) -> Option<char> {
        // A line may end with LF, CR LF or a lone CR.
        let character = match self.next_if(|_| true)? {
            '\r' => self.next_if(|&next| next == '\n').unwrap_or('\n'),
            other => other,
        };
        self.line += usize::from(character == '\n');
        Some(character)
    }

    fn next_if(&mut self, holds: impl Fn(&char) -> bool) -> Option<char> {
        self.chars.next_if(|(_, character)| holds(character)).map(|(_, character)| character)
    }

    fn rest_of_line(&mut self) -> String {
        std::iter::from_fn(|| self.next_if(|character| !matches!(character, '\n' | '\r'))).collect()
    }

    fn atom(&mut self, first: char) -> String {
        let goes_on = |character: &char| !character.is_whitespace() && !"();\"".contains(*character);
        std::iter::once(first).chain(std::iter::from_fn(|| self.next_if(goes_on))).collect()
    }

    fn string(&mut self) -> Option<String> {
        let mut text = String::new();
        loop {
            match self.next()? {
                '"' => return Some(text),
                '\\' => match self.next()? {
                    // `"\|` and `"\>` start a string that ends with its line.
                    '|' | '>' if text.is_empty() => return Some(self.rest_of_line()),
                    'n' => text.push('\n'),
                    't' => text.push('\t'),
                    '\n' => while self.next_if(|&character| character == ' ').is_some() {},
                    other => text.push(other),
                },
                other => text.push(other),
            }
        }
    }
}
