//! Ways to walk an item's nodes.

use crate::ast::{Case, Decl, DeclKind, Expr, Guess, Item, ModExpr, ModExprKind, NodeId, NodeKind, Placed};
use crate::{Parsed, TextRange};

impl Item {
    /// All nodes, children before their parents.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// The nodes directly under `id`, in the order of the text.
    pub fn children(&self, id: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        let first = id.0 + 1 - self.node(id).extent;
        let before = |end: u32| (end > first).then(|| NodeId(end - 1));
        let backwards = std::iter::successors(before(id.0), |&child| before(child.0 + 1 - self.node(child).extent));
        backwards.collect::<Vec<NodeId>>().into_iter().rev()
    }

    /// The expressions that give `id` its value: those that end its branches, or else itself.
    pub fn results(&self, id: NodeId) -> Vec<NodeId> {
        let (mut found, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            let bodies = |cases: &[Case]| cases.iter().map(|case| case.body.node()).collect::<Vec<_>>();
            match self.as_expr(id) {
                Some(Expr::Let { body, .. } | Expr::LetDecl { body, .. }) => pending.push(body.node()),
                Some(Expr::Sequence(steps)) => pending.extend(steps.last().map(|last| last.node())),
                Some(Expr::If { then, otherwise: Some(other), .. }) => pending.extend([then.node(), other.node()]),
                Some(Expr::Match { cases, .. }) => pending.extend(bodies(cases)),
                Some(Expr::Try { body, cases }) => pending.extend(bodies(cases).into_iter().chain([body.node()])),
                _ => found.push(id),
            }
        }
        found
    }

    /// Whether what has this span ends where a repair of the syntax may have cut it short. A block is not judged by its end.
    pub fn guess_at(&self, span: TextRange, node: Option<NodeId>) -> Option<Guess> {
        let guess = self.guesses.iter().find(|guess| guess.ends.contains_inclusive(span.end()))?;
        let is_block = matches!(
            node.and_then(|node| self.as_expr(node)),
            Some(Expr::Let { .. } | Expr::LetDecl { .. } | Expr::LetOp { .. } | Expr::Sequence(_) | Expr::Match { .. })
                | Some(
                    Expr::If { otherwise: Some(_), .. }
                        | Expr::Try { .. }
                        | Expr::Fun { .. }
                        | Expr::Function(_)
                        | Expr::NewType { .. }
                )
        );
        (!is_block).then_some(*guess)
    }

    pub fn is_expr(&self, id: impl Into<NodeId>) -> bool {
        matches!(self.node(id).kind, NodeKind::Expr(_))
    }

    /// The number of expression nodes in the subtree of `id`. It takes time in
    /// proportion to the subtree; [`Self::expression_counts`] does all nodes at once.
    pub fn expression_count(&self, id: NodeId) -> u32 {
        self.subtree(id).filter(|&inner| self.is_expr(inner)).count() as u32
    }

    /// [`Self::expression_count`] of every node, by [`NodeId::index`].
    pub fn expression_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.nodes.len()];
        for id in self.ids() {
            counts[id.index()] += u32::from(self.is_expr(id));
            if let Some(parent) = self.node(id).parent {
                counts[parent.index()] += counts[id.index()];
            }
        }
        counts
    }

    /// The items of the `struct`s in this one, placed relative to it. Theirs are not included.
    pub fn nested(&self) -> Vec<&Placed> {
        fn last_first(decl: &Decl) -> Vec<&ModExpr> {
            match &decl.kind {
                DeclKind::Module { body, .. } | DeclKind::Open(body) | DeclKind::Include(body) => vec![body],
                DeclKind::RecModules(modules) => modules.iter().rev().filter_map(|it| it.body.as_ref()).collect(),
                _ => Vec::new(),
            }
        }
        let (mut modules, mut items) = (last_first(&self.decl), Vec::new());
        while let Some(module) = modules.pop() {
            match &module.kind {
                ModExprKind::Items(inside) => items.extend(inside),
                ModExprKind::Inline(decls) => modules.extend(decls.iter().rev().flat_map(last_first)),
                ModExprKind::Functor { body: inner, .. } | ModExprKind::Constraint { module: inner, .. } => {
                    modules.push(inner);
                }
                ModExprKind::Apply { functor, arg } => modules.extend(arg.as_deref().into_iter().chain([&**functor])),
                _ => {}
            }
        }
        items
    }
}

impl Parsed {
    /// Every item, nested ones too, in the order of the text and placed from the start of the file.
    pub fn all_items(&self) -> Vec<Placed> {
        let mut pending: Vec<Placed> = self.items.iter().rev().cloned().collect();
        let mut all = Vec::new();
        while let Some(outer) = pending.pop() {
            let nested = outer.item.nested().into_iter().rev();
            pending.extend(nested.map(|inner| Placed { offset: outer.offset + inner.offset, ..inner.clone() }));
            all.push(outer);
        }
        all
    }
}
