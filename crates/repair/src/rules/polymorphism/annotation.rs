//! Writing the annotation `type a. …` from what the header of a definition says.

use syntax::ast::{Expr, Label, TypeExpr};
use syntax::{Edit, Name};

use crate::call::written;
use crate::cause::{Obstacle, Remedy};
use crate::proposer::Proposer;
use crate::tree::{Header, Level, Site};
use crate::{Cause, Repair, SourceChange};

/// The type of a parameter that has no annotation, as far as a `match` on it tells.
pub(super) struct Matched<'a> {
    /// The pattern that binds it. `None` for the parameter of a `function`.
    pub binder: Option<Site<'a>>,
    pub ty: String,
    /// The locally abstract types that `ty` needs.
    pub indices: Vec<Name>,
}

pub(super) fn variable(site: Site) -> Option<Name> {
    if let Some(&TypeExpr::Var(name)) = site.type_expr() { Some(name) } else { None }
}

/// The written type variables under some nodes, each once.
pub(super) fn variables<'a>(sites: impl Iterator<Item = Site<'a>>) -> Vec<Name> {
    let mut names = Vec::new();
    for name in sites.flat_map(Site::subtree).filter_map(variable) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// Turns each `'a` under `site` that is among `names` into `a`.
pub(super) fn unquoted<'a>(site: Site<'a>, names: &[Name]) -> impl Iterator<Item = Edit> + use<'a> {
    let names = names.to_vec();
    site.subtree().filter_map(move |ty| Some(ty.edit(ty.range(), &variable(ty).filter(|name| names.contains(name))?)))
}

pub(super) fn spaced(names: &[Name], prefix: &str) -> String {
    names.iter().map(|name| format!("{prefix}{name}")).collect::<Vec<_>>().join(" ")
}

/// Gives a definition with parameters the annotation `ty`, which only `let f : ty = fun … ->` can have.
pub(super) fn annotated(header: &Header, ty: &str) -> Option<Edit> {
    let bare = |&function: &Site| match (function.expr(), function.parameter_pattern()?) {
        (Expr::Fun { label: Label::None, .. }, pattern) => Some(pattern.at(Level::Atom)),
        (&Expr::Fun { label, default: None, .. }, pattern) if pattern.node().synthetic => written(label),
        _ => Some(function.slice(function.parameter()?).to_owned()),
    };
    let parameters: Vec<String> = header.parameters.iter().map(bare).collect::<Option<_>>()?;
    let function = if parameters.is_empty() { String::new() } else { format!(" fun {} ->", parameters.join(" ")) };
    Some(Edit { range: header.after_name()?, text: format!(" : {ty} ={function}") })
}

/// Offers to make each type variable of a header, and each index of what is `matched`, locally abstract.
pub(super) fn universal(
    proposer: &mut Proposer,
    header: &Header,
    obstacle: Obstacle,
    matched: Option<Matched>,
) -> Option<()> {
    let mut names = matched.as_ref().map_or(Vec::new(), |matched| matched.indices.clone());
    for name in [header.abstract_types.clone(), variables(header.annotations())].concat() {
        names.extend(Some(name).filter(|name| !names.contains(name)));
    }
    names.first()?;
    let text = proposer.program.text;
    let abstracted = |ty: Site| SourceChange::of(unquoted(ty, &names)).preview(text, ty.range());
    let quantifier = format!("type {}.", spaced(&names, ""));
    let mut offer = |edit: Edit| {
        let cause = Cause::Monomorphic { name: header.name, obstacle, remedy: Remedy::AbstractTypes(names.clone()) };
        let edits = [edit].into_iter().chain(unquoted(header.body, &names));
        proposer.offer(Repair::at(header.annotation.unwrap_or(header.binder), cause).with(edits));
    };
    if let Some(annotation) = header.annotation {
        let body = match *annotation.type_expr()? {
            TypeExpr::Poly { locally_abstract: true, .. } => return None,
            TypeExpr::Poly { body, .. } => annotation.to(body),
            _ => annotation,
        };
        offer(Edit { range: annotation.range(), text: format!("{quantifier} {}", abstracted(body)?) });
        return Some(());
    }
    let mut arrows = String::new();
    for &function in &header.parameters {
        let &Expr::Fun { label, .. } = function.expr() else { continue };
        let ty = match (function.parameter_type(), &matched) {
            (Some(ty), _) if matches!(ty.type_expr()?, TypeExpr::Arrow { .. } | TypeExpr::Alias { .. }) => {
                format!("({})", abstracted(ty)?)
            }
            (Some(ty), _) => abstracted(ty)?,
            (None, Some(matched)) if matched.binder == function.parameter_pattern() => matched.ty.clone(),
            _ => "_".to_owned(),
        };
        arrows += &match label {
            Label::None => format!("{ty} -> "),
            Label::Named(name) => format!("{name}:{ty} -> "),
            Label::Optional(name) => format!("?{name}:{ty} -> "),
        };
    }
    if let Some(matched) = matched.filter(|matched| matched.binder.is_none() && header.result.is_none()) {
        arrows += &format!("{} -> ", matched.ty);
    }
    let results = match header.result {
        Some(ty) => vec![abstracted(ty)?],
        None => names.iter().map(Name::to_string).chain(["_".to_owned()]).collect(),
    };
    for result in results {
        offer(annotated(header, &format!("{quantifier} {arrows}{result}"))?);
    }
    Some(())
}
