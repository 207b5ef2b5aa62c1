//! The standard operators and functions, by what they are for.

use syntax::ast::Expr;
use types::Loc;

use super::form;
use crate::Explorer;
use crate::{categories, features};

categories! {
    Family {
        IntMath, FloatMath, Equality, Order, Logic, Concat, Append, Assign, Deref, Pipe, Raise, Print, Convert, Project,
        Fold, Traverse, Length, Other,
    }
}

features! {
    /// The family of a name, or of the function that a node applies.
    Families {
        family: Option<Family>,
        parent_family: Option<Family>,
        grandparent_family: Option<Family>,
    }
}

impl Families {
    pub(super) fn of(explorer: &mut Explorer<'_>, at: Loc) -> Self {
        let upwards = std::iter::once(at.node).chain(explorer.subject().item(at.item).ancestors(at.node));
        let mut families = upwards.map(|node| family(explorer, Loc { node, ..at }));
        let mut next = || families.next().flatten();
        Self { family: next(), parent_family: next(), grandparent_family: next() }
    }
}

/// `None` for a name that the program defines, whatever it is.
fn family(explorer: &mut Explorer<'_>, at: Loc) -> Option<Family> {
    let item = explorer.subject().item(at.item);
    let node = form::callee(item, at.node).unwrap_or(at.node);
    let Expr::Ident(path) = item.as_expr(node)? else { return None };
    if explorer.binder(Loc { node, ..at }).is_some() {
        return None;
    }
    Some(match &path.modules[..] {
        [] => pervasive(path.name.as_str()),
        [module] if matches!(module.name.as_str(), "List" | "Array" | "String") => of_collection(path.name.as_str()),
        [module] if matches!(module.name.as_str(), "Printf" | "Format") => Family::Print,
        _ => Family::Other,
    })
}

fn pervasive(name: &str) -> Family {
    match name {
        "+" | "-" | "*" | "/" | "mod" | "~-" => Family::IntMath,
        "+." | "-." | "*." | "/." | "**" | "~-." | "sqrt" | "sin" | "cos" | "exp" | "log" => Family::FloatMath,
        "=" | "<>" | "==" | "!=" => Family::Equality,
        "<" | ">" | "<=" | ">=" => Family::Order,
        "&&" | "||" | "not" => Family::Logic,
        "^" => Family::Concat,
        "@" => Family::Append,
        ":=" | "incr" | "decr" => Family::Assign,
        "!" => Family::Deref,
        "|>" | "@@" => Family::Pipe,
        "raise" | "failwith" | "invalid_arg" => Family::Raise,
        "print_string" | "print_endline" | "print_int" | "print_float" | "print_char" => Family::Print,
        "float" | "truncate" | "float_of_int" | "int_of_float" | "string_of_int" | "int_of_string" => Family::Convert,
        "fst" | "snd" => Family::Project,
        _ => Family::Other,
    }
}

fn of_collection(name: &str) -> Family {
    match name {
        "fold_left" | "fold_right" => Family::Fold,
        "map" | "mapi" | "iter" | "iteri" | "filter" | "exists" | "for_all" => Family::Traverse,
        "append" => Family::Append,
        "hd" | "tl" | "nth" | "get" => Family::Project,
        "length" => Family::Length,
        _ => Family::Other,
    }
}
