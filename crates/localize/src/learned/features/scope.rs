//! How the variables around a location are used. A slip often leaves one of them unused.
//!
//! Names serve only to find the uses of a binder quickly, so renaming changes no feature.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::ast::{DeclKind, Expr, Pat, PatId};
use syntax::{Item, Name, NodeId};
use types::{ItemId, Loc};

use super::form::{self, HORIZON, Kind, Role};
use crate::Explorer;
use crate::{categories, features};

categories! {
    /// What binds a name.
    BoundBy { Library, OtherItem, Recursive, Parameter, LocalFunction, LocalValue, Destructured, Case }
}

features! {
    Usage {
        /// Of a name, or of the function that the location applies.
        origin: Option<BoundBy>,
        parent_origin: Option<BoundBy>,
        /// How often the item uses the same variable.
        uses: Option<usize>,
        earlier_uses: Option<usize>,
        later_uses: Option<usize>,
        /// The distance to the nearest other use, in nodes.
        nearest_use: Option<usize>,
        /// Other uses of the variable inside the parent.
        uses_in_parent: Option<usize>,
        /// Other uses of the variable in the same role.
        uses_alike: Option<usize>,
        /// Other uses of the variable in the same role, in an application of the same name.
        uses_repeating: Option<usize>,
        /// Other uses of the variable with as many arguments.
        uses_applied_alike: Option<usize>,
        /// The arguments given here, less the parameters that the definition spells out.
        surplus_arguments: Option<i64>,
        /// The same, of the function that the parent applies.
        parent_surplus_arguments: Option<i64>,
        /// The variables in scope that are bound nearer than this one.
        binder_rank: Option<usize>,
        /// The enclosing nodes between the use and its binder.
        binder_distance: Option<usize>,
        unused_in_scope: usize,
        /// The enclosing nodes up to the binder of the nearest unused variable.
        unused_distance: Option<usize>,
        unused_origin: Option<BoundBy>,
        /// How often the item uses the name defined by the nearest enclosing local `let`.
        definition_uses: Option<usize>,
        /// The local definitions that nothing outside the location uses.
        orphans: usize,
        /// The same for the call of which it is the function.
        call_orphans: Option<usize>,
    }
}

/// How many namesakes of a variable are resolved.
const NAMESAKES: usize = 64;

/// How many of the nearest variables in scope are looked at.
const VISIBLE: usize = 24;

/// A local variable in scope, and the enclosing nodes between a location and its binder.
#[derive(Clone, Copy, Debug)]
pub(super) struct Visible {
    pub(super) binder: NodeId,
    pub(super) used: bool,
    distance: usize,
}

#[derive(Default)]
pub(super) struct Scopes {
    /// The names in each item, in order. Those of libraries are told apart by their last part alone.
    names: FxHashMap<ItemId, FxHashMap<Name, Vec<NodeId>>>,
    uses: FxHashMap<(ItemId, Option<Loc>, Name), Rc<[NodeId]>>,
    used: FxHashMap<Loc, bool>,
}

impl Scopes {
    pub(super) fn usage(&mut self, explorer: &mut Explorer<'_>, at: Loc, visible: &[Visible]) -> Usage {
        let unused = || visible.iter().filter(|variable| !variable.used);
        let item = explorer.subject().item(at.item);
        let named = Loc { node: form::callee(item, at.node).unwrap_or(at.node), ..at };
        let parent = item.node(at.node).parent;
        let parent_callee = parent.and_then(|id| form::callee(item, id)).map(|node| Loc { node, ..at });
        let uses = self.fellow_uses(explorer, named);
        let others = || uses.iter().flat_map(|uses| uses.iter().copied()).filter(|&id| id != named.node);
        let count = |keep: &dyn Fn(NodeId) -> bool| uses.as_ref().map(|_| others().filter(|&id| keep(id)).count());
        let binder = binder_of(explorer, named);
        let local_holder = binder.filter(|binder| binder.item == at.item).and_then(|binder| holder(item, binder.node));
        let role = form::role(item, named.node);
        Usage {
            origin: origin_of(explorer, named),
            parent_origin: parent_callee.and_then(|callee| origin_of(explorer, callee)),
            uses: count(&|_| true),
            earlier_uses: count(&|id| id < named.node),
            later_uses: count(&|id| id > named.node),
            nearest_use: others().map(|id| id.0.abs_diff(named.node.0).min(64) as usize).min(),
            uses_in_parent: count(&|id| parent.is_some_and(|parent| item.contains(parent, id))),
            uses_alike: count(&|id| form::role(item, id) == role),
            uses_repeating: count(&|id| {
                form::role(item, id) == role && receiver(item, id) == receiver(item, named.node)
            }),
            uses_applied_alike: count(&|id| arguments(item, id) == arguments(item, named.node)),
            surplus_arguments: surplus_arguments(explorer, named),
            parent_surplus_arguments: parent_callee.and_then(|callee| surplus_arguments(explorer, callee)),
            binder_rank: visible.iter().position(|variable| Some(Loc { node: variable.binder, ..at }) == binder),
            binder_distance: local_holder
                .and_then(|holder| item.ancestors(at.node).take(HORIZON).position(|id| id == holder)),
            unused_in_scope: unused().count(),
            unused_distance: unused().next().map(|unused| unused.distance),
            unused_origin: unused().next().map(|unused| local_origin(item, unused.binder)),
            definition_uses: defined_around(item, at.node)
                .and_then(|node| self.fellow_uses(explorer, Loc { node, ..at }))
                .map(|uses| uses.len()),
            call_orphans: self.call_orphans(explorer, at, visible),
            orphans: self.orphans(explorer, at, visible),
        }
    }

    /// How many of the definitions in scope would be left unused, were the location replaced.
    pub(super) fn orphans(&mut self, explorer: &mut Explorer<'_>, at: Loc, visible: &[Visible]) -> usize {
        let item = explorer.subject().item(at.item);
        let defined = visible.iter().filter(|variable| variable.used && definition(item, variable.binder).is_some());
        let uses = defined.filter_map(|variable| self.fellow_uses(explorer, Loc { node: variable.binder, ..at }));
        uses.filter(|uses| !uses.is_empty() && uses.iter().all(|&used| item.contains(at.node, used))).count()
    }

    pub(super) fn call_orphans(&mut self, explorer: &mut Explorer<'_>, at: Loc, visible: &[Visible]) -> Option<usize> {
        let item = explorer.subject().item(at.item);
        let node = item.node(at.node).parent.filter(|_| form::role(item, at.node) == Role::Callee)?;
        Some(self.orphans(explorer, Loc { node, ..at }, visible))
    }

    /// The uses in the same item of the variable that `at` uses or binds.
    pub(super) fn fellow_uses(&mut self, explorer: &mut Explorer<'_>, at: Loc) -> Option<Rc<[NodeId]>> {
        let item = explorer.subject().item(at.item);
        let (name, binder) = match (item.as_expr(at.node), item.as_pat(at.node)) {
            (Some(Expr::Ident(path)), _) => (path.name, explorer.binder(at)),
            (_, Some(Pat::Var(name))) => (*name, Some(at)),
            _ => return None,
        };
        if let Some(uses) = self.uses.get(&(at.item, binder, name)) {
            return Some(uses.clone());
        }
        let after = binder.filter(|binder| binder.item == at.item && holder(item, binder.node).is_some());
        let namesakes = self.namesakes(item, at.item, name, after.map(|binder| binder.node));
        let uses: Rc<[NodeId]> = namesakes.filter(|&node| explorer.binder(Loc { node, ..at }) == binder).collect();
        self.uses.insert((at.item, binder, name), uses.clone());
        Some(uses)
    }

    fn namesakes(
        &mut self,
        item: &Item,
        id: ItemId,
        name: Name,
        after: Option<NodeId>,
    ) -> impl Iterator<Item = NodeId> {
        let all = self.names.entry(id).or_insert_with(|| index(item)).get(&name).map_or(&[][..], Vec::as_slice);
        all[all.partition_point(|&node| Some(node) < after)..].iter().copied().take(NAMESAKES)
    }

    /// The local variables in scope at `at`, nearest first.
    pub(super) fn visible(&mut self, explorer: &mut Explorer<'_>, at: Loc) -> Vec<Visible> {
        let item = explorer.subject().item(at.item);
        let inner = std::iter::once(at.node).chain(item.ancestors(at.node));
        let steps = item.ancestors(at.node).zip(inner).take(HORIZON).enumerate();
        let patterns = steps.flat_map(|(distance, (outer, inner))| {
            let nodes = patterns_over(item, outer, inner).into_iter().flat_map(|pat| item.subtree(pat).take(HORIZON));
            nodes.map(move |node| (distance, outer, node))
        });
        let variables = patterns.filter_map(|(distance, outer, binder)| {
            let Pat::Var(name) = item.as_pat(binder)? else { return None };
            Some(Visible { binder, used: self.is_used(explorer, Loc { node: binder, ..at }, *name, outer), distance })
        });
        variables.take(VISIBLE).collect()
    }

    fn is_used(&mut self, explorer: &mut Explorer<'_>, binder: Loc, name: Name, scope: NodeId) -> bool {
        if let Some(&used) = self.used.get(&binder) {
            return used;
        }
        let item = explorer.subject().item(binder.item);
        // The sides of an or-pattern bind one variable, so any binder of the same pattern counts.
        let same =
            |other: Loc| other.item == binder.item && top_pattern(item, other.node) == top_pattern(item, binder.node);
        let used = self
            .namesakes(item, binder.item, name, Some(binder.node))
            .take_while(|&node| node < scope)
            .any(|node| explorer.binder(Loc { node, ..binder }).is_some_and(same));
        self.used.insert(binder, used);
        used
    }
}

fn index(item: &Item) -> FxHashMap<Name, Vec<NodeId>> {
    let mut names: FxHashMap<Name, Vec<NodeId>> = FxHashMap::default();
    for node in item.ids() {
        if let Some(Expr::Ident(path)) = item.as_expr(node) {
            names.entry(path.name).or_default().push(node);
        }
    }
    names
}

/// The patterns of `outer` whose variables are in scope in its child `inner`.
fn patterns_over(item: &Item, outer: NodeId, inner: NodeId) -> Vec<PatId> {
    let Some(outer) = item.as_expr(outer) else { return Vec::new() };
    match outer {
        Expr::Fun { pat, body, .. } if *body == inner => vec![*pat],
        Expr::Let { bindings, body, .. } if *body == inner => bindings.iter().take(HORIZON).map(|b| b.pat).collect(),
        Expr::Match { cases, .. } | Expr::Try { cases, .. } | Expr::Function(cases) => form::case_of(cases, inner)
            .map(|(_, case)| case.pat)
            .filter(|&pat| pat.node() < inner)
            .into_iter()
            .collect(),
        _ => Vec::new(),
    }
}

fn top_pattern(item: &Item, pat: NodeId) -> NodeId {
    let patterns = item.ancestors(pat).take_while(|&id| matches!(item.node(id).kind, syntax::ast::NodeKind::Pat(_)));
    patterns.last().unwrap_or(pat)
}

/// The expression that a pattern belongs to; `None` in a top-level `let`.
fn holder(item: &Item, pat: NodeId) -> Option<NodeId> {
    item.node(top_pattern(item, pat)).parent
}

/// The right side of the `let` whose whole pattern is `pat`.
fn definition(item: &Item, pat: NodeId) -> Option<NodeId> {
    let bindings = match (item.node(pat).parent.map(|parent| item.as_expr(parent)), &item.decl.kind) {
        (Some(Some(Expr::Let { bindings, .. })), _) | (None, DeclKind::Let { bindings, .. }) => bindings,
        _ => return None,
    };
    bindings.iter().find(|binding| binding.pat == pat).map(|binding| binding.body.node())
}

/// The pattern of the nearest local `let` whose right side holds `node`.
pub(super) fn defined_around(item: &Item, node: NodeId) -> Option<NodeId> {
    item.ancestors(node).take(HORIZON).find_map(|outer| match item.as_expr(outer)? {
        Expr::Let { bindings, .. } => bindings.iter().find(|b| item.contains(b.body, node)).map(|b| b.pat.node()),
        _ => None,
    })
}

/// How many parameters the definition of `pat` spells out, if it is a function.
fn parameters(item: &Item, pat: NodeId) -> Option<i64> {
    let layers = std::iter::successors(definition(item, pat), |&id| match item.as_expr(id)? {
        Expr::Fun { body, .. } => Some(body.node()),
        _ => None,
    });
    let count = layers.filter(|&id| matches!(item.as_expr(id), Some(Expr::Fun { .. } | Expr::Function(_)))).count();
    (count > 0).then_some(count as i64)
}

fn surplus_arguments(explorer: &mut Explorer<'_>, name: Loc) -> Option<i64> {
    let (subject, binder) = (explorer.subject(), binder_of(explorer, name)?);
    Some(arguments(subject.item(name.item), name.node) - parameters(subject.item(binder.item), binder.node)?)
}

/// The name that the parent applies.
fn receiver(item: &Item, node: NodeId) -> Option<Name> {
    match item.as_expr(form::callee(item, item.node(node).parent?)?)? {
        Expr::Ident(path) => Some(path.name),
        _ => None,
    }
}

fn arguments(item: &Item, name: NodeId) -> i64 {
    match item.node(name).parent.and_then(|parent| item.as_expr(parent)) {
        Some(Expr::Apply { func, args, .. }) if *func == name => args.len() as i64,
        _ => 0,
    }
}

pub(super) fn binder_of(explorer: &mut Explorer<'_>, at: Loc) -> Option<Loc> {
    let is_name = matches!(explorer.subject().item(at.item).as_expr(at.node), Some(Expr::Ident(_)));
    is_name.then(|| explorer.binder(at)).flatten()
}

fn origin_of(explorer: &mut Explorer<'_>, at: Loc) -> Option<BoundBy> {
    let item = explorer.subject().item(at.item);
    let Expr::Ident(_) = item.as_expr(at.node)? else { return None };
    Some(match explorer.binder(at) {
        None => BoundBy::Library,
        Some(binder) if binder.item != at.item => BoundBy::OtherItem,
        Some(binder) if definition(item, binder.node).is_some_and(|body| item.contains(body, at.node)) => {
            BoundBy::Recursive
        }
        Some(binder) => local_origin(item, binder.node),
    })
}

fn local_origin(item: &Item, binder: NodeId) -> BoundBy {
    match (form::role(item, top_pattern(item, binder)), definition(item, binder).map(|body| form::kind(item, body))) {
        (_, Some(Kind::Parameters | Kind::Fun | Kind::Function)) => BoundBy::LocalFunction,
        (_, Some(_)) => BoundBy::LocalValue,
        (Role::Parameter, _) => BoundBy::Parameter,
        (Role::CasePattern, _) => BoundBy::Case,
        _ => BoundBy::Destructured,
    }
}
