//! A module that does not match its signature: what the two are, and where each has the member that they disagree on.

use syntax::ast::{Decl, DeclKind, Expr, ModExpr, ModExprKind, ModType, ModTypeKind, NodeKind, Segment};
use syntax::{Name, TextRange, TextSize};
use types::{Member, ModuleRule, Namespace, Problem};

use crate::search::steps;
use crate::tree::{Declarations, Declared};
use crate::{Place, Program};

/// What must match what. A module or a module type has its path, if it is written as one or is given a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Matching {
    /// The file, and its `.mli`.
    Interface,
    Sealed {
        module: Option<String>,
        signature: Option<String>,
    },
    Applied {
        functor: Option<String>,
        argument: Option<String>,
    },
    /// A first-class module, a `with module`, and the like.
    Other,
}

/// The two sides of a mismatch, as far as the file and its interface have them.
pub struct Sides<'d, 'a> {
    pub matching: Matching,
    pub member: &'d Member,
    pub definition: Option<&'d Declared<'a>>,
    pub declaration: Option<&'d Declared<'a>>,
    /// What to underline: the definition, unless it is missing, or is right but for a signature that is put on it later.
    pub blamed: TextRange,
}

impl<'d, 'a> Sides<'d, 'a> {
    /// `range` is that of the signature or of the functor's application. It is empty for the interface.
    pub fn of(program: &Program, all: &'d Declarations<'a>, problem: &'d Problem, range: TextRange) -> Option<Self> {
        // Only an interface tells a functor's two parameters apart, as both are signatures.
        let is_parameter = matches!(problem, Problem::Module(ModuleRule::ParameterNeedsMore { .. }));
        let member = problem.member().filter(|_| !is_parameter || range.is_empty())?;
        let holder = program.item_at(range).filter(|_| !range.is_empty());
        let matching = holder.map_or(Matching::Interface, |item| {
            matching(program.subject.item(item), range - program.subject.offset(item))
        });
        let holder = holder.map(|item| program.subject.item_span(item));
        let is_held = |declared: &Declared| {
            !declared.home.is_in_interface()
                && holder.is_none_or(|holder| holder.contains_range(declared.home.range(declared.decl.span)))
        };
        let find = |key: Option<u64>, is_near: &dyn Fn(&Declared) -> bool| {
            let home = key.map(|key| program.item_place(key));
            let is_there = |declared: &&Declared| match &home {
                Some(home) => Some(declared.home.item_place()) == *home,
                None => is_near(declared),
            };
            let named = all.all.iter().filter(|declared| declared.name(member.namespace, member.path.name).is_some());
            named
                .filter(is_there)
                .max_by_key(|declared| (is_near(declared), declared.path.ends_with(&member.path.modules)))
        };
        let is_definition = |declared: &Declared| is_held(declared) && (!declared.in_signature || holder.is_none());
        let is_declaration = |declared: &Declared| match holder {
            Some(_) => is_held(declared) && declared.in_signature,
            None => declared.home.is_in_interface(),
        };
        // In a parameter it is the signature that gives, and the functor that demands.
        let (defined_in, declared_in) =
            if is_parameter { (None, None) } else { (member.defined_in, member.declared_in) };
        let definition = find(defined_in, &is_definition).filter(|_| !matches!(problem, Problem::Missing { .. }));
        let definition = definition.filter(|declared| !declared.home.is_in_interface());
        // The types of a named signature are made anew where it is used, and so have no home in it.
        let in_named = || {
            let Matching::Sealed { signature: Some(signature), .. } = &matching else { return None };
            let path = [&steps(signature)[..], &member.path.modules].concat();
            let is_there = |declared: &&Declared| declared.in_signature && declared.path.ends_with(&path);
            all.all.iter().filter(is_there).find(|declared| declared.name(member.namespace, member.path.name).is_some())
        };
        let declaration = find(declared_in, &is_declaration).or_else(in_named);
        let is_resealed = |declared: &&Declared| matches!(matching, Matching::Sealed { .. }) && !is_held(declared);
        let defined = definition.filter(|declared| !is_resealed(declared));
        let blamed = match defined.and_then(|declared| declared.name(member.namespace, member.path.name)) {
            Some(place) => place.range,
            None if range.is_empty() => gap(program, all, member, declaration),
            None => range,
        };
        Some(Self { matching, member, definition, declaration, blamed })
    }

    /// Where one of the two sides has the member's name.
    pub fn name_in(&self, side: &Declared) -> Option<Place> {
        side.name(self.member.namespace, self.member.path.name)
    }
}

/// What is matched at `span` of an item.
fn matching(item: &syntax::Item, span: TextRange) -> Matching {
    fn modules_of(decl: &Decl) -> Vec<(Option<Name>, &ModExpr)> {
        match &decl.kind {
            DeclKind::Module { name, body } => vec![(name.map(|ident| ident.name), body)],
            DeclKind::Open(module) | DeclKind::Include(module) => vec![(None, module)],
            DeclKind::RecModules(modules) => {
                modules.iter().filter_map(|module| Some((None, module.body.as_ref()?))).collect()
            }
            _ => Vec::new(),
        }
    }
    if let DeclKind::RecModules(modules) = &item.decl.kind
        && let Some(module) = modules.iter().find(|module| module.ty.span == span)
    {
        return Matching::Sealed {
            module: module.name.map(|ident| ident.name.to_string()),
            signature: type_path(&module.ty),
        };
    }
    let mut pending = modules_of(&item.decl);
    for node in &item.nodes {
        match &node.kind {
            NodeKind::Expr(Expr::LetDecl { decl, .. }) => pending.extend(modules_of(decl)),
            NodeKind::Expr(Expr::Pack(module)) => pending.push((None, module)),
            _ => {}
        }
    }
    while let Some((name, module)) = pending.pop() {
        match &module.kind {
            ModExprKind::Constraint { module, ty } if ty.span == span => {
                let module = module_path(module).or(name.map(|name| name.to_string()));
                return Matching::Sealed { module, signature: type_path(ty) };
            }
            ModExprKind::Apply { functor, arg } if module.span == span => {
                let head = std::iter::successors(Some(functor), |functor| match &functor.kind {
                    ModExprKind::Apply { functor, .. } => Some(functor),
                    _ => None,
                });
                let (functor, argument) =
                    (head.last().and_then(|head| module_path(head)), arg.as_deref().and_then(module_path));
                return Matching::Applied { functor, argument };
            }
            ModExprKind::Constraint { module: inner, .. } | ModExprKind::Functor { body: inner, .. } => {
                pending.push((name, inner))
            }
            ModExprKind::Apply { functor, arg } => {
                pending.extend([functor].into_iter().chain(arg).map(|part| (None, &**part)))
            }
            ModExprKind::Inline(decls) => pending.extend(decls.iter().flat_map(modules_of)),
            _ => {}
        }
    }
    Matching::Other
}

fn dotted(modules: &[Segment], last: Option<Name>) -> String {
    types::dotted(modules.iter().map(|segment| segment.name).chain(last))
}

fn module_path(module: &ModExpr) -> Option<String> {
    if let ModExprKind::Path(path) = &module.kind { Some(dotted(path, None)) } else { None }
}

fn type_path(ty: &ModType) -> Option<String> {
    match &ty.kind {
        ModTypeKind::Path(path) => Some(dotted(&path.modules, Some(path.name))),
        ModTypeKind::With { ty, .. } => type_path(ty),
        _ => None,
    }
}

/// Where a definition that the interface asks for belongs. That is the name of the submodule that lacks it, or else
/// the end of a definition: the one that it follows in the interface, or the last.
fn gap(program: &Program, all: &Declarations, member: &Member, declaration: Option<&Declared>) -> TextRange {
    let own = || all.all.iter().rev().filter(|declared| !declared.in_signature);
    if let Some((&module, around)) = member.path.modules.split_last()
        && let Some(place) = own()
            .filter(|declared| declared.path == around)
            .find_map(|declared| declared.name(Namespace::Module, module))
    {
        return place.range;
    }
    let is_earlier =
        |declared: &&Declared| declaration.is_some_and(|declaration| !std::ptr::eq(*declared, declaration));
    let earlier: Vec<&Declared> =
        all.all.iter().filter(|declared| declared.home.is_in_interface()).take_while(is_earlier).collect();
    let previous = earlier.iter().rev().filter(|declared| declared.path.is_empty()).find_map(|declared| {
        let DeclKind::Val { name, .. } = declared.decl.kind else { return None };
        own().find(|own| own.path.is_empty() && own.name(Namespace::Value, name.name).is_some())
    });
    let end = match previous {
        Some(previous) => previous.home.item_place().range.end(),
        None => program.parsed.items.last().map_or_else(TextSize::default, |last| last.offset + last.item.len),
    };
    // The line break gives an editor something to underline that is no part of another definition.
    let line_break = ["\r\n", "\n"].into_iter().find(|&line_break| program.text[end.into()..].starts_with(line_break));
    TextRange::at(end, TextSize::of(line_break.unwrap_or_default()))
}
