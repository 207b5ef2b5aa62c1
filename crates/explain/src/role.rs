//! What a piece of code is called, and what it is to the code around it.

use std::mem::discriminant;

use repair::call::written;
use repair::tree::Site;
use syntax::ast::{Expr, Fixity, NodeKind, Pat};

use crate::report::Text;
use crate::text::{Words, ordinal};

/// The code itself if it is short, or else its kind.
pub(crate) fn noun(site: Site) -> Text {
    match (&site.node().kind, site.quote()) {
        (NodeKind::Pat(Pat::Var(name)), _) => say!("{}", name),
        (NodeKind::Pat(_), Some(quote)) => say!("the pattern {}", quote),
        (NodeKind::Pat(_), None) => say!("this pattern"),
        (NodeKind::Type(_), _) => say!("this annotation"),
        (NodeKind::Expr(_), Some(quote)) => say!("{}", quote),
        (NodeKind::Expr(expr), None) => expression_noun(site, expr),
    }
}

fn expression_noun(site: Site, expr: &Expr) -> Text {
    match expr {
        Expr::Apply { func, fixity, .. } => match (site.to(*func).quote(), fixity) {
            (Some(name), Fixity::Call) => say!("this call of {}", name),
            (Some(name), Fixity::Rewritten) => say!("this {}", name),
            (Some(name), Fixity::Infix | Fixity::Prefix) => say!("the result of this {}", name),
            _ => say!("this expression"),
        },
        Expr::Fun { .. } | Expr::Function(_) => function_name(site),
        Expr::Match { .. } => say!("this `match`"),
        Expr::Try { .. } => say!("this `try`"),
        Expr::If { .. } => say!("this `if`"),
        Expr::Tuple(_) => say!("this tuple"),
        Expr::List(_) | Expr::Cons { .. } => say!("this list"),
        Expr::Array(_) => say!("this array"),
        Expr::Record { .. } => say!("this record"),
        Expr::Constant(_) => say!("this constant"),
        Expr::While { .. } | Expr::For { .. } => say!("this loop"),
        Expr::Let { .. } | Expr::LetDecl { .. } => say!("this `let`"),
        _ => say!("this expression"),
    }
}

/// The name of the function that `site` is, or is a later parameter of.
pub(crate) fn function_name(site: Site) -> Text {
    if let Some(rule) = site.form_rule() {
        return say!("this {}", rule.text());
    }
    site.whole_function().bound_to().map_or_else(|| say!("this function"), |name| say!("{}", name))
}

pub(crate) fn callee_name(callee: Site) -> Text {
    callee.quote().map_or_else(|| say!("this function"), |name| say!("{}", name))
}

/// Which argument of an application this is, as in "the second argument of `f`".
pub(crate) fn argument(apply: Site, index: usize) -> Text {
    let Expr::Apply { func, args, fixity } = apply.expr() else { return say!("the argument") };
    let name = callee_name(apply.to(*func));
    match (fixity, index, args.get(index).and_then(|arg| written(arg.label))) {
        (Fixity::Rewritten, ..) => part_of_form(apply, apply.to(*func), index),
        (Fixity::Infix, 0, _) => say!("the left operand of {}", name),
        (Fixity::Infix, ..) => say!("the right operand of {}", name),
        (Fixity::Prefix, ..) => say!("the operand of {}", name),
        (Fixity::Index, 0, _) => say!("what is indexed here"),
        (Fixity::Index, 1, _) => say!("an index"),
        (Fixity::Index, ..) => say!("the value that is stored here"),
        (Fixity::Call, _, Some(label)) => say!("the argument {} of {}", label, name),
        (Fixity::Call, ..) if args.len() == 1 => say!("the argument of {}", name),
        (Fixity::Call, ..) => say!("the {} argument of {}", ordinal(index), name),
    }
}

/// A part of a preprocessor's form.
fn part_of_form(form: Site, rule: Site, index: usize) -> Text {
    let (name, binds) = (callee_name(rule), form.children().any(|part| part.form_rule().is_some()));
    match (rule.first_token(), index) {
        ("let", _) if !binds => say!("the body of {}", name),
        ("let", _) => say!("what {} binds", name),
        (";", 0) => say!("the left side of {}", name),
        (";", _) => say!("what follows {}", name),
        ("if" | "while" | "assert", 0) => say!("the condition of {}", name),
        ("if", _) => say!("each branch of {}", name),
        ("for", 0 | 1) => say!("the bounds of {}", name),
        ("try" | "while" | "for", _) => say!("the body of {}", name),
        ("match", _) => say!("what {} matches", name),
        ("##" | "##.", 0) => say!("the object before {}", name),
        ("##.", _) => say!("the property"),
        ("##", _) => say!("the {} argument of the method", ordinal(index - 1)),
        _ => say!("this part of {}", name),
    }
}

/// What an expression is to its surroundings, as the subject of "… must have type `t`".
pub(crate) fn role(site: Site) -> Option<Text> {
    // The result of a `let` or of a sequence plays the part of the whole.
    let site = site.whole_result();
    if let Some(binding) = site.binding() {
        let pattern = site.to(binding.own.pat);
        return match pattern.name() {
            Some(name) => Some(say!("{}", name)),
            None => pattern.quote().map(|quote| say!("what is bound to {}", quote)),
        };
    }
    let parent = site.parent()?;
    let id = site.id();
    let outer = Words(if discriminant(site.expr()) == discriminant(parent.expr()) { "outer " } else { "" });
    let position = |parts: &[syntax::ast::ExprId]| parts.iter().position(|&part| part == id);
    Some(match parent.expr() {
        Expr::Fun { .. } if parent.form_rule().is_some_and(|rule| rule.first_token() == "let") => {
            say!("what follows {}", format!("{} … in", parent.form_rule()?.text()))
        }
        Expr::Function(cases) if parent.form_rule().is_some() && cases.iter().any(|case| case.body == id) => {
            say!("every case of {}", parent.form_rule()?.text())
        }
        Expr::Apply { args, .. } => argument(parent, args.iter().position(|arg| arg.value == id)?),
        Expr::Fun { body, .. } if *body == id => say!("the result of {}", function_name(parent)),
        Expr::Fun { .. } => say!("the default value"),
        Expr::If { condition, .. } | Expr::While { condition, .. } if *condition == id => say!("a condition"),
        Expr::If { otherwise: None, .. } => say!("an `if` without `else`"),
        Expr::If { .. } => say!("both branches of the {}`if`", outer),
        Expr::For { body, .. } if *body != id => say!("the bounds of a `for` loop"),
        Expr::Match { scrutinee, .. } if *scrutinee == id => say!("the value that these patterns match"),
        _ if parent.cases().iter().any(|case| case.guard.is_some_and(|guard| guard == id)) => say!("a `when` guard"),
        Expr::Match { .. } => say!("every case of the {}`match`", outer),
        Expr::Function(_) => say!("the result of {}", function_name(parent)),
        Expr::Try { .. } => say!("the body and the handlers of the `try`"),
        Expr::Tuple(parts) => match constructor_of(parent) {
            Some(name) => say!("the {} argument of {}", ordinal(position(parts)?), name),
            None => say!("the {} part of {}", ordinal(position(parts)?), tuple_name(parent)),
        },
        Expr::Construct { name, .. } => say!("the argument of {}", name.name),
        Expr::Variant { tag, .. } => say!("the argument of {}", format!("`{tag}")),
        Expr::Cons { head, .. } if *head == id => say!("the element on the left of `::`"),
        Expr::Cons { .. } => say!("the right side of `::`"),
        Expr::List(_) => say!("the elements of the list"),
        Expr::Array(_) => say!("the elements of the array"),
        Expr::Record { base, .. } if base.is_some_and(|base| base == id) => say!("the record before `with`"),
        Expr::Record { fields, .. } => say!("the field {}", fields.iter().find(|(_, value)| *value == id)?.0.name),
        Expr::SetField { field, value, .. } if *value == id => say!("the field {}", field.name),
        Expr::Field { field, .. } | Expr::SetField { field, .. } => say!("a record with the field {}", field.name),
        Expr::Constraint { .. } => {
            role(parent).filter(|_| parent.node().synthetic).unwrap_or_else(|| say!("what is annotated"))
        }
        Expr::Assert(_) => say!("an assertion"),
        Expr::Sequence(_) => say!("the left side of `;`"),
        Expr::For { .. } | Expr::While { .. } => say!("the body of a loop"),
        Expr::LetOp { bindings, body } if *body == id => {
            say!("what follows {}", format!("{} … in", bindings.first()?.op.name))
        }
        Expr::LetOp { bindings, .. } => {
            say!("what {} binds", bindings.iter().find(|binding| binding.body == id)?.op.name)
        }
        _ => return None,
    })
}

fn tuple_name(tuple: Site) -> Text {
    match (tuple.bound_to(), tuple.parent().map(Site::expr)) {
        (Some(name), _) => say!("{}", name),
        (_, Some(Expr::Apply { func, fixity: Fixity::Call, .. })) => {
            say!("the tuple given to {}", callee_name(tuple.to(*func)))
        }
        _ => say!("the tuple"),
    }
}

/// The constructor whose argument this expression or pattern is.
pub(crate) fn constructor_of(site: Site) -> Option<syntax::Name> {
    match &site.parent()?.node().kind {
        NodeKind::Expr(Expr::Construct { name, .. }) | NodeKind::Pat(Pat::Construct { name, .. }) => Some(name.name),
        _ => None,
    }
}

/// What a pattern is matched against, as the subject of "… has type `t`".
pub(crate) fn matched_value(pattern: Site) -> Text {
    if let Some(name) = constructor_of(pattern) {
        return say!("the argument of {}", name);
    }
    let quoted = |value: Site| value.quote().map(|quote| say!("{}", quote));
    let value = match (pattern.binding(), pattern.parent().map(|parent| (parent, parent.expr()))) {
        (Some(binding), _) => quoted(pattern.to(binding.own.body)),
        (_, Some((parent, _))) if parent.form_rule().is_some() => {
            parent.form_rule().map(|rule| say!("the value that {} gives it", rule.text()))
        }
        (_, Some((_, Expr::Match { scrutinee, .. }))) => quoted(pattern.to(*scrutinee)),
        (_, Some((parent, Expr::Fun { .. } | Expr::Function(_)))) => {
            Some(say!("the argument that {} gets", function_name(parent)))
        }
        _ => None,
    };
    value.unwrap_or_else(|| say!("the value that it is matched against"))
}
