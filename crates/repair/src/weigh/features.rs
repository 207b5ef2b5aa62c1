//! The features of a repair. Only those of an unbound name or of a library's value depend on how a name is spelled.

use localize::form::{self, Form, Kind, Role};
use localize::typing::{self, Outermost, Trouble};
use localize::{Column, Feature, Lead, Weight, chance_of, features};
use syntax::ast::Expr;
use syntax::{Name, TextRange};

use super::confidence::CREDIBLE;
use super::prior::EVIDENT;
use crate::advice::{Candidate, Stage};
use crate::cause::TypeNeed;
use crate::search::{Reach, Term, shared_words};
use crate::tree::{Site, Tokens, scope};
use crate::{Cause, Diagnostic, Mistake, Program, shapes};

/// The share of its estimate that a repair keeps. The model has seen few programs of most kinds, so it may doubt a
/// well-known mistake, but not rule it out.
const KEPT: f32 = 0.26;
/// The chance that [`is_sister`] keeps.
const SISTER: f32 = 0.35;
/// A hole that is fewer nats than this behind the best one is as good as blamed.
const CLOSE: f32 = 0.5;

/// All that the model is told of one repair.
#[derive(Clone, Default)]
pub(crate) struct Description {
    /// Its stage and its mistake.
    pub family: String,
    /// Its chance without the model.
    pub estimate: f32,
    /// What the model cannot take from it.
    pub least: f32,
    pub features: Vec<f32>,
}

impl Feature for Mistake {
    const CATEGORICAL: bool = true;

    fn encode(self) -> f32 {
        const { assert!(Mistake::ALL.len() < 128) };
        f32::from(self as u8 + 1)
    }
}

features! {
    /// What the edits do.
    Edits {
        stage: Stage,
        mistake: Mistake,
        prior: f32,
        parts: usize,
        edits: usize,
        /// In tokens, apart from parentheses.
        removed: usize,
        added: usize,
        added_parentheses: i64,
        /// The variables whose last use it removes.
        abandoned: usize,
        /// The uses of the declaration that it changes, and those of them that ask for the change.
        declared_uses: Option<usize>,
        disputing_uses: Option<usize>,
    }
}

features! {
    /// How it stands to the holes. A weight is in nats.
    Holes {
        lead_weight: Option<f32>,
        lead_gap: Option<f32>,
        lead_rank: Option<usize>,
        is_lead_chosen: bool,
        lead_kind: Option<Kind>,
        lead_role: Option<Role>,
        /// That of the hole which has its very place, and of the cheapest one inside and around its place.
        place_weight: Option<f32>,
        weight_inside: Option<f32>,
        weight_around: Option<f32>,
        /// The sum of the chances of the holes that its edits lie in or around.
        mass: f32,
        chosen: usize,
        chosen_touched: usize,
        chosen_weight: f32,
    }
}

features! {
    /// The error that it mends.
    Error {
        conflicts: usize,
        faults: usize,
        other_holes: usize,
        trouble: Option<Trouble>,
        has: Option<Outermost>,
        wanted: Option<Outermost>,
        wanted_size: Option<usize>,
        touches_failure: bool,
        is_in_failing_item: bool,
        /// How many other repairs of the error have its mistake, and the best prior of those that do not.
        alike: usize,
        best_other_prior: f32,
    }
}

features! {
    /// The value that it writes, if it was found by its type.
    Value {
        reach: Option<Reach>,
        rank: Option<usize>,
        rivals: Option<usize>,
        is_forgotten: bool,
        /// It is a function whose definition holds the place, or one whose definition has come before it.
        is_recursive: bool,
        /// By its name, it is a library's conversion.
        is_conversion: bool,
        term_size: Option<usize>,
        term_arity: Option<usize>,
        term_variables: Option<usize>,
        uses: Option<usize>,
        uses_in_item: Option<usize>,
        module_uses: Option<usize>,
        with_argument: Option<usize>,
        with_receiver: Option<usize>,
        /// How alike the old name and the new one are, from 0 to 1, and how many letters they start with together.
        likeness: Option<f32>,
        shared_start: Option<usize>,
        distance: Option<usize>,
        old_length: Option<usize>,
        /// The share of the old name's words that the new one has.
        shared_words: Option<f32>,
        /// Its name is that of another value that fits, with more after it, or with more before it and the same type.
        is_variant: bool,
    }
}

pub(super) fn columns() -> Vec<Column> {
    Column::all(&[Edits::COLUMNS, Holes::COLUMNS, Error::COLUMNS, Value::COLUMNS, Form::COLUMNS], false)
}

fn nats(weight: Weight) -> f32 {
    -libm::logf(chance_of(weight).max(f32::MIN_POSITIVE))
}

/// `rivals` are all the candidates of the error.
pub(crate) fn describe(
    program: &Program,
    error: &Diagnostic,
    candidate: &Candidate,
    rivals: &[Candidate],
) -> Description {
    let (holes, mut features) = (Holes::of(program, &error.leads, candidate), Vec::new());
    Edits::of(program, candidate).write(&mut features);
    holes.write(&mut features);
    Error::of(program, error, candidate, rivals).write(&mut features);
    let value = Value::of(program, candidate, rivals);
    value.write(&mut features);
    match candidate.focus {
        Some(focus) => Form::of(program.subject.item(focus.item), focus.node).write(&mut features),
        None => features.resize(features.len() + Form::COLUMNS.len(), 0.0),
    }
    let cause = &candidate.repair.cause;
    // Away from the likeliest holes, an edit that types is seldom the author's own, unless it is evident.
    let is_blamed = holes.is_lead_chosen || holes.lead_gap.is_some_and(|gap| gap < CLOSE);
    let is_near = candidate.stage != Stage::Hole || holes.chosen_touched > 0 || is_blamed;
    let remoteness = if is_near || cause.prior() >= EVIDENT { 0.0 } else { 1.0 + holes.lead_gap.unwrap_or(3.0) / 2.0 };
    let family = format!("{:?}:{}", candidate.stage, cause.mistake().name()).to_lowercase();
    let estimate = (cause.prior() * libm::expf(-remoteness)).max(0.001);
    // Repairs of the whole file are rare in the training data, and their rules have checked more.
    let kept = if candidate.stage == Stage::File { estimate } else { estimate * KEPT };
    let floor = match () {
        () if is_sister(candidate, &value, rivals) => SISTER,
        () if is_blamed && is_plain_bridge(candidate, &value) => CREDIBLE,
        () => 0.0,
    };
    Description { family, estimate, least: kept.max(floor), features }
}

/// Whether it is the one usual way from what a place has to what it needs, and cannot fail as parsing may.
fn is_plain_bridge(candidate: &Candidate, value: &Value) -> bool {
    match candidate.repair.cause {
        Cause::MissingConversion { loss: None, .. } => {
            candidate.clash.is_some_and(|clash| clash.has != Outermost::Text)
        }
        Cause::MissingProjection { .. } | Cause::MissingField { rivals: 1, .. } => true,
        Cause::FloatFormula { converts } => converts,
        Cause::MissingCall { .. } => value.is_recursive,
        _ => false,
    }
}

/// Whether it is the only function of its module that fits, and is named like the old one: `add_string` for `add_char`.
fn is_sister(candidate: &Candidate, value: &Value, rivals: &[Candidate]) -> bool {
    let is_function =
        |it: &Candidate| it.focus == candidate.focus && matches!(it.repair.cause, Cause::WrongFunction { .. });
    is_function(candidate)
        && value.reach == Some(Reach::Sibling)
        && value.shared_words.is_some_and(|share| share > 0.0)
        && rivals.iter().filter(|rival| is_function(rival)).count() == 1
}

impl Edits {
    fn of(program: &Program, candidate: &Candidate) -> Self {
        let (cause, edits) = (&candidate.repair.cause, candidate.repair.edits.own());
        let old = |edit: &syntax::Edit| Tokens::of(program.text, edit.range).words(edit.range);
        let (mut removed, mut added): (Vec<&str>, _) = (edits.iter().flat_map(old).collect(), Vec::new());
        for token in edits.iter().flat_map(|edit| Tokens::of_text(&edit.text).all().collect::<Vec<_>>()) {
            match removed.iter().position(|word| *word == token.text) {
                Some(index) => _ = removed.swap_remove(index),
                None => added.push(token.text),
            }
        }
        let words = |tokens: &[&str]| tokens.iter().filter(|token| !matches!(**token, "(" | ")")).count();
        let parentheses = |tokens: &[&str]| (tokens.len() - words(tokens)) as i64;
        let is_removed = |site: &Site| {
            site.name().is_some_and(|name| removed.contains(&name.as_str()))
                && edits.iter().any(|edit| edit.range.contains_range(site.range()))
        };
        let is_last_use = |site: &Site| {
            site.binder().is_some_and(|binder| binder.parent().is_some() && scope::uses(binder).nth(1).is_none())
        };
        let sites = candidate.focus.into_iter().flat_map(|focus| program.site(focus).subtree());
        let (declared_uses, disputing_uses) = match *cause {
            Cause::DeclaredType { uses, needed_by: TypeNeed::Uses(count), .. } => (Some(uses), Some(count)),
            Cause::DeclaredType { uses, .. } => (Some(uses), None),
            _ => (None, None),
        };
        Self {
            declared_uses,
            disputing_uses,
            stage: candidate.stage,
            mistake: cause.mistake(),
            prior: cause.prior(),
            parts: cause.parts().len(),
            edits: edits.len(),
            removed: words(&removed),
            added: words(&added),
            added_parentheses: parentheses(&added) - parentheses(&removed),
            abandoned: if removed.is_empty() { 0 } else { sites.filter(is_removed).filter(is_last_use).count() },
        }
    }
}

impl Holes {
    fn of(program: &Program, leads: &[Lead], Candidate { repair, .. }: &Candidate) -> Self {
        let (subject, place, extent) = (program.subject, repair.place.range, repair.extent());
        let cheapest = |holds: &dyn Fn(TextRange) -> bool| {
            leads.iter().filter(|lead| holds(subject.span(lead.at))).map(|lead| lead.plain).min()
        };
        let touched = || leads.iter().filter(|lead| is_nested(subject.span(lead.at), extent));
        let lead = leads.iter().find(|lead| Some(lead.at) == repair.lead);
        let chosen = || leads.iter().filter(|lead| lead.is_chosen);
        Self {
            lead_weight: lead.map(|lead| nats(lead.plain)),
            lead_gap: lead.zip(cheapest(&|_| true)).map(|(lead, least)| nats(lead.plain - least)),
            lead_rank: lead.map(|lead| leads.iter().filter(|other| other.plain < lead.plain).count()),
            is_lead_chosen: lead.is_some_and(|lead| lead.is_chosen),
            lead_kind: lead.map(|lead| form::kind(subject.item(lead.at.item), lead.at.node)),
            lead_role: lead.map(|lead| form::role(subject.item(lead.at.item), lead.at.node)),
            place_weight: cheapest(&|span| span == place).map(nats),
            weight_inside: cheapest(&|span| span != place && place.contains_range(span)).map(nats),
            weight_around: cheapest(&|span| span != place && span.contains_range(place)).map(nats),
            mass: touched().map(|lead| chance_of(lead.plain)).sum(),
            chosen: chosen().count(),
            chosen_touched: touched().filter(|lead| lead.is_chosen).count(),
            chosen_weight: nats(chosen().map(|lead| lead.plain).sum()),
        }
    }
}

fn is_nested(one: TextRange, other: TextRange) -> bool {
    one.contains_range(other) || other.contains_range(one)
}

impl Error {
    fn of(program: &Program, error: &Diagnostic, candidate: &Candidate, rivals: &[Candidate]) -> Self {
        let (subject, repair) = (program.subject, &candidate.repair);
        let (alike, others): (Vec<_>, Vec<_>) =
            rivals.iter().map(|rival| &rival.repair.cause).partition(|cause| cause.mistake() == repair.cause.mistake());
        let is_touched = |conflict| is_nested(subject.failure_span(conflict), repair.extent());
        Self {
            conflicts: error.conflicts.len(),
            faults: error.faults.len(),
            other_holes: error.held.len(),
            trouble: error.conflicts.first().map(|conflict| typing::trouble(&conflict.problem)),
            has: candidate.clash.map(|clash| clash.has),
            wanted: candidate.clash.map(|clash| clash.wanted),
            wanted_size: candidate.clash.map(|clash| clash.wanted_size),
            touches_failure: error.conflicts.iter().any(is_touched),
            is_in_failing_item: candidate.focus.is_some_and(|focus| error.items().contains(&focus.item)),
            alike: alike.len(),
            best_other_prior: others.into_iter().map(Cause::prior).fold(0.0, f32::max),
        }
    }
}

impl Value {
    fn of(program: &Program, candidate: &Candidate, rivals: &[Candidate]) -> Self {
        let (term, familiarity) = candidate.term.as_ref().map(|(term, familiarity)| (term, familiarity)).unzip();
        let focus = candidate.focus.map(|focus| program.site(focus));
        let is_around = |(term, focus): (&Term, Site)| {
            scope::enclosing_functions(focus).any(|function| function.bound_to() == Some(term.value.name))
        };
        let names = renaming(candidate, focus).map(|[old, new]| [old.to_lowercase(), new.to_lowercase()]);
        let extends = |term: &Term, (other, _): &(Term, _)| {
            let (name, plain) = (term.value.name, other.value.name.as_str());
            let has_suffix = name.strip_prefix(plain).is_some_and(|rest| rest.starts_with('_'));
            let has_prefix = name != plain && name.ends_with(plain) && term.value.ty == other.value.ty;
            !term.is_own() && !other.is_own() && (has_suffix || has_prefix)
        };
        let beside =
            || rivals.iter().filter(|rival| rival.focus == candidate.focus).filter_map(|rival| rival.term.as_ref());
        Self {
            shared_words: names
                .as_ref()
                .map(|[old, new]| shared_words(old, new) as f32 / old.split('_').count() as f32),
            is_variant: term.is_some_and(|term| beside().any(|other| extends(term, other))),
            reach: term.map(|term| term.reach),
            rank: term.map(|term| term.rank),
            rivals: term.map(|term| term.rivals),
            is_forgotten: term.is_some_and(|term| term.is_forgotten),
            is_recursive: term.filter(|term| term.is_own()).zip(focus).is_some_and(is_around),
            is_conversion: term.is_some_and(Term::is_conversion),
            term_size: term.map(|term| typing::size(&term.value.ty)),
            term_arity: term.map(|term| shapes::arity(&term.value.ty)),
            term_variables: term.map(|term| typing::variables(&term.value.ty)),
            uses: familiarity.map(|familiarity| familiarity.uses),
            uses_in_item: familiarity.map(|familiarity| familiarity.in_item),
            module_uses: familiarity.map(|familiarity| familiarity.of_module),
            with_argument: familiarity.map(|familiarity| familiarity.with_argument),
            with_receiver: familiarity.map(|familiarity| familiarity.with_receiver),
            likeness: names.as_ref().map(|[old, new]| strsim::jaro_winkler(old, new) as f32),
            shared_start: names
                .as_ref()
                .map(|[old, new]| old.chars().zip(new.chars()).take_while(|(a, b)| a == b).count()),
            distance: names.as_ref().map(|[old, new]| strsim::osa_distance(old, new)),
            old_length: names.as_ref().map(|[old, _]| old.len()),
        }
    }
}

/// The name that is replaced and the new one, unless the program defines either and could as well call it otherwise.
fn renaming(candidate: &Candidate, focus: Option<Site>) -> Option<[Name; 2]> {
    if let Cause::Spelling { old, new } = candidate.repair.cause {
        return Some([old, new]);
    }
    let (focus, (term, _)) = (focus?, candidate.term.as_ref()?);
    let (Expr::Ident(path), Cause::WrongFunction { .. } | Cause::WrongVariable { .. }) =
        (focus.expr(), &candidate.repair.cause)
    else {
        return None;
    };
    let is_borrowed = focus.binder().is_none() && term.value.binder.is_none();
    (candidate.stage == Stage::Name || is_borrowed).then_some([path.name, term.value.name])
}
