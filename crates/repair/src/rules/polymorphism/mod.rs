//! A definition that is not as general as its uses need.

mod annotation;
mod field;
mod gadt;

use syntax::ast::{ConstructorArgs, Expr, Fixity, TypeExpr};
use syntax::{Edit, TextRange, TextSize};
use types::{Conflict, Reference};

use self::annotation::{annotated, spaced, unquoted, variable, variables};
use crate::cause::{Obstacle, Remedy};
use crate::proposer::Proposer;
use crate::shapes::{self, tidy};
use crate::tree::{Header, Site, insertion, scope};
use crate::{Cause, Repair};

pub(super) fn propose(proposer: &mut Proposer, conflict: &Conflict) {
    gadt::propose(proposer, conflict);
    for usage in scope::usages(proposer.core(conflict)) {
        match Header::of(usage.binder) {
            Some(header) if header.is_recursive => _ = recursive(proposer, &header, &usage.uses),
            Some(header) if usage.uses.len() > 1 => _ = computed(proposer, &header, &usage.uses),
            _ => {}
        }
    }
    let reads: Vec<Site> = proposer.core(conflict).filter(|site| matches!(site.expr(), Expr::Field { .. })).collect();
    reads.iter().find_map(|&site| field::propose(proposer, site, &reads));
    proposer.core(conflict).for_each(|site| _ = shared_variable(proposer, site));
}

/// Inside its `let rec`, a name has one type.
fn recursive<'a>(proposer: &mut Proposer<'a>, header: &Header<'a>, uses: &[Site<'a>]) -> Option<()> {
    let (binder, group) = (header.binder, header.binder.binding()?);
    let is_in_group = |used: &Site| group.all.iter().any(|binding| binder.to(binding.body).contains(*used));
    let inner: Vec<Site> = uses.iter().copied().filter(is_in_group).collect();
    inner.first()?;
    let cause = |remedy| Cause::Monomorphic { name: header.name, obstacle: Obstacle::Recursion, remedy };
    let (names, own) = (variables(header.annotations()), binder.to(group.own.body));
    if let Some(ty) =
        header.annotation.filter(|ty| !matches!(ty.type_expr(), Some(TypeExpr::Poly { .. })) && !names.is_empty())
    {
        let quantifier = format!("{}.", spaced(&names, "'"));
        let edit = insertion(ty.outer().start(), format!("{quantifier} "));
        proposer.offer(Repair::at(ty, cause(Remedy::Quantifier(quantifier))).with([edit]));
        return Some(());
    }
    if !names.is_empty() || !header.abstract_types.is_empty() {
        return annotation::universal(proposer, header, Obstacle::Recursion, None);
    }
    let is_used_by_siblings = uses.len() > 1 && inner.iter().any(|&used| !own.contains(used));
    (header.annotation.is_none() && (is_used_by_siblings || matches_nested_type(proposer, header))).then_some(())?;
    let needs_group = own
        .subtree()
        .filter_map(Site::binder)
        .any(|used| group.all.iter().any(|binding| binder.to(binding.pat) == used));
    if !needs_group {
        proposer.offer(Repair::at(binder, cause(Remedy::OwnLet)).with(apart(header)?));
        return Some(());
    }
    let [ty] = tidy([&proposer.type_of(binder, &inner)?]);
    let quantified = shapes::variables(&ty).filter(|names| !names.is_empty())?.join(" ");
    let annotation = format!("{quantified}. {ty}");
    let edit = annotated(header, &annotation)?;
    proposer.offer(Repair::at(binder, cause(Remedy::Annotation(annotation))).with([edit]));
    Some(())
}

/// Whether the definition matches on a type that holds itself at other parameters, as `'a t = Nest of ('a * 'a) t` does.
fn matches_nested_type(proposer: &Proposer, header: &Header) -> bool {
    let patterns = header.body.subtree().filter(|site| site.item.as_pat(site.id()).is_some());
    let mut owners = patterns.filter_map(|pattern| match pattern.reference()? {
        Reference::Constructor { owner, indices } if indices.is_empty() && owner.parts().count() > 0 => {
            proposer.declarations().type_of(proposer.program, &owner)
        }
        _ => None,
    });
    owners.any(|owner| {
        let item = owner.declared.home.item;
        let is_irregular = |node| match item.as_type(node) {
            Some(TypeExpr::Constr { name, args }) => {
                name.name == owner.decl.name.name
                    && args.iter().any(|&arg| !matches!(item.type_expr(arg), TypeExpr::Var(_)))
            }
            _ => false,
        };
        owner.constructors().iter().any(|constructor| match &constructor.args {
            ConstructorArgs::Tuple(args) => args.iter().flat_map(|&arg| item.subtree(arg)).any(is_irregular),
            ConstructorArgs::Record(fields) => fields.iter().flat_map(|field| item.subtree(field.ty)).any(is_irregular),
            ConstructorArgs::Rebind(_) => false,
        })
    })
}

/// Moves a definition that needs no other of its `let rec` before it.
fn apart(header: &Header) -> Option<[Edit; 2]> {
    let (binder, group) = (header.binder, header.binder.binding()?);
    let whole = binder.outer().cover(binder.to(group.own.body).outer());
    let removed = if group.all[0].pat == group.own.pat {
        TextRange::new(whole.start(), binder.to(group.all.get(1)?.pat).outer().start())
    } else {
        let keyword = binder.tokens().find_before(whole.start(), "and")?;
        TextRange::new(TextSize::of(binder.slice(TextRange::up_to(keyword.start())).trim_end()), whole.end())
    };
    let definition = header.earlier_definition(binder.slice(whole))?;
    Some([insertion(header.keyword()?.start(), definition), Edit { range: removed, text: String::new() }])
}

/// The value restriction: a function that is the result of a call.
fn computed(proposer: &mut Proposer, header: &Header, uses: &[Site]) -> Option<()> {
    let (binder, body) = (header.binder, header.body);
    let Expr::Apply { args, fixity: Fixity::Call, .. } = body.expr() else { return None };
    (header.parameters.is_empty() && uses.iter().any(|used| used.applied_in().is_some())).then_some(())?;
    let parameter = crate::tree::Tokens::of(proposer.program.text, body.range()).free_name(&["x", "y", "arg"]);
    let mut edits = vec![insertion(body.range().end(), format!(" {parameter}"))];
    edits.push(match header.annotation {
        Some(_) => insertion(body.range().start(), format!("fun {parameter} -> ")),
        None => insertion(binder.outer().end(), format!(" {parameter}")),
    });
    // A call among the arguments must still run only once.
    let calls = args
        .iter()
        .map(|arg| body.to(arg.value))
        .filter(|arg| matches!(arg.expr(), Expr::Apply { fixity: Fixity::Call, .. }));
    let (mut hoisted, mut definitions) = (edits.clone(), String::new());
    for (index, call) in calls.enumerate() {
        let own = binder.tokens().free_name(&[&format!("{}_arg{}", header.name, "'".repeat(index))]);
        definitions += &header.earlier_definition(&format!("{own} = {}", call.text()))?;
        hoisted.push(call.edit(call.outer(), &own));
    }
    hoisted.extend((!definitions.is_empty()).then_some(insertion(header.keyword()?.start(), definitions)));
    for edits in [hoisted, edits] {
        let cause = Cause::ValueRestriction { name: header.name, uses: uses.iter().map(|used| used.range()).collect() };
        proposer.offer(Repair::at(binder, cause).with(edits));
    }
    Some(())
}

/// A `'a` in a local definition is one type for the whole of the top-level definition.
fn shared_variable(proposer: &mut Proposer, written: Site) -> Option<()> {
    let name = variable(written)?;
    let header = Header::around(written).next().filter(|header| header.is_local() && !header.is_recursive)?;
    let obstacle = Obstacle::SharedVariable(name);
    if header.annotation.is_some() {
        return annotation::universal(proposer, &header, obstacle, None);
    }
    let whole = header.binder.to(header.binder.binding()?.own.body);
    let first = whole.subtree().find(|&site| variable(site) == Some(name))?;
    let edits = unquoted(whole, &[name]).chain([insertion(header.binder.outer().end(), format!(" (type {name})"))]);
    let cause = Cause::Monomorphic { name: header.name, obstacle, remedy: Remedy::LocalType(name) };
    proposer.offer(Repair::at(first, cause).with(edits));
    Some(())
}
