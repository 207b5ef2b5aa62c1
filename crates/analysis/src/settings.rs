//! What the user can choose.

use std::path::PathBuf;
use std::time::Duration;

use localize::{Cost, Expand, Solver};
use project::{Config, Environment};
use syntax::TextRange;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub cost: Cost,
    pub solver: Solver,
    pub expand: Expand,
    /// The time for a solve, after which a valid source will do. `None` is the solver's default.
    pub budget: Option<Duration>,
    /// Folders as the compiler's `-I` takes them.
    pub include: Vec<String>,
    /// A prefix, an opam switch, an `ocamlc` or a standard library's folder.
    pub toolchain: Option<PathBuf>,
    pub caches: Caches,
}

/// What is kept between checks. Turning one off changes no answer; it shows what the cache is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Caches {
    /// The syntax of each item.
    pub trees: bool,
    /// The principal types of each item, and the expansions made of it.
    pub types: bool,
    /// The sources of each error.
    pub solutions: bool,
}

impl Default for Caches {
    fn default() -> Self {
        Self { trees: true, types: true, solutions: true }
    }
}

impl Settings {
    pub(crate) fn config(&self, flags: &[String]) -> Config {
        Config {
            include: self.include.clone(),
            toolchain: self.toolchain.clone(),
            flags: flags.to_vec(),
            environment: Environment::of_process(),
        }
    }

    pub(crate) fn search(&self, trusted: &[TextRange]) -> localize::SearchOptions {
        let Self { cost, solver, expand, budget, .. } = *self;
        localize::SearchOptions { cost, solver, expand, budget, trusted: trusted.to_vec(), recent: None }
    }
}
