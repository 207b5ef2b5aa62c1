//! The standard library for machines with no OCaml. `builtin/generate.sh` writes the table.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::LazyLock;

use crate::Project;
use crate::toolchain::Toolchain;
use crate::unit::{Content, Group, GroupKind, Ownership};

/// Signatures, each after a line `# Name`. The second table adds to the first.
const TABLES: [&str; 2] = [include_str!("../builtin/stdlib.txt"), include_str!("../builtin/newer.txt")];

/// The newest OCaml that the tables cover.
pub(crate) const VERSION: [i64; 3] = [5, 5, 0];

static SIGNATURES: LazyLock<BTreeMap<&str, String>> = LazyLock::new(|| merged(TABLES));

fn merged(tables: [&str; 2]) -> BTreeMap<&str, String> {
    let mut signatures: BTreeMap<&str, String> = BTreeMap::new();
    for (name, text) in tables.iter().flat_map(|table| table.split("\n# ").skip(1)).filter_map(|it| it.split_once('\n'))
    {
        signatures.entry(name.trim_end()).or_default().extend([text, "\n"]);
    }
    signatures
}

impl Project {
    pub(crate) fn builtin_group(&mut self, toolchain: &Rc<Toolchain>) -> Group {
        let mut group = Group::new(GroupKind::Stdlib, toolchain);
        for (&name, signature) in SIGNATURES.iter() {
            let unit = self.add_unit(name.to_owned(), Content::Builtin(signature), Ownership::Installed, &[]);
            if let Some(module) = name.strip_prefix("Stdlib.") {
                group.exports.insert(module.to_owned(), unit);
            }
            group.exports.insert(name.replace('.', "__"), unit);
        }
        group
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn tables_with_windows_line_ends_have_the_same_modules() {
        let tables = super::TABLES.map(|table| table.replace('\n', "\r\n"));
        assert!(super::merged([&tables[0], &tables[1]]).keys().eq(super::SIGNATURES.keys()));
    }
}
