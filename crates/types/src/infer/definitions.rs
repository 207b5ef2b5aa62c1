//! A structure or a signature may declare a type, a module or an exception of one name only once.

use rustc_hash::FxHashSet;
use syntax::ast::{Decl, DeclKind, Ident};
use syntax::{TextRange, TextSize};

use crate::{Namespace, Problem};

fn visit_names(decl: &Decl, mut visit: impl FnMut(Namespace, Ident)) {
    match &decl.kind {
        DeclKind::Types { decls, substitute: false, .. } => {
            // A group that has a name twice is reported by itself.
            let is_first =
                |index: &usize| decls[..*index].iter().all(|other| other.name.name != decls[*index].name.name);
            (0..decls.len()).filter(is_first).for_each(|index| visit(Namespace::Type, decls[index].name));
        }
        DeclKind::Classes(classes) => classes.iter().for_each(|it| visit(Namespace::Type, it.name)),
        DeclKind::ClassSpecs(classes) | DeclKind::ClassTypes(classes) => {
            classes.iter().for_each(|it| visit(Namespace::Type, it.name))
        }
        DeclKind::Exception(constructor) => visit(Namespace::Constructor, constructor.name),
        DeclKind::Extend { constructors, .. } => {
            constructors.iter().for_each(|it| visit(Namespace::Constructor, it.name))
        }
        DeclKind::Module { name: Some(name), .. }
        | DeclKind::ModuleSpec { name: Some(name), substitute: false, .. } => visit(Namespace::Module, *name),
        DeclKind::RecModules(modules) => {
            modules.iter().filter_map(|it| it.name).for_each(|name| visit(Namespace::Module, name))
        }
        DeclKind::ModType { name, substitute: false, .. } => visit(Namespace::ModuleType, *name),
        _ => {}
    }
}

/// Each declaration comes with the offset of its item.
pub fn redefinitions<'a>(decls: impl Iterator<Item = (TextSize, &'a Decl)>) -> Vec<(TextRange, Problem)> {
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    for (offset, decl) in decls {
        visit_names(decl, |namespace, Ident { name, span }| {
            if !seen.insert((namespace, name)) {
                found.push((span + offset, Problem::Redefined { namespace, name }));
            }
        });
    }
    found
}
