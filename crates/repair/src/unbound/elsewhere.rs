//! A name that the file does bind, but not where it is used.

use syntax::ast::{DeclKind, Expr, ModExprKind, Pat, TypeBody, TypeExpr};
use syntax::{Edit, Name, TextRange, TextSize};
use types::{ItemId, Namespace, Problem, Subject};

use super::Unbound;
use crate::proposer::Proposer;
use crate::tree::{Header, Site, Tokens, insertion, line_break, line_end, with_comment};
use crate::{Cause, LocationKind, Program, Repair};

/// To how many of the enclosing definitions a parameter may be added.
const MOST_HEADERS: usize = 2;

/// Where an unbound name is bound after all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namesake {
    /// By a definition that comes after the use.
    Later(TextRange),
    /// By the pattern of another case of a `match` around the use.
    InOtherCase(TextRange),
    /// For another part of the same definition.
    OutOfScope(TextRange),
    /// Inside the module that it is asked of, whose signature leaves it out.
    Hidden(TextRange),
}

/// That of the unbound name at `range`.
pub fn namesake(program: &Program, range: TextRange, problem: &Problem) -> Option<Namesake> {
    let unbound = Unbound::of(program, range, problem)?;
    if !unbound.path.modules.is_empty() {
        return hidden(program, unbound).map(Namesake::Hidden);
    }
    local_namesake(program, unbound).or_else(|| later_item(program, unbound).map(|(_, name)| Namesake::Later(name)))
}

/// One in the same item.
pub(super) fn local_namesake<'a>(program: &'a Program<'a>, unbound: Unbound) -> Option<Namesake> {
    let site = unbound.value(program).filter(|site| unbound.namespace == Namespace::Value && site.name().is_some())?;
    let in_case = |binder: &Site| {
        site.outwards().any(|outer| outer.cases().iter().any(|case| site.to(case.pat).contains(*binder)))
    };
    let binders = || binders(site).filter(|binder| binder.parent().is_some());
    let distance = |binder: &Site| u32::from(binder.range().start()).abs_diff(unbound.range.start().into());
    (binders().find(in_case).map(|binder| Namesake::InOtherCase(binder.range())))
        .or_else(|| later_let(site).map(|(_, _, binder)| Namesake::Later(binder.range())))
        .or_else(|| binders().min_by_key(distance).map(|binder| Namesake::OutOfScope(binder.range())))
}

/// The patterns of its item that bind the name at `site`.
fn binders(site: Site) -> impl Iterator<Item = Site> {
    let all = site.item.ids().map(move |node| site.to(node));
    all.filter(move |other| matches!(other.pat(), Pat::Var(_)) && other.name() == site.name() && other.is_editable())
}

/// A `let` that has `site` in a right-hand side, one that follows in its body and binds the name, and that pattern.
fn later_let(site: Site) -> Option<(Site, Site, Site)> {
    let body = |outer: &Site| if let Expr::Let { body, .. } = outer.expr() { Some(body.node()) } else { None };
    let is_before_body = |outer: &Site| body(outer).is_some_and(|body| !outer.to(body).contains(site));
    site.outwards().filter(is_before_body).find_map(|current| {
        let mut following = std::iter::successors(Some(current), |outer| Some(outer.to(body(outer)?))).skip(1);
        following.find_map(|later| {
            let Expr::Let { bindings, .. } = later.expr() else { return None };
            let binder = binders(site).find(|&binder| bindings.iter().any(|own| site.to(own.pat).contains(binder)))?;
            Some((current, later, binder))
        })
    })
}

/// The first later item of the same module that declares the name, and where it does.
fn later_item(program: &Program, unbound: Unbound) -> Option<(ItemId, TextRange)> {
    let (subject, own) = (program.subject, program.subject.item_span(unbound.item));
    let items = subject.own_items();
    let module_of = |item| module_around(subject, &items, item);
    let later = items.iter().filter(|&&item| subject.offset(item) >= own.end());
    let mut declaring =
        later.filter_map(|&item| Some((item, declared(program, item, unbound.key())? + subject.offset(item))));
    declaring.find(|&(item, _)| module_of(item) == module_of(unbound.item))
}

/// The smallest of the `items` that has another inside it.
fn module_around(subject: &dyn Subject, items: &[ItemId], inner: ItemId) -> Option<ItemId> {
    let span = subject.item_span(inner);
    let around =
        items.iter().filter(|&&item| subject.item_span(item) != span && subject.item_span(item).contains_range(span));
    around.copied().min_by_key(|&item| subject.item(item).len)
}

/// Where a sealed module of this file defines the name that is asked of it.
pub(super) fn hidden(program: &Program, unbound: Unbound) -> Option<TextRange> {
    let (subject, &[module]) = (program.subject, &unbound.path.modules[..]) else { return None };
    let mut items = subject.own_items();
    items.retain(|&item| subject.item_span(item).end() <= unbound.range.start());
    let owner = *items.iter().rfind(|&&item| declared(program, item, (Namespace::Module, module)).is_some())?;
    let DeclKind::Module { body, .. } = &subject.item(owner).decl.kind else { return None };
    matches!(body.kind, ModExprKind::Constraint { .. }).then_some(())?;
    let defining = items.iter().rev().filter_map(|&item| Some((item, declared(program, item, unbound.key())?)));
    defining
        .filter(|&(item, _)| module_around(subject, &items, item) == Some(owner))
        .find_map(|(item, name)| name.checked_add(subject.offset(item)))
}

/// Where an item declares a name, relative to the item.
fn declared(program: &Program, id: ItemId, (namespace, name): (Namespace, Name)) -> Option<TextRange> {
    let item = program.subject.item(id);
    let names = match (&item.decl.kind, namespace) {
        (DeclKind::Let { bindings, .. }, Namespace::Value) => {
            let mut nodes = bindings.iter().flat_map(|binding| item.subtree(binding.pat));
            return nodes.find(|&node| item.as_pat(node) == Some(&Pat::Var(name))).map(|node| item.node(node).span);
        }
        (DeclKind::Val { name, .. }, Namespace::Value)
        | (DeclKind::Module { name: Some(name), .. }, Namespace::Module)
        | (DeclKind::ModType { name, .. }, Namespace::ModuleType) => vec![*name],
        (DeclKind::Exception(constructor), Namespace::Constructor) => vec![constructor.name],
        (DeclKind::Types { decls, .. }, _) => {
            let names = decls.iter().flat_map(|decl| match (&decl.body, namespace) {
                (_, Namespace::Type) => vec![decl.name],
                (TypeBody::Variant(all), Namespace::Constructor) => all.iter().map(|one| one.name).collect(),
                (TypeBody::Record(all), Namespace::Field) => all.iter().map(|one| one.name).collect(),
                _ => Vec::new(),
            });
            names.collect()
        }
        _ => Vec::new(),
    };
    names.into_iter().find(|own| own.name == name).map(|own| own.span)
}

/// Brings a later definition before the use, or joins the two with `and`.
pub(super) fn move_definition<'a>(proposer: &mut Proposer<'a>, first: Unbound<'a>) -> Option<()> {
    let (program, name) = (proposer.program, Some(first.path.name).filter(|_| first.path.modules.is_empty())?);
    let (text, subject) = (program.text, program.subject);
    let mut offer = |is_joined, edits: Vec<Edit>| {
        proposer.offer(
            Repair::new(Cause::DefinedLater { name, is_joined }, first.range, LocationKind::Expression).with(edits),
        );
    };
    let moved = |from: TextRange, to: TextRange, separator: &str| {
        let blank = TextRange::new(TextSize::of(text[TextRange::up_to(from.start())].trim_end()), from.end());
        let copy = format!("{}{separator}{}", &text[from], line_break(text, to.start()));
        vec![insertion(to.start(), copy), Edit { range: blank, text: String::new() }]
    };
    if let Some((current, later, _)) = first.value(program).and_then(later_let) {
        let keyword = later.tokens().find_before(later.children().last()?.outer().start(), "in")?;
        let (from, passed) = (later.range().start(), TextRange::new(current.range().start(), later.range().start()));
        if may_pass(later.subtree().filter(|part| part.range().end() <= keyword.end()), passed) {
            offer(false, moved(TextRange::new(from, keyword.end()), current.range(), ""));
        }
    }
    let (item, _) = later_item(program, first)?;
    let (own, later) = (subject.item_span(first.item), subject.item_span(item));
    if may_pass(program.sites_of(item), TextRange::new(own.start(), later.start())) {
        let rest = &text[usize::from(later.end())..];
        let end =
            rest.trim_start().strip_prefix(";;").map_or(later.end(), |after| TextSize::of(text) - TextSize::of(after));
        offer(false, moved(with_comment(text, later).cover_offset(end), with_comment(text, own), line_end(text)));
    }
    let tokens = Tokens::of(text, own.cover(later));
    let keywords = |item: TextRange| {
        let mut words = tokens.within(item).take_while(|token| matches!(token.text, "let" | "rec" | "type"));
        let first = words.next()?;
        Some((first.text, words.next().map_or(first.range, |second| first.range.cover(second.range))))
    };
    let ((kind, own_words), (later_kind, later_words)) = (keywords(own)?, keywords(later)?);
    let between: Vec<_> = tokens.within(TextRange::new(own.end(), later.start())).collect();
    (kind == later_kind && between.iter().all(|token| token.text == ";;")).then(|| {
        let mut edits = Vec::from_iter(between.iter().map(|token| Edit { range: token.range, text: String::new() }));
        edits.extend((kind == "let").then(|| Edit { range: own_words, text: "let rec".to_owned() }));
        edits.push(Edit { range: later_words, text: "and".to_owned() });
        offer(true, edits);
    })
}

/// Whether a definition with these parts means the same above the code that it has `passed`.
fn may_pass<'a>(mut parts: impl Iterator<Item = Site<'a>>, passed: TextRange) -> bool {
    !parts.any(|part| part.binder().is_some_and(|binder| passed.contains_range(binder.range())))
}

/// `let f = … n …` for `let f n = … n …`.
pub(super) fn add_parameter<'a>(proposer: &mut Proposer<'a>, first: Unbound<'a>) -> Option<()> {
    let site = first.value(proposer.program).filter(|site| site.applied_in().is_none())?;
    let name = site.name()?;
    for header in Header::around(site).take(MOST_HEADERS).filter(|header| header.annotation.is_none()) {
        let last = header.parameters.last().and_then(|function| function.parameter()).unwrap_or(header.binder.range());
        let repair = Repair::at(site, Cause::UnboundParameter { name, function: header.name });
        proposer.offer_with(repair.with([insertion(last.end(), format!(" {name}"))]), Some(header.body), None);
    }
    Some(())
}

/// `type tree = Leaf | Node of 'a * tree` for `type 'a tree = Leaf | Node of 'a * 'a tree`.
pub(super) fn add_type_parameter(proposer: &mut Proposer, first: Unbound) -> Option<()> {
    let (subject, variable) = (proposer.program.subject, first.path.name);
    let (item, offset) = (subject.item(first.item), subject.offset(first.item));
    let (DeclKind::Types { decls, .. }, Namespace::TypeVariable) = (&item.decl.kind, first.namespace) else {
        return None;
    };
    let own = decls
        .iter()
        .rfind(|ty| ty.name.span.end() + offset <= first.range.start())
        .filter(|ty| ty.params.is_empty())?;
    let recursive = item.ids().filter_map(|node| match item.as_type(node)? {
        TypeExpr::Constr { name, args } if name.name == own.name.name && name.modules.is_empty() && args.is_empty() => {
            Some(name.span)
        }
        _ => None,
    });
    let variable = format!("'{}", variable.trim_start_matches('\''));
    let edits: Vec<Edit> =
        recursive.chain([own.name.span]).map(|span| insertion(span.start() + offset, format!("{variable} "))).collect();
    let cause = Cause::MissingTypeParameter { variable, ty: own.name.name };
    proposer.offer(Repair::new(cause, first.range, LocationKind::Annotation).with(edits));
    Some(())
}
