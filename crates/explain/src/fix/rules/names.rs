//! One name for another.

use syntax::ast::Expr;
use syntax::{TextRange, TextSize};
use types::{Problem, Shape};

use crate::fix::scene::{Scene, Suspect};
use crate::mistake::{MISSING_CALL, MISSING_MODULE, SPELLING, WRONG_FUNCTION, WRONG_VARIABLE};
use crate::report::Edit;
use crate::rewrite::Level;
use crate::scope;
use crate::shapes::signature;

/// Functions that do one job on different types. Each has the type that tells it from the others, if one does.
const FAMILIES: &[&[(&str, &str)]] = &[
    &[("print_int", "int"), ("print_float", "float"), ("print_string", "string"), ("print_char", "char")],
    &[("prerr_int", "int"), ("prerr_float", "float"), ("prerr_string", "string"), ("prerr_char", "char")],
    &[("string_of_int", "int"), ("string_of_float", "float"), ("string_of_bool", "bool")],
    &[("float_of_int", "int"), ("float_of_string", "string")],
    &[("int_of_float", "float"), ("int_of_string", "string"), ("int_of_char", "char")],
    &[("float_of_int", "int"), ("int_of_float", "float")],
    &[("string_of_int", "int"), ("int_of_string", "string")],
    &[("abs", "int"), ("abs_float", "float")],
    &[("List.length", "list"), ("Array.length", "array"), ("String.length", "string")],
    &[("fst", ""), ("snd", "")],
    &[("List.map", ""), ("List.iter", ""), ("Array.map", "")],
    &[("List.iter", ""), ("Array.iter", ""), ("String.iter", "")],
    &[("List.fold_left", ""), ("Array.fold_left", "")],
    &[("raise", "exn"), ("failwith", "string")],
];

/// The modules whose functions are most often written without them.
const FORGOTTEN_MODULES: [&str; 4] = ["List", "String", "Array", "Printf"];

/// A spelling fix for an unbound name, or the `rec` or the module that would bind it.
pub(in crate::fix) fn unbound(scene: &mut Scene<'_>, range: TextRange, problem: &Problem) {
    if let Some(site) = scene.program.site_at(range) {
        super::control::missing_rec(scene, site);
        super::references::assignment(scene, site);
        if let Some(name) =
            site.name().filter(|_| site.applied_in().is_some() && site.text().starts_with(char::is_lowercase))
        {
            for qualified in FORGOTTEN_MODULES.map(|module| format!("{module}.{name}")) {
                let idea = MISSING_MODULE.guess(say!("Replace {} by {}", name, qualified));
                scene.offer_plainly(idea, site.edit(site.range(), &qualified));
            }
        }
    }
    let Problem::Unbound { name, similar, .. } = problem else { return };
    let last = name.rsplit('.').next().filter(|last| !last.is_empty()).unwrap_or(name);
    let written = scene.program.text.get(std::ops::Range::<usize>::from(range)).unwrap_or_default();
    let Some(start) = written.find(name.as_str()).map(|start| start + name.len() - last.len()) else { return };
    let range = TextRange::at(range.start() + TextSize::new(start as u32), TextSize::of(last));
    for name in similar {
        let idea = SPELLING.likely(say!("Replace {} by {}", last, name));
        scene.offer_plainly(idea, Edit { range, text: name.to_string() });
    }
}

/// `print_string` for `print_int`, and the like.
pub(super) fn similar_function(scene: &mut Scene, &Suspect { site, ref wanted, .. }: &Suspect) {
    let (old, Shape::Arrow(_, given, _)) = (site.text(), &wanted.shape) else { return };
    let families = FAMILIES.iter().filter(|family| family.iter().any(|(name, _)| *name == old));
    for &(new, takes) in families.flat_map(|family| family.iter()).filter(|(name, _)| *name != old) {
        let action = say!("Replace {} by {}", old, new);
        let idea = match takes {
            "" if old.split('.').next_back() == new.split('.').next_back() => WRONG_FUNCTION.likely(action),
            "" if matches!(old, "fst" | "snd" | "List.map" | "List.iter") => WRONG_FUNCTION.guess(action),
            "" => continue,
            _ if given.builtin(takes).is_some() => WRONG_FUNCTION.likely(action),
            _ => continue,
        };
        scene.offer(idea, site, [site.replace(new, Level::Atom)]);
    }
}

/// A variable in the place of another that nothing uses.
pub(super) fn forgotten_variable<'a>(scene: &mut Scene<'a>, &Suspect { site, ref wanted, .. }: &Suspect<'a>) {
    let Some(old) = site.name() else { return };
    let mut variables = scope::variables(site);
    // Replacing the only use of a variable would leave that one forgotten instead.
    if !variables.iter().any(|&variable| variable.name() == Some(old) && scope::uses(variable).nth(1).is_some()) {
        return;
    }
    variables.truncate(12);
    variables.retain(|&variable| scope::is_forgotten(variable));
    let typed = scene.types(Some(site), &variables).into_iter();
    for (variable, ty) in typed.filter(|(_, ty)| ty.fits(wanted)).take(2) {
        let action = say!("Replace {} by {}", old, variable.text());
        let idea = if ty.is_open() { WRONG_VARIABLE.guess(action) } else { WRONG_VARIABLE.plausible(action) };
        scene.offer(idea, site, [site.replace(variable.text(), Level::Atom)]);
    }
}

/// A part of a recursive function's argument, where the function's result for that part is needed.
pub(super) fn recursive_call<'a>(scene: &mut Scene<'a>, &Suspect { site, ref has, ref wanted }: &Suspect<'a>) {
    let Some((function, true, _)) = scope::enclosing_functions(site).next() else { return };
    let is_part = |variable: &crate::site::Site| {
        let owner = variable
            .outwards()
            .find(|it| !it.cases().is_empty() || matches!(it.expr(), Expr::Fun { .. } | Expr::Let { .. }));
        variable.name() == site.name() && owner.is_some_and(|owner| !owner.cases().is_empty())
    };
    let Some(name) = function.bound_to().filter(|_| {
        !has.is_open() && (matches!(site.expr(), Expr::Tuple(_)) || scope::variables(site).iter().any(is_part))
    }) else {
        return;
    };
    if let [(_, ty)] = &scene.types(Some(site), &[function])[..]
        && let (params, result) = signature(ty)
        && matches!(params[..], [(_, param)] if param.fits(has))
        && result.fits(wanted)
    {
        scene.offer(MISSING_CALL.plausible(say!("Apply {} to it", name)), site, [site.pass_to(name)]);
    }
}

/// A like-named function of the same module, which fits.
pub(in crate::fix) fn sisters(scene: &mut Scene, site: crate::site::Site, names: &[syntax::Name]) {
    let (Expr::Ident(path), [name]) = (site.expr(), names) else { return };
    // A name that is not merely a longer or a shorter form does another job, as one fold does beside the other.
    if !name.starts_with(path.name.as_str()) && !path.name.starts_with(name.as_str()) {
        return;
    }
    if let Some(module) = site.text().strip_suffix(path.name.as_str()) {
        let new = format!("{module}{name}");
        scene.offer(
            WRONG_FUNCTION.plausible(say!("Replace {} by {}", site.text(), new)),
            site,
            [site.replace(&new, Level::Atom)],
        );
    }
}
