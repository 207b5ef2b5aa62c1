//! A structure or a signature may declare a type, a module or an exception of one name only once.

use rustc_hash::FxHashSet;
use syntax::ast::{Decl, DeclKind, Ident};
use syntax::{TextRange, TextSize};

use crate::{ModuleRule, Namespace, Problem};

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

/// A declaration of a structure or a signature.
pub struct PlacedDecl<'a> {
    pub decl: &'a Decl,
    /// What its spans are relative to.
    pub offset: TextSize,
    /// That of its first binding in the scope.
    pub position: usize,
}

/// The names that are defined twice, or else the `hidden` type, which comes with the position of the binding at fault.
pub fn naming_faults<'a>(
    decls: impl Iterator<Item = PlacedDecl<'a>> + Clone,
    hidden: impl FnOnce() -> Option<(usize, ModuleRule)>,
) -> Vec<(TextRange, Problem)> {
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    for PlacedDecl { decl, offset, .. } in decls.clone() {
        visit_names(decl, |namespace, Ident { name, span }| {
            if !seen.insert((namespace, name)) {
                found.push((span + offset, Problem::Redefined { namespace, name }));
            }
        });
    }
    if let Some((position, rule)) = found.is_empty().then(hidden).flatten() {
        let hider = decls.take_while(|it| it.position <= position).last();
        found.extend(hider.map(|it| (it.decl.span + it.offset, rule.into())));
    }
    found
}
