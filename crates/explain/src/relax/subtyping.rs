//! Objects and polymorphic variants that are nearly of the type that is needed.

use syntax::ast::{ClassField, Expr, RowBound, TypeExpr};
use syntax::{Name, TextRange, TextSize};
use types::{Conflict, Discord, Problem, Shown};

use super::{Spot, Study, insertion};
use crate::mistake::{COERCION, PRIVATE_METHOD, ROW};
use crate::report::{Edit, LocationKind};
use crate::rewrite::Level;
use crate::shapes::nominal;
use crate::site::Site;
use crate::words::lacking;

pub(super) fn propose(study: &mut Study, conflict: &Conflict) {
    if let Problem::NoSuchMethod { name, .. } = conflict.problem {
        private_methods(study, &[name], 0.5);
    }
    let Some(parts) = conflict.problem.parts() else { return };
    match (&parts.discord, &conflict.problem) {
        (Discord::Rows { is_object, has_lacks, wanted_lacks, .. }, _) => {
            if *is_object {
                private_methods(study, &[&has_lacks[..], wanted_lacks].concat(), 0.9);
            }
            if !is_object || has_lacks.is_empty() || wanted_lacks.is_empty() {
                coercions(study, conflict, *is_object);
            }
            study.core(conflict).for_each(|site| _ = annotation(study, site, parts));
        }
        (_, Problem::Mismatch { has, wanted, .. }) if nominal(has).is_some_and(|(_, it)| it.is_private) => {
            study.failure(conflict).into_iter().for_each(|site| coerce(study, site, has, &wanted.to_string(), 0.6));
        }
        _ => {}
    }
}

fn coerce(study: &mut Study, site: Site, has: &Shown, target: &str, likelihood: f32) {
    // To widen what a `match` looks at only makes room for cases that no value gets to.
    let is_matched =
        matches!(site.parent().map(Site::expr), Some(Expr::Match { scrutinee, .. }) if *scrutinee == site.id());
    let is_widened = is_matched && target.starts_with('[');
    if site.kind() == LocationKind::Expression && !site.node().synthetic && site.applied_in().is_none() && !is_widened {
        let message = say!(
            "this has type {}, which is a subtype of {}, but stands for it only when coerced with `:>`",
            has,
            target
        );
        let edit = site.edit(site.outer(), &format!("({} :> {target})", site.at(Level::Assign)));
        study.offer(
            COERCION.at(site, likelihood, message).mended_by(say!("Coerce it with {}", format!(":> {target}")), [edit]),
        );
    }
}

fn coercions(study: &mut Study, conflict: &Conflict, is_object: bool) -> Option<()> {
    let (Problem::Mismatch { has, wanted, parts }, failure) = (&conflict.problem, study.failure(conflict)?) else {
        return None;
    };
    // The first element of a list may be the narrow one.
    let earlier = study.core(conflict).filter(|&it| it != failure && it.parent() == failure.parent()).take(2);
    for (site, own, other) in [(failure, has, wanted)].into_iter().chain(earlier.map(|site| (site, wanted, has))) {
        let target = other.to_string();
        if !target.contains(['\'']) && !target.contains("[>") && !target.contains("[<") {
            coerce(study, site, own, &target, 0.7);
        }
        if !is_object && *has == parts.has {
            let written = [own, other].map(Shown::to_string);
            let mut tags: Vec<&str> = Vec::new();
            for tag in written.iter().flat_map(|row| alternatives(row)) {
                tags.extend(Some(tag).filter(|tag| !tags.contains(tag)));
            }
            coerce(study, site, own, &format!("[ {} ]", tags.join(" | ")), 0.6);
        }
    }
    Some(())
}

/// The tags of a printed variant type, or its name.
fn alternatives(row: &str) -> impl Iterator<Item = &str> {
    let inside = row.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    inside.map_or(row, |inside| inside.trim_start_matches(['>', '<'])).split(" | ").map(str::trim)
}

/// A row annotation that is too closed or too open.
fn annotation(study: &mut Study, site: Site, parts: &types::Parts) -> Option<()> {
    let opening = |width: u32| TextRange::at(site.range().start(), TextSize::new(width));
    let edits: Vec<Edit> = match site.item.as_type(site.id())? {
        TypeExpr::Variant { bound, .. } => {
            let (range, others) = match bound {
                RowBound::Exact => (opening(1), ["[>", "[<"]),
                RowBound::AtLeast => (opening(2), ["[<", "["]),
                RowBound::AtMost { .. } => (opening(2), ["[>", "["]),
            };
            others.map(|text| Edit { range, text: text.to_owned() }).into()
        }
        TypeExpr::Object { fields, open: false } if !fields.is_empty() => {
            let inside = site.text().strip_suffix('>')?.trim_end();
            vec![insertion(
                site.range().start() + TextSize::of(inside),
                if inside.ends_with(';') { " .." } else { "; .." },
            )]
        }
        _ => return None,
    };
    // An object type is far more often closed by oversight than a variant type is.
    let likelihood = if matches!(site.item.as_type(site.id()), Some(TypeExpr::Object { .. })) { 0.75 } else { 0.6 };
    for edit in edits {
        let new = crate::rewrite::preview(study.program.text, site.range(), std::slice::from_ref(&edit))?;
        let message = say!("this annotation bounds the type otherwise than the code needs").then(lacking(parts));
        study.offer(ROW.at(site, likelihood, message).mended_by(say!("Change the annotation to {}", new), [edit]));
    }
    Some(())
}

fn private_methods(study: &mut Study, names: &[Name], likelihood: f32) {
    for site in study.sites() {
        let Expr::Object(body) = site.expr() else { continue };
        for field in &body.fields {
            let &ClassField::Method { name, private: true, .. } = field else { continue };
            let range = site.absolute(name.span);
            let Some(before) =
                site.before(range.start()).trim_end().strip_suffix("private").filter(|_| names.contains(&name.name))
            else {
                continue;
            };
            let keyword = TextRange::new(TextSize::of(before), range.start());
            let message = say!(
                "the method {} is private, so it is no part of the object's type, but it is needed there",
                name.name
            );
            let relaxation =
                PRIVATE_METHOD.at(Spot::new(keyword.cover(range), LocationKind::Declaration), likelihood, message);
            study.offer(
                relaxation.mended_by(say!("Make {} public", name.name), [Edit { range: keyword, text: String::new() }]),
            );
        }
    }
}
