//! Principal types, as the most general solution of a definition's constraints without holes.

use rustc_hash::FxHashMap;
use types::{Constraint, DefId, Term, TermId};

use super::definitions::Definitions;
use super::grow;

/// A larger principal type is of no use as an abstraction, so its definition is given none.
const LARGEST_SCHEME: usize = 10_000;

/// A term whose arguments are indices into the list that holds it.
#[derive(Clone)]
pub(super) enum TermNode {
    Var,
    App(u32, Vec<usize>),
}

/// All its variables are quantified.
pub(super) struct TermScheme {
    /// Arguments come before their applications.
    pub(super) nodes: Vec<TermNode>,
    /// The type of each name that the definition binds.
    pub(super) names: Vec<usize>,
    /// What it requires of the variables of enclosing `fun`s, which it shares and does not generalize.
    pub(super) shared: Vec<(TermId, usize)>,
    /// It leaves out the uses of an ill-typed definition, and so may be too general.
    pub(super) relaxed: bool,
}

pub(super) fn infer(definitions: &Definitions<'_>, def: DefId) -> Option<TermScheme> {
    let mut unifier = TermUnifier {
        definitions,
        nodes: Vec::new(),
        parents: Vec::new(),
        terms: FxHashMap::default(),
        relaxed: false,
    };
    unifier.solve(def)?;
    unifier.generalize(def)
}

struct TermUnifier<'a> {
    definitions: &'a Definitions<'a>,
    nodes: Vec<TermNode>,
    parents: Vec<usize>,
    terms: FxHashMap<TermId, usize>,
    relaxed: bool,
}

/// How far a node has been copied out of the unifier.
#[derive(Clone, Copy)]
enum Visit {
    New,
    Open,
    Done(usize),
}

impl<'a> TermUnifier<'a> {
    fn solve(&mut self, def: DefId) -> Option<()> {
        for constraint in &self.definitions.get(def).constraints {
            match *constraint {
                Constraint::Equal { left, right, .. } => {
                    let (left, right) = (self.term(left), self.term(right));
                    self.unify(left, right)?;
                }
                Constraint::Fail { .. } => return None,
                Constraint::Use { def, name, ty, .. } => self.instantiate(def, Some((name, ty)))?,
                Constraint::Let(def) => self.instantiate(def, None)?,
            }
        }
        Some(())
    }

    fn instantiate(&mut self, def: DefId, used: Option<(usize, TermId)>) -> Option<()> {
        let scheme = self.definitions.scheme(def);
        self.relaxed |= scheme.is_none_or(|scheme| scheme.relaxed);
        let Some(scheme) = scheme else { return Some(()) };
        let base = self.nodes.len();
        for node in &scheme.nodes {
            self.add(match node {
                TermNode::Var => TermNode::Var,
                TermNode::App(head, args) => TermNode::App(*head, args.iter().map(|arg| base + arg).collect()),
            });
        }
        for (term, node) in scheme.equations(used) {
            let term = self.term(term);
            self.unify(term, base + node)?;
        }
        Some(())
    }

    fn add(&mut self, node: TermNode) -> usize {
        self.parents.push(self.nodes.len());
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn term(&mut self, term: TermId) -> usize {
        if let Some(&known) = self.terms.get(&term) {
            return known;
        }
        let node = match self.definitions.term(term) {
            Term::Var { .. } => TermNode::Var,
            Term::App { head, args } => TermNode::App(*head, grow(|| args.iter().map(|&arg| self.term(arg)).collect())),
        };
        let index = self.add(node);
        self.terms.insert(term, index);
        index
    }

    fn find(&mut self, mut node: usize) -> usize {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    /// It allows cycles, which [`Self::generalize`] finds in one pass.
    fn unify(&mut self, left: usize, right: usize) -> Option<()> {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (self.find(left), self.find(right));
            match (&self.nodes[left], &self.nodes[right]) {
                _ if left == right => {}
                (TermNode::Var, _) => self.parents[left] = right,
                (_, TermNode::Var) => self.parents[right] = left,
                (TermNode::App(head, args), TermNode::App(other, others)) if head == other => {
                    pending.extend(args.iter().copied().zip(others.iter().copied()));
                    self.parents[left] = right;
                }
                _ => return None,
            }
        }
        Some(())
    }

    fn generalize(mut self, def: DefId) -> Option<TermScheme> {
        let definitions = self.definitions;
        let names: Vec<usize> = definitions.get(def).names.iter().map(|&name| self.term(name)).collect();
        let is_shared =
            |term| matches!(*definitions.term(term), Term::Var { owner } if !definitions.encloses(def, owner));
        let mut shared: Vec<_> = self.terms.iter().map(|(&term, &node)| (term, node)).collect();
        shared.retain(|&(term, _)| is_shared(term));
        shared.sort_unstable();

        let (mut visits, mut nodes) = (vec![Visit::New; self.nodes.len()], Vec::new());
        let mut copy = |node| self.copy(node, &mut visits, &mut nodes);
        let names = names.into_iter().map(&mut copy).collect::<Option<_>>()?;
        let shared = shared.into_iter().map(|(term, node)| Some((term, copy(node)?))).collect::<Option<_>>()?;
        let size = nodes.len();
        // A cycle anywhere makes the definition ill typed, even one that its type does not show.
        (0..visits.len()).try_for_each(|node| self.copy(node, &mut visits, &mut nodes).map(drop))?;
        nodes.truncate(size);
        (size <= LARGEST_SCHEME).then_some(TermScheme { nodes, names, shared, relaxed: self.relaxed })
    }

    /// `None` if the type contains itself.
    fn copy(&mut self, node: usize, visits: &mut [Visit], copies: &mut Vec<TermNode>) -> Option<usize> {
        let node = self.find(node);
        match visits[node] {
            Visit::Done(index) => return Some(index),
            Visit::Open => return None,
            Visit::New => visits[node] = Visit::Open,
        }
        let mut copy = self.nodes[node].clone();
        if let TermNode::App(_, args) = &mut copy {
            for arg in args {
                *arg = grow(|| self.copy(*arg, visits, copies))?;
            }
        }
        visits[node] = Visit::Done(copies.len());
        copies.push(copy);
        Some(copies.len() - 1)
    }
}

impl TermScheme {
    /// The terms that an instance makes equal to its nodes. `used` is a name's index and the type of its use.
    pub(super) fn equations(&self, used: Option<(usize, TermId)>) -> impl Iterator<Item = (TermId, usize)> + '_ {
        self.shared.iter().copied().chain(used.map(|(name, ty)| (ty, self.names[name])))
    }
}
