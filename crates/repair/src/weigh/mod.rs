//! The one model that prices repairs. It reads the weights of the holes beside them, so both are on one scale.

mod confidence;
mod features;
pub(crate) mod precedence;
mod prior;

use std::str::FromStr;
use std::sync::LazyLock;

use localize::{Column, Cost, Forest};

pub(crate) use self::confidence::CREDIBLE;
pub use self::confidence::Confidence;
pub(crate) use self::features::{Description, describe};

/// The share of its own chance that a repair has on top of its floor.
const TIE_BREAK: f32 = 0.001;

/// Gives each repair the chance that it is what the author will do.
#[derive(Debug)]
pub struct Ranker {
    /// The families of repairs of which it has seen enough.
    known: Vec<String>,
    /// It corrects the log-odds of the estimate.
    forest: Forest,
}

impl Ranker {
    /// The model that ships in the binary.
    pub fn embedded() -> &'static Self {
        static MODEL: LazyLock<Ranker> =
            LazyLock::new(|| include_str!("model.txt").parse().expect("a test parses the embedded model"));
        &MODEL
    }

    /// It leaves each estimate as it is.
    fn untrained() -> &'static Self {
        static MODEL: LazyLock<Ranker> = LazyLock::new(|| Ranker { known: Vec::new(), forest: Forest::default() });
        &MODEL
    }

    /// The model that goes with the holes of a cost.
    pub fn beside(cost: Cost) -> &'static Self {
        match cost {
            Cost::Learned => Self::embedded(),
            Cost::Size => Self::untrained(),
        }
    }

    /// The features of a [`crate::Sample`], in order.
    pub fn columns() -> Vec<Column> {
        features::columns()
    }

    pub(crate) fn chances(&self, all: &[Description]) -> Vec<f32> {
        let scores = self.forest.scores(&Vec::from_iter(all.iter().map(|it| &it.features[..])));
        let chance = |(Description { family, estimate, least, .. }, score): (&Description, f32)| {
            // `libm` gives the same bits on every platform, which the standard library does not promise.
            let odds = estimate / (1.0 - estimate) * libm::expf(score.clamp(-20.0, 20.0));
            let chance = odds / (1.0 + odds);
            // Those that the floor has raised stay in their order.
            let floor = least + chance * TIE_BREAK;
            if self.known.contains(family) { chance.max(floor).min(0.99) } else { *estimate }
        };
        all.iter().zip(scores).map(chance).collect()
    }
}

/// Reads what the training script writes: a line with the families, and then the forest.
impl FromStr for Ranker {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (known, forest) =
            text.split_once('\n').ok_or("a model of repairs has a line of families, and then a forest")?;
        let known = known.split_whitespace().map(str::to_owned).collect();
        Ok(Self { known, forest: Forest::parse(forest, &Self::columns())? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_embedded_model_reads_the_features_of_this_build() {
        assert_eq!(include_str!("model.txt").parse::<Ranker>().err(), None);
    }

    #[test]
    fn a_family_that_the_model_has_not_seen_keeps_its_estimate() {
        let ranker: Ranker = "seen\nparts\n1.0986".parse().unwrap();
        let chance = |family: &str| {
            ranker.chances(&[Description {
                family: family.to_owned(),
                estimate: 0.5,
                least: 0.0,
                features: Vec::new(),
            }])[0]
        };
        assert!((chance("seen") - 0.75).abs() < 0.001);
        assert_eq!(chance("other"), 0.5);
    }
}
