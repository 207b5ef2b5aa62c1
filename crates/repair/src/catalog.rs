//! The compilation units that a file could name, and the libraries that its build could add.

use syntax::Name;
use types::Namespace;

use crate::FileEdits;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// The units that may declare some of these names, at any depth. Those with the most come first.
    Declaring(Vec<(Namespace, Name)>),
    /// The units that mention all these modules.
    Mentioning(Vec<Name>),
}

/// A library that has a module, and that the file's stanza lacks.
pub struct Provider {
    pub library: String,
    /// What adds it to the stanza.
    pub edits: FileEdits,
}

/// It answers without typing any unit, so it may name some that do not have what was asked for.
pub trait Catalog {
    /// The paths by which the file may reach a few of them, nearest first. None of them uses the file.
    fn units(&self, question: &Question) -> Vec<Vec<Name>>;

    fn providers(&self, module: Name) -> Vec<Provider>;
}
