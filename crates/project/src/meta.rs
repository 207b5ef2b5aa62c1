//! Reads findlib's `META` files, and its configuration, which has the same syntax.

const MAX_DEPTH: usize = 50;

/// The predicates that hold when dune compiles a library.
const PREDICATES: &[&str] = &["byte", "mt", "mt_posix", "ppx_driver"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Meta {
    definitions: Vec<Assignment>,
    pub packages: Vec<(String, Meta)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Assignment {
    variable: String,
    predicates: Vec<String>,
    /// `+=` rather than `=`.
    adds: bool,
    value: String,
}

impl Meta {
    /// Reads as far as the text is well formed.
    pub fn parse(text: &str) -> Self {
        let mut meta = Self::default();
        meta.read(&mut MetaReader(text), 0);
        meta
    }

    /// The value of the most specific assignment that applies, with every addition that does.
    pub fn get(&self, variable: &str) -> Option<String> {
        let holds = |predicate: &String| match predicate.strip_prefix('-') {
            Some(negated) => !PREDICATES.contains(&negated),
            None => PREDICATES.contains(&predicate.as_str()),
        };
        let (additions, assignments): (Vec<_>, Vec<_>) = (self.definitions.iter())
            .filter(|definition| definition.variable == variable && definition.predicates.iter().all(holds))
            .partition(|definition| definition.adds);
        let assignment = assignments.into_iter().rev().max_by_key(|definition| definition.predicates.len());
        let values: Vec<&str> = assignment.into_iter().chain(additions).map(|definition| &*definition.value).collect();
        (!values.is_empty()).then(|| values.join(" "))
    }

    fn read(&mut self, reader: &mut MetaReader<'_>, depth: usize) -> Option<()> {
        while !reader.eat(")") {
            let variable = reader.word()?;
            if variable == "package" && reader.rest().starts_with('"') {
                let (name, mut package) = (reader.string()?, Self::default());
                (depth < MAX_DEPTH && reader.eat("(")).then_some(())?;
                let complete = package.read(reader, depth + 1);
                self.packages.push((name, package));
                complete?;
                continue;
            }
            let mut predicates = Vec::new();
            if reader.eat("(") {
                while !reader.eat(")") {
                    predicates.push(reader.word()?);
                    reader.eat(",");
                }
            }
            let adds = reader.eat("+=");
            (adds || reader.eat("=")).then_some(())?;
            self.definitions.push(Assignment { variable, predicates, adds, value: reader.string()? });
        }
        Some(())
    }
}

/// The names in a list such as the value of `requires`.
pub(crate) fn names(list: &str) -> impl Iterator<Item = &str> {
    list.split(|character: char| character == ',' || character.is_whitespace()).filter(|name| !name.is_empty())
}

struct MetaReader<'a>(&'a str);

impl<'a> MetaReader<'a> {
    /// The text from the next token on.
    fn rest(&mut self) -> &'a str {
        self.0 = self.0.trim_start();
        while self.0.starts_with('#') {
            self.0 = self.0.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
        }
        self.0
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn word(&mut self) -> Option<String> {
        let rest = self.rest();
        let end = rest.find(|character: char| !character.is_ascii_alphanumeric() && !"_.-".contains(character));
        let word;
        (word, self.0) = rest.split_at(end.unwrap_or(rest.len()));
        (!word.is_empty()).then(|| word.to_owned())
    }

    fn string(&mut self) -> Option<String> {
        let mut chars = self.rest().strip_prefix('"')?.chars();
        let mut text = String::new();
        loop {
            match chars.next()? {
                '"' => break,
                '\\' => text.push(chars.next()?),
                other => text.push(other),
            }
        }
        self.0 = chars.as_str();
        Some(text)
    }
}
