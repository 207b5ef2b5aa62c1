//! Reading an answer as text.

use syntax::Cancel;
use typeblame_localize::{Cache, ErrorSource, Localization, NoRepairs, SearchOptions, localize};
use types::Loc;

use crate::support::typed;

pub struct Answer {
    pub found: Localization,
    /// For each error, the texts of each source, joined by ` & `.
    pub sources: Vec<Vec<String>>,
}

impl Answer {
    pub fn firsts(&self) -> Vec<&str> {
        self.sources.iter().map(|sources| sources[0].as_str()).collect()
    }
}

/// Localizes, and asserts that every source mends the whole file beside the other errors' first ones.
pub fn answer(text: &str, options: &SearchOptions) -> Answer {
    typed(text, |subject| {
        let found =
            localize(subject, &NoRepairs, options.cost.function(), options, &mut Cache::default(), &Cancel::default())
                .unwrap();
        // Each re-check types the whole file, so a few errors stand for hundreds.
        for (index, error) in found.errors.iter().enumerate().take(3) {
            for source in &error.sources {
                let chosen =
                    found.errors.iter().enumerate().map(|(i, e)| if i == index { source } else { &e.sources[0] });
                let mut holes: Vec<Loc> = chosen.flat_map(|source| source.locations.clone()).collect();
                holes.sort_unstable();
                assert_eq!(subject.recheck(&holes, &subject.failing()).conflicts.len(), found.unmendable.len());
            }
        }
        let show = |source: &ErrorSource| {
            source.locations.iter().map(|&at| &text[subject.span(at)]).collect::<Vec<_>>().join(" & ")
        };
        let sources = found.errors.iter().map(|error| error.sources.iter().map(show).collect()).collect();
        Answer { found, sources }
    })
}
