//! What a build does to a file's text before the compiler sees it.

use crate::cppo::CppoOptions;
use crate::sexp::{Sexp, atoms};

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
        /// Those of `named` that say that they are derivers, and so define nothing unless an attribute asks them to.
        derivers: Vec<String>,
        /// The names and the texts of the stanza's `preprocessor_deps`.
        imports: Vec<(String, String)>,
    },
    /// cppo with its options, or a program that only chooses among lines.
    Conditional(Option<CppoOptions>),
    /// Some other program turns the text into OCaml.
    Foreign,
    /// The file is part of an installed library, which needs these.
    Installed(Vec<String>),
}

impl Preprocessor {
    /// That of a `-pp`, to which the compiler adds the name of the source.
    pub(crate) fn of_flag(command: &str) -> Self {
        Self::of_command(&shell_words(&format!("{command} source")))
    }

    /// That of an action of dune.
    pub(crate) fn of_action(action: &[Sexp]) -> Self {
        match &commands(action)[..] {
            [words] => Self::of_command(words),
            _ => Self::Foreign,
        }
    }

    fn of_command(words: &[String]) -> Self {
        let Some((program, arguments)) = words.split_first() else { return Self::Foreign };
        match program.trim_end_matches('}').rsplit(['/', ':']).next().unwrap_or_default() {
            "cppo" | "cppo.exe" => Self::Conditional(Some(CppoOptions::read(arguments))),
            "cpp.exe" | "prefilter.exe" => Self::Conditional(None),
            _ => Self::Foreign,
        }
    }

    pub(crate) fn cppo(&self) -> Option<&CppoOptions> {
        if let Self::Conditional(options) = self { options.as_ref() } else { None }
    }
}

/// The words of each command in an action.
fn commands(actions: &[Sexp]) -> Vec<Vec<String>> {
    let of_form = |(head, arguments): (&str, &[Sexp])| match (head, arguments) {
        ("run", _) => vec![atoms(arguments).map(str::to_owned).collect()],
        ("system" | "bash", [Sexp::Atom(line)]) => vec![shell_words(line)],
        // These add text, unless it is a line directive.
        ("echo", [Sexp::Atom(text), ..]) if text.starts_with("# ") => Vec::new(),
        ("cat" | "echo", _) => vec![Vec::new()],
        _ => commands(arguments),
    };
    actions.iter().filter_map(Sexp::form).flat_map(of_form).collect()
}

/// The words of a command before any redirection. None if the line has several commands.
fn shell_words(line: &str) -> Vec<String> {
    let words = shlex::split(line).filter(|words| !words.iter().any(|word| matches!(word.as_str(), "|" | "&&" | ";")));
    words.into_iter().flatten().filter(|word| word != "<").take_while(|word| !word.starts_with('>')).collect()
}
