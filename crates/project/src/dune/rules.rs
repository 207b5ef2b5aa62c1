//! The source files that the stanzas of a folder generate.

use super::condition::Condition;
use crate::Preprocessor;
use crate::sexp::{Sexp, all_atoms, atom_field, atoms, atoms_field, field};

#[derive(Default)]
pub(super) struct Rules {
    pub targets: Vec<Target>,
    /// The globs of `copy_files`.
    pub copies: Vec<(String, Condition)>,
    /// Some targets have names that only a build can tell.
    pub dynamic: bool,
}

pub(super) struct Target {
    pub file: String,
    pub recipe: Recipe,
    pub condition: Condition,
}

/// How a target is made, with the files that it is made from.
#[derive(Clone)]
pub(super) enum Recipe {
    Unknown,
    Copy(String),
    Conditional(String, Preprocessor),
    Lexer(String),
    Grammar { files: Vec<String>, external_tokens: Option<String> },
}

impl Recipe {
    /// The file whose text, as OCaml, is that of the target.
    pub fn source(&self) -> Option<&str> {
        if let Self::Copy(file) | Self::Conditional(file, _) = self { Some(file) } else { None }
    }

    pub fn inputs(&self) -> &[String] {
        match self {
            Self::Unknown => &[],
            Self::Copy(file) | Self::Conditional(file, _) | Self::Lexer(file) => std::slice::from_ref(file),
            Self::Grammar { files, .. } => files,
        }
    }
}

fn is_source(file: &str) -> bool {
    file.ends_with(".ml") || file.ends_with(".mli")
}

impl Rules {
    pub fn read(&mut self, kind: &str, fields: &[Sexp]) {
        let modules = || field(fields, "modules").map_or_else(|| atoms(fields), atoms);
        let mut made: Vec<(String, Recipe)> = Vec::new();
        match kind {
            "ocamllex" => {
                made.extend(modules().map(|name| (format!("{name}.ml"), Recipe::Lexer(format!("{name}.mll")))))
            }
            "ocamlyacc" | "menhir" => {
                let flags = all_atoms(field(fields, "flags").unwrap_or_default());
                let after = |flag| flags.iter().skip_while(|&&it| it != flag).nth(1).copied();
                let (all, merged): (Vec<&str>, _) = (modules().collect(), atom_field(fields, "merge_into"));
                for group in all.chunks(if merged.is_some() { all.len().max(1) } else { 1 }) {
                    let files = group.iter().map(|name| format!("{name}.mly")).collect();
                    let recipe =
                        Recipe::Grammar { files, external_tokens: after("--external-tokens").map(str::to_owned) };
                    made.extend(
                        ["ml", "mli"]
                            .map(|ending| (format!("{}.{ending}", merged.unwrap_or(group[0])), recipe.clone())),
                    );
                }
            }
            "rule" => made = read_rule(fields),
            "copy_files" | "copy_files#" => {
                let glob = atom_field(fields, "files").or_else(|| atoms(fields).next());
                self.copies.extend(glob.map(|glob| (glob.to_owned(), Condition::of(fields))));
            }
            "generate_sites_module" | "coq.extraction" | "rocq.extraction" => {
                let names = [atoms_field(fields, "module"), atoms_field(fields, "extracted_modules")].concat();
                made.extend(names.iter().map(|name| (format!("{name}.ml"), Recipe::Unknown)));
            }
            "library" | "executable" | "executables" | "test" | "tests" => {
                let Some(ctypes) = field(fields, "ctypes") else { return };
                let names = atom_field(ctypes, "generated_entry_point").into_iter().chain([atom_field(
                    ctypes,
                    "generated_types",
                )
                .unwrap_or("Types_generated")]);
                made.extend(names.map(|name| (format!("{name}.ml"), Recipe::Unknown)));
            }
            _ => {}
        }
        for (file, recipe) in made.into_iter().filter(|(file, _)| is_source(file)) {
            self.dynamic |= file.contains("%{");
            self.targets.push(Target { file, recipe, condition: Condition::of(fields) });
        }
    }
}

fn read_rule(fields: &[Sexp]) -> Vec<(String, Recipe)> {
    let mut targets = [atoms_field(fields, "target"), atoms_field(fields, "targets")].concat();
    infer_targets(fields, &mut targets);
    let action = field(fields, "action").unwrap_or(fields);
    let words = all_atoms(action);
    let deps = all_atoms(field(fields, "deps").unwrap_or_default());
    let named =
        words.iter().chain(&deps).map(|word| word.strip_prefix("%{dep:").map_or(*word, |it| it.trim_end_matches('}')));
    let mut inputs: Vec<&str> = named.filter(|word| is_source(word) && !targets.iter().any(|it| it == word)).collect();
    inputs.dedup();
    let recipe =
        match (&inputs[..], action.first().and_then(Sexp::form), Preprocessor::of_command(words.iter().copied())) {
            _ if targets.len() != 1 => Recipe::Unknown,
            ([file], Some(("copy" | "copy#", _)), _) => Recipe::Copy((*file).to_owned()),
            ([file], _, by @ Preprocessor::Conditional(_)) => Recipe::Conditional((*file).to_owned(), by),
            _ => Recipe::Unknown,
        };
    targets.into_iter().map(|file| (file, recipe.clone())).collect()
}

/// Dune infers the targets of a rule from its action.
fn infer_targets(actions: &[Sexp], targets: &mut Vec<String>) {
    for (head, arguments) in actions.iter().filter_map(Sexp::form) {
        if let ("with-stdout-to" | "with-outputs-to" | "write-file", [Sexp::Atom(file), ..])
        | ("copy" | "copy#", [_, Sexp::Atom(file)]) = (head, arguments)
            && !targets.contains(file)
            && !matches!(file.as_str(), "%{target}" | "%{targets}")
        {
            targets.push(file.clone());
        }
        infer_targets(arguments, targets);
    }
}
