//! A name that means something else than its author thinks.

use syntax::ast::{Constant, DeclKind, Expr, NodeKind, Pat, TypeDecl};
use syntax::{Name, TextRange, TextSize};
use types::{Conflict, Discord, Hidden, Meaning, Parts, Shown};

use super::{Spot, Study, insertion};
use crate::declarations::Declared;
use crate::header::Header;
use crate::mistake::{DUPLICATE_TYPE, EQUALITY, SAME_NAME, SHADOWED, WRONG_FUNCTION};
use crate::report::Edit;
use crate::rewrite::Level;
use crate::scope::is_use_of;
use crate::shapes::{is, last_name, nominal};
use crate::site::Site;

/// Modules with the same operators, of which the second also passes on the `Error` of a result.
const MONADS: [[&str; 2]; 2] = [["Lwt", "Lwt_result"], ["Deferred", "Deferred.Result"]];

pub(super) fn propose(study: &mut Study, conflict: &Conflict) {
    let parts = conflict.problem.parts();
    for site in study.core(conflict) {
        if let Some(meaning) = study.program.subject.meaning(site.loc) {
            opened(study, site, meaning, parts);
            other_monad(study, site, meaning, parts);
        }
        printer(study, site);
    }
    if let Some(Parts { has, wanted, discord: Discord::Heads { shared } }) =
        parts.filter(|it| nominal(&it.has).is_some())
    {
        defined_twice(study, [has, wanted]);
        study.core(conflict).for_each(|site| _ = ambiguous(study, site, [has, wanted], shared));
    }
}

fn opened(study: &mut Study, site: Site, Meaning { module, hides }: Meaning, parts: Option<&Parts>) -> Option<()> {
    let name = site.name()?;
    let qualified = |module: &str| {
        if name.starts_with(char::is_alphabetic) { format!("{module}.{name}") } else { format!("{module}.( {name} )") }
    };
    match hides? {
        Hidden::Defined(at) => {
            let binder = Some(study.program.site(at)).filter(|it| it.is_local() && !it.node().synthetic)?;
            let subject = study.program.subject;
            let means_it = |it: &Site| {
                subject.binder(it.loc) == Some(at)
                    || it.loc == site.loc
                    || subject.meaning(it.loc).is_some_and(|it| it.hides == hides) && it.loc.item == site.loc.item
            };
            let uses: Vec<Site> = study.sites().filter(|&it| is_use_of(it, name)).filter(means_it).collect();
            let new = Some(format!("{name}'"))
                .filter(|_| name.starts_with(char::is_alphabetic) && uses.iter().all(|it| !it.node().synthetic))?;
            let message = say!(
                "here {} means {}, as opening {} hides the {} of this file",
                name,
                qualified(&module),
                module,
                name
            );
            let edits = uses.into_iter().chain([binder]).map(|it| Edit { range: it.range(), text: new.clone() });
            let cited = study.evidence(binder.range(), false, say!("this {} is hidden", name));
            study.offer(
                SHADOWED
                    .at(site, 0.85, message)
                    .citing([cited])
                    .mended_by(say!("Rename the hidden {} to {}", name, new), edits),
            );
        }
        Hidden::Opened(_) if matches!(name, "=" | "<>" | "<" | ">" | "<=" | ">=" | "compare" | "min" | "max") => {
            comparison(study, site, &qualified(&module), parts?);
        }
        // Who opens a replacement of the standard library means its names.
        Hidden::Opened(_)
            if matches!(module.as_str(), "Base" | "Core" | "Core_kernel" | "Batteries" | "Containers") => {}
        Hidden::Opened(earlier) if !earlier.is_empty() => {
            let message = say!("here {} means {}, which hides {}", name, qualified(&module), qualified(&earlier));
            let edit = match site.applied_in().and_then(|call| Some((call, call.infix()?))) {
                Some((call, (left, _, right))) => call.replace(
                    &format!("{} {} {}", qualified(&earlier), left.as_argument(), right.as_argument()),
                    Level::Apply,
                ),
                None => site.edit(site.range(), &qualified(&earlier)),
            };
            study.offer(SHADOWED.at(site, 0.6, message).mended_by(say!("Use {}", qualified(&earlier)), [edit]));
        }
        Hidden::Opened(_) => {}
    }
    Some(())
}

/// Base's `=` and its kin, which take integers only.
fn comparison(study: &mut Study, operator: Site, meaning: &str, parts: &Parts) -> Option<()> {
    let (taken, given) = if is(&parts.has, "int") { (&parts.has, &parts.wanted) } else { (&parts.wanted, &parts.has) };
    let own = nominal(given).and_then(|(name, declared)| match name.rsplit_once('.') {
        Some((module, _)) => Some(module.to_owned()),
        None => (declared.is_builtin && given.parts().count() == 0).then(|| name[..1].to_uppercase() + &name[1..]),
    });
    let message =
        say!("here {} means {}, which compares only values of type {}, not {}", operator.text(), meaning, taken, given);
    let (name, call) = (operator.name()?, operator.applied_in().filter(|call| call.infix().is_some()));
    for module in own.iter().map(String::as_str).chain(["Poly", "Stdlib"]) {
        let (shown, edit) = match call.and_then(|call| Some((call, call.infix()?))) {
            Some((call, (left, _, right))) if name == "=" && own.as_deref() == Some(module) => {
                let text = format!("{module}.equal {} {}", left.as_argument(), right.as_argument());
                (format!("{module}.equal"), call.replace(&text, Level::Apply))
            }
            Some((call, _)) => {
                (format!("{module}.( {name} )"), call.replace(&format!("{module}.({})", call.text()), Level::Atom))
            }
            None => {
                (format!("{module}.{}", operator.text()), insertion(operator.range().start(), format!("{module}.")))
            }
        };
        study.offer(EQUALITY.at(operator, 0.85, message.clone()).mended_by(say!("Compare with {}", shown), [edit]));
    }
    Some(())
}

/// The bind of `Lwt` for that of `Lwt_result`, or the reverse.
fn other_monad(study: &mut Study, site: Site, Meaning { module, .. }: Meaning, parts: Option<&Parts>) -> Option<()> {
    parts.filter(|parts| is(&parts.has, "result") || is(&parts.wanted, "result"))?;
    let (root, rest) = module.rsplit_once('.')?;
    let other = MONADS
        .iter()
        .find_map(|&[plain, result]| (root == plain).then_some(result).or((root == result).then_some(plain)))?;
    let is_it = |decl: &syntax::ast::Decl, text: &dyn Fn(TextRange) -> bool| match &decl.kind {
        DeclKind::Open(opened) if text(opened.span) => Some(opened.span),
        _ => None,
    };
    let local = site.outwards().find_map(|it| match it.expr() {
        Expr::LetDecl { decl, .. } => {
            is_it(decl, &|span| it.slice(it.absolute(span)) == module).map(|span| it.absolute(span))
        }
        _ => None,
    });
    let mut global = study
        .declarations()
        .all
        .iter()
        .filter(|it| !it.home.is_foreign)
        .filter_map(|it| is_it(it.decl, &|span| it.home.text(span) == module).map(|span| it.home.range(span)));
    let range = local.or(global.rfind(|range| range.end() < site.range().start()))?;
    let (new, operator) = (format!("{other}.{rest}"), site.name().unwrap_or("let*"));
    let message =
        say!("the {} of {} is used, but the code treats a `result` as that of {} does", operator, module, new);
    let relaxation = SHADOWED.at(Spot::new(range, crate::report::LocationKind::Declaration), 0.6, message);
    study.offer(relaxation.mended_by(say!("Open {} instead", new), [Edit { range, text: new }]));
    Some(())
}

/// `sprintf` for `asprintf`, or `Printf` for `Format`, with a `%a`.
fn printer(study: &mut Study, site: Site) -> Option<()> {
    let Expr::Constant(Constant::String(format)) = site.expr() else { return None };
    let &Expr::Apply { func, .. } = site.parent().filter(|_| format.contains("%a"))?.expr() else { return None };
    let callee = site.to(func);
    let new = match last_name(callee.text()) {
        "sprintf" => "Format.asprintf".to_owned(),
        name @ ("printf" | "eprintf") if !callee.text().starts_with("Format") => format!("Format.{name}"),
        _ => return None,
    };
    let message = say!(
        "the `%a` of {} does not take a printer that writes to a formatter, as that of {} does",
        callee.text(),
        new
    );
    study.offer(
        WRONG_FUNCTION.at(callee, 0.85, message).mended_by(say!("Use {}", new), [callee.edit(callee.range(), &new)]),
    );
    Some(())
}

/// The declaration of a type in this file.
fn declaration_of<'a>(study: &Study<'a>, ty: &Shown) -> Option<(&'a Declared<'a>, &'a TypeDecl)> {
    let (name, known) = nominal(ty)?;
    let item = study.program.subject.item(study.program.subject.find(known.home)?);
    study
        .declarations()
        .types()
        .find(|(declared, decl)| std::ptr::eq(declared.home.item, item) && decl.name.name == last_name(name))
}

fn defined_twice(study: &mut Study, types: [&Shown; 2]) -> Option<()> {
    let [Some((one, first)), Some((other, second))] = types.map(|ty| declaration_of(study, ty)) else { return None };
    let whole = |it: &Declared| it.home.range(it.decl.span);
    let (earlier, later) = if whole(one).start() < whole(other).start() { (one, other) } else { (other, one) };
    let words =
        |it: &Declared<'_>| it.home.text(it.decl.span).split_whitespace().filter(|it| *it != "|").collect::<String>();
    if first.name.name != second.name.name || std::ptr::eq(earlier, later) || words(earlier) != words(later) {
        return None;
    }
    let message =
        say!("this defines {} a second time, which makes a different type with the same name", first.name.name);
    let cited = study.evidence(
        earlier.name(types::Namespace::Type, &first.name.name)?,
        false,
        say!("the first {} is defined here", first.name.name),
    );
    let rest = &study.program.text[usize::from(whole(later).end())..];
    let range =
        TextRange::new(whole(later).start(), whole(later).end() + TextSize::of(rest) - TextSize::of(rest.trim_start()));
    let relaxation = DUPLICATE_TYPE.at(Spot::declared(later.home, later.decl.span), 0.85, message).citing([cited]);
    study.offer(relaxation.mended_by(say!("Remove the second definition"), [Edit { range, text: String::new() }]));
    Some(())
}

/// A field or a constructor that both types have, where nothing says which is meant.
fn ambiguous(study: &mut Study, site: Site, types: [&Shown; 2], shared: &[Name]) -> Option<()> {
    let (path, kind, value) = match &site.node().kind {
        NodeKind::Expr(Expr::Field { record, field } | Expr::SetField { record, field, .. }) => {
            (field, "field", site.to(*record))
        }
        NodeKind::Expr(Expr::Record { fields, .. }) => (&fields.first()?.0, "field", site),
        NodeKind::Pat(Pat::Record(fields)) => (&fields.first()?.0, "field", site),
        NodeKind::Expr(Expr::Construct { name, .. }) | NodeKind::Pat(Pat::Construct { name, .. }) => {
            (name, "constructor", site)
        }
        _ => return None,
    };
    if !shared.contains(&path.name) || !path.modules.is_empty() || types[0].to_string() == types[1].to_string() {
        return None;
    }
    let matched = value
        .parent()
        .and_then(|it| if let Expr::Match { scrutinee, .. } = it.expr() { Some(it.to(*scrutinee)) } else { None });
    let variable =
        study.binder(matched.filter(|_| value.kind() == crate::report::LocationKind::Pattern).unwrap_or(value));
    let target = variable.filter(|it| !it.node().synthetic && matches!(it.pat(), Pat::Var(_))).unwrap_or(value);
    let defined = if target == value { value.binding().map(|(_, it)| value.to(it.pat)) } else { Some(target) }
        .and_then(Header::of);
    for [meant, chosen] in [types, [types[1], types[0]]] {
        let message = say!(
            "{} and {} both have the {} {}, and here it is taken as that of {}, which comes last",
            meant,
            chosen,
            crate::text::Words(kind),
            path.name,
            chosen
        );
        let ty = meant.with_parts(meant.parts().map(|_| types::Shape::Unknown.into()).collect()).to_string();
        let edit = match defined.as_ref().filter(|it| it.parameters.is_empty() && it.annotation.is_none()) {
            Some(header) => insertion(header.name.outer().end(), format!(" : {ty}")),
            None => target.edit(target.outer(), &format!("({} : {ty})", target.text())),
        };
        study.offer(SAME_NAME.at(site, 0.8, message).mended_by(say!("Annotate it as {}", ty), [edit]));
    }
    Some(())
}
