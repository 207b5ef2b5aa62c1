//! The half of training that needs the type checker. `scripts/train` drives it.

mod case;
mod checker;
mod corpus;
mod histories;
mod likeness;
mod models;
mod repairs;
mod score;
mod slips;

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;
use std::thread;

use clap::Parser;
use localize::Learned;
use syntax::ast::{Expr, Fixity};
use types::Subject;

use case::Example;
use corpus::Corpus;
use models::ModelFiles;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
#[command(about)]
enum Subtool {
    /// Prints the features, one JSON object a line
    Columns,
    /// Writes a row of little-endian 32-bit floats for each location: the number of its case,
    /// whether it is the mistake, whether it was probed, and its features
    Samples(RunArgs),
    /// Prints the features of repairs, as `columns` does
    RepairColumns,
    /// Prints each repair that mends a case, one JSON object a line
    Repairs(RunArgs),
    /// Localizes and mends each case, and prints how well, one JSON object a line
    Score(RunArgs),
    /// Prints the features that a baseline gives, as `columns` does
    HistoryColumns,
    /// Writes the samples of a repository's half-done changes and of slips in it
    Histories(histories::Histories),
}

#[derive(clap::Args)]
struct RunArgs {
    #[command(flatten)]
    models: ModelFiles,
    #[command(subcommand)]
    corpus: Corpus,
}

fn main() -> ExitCode {
    let work = || {
        let done = run(Subtool::parse(), &mut BufWriter::new(io::stdout().lock()));
        done.inspect_err(|why| eprintln!("typeblame-training: {why}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
    };
    let worker = thread::Builder::new().stack_size(analysis::STACK_SIZE).spawn(work);
    worker.expect("a thread can be started").join().unwrap_or(ExitCode::FAILURE)
}

fn run(command: Subtool, out: &mut dyn Write) -> Result<()> {
    match command {
        Subtool::Columns => write_columns(Learned::columns(), out)?,
        Subtool::HistoryColumns => write_columns(localize::HistorySample::columns(), out)?,
        Subtool::Histories(histories) => histories.write(out)?,
        Subtool::RepairColumns => write_columns(repair::Ranker::columns(), out)?,
        Subtool::Samples(run) => {
            let models = run.models.read()?;
            run.corpus.each(&mut |case, program, _| write_samples(&models.holes, case, program.subject, out))?;
        }
        Subtool::Repairs(run) => {
            let models = run.models.read()?;
            run.corpus.each(&mut |case, program, sandbox| {
                repairs::of(&models, case, program, sandbox)?.iter().try_for_each(|row| write_line(row, out))
            })?;
        }
        Subtool::Score(run) => {
            let models = run.models.read()?;
            run.corpus
                .each(&mut |case, program, sandbox| write_line(&score::of(&models, case, program, sandbox)?, out))?;
        }
    }
    Ok(out.flush()?)
}

fn write_line(value: &impl serde::Serialize, out: &mut dyn Write) -> Result<()> {
    Ok(writeln!(out, "{}", serde_json::to_string(value)?)?)
}

fn write_columns(columns: Vec<localize::Column>, out: &mut dyn Write) -> io::Result<()> {
    columns.into_iter().try_for_each(|localize::Column { name, categorical, scouted }| {
        writeln!(out, "{}", serde_json::json!({"name": name, "categorical": categorical, "scouted": scouted}))
    })
}

fn write_samples(model: &Learned, case: &Example, subject: &dyn Subject, out: &mut dyn Write) -> Result<()> {
    let width = Learned::columns().len();
    for mut sample in model.samples(subject)? {
        let (item, span) = (subject.item(sample.at.item), subject.span(sample.at).into());
        let call = item.node(sample.at.node).parent.and_then(|parent| item.as_expr(parent));
        let is_callee = matches!(call, Some(Expr::Apply { func, fixity: Fixity::Call, .. }) if *func == sample.at.node);
        let is_mistake = subject.is_own(sample.at.item) && case.teaches(span, is_callee);
        sample.features.resize(width, f32::NAN);
        for value in [case.number as f32, is_mistake.into(), sample.probed.into()].into_iter().chain(sample.features) {
            out.write_all(&value.to_le_bytes())?;
        }
    }
    Ok(())
}

fn read(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(|why| format!("cannot read {}: {why}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
