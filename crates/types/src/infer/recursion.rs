//! What `let rec` may define: a name must not be needed before it has a value.

use syntax::NodeId;
use syntax::ast::{Expr, ExprId, KindedId, LetBinding, Pat};

use super::Infer;
use super::pattern::PatternBinds;
use super::report::Mend;
use crate::Problem;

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
            self.report(pat, Mend::Never, |_| Problem::Rule("`let rec` can only define names, not other patterns"));
        }
        if matches!(item.expr(binding.body), Expr::Fun { .. } | Expr::Function(_)) {
            return check(self);
        }
        let outer = self.uses.replace(Vec::new());
        check(self);
        let uses = std::mem::replace(&mut self.uses, outer).unwrap_or_default();
        for &(used, binder) in &uses {
            if !bound.variables.iter().any(|variable| variable.node == binder) {
                self.uses.iter_mut().for_each(|outer| outer.push((used, binder)));
            } else if self.is_needed(used, binding.body) {
                let why = self.at(used);
                let problem =
                    Problem::Rule("a `let rec` that is not a function cannot use its own value to compute it");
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
                Expr::Tuple(_) | Expr::Construct { .. } | Expr::Cons { .. } | Expr::List(_) | Expr::Array(_) => {
                    is_stored = true
                }
                Expr::Variant { .. } | Expr::Record { .. } => is_stored = true,
                _ => return false,
            }
        }
        !is_stored
    }
}
