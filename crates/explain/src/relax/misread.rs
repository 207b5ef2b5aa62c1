//! One slip that OCaml reads as something else, so that names are unbound and several things go wrong.

use syntax::ast::{DeclKind, Expr, Label, NodeKind, Pat, TypeExpr};
use syntax::{TextRange, TextSize};
use types::{Conflict, Namespace, Problem, TypeRule};

use super::{Spot, Study, insertion};
use crate::mistake::{CAPITAL, MISSING_NONREC, MISSING_REC, PARAMETER_LABEL, RECORD_COMMA};
use crate::report::{Edit, LocationKind};
use crate::scope::definition_lacking_rec;
use crate::site::Site;

const MOST_FAULTS: usize = 40;
const CERTAIN: f32 = 0.95;

pub(super) fn propose(study: &mut Study, conflicts: &[Conflict]) {
    let faults = study.program.subject.faults();
    for (range, problem) in faults.iter().take(MOST_FAULTS) {
        match (problem, study.program.site_at(*range)) {
            (Problem::Unbound { namespace: Namespace::Constructor, .. }, Some(site)) => _ = capital(study, site),
            (Problem::Unbound { namespace: Namespace::Value, .. }, Some(site)) => {
                site.outwards().take(4).for_each(|site| _ = record_commas(study, site));
                label_with_type(study, site);
                if faults.iter().filter(|(_, other)| other == problem).count() > 1 {
                    recursive_calls(study, site);
                }
            }
            (Problem::Type(TypeRule::Cyclic(_)), _) => _ = nonrec(study, *range),
            _ => {}
        }
    }
    for conflict in conflicts.iter().filter(|conflict| matches!(conflict.problem, Problem::MissingFields(_))) {
        study.failure(conflict).and_then(|site| record_commas(study, site));
    }
}

/// `let Steps n = …`
fn capital(study: &mut Study, site: Site) -> Option<()> {
    let (Pat::Construct { name: path, .. }, _) = (site.pat(), site.binding()?) else { return None };
    let new = path.name.get(..1)?.to_lowercase() + &path.name[1..];
    let rename = |site: Site| match &site.node().kind {
        NodeKind::Expr(Expr::Construct { name, .. }) | NodeKind::Pat(Pat::Construct { name, .. }) => {
            (name.name == path.name && name.modules.is_empty())
                .then(|| Edit { range: site.absolute(name.span), text: new.clone() })
        }
        _ => None,
    };
    let edits: Vec<Edit> = study.sites().filter_map(rename).collect();
    let message =
        say!("the name of a value must start in lower case: with its capital, {} is read as a constructor", path.name);
    let relaxation = CAPITAL.at(Spot::new(site.absolute(path.span), LocationKind::Pattern), CERTAIN, message);
    study.offer(relaxation.mended_by(say!("Rename it to {}", new), edits));
    Some(())
}

/// `{ a = 1, b = 2 }`
fn record_commas(study: &mut Study, site: Site) -> Option<()> {
    let Expr::Record { fields, .. } = site.expr() else { return None };
    let is_field = |part: Site| {
        let first = std::iter::successors(Some(part), |it| it.infix().map(|(left, ..)| left)).last();
        first.is_some_and(|it| it.name().is_some() && it.after(it.range().end()).trim_start().starts_with('='))
    };
    let mut edits = Vec::new();
    for value in fields
        .iter()
        .map(|&(_, value)| site.to(value))
        .filter(|it| matches!(it.expr(), Expr::Tuple(_)) && !it.is_parenthesized())
    {
        let parts: Vec<Site> = value.children().collect();
        edits.extend(
            parts.windows(2).filter(|pair| is_field(pair[1])).filter_map(|pair| pair[0].respell_gap(pair[1], ",", ";")),
        );
    }
    let message = say!("the fields of a record are separated by `;`: this comma makes a tuple of what is around it");
    let relaxation = RECORD_COMMA.at(Spot::new(edits.first()?.range, LocationKind::Expression), CERTAIN, message);
    study.offer(relaxation.mended_by(say!("Separate the fields with `;`"), edits));
    Some(())
}

/// `~depth:int` for `~(depth : int)`.
fn label_with_type(study: &mut Study, used: Site) -> Option<()> {
    let name = used.name()?;
    let function =
        used.outwards().find(|it| matches!(it.expr(), Expr::Fun { label: Label::Named(own), .. } if *own == name))?;
    let (range, bound) = (function.parameter()?, function.parameter_pattern()?.name()?);
    let text = format!("~({name} : {bound})");
    let message = say!(
        "{} binds the argument to the name {}, and gives it no type, so {} is not defined",
        used.slice(range),
        bound,
        name
    );
    let relaxation = PARAMETER_LABEL.at(Spot::new(range, LocationKind::Pattern), CERTAIN, message);
    study.offer(relaxation.mended_by(say!("Write the parameter as {}", text), [Edit { range, text }]));
    Some(())
}

/// Several calls of a function in its own definition, which has no `rec`.
fn recursive_calls(study: &mut Study, call: Site) -> Option<()> {
    let pattern = definition_lacking_rec(call)?;
    let message =
        say!("{} is not defined here: a function can call itself only if it is defined with `let rec`", call.text());
    let action = say!("Make {} recursive with `let rec`", call.text());
    study.offer(MISSING_REC.at(call, CERTAIN, message).mended_by(action, [insertion(pattern.outer().start(), "rec ")]));
    Some(())
}

/// `type t = t`
fn nonrec(study: &mut Study, fault: TextRange) -> Option<()> {
    let (declared, decl) = study
        .declarations()
        .types()
        .find(|(it, decl)| !it.home.is_foreign && it.home.range(decl.name.span) == fault)?;
    let (home, name) = (declared.home, decl.name.name);
    let is_itself =
        |node| matches!(home.item.as_type(node), Some(TypeExpr::Constr { name: own, .. }) if own.name == name);
    if !matches!(declared.decl.kind, DeclKind::Types { recursive: true, .. })
        || !home.item.subtree(decl.manifest?).any(is_itself)
    {
        return None;
    }
    let message =
        say!("the abbreviation {} contains itself: its name means an older type only after `type nonrec`", name);
    let keyword = home.range(declared.decl.span).start() + TextSize::of("type");
    study.offer(
        MISSING_NONREC
            .at(Spot::declared(home, decl.name.span), CERTAIN, message)
            .mended_by(say!("Add `nonrec`"), [insertion(keyword, " nonrec")]),
    );
    Some(())
}
