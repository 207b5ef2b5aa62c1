//! Types under inference: a union-find graph whose links carry reasons.

mod ambiguity;
mod applied;
mod bind;
mod claim;
mod discord;
mod doubt;
mod enlarge;
mod equation;
mod freeze;
mod hidden_cycle;
mod label_order;
mod log;
mod poly;
mod row;
mod scheme;
mod show;
mod sketch;
mod subtype;
mod thaw;
mod trial;
mod unify;
mod unknown;
mod why;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use syntax::ast::Label;
use syntax::{Name, TextRange};

pub use claim::Claim;
pub use equation::Reader;
pub use freeze::{Leftover, WeakVars};
pub use log::{Event, Log};
pub use row::{Row, RowShape, Tag, have_same_hash};
pub use scheme::{Frozen, Scheme, WeakId};
pub use show::Printer;
pub use sketch::Sketch;
pub use thaw::{Edges, Thaw};
pub use unify::{Clash, ClashKind};
pub use unknown::Unknown;
pub use why::{Reason, ReasonId, Why, Whys};

use crate::env::{Def, Stamp, Store};
use crate::{Cause, Compiler};

/// The steps of unification and copying that one item may take.
const MAX_STEPS: u64 = 150_000_000;
const MAX_NODES: usize = 4_000_000;
/// Abbreviations unfolded in a row. Only a cyclic one gets this far.
const MAX_UNFOLDINGS: usize = 1_000;

/// A later node is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ty(u32);

impl Ty {
    /// Fills the place of a tag's missing argument, or of a closed row's variable.
    pub const NIL: Self = Self(Cause::ALL.len() as u32);

    fn index(self) -> usize {
        self.0 as usize
    }
}

pub type Tys = SmallVec<[Ty; 6]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// The parameter, with its `option` if it is optional, and the result.
    Arrow(Label),
    Tuple,
    /// A component of a tuple that has a label.
    Labelled(Name),
    Con(Stamp),
    /// The body, then the variables that it quantifies.
    Poly,
    /// A module type, and the names of the types that the arguments constrain. Sorted.
    Package(Stamp, Rc<Vec<Name>>),
    /// One argument for each tag or method, then the row variable.
    Row(Rc<RowShape>),
    /// The result of a function that takes this module, and that mentions its types.
    Binder(Stamp),
}

impl Head {
    pub fn stamp(&self) -> Option<Stamp> {
        if let Self::Con(stamp) | Self::Package(stamp, _) | Self::Binder(stamp) = self { Some(*stamp) } else { None }
    }

    pub fn stamp_mut(&mut self) -> Option<&mut Stamp> {
        if let Self::Con(stamp) | Self::Package(stamp, _) | Self::Binder(stamp) = self { Some(stamp) } else { None }
    }
}

/// A run of children in a side table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kids {
    start: u32,
    len: u32,
}

impl Kids {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

#[derive(Clone, Debug)]
pub enum TyNode {
    /// `pinned` says why the level is lower than where the variable was made.
    Var {
        level: u32,
        pinned: Why,
    },
    Link(Ty, Why),
    /// A locally abstract type, an existential, or a variable that must stay general.
    Rigid {
        name: Name,
        level: u32,
        /// It stands for a quantified variable that is no locally abstract type, so it can get no equation.
        is_skolem: bool,
    },
    /// A variable bound by a [`Head::Poly`].
    Univar(Name),
    /// What is not modelled. It agrees with every type.
    Unknown,
    App(Head, Kids),
}

impl TyNode {
    pub fn rigid(name: Name, level: u32) -> Self {
        Self::Rigid { name, level, is_skolem: false }
    }
}

/// A type that a GADT pattern can equate with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Refinable {
    Rigid(Ty),
    Con(Stamp),
}

/// How unification treats abstract types at this point of the program.
#[derive(Clone, Debug, Default)]
pub struct Refinement {
    /// Each with the level of the pattern that brought it.
    pub equations: Vec<(Refinable, Ty, u32)>,
    /// Tells the innermost GADT pattern from all others.
    pub branch: u32,
    /// An unknown pattern is in force, which may have brought any equation.
    pub unknown: Option<Unknown>,
}

pub struct Types {
    pub store: Rc<Store>,
    pub whys: Whys,
    pub level: u32,
    pub refinement: Refinement,
    /// A recursive module's declared types and modules, while they stand for its own.
    pub forwarded: FxHashMap<Stamp, Stamp>,
    pub compiler: Compiler,
    /// Where the latest GADT pattern is.
    pub reader: Reader,
    pub rectypes: bool,
    pub nolabels: bool,
    /// When set, equalities are written down and not solved.
    pub log: Option<Log>,
    /// The text that is being typed.
    pub here: TextRange,
    /// The places that got the unknown type.
    pub unchecked: FxHashSet<TextRange>,
    orders: label_order::Orders,
    /// The types of methods that a preprocessor's rule calls, which are instances if the methods are polymorphic.
    pub called: FxHashSet<Ty>,
    /// The rows of the classes that are being typed, which must stay open.
    pub selves: Vec<Ty>,
    /// Those of the latest unification or coercion.
    pub claims: Vec<Claim>,
    /// Whether a function's result may have a [`Head::Binder`].
    pub has_binders: bool,
    /// A type from elsewhere had an unknown part.
    has_met_unknown: bool,
    /// The variables that something unknown may have fixed, each with that doubt.
    unsure: FxHashMap<Ty, Why>,
    ambiguity: ambiguity::Ambiguity,
    sharing: hidden_cycle::Sharing,
    nodes: Vec<TyNode>,
    kids: Vec<Ty>,
    steps: u64,
    /// The first node that was changed since the latest watch began.
    oldest_changed: u32,
    /// How many constraints are being matched, one inside another. A constraint may mention its own type.
    thaw_depth: u32,
    marks: Vec<u32>,
    epoch: u32,
}

impl Types {
    pub fn new(store: &Rc<Store>, reasons: bool) -> Self {
        let nil = TyNode::App(Head::Tuple, Kids { start: 0, len: 0 });
        Self {
            store: store.clone(),
            whys: Whys::new(reasons),
            level: 0,
            refinement: Refinement::default(),
            forwarded: FxHashMap::default(),
            compiler: Compiler::default(),
            reader: Reader::default(),
            rectypes: false,
            nolabels: false,
            log: None,
            here: TextRange::default(),
            unchecked: FxHashSet::default(),
            orders: Default::default(),
            called: FxHashSet::default(),
            selves: Vec::new(),
            claims: Vec::new(),
            has_binders: false,
            has_met_unknown: false,
            unsure: FxHashMap::default(),
            ambiguity: Default::default(),
            sharing: Default::default(),
            nodes: Cause::ALL.map(|_| TyNode::Unknown).into_iter().chain([nil]).collect(),
            kids: Vec::new(),
            steps: 0,
            oldest_changed: 0,
            thaw_depth: 0,
            marks: Vec::new(),
            epoch: 0,
        }
    }

    /// Makes room for what an item with this many nodes of syntax usually needs.
    pub fn reserve(&mut self, size: usize) {
        let nodes = size.saturating_mul(if self.whys.is_on() { 8 } else { 4 }).min(MAX_NODES);
        self.nodes.reserve(nodes);
        self.kids.reserve(nodes / 2);
    }

    /// Whether a limit was passed. From then on everything unifies.
    pub fn is_exhausted(&self) -> bool {
        self.steps > MAX_STEPS || self.nodes.len() > MAX_NODES
    }

    pub fn exhaust(&mut self) {
        self.steps = MAX_STEPS + 1;
    }

    pub fn node(&self, ty: Ty) -> &TyNode {
        &self.nodes[ty.index()]
    }

    pub fn set(&mut self, ty: Ty, node: TyNode) {
        self.oldest_changed = self.oldest_changed.min(ty.0);
        self.nodes[ty.index()] = node;
    }

    pub fn add(&mut self, node: TyNode) -> Ty {
        self.nodes.push(node);
        Ty(self.nodes.len() as u32 - 1)
    }

    pub fn fresh(&mut self) -> Ty {
        self.fresh_at(self.level)
    }

    pub fn fresh_at(&mut self, level: u32) -> Ty {
        self.add(TyNode::Var { level, pinned: Why::NONE })
    }

    pub fn fresh_many(&mut self, count: usize) -> Tys {
        (0..count).map(|_| self.fresh()).collect()
    }

    pub fn rigid(&mut self, name: Name) -> Ty {
        self.add(TyNode::rigid(name, self.level))
    }

    /// Turns a rigid type whose scope has ended into a variable.
    pub fn release(&mut self, rigid: Ty) {
        self.set(rigid, TyNode::Var { level: self.level, pinned: Why::NONE });
    }

    pub fn app(&mut self, head: Head, args: &[Ty]) -> Ty {
        let kids = Kids { start: self.kids.len() as u32, len: args.len() as u32 };
        self.kids.extend_from_slice(args);
        self.add(TyNode::App(head, kids))
    }

    pub fn con(&mut self, stamp: Stamp, args: &[Ty]) -> Ty {
        self.app(Head::Con(stamp), args)
    }

    pub fn arrow(&mut self, label: Label, param: Ty, result: Ty) -> Ty {
        self.app(Head::Arrow(label), &[param, result])
    }

    /// The children of a node that is not a link.
    pub fn args(&self, ty: Ty) -> Tys {
        Tys::from_slice(&self.kids[self.kid_range(ty)])
    }

    /// Where they are among all children.
    fn kid_range(&self, ty: Ty) -> std::ops::Range<usize> {
        if let TyNode::App(_, kids) = self.node(ty) { kids.range() } else { 0..0 }
    }

    pub fn head(&self, ty: Ty) -> Option<&Head> {
        match self.node(ty) {
            TyNode::App(head, _) => Some(head),
            _ => None,
        }
    }

    pub fn stamp(&self, ty: Ty) -> Option<Stamp> {
        match self.head(ty) {
            Some(&Head::Con(stamp)) => Some(stamp),
            _ => None,
        }
    }

    pub fn is_var(&self, ty: Ty) -> bool {
        matches!(self.node(ty), TyNode::Var { .. })
    }

    /// A type that equals `ty` for the reason `why`.
    pub fn via(&mut self, ty: Ty, why: Why) -> Ty {
        if why == Why::NONE || !self.whys.is_on() && !why.is_in_doubt() {
            return ty;
        }
        if self.log.is_none() {
            return self.add(TyNode::Link(ty, why));
        }
        let var = self.fresh();
        self.record(Event::Equal(var, ty, why));
        var
    }

    /// Follows links, and forgets their reasons.
    pub fn find(&self, mut ty: Ty) -> Ty {
        while let TyNode::Link(next, _) = self.node(ty) {
            ty = *next;
        }
        ty
    }

    /// Follows links, and adds their reasons to `why`.
    #[inline(always)]
    pub fn resolve(&mut self, ty: Ty, why: Why) -> (Ty, Why) {
        let TyNode::Link(next, step) = self.nodes[ty.index()] else { return (ty, why) };
        let is_last = !matches!(self.node(next), TyNode::Link(..));
        let (end, path) = if is_last { (next, step) } else { self.shorten(ty, (next, step)) };
        (end, self.whys.join(why, path))
    }

    /// Makes `link`, which leads to `end` for the reason `path`, lead to the end of all links.
    #[inline(never)]
    fn shorten(&mut self, link: Ty, (mut end, mut path): (Ty, Why)) -> (Ty, Why) {
        while let TyNode::Link(next, step) = self.nodes[end.index()] {
            (end, path) = (next, self.whys.join(path, step));
        }
        // Under an equation, it matters which variables a type was reached through.
        if self.refinement.equations.is_empty() {
            self.nodes[link.index()] = TyNode::Link(end, path);
        }
        (end, path)
    }

    /// Follows links, abbreviations and equations.
    pub fn expand(&mut self, ty: Ty, why: Why) -> (Ty, Why) {
        let (mut ty, mut why) = self.resolve(ty, why);
        for _ in 0..MAX_UNFOLDINGS >> (4 * self.thaw_depth) {
            let Some(next) = self.unfold(ty) else { return (ty, why) };
            (ty, why) = self.resolve(next, why);
        }
        (self.unknown(Cause::Limit, self.here), why)
    }

    /// One step of [`Self::expand`], on a node that is not a link.
    pub fn unfold(&mut self, ty: Ty) -> Option<Ty> {
        let stamp = match *self.node(ty) {
            TyNode::Rigid { .. } => {
                return self.equation(Refinable::Rigid(ty)).or(self.refinement.unknown.map(Ty::from));
            }
            TyNode::App(Head::Con(stamp), _) if !stamp.is_predefined() => stamp,
            _ => return None,
        };
        if let Some(equal) = self.equation(Refinable::Con(stamp)) {
            return Some(equal);
        }
        if let Some(&own) = self.forwarded.get(&stamp) {
            return Some(self.con(own, &self.args(ty)));
        }
        match self.store.get(stamp) {
            Some(def) => def.is_abbreviation().then(|| self.manifest(&def, &self.args(ty))),
            None => Some(self.unknown(Cause::UnknownName, self.here)),
        }
    }

    /// The right-hand side of a definition that has one, at these arguments.
    pub fn manifest(&mut self, def: &Def, args: &[Ty]) -> Ty {
        if args.len() != def.arity() {
            return self.unknown(Cause::Error, self.here);
        }
        self.thaw(&def.scheme, Thaw { given: args, ..Thaw::default() }).roots[def.arity()]
    }

    fn equation(&mut self, subject: Refinable) -> Option<Ty> {
        let &(_, right, level) = self.refinement.equations.iter().rev().find(|(left, ..)| *left == subject)?;
        self.ambiguity.used = self.ambiguity.used.max(level);
        Some(right)
    }

    /// Calls `visit` once on each node under `ty`, with the reasons on the way there.
    /// It goes on into the children of those for which `visit` holds.
    pub fn walk(&mut self, ty: Ty, why: Why, mut visit: impl FnMut(&mut Self, Ty, Why) -> bool) {
        self.epoch += 1;
        let epoch = self.epoch;
        let mut pending: SmallVec<[(Ty, Why); 16]> = smallvec::smallvec![(ty, why)];
        while let Some((ty, why)) = pending.pop() {
            let (ty, why) = self.resolve(ty, why);
            if self.marks.len() <= ty.index() {
                self.marks.resize(self.nodes.len() + 256, 0);
            }
            self.steps += 1;
            if std::mem::replace(&mut self.marks[ty.index()], epoch) == epoch || !visit(self, ty, why) {
                continue;
            }
            match self.node(ty) {
                TyNode::App(_, kids) => self.kids[kids.range()].iter().for_each(|&kid| pending.push((kid, why))),
                TyNode::Link(..) => pending.push((ty, why)),
                _ => {}
            }
        }
    }

    /// The variables and the open rows in `types`.
    pub fn variables(&mut self, types: &[Ty]) -> Tys {
        let (all, mut found) = (self.app(Head::Tuple, types), Tys::new());
        self.walk(all, Why::NONE, |types, ty, _| {
            let is_variable = types.is_var(types.row(ty).map_or(ty, |row| row.rest));
            found.extend(is_variable.then_some(ty));
            !is_variable
        });
        found
    }

    /// Whether `ty` has a variable deeper than the current level.
    pub fn is_generalizable(&mut self, ty: Ty) -> bool {
        let mut found = false;
        self.walk(ty, Why::NONE, |types, ty, _| {
            found |= matches!(*types.node(ty), TyNode::Var { level, .. } if level > types.level);
            !found
        });
        found
    }
}
