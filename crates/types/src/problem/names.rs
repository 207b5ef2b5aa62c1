//! The names that a problem is about.

use std::fmt;

use syntax::Name;

use super::Namespace;

/// The names with dots between them.
pub fn dotted(names: impl IntoIterator<Item = Name>) -> String {
    names.into_iter().map(|name| name.as_str()).collect::<Vec<_>>().join(".")
}

/// A name with the modules before it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Qualified {
    pub modules: Vec<Name>,
    pub name: Name,
}

impl Qualified {
    pub fn bare(name: Name) -> Self {
        Self { modules: Vec::new(), name }
    }
}

impl fmt::Display for Qualified {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.modules.iter().try_for_each(|module| write!(out, "{module}."))?;
        out.write_str(&self.name)
    }
}

/// What a signature declares, and a module must match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    pub namespace: Namespace,
    /// From the module that is matched.
    pub path: Qualified,
    /// The [`crate::Subject::key`] of the item that defines it. Only values and types record one.
    pub defined_in: Option<u64>,
    /// Likewise, that of the item that declares it.
    pub declared_in: Option<u64>,
}
