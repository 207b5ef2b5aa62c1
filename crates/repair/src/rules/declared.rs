//! A field, a constructor, an abbreviation or a `val` whose declaration disagrees with its uses.

use syntax::ast::{ConstructorArgs, DeclKind, Expr, Pat, TypeBody, TypeExpr, TypeId};
use syntax::{Name, NodeId, TextRange};
use types::{Conflict, Discord, Namespace, Problem, Reference, Shown};

use crate::cause::{TypeNeed, ValFlaw};
use crate::proposer::Proposer;
use crate::shapes::{has_open_part, is_loose, is_tuple, read_alike, spells, tidy};
use crate::tree::{Declarations, Declared, Site};
use crate::{Cause, Repair};

/// One use is never believed against more than this many others.
const MOST_OTHER_USES: usize = 3;
/// How many uses are typed again, to learn the parts of the type that they want.
const MOST_PROBED: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    namespace: Namespace,
    name: Name,
}

/// A type that is written in the declaration of a member.
#[derive(Clone, Copy)]
struct Slot<'a> {
    declared: &'a Declared<'a>,
    /// The type that has the member.
    owner: Option<Name>,
    member: Member,
    root: TypeId,
}

impl Slot<'_> {
    fn span(self) -> TextRange {
        self.declared.home.span(self.root)
    }

    /// Whether it is `other`, or a signature repeats the declaration, so that both must change.
    fn is_twin(self, other: Self) -> bool {
        if std::ptr::eq(self.declared, other.declared) {
            return self.root == other.root;
        }
        let is_repeated = self.owner.is_some() && (self.declared.in_signature || other.declared.in_signature);
        is_repeated
            && (self.owner, self.member) == (other.owner, other.member)
            && self.declared.home.words(self.span()) == other.declared.home.words(other.span())
    }

    /// The part of this slot that `node` is of its twin.
    fn counterpart(self, twin: Self, node: NodeId) -> Option<NodeId> {
        let position = twin.declared.home.item.subtree(twin.root).position(|part| part == node)?;
        self.declared.home.item.subtree(self.root).nth(position)
    }
}

/// A conflict wants the type `new` where a declaration has `old`.
#[derive(Clone, Copy)]
struct Claim<'a> {
    conflict: &'a Conflict,
    old: &'a Shown,
    new: &'a Shown,
}

/// A part of a slot, and the conflicts that want another type there.
struct Dispute<'a> {
    slot: Slot<'a>,
    node: NodeId,
    used_as: Member,
    claims: Vec<Claim<'a>>,
}

pub(super) fn propose(proposer: &mut Proposer) {
    let mut disputes: Vec<Dispute> = Vec::new();
    for conflict in proposer.conflicts {
        match &conflict.problem {
            &Problem::Immutable(name) => _ = immutable(proposer, conflict, name),
            &Problem::ConstructorArity { name, takes: 2.., given: 1 } => _ = tupled(proposer, conflict, name),
            problem => {
                let Some(parts) = problem.parts() else { continue };
                let known = disputes.len();
                let is_too_general = matches!(problem, Problem::Signature { has, declared, .. } if has.fits(declared));
                if matches!(parts.discord, Discord::Heads { .. }) && !is_too_general {
                    let claims = [(&parts.has, &parts.wanted), (&parts.wanted, &parts.has)];
                    add_claims(proposer, claims.map(|(old, new)| Claim { conflict, old, new }), &mut disputes);
                }
                if disputes.len() == known {
                    whole_value(proposer, problem);
                }
            }
        }
    }
    disputes.iter().for_each(|dispute| _ = settle(proposer, dispute));
}

/// The members that a node names. A constructor without an argument uses no type of its declaration.
fn members(site: Site) -> Vec<Member> {
    let mut found = Vec::new();
    if !matches!(site.expr(), Expr::Construct { arg: None, .. })
        && !matches!(site.pat(), Pat::Construct { arg: None, .. })
    {
        site.each_name(|namespace, path| found.push(Member { namespace, name: path.name }));
    }
    found
}

/// Those of every declaration of a member of this name.
fn slots<'a>(declarations: &'a Declarations<'a>, member: Member) -> Vec<Slot<'a>> {
    let mut found = Vec::new();
    for ty in declarations.types() {
        let roots: Vec<TypeId> = match member.namespace {
            Namespace::Field => {
                ty.fields().filter(|field| field.name.name == member.name).map(|field| field.ty).collect()
            }
            Namespace::Constructor => {
                let named = ty.constructors().iter().filter(|constructor| constructor.name.name == member.name);
                named
                    .flat_map(
                        |constructor| {
                            if let ConstructorArgs::Tuple(args) = &constructor.args { &args[..] } else { &[] }
                        },
                    )
                    .copied()
                    .collect()
            }
            Namespace::Type if ty.decl.name.name == member.name && ty.decl.body == TypeBody::Abstract => {
                Vec::from_iter(ty.decl.manifest)
            }
            _ => continue,
        };
        found.extend(roots.into_iter().map(|root| Slot {
            declared: ty.declared,
            owner: Some(ty.decl.name.name),
            member,
            root,
        }));
    }
    for declared in
        declarations.all.iter().filter(|declared| declared.in_signature && member.namespace == Namespace::Value)
    {
        match declared.decl.kind {
            DeclKind::Val { name, ty, .. } if name.name == member.name => {
                found.push(Slot { declared, owner: None, member, root: ty })
            }
            _ => {}
        }
    }
    found
}

/// The name of the type that the checker has found the field or the constructor at `site` in, or that `site` names.
fn resolved_owner(site: Site) -> Option<Name> {
    match site.reference()? {
        Reference::Field(owner) | Reference::Constructor { owner, .. } | Reference::Type(owner) => {
            // An inline record is named after its type and its constructor.
            Some(Name::from(owner.as_written().declaration()?.name.split('.').next()?))
        }
        _ => None,
    }
}

/// The slots of the member that `site` was resolved to, with their twins.
fn slots_at<'a>(proposer: &Proposer<'a>, site: Site, member: Member) -> Vec<Slot<'a>> {
    let mut found = slots(proposer.declarations(), member);
    match (found.is_empty(), member.namespace) {
        (true, _) => {}
        (_, Namespace::Value) => {
            let home = if let Some(Reference::Value { home, .. }) = site.reference() { home } else { None };
            let place = home.and_then(|key| proposer.program.item_place(key));
            found.retain(|slot| Some(slot.declared.home.item_place()) == place);
        }
        _ => {
            let owner = resolved_owner(site);
            found.retain(|slot| slot.owner == owner);
        }
    }
    found
}

/// The `val`s on both sides of a signature's mismatch.
fn slots_of_value<'a>(proposer: &Proposer<'a>, member: &types::Member) -> Vec<Slot<'a>> {
    let homes = [member.defined_in, member.declared_in].map(|key| proposer.program.item_place(key?));
    let mut found = slots(proposer.declarations(), Member { namespace: Namespace::Value, name: member.path.name });
    found.retain(|slot| homes.contains(&Some(slot.declared.home.item_place())));
    found
}

fn add_claims<'a>(proposer: &Proposer<'a>, claims: [Claim<'a>; 2], disputes: &mut Vec<Dispute<'a>>) {
    let conflict = claims[0].conflict;
    let named = proposer.core(conflict).flat_map(|site| members(site).into_iter().map(move |member| (site, member)));
    let mut used: Vec<Slot> = named.flat_map(|(site, member)| slots_at(proposer, site, member)).collect();
    if let Problem::Signature { member, .. } = &conflict.problem {
        used.extend(slots_of_value(proposer, member));
    }
    used.sort_by_key(|slot| slot.member);
    for direct in used {
        let item = direct.declared.home.item;
        let abbreviations = item.subtree(direct.root).filter_map(|node| match item.as_type(node)? {
            TypeExpr::Constr { name, .. } => Some(Member { namespace: Namespace::Type, name: name.name }),
            _ => None,
        });
        let all = [direct].into_iter().chain(abbreviations.flat_map(|member| slots(proposer.declarations(), member)));
        // A twin in a signature is changed along with the definition.
        for slot in all.filter(|slot| !slot.declared.in_signature || slot.owner.is_none()) {
            let item = slot.declared.home.item;
            for (node, claim) in item.subtree(slot.root).flat_map(|node| claims.map(|claim| (node, claim))) {
                if !spells(item.as_type(node), claim.old) {
                    continue;
                }
                match disputes
                    .iter_mut()
                    .find(|known| std::ptr::eq(known.slot.declared, slot.declared) && known.node == node)
                {
                    Some(known) => known.claims.push(claim),
                    None => disputes.push(Dispute { slot, node, used_as: direct.member, claims: vec![claim] }),
                }
            }
        }
    }
}

/// The type that the uses agree on. What they leave open is what was declared, as in `int` to `int list`.
fn agreed(proposer: &mut Proposer, dispute: &Dispute) -> Option<Shown> {
    if let Some(claim) = dispute.claims.iter().find(|claim| !has_open_part(claim.new)) {
        return Some(claim.new.clone());
    }
    let (&Claim { old, new, .. }, program) = (dispute.claims.first()?, proposer.program);
    let probed = dispute.claims.iter().take(MOST_PROBED).filter_map(|&Claim { conflict, .. }| {
        let at = program.failure(conflict)?.loc;
        program.subject.probe(&[at], &[conflict.item], at).mismatch
    });
    let mut probed = probed.flat_map(|mismatch| [mismatch.parts.has, mismatch.parts.wanted]);
    let known = probed.find(|ty| ty.has_head_of(new) && !has_open_part(ty));
    known.or_else(|| (new.parts().count() == 1).then(|| new.with_parts(vec![old.clone()])))
}

fn settle(proposer: &mut Proposer, dispute: &Dispute) -> Option<()> {
    let Dispute { slot, node, used_as, .. } = *dispute;
    let mut apart: Vec<Claim> = Vec::new();
    for &claim in &dispute.claims {
        let is_shared = |other: &Claim| {
            std::ptr::eq(other.conflict, claim.conflict)
                || claim.conflict.core.iter().any(|at| other.conflict.core.binary_search(at).is_ok())
        };
        if !apart.iter().any(is_shared) {
            apart.push(claim);
        }
    }
    let is_use = |site: &Site| {
        members(*site).contains(&used_as) && (used_as.namespace != Namespace::Value || site.binder().is_none())
    };
    if apart.len() == 1 && proposer.program.sites().filter(is_use).nth(MOST_OTHER_USES + 1).is_some() {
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
        Cause::DeclaredType { namespace, name, written, needed, needed_by },
    );
    for twin in slots(proposer.declarations(), slot.member).into_iter().filter(|&other| slot.is_twin(other)) {
        repair = repair.replacing(twin.declared.home, twin.declared.home.span(twin.counterpart(slot, node)?), &text);
    }
    proposer.offer(repair);
    Some(())
}

/// A `val` that promises more than its definition gives.
fn whole_value(proposer: &mut Proposer, problem: &Problem) {
    let Problem::Signature { member, has, declared, parts } = problem else { return };
    let [has] = tidy([has]);
    let flaw = match parts.discord {
        // Two open rows that read alike are different types in a `val`, which nobody means.
        Discord::Rows { .. } if read_alike(&parts.has, &parts.wanted) => ValFlaw::SeparateRows,
        _ if has.is_instance_of(declared) => ValFlaw::TooGeneral,
        _ => ValFlaw::OtherType,
    };
    let promising = types::Member { defined_in: None, ..types::Member::clone(member) };
    for slot in slots_of_value(proposer, &promising).into_iter().take(2) {
        let (home, cause) =
            (slot.declared.home, Cause::DeclaredValue { name: member.path.name, has: has.clone(), flaw });
        proposer.offer(Repair::in_declaration(home, slot.span(), cause).replacing(home, slot.span(), &has.to_string()));
    }
}

fn immutable(proposer: &mut Proposer, conflict: &Conflict, name: Name) -> Option<()> {
    let owner = resolved_owner(proposer.program.failure(conflict)?)?;
    let owners = proposer.declarations().types().filter(|ty| ty.decl.name.name == owner);
    let all: Vec<_> = owners
        .filter_map(|ty| Some((ty.declared, ty.fields().find(|field| field.name.name == name && !field.mutable)?)))
        .collect();
    let &(defined, field) = all.iter().rfind(|(declared, _)| !declared.in_signature)?;
    let mut repair = Repair::in_declaration(defined.home, field.name.span, Cause::NotMutable { field: name });
    for (declared, field) in
        all.iter().filter(|(declared, _)| declared.in_signature || std::ptr::eq(*declared, defined))
    {
        repair = repair.replacing(declared.home, TextRange::empty(field.name.span.start()), "mutable ");
    }
    proposer.offer(repair);
    Some(())
}

/// `of a * b`, where the arguments come as one value.
fn tupled(proposer: &mut Proposer, conflict: &Conflict, name: Name) -> Option<()> {
    let site = proposer.program.failure(conflict)?;
    proposer.type_of(site.children().next()?, &[]).filter(is_tuple)?;
    let all = slots_at(proposer, site, Member { namespace: Namespace::Constructor, name });
    let declarations: Vec<&[Slot]> = all.chunk_by(|one, other| std::ptr::eq(one.declared, other.declared)).collect();
    let whole = |arguments: &[Slot]| arguments[0].span().cover(arguments[arguments.len() - 1].span());
    let own = declarations.iter().rfind(|arguments| !arguments[0].declared.in_signature)?;
    let cause = Cause::TupleDeclaredApart { constructor: name, count: own.len() };
    let mut repair = Repair::in_declaration(own[0].declared.home, whole(own), cause);
    for arguments in declarations {
        let home = arguments[0].declared.home;
        repair = repair.replacing(home, whole(arguments), &format!("({})", home.text(whole(arguments))));
    }
    proposer.offer(repair);
    Some(())
}
