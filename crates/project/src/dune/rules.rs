//! The source files that the stanzas of a folder generate.

use super::condition::Condition;
use super::variables::variable;
use crate::Preprocessor;
use crate::sexp::{Sexp, all_atoms, atom_field, atoms, atoms_field, field};

/// How many files one variable of a rule is followed to.
const MOST_FILES: usize = 20;

#[derive(Default)]
pub(super) struct Rules {
    pub targets: Vec<Target>,
    pub copies: Vec<CopyFiles>,
    /// Some targets have names that only a build can tell.
    pub dynamic: bool,
}

pub(super) struct CopyFiles {
    pub glob: String,
    /// It leaves out the files that the other folder generates.
    pub only_sources: bool,
    pub condition: Condition,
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
    Grammar { files: Vec<String>, flags: Option<Vec<Sexp>> },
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
                // An `env` has no flags for ocamlyacc.
                let flags = field(fields, "flags").or((kind == "ocamlyacc").then_some(&[]));
                let (all, merged): (Vec<&str>, _) = (modules().collect(), atom_field(fields, "merge_into"));
                for group in all.chunks(if merged.is_some() { all.len().max(1) } else { 1 }) {
                    let files = group.iter().map(|name| format!("{name}.mly")).collect();
                    let recipe = Recipe::Grammar { files, flags: flags.map(<[Sexp]>::to_vec) };
                    made.extend(
                        ["ml", "mli"]
                            .map(|ending| (format!("{}.{ending}", merged.unwrap_or(group[0])), recipe.clone())),
                    );
                }
            }
            "rule" => made = read_rule(fields),
            "copy_files" | "copy_files#" => {
                let glob = atom_field(fields, "files").or_else(|| atoms(fields).next());
                let (only_sources, condition) =
                    (atom_field(fields, "only_sources") == Some("true"), Condition::of(fields));
                self.copies.extend(glob.map(|glob| CopyFiles { glob: glob.to_owned(), only_sources, condition }));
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
    if !targets.iter().any(|file| is_source(file)) {
        return Vec::new();
    }
    let action = field(fields, "action").unwrap_or(fields);
    let action = with_file_names(action, field(fields, "deps").unwrap_or_default());
    let mut inputs = all_atoms(&action);
    inputs.retain(|word| is_source(word) && !targets.iter().any(|target| target == word));
    inputs.dedup();
    let by = Preprocessor::of_action(&action);
    let recipe = match (action.first().and_then(Sexp::form), by.cppo().and_then(|it| it.inputs.last()), &inputs[..]) {
        _ if targets.len() != 1 => Recipe::Unknown,
        (Some(("copy" | "copy#", _)), _, [file]) => Recipe::Copy((*file).to_owned()),
        (_, Some(file), _) if is_source(file) => Recipe::Conditional(file.clone(), by.clone()),
        (_, _, [file]) if matches!(by, Preprocessor::Conditional(_)) => {
            Recipe::Conditional((*file).to_owned(), by.clone())
        }
        _ => Recipe::Unknown,
    };
    targets.into_iter().map(|file| (file, recipe.clone())).collect()
}

/// An action with the files that `%{dep:…}`, `%{deps}` and the names of its `deps` stand for.
fn with_file_names(action: &[Sexp], deps: &[Sexp]) -> Vec<Sexp> {
    let files = |name: &str| {
        let listed = match name {
            "deps" => all_atoms(deps).into_iter().filter(|word| !word.starts_with(':') && word.contains('.')).collect(),
            _ if name.starts_with("dep:") => vec![&name["dep:".len()..]],
            _ => all_atoms(field(deps, &format!(":{name}"))?),
        };
        Some(listed.into_iter().take(MOST_FILES).map(str::to_owned).collect::<Vec<_>>())
    };
    let in_line = |line: &str| {
        let word = |word: &str| variable(word).and_then(files).map_or_else(|| word.to_owned(), |files| files.join(" "));
        Sexp::Atom(line.split(' ').map(word).collect::<Vec<_>>().join(" "))
    };
    let named = |item: &Sexp| match item {
        Sexp::List(items) => vec![Sexp::List(with_file_names(items, deps))],
        Sexp::Atom(atom) => variable(atom)
            .and_then(files)
            .map_or_else(|| vec![in_line(atom)], |all| all.into_iter().map(Sexp::Atom).collect()),
    };
    action.iter().flat_map(named).collect()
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
