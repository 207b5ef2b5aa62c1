//! A signature that hides a type which the code needs to see.

use syntax::ast::{DeclKind, Expr, ModExpr, ModExprKind, ModType, ModTypeKind, Pat, TypeDecl, TypeExpr};
use syntax::{Name, TextRange};
use types::{Conflict, Discord, Shown};

use super::{Relaxation, Spot, Study, insertion};
use crate::declarations::{Declarations, Home};
use crate::mistake::HIDDEN_TYPE;
use crate::shapes::{last_name, nominal};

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

pub(super) fn propose(study: &mut Study, conflict: &Conflict) {
    let Some(parts) = conflict.problem.parts() else { return };
    if let Discord::Escape(local) = &parts.discord {
        unpacked(study, conflict, local);
        return;
    }
    for (hidden, other) in [(&parts.has, &parts.wanted), (&parts.wanted, &parts.has)] {
        let Some((name, declared)) = nominal(hidden).filter(|(_, it)| it.is_abstract && !other.is_open()) else {
            continue;
        };
        let steps: Vec<&str> = declared.path.split('.').chain([last_name(name)]).collect();
        for start in 0..steps.len() - 1 {
            if let Some(sealed) = sealed(study.declarations(), steps[start]) {
                reveal(study, &sealed, &steps[start + 1..], name, other);
            }
        }
        parameter(study, conflict, &steps, name, other);
    }
}

fn sealed<'a>(declarations: &Declarations<'a>, name: &str) -> Option<Sealed<'a>> {
    let ((mut home, mut module), mut parameters, mut signature) = (declarations.module(name)?, Vec::new(), None);
    for _ in 0..MOST_STEPS {
        module = match &module.kind {
            ModExprKind::Path(path) if signature.is_none() => {
                (home, module) = declarations.module(&path.last()?.name)?;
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
        decl.params.iter().map(|it| it.name.map_or("_".to_owned(), |name| format!("'{name}"))).collect();
    match &params[..] {
        [] => format!("type {}", decl.name.name),
        [only] => format!("type {only} {}", decl.name.name),
        _ => format!("type ({}) {}", params.join(", "), decl.name.name),
    }
}

/// Adds a constraint such as `type t = int` to a module type.
fn constrained(relaxation: Relaxation, home: Home, ty: &ModType, constraint: &str) -> Relaxation {
    let word = if matches!(ty.kind, ModTypeKind::With { .. }) { "and" } else { "with" };
    let relaxation = relaxation.editing(home, TextRange::empty(ty.span.end()), &format!(" {word} {constraint}"));
    relaxation.mended_by(say!("Add {}", format!("with {constraint}")), [])
}

/// `inside` leads from the sealed module to the type that is printed as `name`.
fn reveal(study: &mut Study, sealed: &Sealed, inside: &[&str], name: &str, other: &Shown) {
    let mut constraints = Vec::new();
    for (home, decl) in sealed.home.members(sealed.structure) {
        match (&decl.kind, inside) {
            (DeclKind::Types { decls, .. }, [wanted]) => {
                for (decl, manifest) in
                    decls.iter().filter(|it| it.name.name == *wanted).filter_map(|it| Some((it, it.manifest?)))
                {
                    constraints.push((head(decl), home.text(home.span(manifest)).to_owned()));
                    constraints.push((head(decl), other.to_string()));
                }
            }
            (DeclKind::Module { name: Some(own), body }, [wanted, _, ..])
                if own.name == *wanted && matches!(body.kind, ModExprKind::Path(_)) =>
            {
                constraints.push((format!("module {wanted}"), home.text(body.span).to_owned()));
            }
            _ => {}
        }
    }
    let Some((_, meant)) = constraints.first() else { return };
    let is_parameters = sealed
        .parameters
        .iter()
        .any(|it| meant.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == *it));
    let likelihood = if is_parameters || !can_be_made(study.declarations(), sealed, inside) { 0.85 } else { 0.1 };
    for (left, right) in &constraints {
        let message = say!(
            "this signature does not say {}, so {} is abstract and differs from {}",
            format!("{left} = {right}"),
            name,
            other
        );
        let (home, ty) = (sealed.home, sealed.ty);
        let spec = match (&ty.kind, inside) {
            (ModTypeKind::Signature(decls), [wanted]) => decls.iter().find_map(|decl| match &decl.kind {
                DeclKind::Types { decls, .. } => {
                    decls.iter().find(|it| it.name.name == *wanted && it.manifest.is_none())
                }
                _ => None,
            }),
            _ => None,
        };
        study.offer(match spec {
            Some(spec) => (HIDDEN_TYPE.at(Spot::declared(home, spec.name.span), likelihood, message))
                .editing(home, TextRange::empty(spec.name.span.end()), &format!(" = {right}"))
                .mended_by(say!("Declare {}", format!("{left} = {right}")), []),
            None => constrained(
                HIDDEN_TYPE.at(Spot::declared(home, ty.span), likelihood, message),
                home,
                ty,
                &format!("{left} = {right}"),
            ),
        });
    }
}

/// Whether a `val` of the signature gives a value of the type without taking one. If so, it is hidden on purpose.
fn can_be_made(declarations: &Declarations, sealed: &Sealed, inside: &[&str]) -> bool {
    let mut ty = sealed.ty;
    while let ModTypeKind::With { ty: inner, .. } = &ty.kind {
        ty = inner;
    }
    let is_member = |declared: &&crate::declarations::Declared| match &ty.kind {
        ModTypeKind::Path(path) => declared.path.last() == Some(&path.name),
        _ => std::ptr::eq(declared.home.item, sealed.home.item) && ty.span.contains_range(declared.decl.span),
    };
    declarations.all.iter().filter(|it| it.in_signature).filter(is_member).any(|declared| {
        let (item, &DeclKind::Val { mut ty, .. }) = (declared.home.item, &declared.decl.kind) else { return false };
        let is_it =
            |node| matches!(item.as_type(node), Some(TypeExpr::Constr { name, .. }) if inside == [name.name.as_str()]);
        while let TypeExpr::Arrow { param, result, .. } = *item.type_expr(ty) {
            if item.subtree(param).any(is_it) {
                return false;
            }
            ty = result;
        }
        item.subtree(ty).any(is_it)
    })
}

/// The type of a functor's parameter, of which the body needs to know more.
fn parameter(study: &mut Study, conflict: &Conflict, steps: &[&str], name: &str, other: &Shown) {
    let failure = conflict.span + study.program.subject.offset(conflict.item);
    let encloses = |home: Home| !home.is_foreign && home.range(home.item.decl.span).contains_range(failure);
    let Some(found) = study.declarations().parameters.iter().rfind(|it| it.name == steps[0] && encloses(it.home))
    else {
        return;
    };
    let is_shared = nominal(other).is_some_and(|(_, it)| it.is_abstract);
    let message = say!("this signature leaves {} abstract, but the functor needs it to be {}", name, other);
    let relaxation =
        HIDDEN_TYPE.at(Spot::declared(found.home, found.ty.span), if is_shared { 0.6 } else { 0.2 }, message);
    study.offer(constrained(relaxation, found.home, found.ty, &format!("type {} = {other}", steps[1..].join("."))));
}

/// A type of a first-class module that is a parameter, and that other parameters or the result have.
fn unpacked(study: &mut Study, conflict: &Conflict, local: &Shown) -> Option<()> {
    let (module, inside) = nominal(local)?.0.split_once('.')?;
    let unpacks =
        |it: &crate::site::Site| it.parameter_pattern().is_some_and(|it| *it.pat() == Pat::Unpack(Some(module.into())));
    let function = study.failure(conflict)?.outwards().find(unpacks)?;
    let (package, parameter, first) = (function.parameter_type()?, function.parameter()?, function.whole_function());
    let TypeExpr::Package { name, constraints } = package.item.as_type(package.id())? else { return None };
    let end = constraints.last().map_or(package.absolute(name.span), |&(_, ty)| package.to(ty).range()).end();
    let word = if constraints.is_empty() { "with" } else { "and" };
    let start = if matches!(first.expr(), Expr::Fun { .. }) { first.parameter()? } else { parameter }.start();
    let message = say!(
        "{} is known only inside this function, and would escape it, as the type of a parameter or of the result has it",
        local
    );
    let edits = [insertion(start, "(type elt) "), insertion(end, format!(" {word} type {inside} = elt"))];
    let relaxation = HIDDEN_TYPE.at(Spot::new(parameter, crate::report::LocationKind::Pattern), 0.85, message);
    study.offer(relaxation.mended_by(say!("Name the type with {}", format!("with type {inside} = elt")), edits));
    Some(())
}
