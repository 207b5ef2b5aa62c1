//! A name that means something else than its author thinks.

use std::rc::Rc;

use syntax::ast::{Expr, NodeKind, Pat};
use syntax::{Edit, Name, TextRange, TextSize, is_identifier};
use types::{Conflict, Discord, Hidden, Loc, Meaning, Namespace, Parts, Reference, Shape, Shown, Visible, dotted};

use crate::proposer::{Proposer, Suspect};
use crate::search::instead;
use crate::shapes::{self, has_open_part, read_alike};
use crate::tree::{Declared, Header, Level, Operation, Site, Tokens, insertion, qualified, scope};
use crate::{Cause, LocationKind, Repair, known};

pub(super) fn propose(proposer: &mut Proposer, conflict: &Conflict) {
    let parts = conflict.problem.parts();
    proposer.core(conflict).for_each(|site| _ = opened(proposer, site, parts));
    if let Some(Parts { has, wanted, discord: Discord::Heads { shared } }) = parts {
        defined_twice(proposer, [has, wanted]);
        proposer.core(conflict).for_each(|site| _ = ambiguous(proposer, site, [has, wanted], shared));
    }
}

fn opened(proposer: &mut Proposer, site: Site, parts: Option<&Parts>) -> Option<()> {
    let (name, Meaning { module, hides }) = (site.name()?, site.meaning()?);
    match hides? {
        Hidden::Defined(at) => hidden_definition(proposer, site, module, at),
        Hidden::Opened { module: earlier, is_replaced } => {
            // Who opens a replacement of a library means its names.
            let is_meant = comparison(proposer, site, module, parts).is_some() || is_replaced || earlier.is_empty();
            (!is_meant).then_some(())?;
            let other = qualified(&earlier, name);
            let edit = match site.applied_in().and_then(|call| Some((call, call.infix()?))) {
                Some((call, Operation { left, right, .. })) => {
                    call.replace(&format!("{other} {} {}", left.as_argument(), right.as_argument()), Level::Apply)
                }
                None => site.edit(site.range(), &other),
            };
            proposer.offer(Repair::at(site, Cause::OpenHidesOpen { name, module, earlier }).with([edit]));
            Some(())
        }
    }
}

/// Gives the definition at `hidden`, which opening `module` hides at `site`, another name.
fn hidden_definition(proposer: &mut Proposer, site: Site, module: Name, hidden: Loc) -> Option<()> {
    let (program, name) = (proposer.program, site.name().filter(|name| name.starts_with(char::is_alphabetic))?);
    let binder = Some(program.site(hidden)).filter(|binder| binder.is_editable())?;
    let is_hidden = |used: &Site| used.meaning().is_some_and(|meaning| meaning.hides == Some(Hidden::Defined(hidden)));
    let means_it = |used: &Site| used.binder() == Some(binder) || used.loc.item == site.loc.item && is_hidden(used);
    let uses: Vec<Site> = program.sites().filter(|used| used.name() == Some(name)).filter(means_it).collect();
    uses.iter().all(|used| used.is_editable()).then_some(())?;
    let new = Tokens::of_text(program.text).free_name(&[&format!("{name}'")]);
    let edits: Vec<Edit> =
        uses.into_iter().chain([binder]).map(|own| Edit { range: own.range(), text: new.clone() }).collect();
    let cause = Cause::OpenHidesDefinition { name, module, definition: binder.range(), new };
    proposer.offer(Repair::at(site, cause).with(edits));
    Some(())
}

/// Gives a local variable another name, where the use at `site` means what it hides.
pub(super) fn variable(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) -> Option<()> {
    let (name, binder) = (site.name().filter(|name| is_identifier(name))?, site.binder()?);
    (binder.is_editable() && binder.parent().is_some() && matches!(binder.pat(), Pat::Var(_))).then_some(())?;
    let others: Vec<Site> = scope::uses(binder).filter(|&used| used != site).collect();
    let hides_function = shapes::is_function(wanted) && !shapes::is_function(has);
    // Whoever defines a variable anew from its old value means the new one from then on.
    let own = binder.binding().map(|binding| binder.to(binding.own.body));
    let is_update = own.is_some_and(|own| own.subtree().any(|used| used.name() == Some(name)));
    (!others.is_empty() && (hides_function || !is_update)).then_some(())?;
    let encloses =
        |function: Site| function.parameter_pattern().is_some_and(|own| own != binder && own.name() == Some(name));
    let fits = |value: &Rc<Visible>| value.name == name && instead::can_stand(site, wanted, value);
    (binder.outwards().any(encloses) || hides_function && proposer.values(site.loc.item, &[], wanted).iter().any(fits))
        .then_some(())?;
    let new = site.tokens().free_name(&[&format!("{name}'")]);
    let renamed = |own: Site| own.is_editable().then(|| Edit { range: own.range(), text: new.clone() });
    let edits: Vec<Edit> = others.into_iter().chain([binder]).map(renamed).collect::<Option<_>>()?;
    let cause = Cause::VariableHides { name, new, hides_function };
    proposer.offer_with(Repair::at(binder, cause).with(edits), Some(site), None);
    Some(())
}

/// An opened `=` or one of its kin that takes two values of one fixed type, and is given another.
fn comparison(proposer: &mut Proposer, operator: Site, module: Name, parts: Option<&Parts>) -> Option<()> {
    let name = operator.name().filter(|name| known::COMPARISONS.contains(&name.as_str()))?;
    let (parts, ty) = (parts?, proposer.probe(operator)?.has.clone());
    let [first, second] = shapes::parameters(&ty)[..] else { return None };
    let takes = Some(first.ty).filter(|&takes| takes == second.ty && !has_open_part(takes))?;
    let given = [&parts.has, &parts.wanted].into_iter().find(|ty| !ty.has_head_of(takes))?;
    let own = home_module(given);
    let call = operator.applied_in().and_then(|call| Some((call, call.infix()?)));
    for other in own.iter().map(String::as_str).chain(known::POLYMORPHIC_COMPARISONS) {
        let (instead, edit) = match call {
            Some((call, Operation { left, right, .. })) if name == known::EQUAL && own.as_deref() == Some(other) => {
                let equal = format!("{other}.{}", known::EQUAL_IN_MODULE);
                let edit =
                    call.replace(&format!("{equal} {} {}", left.as_argument(), right.as_argument()), Level::Apply);
                (equal, edit)
            }
            Some((call, _)) => {
                (qualified(other, name), call.replace(&format!("{other}.({})", call.text()), Level::Atom))
            }
            None => (qualified(other, name), insertion(operator.range().start(), format!("{other}."))),
        };
        let cause = Cause::MonomorphicComparison { name, module, takes: takes.clone(), given: given.clone(), instead };
        proposer.offer(Repair::at(operator, cause).with([edit]));
    }
    Some(())
}

/// The module that has the operations of a type: the one that declares it, or `String` for `string`.
fn home_module(ty: &Shown) -> Option<String> {
    let (declared, modules) = (ty.declaration()?, ty.qualifier());
    match modules.is_empty() {
        true => (declared.is_builtin && ty.parts().count() == 0)
            .then(|| declared.name[..1].to_uppercase() + &declared.name[1..]),
        false => Some(dotted(modules)),
    }
}

fn defined_twice(proposer: &mut Proposer, types: [&Shown; 2]) -> Option<()> {
    let name = types[0].declaration()?.name;
    (types[1].declaration()?.name == name).then_some(())?;
    let declared =
        |ty| proposer.declarations().type_of(proposer.program, ty).filter(|ty| !ty.declared.home.is_in_interface());
    let mut both = [declared(types[0])?.declared, declared(types[1])?.declared];
    let whole = |declared: &Declared| declared.home.range(declared.decl.span);
    both.sort_by_key(|declared| whole(declared).start());
    let [earlier, later] = both;
    // The bar before the first constructor may be left out.
    let [one, other] =
        both.map(|declared| declared.home.words(declared.decl.span).into_iter().filter(|&word| word != "|"));
    (!std::ptr::eq(earlier, later) && one.eq(other)).then_some(())?;
    let rest = &proposer.program.text[usize::from(whole(later).end())..];
    let range = whole(later).cover_offset(whole(later).end() + TextSize::of(rest) - TextSize::of(rest.trim_start()));
    let first: TextRange = earlier.name(Namespace::Type, name)?.range;
    let repair =
        |original| Repair::in_declaration(later.home, later.decl.span, Cause::DuplicateType { name, first, original });
    // One that is in another module can be repeated, if it is said to be the same.
    let shared = earlier.path.iter().zip(&later.path).take_while(|(one, other)| one == other).count();
    if shared < earlier.path.len() {
        let original = dotted(earlier.path[shared..].iter().copied().chain([name]));
        let edit = insertion(later.name(Namespace::Type, name)?.range.end(), format!(" = {original}"));
        proposer.offer(repair(Some(original)).with([edit]));
    }
    proposer.offer(repair(None).with([Edit { range, text: String::new() }]));
    Some(())
}

/// A field or a constructor that both types have, where nothing says which is meant.
fn ambiguous(proposer: &mut Proposer, site: Site, types: [&Shown; 2], shared: &[Name]) -> Option<()> {
    let (path, value) = match &site.node().kind {
        NodeKind::Expr(Expr::Field { record, field } | Expr::SetField { record, field, .. }) => {
            (field, site.to(*record))
        }
        NodeKind::Expr(Expr::Record { fields, .. }) => (&fields.first()?.0, site),
        NodeKind::Pat(Pat::Record(fields)) => (&fields.first()?.0, site),
        NodeKind::Expr(Expr::Construct { name, .. }) | NodeKind::Pat(Pat::Construct { name, .. }) => (name, site),
        _ => return None,
    };
    // An exception is no part of the declaration of its type.
    let mut has_it = |ty| proposer.parts(site.loc.item, ty).iter().any(|part| part.name == path.name);
    let is_shared = shared.contains(&path.name)
        || types.iter().any(|ty| shapes::is(ty, "exn")) && types.into_iter().any(&mut has_it);
    (is_shared && path.modules.is_empty() && !read_alike(types[0], types[1])).then_some(())?;
    let (namespace, owner) = match site.reference()? {
        Reference::Field(owner) => (Namespace::Field, owner),
        Reference::Constructor { owner, .. } => (Namespace::Constructor, owner),
        _ => return None,
    };
    let index = types.iter().position(|ty| ty.has_head_of(&owner))?;
    let (chosen, meant) = (types[index].clone(), types[1 - index].clone());
    let matched = match value.parent().map(Site::expr) {
        Some(&Expr::Match { scrutinee, .. }) if value.kind() == LocationKind::Pattern => value.to(scrutinee),
        _ => value,
    };
    let variable = matched.binder().filter(|binder| binder.is_editable() && matches!(binder.pat(), Pat::Var(_)));
    let defined = variable.or_else(|| Some(value.to(value.binding()?.own.pat))).and_then(Header::of);
    let annotation = meant.as_written().map(&mut |_| Shape::Unknown.into()).to_string();
    let edit = match (
        defined.filter(|header| header.parameters.is_empty() && header.annotation.is_none()),
        variable.unwrap_or(value),
    ) {
        (Some(header), _) => insertion(header.binder.outer().end(), format!(" : {annotation}")),
        (None, target) => target.edit(target.outer(), &format!("({} : {annotation})", target.text())),
    };
    let cause = Cause::SameName { namespace, name: path.name, meant, chosen, annotation };
    proposer.offer(Repair::at(site, cause).with([edit]));
    Some(())
}
