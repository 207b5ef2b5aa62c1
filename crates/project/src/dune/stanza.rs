//! The stanzas that compile modules: libraries, executables and tests.

use super::condition::Condition;
use crate::Preprocessor;
use crate::sexp::{Sexp, all_atoms, atom_field, atoms, atoms_field, field};
use crate::unit::module_name;

#[derive(Default)]
pub(super) struct Stanza {
    pub library: Option<LibraryStanza>,
    /// The entry points of executables and tests.
    pub entry_points: Vec<String>,
    pub modules: Option<Vec<Sexp>>,
    /// The fields that hold flags.
    pub flags: Vec<Sexp>,
    pub condition: Condition,
    /// The virtual library that it implements.
    pub implements: Option<String>,
    pub private_modules: Vec<Sexp>,
    pub libraries: Vec<String>,
    /// Those of them that its users see too, whatever `implicit_transitive_deps` says.
    pub re_exports: Vec<String>,
    /// Melange compiles it.
    pub is_melange: bool,
    pub selects: Vec<Select>,
    pub ppx: Vec<String>,
    /// Each with the modules that it applies to, or `None` for all.
    preprocessors: Vec<(Preprocessor, Option<Vec<String>>)>,
    pub preprocessor_deps: Vec<String>,
    pub root_module: Option<String>,
    /// It has modules that no file or rule shows, which `ctypes` makes.
    pub has_hidden_modules: bool,
}

pub(super) struct LibraryStanza {
    pub name: String,
    pub public_name: Option<String>,
    pub wrapped: bool,
    /// It is wrapped, but its modules also keep their old names.
    pub in_transition: bool,
    pub ppx_runtime: Vec<String>,
    pub is_deriver: bool,
}

/// `(select target from (libraries -> file)…)`. A library after `!` must be absent.
pub(super) struct Select {
    pub target: String,
    pub choices: Vec<(Vec<String>, String)>,
}

impl Stanza {
    /// A library for both OCaml and Melange is two, which may differ in their modules, flags and libraries.
    pub fn read(kind: &str, fields: &[Sexp]) -> Vec<Self> {
        let modes = all_atoms(field(fields, "modes").filter(|_| kind == "library").unwrap_or_default());
        let modes: Vec<&str> = modes.into_iter().take_while(|mode| *mode != "\\").collect();
        let for_melange = kind == "melange.emit" || modes.contains(&"melange");
        let for_ocaml = !for_melange || modes.iter().any(|mode| *mode != "melange");
        let compilers = [for_ocaml.then_some(false), for_melange.then_some(true)];
        compilers.into_iter().flatten().filter_map(|is_melange| Self::read_for(kind, fields, is_melange)).collect()
    }

    fn read_for(kind: &str, fields: &[Sexp], is_melange: bool) -> Option<Self> {
        let mut stanza = Self { is_melange, ..Self::default() };
        // A `melange.modules` takes the place of `modules`, and so on.
        let own = |name: &str| {
            field(fields, &format!("melange.{name}")).filter(|_| is_melange).or_else(|| field(fields, name))
        };
        match kind {
            "library" => stanza.library = Some(LibraryStanza::read(fields, own("ppx_runtime_libraries"))?),
            "executable" | "executables" | "test" | "tests" | "melange.emit" => {
                let names = [atoms_field(fields, "name"), atoms_field(fields, "names")].concat();
                stanza.entry_points = names.iter().map(|name| module_name(name)).collect();
            }
            _ => return None,
        }
        stanza.modules = own("modules").map(<[Sexp]>::to_vec);
        stanza.flags =
            fields.iter().filter(|it| it.form().is_some_and(|(name, _)| name.ends_with("flags"))).cloned().collect();
        stanza.condition = Condition::of(fields);
        stanza.implements = atom_field(fields, "implements").map(str::to_owned);
        stanza.private_modules = field(fields, "private_modules").unwrap_or_default().to_vec();
        stanza.root_module = atom_field(fields, "root_module").map(module_name);
        stanza.preprocessor_deps =
            all_atoms(field(fields, "preprocessor_deps").unwrap_or_default()).into_iter().map(str::to_owned).collect();
        stanza.has_hidden_modules = field(fields, "ctypes").is_some();
        stanza.libraries = atoms_field(fields, "implements");
        stanza.re_exports.clone_from(&stanza.libraries);
        own("libraries").unwrap_or_default().iter().for_each(|entry| stanza.read_dependency(entry));
        own("preprocess").unwrap_or_default().iter().for_each(|spec| stanza.read_preprocessor(spec, None));
        Some(stanza)
    }

    pub fn preprocessor(&self, module: &str) -> Preprocessor {
        let applies =
            |modules: &Option<Vec<String>>| modules.as_ref().is_none_or(|all| all.iter().any(|m| m == module));
        self.preprocessors
            .iter()
            .find(|(_, modules)| applies(modules))
            .map_or(Preprocessor::None, |(kind, _)| kind.clone())
    }

    fn read_dependency(&mut self, entry: &Sexp) {
        match entry.form() {
            Some(("re_export", names)) => {
                self.libraries.extend(atoms(names).map(str::to_owned));
                self.re_exports.extend(atoms(names).map(str::to_owned));
            }
            Some(("select", [Sexp::Atom(target), _, choices @ ..])) => {
                self.selects
                    .push(Select { target: target.clone(), choices: choices.iter().filter_map(choice).collect() });
            }
            _ => self.libraries.extend(entry.atom().map(str::to_owned)),
        }
    }

    fn read_preprocessor(&mut self, spec: &Sexp, modules: Option<Vec<String>>) {
        let kind = match spec.form() {
            Some(("pps" | "staged_pps", arguments)) => {
                let names = atoms(arguments).take_while(|&name| name != "--").filter(|name| !name.starts_with('-'));
                let named: Vec<String> = names.map(str::to_owned).collect();
                self.ppx.extend(named.iter().cloned());
                Preprocessor::Ppx { named, linked: Vec::new(), derivers: Vec::new(), imports: Vec::new() }
            }
            Some(("action", action)) => Preprocessor::of_action(action),
            Some(("per_module", entries)) => {
                for entry in entries {
                    if let Sexp::List(items) = entry
                        && let [spec, modules @ ..] = items.as_slice()
                    {
                        self.read_preprocessor(spec, Some(atoms(modules).map(module_name).collect()));
                    }
                }
                return;
            }
            _ => Preprocessor::None,
        };
        self.preprocessors.push((kind, modules));
    }
}

impl LibraryStanza {
    fn read(fields: &[Sexp], ppx_runtime: Option<&[Sexp]>) -> Option<Self> {
        let public_name = atom_field(fields, "public_name");
        let wrapped = field(fields, "wrapped").and_then(<[Sexp]>::first);
        Some(Self {
            name: atom_field(fields, "name").or(public_name)?.to_owned(),
            public_name: public_name.map(str::to_owned),
            wrapped: wrapped.and_then(Sexp::atom) != Some("false"),
            in_transition: wrapped.and_then(Sexp::form).is_some(),
            is_deriver: all_atoms(field(fields, "kind").unwrap_or_default()).contains(&"ppx_deriver"),
            ppx_runtime: atoms(ppx_runtime.unwrap_or_default()).map(str::to_owned).collect(),
        })
    }
}

fn choice(choice: &Sexp) -> Option<(Vec<String>, String)> {
    let Sexp::List(items) = choice else { return None };
    let conditions = atoms(items).take_while(|&atom| atom != "->").map(str::to_owned).collect();
    Some((conditions, items.last()?.atom()?.to_owned()))
}
