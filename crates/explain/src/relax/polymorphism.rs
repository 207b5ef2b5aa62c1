//! A definition that is not as general as its uses need.

use syntax::ast::{Expr, Fixity, Label, Pat, TypeExpr};
use syntax::{Name, TextRange, TextSize};
use types::{Conflict, Loc};

use super::{Study, insertion};
use crate::call::written;
use crate::header::Header;
use crate::mistake::{POLYMORPHISM, VALUE_RESTRICTION};
use crate::report::{Edit, Text};
use crate::rewrite::{Level, preview};
use crate::scope::{is_use_of, uses_by_binder};
use crate::shapes::tidy;
use crate::site::Site;

pub(super) fn propose(study: &mut Study, conflict: &Conflict) {
    gadt(study, conflict);
    for (binder, uses) in uses_by_binder(&study.program, study.core(conflict)) {
        let Some(header) = Header::of(binder) else { continue };
        if header.is_recursive() {
            recursive(study, &header, &uses);
        } else if uses.len() > 1 {
            computed(study, &header, &uses);
        }
    }
    let variables: Vec<Site> = study.core(conflict).filter(|&site| variable(site).is_some()).collect();
    for &site in &variables {
        if let Some(header) = Header::around(site).next().filter(|it| it.name.parent().is_some() && !it.is_recursive())
        {
            scoped(study, &header, site);
        }
    }
}

fn variable(site: Site) -> Option<Name> {
    if let Some(&TypeExpr::Var(name)) = site.item.as_type(site.id()) { Some(name) } else { None }
}

/// The written type variables under some nodes, each once.
fn variables<'a>(sites: impl Iterator<Item = Site<'a>>) -> Vec<Name> {
    let mut names = Vec::new();
    for name in sites.flat_map(Site::subtree).filter_map(variable) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// Turns each `'a` under `site` into `a`.
fn unquoted(site: Site) -> Vec<Edit> {
    site.subtree().filter_map(|it| Some(Edit { range: it.range(), text: variable(it)?.to_string() })).collect()
}

fn without_quotes(study: &Study, ty: Site) -> String {
    preview(study.program.text, ty.range(), &unquoted(ty)).unwrap_or_default()
}

fn spaced(names: &[Name], prefix: &str) -> String {
    names.iter().map(|name| format!("{prefix}{name}")).collect::<Vec<_>>().join(" ")
}

/// Gives a definition with parameters the annotation `ty`, which only `let f : ty = fun … ->` can have.
fn annotated(header: &Header, ty: &str) -> Option<Edit> {
    let bare = |&function: &Site| match (function.expr(), function.parameter_pattern()?) {
        (Expr::Fun { label: Label::None, .. }, pattern) => Some(pattern.at(Level::Atom)),
        (&Expr::Fun { label, default: None, .. }, pattern) if pattern.node().synthetic => written(label),
        _ => Some(function.slice(function.parameter()?).to_owned()),
    };
    let parameters: Vec<String> = header.parameters.iter().map(bare).collect::<Option<_>>()?;
    let function = if parameters.is_empty() { String::new() } else { format!(" fun {} ->", parameters.join(" ")) };
    Some(Edit { range: header.after_name()?, text: format!(" : {ty} ={function}") })
}

/// Offers the annotation `type a. …`, from what the header says. `matched` is the parameter that a `match` takes apart,
/// or else `None` for that of a `function`, with its type.
fn universal(
    study: &mut Study,
    header: &Header,
    matched: Option<(Option<&str>, String)>,
    likelihood: f32,
    message: &Text,
) -> Option<()> {
    let mut names = [header.abstract_types.clone(), variables(header.annotations())].concat();
    let spot = header.annotation.unwrap_or(header.name);
    let offer = |names: &[Name], edit: Edit| {
        let action = say!("Annotate {} with {}", header.name.text(), format!("type {}.", spaced(names, "")));
        let edits = [edit]
            .into_iter()
            .chain(unquoted(header.body).into_iter().filter(|it| names.contains(&Name::from(&it.text))));
        POLYMORPHISM.at(spot, likelihood, message.clone()).mended_by(action, edits)
    };
    if let Some(annotation) = header.annotation {
        let body = match annotation.item.as_type(annotation.id())? {
            TypeExpr::Poly { locally_abstract: true, .. } => return None,
            TypeExpr::Poly { body, .. } => annotation.to(*body),
            _ => annotation,
        };
        let text = format!("type {}. {}", spaced(&names, ""), without_quotes(study, body));
        study.offer((!names.is_empty()).then(|| offer(&names, Edit { range: annotation.range(), text }))?);
        return Some(());
    }
    if names.is_empty() {
        names.push(matched.as_ref().map(|_| Name::from("a"))?);
    }
    let mut arrows = String::new();
    for &function in &header.parameters {
        let &Expr::Fun { label, .. } = function.expr() else { continue };
        let ty = match (function.parameter_type(), &matched) {
            (Some(ty), _) if ty.text().contains("->") => format!("({})", without_quotes(study, ty)),
            (Some(ty), _) => without_quotes(study, ty),
            (None, Some((name @ Some(_), ty))) if *name == function.parameter_pattern()?.name() => ty.clone(),
            _ => "_".to_owned(),
        };
        arrows += &format!("{}{ty} -> ", written(label).map(|it| it.replace('~', "") + ":").unwrap_or_default());
    }
    if let (Some((None, ty)), None) = (&matched, header.result) {
        arrows += &format!("{ty} -> ");
    }
    let results =
        header.result.map_or(vec![names[0].to_string(), "_".to_owned()], |ty| vec![without_quotes(study, ty)]);
    for result in results {
        study.offer(offer(&names, annotated(header, &format!("type {}. {arrows}{result}", spaced(&names, "")))?));
    }
    Some(())
}

/// A `match` on a GADT, whose cases can differ in type only if that type is locally abstract.
fn gadt(study: &mut Study, conflict: &Conflict) -> Option<()> {
    let failure = study.failure(conflict)?;
    let gadts: Vec<_> = study.declarations().constructors().filter(|(.., it)| it.result.is_some()).collect();
    let type_of = |site: Site| match site.pat() {
        Pat::Construct { name, .. } => {
            gadts.iter().rfind(|(.., it)| it.name.name == name.name).map(|&(_, decl, _)| decl)
        }
        _ => None,
    };
    let first_gadt = |site: Site<'_>| site.cases().iter().find_map(|case| type_of(site.to(case.pat)));
    let (matching, decl) =
        failure.outwards().take_while(|_| !gadts.is_empty()).find_map(|site| Some((site, first_gadt(site)?)))?;
    let ty = match decl.params.len() {
        0 => return None,
        1 => format!("a {}", decl.name.name),
        count => format!("(a{}) {}", ", _".repeat(count - 1), decl.name.name),
    };
    let scrutinee =
        if let Expr::Match { scrutinee, .. } = matching.expr() { Some(matching.to(*scrutinee).name()?) } else { None };
    let header = Header::around(matching).next()?;
    let name = header.name.text();
    let message = match header.abstract_types.is_empty() {
        false if !header.is_recursive() => say!(
            "{} matches on the GADT {}, so its result needs a type, as in an annotation with `type a.`",
            name,
            decl.name.name
        ),
        true => say!(
            "{} matches on the GADT {}, whose cases can differ in type only under an annotation with `type a.`",
            name,
            decl.name.name
        ),
        false => say!(
            "{} calls itself at another type, which `(type a)` does not allow, and an annotation with `type a.` does",
            name
        ),
    };
    universal(study, &header, Some((scrutinee, ty)), 0.85, &message)
}

/// Inside its `let rec`, a name has one type.
fn recursive(study: &mut Study, header: &Header, uses: &[Site]) -> Option<()> {
    let (name, (group, own)) = (header.name, header.name.binding()?);
    let in_group = |used: &&Site| group.bindings.iter().any(|it| name.to(it.body).contains(**used));
    let inner: Vec<Site> = uses.iter().filter(in_group).copied().collect();
    let is_siblings = inner.iter().any(|&used| !name.to(own.body).contains(used));
    let message = say!(
        "inside its `let rec`, {} has one type only, but it is used at several: it is polymorphic there only if an annotation says so",
        name.text()
    );
    let names = variables(header.annotations());
    if inner.is_empty() {
        return None;
    }
    if let Some(ty) = header
        .annotation
        .filter(|ty| !matches!(ty.item.as_type(ty.id()), Some(TypeExpr::Poly { .. })) && !names.is_empty())
    {
        let quantifier = format!("{}.", spaced(&names, "'"));
        let edit = insertion(ty.outer().start(), format!("{quantifier} "));
        study.offer(
            POLYMORPHISM.at(ty, 0.7, message).mended_by(say!("Start the annotation with {}", quantifier), [edit]),
        );
    } else if !names.is_empty() || !header.abstract_types.is_empty() {
        universal(study, header, None, 0.6, &message);
    } else if header.annotation.is_none() && (is_siblings && uses.len() > 1 || is_nested_type(study, header)) {
        let relaxation = POLYMORPHISM.at(name, 0.7, message);
        let mentions = |it: &syntax::ast::LetBinding| {
            name.to(it.pat).name().is_some_and(|it| name.to(own.body).subtree().any(|site| is_use_of(site, it)))
        };
        if !group.bindings.iter().any(mentions) {
            study.offer(relaxation.mended_by(say!("Define {} in a `let` of its own", name.text()), apart(header)?));
            return Some(());
        }
        let mut holes: Vec<Loc> = inner.iter().map(|used| used.loc).collect();
        holes.sort_unstable();
        let [ty] = tidy([&study.program.subject.types_of(&holes, name.loc.item, &[name.id()]).pop()??]);
        let text = ty.to_string();
        let letters: Vec<Name> =
            ('a'..='z').filter(|it| text.contains(&format!("'{it}"))).map(|it| Name::from(&it.to_string())).collect();
        let ty = Some(format!("{}. {ty}", spaced(&letters, "'"))).filter(|_| !letters.is_empty())?;
        study.offer(relaxation.mended_by(say!("Annotate {} with {}", name.text(), ty), annotated(header, &ty)));
    }
    Some(())
}

/// Whether the definition matches on a type that holds itself at other parameters, as `'a t = Nest of ('a * 'a) t` does.
fn is_nested_type(study: &Study, header: &Header) -> bool {
    let is_matched =
        |name| header.body.subtree().any(|it| matches!(it.pat(), Pat::Construct { name: own, .. } if own.name == name));
    study.declarations().constructors().filter(|(_, decl, it)| !decl.params.is_empty() && it.result.is_none()).any(
        |(declared, decl, constructor)| {
            let (item, syntax::ast::ConstructorArgs::Tuple(args)) = (declared.home.item, &constructor.args) else {
                return false;
            };
            let is_irregular = |node| match item.as_type(node) {
                Some(TypeExpr::Constr { name, args }) => {
                    name.name == decl.name.name
                        && args.iter().any(|&it| !matches!(item.type_expr(it), TypeExpr::Var(_)))
                }
                _ => false,
            };
            args.iter().flat_map(|&arg| item.subtree(arg)).any(is_irregular) && is_matched(constructor.name.name)
        },
    )
}

/// Moves a definition that needs no other of its `let rec` before it.
fn apart(header: &Header) -> Option<Vec<Edit>> {
    let (name, (group, own)) = (header.name, header.name.binding()?);
    let keyword = |before: Site, word: &str| {
        let start = name.before(before.outer().start()).rfind(word)?;
        Some(TextRange::new(TextSize::try_from(start).ok()?, before.outer().start()))
    };
    let (opening, end) = (keyword(name.to(group.bindings[0].pat), "let")?, name.to(own.body).outer().end());
    let indent = " ".repeat(name.before(opening.start()).rsplit('\n').next()?.len());
    let closing = if name.parent().is_some() { " in" } else { "" };
    let definition = format!("let {}{closing}\n{indent}", name.slice(TextRange::new(name.outer().start(), end)));
    let removed = match group.bindings[0].pat == own.pat {
        true => TextRange::new(name.outer().start(), name.to(group.bindings.get(1)?.pat).outer().start()),
        false => TextRange::new(TextSize::of(name.before(keyword(name, "and")?.start()).trim_end()), end),
    };
    Some(vec![insertion(opening.start(), definition), Edit { range: removed, text: String::new() }])
}

/// The value restriction: a function that is the result of a call.
fn computed(study: &mut Study, header: &Header, uses: &[Site]) -> Option<()> {
    let (name, body) = (header.name, header.body);
    let Expr::Apply { args, fixity: Fixity::Call, .. } = body.expr() else { return None };
    if !header.parameters.is_empty() || uses.iter().all(|used| used.applied_in().is_none()) {
        return None;
    }
    let parameter = ["x", "y", "arg"].into_iter().find(|it| !body.subtree().any(|site| is_use_of(site, it)))?;
    let mut edits = vec![insertion(body.range().end(), format!(" {parameter}"))];
    edits.push(match header.annotation {
        Some(_) => insertion(body.range().start(), format!("fun {parameter} -> ")),
        None => insertion(name.outer().end(), format!(" {parameter}")),
    });
    // A call among the arguments must still run only once.
    let calls = args
        .iter()
        .map(|arg| body.to(arg.value))
        .filter(|arg| matches!(arg.expr(), Expr::Apply { fixity: Fixity::Call, .. }));
    let start = name.before(name.outer().start()).rfind("let")?;
    let indent = " ".repeat(study.program.text[..start].rsplit('\n').next()?.len());
    let mut hoisted = edits.clone();
    for (index, call) in calls.enumerate() {
        let (own, closing) =
            (format!("{}_arg{}", name.text(), "'".repeat(index)), if name.parent().is_some() { " in" } else { "" });
        hoisted.push(insertion(
            TextSize::try_from(start).ok()?,
            format!("let {own} = {}{closing}\n{indent}", call.text()),
        ));
        hoisted.push(Edit { range: call.outer(), text: own });
    }
    let message = say!(
        "{} is the result of a call, so by the value restriction it has one type only, but it is used at several",
        name.text()
    );
    let cited: Vec<_> = uses.iter().map(|used| study.evidence(used.range(), false, say!("it is used here"))).collect();
    for edits in [hoisted, edits] {
        let relaxation = VALUE_RESTRICTION.at(name, 0.85, message.clone()).citing(cited.clone());
        study.offer(relaxation.mended_by(say!("Write out the parameter of {}", name.text()), edits));
    }
    Some(())
}

/// A `'a` in a local definition is one type for the whole of the top-level definition.
fn scoped(study: &mut Study, header: &Header, written: Site) -> Option<()> {
    let message = say!(
        "{} means one type throughout the top-level definition, so it keeps {} from being polymorphic",
        written.text(),
        header.name.text()
    );
    if header.annotation.is_some() {
        return universal(study, header, None, 0.7, &message);
    }
    let name = variable(written)?;
    let whole = header.name.to(header.name.binding()?.1.body);
    let mut edits: Vec<Edit> = unquoted(whole).into_iter().filter(|edit| edit.text == name.as_str()).collect();
    let first = whole.subtree().find(|&it| variable(it) == Some(name))?;
    edits.push(insertion(header.name.outer().end(), format!(" (type {name})")));
    study.offer(
        POLYMORPHISM.at(first, 0.7, message).mended_by(say!("Make it local with {}", format!("(type {name})")), edits),
    );
    Some(())
}
