//! The cases that a command line names, each typed in turn.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use fastrand::Rng;
use repair::{Program, Sandbox};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::Result;
use crate::case::{Example, Truth};
use crate::checker::Checker;
use crate::slips::{IN_CODE, IN_DECLARATIONS, Kinds, Original, Slip};

/// A file gets one slip for this many nodes, so that small files are not filled with repeats.
const NODES_PER_SLIP: usize = 40;
/// How many slips are tried for each that is wanted.
const TRIES: usize = 4;
/// One case in this many has several slips in one definition.
const SEVERAL: u8 = 6;

#[derive(Subcommand)]
pub enum Corpus {
    /// Students' programs, one JSON object a line, with the fields id, bad, fix and changed, and spans or kind
    Students { file: PathBuf },
    /// Seeded slips in corrected programs, each of which is the field fix or fixed of a line
    Corrected {
        file: PathBuf,
        /// Only in the last definition, which is the one that a student was working on
        #[arg(long)]
        at_end: bool,
        #[command(flatten)]
        lot: Lot,
    },
    /// Seeded slips in well-typed files. Other files are passed over
    Slips {
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        lot: Lot,
        /// A folder of modules, as for ocamlc
        #[arg(short = 'I')]
        include: Vec<String>,
    },
    /// Real edits, each taken back in a well-typed file: one JSON object a line, with the fields file, new and old
    Edits { file: PathBuf },
    /// Files with one mistake each: one JSON object a line, with the fields file, fixed and truth
    Written { file: PathBuf },
}

/// Which slips are drawn.
#[derive(Args, Clone, Copy)]
pub struct Lot {
    #[arg(long)]
    seed: u64,
    /// The most slips in one file
    #[arg(long)]
    each: usize,
    /// In declarations, signatures and parameters, and not in expressions
    #[arg(long)]
    in_declarations: bool,
}

impl Lot {
    fn kinds(self) -> Kinds {
        if self.in_declarations { IN_DECLARATIONS } else { IN_CODE }
    }
}

pub type OnTyped<'a> = dyn for<'p> FnMut(&Example, &'p Program<'p>, &dyn Sandbox) -> Result<()> + 'a;

impl Corpus {
    pub fn each(&self, visit: &mut OnTyped<'_>) -> Result<()> {
        match self {
            Self::Students { file } => {
                let (mut checker, path) = (Checker::new(Vec::new()), file.with_file_name("subject.ml"));
                for (number, student) in lines(file)?.into_iter().enumerate() {
                    show(&mut checker, &path, &Example::of_student(number, student)?, visit)?;
                }
            }
            &Self::Corrected { ref file, at_end, lot } => {
                let (mut checker, path) = (Checker::new(Vec::new()), file.with_file_name("subject.ml"));
                let (sowing, mut seen) = (Sowing { lot, nodes_per_slip: 1, is_at_end: at_end }, HashSet::new());
                for (number, Corrected { fix }) in lines(file)?.into_iter().enumerate() {
                    if seen.insert(fix.clone()) {
                        for case in slips(&mut checker, &path, &fix, sowing) {
                            show(&mut checker, &path, &Example { number, ..case }, visit)?;
                        }
                    }
                }
            }
            &Self::Slips { ref files, lot, ref include } => {
                let (mut checker, sowing) =
                    (Checker::new(include.clone()), Sowing { lot, nodes_per_slip: NODES_PER_SLIP, is_at_end: false });
                let mut numbers = 0..;
                for file in files {
                    for (case, number) in
                        slips(&mut checker, file, &crate::read(file)?, sowing).into_iter().zip(&mut numbers)
                    {
                        show(&mut checker, file, &Example { number, ..case }, visit)?;
                    }
                }
            }
            Self::Written { file } => {
                let mut checker = Checker::new(Vec::new());
                for (number, Written { file, fixed, truth }) in lines(file)?.into_iter().enumerate() {
                    let truth = Truth::Places(truth.into_iter().map(|(start, end)| start..end).collect());
                    let case = Example { number, kind: "written".to_owned(), text: crate::read(&file)?, fixed, truth };
                    show(&mut checker, &file, &case, visit)?;
                }
            }
            Self::Edits { file } => {
                let mut checker = Checker::new(Vec::new());
                for (number, RealEdit { file, new, old }) in lines(file)?.into_iter().enumerate() {
                    let fixed = crate::read(&file)?;
                    let text = fixed.replacen(&new, &old, 1);
                    if checker.inspect(&file, &fixed, has_error) == Some(false)
                        && checker.inspect(&file, &text, is_ill_typed) == Some(true)
                    {
                        show(&mut checker, &file, &Example::of_edit(number, text, fixed), visit)?;
                    }
                }
            }
        }
        Ok(())
    }
}

fn show(checker: &mut Checker, file: &Path, case: &Example, visit: &mut OnTyped<'_>) -> Result<()> {
    checker.inspect(file, &case.text, |program, sandbox| visit(case, program, sandbox)).unwrap_or(Ok(()))
}

#[derive(Deserialize)]
struct Corrected {
    #[serde(alias = "fixed")]
    fix: String,
}

#[derive(Deserialize)]
struct Written {
    file: PathBuf,
    fixed: String,
    truth: Vec<(usize, usize)>,
}

/// Some lines that a commit wrote, and what they were before.
#[derive(Deserialize)]
struct RealEdit {
    file: PathBuf,
    new: String,
    old: String,
}

/// How slips are made in one file.
#[derive(Clone, Copy)]
struct Sowing {
    lot: Lot,
    nodes_per_slip: usize,
    /// All go in the last definition.
    is_at_end: bool,
}

fn lines<T: DeserializeOwned>(file: &Path) -> Result<Vec<T>> {
    let parse = |(line, number): (&str, usize)| {
        Ok(serde_json::from_str(line).map_err(|why| format!("{}, line {number}: {why}", file.display()))?)
    };
    crate::read(file)?.lines().zip(1..).map(parse).collect()
}

fn has_error(program: &Program, _: &dyn Sandbox) -> bool {
    !program.faults.is_empty() || program.subject.failing().iter().any(|&item| program.subject.is_own(item))
}

/// A name that an edit has made unbound was most often renamed, which is no mistake.
fn is_ill_typed(program: &Program, sandbox: &dyn Sandbox) -> bool {
    program.parsed.errors.is_empty() && program.faults.is_empty() && has_error(program, sandbox)
}

fn slips(checker: &mut Checker, file: &Path, text: &str, sowing: Sowing) -> Vec<Example> {
    if checker.inspect(file, text, has_error) != Some(false) {
        return Vec::new();
    }
    let mut cases = Vec::new();
    let original = Original::new(text);
    let last = original.item_count().checked_sub(1).filter(|_| sowing.is_at_end);
    let most = sowing.lot.each.min(original.node_count() / sowing.nodes_per_slip);
    let mut hasher = DefaultHasher::new();
    (sowing.lot.seed, text).hash(&mut hasher);
    let mut rng = Rng::with_seed(hasher.finish());
    for _ in 0..most {
        let wanted = if rng.u8(..SEVERAL) == 0 { rng.usize(2..=4) } else { 1 };
        let mut made: Vec<Slip> = Vec::new();
        for _ in 0..wanted * TRIES {
            let slip = original.slip(sowing.lot.kinds(), made.first().map(|first| first.item).or(last), &mut rng);
            let apart = slip.filter(|slip| !made.iter().any(|other| slip.touches(other)));
            made.extend(apart.filter(|slip| {
                let is_wrong = if slip.unbinds() { has_error } else { is_ill_typed };
                (wanted == 1 || !slip.unbinds())
                    && checker.inspect(file, &original.with([slip]).0, is_wrong) == Some(true)
            }));
            if made.len() == wanted {
                break;
            }
        }
        let kind = match &made[..] {
            [] => continue,
            [slip] => slip.kind,
            _ => "several",
        };
        cases.push(Example::of_slips(0, kind, original.with(&made), text));
    }
    cases
}
