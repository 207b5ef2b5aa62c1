//! Names that are there although no typed text defines them.

use syntax::Name;
use syntax::ast::{Declared, TypeBody, TypeDecl};

use super::Infer;
use crate::Namespace;
use crate::env::{Binding, Entry};

/// The functions that a deriver makes for a type named `t`.
fn stems(deriver: &str) -> Vec<&str> {
    match deriver {
        "show" => vec!["show", "pp"],
        "eq" => vec!["equal"],
        "ord" => vec!["compare"],
        "enum" => vec!["min", "max"],
        "enumerate" => vec!["all"],
        "hash" => vec!["hash", "hash_fold"],
        other => vec![other],
    }
}

impl Infer<'_> {
    pub(super) fn declare_unknown(&mut self, declared: &Declared) {
        let groups = [
            (Namespace::Value, &declared.values),
            (Namespace::Type, &declared.types),
            (Namespace::Type, &declared.classes),
            (Namespace::Constructor, &declared.constructors),
            (Namespace::Field, &declared.fields),
            (Namespace::Module, &declared.modules),
            (Namespace::ModuleType, &declared.module_types),
            (Namespace::Class, &declared.classes),
        ];
        if declared.opens {
            self.scope.push(Binding::nameless(Entry::OpenUnknown, true));
        }
        for (namespace, names) in groups {
            names.iter().for_each(|&name| self.bind(namespace, name, Entry::Unknown));
        }
    }

    /// Derivers may define any name. Those that they usually define also hide older ones.
    pub(super) fn derive(&mut self, derivers: &[Name], decls: &[TypeDecl]) {
        self.scope.push(Binding::nameless(Entry::Generated, true));
        for (decl, deriver) in decls.iter().flat_map(|decl| derivers.iter().map(move |deriver| (decl, deriver))) {
            let ty = decl.name.name;
            let mut names = vec![format!("{ty}_to_{deriver}"), format!("to_{deriver}"), format!("of_{deriver}")];
            let base = deriver.trim_end_matches("_of").trim_start_matches("of_");
            names.extend([format!("{base}_of_{ty}"), format!("{ty}_of_{base}")]);
            for stem in stems(deriver) {
                names.push(format!("{stem}_{ty}"));
                names.extend((ty == "t").then(|| stem.to_owned()));
            }
            match (deriver.as_str(), &decl.body) {
                ("fields", TypeBody::Record(fields)) => names.extend(fields.iter().map(|it| it.name.name.to_string())),
                ("variants", TypeBody::Variant(all)) => names.extend(all.iter().map(|it| it.name.name.to_lowercase())),
                _ => {}
            }
            names.iter().for_each(|name| self.bind(Namespace::Value, Name::from(name), Entry::Unknown));
            if matches!(deriver.as_str(), "fields" | "variants") {
                let module = if *deriver == "fields" { "Fields" } else { "Variants" };
                self.bind(Namespace::Module, Name::from(module), Entry::Unknown);
            }
        }
    }
}
