//! The standard library for machines with no OCaml. `builtin/generate.sh` writes the table.

use std::rc::Rc;

use crate::Project;
use crate::toolchain::Toolchain;
use crate::unit::{Content, Group, GroupKind, Ownership};

/// Signatures, each after a line `# Name`.
const TABLE: &str = include_str!("../builtin/stdlib.txt");

/// The newest OCaml that the table covers.
pub(crate) const VERSION: [i64; 3] = [5, 5, 0];

impl Project {
    pub(crate) fn builtin_group(&mut self, toolchain: &Rc<Toolchain>) -> Group {
        let mut group = Group::new(GroupKind::Stdlib, toolchain);
        for (name, signature) in TABLE.split("\n# ").skip(1).filter_map(|section| section.split_once('\n')) {
            let name = name.trim_end();
            let unit = self.add_unit(name.to_owned(), Content::Builtin(signature), Ownership::Installed, &[]);
            if let Some(module) = name.strip_prefix("Stdlib.") {
                group.exports.insert(module.to_owned(), unit);
            }
            group.exports.insert(name.replace('.', "__"), unit);
        }
        group
    }
}
