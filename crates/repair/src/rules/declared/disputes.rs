//! A part of a declared type in whose place some uses want another.

use syntax::NodeId;
use syntax::ast::TypeExpr;
use types::{Conflict, Namespace, Problem, Shape, Shown};

use super::slots::{Member, Slot, members, slots, slots_at, slots_of_value};
use crate::advice::Clash;
use crate::cause::TypeNeed;
use crate::proposer::Proposer;
use crate::shapes::{has_open_part, is_loose, spells};
use crate::tree::{Home, Site};
use crate::{Cause, Repair};

/// One use is never believed against more than this many others.
const MOST_OTHER_USES: usize = 3;
/// How many uses are counted.
const MOST_USES: usize = 12;
/// How many uses are typed again, to learn the parts of the type that they want.
const MOST_PROBED: usize = 3;

/// A conflict wants the type `new` where a declaration has `old`.
#[derive(Clone, Copy)]
pub(super) struct Claim<'a> {
    pub conflict: &'a Conflict,
    pub old: &'a Shown,
    pub new: &'a Shown,
}

/// A part of a slot, and the conflicts that want another type there.
pub(super) struct Dispute<'a> {
    slot: Slot<'a>,
    node: NodeId,
    used_as: Member,
    claims: Vec<Claim<'a>>,
}

/// Whether `inner` is what `outer` holds, as `int` is for `int list`.
fn holds(outer: &Shown, inner: &Shown) -> bool {
    let is_inner = |part: &Shown| part == inner || part.has_head_of(inner) && part.fits(inner);
    matches!(&outer.as_written().shape, Shape::Constr { args, .. } if matches!(&args[..], [part] if is_inner(part)))
}

impl Claim<'_> {
    /// Whether it can be about this written type. A variable stands for any type, so it is only ever wrapped.
    fn concerns(self, written: Option<&TypeExpr>) -> bool {
        if let Some(TypeExpr::Var(_)) = written { holds(self.new, self.old) } else { spells(written, self.old) }
    }
}

pub(super) fn add_claims<'a>(proposer: &Proposer<'a>, claims: [Claim<'a>; 2], disputes: &mut Vec<Dispute<'a>>) {
    let conflict = claims[0].conflict;
    let mut used: Vec<(Member, Slot)> = Vec::new();
    for site in proposer.core(conflict) {
        for member in members(site, |_| true) {
            used.extend(slots_at(proposer, site, member).into_iter().map(|slot| (member, slot)));
        }
    }
    if let Problem::Signature { member, .. } = &conflict.problem {
        used.extend(slots_of_value(proposer, member).into_iter().map(|slot| (slot.member, slot)));
    }
    used.sort_by_key(|&(member, _)| member);
    for (used_as, direct) in used {
        let item = direct.declared.home.item;
        let abbreviations = item.subtree(direct.root).filter_map(|node| match item.as_type(node)? {
            TypeExpr::Constr { name, .. } => Some(Member { namespace: Namespace::Type, name: name.name }),
            _ => None,
        });
        let all = [direct].into_iter().chain(abbreviations.flat_map(|member| slots(proposer.declarations(), member)));
        // A twin in a signature is changed along with the definition.
        for slot in all.filter(|slot| !slot.declared.in_signature || slot.owner.is_none()) {
            let item = slot.declared.home.item;
            let nodes = item.subtree(slot.root).filter(|&node| !slot.is_result || slot.root != node);
            for (node, claim) in nodes.flat_map(|node| claims.map(|claim| (node, claim))) {
                if !claim.concerns(item.as_type(node)) {
                    continue;
                }
                match disputes
                    .iter_mut()
                    .find(|known| std::ptr::eq(known.slot.declared, slot.declared) && known.node == node)
                {
                    Some(known) => known.claims.push(claim),
                    None => disputes.push(Dispute { slot, node, used_as, claims: vec![claim] }),
                }
            }
        }
    }
}

/// A type as its declaration has it, with the variables and abbreviations that a use no longer shows.
fn as_declared(home: Home, node: NodeId) -> Shown {
    let atomic = !matches!(home.item.as_type(node), Some(TypeExpr::Arrow { .. } | TypeExpr::Tuple(_)));
    let has_variables = home.item.subtree(node).any(|part| matches!(home.item.as_type(part), Some(TypeExpr::Var(_))));
    Shape::Other { text: home.on_one_line(home.span(node)), atomic, has_variables }.into()
}

/// The type that the uses agree on. What they leave open is what was declared, as in `int` to `int list`.
fn agreed(proposer: &mut Proposer, &Dispute { slot, node, ref claims, .. }: &Dispute) -> Option<Shown> {
    let (&Claim { old, new, .. }, program, home) = (claims.first()?, proposer.program, slot.declared.home);
    let (declared, wrapper) = (as_declared(home, node), new.as_written());
    let wrapped = || (wrapper.parts().count() == 1).then(|| wrapper.with_parts(vec![declared.clone()]));
    match home.item.as_type(node)? {
        TypeExpr::Constr { args, .. } if args.len() == 1 && holds(old, new) => {
            return Some(as_declared(home, args[0].into()));
        }
        _ if holds(new, old) && (has_open_part(new) || declared.has_variables()) => return wrapped(),
        _ => {}
    }
    if let Some(claim) = claims.iter().find(|claim| !has_open_part(claim.new)) {
        return Some(claim.new.clone());
    }
    let probed = claims.iter().take(MOST_PROBED).filter_map(|&Claim { conflict, .. }| {
        let at = program.failure(conflict)?.loc;
        program.subject.probe(&[at], &[conflict.item], at).mismatch
    });
    let mut probed = probed.flat_map(|mismatch| [mismatch.parts.has, mismatch.parts.wanted]);
    probed.find(|ty| ty.has_head_of(new) && !has_open_part(ty)).or_else(wrapped)
}

/// Those that have each a reason of its own.
pub(super) fn apart<'a>(claims: &[Claim<'a>]) -> Vec<Claim<'a>> {
    let mut apart: Vec<Claim> = Vec::new();
    for &claim in claims {
        let is_shared = |other: &Claim| {
            std::ptr::eq(other.conflict, claim.conflict)
                || claim.conflict.core.iter().any(|at| other.conflict.core.binary_search(at).is_ok())
        };
        if !apart.iter().any(is_shared) {
            apart.push(claim);
        }
    }
    apart
}

pub(super) fn settle(proposer: &mut Proposer, dispute: &Dispute) -> Option<()> {
    let Dispute { slot, node, used_as, .. } = *dispute;
    let apart = apart(&dispute.claims);
    let is_use = |site: &Site| {
        !members(*site, |member| *member == used_as).is_empty()
            && (used_as.namespace != Namespace::Value || site.binder().is_none())
    };
    let most = if apart.len() == 1 { MOST_OTHER_USES + 2 } else { MOST_USES };
    let uses = proposer.program.sites().filter(is_use).take(most).count();
    if apart.len() == 1 && uses == most {
        return None;
    }
    let (needed, home) = (agreed(proposer, dispute)?, slot.declared.home);
    let is_alone = slot.root == node && slot.member.namespace != Namespace::Constructor;
    let text = if is_loose(&needed) && !is_alone { format!("({needed})") } else { needed.to_string() };
    let needed_by = match (&apart[..], &apart[0].conflict.problem) {
        ([only], Problem::Signature { parts, .. }) if std::ptr::eq(only.old, &parts.wanted) => TypeNeed::Definition,
        ([_], Problem::Signature { .. }) => TypeNeed::Signature,
        _ => TypeNeed::Uses(apart.len()),
    };
    let (Member { namespace, name }, written) = (slot.member, home.on_one_line(home.span(node)));
    let mut repair = Repair::in_declaration(
        home,
        home.span(node),
        Cause::DeclaredType { namespace, name, written, needed, needed_by, uses },
    );
    for twin in slots(proposer.declarations(), slot.member).into_iter().filter(|&other| slot.is_twin(other)) {
        repair = repair.replacing(twin.declared.home, twin.declared.home.span(twin.counterpart(slot, node)?), &text);
    }
    proposer.clash = Some(Clash::of(apart[0].old, apart[0].new));
    proposer.offer(repair);
    proposer.clash = None;
    Some(())
}
