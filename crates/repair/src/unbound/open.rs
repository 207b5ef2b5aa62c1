//! One `open` for all the names that it would bind.

use syntax::ast::DeclKind;
use syntax::{Edit, Placed, TextRange};
use types::{Namespace, dotted};

use super::Unbound;
use super::modules::{Owner, distinct_names, owners};
use crate::proposer::Proposer;
use crate::search::Reach;
use crate::tree::{Tokens, insertion};
use crate::{Cause, LocationKind, Program, Repair};

/// How many unbound names are looked for.
const MOST_NAMES: usize = 24;
/// How many `open`s a file may lack, and how many modules are proposed for each.
const MOST_MISSING: usize = 3;
const MOST_OWNERS: usize = 2;

/// The `open`s that would bind several names. With one name, the cause may still be the same as that of a type error.
pub(crate) fn for_file(proposer: &mut Proposer) {
    let program = proposer.program;
    let is_bare = |one: &Unbound| one.path.modules.is_empty() && one.namespace != Namespace::TypeVariable;
    let faults = program.faults.iter().filter(|(_, problem)| matches!(problem, types::Problem::Unbound { .. }));
    let faults =
        faults.take(MOST_NAMES * MOST_NAMES).filter_map(|(range, problem)| Unbound::of(program, *range, problem));
    let mut uses: Vec<Unbound> = faults.filter(is_bare).collect();
    let least = if proposer.conflicts.is_empty() { 2 } else { 1 };
    for _ in 0..MOST_MISSING {
        let mut names = distinct_names(&uses);
        names.truncate(MOST_NAMES);
        let Some(last) = uses.last().filter(|_| names.len() >= least) else { return };
        // A module of the file is in scope for some of the names only.
        let mut found = owners(proposer, last.item, &names);
        let Some(best) = found.first().cloned().filter(|best| best.names.len() >= least) else { return };
        found.retain(|owner| owner.names.len() == best.names.len());
        // Of the modules that the file does not name, the smallest is the most likely to be there for these names.
        let size = |owner: &Owner| program.subject.names(last.item, &owner.path, Namespace::Value).len();
        found.sort_by_cached_key(|owner| (owner.reach == Reach::Far).then(|| size(owner)));
        found.iter().take(MOST_OWNERS).for_each(|owner| offer(proposer, owner, &uses));
        uses.retain(|one| !best.names.contains(&one.key()));
    }
}

/// An operator cannot be qualified where it stands, and a name with many uses had better not be.
pub(super) fn for_name(proposer: &mut Proposer, uses: &[Unbound]) {
    let first = uses[0];
    if first.path.modules.is_empty()
        && (uses.len() > 1
            || !first.path.name.starts_with(char::is_alphabetic)
            || first.path.name.ends_with(['*', '+']))
    {
        owners(proposer, first.item, &[first.key()])
            .iter()
            .take(MOST_OWNERS)
            .for_each(|owner| offer(proposer, owner, uses));
    }
}

fn offer(proposer: &mut Proposer, owner: &Owner, uses: &[Unbound]) {
    let Some(first) = uses.iter().find(|one| owner.names.contains(&one.key())) else { return };
    let module = dotted(owner.path.iter().copied());
    for edit in places(proposer.program, *first, &module) {
        let cause = Cause::MissingOpen { module: module.clone(), names: owner.names.len() };
        proposer.offer(Repair::new(cause, first.range, LocationKind::Expression).with([edit]));
    }
}

/// Where the `open` may go: after those that the file starts with, before them, or else before its first use. Which of
/// them is right depends on what it hides.
fn places(program: &Program, first: Unbound, module: &str) -> Vec<Edit> {
    let span = |placed: &Placed| TextRange::at(placed.offset, placed.item.len);
    let earlier: Vec<&Placed> =
        program.parsed.items.iter().take_while(|placed| placed.offset <= first.range.start()).collect();
    let is_header = |placed: &&&Placed| matches!(placed.item.decl.kind, DeclKind::Open(_) | DeclKind::Directive { .. });
    let header = earlier[..earlier.len().saturating_sub(1)].iter().take_while(is_header).count();
    let before = |placed: &Placed| before(program.text, span(placed), &placed.item.decl.kind, module);
    let mut edits = Vec::new();
    if let Some(last) = header
        .checked_sub(1)
        .map(|index| earlier[index])
        .filter(|last| matches!(last.item.decl.kind, DeclKind::Open(_)))
    {
        edits.push(insertion(span(last).end(), format!("{}open {module}", line_end(program.text))));
        edits.push(before(
            earlier[header
                - earlier[..header]
                    .iter()
                    .rev()
                    .take_while(|it| matches!(it.item.decl.kind, DeclKind::Open(_)))
                    .count()],
        ));
    } else {
        edits.extend(earlier.get(header).map(|placed| before(placed)));
    }
    let (subject, user) = (program.subject, first.item);
    edits.push(self::before(program.text, subject.item_span(user), &subject.item(user).decl.kind, module));
    edits.dedup();
    edits
}

fn line_end(text: &str) -> &'static str {
    if text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r')) { "\r\n" } else { "\n" }
}

/// Puts an `open` before an item, and before the comment that stands directly above that.
fn before(text: &str, item: TextRange, kind: &DeclKind, module: &str) -> Edit {
    let earlier = TextRange::up_to(item.start());
    let is_attached = |comment: &TextRange| {
        let gap = &text[TextRange::new(comment.end(), item.start())];
        gap.trim().is_empty() && gap.matches('\n').count() < 2 && !text[*comment].replace('\r', "").contains("\n\n")
    };
    let comment =
        text[earlier].trim_end().ends_with("*)").then(|| Tokens::of(text, earlier).comments(earlier).pop()).flatten();
    let start = comment.filter(is_attached).map_or(item.start(), TextRange::start);
    let line = text[TextRange::up_to(start)].rsplit('\n').next().unwrap_or_default();
    let (indent, end) = (" ".repeat(line.chars().count()), line_end(text));
    let separator = match kind {
        DeclKind::Eval(_) => format!(";;{end}"),
        DeclKind::Open(_) => end.to_owned(),
        _ => end.repeat(2),
    };
    insertion(start, format!("open {module}{separator}{indent}"))
}
