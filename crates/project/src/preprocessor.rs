//! What a build does to a file's text before the compiler sees it.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Preprocessor {
    /// No build of the file is known.
    #[default]
    Unsaid,
    None,
    Ppx {
        /// The rewriters that the build names.
        named: Vec<String>,
        /// Those, and all that they need.
        linked: Vec<String>,
    },
    /// cppo or a program like it, with the names that it is given and their values.
    Conditional(Vec<(String, String)>),
    /// Some other program turns the text into OCaml.
    Foreign,
    /// The file is part of an installed library, which needs these.
    Installed(Vec<String>),
}

impl Preprocessor {
    /// That of a command, in words.
    pub(crate) fn of_command<'a>(words: impl IntoIterator<Item = &'a str>) -> Self {
        let words: Vec<&str> = words.into_iter().collect();
        let is_conditional = |word: &&str| {
            let program = word.trim_end_matches('}').rsplit(['/', ':']).next().unwrap_or_default();
            matches!(program, "cppo" | "cppo.exe" | "cpp.exe" | "prefilter.exe")
        };
        if !words.iter().any(is_conditional) {
            return Self::Foreign;
        }
        let define = |pair: &[&str]| {
            let (name, value) = pair[1].split_once(' ').unwrap_or((pair[1], ""));
            (pair[0] == "-D").then(|| (name.to_owned(), value.to_owned()))
        };
        Self::Conditional(words.windows(2).filter_map(define).collect())
    }
}
