//! A field, a constructor, an abbreviation or a `val` whose declaration disagrees with its uses.

use syntax::ast::{ConstructorArgs, DeclKind, Expr, FieldDecl, NodeKind, Pat, TypeBody, TypeDecl, TypeExpr, TypeId};
use syntax::{Name, NodeId, TextRange};
use types::{Conflict, Discord, Namespace, Problem, Shape, Shown};

use super::{Spot, Study};
use crate::declarations::{Declarations, Declared};
use crate::mistake::{DECLARATION, MISSING_MUTABLE};
use crate::report::Text;
use crate::shapes::{last_name, spells, tidy};
use crate::site::Site;
use crate::text::Words;

/// By how many uses disagree with the declaration, each for a reason of its own.
const LIKELIHOODS: [f32; 3] = [0.05, 0.6, 0.9];
/// One use is never believed against more than this many others.
const MOST_OTHER_USES: usize = 3;

type Member = (Namespace, Name);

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
    /// Whether a signature repeats the declaration, so that both must change.
    fn is_twin(self, other: Self) -> bool {
        let words = |slot: Self| {
            slot.declared.home.text(slot.declared.home.span(slot.root)).split_whitespace().collect::<Vec<_>>()
        };
        let is_same = std::ptr::eq(self.declared, other.declared);
        let is_repeated =
            self.owner.is_some() && !is_same && (self.declared.in_signature || other.declared.in_signature);
        is_same && self.root == other.root
            || is_repeated && (self.owner, self.member) == (other.owner, other.member) && words(self) == words(other)
    }

    fn noun(self) -> Text {
        match self.member {
            (Namespace::Field, name) => say!("the field {} is declared with", name),
            (Namespace::Constructor, name) => say!("the constructor {} is declared with", name),
            (Namespace::Type, name) => say!("the type {} is defined with", name),
            (_, name) => say!("the signature declares {} with", name),
        }
    }
}

/// A part of a slot, and the conflicts that want another type there.
struct Dispute<'a, 'c> {
    slot: Slot<'a>,
    node: NodeId,
    used_as: Member,
    claims: Vec<(&'c Conflict, &'c Shown, &'c Shown)>,
}

pub(super) fn propose(study: &mut Study, conflicts: &[Conflict]) {
    let mut disputes: Vec<Dispute> = Vec::new();
    for conflict in conflicts {
        match &conflict.problem {
            &Problem::Immutable(name) => immutable(study, name),
            &Problem::ConstructorArity { name, takes: 2.., given: 1 } => tupled(study, conflict, name),
            problem => {
                let Some(parts) = problem.parts() else { continue };
                let known = disputes.len();
                let is_too_general = matches!(problem, Problem::Signature { has, declared, .. } if has.fits(declared));
                if matches!(parts.discord, Discord::Heads { .. }) && !is_too_general {
                    add_claims(study, conflict, [&parts.has, &parts.wanted], &mut disputes);
                }
                if disputes.len() == known {
                    whole_value(study, problem);
                }
            }
        }
    }
    disputes.iter().for_each(|dispute| _ = settle(study, dispute));
}

/// The members that a node names.
fn members(site: Site) -> Vec<Member> {
    match &site.node().kind {
        NodeKind::Expr(Expr::Field { field, .. } | Expr::SetField { field, .. }) => {
            vec![(Namespace::Field, field.name)]
        }
        NodeKind::Expr(Expr::Record { fields, .. }) => fields.iter().map(|it| (Namespace::Field, it.0.name)).collect(),
        NodeKind::Pat(Pat::Record(fields)) => fields.iter().map(|it| (Namespace::Field, it.0.name)).collect(),
        NodeKind::Expr(Expr::Construct { name, arg: Some(_) })
        | NodeKind::Pat(Pat::Construct { name, arg: Some(_), .. }) => {
            vec![(Namespace::Constructor, name.name)]
        }
        NodeKind::Expr(Expr::Ident(path)) if !path.modules.is_empty() => vec![(Namespace::Value, path.name)],
        NodeKind::Type(TypeExpr::Constr { name, .. }) => vec![(Namespace::Type, name.name)],
        _ => Vec::new(),
    }
}

fn fields_of(decl: &TypeDecl) -> Vec<&FieldDecl> {
    match &decl.body {
        TypeBody::Record(fields) => fields.iter().collect(),
        TypeBody::Variant(all) => all
            .iter()
            .flat_map(|it| if let ConstructorArgs::Record(fields) = &it.args { &fields[..] } else { &[] })
            .collect(),
        _ => Vec::new(),
    }
}

fn slots<'a>(declarations: &'a Declarations<'a>, member: Member) -> Vec<Slot<'a>> {
    let (mut found, name) = (Vec::new(), member.1);
    let mut add = |declared, owner: Option<&TypeDecl>, root| {
        found.push(Slot { declared, owner: owner.map(|it| it.name.name), member, root })
    };
    match member.0 {
        Namespace::Field => {
            for (declared, decl) in declarations.types() {
                fields_of(decl)
                    .iter()
                    .filter(|it| it.name.name == name)
                    .for_each(|it| add(declared, Some(decl), it.ty));
            }
        }
        Namespace::Constructor => {
            for (declared, decl, constructor) in declarations.constructors().filter(|(.., it)| it.name.name == name) {
                if let ConstructorArgs::Tuple(args) = &constructor.args {
                    args.iter().for_each(|&arg| add(declared, Some(decl), arg));
                }
            }
        }
        Namespace::Type => {
            for (declared, decl) in
                declarations.types().filter(|(_, it)| it.name.name == name && it.body == TypeBody::Abstract)
            {
                decl.manifest.into_iter().for_each(|manifest| add(declared, Some(decl), manifest));
            }
        }
        _ => {
            for declared in declarations.all.iter().filter(|it| it.in_signature) {
                match declared.decl.kind {
                    DeclKind::Val { name: own, ty, .. } if own.name == name => add(declared, None, ty),
                    _ => {}
                }
            }
        }
    }
    found
}

fn add_claims<'a, 'c>(
    study: &Study<'a>,
    conflict: &'c Conflict,
    parts: [&'c Shown; 2],
    disputes: &mut Vec<Dispute<'a, 'c>>,
) {
    let mut used: Vec<Member> = study.core(conflict).flat_map(members).collect();
    if let Problem::Signature { name, .. } = &conflict.problem {
        used.push((Namespace::Value, last_name(name).into()));
    }
    used.sort_unstable();
    used.dedup();
    for used_as in used {
        let mut all = slots(study.declarations(), used_as);
        for Slot { declared, root, .. } in all.clone() {
            for node in declared.home.item.subtree(root) {
                if let Some(TypeExpr::Constr { name, .. }) = declared.home.item.as_type(node) {
                    all.extend(slots(study.declarations(), (Namespace::Type, name.name)));
                }
            }
        }
        // A twin in a signature is changed along with the definition.
        for &slot in all.iter().filter(|it| !it.declared.in_signature || it.owner.is_none()) {
            let item = slot.declared.home.item;
            for (node, [old, new]) in
                item.subtree(slot.root).flat_map(|node| [(node, parts), (node, [parts[1], parts[0]])])
            {
                if !spells(item.as_type(node), old) {
                    continue;
                }
                let known =
                    disputes.iter().position(|it| std::ptr::eq(it.slot.declared, slot.declared) && it.node == node);
                let index = known.unwrap_or_else(|| {
                    disputes.push(Dispute { slot, node, used_as, claims: Vec::new() });
                    disputes.len() - 1
                });
                disputes[index].claims.push((conflict, old, new));
            }
        }
    }
}

fn has_variable(ty: &Shown) -> bool {
    ty.is_open() || ty.parts().any(has_variable)
}

/// The type that the uses agree on. What they leave open is what was declared, as in `int` to `int list`.
fn agreed(study: &Study, dispute: &Dispute) -> Option<Shown> {
    if let Some((.., new)) = dispute.claims.iter().find(|(.., new)| !has_variable(new)) {
        return Some(Shown::clone(new));
    }
    let &(conflict, old, new) = dispute.claims.first()?;
    let probed = study
        .failure(conflict)
        .and_then(|at| study.program.subject.probe(&[at.loc], &[conflict.item], at.loc).mismatch);
    let known = probed
        .into_iter()
        .flat_map(|it| [it.parts.has, it.parts.wanted])
        .find(|it| it.has_head_of(new) && !has_variable(it));
    known.or_else(|| (new.parts().count() == 1).then(|| new.with_parts(vec![old.clone()])))
}

fn settle(study: &mut Study, dispute: &Dispute) -> Option<()> {
    let Dispute { slot, node, used_as, .. } = *dispute;
    let mut apart: Vec<&Conflict> = Vec::new();
    for &(conflict, ..) in &dispute.claims {
        let is_shared = |other: &&Conflict| {
            std::ptr::eq(*other, conflict) || conflict.core.iter().any(|at| other.core.binary_search(at).is_ok())
        };
        if !apart.iter().any(is_shared) {
            apart.push(conflict);
        }
    }
    let mentions = || study.sites().filter(|&site| members(site).contains(&used_as));
    if apart.len() == 1 && mentions().nth(MOST_OTHER_USES + 1).is_some() {
        return None;
    }
    let (new, home) = (agreed(study, dispute)?, slot.declared.home);
    let is_loose = matches!(new.shape, Shape::Arrow(..) | Shape::Tuple(_)) && new.abbreviation.is_none();
    let is_alone = slot.root == node && slot.member.0 != Namespace::Constructor;
    let text = if is_loose && !is_alone { format!("({new})") } else { new.to_string() };
    let who = match (apart.len(), &apart[0].problem) {
        (1, Problem::Signature { .. }) => say!("its definition has"),
        (1, _) => say!("its use needs"),
        (count, _) => say!("{} places need", Words(count)),
    };
    let message = say!("{} {}, but {} {}", slot.noun(), home.text(home.span(node)), who, new);
    let likelihood = LIKELIHOODS[apart.len().min(LIKELIHOODS.len()) - 1];
    let mut relaxation = DECLARATION.at(Spot::declared(home, home.span(node)), likelihood, message);
    let twins = slots(study.declarations(), slot.member).into_iter().filter(|&other| slot.is_twin(other));
    for twin in twins {
        let same = NodeId(twin.root.node().0 - (slot.root.node().0 - node.0));
        relaxation = relaxation.editing(twin.declared.home, twin.declared.home.span(same), &text);
    }
    study.offer(relaxation.mended_by(say!("Declare it with {}", new), []));
    Some(())
}

/// A `val` that promises more than its definition gives.
fn whole_value(study: &mut Study, problem: &Problem) {
    let Problem::Signature { name, has, declared, parts } = problem else { return };
    let ([has], name) = (tidy([has]), last_name(name));
    // Two open rows that read alike are different types in a `val`, which nobody means.
    let is_same_row =
        matches!(parts.discord, Discord::Rows { .. }) && parts.has.to_string() == parts.wanted.to_string();
    let (likelihood, message) = match () {
        () if is_same_row => (
            0.8,
            say!(
                "each open row of this `val` is a type of its own, but the definition of {} needs them to be one, named with `as`",
                name
            ),
        ),
        () if has.is_instance_of(declared) => {
            (0.6, say!("this `val` is more general than the definition of {}, which has type {}", name, has))
        }
        () => (LIKELIHOODS[0], say!("this `val` differs from the definition of {}, which has type {}", name, has)),
    };
    for Slot { declared, root, .. } in slots(study.declarations(), (Namespace::Value, name.into())).into_iter().take(2)
    {
        let (home, span) = (declared.home, declared.home.span(root));
        let relaxation = DECLARATION.at(Spot::declared(home, span), likelihood, message.clone());
        study.offer(relaxation.editing(home, span, &has.to_string()).mended_by(say!("Declare it as {}", has), []));
    }
}

fn immutable(study: &mut Study, name: Name) {
    let fields = |(declared, decl)| fields_of(decl).into_iter().map(move |field| (declared, field));
    let all: Vec<(&Declared, &FieldDecl)> =
        study.declarations().types().flat_map(fields).filter(|(_, it)| it.name.name == name && !it.mutable).collect();
    let Some((first, field)) = all.iter().rfind(|(declared, _)| !declared.in_signature) else { return };
    let message = say!("the field {} is assigned to, but is not declared `mutable`", name);
    let relaxation = MISSING_MUTABLE.at(Spot::declared(first.home, field.name.span), 0.6, message);
    let twins = all.iter().filter(|(declared, _)| declared.in_signature || std::ptr::eq(*declared, *first));
    let relaxation = twins.fold(relaxation, |it, (declared, field)| {
        it.editing(declared.home, TextRange::empty(field.name.span.start()), "mutable ")
    });
    study.offer(relaxation.mended_by(say!("Declare {} `mutable`", name), []));
}

/// `of a * b`, where the arguments come as one value.
fn tupled(study: &mut Study, conflict: &Conflict, name: Name) {
    let arg = study.failure(conflict).and_then(|site| site.children().next());
    let all = slots(study.declarations(), (Namespace::Constructor, name));
    let groups: Vec<&[Slot]> = all.chunk_by(|a, b| std::ptr::eq(a.declared, b.declared)).collect();
    let whole = |group: &[Slot]| {
        group[0].declared.home.span(group[0].root).cover(group[0].declared.home.span(group[group.len() - 1].root))
    };
    let Some(own) = groups.iter().rfind(|group| !group[0].declared.in_signature) else { return };
    let is_tuple = |arg: Site| {
        let ty = study.program.subject.types_of(&[], arg.loc.item, &[arg.id()]).pop().flatten();
        ty.is_some_and(|ty| matches!(ty.shape, Shape::Tuple(_)))
    };
    if !arg.is_some_and(is_tuple) {
        return;
    }
    let message =
        say!("{} is declared with {} separate arguments, but is given them as one tuple", name, Words(own.len()));
    let relaxation = DECLARATION.at(Spot::declared(own[0].declared.home, whole(own)), 0.5, message);
    let relaxation = groups.iter().fold(relaxation, |it, group| {
        let home = group[0].declared.home;
        it.editing(home, whole(group), &format!("({})", home.text(whole(group))))
    });
    study.offer(relaxation.mended_by(say!("Let {} take one tuple", name), []));
}
