//! The half of training that needs the type checker. `scripts/train` drives it.

mod case;
mod checker;
mod corpus;
mod histories;
mod score;
mod slips;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::thread;

use clap::Parser;
use localize::Learned;
use syntax::ast::{Expr, Fixity};
use types::Subject;

use case::Example;
use corpus::Corpus;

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
    /// Localizes each case, and prints how well, one JSON object a line
    Score(RunArgs),
    /// Prints the features that a baseline gives, as `columns` does
    HistoryColumns,
    /// Writes the samples of a repository's half-done changes and of slips in it
    Histories(histories::Histories),
}

#[derive(clap::Args)]
struct RunArgs {
    /// A model as training writes it
    #[arg(long)]
    model: PathBuf,
    #[command(subcommand)]
    corpus: Corpus,
}

impl RunArgs {
    fn model(&self) -> Result<Learned> {
        Ok(read(&self.model)?.parse().map_err(|why| format!("{}: {why}", self.model.display()))?)
    }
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
        Subtool::Samples(run) => {
            let (model, mut number) = (run.model()?, 0);
            run.corpus.each(&mut |case, subject| {
                number += 1;
                write_samples(&model, number, case, subject, out)
            })?;
        }
        Subtool::Score(run) => {
            let model = run.model()?;
            run.corpus.each(&mut |case, subject| {
                Ok(writeln!(out, "{}", serde_json::to_string(&score::of(&model, case, subject)?)?)?)
            })?;
        }
    }
    Ok(out.flush()?)
}

fn write_columns(columns: Vec<localize::Column>, out: &mut dyn Write) -> io::Result<()> {
    columns.into_iter().try_for_each(|localize::Column { name, categorical, scouted }| {
        writeln!(out, "{}", serde_json::json!({"name": name, "categorical": categorical, "scouted": scouted}))
    })
}

fn write_samples(
    model: &Learned,
    number: u32,
    case: &Example,
    subject: &dyn Subject,
    out: &mut dyn Write,
) -> Result<()> {
    let width = Learned::columns().len();
    for mut sample in model.samples(subject)? {
        let (item, span) = (subject.item(sample.at.item), subject.span(sample.at).into());
        let call = item.node(sample.at.node).parent.and_then(|parent| item.as_expr(parent));
        let is_callee = matches!(call, Some(Expr::Apply { func, fixity: Fixity::Call, .. }) if *func == sample.at.node);
        let is_mistake = subject.is_own(sample.at.item) && case.teaches(span, is_callee);
        sample.features.resize(width, f32::NAN);
        for value in [number as f32, is_mistake.into(), sample.probed.into()].into_iter().chain(sample.features) {
            out.write_all(&value.to_le_bytes())?;
        }
    }
    Ok(())
}

fn read(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(|why| format!("cannot read {}: {why}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
