//! Promises and other wrapped values.

use syntax::ast::{Expr, Label};
use types::Shape;

use crate::fix::scene::{Scene, Suspect};
use crate::mistake::{MISSING_FUN, MISSING_RETURN};
use crate::report::Edit;
use crate::rewrite::Level;
use crate::shapes::{is, is_function, nominal};
use crate::site::Site;

/// Whether `site` gives the result of its parent.
fn is_result(site: Site) -> bool {
    site.parent().is_some_and(|parent| match parent.expr() {
        Expr::Let { body, .. } | Expr::LetDecl { body, .. } => *body == site.id(),
        Expr::Sequence(steps) => steps.last().is_some_and(|last| *last == site.id()),
        _ => false,
    })
}

/// A plain value where a wrapped one is needed.
pub(super) fn missing_return(scene: &mut Scene, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let Some((name, declared)) = nominal(wanted).filter(|_| !is_function(has) && !has.has_head_of(wanted)) else {
        return;
    };
    if !wanted.parts().next().is_some_and(|content| content.fits(has)) {
        return;
    }
    let module = name.rsplit_once('.').map(|(module, _)| format!("{module}.return"));
    let wrappers = match () {
        () if is(wanted, "result") => vec!["Ok".to_owned()],
        () if declared.is_builtin => Vec::new(),
        () => ["return".to_owned()].into_iter().chain(module).collect(),
    };
    for wrapper in &wrappers {
        scene.offer(MISSING_RETURN.evident(say!("Wrap it with {}", wrapper)), site, [site.pass_to(wrapper)]);
    }
    let whole = site.outwards().find(|&it| !is_result(it)).unwrap_or(site);
    if let Some(Expr::LetOp { bindings, body }) = whole.parent().map(Site::expr)
        && let [binding] = **bindings
        && *body == whole.id()
        && binding.op.name == "let*"
    {
        let edit = Edit { range: site.absolute(binding.op.span), text: "let+".to_owned() };
        scene.offer_plainly(MISSING_RETURN.evident(say!("Use `let+` for the last `let*`")), edit);
    }
}

/// `a >>= b` for `a >>= fun () -> b`, and any other action where a function of `()` is needed.
pub(super) fn missing_fun(scene: &mut Scene, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let Shape::Arrow(Label::None, param, result) = &wanted.shape else { return };
    let is_bound = site
        .parent()
        .and_then(Site::infix)
        .is_some_and(|(_, operator, right)| right == site && operator.text().starts_with(['>']));
    let is_call = matches!(site.expr(), Expr::Apply { .. }) && site.bound_to().is_none();
    if is_function(has) || !has.fits(result) || !(is_bound || is_call && is(param, "unit")) {
        return;
    }
    let head = if is(param, "unit") { "fun () ->" } else { "fun _ ->" };
    let text = format!("{head} {}", site.text());
    let is_last = is_bound
        && site.parent().is_some_and(|it| it.is_parenthesized() || it.parent().and_then(Site::infix).is_none());
    let edit = if is_last { site.edit(site.range(), &text) } else { site.replace(&text, Level::Open) };
    scene.offer(MISSING_FUN.evident(say!("Add {}", head)), site, [edit]);
}
