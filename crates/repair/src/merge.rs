//! One misunderstanding is one error, with each of its places.

use localize::SearchError;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ast::Pat;
use syntax::{Name, TextRange};
use types::{ItemId, ModuleRule, Namespace, Problem, Qualified};

use crate::tree::Tokens;
use crate::trial::Trials;
use crate::{Blamed, Diagnostic, Program};

/// What the faults of one misunderstanding have in common.
#[derive(PartialEq, Eq, Hash)]
enum Misunderstanding {
    /// With the item, if only the uses in one are taken together.
    Unbound(Namespace, Qualified, Option<ItemId>),
    /// A module lacks members of the signature at this place.
    Incomplete(TextRange),
    /// A functor of this name is taken for its result.
    Unapplied(Name),
}

/// The stale uses of a change stay apart, as each has a fix of its own.
pub(crate) fn misunderstandings(errors: Vec<Diagnostic>, trials: &Trials) -> Result<Vec<Diagnostic>, SearchError> {
    let variables = std::cell::LazyCell::new(|| variables(trials.program));
    let (mut merged, mut firsts) = (Vec::<Diagnostic>::new(), FxHashMap::default());
    for error in errors {
        let earlier = match error.first() {
            _ if error.change.is_some() || error.sources[0].remedy.is_some() => None,
            Blamed::Problem(range, problem) => {
                let key = match &**problem {
                    // A variable that the file binds somewhere was left out of each definition that lacks it.
                    Problem::Unbound { namespace, path, .. } => {
                        let is_variable = *namespace == Namespace::TypeVariable
                            || *namespace == Namespace::Value
                                && path.modules.is_empty()
                                && variables.contains(&path.name);
                        let item = is_variable.then(|| trials.program.item_at(*range)).flatten();
                        Some(Misunderstanding::Unbound(*namespace, path.clone(), item))
                    }
                    Problem::Missing { .. } => Some(Misunderstanding::Incomplete(*range)),
                    Problem::Module(ModuleRule::FunctorHasNoContents) => Tokens::of(trials.program.text, *range)
                        .all()
                        .next()
                        .map(|module| Misunderstanding::Unapplied(module.text.into())),
                    _ => None,
                };
                key.map(|key| *firsts.entry(key).or_insert(merged.len())).filter(|&first| first < merged.len())
            }
            // Two slips of one kind are still two.
            Blamed::Repair(repair) if repair.lead.is_none() => with_same_cause(&merged, &error, trials)?,
            Blamed::Repair(_) | Blamed::Hole(_) | Blamed::Syntax(_) => None,
        };
        match earlier {
            Some(index) => merged[index].absorb(error),
            None => merged.push(error),
        }
    }
    for error in &mut merged {
        if let [Blamed::Repair(_), _, ..] = error.sources[0].parts[..] {
            error.sources[0].parts.sort_by_key(|part| {
                if let Blamed::Repair(repair) = part { Some(repair.place.range.start()) } else { None }
            });
        }
    }
    Ok(merged)
}

/// The names that any pattern of the file binds.
fn variables(program: &Program) -> FxHashSet<Name> {
    program.sites().filter(|site| matches!(site.pat(), Pat::Var(_))).filter_map(|site| site.name()).collect()
}

/// The earlier error whose repair has the same cause as that of `error`, if the repairs hold together.
fn with_same_cause(earlier: &[Diagnostic], error: &Diagnostic, trials: &Trials) -> Result<Option<usize>, SearchError> {
    let cause = |error: &Diagnostic| error.sources[0].repairs().next().map(|repair| repair.cause.clone());
    let Some(index) = earlier.iter().position(|other| other.change.is_none() && cause(other) == cause(error)) else {
        return Ok(None);
    };
    let mut both = earlier[index].clone();
    both.absorb(error.clone());
    let Some(edits) = both.sources[0].witness().filter(|edits| edits.is_disjoint()) else { return Ok(None) };
    Ok(trials.run(&edits)?.mends(&both.failures(trials.program.subject)).then_some(index))
}
