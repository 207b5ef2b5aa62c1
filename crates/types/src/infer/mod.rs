//! The typing rules, one subject a file. They serve plain inference, re-checking with
//! holes, and writing down the paper's constraints.

mod annotation;
mod apply;
mod binding;
mod cases;
mod claim;
mod class;
mod class_type;
mod class_variables;
mod construct;
mod converters;
mod coverage;
mod cycles;
mod decl;
mod definitions;
mod explicit;
mod expr;
mod format;
mod format_options;
mod functor;
mod generated;
mod inert;
mod inferred;
mod list;
mod lookup;
mod matching;
mod meaning;
mod mod_expr;
mod mod_path;
mod mod_type;
mod mode;
mod object;
mod object_use;
mod package;
mod part_decl;
mod pattern;
mod rec_module;
mod record;
mod recursion;
mod refutation;
mod report;
mod representation;
mod restriction;
mod same_def;
mod spelling;
mod tuple;
mod type_decl;
mod value;
mod variance;
mod variant;
mod weak;
mod with;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ast::{Expr, ExprId, KindedId, PatId};
use syntax::{Item, Name, NodeId, Placed, TextRange};

pub use definitions::{PlacedDecl, naming_faults};
pub use inert::InertParts;
pub use inferred::{Bearer, Dependencies, Failure, Inferred, Principal};
pub use meaning::{LocalValue, Provider, Resolved};
pub use mode::{Binder, Mode, Surrounded};

use crate::env::{Binding, Definer, Entry, Found, Frame, Loader, Origin, Query, Scope, Stamp, Store, Value};
use crate::file::{Block, FileOptions};
use crate::ty::{Printer, Reason, Ty, Types, WeakId, WeakVars, Why};
use crate::{Cause, Namespace, Problem};
use report::{AnyId, Findings};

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
    /// The faults that the first check found, unless this is it. With holes, any other fault is a conflict.
    pub known_faults: Option<&'a [(TextRange, Problem)]>,
}

/// Type variables that are written, such as `'a`.
#[derive(Clone, Default)]
struct TypeVars {
    named: Vec<(Name, Ty)>,
    level: u32,
    /// No others may be introduced, as in a type declaration.
    closed: bool,
    /// Even then `_` is one.
    has_wildcards: bool,
    /// They are those of a type's definition.
    are_parameters: bool,
}

/// What the item has read of its surroundings.
#[derive(Default)]
struct Reads {
    /// What the names that are not local stand for.
    outer: FxHashMap<Query, Found>,
    dependencies: Dependencies,
}

pub struct Infer<'a> {
    pub cx: ItemContext<'a>,
    pub mode: Mode,
    pub types: Types,
    pub findings: Findings,
    /// How many items this inference went through before the present one.
    visit: u32,
    definer: Definer<'a>,
    scope: Scope,
    /// The modules around the present declaration.
    path: Name,
    type_vars: TypeVars,
    weak: WeakVars,
    reads: Reads,
    principals: Vec<Principal>,
    blocks: Vec<Rc<Block>>,
    /// Applications that are values if their arguments are, and records that are not.
    exceptional: FxHashSet<ExprId>,
    uses: Option<recursion::Uses>,
    selves: Vec<object::SelfType>,
    classes: class::ClassGroup,
    /// The types of the `type … and …` that is being read.
    group: Vec<Stamp>,
    /// The present declaration is part of a `sig … end`.
    in_signature: bool,
    /// The variables of the rows that a `match` has closed.
    matched_rows: FxHashSet<Ty>,
    /// Each tag that a pattern has, with the type that it matches, unless that was fixed already.
    matched_tags: Vec<(PatId, Name, Ty)>,
    /// The recursive modules whose signatures are being read.
    outlined: Vec<Stamp>,
    /// How many claims are being settled, one inside another.
    claim_depth: u32,
    /// The module types of packages that were found to agree, with whether that was in a coercion.
    fitting_packages: FxHashSet<(Stamp, Stamp, bool)>,
    inertia: inert::Inertia<'a>,
}

impl<'a> Infer<'a> {
    pub fn new(cx: ItemContext<'a>, mode: Mode) -> Self {
        let mut types = Types::new(cx.store, mode.has_reasons());
        (types.rectypes, types.nolabels, types.compiler) =
            (cx.options.rectypes, cx.options.nolabels, cx.options.compiler);
        types.reader.unit = cx.options.unit;
        types.reserve(cx.item.nodes.len());
        let mut definer = Definer::new(cx.store, cx.loader, cx.key);
        definer.is_predefined = matches!(mode, Mode::Predefine);
        Self {
            mode,
            types,
            findings: Findings::default(),
            visit: 0,
            definer,
            scope: Scope::default(),
            path: cx.path,
            type_vars: TypeVars::default(),
            weak: WeakVars::new(cx.key),
            reads: Reads::default(),
            principals: Vec::new(),
            blocks: Vec::new(),
            exceptional: FxHashSet::default(),
            uses: None,
            selves: Vec::new(),
            classes: Default::default(),
            group: Vec::new(),
            in_signature: false,
            matched_rows: FxHashSet::default(),
            matched_tags: Vec::new(),
            outlined: Vec::new(),
            claim_depth: 0,
            fitting_packages: FxHashSet::default(),
            inertia: Default::default(),
            cx,
        }
    }

    /// Goes on to another item, with the types so far still in place.
    pub fn switch(&mut self, cx: ItemContext<'a>, visit: u32) {
        (self.cx, self.path, self.visit) = (cx, cx.path, visit);
        self.definer.units.loader = cx.loader;
        self.scope = Scope::default();
        self.reads.outer.clear();
        self.exceptional.clear();
        self.matched_tags.clear();
        self.blocks.clear();
        self.inertia = Default::default();
    }

    /// Types the text that a hole replaced, as it was met.
    pub fn look_into(&mut self, node: NodeId, met: Surrounded) -> Ty {
        (self.scope, self.types.level, self.types.refinement) = (met.scope, met.level, met.refinement);
        self.type_vars.level = 1;
        let own = self.types.fresh();
        match self.cx.item.kinded(node) {
            KindedId::Expr(id) => self.check_expr(id, own),
            KindedId::Pat(id) => self.check_pattern(id, own, &mut pattern::PatternBinds::default()),
            KindedId::Type(id) => return self.read_type(id),
        }
        own
    }

    fn span(&self, node: impl AnyId) -> TextRange {
        self.cx.item.node(node).span
    }

    /// The reason "this node is not a hole".
    fn at(&mut self, node: impl AnyId) -> Why {
        self.types.whys.add(Reason::At { visit: self.visit, node: node.into() })
    }

    fn join(&mut self, first: Why, second: Why) -> Why {
        self.types.whys.join(first, second)
    }

    fn is_hole(&self, node: impl AnyId) -> bool {
        !self.cx.holes.is_empty() && self.cx.holes.binary_search(&node.into()).is_ok()
    }

    /// Notes the type of a node. Returns whether it is a hole, which needs no more typing.
    fn meet(&mut self, node: impl AnyId, expected: Ty) -> bool {
        let node: NodeId = node.into();
        self.types.here = self.span(node);
        self.mode.note_type(node, expected);
        if !self.is_hole(node) {
            return false;
        }
        if let Some(probing) = self.mode.probing().filter(|probing| probing.hole == node && self.visit == 0) {
            if probing.is_pinned {
                // The uses then say what the variables under the hole are, too.
                let item = self.cx.item;
                let variables = item.subtree(node).filter_map(|part| match item.as_expr(part)? {
                    Expr::Ident(path) if path.modules.is_empty() => self.scope.named(Namespace::Value, path.name),
                    _ => None,
                });
                let types =
                    variables.filter_map(|it| if let Entry::Local(local) = &it.entry { Some(local.ty) } else { None });
                for ty in [expected].into_iter().chain(types) {
                    let pinned = self.types.fresh_at(0);
                    let _ = self.types.unify(ty, pinned, Why::NONE);
                }
            }
            let refinement = self.types.refinement.clone();
            probing.met = Some(Surrounded { expected, scope: self.scope.clone(), level: self.types.level, refinement });
        }
        true
    }

    fn builtin(&mut self, stamp: Stamp) -> Ty {
        self.types.con(stamp, &[])
    }

    /// A type that the rule of `node` asks for.
    fn demanded(&mut self, node: impl AnyId, stamp: Stamp) -> Ty {
        let (ty, why) = (self.builtin(stamp), self.at(node));
        self.types.via(ty, why)
    }

    /// The rule of `node` gives it the type `has`.
    fn expect(&mut self, node: impl AnyId, has: Ty, wanted: Ty) {
        let why = self.at(node);
        self.expect_for(node, has, wanted, why);
    }

    fn expect_for(&mut self, node: impl AnyId, has: Ty, wanted: Ty, why: Why) {
        let node: NodeId = node.into();
        let cause = self.types.find(has).cause().filter(|&cause| cause != Cause::Error && self.cx.item.is_expr(node));
        self.findings.skipped.extend(cause.map(|cause| (node, cause)));
        if let Err(clash) = self.unify(has, wanted, why) {
            self.report_clash(node, has, wanted, clash);
        }
    }

    pub fn printer(&mut self) -> Printer<'_> {
        Printer::new(&mut self.types, self.path)
    }

    fn is_stopped(&self) -> bool {
        self.cx.options.is_cancelled() || self.types.is_exhausted()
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
        let fresh = TypeVars { level: self.types.level + 1, closed, ..TypeVars::default() };
        let outer = std::mem::replace(&mut self.type_vars, fresh);
        let result = work(self);
        self.type_vars = outer;
        result
    }
}
