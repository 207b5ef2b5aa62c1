//! Integers against floats.

use syntax::Edit;
use syntax::ast::{Constant, Expr, Fixity};

use crate::Cause;
use crate::cause::Power;
use crate::known::{self, ARITHMETIC, Arithmetic, BOXED, Boxed};
use crate::proposer::{Proposer, Suspect};
use crate::shapes::is;
use crate::tree::{Level, Operation, Site};

/// The most nodes of one formula.
const LARGEST_FORMULA: u32 = 400;

pub(super) fn is_decimal(literal: &str) -> bool {
    let digits = literal.strip_prefix('-').unwrap_or(literal).trim_start();
    digits.starts_with(|char: char| char.is_ascii_digit())
        && digits.chars().all(|char| char.is_ascii_digit() || char == '_')
}

/// The digits of a number, without its sign.
fn digits<'a>(site: Site<'a>) -> &'a str {
    site.tokens().within(site.range()).last().map_or("", |token| token.text)
}

/// What ends a whole float: `.` if the definition writes its others so, and else `.0`.
fn fraction(site: Site) -> &'static str {
    let floats = site.item.ids().map(|node| site.to(node)).filter(|other| other.constant() == Some(&Constant::Float));
    let (short, long): (Vec<&str>, Vec<&str>) = floats
        .map(Site::text)
        .filter(|text| text.ends_with('.') || text.ends_with(".0"))
        .partition(|text| text.ends_with('.'));
    if short.len() > long.len() { "." } else { ".0" }
}

fn as_float(site: Site) -> Option<Edit> {
    (site.constant() == Some(&Constant::Int) && is_decimal(digits(site)))
        .then(|| site.edit(site.range(), &format!("{}{}", site.text(), fraction(site))))
}

fn as_int(site: Site) -> Option<Edit> {
    let whole = |text: &'_ str| Some(text.trim_end_matches('0').strip_suffix('.')?.to_owned());
    let is_whole = site.constant() == Some(&Constant::Float) && is_decimal(&whole(digits(site))?);
    Some(site.edit(site.range(), &whole(site.text()).filter(|_| is_whole)?))
}

/// `2` for `2.0`, and the reverse.
pub(super) fn literal(proposer: &mut Proposer, &Suspect { site, ref wanted, .. }: &Suspect) {
    if is(wanted, "float") {
        proposer.rewrite(Cause::FloatLiteral { count: 1 }, site, as_float(site));
    } else if is(wanted, "int") {
        let formula = site.outwards().skip(1).map_while(Calculation::general);
        let divides = formula.map(|calculation| calculation.arithmetic.int).any(|operator| operator == "/");
        proposer.rewrite(Cause::IntLiteral { divides }, site, as_int(site));
    } else if let Some(boxed) =
        BOXED.iter().find(|boxed| is(wanted, boxed.ty) && site.constant() == Some(&Constant::Int))
    {
        let edit = site.edit(site.range(), &format!("{}{}", site.text(), boxed.suffix));
        proposer.rewrite(Cause::BoxedLiteral { ty: boxed.ty }, site, [edit]);
    }
}

/// An application of one of the standard arithmetic operators.
#[derive(Clone, Copy)]
struct Calculation<'a> {
    operator: Site<'a>,
    arithmetic: Arithmetic,
    is_float: bool,
}

impl<'a> Calculation<'a> {
    fn at(site: Site<'a>) -> Option<Self> {
        let &Expr::Apply { func, fixity: Fixity::Infix | Fixity::Prefix, .. } = site.expr() else { return None };
        let (operator, name) = (site.to(func), site.to(func).name()?);
        // A sign is the operator of its name with a tilde.
        let spelled = name.trim_start_matches('~');
        let arithmetic = ARITHMETIC.into_iter().find(|own| own.int == spelled || own.float == Some(spelled))?;
        operator.is_standard(&name).then_some(Self { operator, arithmetic, is_float: arithmetic.int != spelled })
    }

    /// One that floats have too.
    fn general(site: Site<'a>) -> Option<Self> {
        Self::at(site).filter(|calculation| calculation.arithmetic.float.is_some())
    }

    fn on_integers(site: Site<'a>) -> Option<Self> {
        Self::at(site).filter(|calculation| !calculation.is_float && site.infix().is_some())
    }
}

/// The largest formula around `site` that is made of operations of one sort.
fn whole_formula<'a>(site: Site<'a>, sort: fn(Site<'a>) -> Option<Calculation<'a>>) -> Option<Site<'a>> {
    site.outwards().take_while(|&outer| sort(outer).is_some() && outer.node().extent <= LARGEST_FORMULA).last()
}

/// `a + 1` for `Int32.add a 1l`.
pub(super) fn boxed<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) -> Option<()> {
    fn call(site: Site, boxed: Boxed) -> Option<String> {
        let (calculation, Operation { left, right, .. }) = (Calculation::on_integers(site)?, site.infix()?);
        Some(format!(
            "{}.{} {} {}",
            boxed.module,
            calculation.arithmetic.boxed,
            argument(left, boxed),
            argument(right, boxed)
        ))
    }
    fn argument(site: Site, boxed: Boxed) -> String {
        match (call(site, boxed), site.constant()) {
            (Some(call), _) => format!("({call})"),
            (_, Some(Constant::Int)) if site.level() == Level::Negate => format!("({}{})", site.text(), boxed.suffix),
            (_, Some(Constant::Int)) => format!("{}{}", site.text(), boxed.suffix),
            _ => site.as_argument(),
        }
    }
    let clashing = || {
        proposer
            .conflicts
            .iter()
            .filter_map(|conflict| conflict.problem.parts())
            .flat_map(|parts| [&parts.has, &parts.wanted])
    };
    let boxed = BOXED.into_iter().find(|boxed| clashing().any(|ty| is(ty, boxed.ty)))?;
    let root = whole_formula(site, Calculation::on_integers)?;
    proposer.types(&root.subtree().collect::<Vec<_>>(), &[]).iter().find(|part| is(&part.ty, boxed.ty))?;
    proposer.rewrite(
        Cause::BoxedFormula { module: boxed.module },
        root,
        [root.replace(&call(root, boxed)?, Level::Apply)],
    );
    Some(())
}

/// Rewrites a whole formula for floats or for integers, as one wrong operator seldom comes alone.
pub(super) fn arithmetic<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) {
    let Some(root) = whole_formula(site, Calculation::general) else { return };
    let (mut to_float, mut to_int, mut operands, mut pending) = (Vec::new(), Vec::new(), Vec::new(), vec![root]);
    let (mut divides, mut divides_floats) = (false, false);
    while let Some(site) = pending.pop() {
        let Some(Calculation { operator, arithmetic, is_float }) = Calculation::general(site) else {
            operands.push(site);
            continue;
        };
        divides |= arithmetic.int == "/";
        divides_floats |= is_float && arithmetic.int == "/";
        let (edits, other) =
            if is_float { (&mut to_int, Some(arithmetic.int)) } else { (&mut to_float, arithmetic.float) };
        edits.extend(other.map(|other| operator.edit(operator.range(), other)));
        pending.extend(site.children().filter(|&child| child != operator));
    }
    let types = proposer.types(&operands, &[]);
    let computed = |name: &'static str| {
        types
            .iter()
            .filter(move |operand| is(&operand.ty, name) && operand.site.constant().is_none())
            .map(|operand| operand.site)
    };
    let has_float_literal = operands.iter().any(|operand| operand.constant() == Some(&Constant::Float));
    let floats: Vec<Edit> = operands.iter().filter_map(|&operand| as_float(operand)).collect();
    let is_mixed = !to_float.is_empty() || !floats.is_empty() || computed("int").next().is_some() || !has_float_literal;
    if !to_float.is_empty() {
        let edits = [to_float, floats].concat();
        proposer.rewrite(Cause::FloatFormula { converts: false }, root, edits.clone());
        if divides || has_float_literal || computed("float").next().is_some() {
            let converted = computed("int").map(|operand| operand.pass_to(known::TO_FLOAT));
            proposer.rewrite(Cause::FloatFormula { converts: true }, root, edits.into_iter().chain(converted));
        }
    } else if floats.len() > 1 {
        proposer.rewrite(Cause::FloatLiteral { count: floats.len() }, root, floats);
    }
    if !to_int.is_empty() {
        let integers: Vec<Edit> = operands.iter().filter_map(|&operand| as_int(operand)).collect();
        // Whoever divides with `/.` and has no integer that needs `/` wants the fraction.
        let truncates = divides_floats && (!integers.is_empty() || computed("int").next().is_none());
        proposer.rewrite(Cause::IntFormula { is_mixed, truncates, divides }, root, [to_int, integers].concat());
    }
}

/// `x ** 2` and `x ^ 2` on integers, `x ^ 2.0`, and `mod` on floats.
pub(super) fn power(proposer: &mut Proposer, site: Site) -> Option<()> {
    let Operation { left: base, operator, right: exponent } = site.infix()?;
    let as_real = |operand: Site| match operand.constant() {
        Some(Constant::Int) if is_decimal(operand.text()) && operand.level() == Level::Atom => {
            format!("{}.0", operand.text())
        }
        _ => operand.as_argument(),
    };
    let mut rewrite = |cause, text: String, level| proposer.rewrite(cause, site, [site.replace(&text, level)]);
    match operator.standard_name()?.as_str() {
        "mod" if [base, exponent].iter().any(|operand| operand.constant() == Some(&Constant::Float)) => {
            let text = format!("{} {} {}", known::FLOAT_REMAINDER, as_real(base), as_real(exponent));
            rewrite(Cause::FloatRemainder, text, Level::Apply);
        }
        "^" if !matches!(exponent.constant(), Some(Constant::Int | Constant::Float)) => {}
        old @ (known::POWER | "^") => {
            if matches!(exponent.text(), "2" | "2." | "2.0") && base.name().is_some() {
                rewrite(Cause::Power(Power::Square), format!("{0} * {0}", base.text()), Level::Multiply);
            }
            if old == "^" {
                rewrite(
                    Cause::Power(Power::FloatOperator),
                    format!("{} ** {}", as_real(base), as_real(exponent)),
                    Level::Power,
                );
            }
            let [base, exponent] = [base, exponent].map(|operand| match operand.constant() {
                Some(_) => as_real(operand),
                None => format!("{} {}", known::TO_FLOAT, operand.as_argument()),
            });
            rewrite(
                Cause::Power(Power::ThroughFloats),
                format!("{} ({base} ** {exponent})", known::TO_INT),
                Level::Apply,
            );
        }
        _ => {}
    }
    Some(())
}
