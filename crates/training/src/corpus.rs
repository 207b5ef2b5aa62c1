//! The cases that a command line names, each typed in turn.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use clap::Subcommand;
use fastrand::Rng;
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
    Students {
        file: PathBuf,
        /// Leave out this many programs at the start
        #[arg(long, default_value_t = 0)]
        skip: usize,
        /// Stop after this many programs
        #[arg(long)]
        take: Option<usize>,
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
            Self::Students { file, skip, take } => students(file, *skip, take.unwrap_or(usize::MAX), visit),
            Self::Slips { files, seed, each, include } => {
                let mut checker = Checker::new(include.clone());
                files.iter().try_for_each(|file| slips(&mut checker, file, *seed, *each, visit))
            }
        }
    }
}

fn students(file: &Path, skip: usize, take: usize, visit: &mut OnTyped<'_>) -> Result<()> {
    let mut checker = Checker::new(Vec::new());
    for (index, line) in crate::read(file)?.lines().enumerate().skip(skip).take(take) {
        let student =
            serde_json::from_str(line).map_err(|why| format!("{}, line {}: {why}", file.display(), index + 1))?;
        let case = Example::of_student(student)?;
        checker.inspect(&file.with_file_name("subject.ml"), &case.text, |subject| visit(&case, subject)).transpose()?;
    }
    Ok(())
}

fn is_ill_typed(subject: &dyn Subject) -> bool {
    subject.failing().iter().any(|&item| subject.is_own(item))
}

fn slips(checker: &mut Checker, file: &Path, seed: u64, each: usize, visit: &mut OnTyped<'_>) -> Result<()> {
    let text = crate::read(file)?;
    if checker.inspect(file, &text, is_ill_typed) != Some(false) {
        return Ok(());
    }
    let original = Original::new(&text);
    let mut hasher = DefaultHasher::new();
    (seed, &text).hash(&mut hasher);
    let mut rng = Rng::with_seed(hasher.finish());
    for _ in 0..each.min(original.node_count() / NODES_PER_SLIP) {
        let wanted = if rng.u8(..SEVERAL) == 0 { rng.usize(2..=4) } else { 1 };
        let mut made: Vec<Slip> = Vec::new();
        for _ in 0..wanted * TRIES {
            let slip = original.slip(made.first().map(|first| first.item), &mut rng);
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
