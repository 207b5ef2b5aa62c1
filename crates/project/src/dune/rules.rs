//! The source files that the stanzas of a folder generate.

use crate::sexp::{Sexp, atom_field, atoms, atoms_field, field};

#[derive(Default)]
pub(super) struct Rules {
    pub targets: Vec<Target>,
    /// The globs of `copy_files`.
    pub copies: Vec<String>,
    /// Some targets have names that only a build can tell.
    pub dynamic: bool,
}

pub(super) struct Target {
    pub file: String,
    /// The lexer or grammar that it is made from.
    pub made_from: Option<String>,
}

impl Rules {
    pub fn read(&mut self, kind: &str, fields: &[Sexp]) {
        let modules = || field(fields, "modules").map_or_else(|| atoms(fields), atoms);
        match kind {
            "ocamllex" => modules().for_each(|name| self.add(format!("{name}.ml"), Some(format!("{name}.mll")))),
            "ocamlyacc" | "menhir" => {
                let merged = atom_field(fields, "merge_into");
                for (name, grammar) in modules().map(|grammar| (merged.unwrap_or(grammar), format!("{grammar}.mly"))) {
                    self.add(format!("{name}.ml"), Some(grammar.clone()));
                    self.add(format!("{name}.mli"), Some(grammar));
                }
            }
            "rule" => {
                for target in [atoms_field(fields, "target"), atoms_field(fields, "targets")].concat() {
                    self.add(target, None);
                }
                self.read_action(fields);
            }
            "copy_files" | "copy_files#" => {
                let glob = atom_field(fields, "files").or_else(|| atoms(fields).next());
                self.copies.extend(glob.map(str::to_owned));
            }
            "generate_sites_module" | "coq.extraction" => {
                for name in [atoms_field(fields, "module"), atoms_field(fields, "extracted_modules")].concat() {
                    self.add(format!("{name}.ml"), None);
                }
            }
            "dynamic_include" => self.dynamic = true,
            _ => {}
        }
    }

    /// Dune infers the targets of a rule from its action.
    fn read_action(&mut self, actions: &[Sexp]) {
        for (head, arguments) in actions.iter().filter_map(Sexp::form) {
            match (head, arguments) {
                ("with-stdout-to" | "with-outputs-to" | "write-file", [Sexp::Atom(file), ..])
                | ("copy" | "copy#", [_, Sexp::Atom(file)]) => self.add(file.clone(), None),
                _ => {}
            }
            self.read_action(arguments);
        }
    }

    fn add(&mut self, file: String, made_from: Option<String>) {
        if file.ends_with(".ml") || file.ends_with(".mli") {
            self.dynamic |= file.contains("%{");
            self.targets.push(Target { file, made_from });
        }
    }
}
