//! A member that a signature declares and that its module lacks: it has another name there, or is not repeated.

use syntax::ast::{DeclKind, Ident, TypeBody};
use syntax::{Edit, TextRange};
use types::{Member, Namespace, Problem};

use crate::proposer::Proposer;
use crate::search::{is_misspelling, steps};
use crate::signature::{Matching, Sides};
use crate::tree::{Declared, insertion, line_break, scope, with_comment};
use crate::{Cause, LocationKind, Repair};

/// How many of the members that a file lacks are looked at.
const MOST_MISSING: usize = 4;

pub(super) fn propose(proposer: &mut Proposer) {
    let program = proposer.program;
    let missing = program.faults.iter().filter(|(_, problem)| matches!(problem, Problem::Missing { .. }));
    for (range, problem) in missing.take(MOST_MISSING) {
        let Some(sides) = Sides::of(program, proposer.declarations(), problem, *range) else { continue };
        let inside = definitions(proposer, &sides, *range);
        if repeat(proposer, &sides, &inside).is_none() {
            misnamed(proposer, sides.member, &inside);
        }
    }
}

/// Those directly in the module that lacks the member.
fn definitions<'a>(proposer: &Proposer<'a>, sides: &Sides, range: TextRange) -> Vec<&'a Declared<'a>> {
    let module = match &sides.matching {
        Matching::Interface => Vec::new(),
        Matching::Sealed { module: Some(module), .. } | Matching::Applied { argument: Some(module), .. } => {
            steps(module)
        }
        _ => return Vec::new(),
    };
    let (path, program) = ([&module[..], &sides.member.path.modules].concat(), proposer.program);
    let end = program.item_at(range).filter(|_| !range.is_empty()).map(|item| program.subject.item_span(item).end());
    let is_inside = |declared: &&Declared| {
        let is_there = if module.is_empty() { declared.path == path } else { declared.path.ends_with(&path) };
        is_there && !declared.in_signature && end.is_none_or(|end| declared.home.range(declared.decl.span).end() <= end)
    };
    proposer.declarations().all.iter().filter(is_inside).collect()
}

/// A type or an exception that the signature defines in full is defined in the module as well.
fn repeat(proposer: &mut Proposer, sides: &Sides, inside: &[&Declared]) -> Option<()> {
    let (Declared { decl, home, .. }, text) = (sides.declaration?, proposer.program.text);
    let is_defined = match &decl.kind {
        DeclKind::Types { decls, .. } => {
            decls.iter().all(|ty| !ty.private && (ty.manifest.is_some() || ty.body != TypeBody::Abstract))
        }
        DeclKind::Exception(_) => true,
        _ => false,
    };
    let first = inside.iter().find(|own| !matches!(own.decl.kind, DeclKind::Open(_))).filter(|_| is_defined)?;
    let start = with_comment(text, first.home.range(first.decl.span)).start();
    let edit = insertion(start, format!("{}{}", home.text(decl.span), line_break(text, start)));
    let cause = Cause::UnrepeatedDefinition { namespace: sides.member.namespace, name: sides.member.path.name };
    proposer.offer(Repair::new(cause, sides.blamed, LocationKind::Declaration).with([edit]));
    Some(())
}

/// A value is renamed if it is spelled almost like the member. The one type that nothing asks for gets a second name.
fn misnamed<'a>(proposer: &mut Proposer<'a>, member: &Member, inside: &[&Declared]) -> Option<()> {
    let (program, namespace, new) = (proposer.program, member.namespace, member.path.name);
    let all = &proposer.declarations().all;
    let is_asked_for =
        |own: &Ident| all.iter().any(|other| other.in_signature && other.name(namespace, own.name).is_some());
    let mut spare: Vec<(&Declared, Ident)> = inside
        .iter()
        .flat_map(|&declared| declared.names(namespace).into_iter().map(move |own| (declared, own)))
        .collect();
    spare.retain(|(_, own)| namespace == Namespace::Type || is_misspelling(&own.name, &new));
    spare.retain(|(_, own)| !is_asked_for(own));
    let [(Declared { decl, home, .. }, own)] = spare[..] else { return None };
    let edits = match &decl.kind {
        DeclKind::Let { .. } => {
            let binder = program.site_at(home.range(own.span))?;
            let rename = |range| Edit { range, text: new.to_string() };
            scope::all_uses(binder).chain([binder]).map(|site| rename(site.range())).collect()
        }
        DeclKind::Types { decls, .. } if decls.iter().all(|ty| ty.params.is_empty()) => {
            let whole = home.range(decl.span);
            vec![insertion(
                whole.end(),
                format!("{}type {new} = {}", line_break(program.text, whole.start()), own.name),
            )]
        }
        _ => return None,
    };
    let cause = Cause::MisnamedMember { namespace, old: own.name, new };
    proposer.offer(Repair::in_declaration(*home, own.span, cause).with(edits));
    Some(())
}
