//! A value that is one small step from the type that is needed.

use syntax::ast::{Constant, ConstructorArgs, ConstructorDecl, Expr, Fixity, Pat};
use syntax::{Edit, TextRange};
use types::{Shape, Shown};

use super::lists::Join;
use super::numbers::is_decimal;
use crate::Cause;
use crate::call::Call;
use crate::cause::Literal;
use crate::known::{self, CONVERSIONS, is_conversion};
use crate::proposer::{Proposer, Suspect};
use crate::shapes::{content, is, is_function, is_loose, matches_plainly, spells};
use crate::tree::{Level, Site};

/// Each type that has one, with its value that holds nothing.
const EMPTY_VALUES: [(&str, &str); 6] =
    [("int", "0"), ("float", "0.0"), ("string", "\"\""), ("list", "[]"), ("option", "None"), ("unit", "()")];

pub(super) fn empty_value(ty: &Shown) -> Option<String> {
    match &ty.shape {
        Shape::Tuple(parts) => {
            Some(format!("({})", parts.iter().map(empty_value).collect::<Option<Vec<_>>>()?.join(", ")))
        }
        _ => EMPTY_VALUES.iter().find(|(name, _)| is(ty, name)).map(|(_, value)| (*value).to_owned()),
    }
}

/// `[]` for `0`, and the like.
pub(super) fn empty(proposer: &mut Proposer, &Suspect { site, ref wanted, .. }: &Suspect) -> Option<()> {
    let is_it = |value: &str| site.is_constructor(value) || site.constant().is_some() && site.text() == value;
    let (old, new) =
        (EMPTY_VALUES.into_iter().map(|(_, value)| value).find(|value| is_it(value))?, empty_value(wanted)?);
    // As an operand it is a value in its own right, and nobody means `()` where they wrote a value.
    let is_doubtful = site.parent().and_then(Join::at).is_some() || is(wanted, "unit") || old == "None";
    let edit = site.replace(&new, Level::Atom);
    proposer.rewrite(Cause::EmptyValue { old: old.to_owned(), new, is_doubtful }, site, [edit]);
    Some(())
}

pub(super) fn conversion(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let is_converted = site.parent().and_then(Site::callee).is_some_and(is_conversion);
    if is_converted || matches!(site.expr(), Expr::Constant(_) | Expr::Construct { .. }) {
        return;
    }
    let is_joined = is(wanted, "string")
        && site.name().is_none()
        && content(has, "list").is_some_and(|element| is(element, "string"));
    let conversion = CONVERSIONS.iter().find(|conversion| is(has, conversion.from) && is(wanted, conversion.to));
    if let Some(function) =
        conversion.map(|conversion| conversion.function).or(is_joined.then_some(known::JOIN_STRINGS))
    {
        proposer.rewrite(Cause::MissingConversion { function }, site, [site.pass_to(function)]);
    }
}

/// `string_of_int s`, where `s` is a string already.
pub(super) fn extra_conversion(proposer: &mut Proposer, call: &Call) {
    if let ([value], [ty]) = (&call.args[..], &call.types()[..])
        && call.is_at_fault
        && is_conversion(call.callee)
        && ty.fits(call.needed())
    {
        let cause = Cause::ExtraConversion { function: call.callee.text().to_owned() };
        proposer.rewrite(cause, call.site, [call.site.replace_by(*value)]);
    }
}

/// `'a'` for `"a"`, `"1"` for `1`, and the reverse.
pub(super) fn quotes(proposer: &mut Proposer, &Suspect { site, ref wanted, .. }: &Suspect) -> Option<()> {
    let inside = site.text().strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?;
    let (needed, new) = match site.constant()? {
        Constant::Char if is(wanted, "string") && inside != "\"" => (Literal::String, format!("\"{inside}\"")),
        Constant::String(value) if is(wanted, "char") && value.len() == 1 && inside != "'" => {
            (Literal::Char, format!("'{inside}'"))
        }
        Constant::String(_) if is(wanted, "int") && is_decimal(&inside.replacen("0x", "0", 1)) => {
            (Literal::Int, inside.to_owned())
        }
        _ => return None,
    };
    let level = if new.starts_with('-') { Level::Negate } else { Level::Atom };
    proposer.rewrite(Cause::Quotes { needed }, site, [site.replace(&new, level)]);
    Some(())
}

/// A value where an option is needed, and the reverse.
pub(super) fn option(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) {
    if content(wanted, "option").is_some_and(|value| has.fits(value)) && !is(has, "option") && !is_function(has) {
        proposer.rewrite(Cause::MissingSome, site, [site.pass_to("Some")]);
    }
    if let &Expr::Construct { arg: Some(value), .. } = site.expr()
        && content(has, "option").is_some_and(|value| value.fits(wanted))
    {
        proposer.rewrite(Cause::ExtraSome, site, [site.replace_by(site.to(value))]);
    }
}

/// `s.(i)` for `s.[i]`, and the reverse.
pub(super) fn index(proposer: &mut Proposer, site: Site) -> Option<()> {
    let Expr::Apply { args, fixity: Fixity::Index, .. } = site.expr() else { return None };
    let [indexed, index] = &args[..] else { return None };
    let (indexed, index) = (site.to(indexed.value), site.to(index.value).text());
    let range = TextRange::new(indexed.outer().end(), site.range().end());
    let (is_string, text) = match site.tokens().words(range)[..] {
        [".", "(", ..] => (true, format!(".[{index}]")),
        [".", "[", ..] => (false, format!(".({index})")),
        _ => return None,
    };
    let is_contradicted = proposer.probe(indexed).is_some_and(|probe| probe.mismatch.is_some());
    proposer.rewrite(Cause::IndexBrackets { is_string, is_contradicted }, site, [Edit { range, text }]);
    Some(())
}

/// A value where the variant type that has one constructor for it is needed.
pub(super) fn constructor(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) -> Option<()> {
    wanted.declaration().filter(|declared| !declared.is_builtin && !has.has_head_of(wanted))?;
    let variant = proposer.declarations().type_of(proposer.program, wanted)?;
    let holds = |constructor: &&ConstructorDecl| match &constructor.args {
        ConstructorArgs::Tuple(args) => {
            matches!(**args, [arg] if spells(Some(variant.declared.home.item.type_expr(arg)), has))
        }
        _ => false,
    };
    let mut fitting = variant.constructors().iter().filter(holds);
    let name = fitting.next().filter(|_| fitting.next().is_none())?.name.name;
    proposer.rewrite(Cause::MissingConstructor { name }, site, [site.pass_to(&name)]);
    Some(())
}

/// A constructor's pattern with too few parts, or with parts that it does not have.
pub(super) fn constructor_pattern(proposer: &mut Proposer, site: Site, takes: usize, given: usize) -> Option<()> {
    let Pat::Construct { name, arg, .. } = site.pat() else { return None };
    let constructor = site.slice(site.absolute(name.span));
    let text = match arg.map(|arg| site.to(arg)) {
        None => format!("{constructor} _"),
        Some(_) if takes == 0 => constructor.to_owned(),
        Some(arg) => {
            let parts = arg.tuple_parts().unwrap_or_else(|| vec![arg]).into_iter().map(|part| part.at(Level::Or));
            let parts: Vec<String> =
                parts.chain(std::iter::repeat_n("_".to_owned(), takes.checked_sub(given)?)).collect();
            format!("{constructor} ({})", parts.join(", "))
        }
    };
    proposer.rewrite(Cause::ConstructorPattern { takes, given }, site, [site.replace(&text, Level::Apply)]);
    Some(())
}

pub(super) fn annotation(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) -> Option<()> {
    /// A variable would make the annotation say less, so it gets the one type that the old annotation was about.
    fn filled(ty: &Shown, content: Option<&Shown>) -> Option<Shown> {
        let ty = ty.as_written();
        match ty.shape {
            Shape::Var(_) => content.cloned(),
            Shape::Unknown | Shape::Row(_) | Shape::Other { .. } => None,
            _ => Some(ty.with_parts(ty.parts().map(|part| filled(part, content)).collect::<Option<_>>()?)),
        }
    }
    let content = std::iter::successors(Some(has), |ty| ty.parts().next().filter(|_| ty.parts().count() == 1)).last();
    let wanted = filled(wanted, content.filter(|ty| ty.parts().count() == 0)).filter(|_| !wanted.is_open())?;
    let is_nested = site.parent().is_some_and(|parent| parent.kind() == site.kind());
    let new = if is_nested && is_loose(&wanted) && !site.is_parenthesized() {
        format!("({wanted})")
    } else {
        wanted.to_string()
    };
    let edit = site.edit(site.range(), &new);
    proposer.rewrite(Cause::WrongAnnotation { new }, site, [edit]);
    Some(())
}

/// A call that is made for its effect, but has a result.
pub(super) fn unused_result(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) {
    if is(wanted, "unit") && !is_function(has) && matches!(site.expr(), Expr::Apply { fixity: Fixity::Call, .. }) {
        proposer.rewrite(Cause::UnusedResult, site, [site.pass_to(known::IGNORE)]);
    }
}

/// A pair where one of its parts is needed.
pub(super) fn projection(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let Shape::Tuple(parts) = &has.shape else { return };
    if parts.len() == 2 && matches!(site.expr(), Expr::Ident(_) | Expr::Apply { .. } | Expr::Field { .. }) {
        for (part, function) in parts.iter().zip(known::PROJECTIONS) {
            if matches_plainly(part, wanted) && !is(part, "list") {
                proposer.rewrite(Cause::MissingProjection { function }, site, [site.pass_to(function)]);
            }
        }
    }
}
