//! Single measurements. Times are in milliseconds.

use std::ops::Range;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use analysis::report::ErrorKind;
use analysis::{Analysis, Cancel, DocId, Settings, TextRange, TextSize};

use crate::programs::{Program, integers};

const RUNS: usize = 5;

/// Makes the benchmark measure its own memory, as a child of itself.
pub const MEMORY_FLAG: &str = "--own-memory";

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn worst(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

pub fn time(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64() * 1000.0
}

pub fn status(command: &mut Command) -> Option<i32> {
    command.stdout(Stdio::null()).stderr(Stdio::null()).status().expect("the program can be started").code()
}

pub fn compiler_accepts(file: &Path) -> bool {
    let mut command = Command::new("ocamlc");
    command.args(["-stop-after", "typing", "-c", "-w", "-a", "-o"]).arg(file.with_file_name("out.cmo")).arg(file);
    status(&mut command) == Some(0)
}

/// The time that ocamlc takes to type a well-typed file.
pub fn compiler(file: &Path) -> f64 {
    median((0..RUNS).map(|_| time(|| assert!(compiler_accepts(file)))))
}

/// The time that `typeblame check` takes on an ill-typed file, from the start of the process to its end.
pub fn cold(file: &Path, flags: &[&str]) -> f64 {
    let mut command = crate::typeblame();
    command.arg("check").args(flags).arg(file);
    median((0..RUNS).map(|_| time(|| assert_eq!(status(&mut command), Some(1), "{command:?}"))))
}

/// An open document that has been checked.
pub struct Session {
    analysis: Analysis,
    doc: DocId,
}

impl Session {
    pub fn new(path: &Path, text: &str, settings: Settings) -> Self {
        let mut analysis = Analysis::new(settings);
        let doc = analysis.open(Some(path), text.to_owned());
        let mut session = Self { analysis, doc };
        session.errors();
        session
    }

    /// Takes the present text as the baseline, as the server does with one that has no errors.
    pub fn keep_as_baseline(&mut self) {
        self.analysis.set_baseline(self.doc, self.analysis.snapshot(self.doc));
    }

    fn errors(&mut self) -> Vec<ErrorKind> {
        let report = self.analysis.check(self.doc, &Cancel::default()).expect("the check ends");
        report.errors.iter().map(|error| error.kind).collect()
    }

    /// The time from an edit to its report, and the kinds of the report's errors.
    pub fn edit(&mut self, range: Range<usize>, text: &str) -> (f64, Vec<ErrorKind>) {
        let [start, end] = [range.start, range.end].map(|at| TextSize::new(at as u32));
        let mut errors = Vec::new();
        let elapsed = time(|| {
            self.analysis.edit(self.doc, TextRange::new(start, end), text);
            errors = self.errors();
        });
        (elapsed, errors)
    }

    /// Puts `text` in place of `range` and takes it back. Returns what [`Self::edit`] does for the first.
    pub fn visit(&mut self, range: &Range<usize>, text: &str) -> (f64, Vec<ErrorKind>) {
        let old = self.analysis.text(self.doc)[range.clone()].to_owned();
        let result = self.edit(range.clone(), text);
        self.edit(range.start..range.start + text.len(), &old);
        result
    }

    /// The time from making a slip to its report. Each text is new, so that no solution is reused.
    pub fn slip(&mut self, slip: &Range<usize>) -> f64 {
        median((0..RUNS).map(|run| {
            let (elapsed, errors) = self.visit(slip, &format!("\"{run}\""));
            assert!(!errors.is_empty(), "the slip is noticed");
            elapsed
        }))
    }
}

/// Megabytes of resident memory.
pub struct Memory {
    pub peak: f64,
    pub at_end: f64,
}

/// The memory of a process that checks the program, and then again after each of `edits` edits.
pub fn memory(program: &Program, edits: usize) -> Memory {
    let mut command = Command::new(std::env::current_exe().expect("the benchmark has a path"));
    let output =
        command.arg(MEMORY_FLAG).arg(&program.path).arg(edits.to_string()).output().expect("it can be started");
    let status = String::from_utf8_lossy(&output.stdout);
    let field = |name: &str| {
        let kilobytes =
            status.lines().find_map(|line| line.strip_prefix(name)?.strip_suffix("kB")?.trim().parse().ok());
        kilobytes.map(|kilobytes: f64| kilobytes / 1024.0).expect("memory is measured through Linux's /proc")
    };
    Memory { peak: field("VmHWM:"), at_end: field("VmRSS:") }
}

pub fn print_own_memory(file: &Path, edits: usize) {
    let text = analysis::read(file).expect("the program was written").text;
    let places = if edits == 0 { Vec::new() } else { integers(file, &text) };
    let mut session = Session::new(file, &text, Settings::default());
    for (round, place) in places.iter().cycle().take(edits / 2).enumerate() {
        // In turn: another number, a type error, and a syntax error.
        session.visit(place, &[format!("{round}"), format!("\"{round}\""), format!("({round} +")][round % 3]);
    }
    print!("{}", std::fs::read_to_string("/proc/self/status").unwrap_or_default());
}
