//! A field, a constructor, an abbreviation, a `val` or a functor's argument that disagrees with its uses.

mod disputes;
mod modules;
mod slots;

use syntax::{Name, TextRange};
use types::{Conflict, Discord, Namespace, Problem, Reference};

use self::disputes::{Claim, add_claims, settle};
use self::slots::{Member, Slot, resolved_owner, slots_at, slots_of_value};
use crate::cause::ValFlaw;
use crate::proposer::Proposer;
use crate::shapes::{has_open_part, is_function, is_tuple, read_alike, tidy};
use crate::{Cause, Repair};

pub(super) fn propose(proposer: &mut Proposer) {
    let (mut disputes, mut all) = (Vec::new(), Vec::new());
    for conflict in proposer.conflicts {
        match &conflict.problem {
            &Problem::Immutable(name) => _ = immutable(proposer, conflict, name),
            &Problem::ConstructorArity { name, takes: 2.., given: 1 } => _ = tupled(proposer, conflict, name),
            &Problem::ConstructorArity { name, takes: 0, .. } => _ = bare(proposer, conflict, name),
            problem => {
                let Some(parts) = problem.parts() else { continue };
                let known = disputes.len();
                let is_too_general = matches!(problem, Problem::Signature { has, declared, .. } if has.fits(declared));
                if matches!(parts.discord, Discord::Heads { .. } | Discord::Circular) && !is_too_general {
                    let claims = [(&parts.has, &parts.wanted), (&parts.wanted, &parts.has)];
                    let claims = claims.map(|(old, new)| Claim { conflict, old, new });
                    add_claims(proposer, claims, &mut disputes);
                    all.extend(claims);
                }
                if disputes.len() == known {
                    whole_value(proposer, problem);
                }
            }
        }
    }
    disputes.iter().for_each(|dispute| _ = settle(proposer, dispute));
    modules::propose(proposer, &all);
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
    let mut all = slots_at(proposer, site, Member { namespace: Namespace::Constructor, name });
    all.retain(|slot| !slot.is_result);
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

/// A constructor that is declared without the argument that its uses give it.
fn bare(proposer: &mut Proposer, conflict: &Conflict, name: Name) -> Option<()> {
    let site = proposer.program.failure(conflict)?;
    let Reference::Constructor { owner, .. } = site.reference()? else { return None };
    let ty = proposer.declarations().type_of(proposer.program, &owner)?;
    let declared = ty.constructors().iter().find(|own| own.name.name == name && own.result.is_none())?.name.span;
    let needed = proposer.type_of(site.children().next()?, &[]).filter(|needed| !has_open_part(needed))?;
    let text = if is_function(&needed) { format!(" of ({needed})") } else { format!(" of {needed}") };
    let (home, cause) = (ty.declared.home, Cause::BareConstructor { name, needed });
    proposer.offer(Repair::in_declaration(home, declared, cause).replacing(
        home,
        TextRange::empty(declared.end()),
        &text,
    ));
    Some(())
}
