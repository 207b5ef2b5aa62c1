//! What is wrong at a repair that was found at a hole: how its code is read, and which types clash there.

use repair::{Cause, Diagnostic, Repair};
use types::Loc;

use super::Writer;
use crate::repairs;
use crate::report::{Evidence, Location};

impl Writer<'_> {
    /// `None` for any other repair.
    pub(super) fn of_advised(&self, repair: &Repair, error: &Diagnostic, is_probed: bool) -> Option<Location> {
        let (program, lead, place) = (self.program, repair.lead?, repair.place.range);
        let holes = |at: Loc| {
            let mut holes = [&error.held[..], &[at]].concat();
            holes.sort_unstable();
            holes.dedup();
            holes
        };
        let describe = |at: Loc| self.of_hole(error, at, is_probed.then(|| holes(at)).as_deref());
        let clashes = |at: Loc| is_probed && program.subject.probe(&holes(at), &error.watched, at).mismatch.is_some();
        let own =
            program.site_at(place).filter(|site| site.range() == place && site.is_location()).map(|site| site.loc);
        let reading = repairs::reading(&repair.cause);
        if let Some(at) = own.filter(|&at| at == lead && reading.is_none() || clashes(at)) {
            // The words of these clashes do not lead to the repair.
            let is_needed = matches!(repair.cause, Cause::FormatConversion | Cause::ConstructorAsFunction { .. });
            let location = describe(at)?;
            return Some(match reading.filter(|_| is_needed) {
                Some(reading) => Location { message: reading.then(location.message), ..location },
                None => location,
            });
        }
        let at_lead = describe(lead)?;
        // Its words may say "this", or name a namesake, which must then be what is underlined.
        let is_named = program.site(lead).quote().is_some() && !matches!(repair.cause, Cause::VariableHides { .. });
        let is_told_here = own == Some(lead) || is_named || reading.is_none();
        let (message, evidence) = match reading {
            Some(reading) if is_told_here => (reading.then(at_lead.message), at_lead.evidence),
            Some(reading) => {
                let clash = Evidence { place: at_lead.place, message: at_lead.message.uncapitalized() };
                (reading, [clash].into_iter().chain(at_lead.evidence).collect())
            }
            None => (at_lead.message, at_lead.evidence),
        };
        Some(self.location(repair.kind, repair.place.clone(), message, evidence))
    }
}
