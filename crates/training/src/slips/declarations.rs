//! Slips in the types that declarations and signatures write, and in the parameters of definitions.

use fastrand::Rng;
use syntax::ast::{Expr, Label, TypeExpr};

use super::site::SlipSite;
use super::words::other_type;

pub fn declared_type(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    (!site.annotates()).then(|| other_type(site, rng))?
}

/// A type variable for a type, which promises too much.
pub fn declared_variable(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    let is_plain = matches!(site.type_expr(), TypeExpr::Constr { args, .. } if args.is_empty());
    (is_plain && !site.annotates()).then(|| "'a".to_owned())
}

/// Two parts of a declared type exchanged, or a parameter left out.
pub fn declared_shape(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let exchange = |first, second| site.swapping(site.at(first), site.at(second));
    match *site.type_expr() {
        _ if site.annotates() => None,
        TypeExpr::Arrow { label: Label::None, param, result } => match *site.at(result).type_expr() {
            TypeExpr::Arrow { label: Label::None, param: next, .. } if rng.bool() => exchange(param, next),
            _ => Some(site.at(result).enclosed_text().to_owned()),
        },
        TypeExpr::Tuple(ref parts) | TypeExpr::Constr { args: ref parts, .. } if parts.len() > 1 => {
            let second = rng.usize(1..parts.len());
            exchange(parts[second - 1], parts[second])
        }
        _ => None,
    }
}

/// Two parameters of a definition exchanged.
pub fn swap_parameters(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    let parameter = |site: SlipSite<'_>| match *site.expr() {
        Expr::Fun { label: Label::None, pat, body, sugar: true, .. } => Some((pat, body)),
        _ => None,
    };
    let (first, rest) = parameter(site)?;
    site.swapping(site.at(first), site.at(parameter(site.at(rest))?.0))
}
