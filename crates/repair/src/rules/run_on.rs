//! A token is missing between two phrases, and the text parses all the same: as a call, or a constructor and its argument.

use syntax::ast::{Expr, Fixity, Label, Pat, TypeExpr};
use syntax::{TextRange, TextSize, indentation};
use types::{ItemId, Problem, Shown};

use crate::cause::Separator;
use crate::format::conversions;
use crate::proposer::Proposer;
use crate::shapes::{arity, is, is_format, parameters, result};
use crate::tree::Site;
use crate::{Cause, Program, Repair};

/// How many failures are looked at, and how many places are proposed by their layout.
const MOST_FAILURES: usize = 20;
const MOST_PLACES: usize = 4;

pub(super) fn propose(proposer: &mut Proposer) {
    let program = proposer.program;
    let faults = program.faults.iter().filter_map(|(range, problem)| Some((program.site_at(*range)?, problem)));
    let conflicts = proposer.conflicts.iter().filter_map(|it| Some((program.failure(it)?, &it.problem)));
    let failures: Vec<(Site, &Problem)> = faults.take(MOST_FAILURES).chain(conflicts.take(MOST_FAILURES)).collect();
    for &(site, problem) in failures.iter().filter(|(site, _)| site.is_own()) {
        match problem {
            Problem::TypeArity { .. } => between_types(proposer, site),
            Problem::TooManyArguments { func } => {
                let call = site.applied_in().unwrap_or(site);
                let unlabelled = parameters(func).into_iter().filter(|it| it.label == Label::None);
                let format = unlabelled.zip(arguments(call)).find(|(it, text)| is_format(it.ty) && text.is_string());
                format.and_then(|(_, format)| after_format(proposer, format));
                surplus(proposer, call, func)
            }
            Problem::ConstructorArity { .. } if is_lone_branch(site) => {
                arguments(site).next().and_then(|next| offer(proposer, next, next.outer().start(), Separator::Else))
            }
            Problem::Mismatch { wanted, .. } if site.is_string() && is_format(wanted) => after_format(proposer, site),
            _ => site.outwards().take(2).find_map(|site| after_pattern(proposer, site)),
        };
    }
    let mut items: Vec<ItemId> =
        failures.iter().filter(|(site, _)| site.is_own()).map(|(site, _)| site.loc.item).collect();
    items.extend(program.failing());
    items.sort_unstable();
    items.dedup();
    let seams = items
        .into_iter()
        .flat_map(|item| program.sites_of(item))
        .flat_map(|call| arguments(call).map(move |next| (call, next)));
    let found = seams.filter_map(|(call, next)| Some((next, by_layout(program, call, next)?)));
    for (next, word) in found.take(MOST_PLACES).collect::<Vec<_>>() {
        offer(proposer, next, next.outer().start(), word);
    }
}

/// The arguments without a label, of a function or of a constructor.
fn arguments(call: Site) -> impl Iterator<Item = Site> {
    let (args, only) = match call.expr() {
        Expr::Apply { args, fixity: Fixity::Call, .. } => (&args[..], None),
        Expr::Construct { arg, .. } | Expr::Variant { arg, .. } => (&[][..], *arg),
        _ => (&[][..], None),
    };
    args.iter().filter(|arg| arg.label == Label::None).map(|arg| arg.value).chain(only).map(move |arg| call.to(arg))
}

/// `next` is what follows the gap, and `start` where its text starts.
fn offer(proposer: &mut Proposer, next: Site, start: TextSize, word: Separator) -> Option<()> {
    let tokens = next.tokens();
    let (before, after) = (tokens.before(start).next()?.range, tokens.after(start).next()?.range);
    let starts_line = indentation(proposer.program.text, start.into()).1;
    let (place, edit) = match word {
        Separator::Let | Separator::Else if starts_line => (after, next.insert(start, &format!("{} ", word.text()))),
        Separator::Semicolon => (before, next.insert(before.end(), ";")),
        _ => (before, next.insert(before.end(), &format!(" {}", word.text()))),
    };
    proposer.offer(Repair::new(Cause::RunOn { word, is_before: place == after }, place, next.kind()).with([edit]));
    Some(())
}

/// What belongs before an argument that is not laid out as one, or that is followed by `=` in a record.
fn by_layout(program: &Program, call: Site, next: Site) -> Option<Separator> {
    let text = program.text;
    if next.name().is_some() && text[next.range().end().into()..].trim_start().starts_with('=') {
        let mut outer =
            call.outwards().skip(1).skip_while(|site| site.infix().is_some() || site.tuple_parts().is_some());
        if outer.next().is_some_and(|site| matches!(site.expr(), Expr::Record { .. })) && !call.is_parenthesized() {
            return Some(Separator::Semicolon);
        }
    }
    text[..next.range().start().into()].trim_end_matches([' ', '\t', '(']).ends_with('\n').then_some(())?;
    let start = next.outer().start();
    let indent = |at: TextSize| indentation(text, at.into()).0;
    // A word that is deleted leaves its blank behind.
    let is_under = |at: TextSize| indent(start) <= indent(at) + 1;
    (indentation(text, start.into()).1 && is_under(call.range().start())).then_some(())?;
    if is_under(program.subject.offset(call.loc.item)) {
        let line = TextRange::at(start, TextSize::of(text[start.into()..].lines().next()?));
        return call.tokens().find(line, "=").map(|_| Separator::Let);
    }
    is_lone_branch(call).then_some(Separator::Else)
}

/// Whether it ends the branch of an `if` that has no `else`.
fn is_lone_branch(site: Site) -> bool {
    let outer = site.outwards().skip(1).find(|outer| outer.infix().is_none());
    outer.is_some_and(
        |outer| matches!(outer.expr(), Expr::If { then, otherwise: None, .. } if outer.to(*then).contains(site)),
    )
}

/// `int int` for `int -> int`, or after `of` for `int * int`.
fn between_types(proposer: &mut Proposer, site: Site) -> Option<()> {
    let Some(TypeExpr::Constr { name, args }) = site.type_expr() else { return None };
    let is_part =
        site.tokens().before(site.range().start()).next().is_some_and(|token| matches!(token.text, "of" | "*"));
    let word = if is_part && site.parent().is_none() { Separator::Star } else { Separator::Arrow };
    (args.len() == 1).then(|| offer(proposer, site, site.absolute(name.span).start(), word))?
}

/// `| None 0 | Some n -> n`
fn after_pattern(proposer: &mut Proposer, site: Site) -> Option<()> {
    let Pat::Construct { arg: Some(arg), .. } = site.pat() else { return None };
    let (arg, is_last) = (site.to(*arg), site.tokens().after(site.range().end()).next()?.text != "|");
    (!is_last).then(|| offer(proposer, arg, arg.outer().start(), Separator::Arrow))?
}

/// A call has more arguments than its `function` takes: `if n 0 then` and `if c then a b`.
fn surplus(proposer: &mut Proposer, call: Site, function: &Shown) -> Option<()> {
    let whole = call.outwards().take_while(|site| *site == call || site.infix().is_some()).last()?;
    let is_condition = whole.parent().is_some_and(|parent| match parent.expr() {
        Expr::If { condition, .. } | Expr::While { condition, .. } | Expr::Assert(condition) => {
            *condition == whole.id()
        }
        _ => parent.cases().iter().any(|case| case.guard.is_some_and(|guard| guard == whole.id())),
    });
    let (next, is_action) = (arguments(call).nth(arity(function))?, is(result(function), "unit"));
    let word = match () {
        () if is_condition => Separator::Equal,
        () if !is_action && is_lone_branch(call) => Separator::Else,
        () => return None,
    };
    offer(proposer, next, next.outer().start(), word)
}

/// `printf "%d" n print_newline ()`, where a call follows all that the format takes.
fn after_format(proposer: &mut Proposer, format: Site) -> Option<()> {
    let takes: usize = conversions(format.text()).map(|conversion| 1 + usize::from(conversion.letter == 'a')).sum();
    let mut surplus = arguments(format.parent()?).skip_while(|&argument| argument != format).skip(1 + takes);
    let next = surplus.next().filter(|next| matches!(next.expr(), Expr::Ident(_)) && surplus.next().is_some())?;
    offer(proposer, next, next.outer().start(), Separator::Semicolon)
}
