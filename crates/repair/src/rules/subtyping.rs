//! Objects and polymorphic variants that are nearly of the type that is needed.

use syntax::ast::{ClassField, Expr, Pat, RowBound, TypeExpr};
use syntax::{Edit, Name, TextRange};
use types::{Conflict, Discord, Parts, Problem, RowField, Shape, Shown};

use crate::proposer::Proposer;
use crate::search::is_misspelling;
use crate::tree::{Level, Site, Tokens, insertion};
use crate::{Cause, LocationKind, Repair, SourceChange};

/// Two tags that differ in more letters than this are two words.
const MOST_SLIPS: usize = 2;

pub(super) fn propose(proposer: &mut Proposer, conflict: &Conflict) {
    if let Problem::NoSuchMethod { name, .. } = conflict.problem {
        private_methods(proposer, &[name], false);
    }
    let Some(parts) = conflict.problem.parts() else { return };
    match (&parts.discord, &conflict.problem, proposer.program.failure(conflict)) {
        (Discord::Rows { is_object, has_lacks, wanted_lacks, .. }, ..) => {
            if *is_object {
                private_methods(proposer, &[&has_lacks[..], wanted_lacks].concat(), true);
            }
            if !is_object {
                [&has_lacks[..], wanted_lacks]
                    .concat()
                    .into_iter()
                    .for_each(|tag| _ = misspelt_tag(proposer, conflict, parts, tag));
            }
            if !is_object && !wanted_lacks.is_empty() {
                proposer.core(conflict).for_each(|site| _ = wide_variable(proposer, site, wanted_lacks));
            }
            if !is_object || has_lacks.is_empty() || wanted_lacks.is_empty() {
                coercions(proposer, conflict, *is_object);
            }
            proposer.core(conflict).for_each(|site| _ = annotation(proposer, site, parts));
        }
        (_, Problem::Mismatch { has, wanted, .. }, Some(site)) if has.declaration().is_some_and(|ty| ty.is_private) => {
            coerce(
                proposer,
                site,
                Cause::MissingCoercion { has: has.clone(), target: wanted.to_string(), is_needed: false },
            );
        }
        _ => {}
    }
}

/// A tag that one type lacks, where the other has one that is spelled almost the same. The rarer is the slip.
fn misspelt_tag(proposer: &mut Proposer, conflict: &Conflict, parts: &Parts, lacking: Name) -> Option<()> {
    let tags = |ty: &Shown| {
        if let Shape::Row(row) = &ty.shape { row.fields.iter().map(|tag| tag.name).collect() } else { Vec::new() }
    };
    let others = [tags(&parts.has), tags(&parts.wanted)].into_iter().find(|tags| !tags.contains(&lacking))?;
    let twin = others
        .into_iter()
        .find(|tag| is_misspelling(tag, &lacking) && strsim::osa_distance(tag, &lacking) <= MOST_SLIPS)?;
    let count = |tag: Name| {
        Tokens::of_text(proposer.program.text)
            .all()
            .filter(|token| token.text.trim_start_matches('`') == tag.as_str())
            .count()
    };
    let (old, new) = if count(twin) < count(lacking) { (twin, lacking) } else { (lacking, twin) };
    let sites: Vec<Site> =
        proposer.core(conflict).filter(|site| site.tag() == Some(old) && site.is_editable()).collect();
    let edits = sites.iter().map(|site| Some(Edit { range: site.tag_range()?, text: new.to_string() }));
    proposer
        .offer(Repair::at(*sites.last()?, Cause::MisspeltTag { old, new }).with(edits.collect::<Option<Vec<_>>>()?));
    Some(())
}

/// The variable of a last case still has the tags of the cases before it, unless `as` binds it to the others.
/// Those cases must take all the `unwanted` tags, or else the `match` would lose some.
fn wide_variable(proposer: &mut Proposer, used: Site, unwanted: &[Name]) -> Option<()> {
    let (binder, name) = (used.binder().filter(|binder| binder.is_editable())?, used.name()?);
    let (last, earlier) = binder.parent()?.cases().split_last()?;
    let patterns = || earlier.iter().filter(|case| case.guard.is_none()).map(|case| binder.to(case.pat));
    let is_taken = |&tag: &Name| patterns().any(|pattern| takes_all(pattern, tag));
    (last.pat == binder.id() && unwanted.iter().all(is_taken) && matches!(binder.pat(), Pat::Var(_))).then_some(())?;
    let wanted = &proposer.probe(used)?.wanted;
    let tag = |tag: &RowField| format!("`{}{}", tag.name, if tag.ty.is_some() { " _" } else { "" });
    let pattern = match &wanted.as_written().shape {
        Shape::Constr { name, .. } => format!("#{name}"),
        Shape::Row(row) if row.fields.len() == 1 => tag(&row.fields[0]),
        Shape::Row(row) => format!("({})", row.fields.iter().map(tag).collect::<Vec<_>>().join(" | ")),
        _ => return None,
    };
    let edit = binder.insert(binder.range().start(), &format!("{pattern} as "));
    proposer.offer(Repair::at(binder, Cause::WideVariable { name, pattern }).with([edit]));
    Some(())
}

/// Whether a pattern matches every value with this tag.
fn takes_all(pattern: Site, tag: Name) -> bool {
    let is_total = |part: Site| matches!(part.pat(), Pat::Any | Pat::Var(_) | Pat::Tuple(_));
    match *pattern.pat() {
        Pat::Or(_) | Pat::Alias { .. } => pattern.children().any(|side| takes_all(side, tag)),
        Pat::Variant { tag: own, arg } => own == tag && arg.is_none_or(|arg| pattern.to(arg).subtree().all(is_total)),
        _ => false,
    }
}

fn coerce(proposer: &mut Proposer, site: Site, cause: Cause) {
    if let Cause::MissingCoercion { target, .. } = &cause
        && site.kind() == LocationKind::Expression
        && site.is_editable()
        && site.applied_in().is_none()
    {
        let edit = site.edit(site.outer(), &format!("({} :> {target})", site.at(Level::Assign)));
        proposer.offer(Repair::at(site, cause).with([edit]));
    }
}

fn coercions(proposer: &mut Proposer, conflict: &Conflict, is_object: bool) -> Option<()> {
    let Problem::Mismatch { has, wanted, parts } = &conflict.problem else { return None };
    let failure = proposer.program.failure(conflict)?;
    // The first element of a list may be the narrow one.
    let earlier = proposer.core(conflict).filter(|&site| site != failure && site.parent() == failure.parent()).take(2);
    for site in [failure].into_iter().chain(earlier) {
        let (own, other) = if site == failure { (has, wanted) } else { (wanted, has) };
        // To widen what a `match` looks at only makes room for cases that no value gets to.
        if site.is_scrutinee() && !is_object {
            continue;
        }
        if !other.has_variables() {
            coerce(
                proposer,
                site,
                Cause::MissingCoercion { has: own.clone(), target: other.to_string(), is_needed: true },
            );
        }
        if !is_object && *has == parts.has {
            coerce(
                proposer,
                site,
                Cause::MissingCoercion { has: own.clone(), target: union([own, other]), is_needed: false },
            );
        }
    }
    Some(())
}

/// The variant type that has the tags of both.
fn union(types: [&Shown; 2]) -> String {
    let mut all: Vec<String> = Vec::new();
    for ty in types {
        let alternatives = match &ty.as_written().shape {
            Shape::Row(row) => row.fields.iter().map(RowField::as_tag).collect(),
            _ => vec![ty.to_string()],
        };
        for alternative in alternatives {
            if !all.contains(&alternative) {
                all.push(alternative);
            }
        }
    }
    format!("[ {} ]", all.join(" | "))
}

/// A row annotation that is too closed or too open.
fn annotation(proposer: &mut Proposer, site: Site, parts: &Parts) -> Option<()> {
    let (ty, tokens) = (site.type_expr()?, site.tokens());
    let edits: Vec<Edit> = match ty {
        TypeExpr::Variant { bound, .. } => {
            let others = match bound {
                RowBound::Exact => ["[>", "[<"],
                RowBound::AtLeast => ["[<", "["],
                RowBound::AtMost { .. } => ["[>", "["],
            };
            let range = tokens.within(site.range()).next()?.range;
            others.map(|text| Edit { range, text: text.to_owned() }).into()
        }
        TypeExpr::Object { fields, open: false } if !fields.is_empty() => {
            let last = tokens.before(site.range().end()).nth(1)?;
            vec![insertion(last.range.end(), if last.text == ";" { " .." } else { "; .." })]
        }
        _ => return None,
    };
    for edit in edits {
        let new = SourceChange::of([edit.clone()]).preview(proposer.program.text, site.range())?;
        let cause =
            Cause::RowBound { parts: Box::new(parts.clone()), new, is_object: matches!(ty, TypeExpr::Object { .. }) };
        proposer.offer(Repair::at(site, cause).with([edit]));
    }
    Some(())
}

fn private_methods(proposer: &mut Proposer, names: &[Name], is_in_type: bool) {
    for site in proposer.program.sites() {
        let Expr::Object(body) = site.expr() else { continue };
        for field in &body.fields {
            let &ClassField::Method { name, private: true, .. } = field else { continue };
            let range = site.absolute(name.span);
            let keyword = names.contains(&name.name).then(|| site.tokens().find_before(range.start(), "private"));
            let Some(keyword) = keyword.flatten() else { continue };
            let repair = Repair::new(
                Cause::PrivateMethod { name: name.name, is_in_type },
                keyword.cover(range),
                LocationKind::Declaration,
            );
            let next = site.tokens().after(keyword.end()).next().map_or(keyword.end(), |token| token.range.start());
            proposer.offer(repair.with([Edit { range: TextRange::new(keyword.start(), next), text: String::new() }]));
        }
    }
}
