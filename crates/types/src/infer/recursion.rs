//! What `let rec` may define: a name must not be needed before it has a value.

use syntax::NodeId;
use syntax::ast::{ClassBinding, ClassExpr, Expr, ExprId, KindedId, LetBinding, Pat, Path};

use super::Infer;
use super::pattern::PatternBinds;
use super::report::Mend;
use crate::{ClassRule, ExprRule};

impl Infer<'_> {
    /// Runs `check`, which types the body of `binding`, and watches its uses of `bound`.
    pub(super) fn check_recursive_body(
        &mut self,
        binding: &LetBinding,
        bound: &PatternBinds,
        mut check: impl FnMut(&mut Self),
    ) {
        let item = self.cx.item;
        let mut pat = binding.pat;
        while let Pat::Constraint { pat: inner, .. } = *item.pat(pat) {
            pat = inner;
        }
        if !matches!(item.pat(pat), Pat::Var(_) | Pat::Alias { .. } | Pat::Unpack(_) | Pat::Opaque(_)) {
            self.breach(pat, ExprRule::RecursivePattern);
        }
        if matches!(item.expr(binding.body), Expr::Fun { .. } | Expr::Function(_)) {
            return check(self);
        }
        let outer = self.uses.replace(Vec::new());
        check(self);
        let uses = std::mem::replace(&mut self.uses, outer).unwrap_or_default();
        for &(used, binder) in &uses {
            let ty = bound
                .variables
                .iter()
                .find(|it| it.node == binder)
                .map(|it| self.types.expand(it.ty, crate::ty::Why::NONE).0);
            if let (Some(ty), Some(KindedId::Expr(parent))) = (ty, item.node(used).parent.map(|it| item.kinded(it)))
                && matches!(item.expr(parent), Expr::Array(_))
                && (self.types.is_var(ty) || self.types.stamp(ty) == Some(crate::env::Stamp::FLOAT))
            {
                self.exceptional.insert(parent);
            }
        }
        for &(used, binder) in &uses {
            if !bound.variables.iter().any(|variable| variable.node == binder) {
                self.uses.iter_mut().for_each(|outer| outer.push((used, binder)));
            } else if self.is_needed(used, binding.body) {
                let why = self.at(used);
                let problem = ExprRule::RecursiveValueNeeded;
                self.report(binding.body, Mend::ByHoleIn(why), |_| problem);
            }
        }
    }

    /// Whether computing `root` needs the value of the name at `used`.
    fn is_needed(&self, used: ExprId, root: ExprId) -> bool {
        let item = self.cx.item;
        let way: Vec<NodeId> =
            [used.node()].into_iter().chain(item.ancestors(used).take_while(|&it| it <= root.node())).collect();
        let mut is_stored = false;
        for step in way.windows(2).rev() {
            let (child, KindedId::Expr(parent)) = (step[0], item.kinded(step[1])) else { return false };
            match item.expr(parent) {
                Expr::Apply { .. } if self.exceptional.contains(&parent) => return false,
                Expr::Apply { func, .. } if matches!(item.expr(*func), Expr::Ident(it) if it.name == "ref") => {
                    is_stored = true;
                }
                Expr::Apply { .. } | Expr::Field { .. } | Expr::SetField { .. } | Expr::Send { .. } => return true,
                Expr::If { .. } | Expr::Try { .. } | Expr::While { .. } | Expr::For { .. } | Expr::Assert(_) => {
                    return true;
                }
                Expr::Match { scrutinee, .. } => return *scrutinee != child || way.len() == 2,
                Expr::Let { body, .. } if *body != child => is_stored = true,
                Expr::Sequence(steps) if steps.last().is_none_or(|last| *last != child) => is_stored = true,
                Expr::Let { .. } | Expr::Sequence(_) | Expr::Constraint { .. } | Expr::Coerce { .. } => {}
                Expr::NewType { .. } => {}
                // An unboxed constructor is its argument.
                Expr::Construct { .. } if self.exceptional.contains(&parent) => {}
                // An array of floats holds the numbers themselves.
                Expr::Array(_) if child == used.node() && self.exceptional.contains(&parent) => return true,
                Expr::Tuple(_)
                | Expr::Labelled { .. }
                | Expr::Construct { .. }
                | Expr::Cons { .. }
                | Expr::List(_)
                | Expr::Array(_) => is_stored = true,
                Expr::Variant { .. } | Expr::Record { .. } => is_stored = true,
                _ => return false,
            }
        }
        !is_stored
    }
}

impl Infer<'_> {
    /// The `let`s at the head of a class run before any class of its group exists.
    pub(super) fn check_class_recursion(&mut self, mut body: &ClassExpr, group: &[ClassBinding<ClassExpr>]) {
        let item = self.cx.item;
        while let ClassExpr::Let { bindings, body: inner, .. } = body {
            let mut uses = bindings.iter().flat_map(|binding| item.subtree(binding.body));
            let is_own =
                |path: &Path| path.modules.is_empty() && group.iter().any(|class| class.name.name == path.name);
            let is_computed = bindings
                .iter()
                .any(|it| !matches!(item.expr(it.body), Expr::Fun { .. } | Expr::Function(_) | Expr::Lazy(_)));
            let is_followed = matches!(**inner, ClassExpr::Let { .. });
            if let Some(used) = uses
                .find(|&it| matches!(item.as_expr(it), Some(Expr::New(path)) if is_own(path)))
                .filter(|_| is_computed || is_followed)
            {
                self.breach(used, ClassRule::RecursiveLet);
            }
            body = inner;
        }
    }
}
