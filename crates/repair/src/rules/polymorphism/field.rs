//! A field that is to be polymorphic, and whose variable is a parameter of its record instead.

use syntax::ast::{Expr, TypeExpr, TypeId};
use syntax::{Name, NodeId, TextRange};
use types::Reference;

use crate::cause::{Obstacle, Remedy};
use crate::proposer::Proposer;
use crate::tree::{Home, Site};
use crate::{Cause, Repair};

/// `type t = { f : 'a. … }` for `type 'a t = { f : … }`, if `site` is one of several `reads` of a function's field.
pub(super) fn propose(proposer: &mut Proposer, site: Site, reads: &[Site]) -> Option<()> {
    let field_of = |site: &Site| if let Expr::Field { field, .. } = site.expr() { Some(field.name) } else { None };
    let name = field_of(&site)?;
    reads.iter().find(|&other| *other != site && field_of(other) == Some(name))?;
    let Reference::Field(owner) = site.reference()? else { return None };
    let record = proposer.declarations().type_of(proposer.program, &owner)?;
    let (home, [parameter]) = (record.declared.home, &record.decl.params[..]) else { return None };
    let variable = parameter.name?;
    let mentions = |root| home.item.subtree(root).any(|node| home.item.as_type(node) == Some(&TypeExpr::Var(variable)));
    let [field] = record.fields().filter(|field| mentions(field.ty)).collect::<Vec<_>>()[..] else { return None };
    // A function of any `'a`, and of nothing made from it, could only hand it back.
    let (mut rest, mut parts) = (field.ty, Vec::new());
    while let TypeExpr::Arrow { param, result, .. } = *home.item.type_expr(rest) {
        parts.push(param);
        rest = result;
    }
    let is_made_from = |&part: &TypeId| mentions(part) && !matches!(home.item.type_expr(part), TypeExpr::Var(_));
    (field.name.name == name && parts.iter().any(is_made_from)).then_some(())?;

    let (obstacle, remedy) = (Obstacle::TypeParameter(variable), Remedy::FieldVariable(variable));
    let (span, own) = (home.span(field.ty), record.decl.name);
    let mut repair = Repair::in_declaration(home, span, Cause::Monomorphic { name, obstacle, remedy })
        .replacing(home, TextRange::empty(span.start()), &format!("'{variable}. "))
        .replacing(home, parameters(home, own.span)?, "");
    for of_item in proposer.declarations().all.chunk_by(|one, other| std::ptr::eq(one.home.item, other.home.item)) {
        let home = of_item[0].home;
        for node in home.item.ids().filter(|&node| !home.item.node(node).synthetic) {
            if let Some(argument) = argument_of(home, node, own.name) {
                repair = repair.replacing(home, argument, "");
            }
        }
    }
    proposer.offer(repair);
    Some(())
}

/// What stands between the keyword of a type's declaration and its `name`.
fn parameters(home: Home, name: TextRange) -> Option<TextRange> {
    let (range, tokens) = (home.range(name), home.tokens(TextRange::up_to(name.end())));
    let first =
        tokens.before(range.start()).take_while(|token| !matches!(token.text, "type" | "and" | "nonrec")).last()?;
    Some(TextRange::new(name.start() - (range.start() - first.range.start()), name.start()))
}

/// The `int ` of `int t`, if `node` is that and `t` is `wanted`.
fn argument_of(home: Home, node: NodeId, wanted: Name) -> Option<TextRange> {
    let TypeExpr::Constr { name, args } = home.item.as_type(node)? else { return None };
    (name.name == wanted && args.len() == 1).then(|| TextRange::new(home.span(node).start(), name.span.start()))
}
