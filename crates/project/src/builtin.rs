//! The standard library for machines with no OCaml. `scripts/builtin_table.py` writes the table.

use std::rc::Rc;

use crate::Project;
use crate::toolchain::Toolchain;
use crate::unit::{Content, Group, GroupKind, Ownership};

/// Signatures, each after a line `# Name`.
const TABLE: &str = include_str!("../builtin/stdlib.txt");

/// The newest OCaml that the table covers.
pub(crate) const VERSION: [i64; 3] = [5, 5, 0];

fn signatures(table: &str) -> impl Iterator<Item = (&str, &str)> {
    let modules = table.split("\n# ").skip(1).filter_map(|module| module.split_once('\n'));
    modules.map(|(name, signature)| (name.trim_end(), signature))
}

impl Project {
    pub(crate) fn builtin_group(&mut self, toolchain: &Rc<Toolchain>) -> Group {
        let mut group = Group::new(GroupKind::Stdlib, toolchain);
        for (name, signature) in signatures(TABLE) {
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
    fn a_table_with_windows_line_ends_has_the_same_modules() {
        let table = super::TABLE.replace('\n', "\r\n");
        assert!(super::signatures(&table).map(|it| it.0).eq(super::signatures(super::TABLE).map(|it| it.0)));
    }
}
