//! What `let rec` may define: a name must not be needed before it has a value.

use rustc_hash::FxHashSet;
use syntax::NodeId;
use syntax::ast::{ClassBinding, ClassExpr, Expr, ExprId, KindedId, LetBinding, Pat, PatId, Path};

use super::Infer;
use super::pattern::PatternBinds;
use super::report::Mend;
use crate::compiler::Change;
use crate::env::Stamp;
use crate::ty::{Ty, Why};
use crate::{ClassRule, ExprRule, grow};

/// How many local names a value is followed through.
const MAX_RENAMINGS: u32 = 8;

/// What typing finds out for this check, while a `let rec` of something other than a function is typed.
#[derive(Default)]
pub(super) struct Uses {
    /// Each use of a local name, with its pattern.
    pub names: Vec<(ExprId, PatId)>,
    /// Each array, with the type of its elements.
    pub arrays: Vec<(ExprId, Ty)>,
    /// The calls that only store their arguments, or may, as their function is unknown.
    pub storing: FxHashSet<ExprId>,
    /// The constructors and records that are their one part.
    pub unboxed: FxHashSet<ExprId>,
    /// The records that hold floats themselves.
    pub flat: FxHashSet<ExprId>,
}

/// How much of a part's value is needed to compute the whole.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    /// Nothing, until a function is called or a `lazy` is forced.
    Later,
    /// Only where it will be.
    Stored,
    /// It is the value of the whole.
    Returned,
    Inspected,
}

impl Need {
    /// The need for a part of a part.
    fn of(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Later | Self::Inspected, _) | (Self::Stored, Self::Returned) => self,
            _ => inner,
        }
    }
}

impl Infer<'_> {
    /// Runs `check`, which types the bodies of `bindings`, and then looks at their uses of `bound`.
    pub(super) fn check_recursive(
        &mut self,
        bindings: &[LetBinding],
        bound: &PatternBinds,
        check: impl FnOnce(&mut Self),
    ) {
        bindings.iter().for_each(|binding| self.check_recursive_pattern(binding.pat));
        let item = self.cx.item;
        let is_value = |body: &ExprId| !matches!(item.expr(*body), Expr::Fun { .. } | Expr::Function(_));
        let bodies: Vec<ExprId> = bindings.iter().map(|binding| binding.body).filter(is_value).collect();
        if bodies.is_empty() {
            return check(self);
        }
        let is_outermost = self.uses.is_none();
        let start = self.uses.get_or_insert_default().names.len();
        check(self);
        let mut uses = self.uses.take().unwrap_or_default();
        for (array, element) in std::mem::take(&mut uses.arrays) {
            let (end, _) = self.types.expand(element, Why::NONE);
            // An array looks at an element that may be a float, to hold the number itself.
            uses.flat.extend((self.types.is_var(end) || self.types.stamp(end) == Some(Stamp::FLOAT)).then_some(array));
        }
        for &(used, binder) in &uses.names[start..] {
            let name = bound.variables.iter().find(|variable| variable.node == binder).map(|variable| variable.name);
            let Some((name, &body)) = name.zip(bodies.iter().find(|&&body| self.is_inside(used.node(), body))) else {
                continue;
            };
            let mut witnesses = Vec::new();
            if self.need(used, body, &uses, (MAX_RENAMINGS, &mut witnesses)) < Need::Returned {
                let Some(computed) = self.unsized_part(body, &uses) else { continue };
                witnesses = vec![used, computed];
            }
            let why = witnesses.into_iter().fold(Why::NONE, |why, witness| {
                let own = self.at(witness);
                self.join(why, own)
            });
            self.report(body, Mend::ByHoleIn(why), |_| ExprRule::RecursiveValueNeeded(name));
        }
        self.uses = Some(uses).filter(|_| !is_outermost);
    }

    fn check_recursive_pattern(&mut self, mut pat: PatId) {
        let item = self.cx.item;
        while let Pat::Constraint { pat: inner, .. } | Pat::Open { pat: inner, .. } = *item.pat(pat) {
            pat = inner;
        }
        let is_lax = !self.cx.options.compiler.has(Change::ONLY_RECURSIVE_NAMES);
        let is_name = match *item.pat(pat) {
            Pat::Var(_) | Pat::Opaque(_) => true,
            Pat::Alias { pat, .. } => is_lax && *item.pat(pat) == Pat::Any,
            Pat::Unpack(_) => is_lax,
            _ => false,
        };
        if !is_name {
            self.breach(pat, ExprRule::RecursivePattern);
        }
    }

    fn is_inside(&self, node: NodeId, root: ExprId) -> bool {
        node <= root.node() && root.node().0 - node.0 < self.cx.item.node(root).extent
    }

    /// How `root` needs the name at `used`. That use and those that it is followed through join the witnesses.
    fn need(&self, used: ExprId, root: ExprId, uses: &Uses, (fuel, witnesses): (u32, &mut Vec<ExprId>)) -> Need {
        let (item, mut need, mut child) = (self.cx.item, Need::Returned, used.node());
        witnesses.push(used);
        for parent in item.ancestors(used).take_while(|&parent| parent <= root.node()) {
            let KindedId::Expr(whole) = item.kinded(parent) else { return Need::Later };
            let own = match item.expr(whole) {
                Expr::Let { bindings, body, .. } if *body != child => {
                    let pats = bindings.iter().filter(|binding| binding.body == child).map(|binding| binding.pat);
                    pats.map(|pat| self.need_through(pat, whole, uses, (fuel, witnesses))).max().unwrap_or(Need::Stored)
                }
                Expr::Match { scrutinee, cases } if *scrutinee == child => {
                    let needs = cases.iter().map(|case| self.need_through(case.pat, whole, uses, (fuel, witnesses)));
                    needs.max().unwrap_or(Need::Stored)
                }
                _ => self.need_of_part(whole, child, uses),
            };
            (need, child) = (own.of(need), parent);
        }
        need
    }

    /// How `whole` needs the value that it matches with `pat`.
    fn need_through(&self, pat: PatId, whole: ExprId, uses: &Uses, (fuel, witnesses): (u32, &mut Vec<ExprId>)) -> Need {
        let patterns = || self.cx.item.patterns(pat).filter(|&(id, _)| !self.is_hole(id));
        let is_plain = |(_, pat): (PatId, &Pat)| {
            matches!(pat, Pat::Any | Pat::Var(_) | Pat::Alias { .. } | Pat::Constraint { .. } | Pat::Open { .. })
                || matches!(pat, Pat::Or(_) | Pat::Unpack(_) | Pat::Opaque(_))
        };
        if !self.is_hole(pat) && !matches!(self.cx.item.pat(pat), Pat::Exception(_)) && !patterns().all(is_plain) {
            return Need::Inspected;
        }
        let named = uses.names.iter().filter(|(_, binder)| fuel > 0 && patterns().any(|(id, _)| id == *binder));
        let needs = named.map(|&(used, _)| grow(|| self.need(used, whole, uses, (fuel / 2, witnesses))));
        needs.fold(Need::Stored, Need::max)
    }

    fn need_of_part(&self, whole: ExprId, part: NodeId, uses: &Uses) -> Need {
        let item = self.cx.item;
        let unless = |is_special: bool, special: Need, usual: Need| if is_special { special } else { usual };
        match item.expr(whole) {
            Expr::Fun { .. } | Expr::Function(_) | Expr::Pack(_) => Need::Later,
            &Expr::Lazy(inner) => unless(matches!(item.expr(inner), Expr::Ident(_)), Need::Returned, Need::Later),
            Expr::LetDecl { body, .. } => unless(*body == part, Need::Returned, Need::Later),
            Expr::Apply { .. } => unless(uses.storing.contains(&whole), Need::Stored, Need::Inspected),
            &Expr::If { condition, .. } => unless(condition == part, Need::Inspected, Need::Returned),
            Expr::Match { cases, .. } | Expr::Try { cases, .. } => unless(
                cases.iter().any(|case| case.guard.is_some_and(|it| it == part)),
                Need::Inspected,
                Need::Returned,
            ),
            Expr::Sequence(steps) => unless(steps.last().is_some_and(|&it| it == part), Need::Returned, Need::Stored),
            &Expr::While { body, .. } | &Expr::For { body, .. } => unless(body == part, Need::Stored, Need::Inspected),
            &Expr::Record { base: Some(base), .. } if base == part => Need::Inspected,
            _ if uses.flat.contains(&whole) => Need::Inspected,
            _ if uses.unboxed.contains(&whole) => Need::Returned,
            Expr::Tuple(_) | Expr::Cons { .. } | Expr::List(_) | Expr::Array(_) => Need::Stored,
            Expr::Construct { .. } | Expr::Variant { .. } | Expr::Record { .. } => Need::Stored,
            Expr::Let { .. } | Expr::Constraint { .. } | Expr::Coerce { .. } => Need::Returned,
            Expr::NewType { .. } | Expr::Labelled { .. } => Need::Returned,
            _ => Need::Inspected,
        }
    }

    /// The part that gives `id` its value, if the size of that is not known before it is computed. No room can be made
    /// for such a value beforehand, so nothing in it can mention it.
    fn unsized_part(&self, mut id: ExprId, uses: &Uses) -> Option<ExprId> {
        let (item, root) = (self.cx.item, id);
        loop {
            id = match item.expr(id) {
                _ if self.is_hole(id) => return Some(id),
                &Expr::Let { body, .. } | &Expr::LetDecl { body, .. } | &Expr::NewType { body, .. } => body,
                &Expr::Constraint { expr, .. } | &Expr::Coerce { expr, .. } => expr,
                Expr::Sequence(steps) => *steps.last()?,
                &Expr::Construct { arg: Some(arg), .. } if uses.unboxed.contains(&id) => arg,
                Expr::Record { fields, .. } if uses.unboxed.contains(&id) => fields.first()?.1,
                Expr::Ident(_) => match self.definition_in(root, id, uses) {
                    Some(defined) => defined,
                    None => return Some(id),
                },
                Expr::Apply { .. } => return Some(id).filter(|_| !uses.storing.contains(&id)),
                Expr::Match { .. } | Expr::Try { .. } | Expr::If { .. } | Expr::LetOp { .. } => return Some(id),
                Expr::Field { .. } | Expr::Send { .. } | Expr::Assert(_) => return Some(id),
                Expr::New(_) | Expr::Object(_) | Expr::Override(_) => return Some(id),
                _ => return None,
            };
        }
    }

    /// What an earlier `let` inside `root` defines the name at `used` as.
    fn definition_in(&self, root: ExprId, used: ExprId, uses: &Uses) -> Option<ExprId> {
        let (item, &(_, binder)) = (self.cx.item, uses.names.iter().find(|(own, _)| *own == used)?);
        let is_annotation = |node: &NodeId| matches!(item.as_pat(*node), Some(Pat::Constraint { .. }));
        let around = item.ancestors(binder).find(|node| !is_annotation(node)).filter(|&it| self.is_inside(it, root))?;
        let Expr::Let { bindings, .. } = item.as_expr(around)? else { return None };
        let binding = bindings.iter().find(|binding| item.patterns(binding.pat).any(|(id, _)| id == binder))?;
        Some(binding.body).filter(|body| body.node() < used.node())
    }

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
