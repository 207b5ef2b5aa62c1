//! How often a file uses a value, and beside what. An author's next word is most often one that the file has already.

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ast::{Expr, Fixity, Path};
use syntax::{Item, Name, NodeId};
use types::{ItemId, Loc, Subject};

use super::Term;
use crate::tree::Site;

/// How many of the modules that a file names are searched.
const MOST_MODULES: usize = 48;

/// A value in its surroundings. Names serve only to tell whether two uses are alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Usage {
    /// The last module before it.
    module: Option<Name>,
    name: Name,
    /// The name that it is applied to first.
    argument: Option<Name>,
    /// The function or the constructor that is given it, or its result.
    receiver: Option<Name>,
    /// The [`Subject::key`] of the item that it is in.
    item: Option<u64>,
}

/// Each is a number of uses, in doublings, so that few edits change it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Familiarity {
    pub uses: usize,
    pub in_item: usize,
    pub with_argument: usize,
    pub with_receiver: usize,
    /// Of any value of its module.
    pub of_module: usize,
}

#[derive(Default)]
pub(crate) struct Census {
    uses: FxHashMap<(Option<Name>, Name), Vec<Loc>>,
    module_uses: FxHashMap<Name, usize>,
    /// The paths that stand before names, in the order of their first use.
    pub modules: Vec<Vec<Name>>,
}

fn named(item: &Item, node: NodeId) -> Option<Name> {
    match item.as_expr(node)? {
        Expr::Ident(path) | Expr::Field { field: path, .. } => Some(path.name),
        _ => None,
    }
}

/// The call of which a node is the function, and its first argument.
fn call_of(item: &Item, node: NodeId) -> Option<(NodeId, NodeId)> {
    let parent = item.node(node).parent?;
    match item.as_expr(parent)? {
        Expr::Apply { func, args, fixity: Fixity::Call } if *func == node => Some((parent, args.first()?.value.node())),
        _ => None,
    }
}

fn receiver(item: &Item, node: NodeId) -> Option<Name> {
    match item.as_expr(item.node(node).parent?)? {
        Expr::Apply { func, .. } if *func != node => named(item, func.node()),
        Expr::Construct { name, .. } => Some(name.name),
        _ => None,
    }
}

impl Usage {
    pub fn of(term: &Term) -> Self {
        Self::of_path(&term.modules, term.value.name)
    }

    pub fn of_path(modules: &[Name], name: Name) -> Self {
        Self { module: modules.last().copied(), name, argument: None, receiver: None, item: None }
    }

    /// In the place of `site`.
    pub fn instead_of(self, site: Site) -> Self {
        let call = call_of(site.item, site.id());
        Self {
            argument: call.and_then(|(_, argument)| named(site.item, argument)),
            ..self.around(call.map_or(site, |(call, _)| site.to(call)))
        }
    }

    /// Applied to `site`.
    pub fn around(self, site: Site) -> Self {
        let item = Some(site.program.subject.key(site.loc.item));
        Self { argument: named(site.item, site.id()), receiver: receiver(site.item, site.id()), item, ..self }
    }

    /// As an argument of `callee`.
    pub fn given_to(self, callee: Site) -> Self {
        Self { argument: None, receiver: named(callee.item, callee.id()), ..self.around(callee) }
    }
}

impl Census {
    pub fn of(subject: &dyn Subject) -> Self {
        let (mut census, mut seen) = (Self::default(), FxHashSet::default());
        for id in subject.own_items() {
            let item = subject.item(id);
            for node in item.ids() {
                let Some(Expr::Ident(Path { modules, name, .. })) = item.as_expr(node) else { continue };
                let module = modules.last().map(|segment| segment.name);
                census.uses.entry((module, *name)).or_default().push(Loc { item: id, node });
                module.into_iter().for_each(|module| *census.module_uses.entry(module).or_default() += 1);
                if module.is_some() && census.modules.len() < MOST_MODULES && seen.insert(modules) {
                    census.modules.push(modules.iter().map(|segment| segment.name).collect());
                }
            }
        }
        census
    }

    pub fn familiarity(&self, subject: &dyn Subject, usage: Usage) -> Familiarity {
        let uses = self.uses.get(&(usage.module, usage.name)).map_or(&[][..], Vec::as_slice);
        let own: Option<ItemId> = usage.item.and_then(|key| subject.find(key));
        let doublings = |count: usize| (count + 1).ilog2() as usize;
        let count = |holds: &dyn Fn(&Item, Loc) -> bool| {
            doublings(uses.iter().filter(|&&at| holds(subject.item(at.item), at)).count())
        };
        let argument = |item: &Item, at: Loc| named(item, call_of(item, at.node)?.1);
        let taker = |item: &Item, at: Loc| receiver(item, call_of(item, at.node).map_or(at.node, |(call, _)| call));
        Familiarity {
            uses: doublings(uses.len()),
            of_module: doublings(usage.module.and_then(|module| self.module_uses.get(&module).copied()).unwrap_or(0)),
            in_item: own.map_or(0, |own| doublings(uses.iter().filter(|at| at.item == own).count())),
            with_argument: usage.argument.map_or(0, |name| count(&|item, at| argument(item, at) == Some(name))),
            with_receiver: usage.receiver.map_or(0, |name| count(&|item, at| taker(item, at) == Some(name))),
        }
    }
}
