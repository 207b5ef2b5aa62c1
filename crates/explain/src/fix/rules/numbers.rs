//! Integers against floats.

use syntax::ast::{Constant, Expr, Fixity, NodeKind, Pat};

use crate::fix::scene::{Scene, Suspect};
use crate::mistake::{FLOAT_LITERAL, FLOAT_OPERATOR, INT_LITERAL, INT_OPERATOR, NUMBER_SUFFIX, POWER};
use crate::report::Edit;
use crate::rewrite::Level;
use crate::shapes::is;
use crate::site::Site;

/// Each integer operator, with the one for floats.
const OPERATORS: [(&str, &str); 4] = [("+", "+."), ("-", "-."), ("*", "*."), ("/", "/.")];
/// The other types of integer, each with its module and the suffix of its literals.
const BOXED: [(&str, &str, char); 3] =
    [("int32", "Int32", 'l'), ("int64", "Int64", 'L'), ("nativeint", "Nativeint", 'n')];
const BOXED_OPERATIONS: [(&str, &str); 8] = [
    ("+", "add"),
    ("-", "sub"),
    ("*", "mul"),
    ("/", "div"),
    ("mod", "rem"),
    ("land", "logand"),
    ("lor", "logor"),
    ("lxor", "logxor"),
];
/// The most nodes of one formula.
const LARGEST_FORMULA: u32 = 400;

pub(super) fn constant<'a>(site: Site<'a>) -> Option<&'a Constant> {
    match &site.node().kind {
        NodeKind::Expr(Expr::Constant(constant)) | NodeKind::Pat(Pat::Constant(constant)) => Some(constant),
        _ => None,
    }
}

pub(super) fn is_decimal(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text).trim_start();
    digits.starts_with(|char: char| char.is_ascii_digit())
        && digits.chars().all(|char| char.is_ascii_digit() || char == '_')
}

fn as_float(site: Site) -> Option<Edit> {
    let text = site.text();
    (constant(site) == Some(&Constant::Int) && is_decimal(text)).then(|| site.edit(site.range(), &format!("{text}.0")))
}

fn as_int(site: Site) -> Option<Edit> {
    let whole = site.text().trim_end_matches('0').strip_suffix('.')?;
    (constant(site) == Some(&Constant::Float) && is_decimal(whole)).then(|| site.edit(site.range(), whole))
}

/// `2` for `2.0`, and the reverse.
pub(super) fn literal(scene: &mut Scene, &Suspect { site, ref wanted, .. }: &Suspect) {
    if is(wanted, "float") {
        scene.offer(FLOAT_LITERAL.likely(say!("Write a float")), site, as_float(site));
    } else if is(wanted, "int") {
        scene.offer(INT_LITERAL.likely(say!("Write an integer")), site, as_int(site));
    } else if let Some((name, _, suffix)) =
        BOXED.iter().find(|it| is(wanted, it.0) && constant(site) == Some(&Constant::Int))
    {
        let edit = site.edit(site.range(), &format!("{}{suffix}", site.text()));
        scene.offer(NUMBER_SUFFIX.evident(say!("Write an {}", name)), site, [edit]);
    }
}

/// `a + 1` for `Int32.add a 1l`.
pub(super) fn boxed<'a>(scene: &mut Scene<'a>, site: Site<'a>) {
    fn operation(site: Site<'_>) -> Option<(Site<'_>, &'static str, Site<'_>)> {
        let (left, operator, right) = site.infix()?;
        Some((left, BOXED_OPERATIONS.iter().find(|it| it.0 == operator.text())?.1, right))
    }
    fn rewritten(site: Site, module: &str, suffix: char) -> String {
        match (operation(site), constant(site)) {
            (Some((left, name, right)), _) => {
                format!("({module}.{name} {} {})", rewritten(left, module, suffix), rewritten(right, module, suffix))
            }
            (_, Some(Constant::Int)) => site.as_argument().replace(site.text(), &format!("{}{suffix}", site.text())),
            _ => site.as_argument(),
        }
    }
    let Some(root) =
        site.outwards().take_while(|&it| operation(it).is_some() && it.node().extent <= LARGEST_FORMULA).last()
    else {
        return;
    };
    if !["nt32", "nt64", "ativeint"].iter().any(|word| scene.program.text.contains(word))
        && !root
            .subtree()
            .any(|it| matches!(constant(it), Some(Constant::Int32 | Constant::Int64 | Constant::NativeInt)))
    {
        return;
    }
    let types = scene.types(None, &root.subtree().collect::<Vec<_>>());
    if let Some(&(_, module, suffix)) = BOXED.iter().find(|it| types.iter().any(|(_, ty)| is(ty, it.0))) {
        let text = rewritten(root, module, suffix);
        scene.offer(
            NUMBER_SUFFIX.evident(say!("Compute with {}", module)),
            root,
            [root.replace(&text[1..text.len() - 1], Level::Apply)],
        );
    }
}

/// The operator of an arithmetic expression, with its spellings for integers and for floats.
fn operator(site: Site) -> Option<(Site, &'static str, &'static str)> {
    let Expr::Apply { func, fixity: Fixity::Infix | Fixity::Prefix, .. } = site.expr() else { return None };
    let text = site.to(*func).text();
    OPERATORS
        .iter()
        .find(|(int, float)| text == *int || text == *float)
        .map(|&(int, float)| (site.to(*func), int, float))
}

/// The operations of the formula at `site`, and its operands.
fn formula(site: Site) -> (Vec<Site>, Vec<Site>) {
    let (mut operations, mut operands, mut pending) = (Vec::new(), Vec::new(), vec![site]);
    while let Some(site) = pending.pop() {
        match site.expr() {
            Expr::Apply { args, .. } if operator(site).is_some() => {
                operations.push(site);
                pending.extend(args.iter().map(|arg| site.to(arg.value)));
            }
            _ => operands.push(site),
        }
    }
    (operations, operands)
}

/// Rewrites a whole formula for floats or for integers, as one wrong operator seldom comes alone.
pub(super) fn arithmetic<'a>(scene: &mut Scene<'a>, site: Site<'a>) {
    let formulas = site.outwards().take_while(|&it| operator(it).is_some() && it.node().extent <= LARGEST_FORMULA);
    let Some(root) = formulas.last() else { return };
    let (operations, operands) = formula(root);
    let types = scene.types(None, &operands);
    let has = |name: &'static str| {
        types.iter().filter(move |(site, ty)| is(ty, name) && constant(*site).is_none()).map(|(site, _)| *site)
    };
    let respell = |to_float: bool| -> Vec<Edit> {
        let operators = operations.iter().filter_map(|&operation| operator(operation));
        let wrong = operators.filter(|&(site, int, _)| (site.text() == int) == to_float);
        wrong.map(|(site, int, float)| site.edit(site.range(), if to_float { float } else { int })).collect()
    };
    let (to_float, to_int) = (respell(true), respell(false));
    let floats: Vec<Edit> = operands.iter().filter_map(|&operand| as_float(operand)).collect();
    let is_int_in_part = !to_float.is_empty() || !floats.is_empty();
    if !to_float.is_empty() {
        let edits = [to_float, floats].concat();
        scene.offer(FLOAT_OPERATOR.likely(say!("Compute with floats")), root, edits.clone());
        let converted = edits.into_iter().chain(has("int").map(|operand| operand.pass_to("float_of_int")));
        if has("float").next().is_some() || operands.iter().any(|&it| constant(it) == Some(&Constant::Float)) {
            scene.offer(
                FLOAT_OPERATOR.plausible(say!("Convert the integers, and compute with floats")),
                root,
                converted,
            );
        }
    } else if floats.len() > 1 {
        scene.offer(FLOAT_LITERAL.likely(say!("Write floats")), root, floats);
    }
    if !to_int.is_empty() {
        let edits = to_int.into_iter().chain(operands.iter().filter_map(|&operand| as_int(operand)));
        let action = say!("Compute with integers");
        // Whoever wrote floats throughout meant them.
        let is_mixed = is_int_in_part
            || has("int").next().is_some()
            || operands.iter().all(|&it| constant(it) != Some(&Constant::Float));
        let idea = if is_mixed { INT_OPERATOR.likely(action) } else { INT_OPERATOR.guess(action) };
        scene.offer(idea, root, edits);
    }
}

/// `x ** 2` and `x ^ 2` on integers, `x ^ 2.0`, and `mod` on floats.
pub(super) fn power<'a>(scene: &mut Scene<'a>, site: Site<'a>) {
    let Some((base, operator, exponent)) = site.infix() else { return };
    let as_real = |operand: Site| match constant(operand) {
        Some(Constant::Int) if is_decimal(operand.text()) => format!("{}.0", operand.text()),
        _ => operand.as_argument(),
    };
    match operator.text() {
        "mod" if [base, exponent].iter().any(|&it| constant(it) == Some(&Constant::Float)) => {
            let edit = site.replace(&format!("Float.rem {} {}", as_real(base), as_real(exponent)), Level::Apply);
            scene.offer(FLOAT_OPERATOR.plausible(say!("Take the remainder with `Float.rem`")), site, [edit]);
        }
        "^" if !matches!(constant(exponent), Some(Constant::Int | Constant::Float)) => {}
        old @ ("**" | "^") => {
            if matches!(exponent.text(), "2" | "2." | "2.0") && base.name().is_some() {
                let edit = site.replace(&format!("{0} * {0}", base.text()), Level::Multiply);
                scene.offer(POWER.likely(say!("Multiply it by itself")), site, [edit]);
            }
            if old == "^" {
                let edit = site.replace(&format!("{} ** {}", as_real(base), as_real(exponent)), Level::Power);
                scene.offer(POWER.plausible(say!("Use `**` instead of `^`")), site, [edit]);
            }
            let [base, exponent] = [base, exponent].map(|operand| match constant(operand) {
                Some(_) => as_real(operand),
                None => format!("float_of_int {}", operand.as_argument()),
            });
            let edit = site.replace(&format!("int_of_float ({base} ** {exponent})"), Level::Apply);
            scene.offer(POWER.plausible(say!("Compute the power with floats")), site, [edit]);
        }
        _ => {}
    }
}
