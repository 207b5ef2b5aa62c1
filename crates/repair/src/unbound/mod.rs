//! Causes and repairs of unbound names, and of the other faults that no hole mends.

mod elsewhere;
mod hidden;
mod misread;
mod modules;
mod names;
mod open;

use syntax::ast::Expr;
use syntax::{Name, TextRange};
use types::{ItemId, Namespace, Problem, Qualified};

pub use self::elsewhere::{Namesake, namesake};
pub(crate) use self::hidden::add_hidden;
pub(crate) use self::misread::for_file as misread;
pub(crate) use self::open::for_file as opens;
use crate::proposer::Proposer;
use crate::rules::{control, references};
use crate::tree::{Site, Tokens};
use crate::trial::Failure;
use crate::{Diagnostic, Program};

/// One use of a name that nothing defines.
#[derive(Clone, Copy)]
struct Unbound<'a> {
    namespace: Namespace,
    path: &'a Qualified,
    /// The names in scope that are spelled almost the same.
    similar: &'a [Name],
    is_prefix: bool,
    /// That of the whole path, which may go on after the name.
    range: TextRange,
    item: ItemId,
}

impl<'a> Unbound<'a> {
    fn of(program: &Program, range: TextRange, problem: &'a Problem) -> Option<Self> {
        let Problem::Unbound { namespace, path, similar, is_prefix } = problem else { return None };
        Some(Self { namespace: *namespace, path, similar, is_prefix: *is_prefix, range, item: program.item_at(range)? })
    }

    fn may_be_slip_for(self, other: &str) -> bool {
        may_be_slip(&self.path.name, self.is_prefix, other)
    }

    fn key(self) -> (Namespace, Name) {
        (self.namespace, self.path.name)
    }

    /// Where the name itself is, without its modules.
    fn name_range(self, program: &Program) -> Option<TextRange> {
        let tokens = Tokens::of(program.text, self.range);
        // Each module before the name is two tokens with its dot.
        tokens
            .all()
            .skip(2 * self.path.modules.len())
            .find(|token| token.text == self.path.name)
            .map(|token| token.range)
    }

    /// The expression that it is in, if that is a name.
    fn value<'p>(self, program: &'p Program<'p>) -> Option<Site<'p>> {
        program.site_at(self.range).filter(|site| matches!(site.expr(), Expr::Ident(_)) && site.is_editable())
    }
}

/// The start of a name that is still being typed is no slip, except for a name that it is the start of.
pub fn may_be_slip(written: &str, is_prefix: bool, other: &str) -> bool {
    !is_prefix || other.starts_with(written)
}

/// The repairs of an error whose first source is a fault.
pub(crate) fn propose<'a>(proposer: &mut Proposer<'a>, error: &'a Diagnostic) {
    let program = proposer.program;
    // What the names hide is gone with them.
    let is_fault = |&(range, problem): &(TextRange, &Problem)| {
        error.is_optimal && error.faults.contains(&Failure::of_problem(range, problem))
    };
    let faults = || error.sources[0].problems().filter(is_fault);
    for site in faults().take(1).filter_map(|(range, _)| program.site_at(range)) {
        control::missing_rec(proposer, site);
        references::assignment(proposer, site);
    }
    let uses: Vec<Unbound> = faults().filter_map(|(range, problem)| Unbound::of(program, range, problem)).collect();
    // A name that a signature hides is meant as it is.
    let Some(&first) = uses.first().filter(|&&first| elsewhere::hidden(program, first).is_none()) else { return };
    modules::qualify(proposer, &uses);
    if uses.iter().all(|other| other.key() == first.key()) {
        misread::propose(proposer, first);
        names::spelling(proposer, &uses);
        names::foreign_operator(proposer, &uses);
        names::other_value(proposer, &uses);
        elsewhere::move_definition(proposer, first);
        elsewhere::add_parameter(proposer, first);
        elsewhere::add_type_parameter(proposer, first);
        modules::other_module(proposer, &uses);
        modules::library(proposer, first);
        open::for_name(proposer, &uses);
    }
}
