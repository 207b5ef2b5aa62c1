//! The learned cost: a location weighs more, the less likely it is to be the mistake.
//!
//! A *scout* model ranks the locations of the conflicts by what is cheap to know. The best of
//! them are probed with the type checker, and a *critic* model then scores those.

mod baseline;
mod doubt;
mod features;
mod forest;
mod survey;

use std::str::FromStr;
use std::sync::LazyLock;

use types::{Loc, Subject};

use crate::{CostFunction, Explorer, Recent, SearchError, Weight};
pub use baseline::HistorySample;
pub(crate) use baseline::reweigh;
pub use features::{Column, Feature, form, typing};
pub use forest::Forest;
pub use survey::Sample;

/// Weights count hundredths of a nat.
pub(crate) const SCALE: f32 = 100.0;
/// What a location that the survey never met costs, in nats, before its size.
const UNSEEN: f32 = 12.0;
/// A location that needs others beside it costs this share. Mistakes come together in a definition far more often than
/// the product of their chances says.
const PARTIAL: f32 = 0.4;
/// An alternative that is this many nats behind the first source is not offered.
const IMPLAUSIBLE: f32 = 10.0;
/// The same for the direct parent of the first source.
const AROUND: f32 = 2.0;
/// Each node past this many costs as much as a location, so that a huge hole never hides many small mistakes.
const ROOMY: u32 = 128;

#[derive(Debug)]
pub struct Learned {
    scout: Forest,
    critic: Forest,
    /// What any location costs, in nats. It sets how readily several are blamed for one.
    base: f32,
    /// The cost of each doubling of a location's size.
    per_doubling: f32,
    /// The extra cost of a location that only the scout has scored.
    unprobed: f32,
}

impl Learned {
    /// The model that ships in the binary.
    pub fn embedded() -> &'static Self {
        static MODEL: LazyLock<Learned> =
            LazyLock::new(|| include_str!("model.txt").parse().expect("a test parses the embedded model"));
        &MODEL
    }

    /// The features of the locations of each group of failing items, to train on.
    pub fn samples(&self, subject: &dyn Subject) -> Result<Vec<Sample>, SearchError> {
        let mut samples = Vec::new();
        crate::clusters::each_group(subject, self, |explorer| {
            samples.extend(survey::run(explorer, &self.scout)?);
            Ok(())
        })?;
        Ok(samples)
    }

    /// The features that a baseline gives, for each group of failing items that a change is near.
    pub fn history_samples(
        &self,
        subject: &dyn Subject,
        recent: &Recent,
    ) -> Result<Vec<Vec<HistorySample>>, SearchError> {
        let mut groups = Vec::new();
        crate::clusters::each_group(subject, self, |explorer| {
            let surveyed = self.survey(explorer)?;
            groups.push(HistorySample::all(explorer, self, &surveyed, recent)?);
            Ok(())
        })?;
        Ok(groups)
    }

    /// The features of a [`Sample`], in order. The scout reads the first of them, the critic all.
    pub fn columns() -> Vec<Column> {
        features::columns()
    }

    fn weigh(&self, subject: &dyn Subject, at: Loc, surprise: f32) -> Weight {
        let extent = subject.item(at.item).node(at.node).extent;
        let size = self.per_doubling * extent.ilog2() as f32 + UNSEEN * extent.saturating_sub(ROOMY) as f32;
        ((self.base + surprise + size) * SCALE) as Weight + 1
    }
}

/// Reads the embedded models, which the first error would otherwise wait for.
pub fn load_models() {
    Learned::embedded();
    LazyLock::force(&baseline::FOREST);
}

/// −ln p, where `logit` is the log-odds of p.
fn surprise(logit: f32) -> f32 {
    // `libm` gives the same bits on every platform, which the standard library does not promise.
    libm::log1pf(libm::expf(-logit.max(-30.0)))
}

impl CostFunction for Learned {
    fn weight(&self, subject: &dyn Subject, at: Loc) -> Option<Weight> {
        Some(self.weigh(subject, at, UNSEEN) + Weight::from(subject.item(at.item).node(at.node).extent))
    }

    fn survey(&self, explorer: &mut Explorer<'_>) -> Result<Vec<(Loc, Weight)>, SearchError> {
        let (subject, samples) = (explorer.subject(), survey::run(explorer, &self.scout)?);
        let probed = samples.iter().filter(|sample| sample.probed).map(|sample| &sample.features[..]);
        let mut judged = self.critic.scores(&Vec::from_iter(probed)).into_iter();
        let weigh = |sample: Sample| {
            let score = if sample.probed { judged.next() } else { None };
            let surprise = score.map_or_else(|| surprise(sample.scouted) + self.unprobed, surprise);
            let share = if sample.is_partial { PARTIAL } else { 1.0 };
            (sample.at, self.weigh(subject, sample.at, (surprise + sample.doubt) * share))
        };
        Ok(samples.into_iter().map(weigh).collect())
    }

    fn margin(&self) -> Weight {
        (IMPLAUSIBLE * SCALE) as Weight
    }

    fn margin_around(&self) -> Weight {
        (AROUND * SCALE) as Weight
    }
}

/// Reads what the training script writes: a line of constants, then the two forests,
/// with a blank line before each.
impl FromStr for Learned {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.replace('\r', "");
        let sections: Vec<&str> = text.split("\n\n").collect();
        let [constants, scout, critic] = sections[..] else {
            return Err(format!("a model has 3 sections, and this has {}", sections.len()));
        };
        let constant = |name: &str| {
            let value = constants.split_whitespace().find_map(|word| word.strip_prefix(name)?.strip_prefix('='));
            value.and_then(|value| value.parse().ok()).ok_or_else(|| format!("the model lacks the number `{name}`"))
        };
        let columns = features::columns();
        let scouted = columns.iter().take_while(|column| column.scouted).count();
        Ok(Self {
            scout: Forest::parse(scout, &columns[..scouted])?,
            critic: Forest::parse(critic, &columns)?,
            base: constant("base")?,
            per_doubling: constant("per_doubling")?,
            unprobed: constant("unprobed")?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_embedded_model_reads_the_features_of_this_build() {
        assert_eq!(include_str!("model.txt").parse::<Learned>().err(), None);
    }

    #[test]
    fn a_malformed_model_is_refused_with_its_cause() {
        let refusal = |text: &str| text.parse::<Learned>().unwrap_err();
        assert_eq!(refusal("base=1"), "a model has 3 sections, and this has 1");
        assert_eq!(refusal("base=1\n\nextent\n0\n\nextent\n0"), "the model lacks the number `per_doubling`");
        assert_eq!(refusal("base=1\n\nalone\n0\n\nextent\n0"), "the model reads an unknown feature `alone`");
    }
}
