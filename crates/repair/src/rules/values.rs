//! A value that is one small step from the type that is needed.

use syntax::ast::{Constant, Expr, Fixity, Pat};
use syntax::{Edit, TextRange};
use types::{Shape, Shown};

use super::lists::Join;
use super::numbers::is_decimal;
use crate::cause::Literal;
use crate::proposer::{Proposer, Suspect};
use crate::shapes::{EMPTY_VALUES, content, empty_value, is, is_function, is_loose};
use crate::tree::{Level, Site};
use crate::{Cause, LocationKind};

/// `[]` for `0`, and the like.
pub(super) fn empty(proposer: &mut Proposer, &Suspect { site, ref wanted, .. }: &Suspect) -> Option<()> {
    let old = match site.expr() {
        Expr::Construct { arg: None, .. } => site.tokens().words(site.range()).concat(),
        _ => site.constant().and(site.quote())?,
    };
    let (new, level) = empty_value(wanted)?;
    let is_empty = |value: &str| site.is_constructor(value) || site.text() == value;
    // As an operand it is a value in its own right, and nobody means `()` where they wrote a value.
    let is_doubtful = !EMPTY_VALUES.iter().any(|(_, value)| is_empty(value))
        || site.parent().and_then(Join::at).is_some()
        || is(wanted, "unit")
        || old == "None";
    let edit = site.replace(&new, level);
    proposer.rewrite(Cause::EmptyValue { old, new, is_doubtful }, site, [edit]);
    Some(())
}

/// `'a'` for `"a"`, `"1"` for `1`, and the reverse, also throughout a list or an or-pattern.
pub(super) fn quotes(proposer: &mut Proposer, &Suspect { site, ref wanted, .. }: &Suspect) -> Option<()> {
    let (literals, wanted) = match (site.expr(), site.pat()) {
        (Expr::List(_), _) => (site.children().collect(), content(wanted, "list")?),
        (_, Pat::Or(_)) => (site.children().collect(), wanted),
        _ => (vec![site], wanted),
    };
    let requoted: Vec<_> = literals.into_iter().map(|literal| requoted(literal, wanted)).collect::<Option<_>>()?;
    proposer.rewrite(Cause::Quotes { needed: requoted.first()?.0 }, site, requoted.into_iter().map(|(_, edit)| edit));
    Some(())
}

fn requoted(site: Site, wanted: &Shown) -> Option<(Literal, Edit)> {
    let inside = site.text().strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?;
    let quoted = |quote: &str| format!("{quote}{}{inside}{quote}", if inside == quote { "\\" } else { "" });
    let (needed, new) = match site.constant()? {
        Constant::Char if is(wanted, "string") => (Literal::String, quoted("\"")),
        Constant::String(value) if is(wanted, "char") && value.len() == 1 => (Literal::Char, quoted("'")),
        Constant::String(_) if is(wanted, "int") && is_decimal(&inside.replacen("0x", "0", 1)) => {
            (Literal::Int, inside.to_owned())
        }
        _ => return None,
    };
    let level = if new.starts_with('-') { Level::Negate } else { Level::Atom };
    Some((needed, site.replace(&new, level)))
}

/// A pattern for a value where an option is matched, and an option where its value is needed.
pub(super) fn option(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let is_content = content(wanted, "option").is_some_and(|value| has.fits(value));
    if is_content && site.kind() == LocationKind::Pattern && !is(has, "option") && !is_function(has) {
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

/// A constructor's pattern with too few parts, or with parts that it does not have.
pub(super) fn constructor_pattern(proposer: &mut Proposer, site: Site, takes: usize, given: usize) -> Option<()> {
    let Pat::Construct { name, arg, .. } = site.pat() else { return None };
    let constructor = site.slice(site.absolute(name.span));
    let texts = match arg.map(|arg| site.to(arg)) {
        None => vec![format!("{constructor} _")],
        Some(_) if takes == 0 => vec![constructor.to_owned()],
        Some(arg) => {
            let parts: Vec<String> =
                arg.tuple_parts().unwrap_or_else(|| vec![arg]).iter().map(|part| part.at(Level::Or)).collect();
            let blanks = vec!["_".to_owned(); takes.checked_sub(given)?];
            let padded =
                |gap| format!("{constructor} ({})", [&parts[..gap], &blanks, &parts[gap..]].concat().join(", "));
            (0..=parts.len()).rev().map(padded).collect()
        }
    };
    for text in texts {
        proposer.rewrite(Cause::ConstructorPattern { takes, given }, site, [site.replace(&text, Level::Apply)]);
    }
    Some(())
}

/// `List.map Some` for `List.map (fun x -> Some x)`.
pub(super) fn constructor_as_function(proposer: &mut Proposer, &Suspect { site, ref wanted, .. }: &Suspect) {
    if !matches!(site.expr(), Expr::Construct { arg: None, .. }) || !is_function(wanted) {
        return;
    }
    for (parameters, argument) in [("x", "x"), ("x y", "(x, y)"), ("(x, y)", "(x, y)")] {
        let edit = site.replace(&format!("fun {parameters} -> {} {argument}", site.text()), Level::Open);
        proposer.rewrite(Cause::ConstructorAsFunction { name: site.text().to_owned() }, site, [edit]);
    }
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
