//! References and assignment.

use syntax::ast::{Expr, Fixity};

use crate::fix::scene::{Scene, Suspect};
use crate::mistake::{ASSIGNMENT, BANG_FOR_NOT, EXTRA_DEREF, MISSING_DEREF, MISSING_REF};
use crate::report::Edit;
use crate::rewrite::Level;
use crate::scope::is_use_of;
use crate::shapes::{content, is};
use crate::site::Site;

fn read(site: Site) -> Edit {
    let operand = if site.text().starts_with('!') { format!("({})", site.text()) } else { site.at(Level::Atom) };
    site.replace(&format!("!{operand}"), Level::Atom)
}

/// The `r` of `!r`.
fn read_from(site: Site) -> Option<Site> {
    match site.expr() {
        Expr::Apply { func, args, fixity: Fixity::Prefix } if site.to(*func).text() == "!" => {
            Some(site.to(args.first()?.value))
        }
        _ => None,
    }
}

/// Puts `!` before each use of `name` under `region` that is neither read nor assigned to.
fn read_all(region: Site, name: &str) -> Vec<Edit> {
    let is_used_as_reference = |site: Site| {
        site.parent().is_some_and(|parent| {
            read_from(parent).is_some() || parent.infix().is_some_and(|(left, op, _)| left == site && op.text() == ":=")
        })
    };
    region.subtree().filter(|&site| is_use_of(site, name) && !is_used_as_reference(site)).map(read).collect()
}

/// A reference where its value is needed, and the reverse.
pub(super) fn access(scene: &mut Scene, &Suspect { site, ref has, ref wanted }: &Suspect) {
    if content(has, "ref").is_some_and(|value| value.fits(wanted)) {
        match site.expr() {
            Expr::Apply { func, args, .. } if site.to(*func).name() == Some("ref") && args.len() == 1 => {}
            _ => scene.offer(MISSING_DEREF.evident(say!("Read the reference")), site, [read(site)]),
        }
    }
    if content(wanted, "ref").is_some_and(|value| has.fits(value)) {
        if let Some(reference) = read_from(site) {
            let edit = site.replace(reference.text(), reference.level());
            scene.offer(EXTRA_DEREF.likely(say!("Remove the `!`")), site, [edit]);
        } else if site.bound_to().is_some() && !is(has, "ref") {
            scene.offer(MISSING_REF.evident(say!("Make it a reference")), site, [site.pass_to("ref")]);
        }
    }
}

/// `!` on what is no reference.
pub(super) fn bang<'a>(scene: &mut Scene<'a>, site: Site<'a>) {
    let Some(operand) = read_from(site) else { return };
    let [(_, ty)] = &scene.types(None, &[operand])[..] else { return };
    if is(ty, "bool") {
        let edit = site.replace(&format!("not {}", operand.as_argument()), Level::Apply);
        scene.offer(BANG_FOR_NOT.evident(say!("Negate with `not`")), site, [edit]);
    } else if !is(ty, "ref") {
        scene.offer(
            EXTRA_DEREF.plausible(say!("Remove the `!`")),
            site,
            [site.replace(operand.text(), operand.level())],
        );
    }
}

/// Whether the right side of `r = …` reads `!r`, which a comparison of `r` itself would not.
fn is_update(target: Site, value: Site) -> bool {
    target.name().is_some_and(|name| value.subtree().filter_map(read_from).any(|read| is_use_of(read, name)))
}

/// `=`, `:=` and `<-` for one another.
pub(super) fn assignment<'a>(scene: &mut Scene<'a>, site: Site<'a>) {
    if let Expr::SetInstanceVar { value, .. } = site.expr() {
        let before = syntax::TextRange::new(site.range().start(), site.to(*value).outer().start());
        let edit = site.edit(before, &site.slice(before).replacen("<-", ":=", 1));
        return scene.offer(ASSIGNMENT.evident(say!("Assign with `:=`")), site, [edit]);
    }
    let Some((target, operator, value)) = site.infix() else { return };
    let is_slot = matches!(target.expr(), Expr::Field { .. } | Expr::Apply { fixity: Fixity::Index, .. });
    let respell = |new: &str| operator.edit(operator.range(), new);
    match operator.text() {
        "=" if !is_statement(scene, site) && !is_update(target, value) => {}
        "=" | ":=" if is_slot => scene.offer(ASSIGNMENT.evident(say!("Assign with `<-`")), site, [respell("<-")]),
        "=" => {
            let reference = read_from(target).unwrap_or(target);
            let Some(name) = reference.name() else { return };
            let edits = [target.edit(target.range(), name), respell(":=")].into_iter().chain(read_all(value, name));
            scene.offer(ASSIGNMENT.evident(say!("Assign with `:=`")), site, edits);
        }
        _ => {}
    }
}

/// Whether an expression stands where an action must. Anywhere else, `=` is meant to compare.
fn is_statement<'a>(scene: &mut Scene<'a>, site: Site<'a>) -> bool {
    match site.parent().map(Site::expr) {
        Some(Expr::If { condition, .. } | Expr::While { condition, .. }) if *condition == site.id() => false,
        Some(Expr::Apply { .. } | Expr::Tuple(_) | Expr::Assert(_)) => false,
        Some(Expr::Sequence(steps)) if steps.last().is_some_and(|last| *last != site.id()) => true,
        Some(Expr::While { .. } | Expr::For { .. }) => true,
        _ => {
            site.binding().is_some_and(|(_, it)| site.to(it.pat).text() == "_")
                || scene.probe(site).is_some_and(|it| is(&it.wanted, "unit"))
        }
    }
}
