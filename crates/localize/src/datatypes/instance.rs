//! The weighted MaxSMT instance. It only grows: an expansion adds a copy of the definition, and
//! leaves the instance of the principal type in place, since the copy implies it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use syntax::Cancel;
use types::{Conflict, Constraint, DefId, ItemId, Loc, Subject, Term, TermId};
use z3::ast::{Ast, Bool, Dynamic};
use z3::{DatatypeAccessor, DatatypeBuilder, FuncDecl, Model, Sort};

use super::definitions::Definitions;
use super::grow;
use super::guards::Guards;
use super::principal::{TermNode, TermScheme};
use crate::explorer::suspects;
use crate::{Expand, SearchError, Weight, smt};

/// An index into [`MaxSmt::copies`].
type CopyId = usize;

const PROGRAM: CopyId = 0;

/// The program, or a renaming of one definition's variables.
struct Copying {
    /// The definition, and the copy in which it is used.
    origin: Option<(DefId, CopyId)>,
    /// The item of the outermost use that led here.
    item: Option<ItemId>,
    terms: FxHashMap<TermId, Dynamic>,
}

/// A use of a let-bound name, in one copy.
#[derive(Clone)]
struct Use {
    guard: Bool,
    def: DefId,
    name: usize,
    ty: TermId,
    copy: CopyId,
    item: Option<ItemId>,
}

pub(super) struct Optimum {
    /// Sorted.
    pub(super) holes: Vec<Loc>,
    model: Model,
}

pub(super) struct MaxSmt<'a> {
    definitions: &'a Definitions<'a>,
    expand: Expand,
    guards: Guards<'a>,
    sort: Sort,
    constructors: FxHashMap<u32, FuncDecl>,
    copies: Vec<Copying>,
    /// The uses that are not expanded, each with the condition that its abstraction is inexact.
    abstracted: Vec<Option<(Use, Bool)>>,
    /// The definitions, each in a copy, that hold for as long as their types stay relaxed.
    deferred: Vec<(DefId, CopyId)>,
}

/// The datatype of types, and its constructor for each head.
fn datatype(terms: &[Term]) -> (Sort, FxHashMap<u32, FuncDecl>) {
    let arity = |term: &Term| if let Term::App { head, args } = term { Some((*head, args.len())) } else { None };
    let arities: BTreeMap<u32, usize> = terms.iter().filter_map(arity).collect();
    // Z3 refuses a datatype that has no finite value.
    let mut builder = DatatypeBuilder::new("Type").variant("any", Vec::new());
    for (head, &arity) in &arities {
        let names: Vec<String> = (0..arity).map(|index| format!("c{head}.{index}")).collect();
        let fields = names.iter().map(|name| (name.as_str(), DatatypeAccessor::datatype("Type")));
        builder = builder.variant(&format!("c{head}"), fields.collect());
    }
    let datatype = builder.finish();
    let constructors = datatype.variants.into_iter().skip(1).map(|variant| variant.constructor);
    (datatype.sort, arities.into_keys().zip(constructors).collect())
}

impl<'a> MaxSmt<'a> {
    pub(super) fn new(
        subject: &'a dyn Subject,
        weight: &'a dyn Fn(Loc) -> Option<Weight>,
        definitions: &'a Definitions<'a>,
        expand: Expand,
    ) -> Self {
        let (sort, constructors) = datatype(&definitions.constraints.terms);
        let copies = vec![Copying { origin: None, item: None, terms: FxHashMap::default() }];
        let guards = Guards::new(subject, weight);
        let (abstracted, deferred) = Default::default();
        let mut instance = Self { definitions, expand, guards, sort, constructors, copies, abstracted, deferred };
        instance.add(&definitions.constraints.top, PROGRAM);
        instance
    }

    pub(super) fn expansions(&self) -> usize {
        self.copies.len() - 1
    }

    pub(super) fn assertions(&self) -> usize {
        self.guards.assertions
    }

    /// `None` if `work` runs out, or if the hard locations alone are ill typed.
    pub(super) fn solve(&self, work: &mut u64, cancel: &Cancel) -> Result<Option<Optimum>, SearchError> {
        if smt::decide(&self.guards.problem, work, cancel)? != Some(true) {
            return Ok(None);
        }
        let model = self.guards.problem.get_model().ok_or_else(|| SearchError::Solver("no model".into()))?;
        Ok(Some(Optimum { holes: self.guards.holes(&model), model }))
    }

    /// States the deferred definitions of the items that the checker rejects. False if there is none.
    pub(super) fn state_deferred(&mut self, conflicts: &[Conflict]) -> bool {
        let is_rejected = |&mut (def, copy): &mut (DefId, CopyId)| {
            let item = self.copies[copy].item.or_else(|| self.definitions.item(def));
            conflicts.iter().any(|conflict| Some(conflict.item) == item)
        };
        let rejected: Vec<_> = self.deferred.extract_if(.., is_rejected).collect();
        for &(def, copy) in &rejected {
            self.add(&self.definitions.get(def).constraints, copy);
        }
        !rejected.is_empty()
    }

    /// The uses whose abstraction the solution relies on. If some are in the items
    /// that the checker still rejects, only those.
    pub(super) fn improper(&self, solution: &Optimum, conflicts: &[Conflict]) -> Vec<usize> {
        let abstracted = self.abstracted.iter().enumerate().filter_map(|(index, entry)| Some((index, entry.as_ref()?)));
        let (rejected, others): (Vec<_>, Vec<_>) = abstracted
            .filter(|(_, (_, inexact))| smt::holds(&solution.model, inexact))
            .partition(|(_, (used, _))| conflicts.iter().any(|conflict| Some(conflict.item) == used.item));
        if rejected.is_empty() { others } else { rejected }.into_iter().map(|(index, _)| index).collect()
    }

    pub(super) fn expand(&mut self, uses: &[usize]) {
        for &index in uses {
            if let Some((used, _)) = self.abstracted[index].take() {
                self.copy(used);
            }
        }
    }

    /// Adds the checker's conflicts under `holes` as lemmas.
    pub(super) fn learn(&mut self, holes: &[Loc], conflicts: &[Conflict]) {
        let is_hole = |at: &Loc| holes.binary_search(at).is_ok();
        let mut excluded = false;
        for conflict in conflicts {
            let mut literals: Vec<Bool> = suspects(conflict).map(|at| self.guards.kept(at).not()).collect();
            literals.extend(conflict.given.iter().map(|&at| self.guards.kept(at)));
            self.guards.assert(Bool::or(&literals));
            excluded |= conflict.given.iter().all(is_hole) && !suspects(conflict).any(|at| is_hole(&at));
        }
        if !excluded {
            self.guards.exclude(holes);
        }
    }

    fn add(&mut self, constraints: &[Constraint], copy: CopyId) {
        for constraint in constraints {
            match *constraint {
                Constraint::Equal { ref guards, left, right } => {
                    let (guard, equal) = (self.guards.all(guards), self.term(left, copy).eq(self.term(right, copy)));
                    self.guards.assert(guard.implies(equal));
                }
                Constraint::Fail { ref guards } => {
                    let guard = self.guards.all(guards);
                    self.guards.assert(guard.not());
                }
                Constraint::Use { ref guards, def, name, ty } => {
                    let item = self.copies[copy].item.or(guards.first().map(|at| at.item));
                    let used = Use { guard: self.guards.all(guards), def, name, ty, copy, item };
                    if self.expand == Expand::All { self.copy(used) } else { self.abstraction(used) }
                }
                Constraint::Let(def) if self.is_closed(def) => {
                    if self.definitions.scheme(def).is_some_and(|scheme| scheme.relaxed) {
                        self.deferred.push((def, copy));
                    }
                }
                Constraint::Let(def) => grow(|| self.add(&self.definitions.get(def).constraints, copy)),
            }
        }
    }

    /// A definition that has a type and shares no variable holds whatever is blamed, so it need not be stated.
    fn is_closed(&self, def: DefId) -> bool {
        self.expand == Expand::Lazy && self.definitions.scheme(def).is_some_and(|scheme| scheme.shared.is_empty())
    }

    /// Rule A-Var-Exp.
    fn copy(&mut self, used: Use) {
        let (definition, copy) = (self.definitions.get(used.def), self.copies.len());
        self.copies.push(Copying { origin: Some((used.def, used.copy)), item: used.item, terms: FxHashMap::default() });
        grow(|| self.add(&definition.constraints, copy));
        let equal = self.term(used.ty, used.copy).eq(self.term(definition.names[used.name], copy));
        self.guards.assert(used.guard.implies(equal));
    }

    /// Rule A-Var-Prin. A definition with no principal type starts as one that fits every use.
    fn abstraction(&mut self, used: Use) {
        let mut inexact = used.guard.clone();
        if let Some(scheme) = self.definitions.scheme(used.def) {
            let principal = self.guards.principal(self.definitions, used.def);
            let instance = self.instantiate(scheme, &used);
            self.guards.assert(Bool::and(&[&used.guard, &principal]).implies(instance));
            if !scheme.relaxed {
                inexact = Bool::and(&[inexact, principal.not()]);
            }
        }
        self.abstracted.push(Some((used, inexact)));
    }

    fn instantiate(&mut self, scheme: &TermScheme, used: &Use) -> Bool {
        let mut nodes: Vec<Dynamic> = Vec::with_capacity(scheme.nodes.len());
        for node in &scheme.nodes {
            nodes.push(match node {
                TermNode::Var => Dynamic::fresh_const("a", &self.sort),
                TermNode::App(head, args) => self.apply(*head, args.iter().map(|&arg| &nodes[arg])),
            });
        }
        let equations = scheme.equations(Some((used.name, used.ty)));
        Bool::and(&equations.map(|(term, node)| self.term(term, used.copy).eq(&nodes[node])).collect::<Vec<_>>())
    }

    fn apply<'t>(&self, head: u32, args: impl Iterator<Item = &'t Dynamic>) -> Dynamic {
        self.constructors[&head].apply(&args.map(|arg| arg as &dyn Ast).collect::<Vec<_>>())
    }

    fn term(&mut self, term: TermId, copy: CopyId) -> Dynamic {
        if let Some(known) = self.copies[copy].terms.get(&term) {
            return known.clone();
        }
        let made = match (self.definitions.term(term), self.copies[copy].origin) {
            (&Term::Var { owner }, Some((def, outer))) if !self.definitions.encloses(def, owner) => {
                grow(|| self.term(term, outer))
            }
            (Term::Var { .. }, _) => Dynamic::fresh_const("a", &self.sort),
            (Term::App { head, args }, _) => {
                let args: Vec<Dynamic> = grow(|| args.iter().map(|&arg| self.term(arg, copy)).collect());
                self.apply(*head, args.iter())
            }
        };
        self.copies[copy].terms.insert(term, made.clone());
        made
    }
}
