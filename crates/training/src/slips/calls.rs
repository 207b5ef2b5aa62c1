//! Slips in applications.

use fastrand::Rng;
use syntax::ast::{Expr, Fixity, Label};

use super::site::SlipSite;

/// A place among `count`. The last is the likeliest.
fn late(count: usize, rng: &mut Rng) -> usize {
    if rng.bool() { count - 1 } else { rng.usize(..count) }
}

pub fn drop_argument(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let (func, args) = site.call()?;
    // Most calls have one argument, and would crowd out the others.
    if args.len() == 1 && rng.u8(..6) > 0 {
        return None;
    }
    let place = late(args.len(), rng);
    let before = place.checked_sub(1).map_or(func, |place| args[place].1);
    site.with(&[(before.enclosed().end..args[place].1.enclosed().end, "")])
}

pub fn swap_arguments(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let (_, mut args) = site.call()?;
    args.retain(|(label, _)| *label == Label::None);
    let first = late(Some(args.len().checked_sub(1)?).filter(|&pairs| pairs > 0)?, rng);
    site.swapping(args[first].1, args[first + 1].1)
}

pub fn extra_argument(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let (_, args) = site.plain_call()?;
    let extra = if rng.u8(..4) == 0 { "()" } else { site.nearby(rng, SlipSite::name)? };
    let end = args[late(args.len(), rng)].enclosed().end;
    site.with(&[(end..end, &format!(" {extra}"))])
}

pub fn tuple_arguments(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    let (func, args) = site.plain_call().filter(|(_, args)| args.len() > 1)?;
    let components: Vec<&str> = args.into_iter().map(SlipSite::enclosed_text).collect();
    Some(format!("{} ({})", func.enclosed_text(), components.join(", ")))
}

pub fn curry_arguments(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    let (_, args) = site.plain_call()?;
    let tuple = *args.last()?;
    let Expr::Tuple(components) = tuple.expr() else { return None };
    let atoms: Vec<String> = components.iter().map(|&component| site.at(component).atom()).collect();
    site.with(&[(tuple.enclosed(), &atoms.join(" "))])
}

pub fn drop_parentheses(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let arg = rng.choice(site.plain_call()?.1).filter(|arg| matches!(arg.expr(), Expr::Apply { .. }))?;
    site.with(&[(arg.enclosed(), arg.text())])
}

/// `x` for `f x`, as when a conversion is forgotten.
pub fn drop_call(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    let [arg] = site.plain_call()?.1[..] else { return None };
    Some(arg.enclosed_text().to_owned())
}

pub fn drop_deref(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    let Expr::Apply { func, args, fixity: Fixity::Prefix } = site.expr() else { return None };
    (site.at(*func).text() == "!").then(|| site.at(args[0].value).enclosed_text().to_owned())
}

pub fn drop_label(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let (func, args) = site.call()?;
    let place = Some(rng.usize(..args.len())).filter(|&place| matches!(args[place].0, Label::Named(_)))?;
    let (before, value) = (place.checked_sub(1).map_or(func, |place| args[place].1), args[place].1);
    site.with(&[(before.enclosed().end..value.enclosed().start, " ")])
}

/// `e` for `fun () -> e`.
pub fn drop_fun(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    let &Expr::Fun { pat, body, sugar: false, .. } = site.expr() else { return None };
    matches!(site.at(pat).text(), "()" | "_").then(|| site.at(body).enclosed_text().to_owned())
}
