//! The typing rules, one subject a file. They serve plain inference, re-checking with
//! holes, and writing down the paper's constraints.

mod annotation;
mod apply;
mod binding;
mod cases;
mod class;
mod class_type;
mod construct;
mod decl;
mod expr;
mod format;
mod generated;
mod inferred;
mod lookup;
mod matching;
mod mod_expr;
mod mod_type;
mod object;
mod package;
mod pattern;
mod record;
mod recursion;
mod restriction;
mod type_decl;
mod value;
mod variance;
mod variant;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Item, Name, NodeId, Placed, TextRange};

pub use inferred::{Dependencies, Failure, Inferred, Principal};

use crate::env::{Binding, Candidates, Definer, Frame, Loader, Origin, Scope, Stamp, Store, UnitKey, Value};
use crate::file::{Block, FileOptions};
use crate::ty::{Clash, ClashKind, Event, Printer, Reason, Ty, Types, WeakId, WeakVars, Why};
use crate::{Namespace, Problem, Shown};

/// Clashes kept of one item. The search meets the rest once it has mended these.
const MAX_FAILURES: usize = 200;

/// The rest of the program, as one item sees it.
pub trait World {
    /// What holes have made of another item's principal type, if they changed it.
    fn principal(&self, origin: Origin) -> Option<Rc<Value>>;

    /// The type that an earlier item gave a weak variable.
    fn weak(&self, id: WeakId) -> Option<Rc<Value>>;

    /// Types the `index`th `struct` of the item, whose scope starts with `locals`.
    fn block(&self, index: usize, items: &[Placed], locals: &[Binding], path: Name) -> Rc<Block>;
}

/// An item, and all that surrounds it.
#[derive(Clone, Copy)]
pub struct ItemContext<'a> {
    pub store: &'a Rc<Store>,
    pub loader: &'a dyn Loader,
    pub options: &'a FileOptions,
    pub world: &'a dyn World,
    /// Outermost first.
    pub frames: &'a [Frame<'a>],
    pub item: &'a Item,
    pub key: u64,
    /// The enclosing modules.
    pub path: Name,
    /// Sorted.
    pub holes: &'a [NodeId],
}

/// What a hole was met with.
pub struct Probed {
    pub expected: Ty,
    pub scope: Scope,
    pub level: u32,
    pub refinement: crate::ty::Refinement,
}

/// A hole to look into.
#[derive(Clone, Copy)]
pub struct ProbeTarget {
    pub node: NodeId,
    /// Its type is never generalized, so that uses of the definition around it count.
    pub pinned: bool,
}

/// Type variables that are written, such as `'a`.
#[derive(Clone, Default)]
struct TypeVars {
    named: Vec<(Name, Ty)>,
    level: u32,
    /// No others may be introduced, as in a type declaration.
    closed: bool,
}

pub struct Infer<'a> {
    pub cx: ItemContext<'a>,
    pub types: Types,
    /// How many items this inference went through before the present one.
    pub visit: u32,
    /// When set, it gets the type of each node.
    pub node_types: Option<Vec<Option<Ty>>>,
    /// When set, it gets the pattern that binds each name, or else the name's origin.
    pub binders: Option<FxHashMap<NodeId, Result<NodeId, Origin>>>,
    pub target: Option<ProbeTarget>,
    pub probed: Option<Probed>,
    /// When set, top-level names keep their types in this inference, for the items visited later.
    pub carried: Option<FxHashMap<Origin, Rc<Value>>>,
    /// The string literals that are formats.
    pub formats: FxHashSet<NodeId>,
    /// Where names were unbound without holes. With holes, any other fault is a conflict.
    pub known_faults: Option<&'a [(TextRange, Problem)]>,
    pub failures: Vec<Failure>,
    definer: Definer,
    scope: Scope,
    /// The modules around the present declaration.
    path: Name,
    type_vars: TypeVars,
    weak: WeakVars,
    /// What the names that are not local stand for.
    outer: FxHashMap<(Namespace, Name), Candidates>,
    units: FxHashMap<UnitKey, crate::env::ModTy>,
    dependencies: Dependencies,
    principals: Vec<Principal>,
    blocks: Vec<Rc<Block>>,
    faults: Vec<(TextRange, Problem)>,
    is_failing: bool,
    is_cancelled: bool,
    unchecked: FxHashSet<TextRange>,
    /// Applications that are values if their arguments are, and records that are not.
    exceptional: FxHashSet<NodeId>,
    /// While a `let rec` of something other than a function is typed: uses and their binders.
    uses: Option<Vec<(NodeId, NodeId)>>,
    selves: Vec<object::SelfType>,
}

impl<'a> Infer<'a> {
    pub fn new(cx: ItemContext<'a>, reasons: bool) -> Self {
        let mut types = Types::new(cx.store, reasons);
        (types.rectypes, types.nolabels) = (cx.options.rectypes, cx.options.nolabels);
        Self {
            types,
            visit: 0,
            node_types: None,
            binders: None,
            target: None,
            probed: None,
            carried: None,
            formats: FxHashSet::default(),
            known_faults: None,
            failures: Vec::new(),
            definer: Definer::new(cx.store, cx.key),
            scope: Scope::default(),
            path: cx.path,
            type_vars: TypeVars::default(),
            weak: WeakVars::new(cx.key),
            outer: FxHashMap::default(),
            units: FxHashMap::default(),
            dependencies: Dependencies::default(),
            principals: Vec::new(),
            blocks: Vec::new(),
            faults: Vec::new(),
            is_failing: false,
            is_cancelled: false,
            unchecked: FxHashSet::default(),
            exceptional: FxHashSet::default(),
            uses: None,
            selves: Vec::new(),
            cx,
        }
    }

    /// Makes the item declare the predefined types.
    pub fn predefine(&mut self) {
        self.definer.is_predefined = true;
    }

    /// Goes on to another item, with the types so far still in place.
    pub fn switch(&mut self, cx: ItemContext<'a>, visit: u32) {
        (self.cx, self.path, self.visit) = (cx, cx.path, visit);
        self.scope = Scope::default();
        self.outer.clear();
        self.exceptional.clear();
        self.blocks.clear();
    }

    /// Types the text that the target hole replaced, as it was met.
    pub fn look_into(&mut self, node: NodeId, probed: Probed) -> Ty {
        (self.scope, self.types.level, self.types.refinement) = (probed.scope, probed.level, probed.refinement);
        (self.type_vars.level, self.target) = (1, None);
        let own = self.types.fresh();
        match self.cx.item.node(node).kind {
            syntax::ast::NodeKind::Expr(_) => self.expr(node, own),
            syntax::ast::NodeKind::Pat(_) => self.pattern(node, own, &mut pattern::PatternBinds::default()),
            syntax::ast::NodeKind::Type(_) => return self.annotation(node),
        }
        own
    }

    fn span(&self, node: NodeId) -> TextRange {
        self.cx.item.node(node).span
    }

    /// The reason "this node is not a hole".
    fn at(&mut self, node: NodeId) -> Why {
        self.types.whys.add(Reason::At { visit: self.visit, node })
    }

    fn join(&mut self, first: Why, second: Why) -> Why {
        self.types.whys.join(first, second)
    }

    fn is_hole(&self, node: NodeId) -> bool {
        !self.cx.holes.is_empty() && self.cx.holes.binary_search(&node).is_ok()
    }

    /// Notes the type of a node. Returns whether it is a hole, which needs no more typing.
    fn meet(&mut self, node: NodeId, expected: Ty) -> bool {
        if let Some(types) = &mut self.node_types {
            types[node.index()] = Some(expected);
        }
        if !self.is_hole(node) {
            return false;
        }
        if let Some(target) = self.target.filter(|target| target.node == node && self.visit == 0) {
            if target.pinned {
                let pinned = self.types.fresh_at(0);
                let _ = self.types.unify(expected, pinned, Why::NONE);
            }
            let refinement = self.types.refinement.clone();
            self.probed = Some(Probed { expected, scope: self.scope.clone(), level: self.types.level, refinement });
        }
        true
    }

    fn builtin(&mut self, stamp: Stamp) -> Ty {
        self.types.con(stamp, &[])
    }

    /// A type that the rule of `node` asks for.
    fn demanded(&mut self, node: NodeId, stamp: Stamp) -> Ty {
        let (ty, why) = (self.builtin(stamp), self.at(node));
        self.types.via(ty, why)
    }

    /// The unknown type, for the text at `span`, which is counted as unchecked.
    fn unknown(&mut self, span: TextRange) -> Ty {
        self.unchecked.insert(span);
        Ty::UNKNOWN
    }

    /// The rule of `node` gives it the type `has`.
    fn expect(&mut self, node: NodeId, has: Ty, wanted: Ty) {
        let why = self.at(node);
        self.expect_for(node, has, wanted, why);
    }

    fn expect_for(&mut self, node: NodeId, has: Ty, wanted: Ty, why: Why) {
        if let Err(clash) = self.types.unify(has, wanted, why) {
            self.clash(node, has, wanted, clash);
        }
    }

    fn clash(&mut self, node: NodeId, has: Ty, wanted: Ty, clash: Clash) {
        if let Some(types) = &mut self.node_types {
            types[node.index()] = Some(has);
        }
        self.fail(node, clash.why, |this| {
            let [has, wanted] = this.show([has, wanted]);
            match clash.kind {
                ClashKind::Escape => Problem::Escape { has, wanted },
                kind => Problem::Mismatch { has, wanted, circular: kind == ClashKind::Circular },
            }
        });
    }

    pub fn printer(&mut self) -> Printer<'_> {
        Printer::new(&mut self.types, self.path)
    }

    fn show<const N: usize>(&mut self, types: [Ty; N]) -> [Shown; N] {
        let mut printer = self.printer();
        types.map(|ty| printer.show(ty))
    }

    /// Typing fails at `node`, and a hole in one of the locations of `why` would mend that.
    fn fail(&mut self, node: NodeId, why: Why, problem: impl FnOnce(&mut Self) -> Problem) {
        self.fail_at(Some(node), self.span(node), why, problem);
    }

    fn fail_at(&mut self, node: Option<NodeId>, span: TextRange, why: Why, problem: impl FnOnce(&mut Self) -> Problem) {
        self.is_failing = true;
        self.types.record(Event::Fail(why));
        if self.types.whys.is_on() && self.failures.len() < MAX_FAILURES {
            let problem = problem(self);
            self.failures.push(Failure { node, span, why, problem });
        }
    }

    /// `node` breaks a rule of the language by itself.
    fn reject(&mut self, node: NodeId, problem: Problem) {
        let why = self.at(node);
        self.fail(node, why, |_| problem);
    }

    /// Something is wrong at `span` whatever the types of expressions are.
    fn fault(&mut self, span: TextRange, problem: Problem) {
        if self.faults.len() < MAX_FAILURES
            && !self.faults.iter().any(|(known, same)| *known == span && *same == problem)
        {
            self.faults.push((span, problem));
        }
    }

    fn is_stopped(&mut self) -> bool {
        if self.cx.options.is_cancelled() {
            self.is_cancelled = true;
        }
        self.is_cancelled || self.types.is_exhausted()
    }

    /// Runs `work`, then takes what it bound out of scope.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let len = self.scope.len();
        let result = work(self);
        self.scope.truncate(len);
        result
    }

    /// Runs `work` one level deeper, in a scope of its own, where new types are local.
    fn locally<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.types.deepen();
        let defining = std::mem::replace(&mut self.definer.level, self.types.level.max(1));
        let result = self.scoped(work);
        (self.types.level, self.definer.level) = (outer, defining);
        result
    }

    /// Runs `work` with type variables of its own.
    fn with_type_vars<T>(&mut self, closed: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let fresh = TypeVars { named: Vec::new(), level: self.types.level + 1, closed };
        let outer = std::mem::replace(&mut self.type_vars, fresh);
        let result = work(self);
        self.type_vars = outer;
        result
    }
}
