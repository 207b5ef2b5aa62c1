//! The two models that are being trained, and what the product would do with them.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use localize::{Learned, SearchOptions};
use repair::{Diagnosis, Program, Ranker, Request, Sandbox, SourceChange};
use syntax::{Cancel, TextRange, TextSize};

use crate::Result;

#[derive(clap::Args)]
pub struct ModelFiles {
    /// A model of holes, as training writes it
    #[arg(long)]
    model: PathBuf,
    /// A model of repairs. Without one, each has its estimate
    #[arg(long)]
    ranker: Option<PathBuf>,
}

pub struct Models {
    pub holes: Learned,
    pub repairs: Ranker,
}

impl ModelFiles {
    pub fn read(&self) -> Result<Models> {
        fn parse<T: FromStr<Err = String>>(file: &Path) -> Result<T> {
            Ok(crate::read(file)?.parse().map_err(|why| format!("{}: {why}", file.display()))?)
        }
        Ok(Models {
            holes: parse(&self.model)?,
            repairs: self.ranker.as_deref().map_or_else(|| Ok("\n".parse()?), parse)?,
        })
    }
}

impl Models {
    pub fn diagnose<'p>(&self, program: &'p Program<'p>, sandbox: &dyn Sandbox) -> Result<Diagnosis> {
        let request = Request {
            misparses: repair::Misparses::of(program, sandbox, None).expect("the search is not cancelled"),
            program,
            sandbox,
            revisions: &[],
            is_mistake: &|_| false,
            options: SearchOptions::default(),
            cost: &self.holes,
            ranker: &self.repairs,
            cancel: &Cancel::default(),
        };
        Ok(repair::diagnose(request, &mut repair::Cache::default())?)
    }
}

/// A text with all these changes made, unless they overlap.
pub fn edited<'c>(text: &str, changes: impl IntoIterator<Item = &'c SourceChange>) -> Option<String> {
    SourceChange::join(changes).preview(text, TextRange::up_to(TextSize::of(text)))
}
