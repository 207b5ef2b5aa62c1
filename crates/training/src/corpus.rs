//! The cases that a command line names, each typed in turn.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use clap::Subcommand;
use fastrand::Rng;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use types::Subject;

use crate::Result;
use crate::case::Example;
use crate::checker::Checker;
use crate::slips::{Original, Slip};

/// A file gets one slip for this many nodes, so that small files are not filled with repeats.
const NODES_PER_SLIP: usize = 40;
/// How many slips are tried for each that is wanted.
const TRIES: usize = 4;
/// One case in this many has several slips in one definition.
const SEVERAL: u8 = 6;

#[derive(Subcommand)]
pub enum Corpus {
    /// Students' programs, one JSON object a line, with the fields id, bad, spans and changed
    Students { file: PathBuf },
    /// Seeded slips in the last definition of each student's corrected program, which is the field fix
    Corrected {
        file: PathBuf,
        #[arg(long)]
        seed: u64,
        /// The most slips in one program
        #[arg(long)]
        each: usize,
    },
    /// Seeded slips in well-typed files. Other files are passed over
    Slips {
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[arg(long)]
        seed: u64,
        /// The most slips in one file
        #[arg(long)]
        each: usize,
        /// A folder of modules, as for ocamlc
        #[arg(short = 'I')]
        include: Vec<String>,
    },
}

pub type OnTyped<'a> = dyn FnMut(&Example, &dyn Subject) -> Result<()> + 'a;

impl Corpus {
    pub fn each(&self, visit: &mut OnTyped<'_>) -> Result<()> {
        match self {
            Self::Students { file } => {
                let (mut checker, path) = (Checker::new(Vec::new()), file.with_file_name("subject.ml"));
                for student in lines(file)? {
                    let case = Example::of_student(student)?;
                    checker.inspect(&path, &case.text, |subject| visit(&case, subject)).transpose()?;
                }
                Ok(())
            }
            &Self::Corrected { ref file, seed, each } => {
                let (mut checker, path) = (Checker::new(Vec::new()), file.with_file_name("subject.ml"));
                let texts: BTreeSet<String> = lines(file)?.into_iter().map(|Corrected { fix }| fix).collect();
                let sowing = Sowing { seed, each, is_at_end: true };
                texts.iter().try_for_each(|text| slips(&mut checker, &path, text, sowing, visit))
            }
            &Self::Slips { ref files, seed, each, ref include } => {
                let (mut checker, sowing) = (Checker::new(include.clone()), Sowing { seed, each, is_at_end: false });
                files.iter().try_for_each(|file| slips(&mut checker, file, &crate::read(file)?, sowing, visit))
            }
        }
    }
}

#[derive(Deserialize)]
struct Corrected {
    fix: String,
}

/// How slips are made in one file.
#[derive(Clone, Copy)]
struct Sowing {
    seed: u64,
    each: usize,
    /// All go in the last definition, which is the one that a student was working on.
    is_at_end: bool,
}

fn lines<T: DeserializeOwned>(file: &Path) -> Result<Vec<T>> {
    let parse = |(line, number): (&str, usize)| {
        Ok(serde_json::from_str(line).map_err(|why| format!("{}, line {number}: {why}", file.display()))?)
    };
    crate::read(file)?.lines().zip(1..).map(parse).collect()
}

fn is_ill_typed(subject: &dyn Subject) -> bool {
    subject.failing().iter().any(|&item| subject.is_own(item))
}

fn slips(checker: &mut Checker, file: &Path, text: &str, sowing: Sowing, visit: &mut OnTyped<'_>) -> Result<()> {
    if checker.inspect(file, text, is_ill_typed) != Some(false) {
        return Ok(());
    }
    let original = Original::new(text);
    let last = original.item_count().checked_sub(1).filter(|_| sowing.is_at_end);
    let most = if sowing.is_at_end { sowing.each } else { sowing.each.min(original.node_count() / NODES_PER_SLIP) };
    let mut hasher = DefaultHasher::new();
    (sowing.seed, text).hash(&mut hasher);
    let mut rng = Rng::with_seed(hasher.finish());
    for _ in 0..most {
        let wanted = if rng.u8(..SEVERAL) == 0 { rng.usize(2..=4) } else { 1 };
        let mut made: Vec<Slip> = Vec::new();
        for _ in 0..wanted * TRIES {
            let slip = original.slip(made.first().map(|first| first.item).or(last), &mut rng);
            let apart = slip.filter(|slip| !made.iter().any(|other| slip.touches(other)));
            made.extend(
                apart.filter(|slip| checker.inspect(file, &original.with([slip]).0, is_ill_typed) == Some(true)),
            );
            if made.len() == wanted {
                break;
            }
        }
        let kind = match &made[..] {
            [] => continue,
            [slip] => slip.kind,
            _ => "several",
        };
        let case = Example::of_slips(file.display().to_string(), kind, original.with(&made));
        checker.inspect(file, &case.text, |subject| visit(&case, subject)).transpose()?;
    }
    Ok(())
}
