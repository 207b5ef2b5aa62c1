//! Brackets, separators, and the operators that join lists and strings.

use syntax::ast::{Expr, NodeKind, Pat};
use syntax::{Edit, Name, TextRange};

use crate::Cause;
use crate::call::Call;
use crate::cause::{Element, Group, Swap};
use crate::proposer::{Proposer, Suspect, Typed};
use crate::shapes::{content, is, is_function};
use crate::tree::{Level, Operator, Site};

/// An infix operation, or a `::`.
#[derive(Clone, Copy)]
pub(super) struct Join<'a> {
    pub left: Site<'a>,
    pub operator: Name,
    pub right: Site<'a>,
}

impl<'a> Join<'a> {
    pub fn at(site: Site<'a>) -> Option<Self> {
        if let &Expr::Cons { head, tail } = site.expr() {
            return Some(Self { left: site.to(head), operator: Name::from("::"), right: site.to(tail) });
        }
        let operation = site.infix()?;
        Some(Self { left: operation.left, operator: operation.operator.name()?, right: operation.right })
    }

    /// The same, unless the operator is not the one of the standard library.
    pub fn standard(site: Site<'a>) -> Option<Self> {
        Self::at(site).filter(|join| site.callee().is_none_or(|operator| operator.is_standard(&join.operator)))
    }
}

fn only_element(site: Site) -> Option<Site> {
    match &site.node().kind {
        NodeKind::Expr(Expr::List(_) | Expr::Array(_)) | NodeKind::Pat(Pat::List(_) | Pat::Array(_)) => {
            let mut elements = site.children();
            elements.next().filter(|_| elements.next().is_none())
        }
        _ => None,
    }
}

fn respell_separators(parts: &[Site], old: &str, new: &str) -> Option<Vec<Edit>> {
    parts.windows(2).map(|pair| pair[0].respell_gap(pair[1], old, new)).collect()
}

/// `[a, b]` for `[a; b]`.
pub(super) fn commas(proposer: &mut Proposer, site: Site) -> Option<()> {
    let tuple = only_element(site)?;
    let edits = respell_separators(&tuple.tuple_parts()?, ",", ";")?.into_iter().chain(tuple.unwrap_parentheses());
    proposer.rewrite(Cause::ListCommas { is_parenthesized: tuple.is_parenthesized() }, site, edits);
    Some(())
}

/// `a[i]` for `a.(i)`, which is read as a call with a list.
pub(super) fn list_for_index(proposer: &mut Proposer, call: &Call) {
    for (position, (&list, ty)) in call.args.iter().zip([call.function()].into_iter().chain(call.types())).enumerate() {
        let (indexed, is_string) = (call.before(position), is(ty, "string"));
        if let (Some(index), Expr::List(_), true) = (only_element(list), list.expr(), is_string || is(ty, "array")) {
            let text = if is_string { format!(".[{}]", index.text()) } else { format!(".({})", index.text()) };
            let range = TextRange::new(indexed.outer().end(), list.outer().end());
            proposer.rewrite(Cause::ListForIndex { is_string }, list, [Edit { range, text }]);
        }
    }
}

/// `a, b :: rest` for `(a, b) :: rest`.
pub(super) fn tuple_in_front(proposer: &mut Proposer, site: Site) -> Option<()> {
    let parts = site.tuple_parts()?;
    let last = parts.last().filter(|last| !last.is_parenthesized())?;
    matches!(last.node().kind, NodeKind::Expr(Expr::Cons { .. }) | NodeKind::Pat(Pat::Cons { .. })).then_some(())?;
    proposer.rewrite(Cause::Ungrouped(Group::Head), site, parts[0].enclose_through(last.children().next()?));
    Some(())
}

/// `(a; b)` for `(a, b)`.
pub(super) fn sequence_for_tuple<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) {
    let Expr::Sequence(_) = site.expr() else { return };
    let steps: Vec<Site> = site.children().collect();
    // A step that is an action is where it belongs.
    if steps.iter().all(|step| step.level() > Level::Tuple)
        && !proposer
            .types(&steps[..steps.len() - 1], &[])
            .iter()
            .any(|step| is(&step.ty, "unit") && step.site.callee().is_some())
    {
        proposer.rewrite(Cause::SequenceForTuple, site, respell_separators(&steps, ";", ",").unwrap_or_default());
    }
}

/// An element where a list is needed, and the reverse.
pub(super) fn brackets(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) {
    if let Some(element) =
        only_element(site).filter(|_| content(has, "list").is_some_and(|element| element.fits(wanted)))
    {
        proposer.rewrite(Cause::ExtraBrackets { is_around_cons: false }, site, [site.replace_by(element)]);
    }
    let is_element = content(wanted, "list").is_some_and(|element| has.fits(element));
    if !is_element || is_function(has) || is(has, "unit") || is(has, "list") || site.is_scrutinee() {
        return;
    }
    let element = match site.parent().and_then(Join::at).filter(|join| matches!(join.operator.as_str(), "@" | "::")) {
        None if matches!(site.expr(), Expr::Let { .. } | Expr::Match { .. } | Expr::If { .. }) => return,
        None if site.name().is_some() || site.level() == Level::Apply || is(has, "string") => Element::Doubtful,
        Some(join) if join.right == site && !is(has, "string") => Element::Joined,
        _ => Element::Other,
    };
    let edit = site.replace(&format!("[{}]", site.at(Level::Or)), Level::Atom);
    proposer.rewrite(Cause::MissingBrackets(element), site, [edit]);
}

/// `::`, `@`, `^` and `+` for one another, and `::` the wrong way round.
pub(super) fn join_operator<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) {
    if let Expr::List(elements) = site.expr()
        && let [first, last] = **elements
    {
        return list_for_join(proposer, site, site.to(first), site.to(last));
    }
    let is_join = |join: &Join| matches!(join.operator.as_str(), "::" | "@" | "^" | "+");
    let Some(Join { left, operator: old, right }) = Join::standard(site).filter(is_join) else { return };
    let [first, second] = &proposer.types(&[left, right], &[])[..] else { return };
    // The operator itself may have given a variable its type, so only other operands rule one out.
    let may_be = |operand: &Typed, name| is(&operand.ty, name) || operand.ty.is_open() || !shows_its_type(operand.site);
    let both_may_be = |name| {
        may_be(first, name) && may_be(second, name) && (old != "+" || is(&first.ty, name) || is(&second.ty, name))
    };
    let is_element = |operand: Site| {
        let is_head = |binder: Site| matches!(binder.parent().map(Site::pat), Some(Pat::Cons { head, .. }) if *head == binder.id());
        operand.binder().is_some_and(is_head) && (old == "+" || operand == right)
    };
    let replacements = [
        both_may_be("string").then_some("^"),
        (both_may_be("list") && !is_element(left) && !is_element(right)).then_some("@"),
        (may_be(second, "list") && (old != "+" || is(&second.ty, "list"))).then_some("::"),
    ];
    for new in replacements.into_iter().flatten().filter(|&new| new != old) {
        proposer.rewrite(Cause::JoinOperator { old, new }, site, respell_chain(site, old, new).unwrap_or_default());
    }
    if old == "::" && may_be(first, "list") {
        let appended = format!("{} @ [{}]", left.at(Level::Cons), right.at(Level::Or));
        proposer.rewrite(Cause::ConsAtEnd, site, [site.replace(&appended, Level::Join)]);
        let swapped = format!("{} :: {}", right.at(Level::Add), left.at(Level::Cons));
        proposer.rewrite(Cause::Swapped(Swap::ListAndElement), site, [site.replace(&swapped, Level::Cons)]);
    }
}

/// Whether an expression shows its type by its own form.
fn shows_its_type(site: Site) -> bool {
    matches!(
        site.expr(),
        Expr::Constant(_) | Expr::List(_) | Expr::Tuple(_) | Expr::Cons { .. } | Expr::Construct { .. }
    ) || Join::standard(site).is_some_and(|join| matches!(join.operator.as_str(), "mod" | "*" | "/" | "-"))
}

/// Changes the operator at `site`. A `+` on strings or lists is wrong all along its chain.
fn respell_chain(site: Site, old: Name, new: &str) -> Option<Vec<Edit>> {
    let is_link = |site: &Site| Join::at(*site).is_some_and(|join| join.operator == old);
    let is_chain = old == "+" && Operator::named(new).level == Level::Join;
    let mut pending = vec![if is_chain { site.outwards().take_while(is_link).last()? } else { site }];
    let mut edits = Vec::new();
    while let Some(link) = pending.pop() {
        let Join { left, right, .. } = Join::at(link)?;
        edits.push(left.respell_gap(right, &old, new)?);
        pending.extend([left, right].into_iter().filter(|operand| is_chain && is_link(operand)));
    }
    Some(edits)
}

/// `[rest; x]` for `rest @ [x]`, and `[x; rest]` for `x :: rest`.
fn list_for_join(proposer: &mut Proposer, site: Site, first: Site, last: Site) {
    if !shows_its_type(first) {
        let text = format!("{} @ [{}]", first.at(Level::Cons), last.text());
        proposer.rewrite(Cause::ListForAppend, site, [site.replace(&text, Level::Join)]);
    }
    if !shows_its_type(last) {
        let text = format!("{} :: {}", first.at(Level::Add), last.at(Level::Cons));
        proposer.rewrite(Cause::ListForCons, site, [site.replace(&text, Level::Cons)]);
    }
}

/// The pattern `[x :: rest]` for `x :: rest`, and `[x; rest]` for it too.
pub(super) fn pattern_brackets(proposer: &mut Proposer, site: Site) {
    let Pat::List(elements) = site.pat() else { return };
    match **elements {
        [only] if matches!(site.to(only).pat(), Pat::Cons { .. }) => {
            proposer.rewrite(Cause::ExtraBrackets { is_around_cons: true }, site, [site.replace_by(site.to(only))]);
        }
        [first, last] if site.to(last).name().is_some() => {
            let text = format!("{} :: {}", site.to(first).at(Level::Add), site.to(last).text());
            proposer.rewrite(Cause::PatternForCons, site, [site.replace(&text, Level::Cons)]);
        }
        _ => {}
    }
}

/// `[a; b]` for `[|a; b|]`, and the reverse.
pub(super) fn other_collection(proposer: &mut Proposer, &Suspect { site, ref wanted, .. }: &Suspect) -> Option<()> {
    let (is_array, [open, close]) = match site.node().kind {
        NodeKind::Expr(Expr::List(_)) | NodeKind::Pat(Pat::List(_)) if is(wanted, "array") => (true, ["[|", "|]"]),
        NodeKind::Expr(Expr::Array(_)) | NodeKind::Pat(Pat::Array(_)) if is(wanted, "list") => (false, ["[", "]"]),
        _ => return None,
    };
    let tokens = site.tokens();
    let (first, last) = (tokens.within(site.range()).next()?, tokens.within(site.range()).last()?);
    let edits = [(first, open), (last, close)].map(|(old, new)| Edit { range: old.range, text: new.to_owned() });
    proposer.rewrite(Cause::CollectionBrackets { is_array }, site, edits);
    Some(())
}
