//! A signature that hides a type which the code needs to see.

use syntax::ast::{DeclKind, Expr, ModExpr, ModExprKind, ModType, ModTypeKind, Pat, TypeDecl, TypeExpr};
use syntax::{Name, TextRange};
use types::{Conflict, Discord, Shown, dotted};

use crate::proposer::Proposer;
use crate::tree::{Declarations, Declared, Home, Site, insertion};
use crate::{Cause, LocationKind, Repair};

/// Aliases and applications that are followed to the definition of a module.
const MOST_STEPS: usize = 16;

/// A structure under a signature.
struct Sealed<'a> {
    home: Home<'a>,
    ty: &'a ModType,
    structure: &'a ModExpr,
    /// Those of the functor that makes it.
    parameters: Vec<Name>,
}

/// An abstract type, and the one that it clashes with.
#[derive(Clone, Copy)]
struct Clash<'t> {
    hidden: &'t Shown,
    other: &'t Shown,
}

/// What a signature could say, such as `type 'a t` and `'a list`.
struct Equation {
    left: String,
    right: String,
    /// The right side mentions a parameter of the functor.
    is_of_parameter: bool,
}

pub(super) fn propose(proposer: &mut Proposer, conflict: &Conflict) {
    let Some(parts) = conflict.problem.parts() else { return };
    if let Discord::Escape(local) = &parts.discord {
        unpacked(proposer, conflict, local, None);
        return;
    }
    for clash in
        [Clash { hidden: &parts.has, other: &parts.wanted }, Clash { hidden: &parts.wanted, other: &parts.has }]
    {
        let Some(declared) = clash.hidden.declaration().filter(|ty| ty.is_abstract && !clash.other.is_open()) else {
            continue;
        };
        let path: Vec<Name> = declared.path.split('.').map(Name::from).chain([declared.name]).collect();
        for start in 0..path.len() - 1 {
            if let Some(sealed) = sealed(proposer.declarations(), path[start]) {
                reveal(proposer, &sealed, &path[start + 1..], clash);
            }
        }
        parameter(proposer, conflict, &path, clash);
        unpacked(proposer, conflict, clash.hidden, Some(clash.other));
    }
}

fn sealed<'a>(declarations: &Declarations<'a>, name: Name) -> Option<Sealed<'a>> {
    let ((mut home, mut module), mut parameters, mut signature) = (declarations.module(name)?, Vec::new(), None);
    for _ in 0..MOST_STEPS {
        module = match &module.kind {
            ModExprKind::Path(path) if signature.is_none() => {
                (home, module) = declarations.module(path.last()?.name)?;
                module
            }
            ModExprKind::Apply { functor, .. } => functor,
            ModExprKind::Functor { param, body } => {
                parameters.extend(param.name.map(|name| name.name));
                body
            }
            ModExprKind::Constraint { module, ty } => {
                signature.get_or_insert(&**ty);
                module
            }
            _ => break,
        };
    }
    let mut ty = signature?;
    while let ModTypeKind::Functor { result, .. } = &ty.kind {
        ty = result;
    }
    Some(Sealed { home, ty, structure: module, parameters })
}

/// `type 'a t`, from its parameters on.
fn head(decl: &TypeDecl) -> String {
    let params: Vec<String> =
        decl.params.iter().map(|param| param.name.map_or("_".to_owned(), |name| format!("'{name}"))).collect();
    match &params[..] {
        [] => format!("type {}", decl.name.name),
        [only] => format!("type {only} {}", decl.name.name),
        _ => format!("type ({}) {}", params.join(", "), decl.name.name),
    }
}

/// Blames a module type, and adds a constraint such as `type t = int` to it.
fn constrained(home: Home, ty: &ModType, equation: &str, cause: Cause) -> Repair {
    let word = if matches!(ty.kind, ModTypeKind::With { .. }) { "and" } else { "with" };
    let text = format!(" {word} {equation}");
    Repair::in_declaration(home, ty.span, cause).replacing(home, TextRange::empty(ty.span.end()), &text)
}

/// What the structure defines of the type that `inside` leads to.
fn equations(sealed: &Sealed, inside: &[Name], other: &Shown) -> Vec<Equation> {
    let is_parameter =
        |path: &[syntax::ast::Segment]| path.first().is_some_and(|first| sealed.parameters.contains(&first.name));
    let mut found = Vec::new();
    for (home, member) in sealed.home.members(sealed.structure) {
        match (&member.kind, inside) {
            (DeclKind::Types { decls, .. }, [wanted]) => {
                for decl in decls.iter().filter(|decl| decl.name.name == *wanted) {
                    let Some(manifest) = decl.manifest else { continue };
                    let is_of_parameter = home.item.subtree(manifest).any(|node| {
                        matches!(home.item.as_type(node), Some(TypeExpr::Constr { name, .. }) if is_parameter(&name.modules))
                    });
                    // The definition may name a type that is not in scope at the signature.
                    let rights = [home.on_one_line(home.span(manifest)), other.to_string()];
                    found.extend(rights.map(|right| Equation { left: head(decl), right, is_of_parameter }));
                }
            }
            (DeclKind::Module { name: Some(own), body }, [wanted, _, ..]) if own.name == *wanted => {
                if let ModExprKind::Path(path) = &body.kind {
                    let (left, right) = (format!("module {wanted}"), home.on_one_line(body.span));
                    found.push(Equation { left, right, is_of_parameter: is_parameter(path) });
                }
            }
            _ => {}
        }
    }
    found
}

/// `inside` leads from the sealed module to the hidden type.
fn reveal(proposer: &mut Proposer, sealed: &Sealed, inside: &[Name], clash: Clash) {
    let (home, ty) = (sealed.home, sealed.ty);
    let spec = match (&ty.kind, inside) {
        (ModTypeKind::Signature(decls), [wanted]) => decls.iter().find_map(|decl| match &decl.kind {
            DeclKind::Types { decls, .. } => {
                decls.iter().find(|decl| decl.name.name == *wanted && decl.manifest.is_none())
            }
            _ => None,
        }),
        _ => None,
    };
    for Equation { left, right, is_of_parameter } in equations(sealed, inside, clash.other) {
        let equation = format!("{left} = {right}");
        let cause = Cause::HiddenType {
            hidden: clash.hidden.expanded(),
            other: clash.other.clone(),
            equation: equation.clone(),
            is_inside: spec.is_some(),
            is_usable: !is_of_parameter && can_be_made(proposer.declarations(), sealed, inside),
        };
        proposer.offer(match spec.map(|spec| spec.name.span) {
            Some(name) => Repair::in_declaration(home, name, cause).replacing(
                home,
                TextRange::empty(name.end()),
                &format!(" = {right}"),
            ),
            None => constrained(home, ty, &equation, cause),
        });
    }
}

/// Whether a `val` of the signature gives a value of the type without taking one.
fn can_be_made(declarations: &Declarations, sealed: &Sealed, inside: &[Name]) -> bool {
    let mut ty = sealed.ty;
    while let ModTypeKind::With { ty: inner, .. } = &ty.kind {
        ty = inner;
    }
    let is_member = |declared: &&Declared| match &ty.kind {
        ModTypeKind::Path(path) => declared.path.last() == Some(&path.name),
        _ => std::ptr::eq(declared.home.item, sealed.home.item) && ty.span.contains_range(declared.decl.span),
    };
    declarations.all.iter().filter(|declared| declared.in_signature).filter(is_member).any(|declared| {
        let (item, &DeclKind::Val { mut ty, .. }) = (declared.home.item, &declared.decl.kind) else { return false };
        let is_hidden =
            |node| matches!(item.as_type(node), Some(TypeExpr::Constr { name, .. }) if inside == [name.name]);
        while let TypeExpr::Arrow { param, result, .. } = *item.type_expr(ty) {
            if item.subtree(param).any(is_hidden) {
                return false;
            }
            ty = result;
        }
        item.subtree(ty).any(is_hidden)
    })
}

/// The type of a functor's parameter, of which the body needs to know more. `path` leads to the hidden type.
fn parameter(proposer: &mut Proposer, conflict: &Conflict, path: &[Name], clash: Clash) -> Option<()> {
    let failure = proposer.program.subject.failure_span(conflict);
    let encloses = |home: Home| !home.is_in_interface() && home.item_place().range.contains_range(failure);
    let found = proposer
        .declarations()
        .parameters
        .iter()
        .rfind(|parameter| parameter.name == path[0] && encloses(parameter.home))?;
    let equation = format!("type {} = {}", dotted(path[1..].iter().copied()), clash.other);
    let cause = Cause::AbstractInParameter {
        hidden: clash.hidden.expanded(),
        other: clash.other.clone(),
        equation: equation.clone(),
    };
    proposer.offer(constrained(found.home, found.ty, &equation, cause));
    Some(())
}

/// A type of a first-class module that is a parameter, and that other parameters or the result have, or that is taken for
/// an `other` type.
fn unpacked(proposer: &mut Proposer, conflict: &Conflict, local: &Shown, other: Option<&Shown>) -> Option<()> {
    let (modules, name) = (local.qualifier(), local.declaration()?.name);
    let (&module, inner) = modules.split_first()?;
    let unpacks = |function: &Site| {
        function.parameter_pattern().is_some_and(|pattern| *pattern.pat() == Pat::Unpack(Some(module)))
    };
    let function = proposer.program.failure(conflict)?.outwards().find(unpacks)?;
    let (package, parameter, first) = (function.parameter_type()?, function.parameter()?, function.whole_function());
    let TypeExpr::Package { name: signature, constraints } = package.type_expr()? else { return None };
    let end = constraints.last().map_or(package.absolute(signature.span), |&(_, ty)| package.to(ty).outer()).end();
    let word = if constraints.is_empty() { "with" } else { "and" };
    let start = if matches!(first.expr(), Expr::Fun { .. }) { first.parameter()? } else { parameter }.start();
    let fresh = function.tokens().free_name(&["elt"]);
    let path = dotted(inner.iter().copied().chain([name]));
    let equation = format!("type {path} = {}", other.map_or(fresh.clone(), Shown::to_string));
    let declaration = other.is_none().then(|| insertion(start, format!("(type {fresh}) ")));
    let edits = declaration.into_iter().chain([insertion(end, format!(" {word} {equation}"))]);
    let cause = match other {
        Some(other) => Cause::AbstractInParameter { hidden: local.clone(), other: other.clone(), equation },
        None => Cause::UnpackedTypeEscapes { local: local.clone(), equation },
    };
    proposer.offer(Repair::new(cause, parameter, LocationKind::Pattern).with(edits));
    Some(())
}
