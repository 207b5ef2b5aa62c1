//! Slips in the shape of data and of control.

use fastrand::Rng;
use syntax::ast::{Expr, Fixity, Pat};

use super::site::SlipSite;

/// `x` for `Some x`, `[x]` or `x.field`.
pub fn unwrap(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    let inner = match (site.expr(), site.pat()) {
        (Expr::Construct { arg, .. }, _) => (*arg)?.node(),
        (_, Pat::Construct { arg, .. }) => (*arg)?.node(),
        (Expr::List(elements), _) if elements.len() == 1 => elements[0].node(),
        (Expr::Field { record, .. }, _) => record.node(),
        _ => return None,
    };
    let inner = site.at(inner);
    let is_catch_all = inner.text() == "_" || matches!(inner.pat(), Pat::Var(_));
    (!is_catch_all).then(|| inner.atom())
}

pub fn wrap(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    if site.is_applied() || (site.name().is_none() && site.call().is_none()) {
        return None;
    }
    Some(match rng.u8(..5) {
        0 => format!("(Some {})", site.atom()),
        1 => format!("!{}", site.atom()),
        _ => format!("[{}]", site.text()),
    })
}

/// `::` and `@` mixed up, or the sides of `::` exchanged.
pub fn cons(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let joined = |left, word, right| {
        Some(format!("{} {word} {}", site.at(left).enclosed_text(), site.at(right).enclosed_text()))
    };
    match (site.expr(), site.pat()) {
        (Expr::Cons { head, tail }, _) if rng.u8(..3) == 0 => joined(*tail, "::", *head),
        (Expr::Cons { head, tail }, _) => joined(*head, "@", *tail),
        (Expr::Apply { func, args, fixity: Fixity::Infix }, _) if site.at(*func).text() == "@" => {
            joined(args[0].value, "::", args[1].value)
        }
        (_, Pat::Cons { .. }) if rng.u8(..3) == 0 => Some(format!("[{}]", site.text())),
        _ => None,
    }
}

pub fn list_commas(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    let Expr::List(elements) = site.expr() else { return None };
    let texts: Vec<&str> = elements.iter().map(|&element| site.at(element).enclosed_text()).collect();
    (texts.len() > 1).then(|| format!("[{}]", texts.join(", ")))
}

/// Two components exchanged, or one left out.
pub fn tuple(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let parts: Vec<_> = match (site.expr(), site.pat()) {
        (Expr::Tuple(parts), _) => parts.iter().map(|part| part.node()).collect(),
        (_, Pat::Tuple(parts)) => parts.iter().map(|part| part.node()).collect(),
        _ => return None,
    };
    let place = rng.usize(1..parts.len());
    let (first, second) = (site.at(parts[place - 1]), site.at(parts[place]));
    if rng.u8(..3) > 0 {
        site.swapping(first, second)
    } else {
        site.with(&[(first.enclosed().end..second.enclosed().end, "")])
    }
}

pub fn drop_else(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    let Expr::If { then, otherwise: Some(_), .. } = site.expr() else { return None };
    site.with(&[(site.at(*then).enclosed().end..site.range().end, "")])
}

pub fn drop_semicolon(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    let Expr::Sequence(steps) = site.expr() else { return None };
    let [first, second] = steps[..] else { return None };
    let (first, second) = (site.at(first), site.at(second));
    first.call().and(second.call())?;
    site.with(&[(first.enclosed().end..second.enclosed().start, " ")])
}

fn is_operand(site: SlipSite<'_>) -> bool {
    !site.is_applied() && (site.name().is_some() || matches!(site.expr(), Expr::Apply { .. } | Expr::Tuple(_)))
}

/// A constant that stands for code which is still to be written.
pub fn placeholder(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    is_operand(site).then(|| rng.choice(["0", "0", "1", "[]", "[]", "\"\"", "()"]))?.map(str::to_owned)
}

/// A small expression from nearby, in the wrong place.
pub fn other_expression(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let is_small = |other: SlipSite<'_>| is_operand(other) && other.name().is_none() && other.text().len() < 30;
    is_operand(site).then(|| site.nearby(rng, |other| is_small(other).then(|| other.atom())))?
}
