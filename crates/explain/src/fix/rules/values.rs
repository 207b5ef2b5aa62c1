//! A value that is one small step from the type that is needed.

use syntax::TextRange;
use syntax::ast::{Constant, ConstructorArgs, Expr, Fixity};
use types::{Shape, Shown};

use super::calls::CallSite;
use super::numbers::{constant, is_decimal};
use crate::declarations::Declarations;
use crate::fix::scene::{Scene, Suspect};
use crate::mistake::{
    ANNOTATION, CONVERSION, EMPTY_VALUE, EXTRA_CONVERSION, EXTRA_SOME, INDEX_BRACKETS, MISSING_CONSTRUCTOR,
    MISSING_PROJECTION, MISSING_SOME, QUOTES, UNUSED_RESULT,
};
use crate::rewrite::Level;
use crate::shapes::{content, is, is_function, last_name, matches_plainly, nominal, spells};
use crate::site::Site;

/// From which type to which, by what. None parses a string: nothing says that it holds a number.
const CONVERSIONS: [(&str, &str, &str); 15] = [
    ("int", "float", "float_of_int"),
    ("float", "int", "int_of_float"),
    ("int", "string", "string_of_int"),
    ("float", "string", "string_of_float"),
    ("bool", "string", "string_of_bool"),
    ("char", "string", "String.make 1"),
    ("char", "int", "Char.code"),
    ("int", "char", "Char.chr"),
    ("bytes", "string", "Bytes.to_string"),
    ("string", "bytes", "Bytes.of_string"),
    ("int", "int64", "Int64.of_int"),
    ("int64", "int", "Int64.to_int"),
    ("int", "int32", "Int32.of_int"),
    ("list", "array", "Array.of_list"),
    ("array", "list", "Array.to_list"),
];

const EMPTY_VALUES: [(&str, &str); 6] =
    [("int", "0"), ("float", "0.0"), ("string", "\"\""), ("list", "[]"), ("option", "None"), ("unit", "()")];

/// The value of a type that holds nothing.
pub(super) fn empty_value(ty: &Shown) -> Option<String> {
    match &ty.shape {
        Shape::Tuple(parts) => {
            Some(format!("({})", parts.iter().map(empty_value).collect::<Option<Vec<_>>>()?.join(", ")))
        }
        _ => EMPTY_VALUES.iter().find(|(name, _)| is(ty, name)).map(|(_, value)| (*value).to_owned()),
    }
}

/// `[]` for `0`, and the like.
pub(super) fn empty(scene: &mut Scene, &Suspect { site, ref wanted, .. }: &Suspect) {
    // As an operand it is a value in its own right, and nobody means `()` where they wrote a value.
    let is_doubtful =
        site.parent().and_then(super::lists::operands).is_some() || is(wanted, "unit") || site.text() == "None";
    if let Some(value) = empty_value(wanted).filter(|_| EMPTY_VALUES.iter().any(|(_, empty)| *empty == site.text())) {
        let action = say!("Replace {} by {}", site.text(), value);
        let idea = if is_doubtful { EMPTY_VALUE.guess(action) } else { EMPTY_VALUE.likely(action) };
        scene.offer(idea, site, [site.replace(&value, Level::Atom)]);
    }
}

pub(super) fn conversion(scene: &mut Scene, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let is_converted =
        matches!(site.parent().map(Site::expr), Some(Expr::Apply { func, .. }) if is_conversion(site.to(*func)));
    if is_converted || matches!(site.expr(), Expr::Constant(_) | Expr::Construct { .. }) {
        return;
    }
    let joined = (is(wanted, "string")
        && site.name().is_none()
        && content(has, "list").is_some_and(|element| is(element, "string")))
    .then_some("String.concat \"\"");
    let function = CONVERSIONS.iter().find(|(from, to, _)| is(has, from) && is(wanted, to)).map(|it| it.2);
    if let Some(function) = function.or(joined) {
        scene.offer(CONVERSION.plausible(say!("Convert with {}", function)), site, [site.pass_to(function)]);
    }
}

/// `'a'` for `"a"`, `"1"` for `1`, and the reverse.
pub(super) fn quotes(scene: &mut Scene, &Suspect { site, ref wanted, .. }: &Suspect) {
    let text = site.text();
    let inside = text.strip_prefix(['"', '\'']).and_then(|rest| rest.strip_suffix(['"', '\'']));
    let (action, new) = match (constant(site), inside) {
        (Some(Constant::Char), Some(inside)) if is(wanted, "string") && inside != "\"" => {
            (say!("Write a string"), format!("\"{inside}\""))
        }
        (Some(Constant::String(value)), Some(inside)) if is(wanted, "char") && value.len() == 1 && inside != "'" => {
            (say!("Write a character"), format!("'{inside}'"))
        }
        (Some(Constant::String(_)), Some(inside))
            if is(wanted, "int") && is_decimal(&inside.replacen("0x", "0", 1)) =>
        {
            (say!("Write an integer"), inside.to_owned())
        }
        _ => return,
    };
    let level = if new.starts_with('-') { Level::Negate } else { Level::Atom };
    scene.offer(QUOTES.likely(action), site, [site.replace(&new, level)]);
}

/// A value where an option is needed, and the reverse.
pub(super) fn option(scene: &mut Scene, &Suspect { site, ref has, ref wanted }: &Suspect) {
    if content(wanted, "option").is_some_and(|value| has.fits(value)) && !is(has, "option") && !is_function(has) {
        scene.offer(MISSING_SOME.likely(say!("Wrap it in `Some`")), site, [site.pass_to("Some")]);
    }
    if let Expr::Construct { name, arg: Some(value) } = site.expr()
        && name.name == "Some"
        && content(has, "option").is_some_and(|value| value.fits(wanted))
    {
        let value = site.to(*value);
        scene.offer(EXTRA_SOME.plausible(say!("Remove the `Some`")), site, [site.replace(value.text(), value.level())]);
    }
}

/// `s.(i)` for `s.[i]`, and the reverse.
pub(super) fn index(scene: &mut Scene, site: Site) {
    let Expr::Apply { args, fixity: Fixity::Index, .. } = site.expr() else { return };
    let [indexed, index] = &args[..] else { return };
    let range = TextRange::new(site.to(indexed.value).outer().end(), site.range().end());
    let index = site.to(index.value).text();
    let (action, text) = match site.slice(range).get(..2) {
        Some(".(") => (say!("Index it as a string"), format!(".[{index}]")),
        Some(".[") => (say!("Index it as an array"), format!(".({index})")),
        _ => return,
    };
    // Where nothing else says what is indexed, either kind of brackets would type.
    let is_evident = scene.probe(site.to(indexed.value)).is_some_and(|it| it.mismatch.is_some());
    scene.offer(
        if is_evident { INDEX_BRACKETS.evident(action) } else { INDEX_BRACKETS.guess(action) },
        site,
        [crate::report::Edit { range, text }],
    );
}

/// A value where the variant type that has a constructor for it is needed.
pub(super) fn constructor(scene: &mut Scene, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let Some((name, _)) = nominal(wanted).filter(|(_, it)| !it.is_builtin && !has.has_head_of(wanted)) else { return };
    let declarations = Declarations::of(&scene.program);
    let fitting: Vec<_> = (declarations.constructors())
        .filter(|(declared, decl, constructor)| {
            let holds = |args: &[_]| matches!(*args, [arg] if spells(Some(declared.home.item.type_expr(arg)), has));
            !declared.in_signature
                && decl.name.name == last_name(name)
                && matches!(&constructor.args, ConstructorArgs::Tuple(args) if holds(args))
        })
        .collect();
    if let [(.., constructor)] = fitting[..] {
        let name = constructor.name.name;
        scene.offer(MISSING_CONSTRUCTOR.likely(say!("Wrap it in {}", name)), site, [site.pass_to(&name)]);
    }
}

pub(super) fn annotation(scene: &mut Scene, &Suspect { site, ref has, ref wanted }: &Suspect) {
    /// A variable would make the annotation say less, so it gets the one type that the old annotation was about.
    fn filled(ty: &Shown, content: Option<&Shown>) -> Option<Shown> {
        match ty.shape {
            Shape::Var(_) => content.cloned(),
            Shape::Unknown | Shape::Other { .. } => None,
            _ => Some(ty.with_parts(ty.parts().map(|part| filled(part, content)).collect::<Option<_>>()?)),
        }
    }
    let content = std::iter::successors(Some(has), |ty| ty.parts().next().filter(|_| ty.parts().count() == 1)).last();
    if let Some(wanted) = filled(wanted, content.filter(|it| it.parts().count() == 0)).filter(|_| !wanted.is_open()) {
        let text = wanted.to_string();
        let is_nested = site.parent().is_some_and(|parent| parent.kind() == site.kind());
        let is_loose = matches!(wanted.shape, Shape::Arrow(..) | Shape::Tuple(_));
        let text = if is_nested && is_loose && !site.is_parenthesized() { format!("({text})") } else { text };
        let idea = ANNOTATION.plausible(say!("Change the annotation to {}", text));
        scene.offer(idea, site, [site.edit(site.range(), &text)]);
    }
}

fn is_conversion(function: Site) -> bool {
    matches!(function.text(), "float" | "int_of_string" | "float_of_string")
        || CONVERSIONS.iter().any(|it| it.2 == function.text())
}

/// `string_of_int s`, where `s` is a string already.
pub(super) fn extra_conversion(scene: &mut Scene, call: &CallSite) {
    let (types, needed) = call.types();
    if let ([value], [ty]) = (&call.args[..], &types[..])
        && call.is_at_fault
        && is_conversion(call.callee)
        && ty.fits(needed)
    {
        let idea = EXTRA_CONVERSION.likely(say!("Remove {}", call.callee.text()));
        scene.offer(idea, call.site, [call.site.replace(value.text(), value.level())]);
    }
}

/// A call that is made for its effect, but has a result.
pub(super) fn unused_result(scene: &mut Scene, &Suspect { site, ref has, ref wanted }: &Suspect) {
    if is(wanted, "unit") && !is_function(has) && matches!(site.expr(), Expr::Apply { fixity: Fixity::Call, .. }) {
        scene.offer(UNUSED_RESULT.guess(say!("Ignore the result")), site, [site.pass_to("ignore")]);
    }
}

/// A pair where one of its parts is needed.
pub(super) fn projection(scene: &mut Scene, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let Shape::Tuple(parts) = &has.shape else { return };
    if parts.len() == 2 && matches!(site.expr(), Expr::Ident(_) | Expr::Apply { .. } | Expr::Field { .. }) {
        for (_, function) in
            parts.iter().zip(["fst", "snd"]).filter(|(part, _)| matches_plainly(part, wanted) && !is(part, "list"))
        {
            scene.offer(
                MISSING_PROJECTION.guess(say!("Take one part with {}", function)),
                site,
                [site.pass_to(function)],
            );
        }
    }
}
