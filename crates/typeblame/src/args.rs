//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use analysis::{Cost, Expand, Settings, Solver};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use crate::format::Format;

#[derive(Parser)]
#[command(name = "typeblame", version, about)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// When to colour the output
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    pub color: Color,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find where the type errors of files come from
    #[command(after_help = "Exit status: 0 no error, 1 errors found, 2 a file or the call could not be handled.")]
    Check(CheckArgs),
    /// Run the language server on standard input and output
    Lsp {
        /// Changes nothing: some editors pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Show the toolchain and libraries that were found, and what is missing
    Doctor {
        /// A folder of the project to examine
        #[arg(default_value = ".", value_hint = ValueHint::DirPath)]
        folder: PathBuf,
        #[command(flatten)]
        libraries: Libraries,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct CheckArgs {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to print the errors
    #[arg(long, default_value = "human")]
    pub format: Format,
    /// Compare with this git revision, to tell a slip from a change whose uses must follow
    #[arg(long, value_name = "REV")]
    pub since: Option<String>,
    /// The cost function, which weighs the places that can be blamed
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_of::<Cost>(Cost::NAMES))]
    cost: Cost,
    /// The solver; datatypes is the slow reference, for core ML only
    #[arg(long, default_value_t, value_parser = one_of::<Solver>(Solver::NAMES))]
    solver: Solver,
    /// Expand the uses of let-bound names when needed, or all at the start
    #[arg(long, default_value_t, value_parser = one_of::<Expand>(Expand::NAMES))]
    expand: Expand,
    /// Milliseconds for each solve, after which the best answer found is shown as not proven
    #[arg(long, value_name = "MS")]
    budget_ms: Option<u32>,
    /// Open MODULE at the start of each file, as the compiler's -open does
    #[arg(long, value_name = "MODULE")]
    open: Vec<String>,
    /// Allow any recursive type, as the compiler's -rectypes does
    #[arg(long)]
    rectypes: bool,
    /// Ignore labels that are not optional, as the compiler's -nolabels does
    #[arg(long)]
    nolabels: bool,
    /// Require unit on the left of `;`, as the compiler's -strict-sequence does
    #[arg(long)]
    strict_sequence: bool,
    #[command(flatten)]
    libraries: Libraries,
}

/// The command line, with the compiler's spelling of its flags turned into ours.
pub fn respelled() -> impl Iterator<Item = OsString> {
    std::env::args_os().scan(false, |is_path, word| {
        *is_path |= word == "--";
        let flag = word
            .to_str()
            .filter(|it| !*is_path && matches!(*it, "-open" | "-rectypes" | "-nolabels" | "-strict-sequence"));
        Some(flag.map(|flag| format!("-{flag}").into()).unwrap_or(word))
    })
}

impl CheckArgs {
    pub fn flags(&self) -> Vec<String> {
        let switches =
            [("-rectypes", self.rectypes), ("-nolabels", self.nolabels), ("-strict-sequence", self.strict_sequence)];
        let switches = switches.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag));
        self.open.iter().flat_map(|module| ["-open", module]).chain(switches).map(str::to_owned).collect()
    }

    pub fn settings(&self) -> Settings {
        Settings {
            cost: self.cost,
            solver: self.solver,
            expand: self.expand,
            budget: self.budget_ms.map(|ms| Duration::from_millis(ms.into())),
            ..self.libraries.settings()
        }
    }
}

#[derive(Args)]
pub struct Libraries {
    /// Look for modules in DIR too; +name is a folder of the standard library
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    include: Vec<String>,
    /// The OCaml to use: a prefix, an opam switch, an ocamlc, or the standard library's folder
    #[arg(long, value_name = "PATH")]
    toolchain: Option<PathBuf>,
}

impl Libraries {
    pub fn settings(&self) -> Settings {
        Settings { include: self.include.clone(), toolchain: self.toolchain.clone(), ..Settings::default() }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Color {
    Auto,
    Always,
    Never,
}

impl Color {
    pub fn write_global(self) {
        match self {
            Color::Auto => anstream::ColorChoice::Auto,
            Color::Always => anstream::ColorChoice::Always,
            Color::Never => anstream::ColorChoice::Never,
        }
        .write_global();
    }
}

fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}
