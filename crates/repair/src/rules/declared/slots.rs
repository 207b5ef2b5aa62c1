//! The types that declarations write, and which of them a name in the code depends on.

use syntax::ast::{ConstructorArgs, ConstructorDecl, DeclKind, Expr, ModExprKind, Pat, TypeBody, TypeDecl, TypeId};
use syntax::{Name, NodeId, TextRange};
use types::{Namespace, Reference};

use crate::proposer::Proposer;
use crate::tree::{Declarations, Declared, Site};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Member {
    pub namespace: Namespace,
    pub name: Name,
}

/// A type that is written in the declaration of a member.
#[derive(Clone, Copy)]
pub(super) struct Slot<'a> {
    pub declared: &'a Declared<'a>,
    /// The type that has the member.
    pub owner: Option<Name>,
    pub member: Member,
    pub root: TypeId,
    /// It is the result of a GADT's constructor, of which only the arguments can change.
    pub is_result: bool,
}

impl Slot<'_> {
    pub fn span(self) -> TextRange {
        self.declared.home.span(self.root)
    }

    /// Whether it is `other`, or a signature repeats the declaration, so that both must change.
    pub fn is_twin(self, other: Self) -> bool {
        if std::ptr::eq(self.declared, other.declared) {
            return self.root == other.root;
        }
        let is_repeated = self.owner.is_some() && (self.declared.in_signature || other.declared.in_signature);
        is_repeated
            && (self.owner, self.member) == (other.owner, other.member)
            && self.declared.home.words(self.span()) == other.declared.home.words(other.span())
    }

    /// The part of this slot that `node` is of its twin.
    pub fn counterpart(self, twin: Self, node: NodeId) -> Option<NodeId> {
        let position = twin.declared.home.item.subtree(twin.root).position(|part| part == node)?;
        self.declared.home.item.subtree(self.root).nth(position)
    }
}

/// The `sought` members that a node names, or modules that it takes them from. A constructor without an argument uses no
/// type of its declaration, unless it is a GADT's.
pub(super) fn members(site: Site, sought: impl Fn(&Member) -> bool) -> Vec<Member> {
    let mut found = Vec::new();
    site.each_name(|namespace, path| {
        let module = path.modules.last().map(|module| Member { namespace: Namespace::Module, name: module.name });
        found.extend([Member { namespace, name: path.name }].into_iter().chain(module).filter(&sought));
    });
    let is_bare = matches!(site.expr(), Expr::Construct { arg: None, .. })
        || matches!(site.pat(), Pat::Construct { arg: None, .. });
    // This types the item again, so it is asked last.
    let is_indexed = || matches!(site.reference(), Some(Reference::Constructor { indices, .. }) if !indices.is_empty());
    if found.is_empty() || !is_bare || is_indexed() { found } else { Vec::new() }
}

/// Those of every declaration of a member of this name. A module's are the types that its functor is given.
pub(super) fn slots<'a>(declarations: &'a Declarations<'a>, member: Member) -> Vec<Slot<'a>> {
    if member.namespace == Namespace::Module {
        return of_arguments(declarations, member.name);
    }
    let mut found = Vec::new();
    for declared in &declarations.all {
        let slot = |owner, root| Slot { declared, owner, member, root, is_result: false };
        let of_constructors = |owner: Name, all: &[ConstructorDecl]| -> Vec<Slot> {
            let named = all.iter().filter(|constructor| constructor.name.name == member.name);
            let of_one = |ConstructorDecl { args, result, .. }: &ConstructorDecl| {
                let args = if let ConstructorArgs::Tuple(args) = args { args.to_vec() } else { Vec::new() };
                let result = result.map(|root| Slot { is_result: true, ..slot(Some(owner), root) });
                args.into_iter().map(move |root| slot(Some(owner), root)).chain(result)
            };
            named.flat_map(of_one).collect()
        };
        match (&declared.decl.kind, member.namespace) {
            (&DeclKind::Val { name, ty, .. }, Namespace::Value)
                if declared.in_signature && name.name == member.name =>
            {
                found.push(slot(None, ty));
            }
            (DeclKind::Exception(own), Namespace::Constructor) => {
                found.extend(of_constructors(Name::from("exn"), std::slice::from_ref(own)));
            }
            (DeclKind::Extend { name, constructors, .. }, Namespace::Constructor) => {
                found.extend(of_constructors(name.name, constructors));
            }
            _ => {}
        }
        for ty in declared.types() {
            let owner = ty.decl.name.name;
            match member.namespace {
                Namespace::Field => {
                    let named = ty.fields().filter(|field| field.name.name == member.name);
                    found.extend(named.map(|field| slot(Some(owner), field.ty)));
                }
                Namespace::Constructor => found.extend(of_constructors(owner, ty.constructors())),
                Namespace::Type if owner == member.name => found.extend(abbreviation(declared, ty.decl)),
                _ => {}
            }
        }
    }
    found
}

fn abbreviation<'a>(declared: &'a Declared<'a>, decl: &TypeDecl) -> Option<Slot<'a>> {
    let (name, root) = (decl.name.name, decl.manifest.filter(|_| decl.body == TypeBody::Abstract)?);
    let member = Member { namespace: Namespace::Type, name };
    Some(Slot { declared, owner: Some(name), member, root, is_result: false })
}

fn of_arguments<'a>(declarations: &'a Declarations<'a>, module: Name) -> Vec<Slot<'a>> {
    let mut written = Vec::new();
    for (home, argument) in declarations.arguments(module) {
        let named = if let ModExprKind::Path(path) = &argument.kind { path.last() } else { None };
        let (home, argument) = named.and_then(|step| declarations.module(step.name)).unwrap_or((home, argument));
        written.extend(home.members(argument).into_iter().map(|(_, decl)| decl));
    }
    if written.is_empty() {
        return Vec::new();
    }
    let types = declarations.types().filter(|ty| written.iter().any(|&decl| std::ptr::eq(decl, ty.declared.decl)));
    types.filter_map(|ty| abbreviation(ty.declared, ty.decl)).collect()
}

/// The name of the type that the checker has found the field or the constructor at `site` in, or that `site` names.
pub(super) fn resolved_owner(site: Site) -> Option<Name> {
    match site.reference()? {
        Reference::Field(owner) | Reference::Constructor { owner, .. } | Reference::Type(owner) => {
            // An inline record is named after its type and its constructor.
            Some(Name::from(owner.as_written().declaration()?.name.split('.').next()?))
        }
        _ => None,
    }
}

/// The slots of the member that `site` was resolved to, with their twins.
pub(super) fn slots_at<'a>(proposer: &Proposer<'a>, site: Site, member: Member) -> Vec<Slot<'a>> {
    let mut found = slots(proposer.declarations(), member);
    match (found.is_empty(), member.namespace) {
        (true, _) | (_, Namespace::Module) => {}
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
pub(super) fn slots_of_value<'a>(proposer: &Proposer<'a>, member: &types::Member) -> Vec<Slot<'a>> {
    let homes = [member.defined_in, member.declared_in].map(|key| proposer.program.item_place(key?));
    let mut found = slots(proposer.declarations(), Member { namespace: Namespace::Value, name: member.path.name });
    found.retain(|slot| homes.contains(&Some(slot.declared.home.item_place())));
    found
}
