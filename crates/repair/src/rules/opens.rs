//! An operator that comes from the wrong one of several like modules, as each monad has its own `>>=`.

use syntax::ast::DeclKind;
use syntax::{Edit, TextRange, is_identifier};
use types::{Conflict, Meaning, Namespace, Shown, dotted};

use crate::proposer::Proposer;
use crate::search::owners::{owners, typed};
use crate::search::steps;
use crate::tree::{Site, Tokens};
use crate::{Cause, Program, Repair};

/// How many operators of one conflict are looked at, and how many modules are proposed for each.
const MOST_OPERATORS: usize = 2;
const MOST_MODULES: usize = 2;

pub(super) fn propose(proposer: &mut Proposer, conflict: &Conflict) {
    let wraps = |ty: &Shown| ty.declaration().is_some() && ty.parts().next().is_some();
    if conflict.problem.parts().is_some_and(|parts| wraps(&parts.has) || wraps(&parts.wanted)) {
        let is_operator = |site: &Site| site.name().is_some_and(|name| !is_identifier(&name));
        let opened = proposer.core(conflict).filter(is_operator).filter_map(|site| Some((site, site.meaning()?)));
        opened.take(MOST_OPERATORS).for_each(|(site, meaning)| _ = other_module(proposer, site, meaning));
    }
}

/// `open Lwt.Infix` for `open Lwt_result.Infix`. The last step of the path says what the module is for.
fn other_module<'a>(proposer: &mut Proposer<'a>, site: Site<'a>, Meaning { module, .. }: Meaning) -> Option<()> {
    let (name, path) = (site.name()?, Some(steps(&module)).filter(|path| path.len() > 1)?);
    let range = opening(proposer.program, site, &module)?;
    let probe = proposer.probe(site).filter(|probe| probe.mismatch.is_some())?;
    let mut others = owners(proposer, site.loc.item, &[(Namespace::Value, name)]);
    // An operator of a module is often in that module's own inner one too.
    for other in others.iter_mut().filter(|other| other.path.last() != path.last()) {
        other.path.extend(path.last());
    }
    others.retain(|other| other.path != path && typed(proposer, site, &probe.wanted, other, name).is_some());
    for new in others.into_iter().take(MOST_MODULES).map(|other| dotted(other.path)) {
        let edit = Edit { range, text: new.clone() };
        proposer.offer(Repair::at(site, Cause::WrongOpen { name, module, new }).with([edit]));
    }
    Some(())
}

/// Where the last `open` of this module before `site` names it.
fn opening(program: &Program, site: Site, module: &str) -> Option<TextRange> {
    let subject = program.subject;
    let earlier = subject.own_items().into_iter().rev().filter(|&item| item < site.loc.item);
    let mut opens = earlier.filter_map(|item| match &subject.item(item).decl.kind {
        DeclKind::Open(opened) => Some(opened.span + subject.offset(item)),
        _ => None,
    });
    opens.find(|&range| Tokens::of(program.text, range).words(range).concat() == module)
}
