//! The variables of dune's files whose values are known without a build. The others are left as they are written.

use std::cell::Cell;

use super::folder::Folder;
use crate::disk::Disk;
use crate::sexp::Sexp;

/// How much one folder's `%{read:…}` may put in.
const MOST_BYTES: usize = 1 << 20;

pub(super) struct Variables<'a> {
    pub folder: &'a Folder,
    pub disk: &'a Disk,
    /// The bytes that have been put in.
    pub spent: &'a Cell<usize>,
}

impl Variables<'_> {
    pub fn expand(&self, items: &[Sexp]) -> Vec<Sexp> {
        let mut expanded = Vec::with_capacity(items.len());
        for item in items {
            match item {
                Sexp::List(items) => expanded.push(Sexp::List(self.expand(items))),
                Sexp::Atom(atom) => match variable(atom).and_then(|name| self.read(name)) {
                    Some(text) => expanded.extend(text.lines().map(|line| Sexp::Atom(line.to_owned()))),
                    None => expanded.push(Sexp::Atom(self.within(atom))),
                },
            }
        }
        expanded
    }

    fn within(&self, atom: &str) -> String {
        let mut pieces = atom.split("%{");
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match piece.split_once('}').and_then(|(name, rest)| Some((self.value(name)?, rest))) {
                Some((value, rest)) => text.extend([&value, rest]),
                None => text.extend(["%{", piece]),
            }
        }
        text
    }

    fn value(&self, name: &str) -> Option<String> {
        let value = match (name.trim_start_matches("ocaml-config:"), std::env::consts::OS) {
            ("profile", _) => self.folder.settings.profile(),
            ("context_name", _) => "default",
            // It depends on the toolchain, so it is put in later, under its one name.
            ("version", _) => "%{ocaml_version}",
            ("os_type", "windows") => "Win32",
            ("os_type", _) => "Unix",
            ("system", "linux") => "linux",
            ("system", "macos") => "macosx",
            ("arch_sixtyfour", _) if cfg!(target_pointer_width = "64") => "true",
            _ => return Some(self.read(name)?.lines().collect::<Vec<_>>().join(" ")),
        };
        Some(value.to_owned())
    }

    fn read(&self, name: &str) -> Option<String> {
        let (_, file) =
            name.split_once(':').filter(|(kind, _)| matches!(*kind, "read" | "read-lines" | "read-strings"))?;
        let text = (self.spent.get() <= MOST_BYTES).then(|| self.folder.text(self.disk, file))??;
        self.spent.set(self.spent.get() + text.len());
        Some(text)
    }
}

/// The name in an atom that is one variable and nothing else.
pub(super) fn variable(atom: &str) -> Option<&str> {
    atom.strip_prefix("%{")?.strip_suffix('}').filter(|name| !name.contains('}'))
}
