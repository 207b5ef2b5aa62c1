//! `typeblame check`: checks files on all cores, and prints them in the order given.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;

use analysis::report::{Notice, Report, Review, Skipped};
use analysis::{Analysis, Baseline, Cancel, GitRevision, Settings, Source};
use explain::printable;
use indicatif::{ProgressBar, ProgressStyle};

use crate::Exit;
use crate::args::CheckArgs;
use crate::format::{CheckedFile, Format, Notices, PlacedNotice};
use crate::terminal::{complain, count};

const STDIN: &str = "-";

/// How many of the things that are not known the summary names.
const MOST_LACKS: usize = 5;

/// A file to check, or why a path gave none.
type Input = Result<Found, String>;

#[derive(Clone)]
struct Found {
    path: PathBuf,
    /// The folder that was named, unless the file itself was.
    folder: Option<Arc<Path>>,
}

/// What to print for a file, or why it could not be checked.
type Printable = Result<Printed, String>;

struct Printed {
    text: String,
    /// Those that are printed at the end.
    notices: Vec<PlacedNotice>,
    is_ignored: bool,
    errors: usize,
    expressions: usize,
    skipped: Skipped,
    lack: Option<String>,
}

pub fn run(args: &CheckArgs) -> io::Result<Exit> {
    if args.paths.iter().filter(|path| is_stdin(path)).count() > 1 {
        complain("standard input (-) can be given only once");
        return Ok(Exit::Unhandled);
    }
    if let Err(cause) = analysis::verify_flags(&args.flags()) {
        complain(&cause);
        return Ok(Exit::Unhandled);
    }
    let viewpoints = || args.paths.iter().cloned().chain([".".into()]);
    let since = args.since.as_deref().map(|name| Arc::new(GitRevision::new(name).seen_from(viewpoints())));
    for path in args.paths.iter().filter(|path| is_stdin(path) || path.exists()) {
        if let Some(Err(cause)) = since.as_ref().map(|it| it.verify(path)) {
            complain(&format!("{}: {cause}", path.display()));
            return Ok(Exit::Unhandled);
        }
    }
    drop(thread::Builder::new().name("models".into()).spawn(analysis::load_models));
    let inputs: Vec<Input> = args.paths.iter().flat_map(|path| expand(path)).collect();
    let progress = progress_bar(inputs.len());
    let outcomes = Queue {
        inputs,
        next: AtomicUsize::new(0),
        settings: args.settings(),
        flags: args.flags(),
        since,
        format: args.format,
    }
    .start()?;

    let mut tally = Tally::default();
    let mut waiting = BTreeMap::new();
    for (index, outcome) in outcomes {
        progress.inc(1);
        waiting.insert(index, outcome);
        while let Some(outcome) = waiting.remove(&(tally.checked + tally.ignored + tally.failed)) {
            tally.add(&outcome);
            print(&outcome, &progress)?;
        }
    }
    progress.finish_and_clear();
    if args.format == Format::Human {
        anstream::stdout().write_all(tally.notices.render().as_bytes())?;
        writeln!(io::stderr(), "{}", tally.summary())?;
    }
    Ok(tally.status())
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == STDIN
}

fn expand(path: &Path) -> Vec<Input> {
    if is_stdin(path) {
        return vec![Ok(Found { path: path.to_owned(), folder: None })];
    }
    let describe = |error: analysis::ReadError| format!("{}: {error}", error.path().unwrap_or(path).display());
    let folder: Option<Arc<Path>> = path.is_dir().then(|| path.into());
    let found = |path| Found { path, folder: folder.clone() };
    let inputs: Vec<Input> =
        analysis::sources(path).into_iter().map(|file| file.map(found).map_err(describe)).collect();
    if inputs.is_empty() {
        complain(&format!("{}: no .ml or .mli file in this folder", path.display()));
    }
    inputs
}

fn progress_bar(files: usize) -> ProgressBar {
    if files < 2 || !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("Checking [{bar:30}] {pos}/{len}").expect("the template is well formed");
    ProgressBar::new(files as u64).with_style(style.progress_chars("=> "))
}

fn print(outcome: &Printable, progress: &ProgressBar) -> io::Result<()> {
    match outcome {
        Ok(printed) if printed.text.is_empty() => {}
        Ok(printed) => progress.suspend(|| anstream::stdout().write_all(printed.text.as_bytes()))?,
        Err(cause) => progress.suspend(|| complain(cause)),
    }
    Ok(())
}

struct Queue {
    inputs: Vec<Input>,
    next: AtomicUsize,
    settings: Settings,
    flags: Vec<String>,
    since: Option<Arc<GitRevision>>,
    format: Format,
}

impl Queue {
    /// Gives each input's index and outcome, as they are finished.
    fn start(self) -> io::Result<mpsc::Receiver<(usize, Printable)>> {
        let threads = match self.inputs.len() {
            few @ (0 | 1) => few,
            many => many.min(thread::available_parallelism().map_or(1, usize::from)),
        };
        let (queue, (sender, receiver)) = (Arc::new(self), mpsc::channel());
        for _ in 0..threads {
            let (queue, sender) = (queue.clone(), sender.clone());
            thread::Builder::new().stack_size(analysis::STACK_SIZE).spawn(move || queue.work(sender))?;
        }
        Ok(receiver)
    }

    fn analysis(&self) -> Analysis {
        let mut analysis = Analysis::new(self.settings.clone());
        analysis.set_flags(&self.flags);
        analysis
    }

    /// The sender goes before the analysis does, so the process ends without waiting for caches to be freed.
    fn work(&self, outcomes: mpsc::Sender<(usize, Printable)>) {
        let mut analysis = self.analysis();
        let mut previous = None;
        loop {
            let index = self.next.fetch_add(1, Ordering::Relaxed);
            let Some(input) = self.inputs.get(index) else { break };
            let outcome = input.clone().and_then(|found| {
                let attempt = analysis::contain(|| self.check(&mut analysis, &mut previous, &found));
                let outcome = attempt.unwrap_or_else(|panic| {
                    (analysis, previous) = (self.analysis(), None);
                    Err(panic.to_string())
                });
                outcome.map_err(|cause| format!("{}: {cause}", found.path.display()))
            });
            if outcomes.send((index, outcome)).is_err() {
                break;
            }
        }
        drop(outcomes);
    }

    /// The file stays open, as `previous`, until there is another to check.
    fn check(&self, analysis: &mut Analysis, previous: &mut Option<analysis::DocId>, found: &Found) -> Printable {
        if let Some(doc) = previous.take() {
            analysis.close(doc);
        }
        let path = found.path.as_path();
        if let Some(why) = found.folder.as_ref().and_then(|folder| analysis.why_ignored(path, Some(folder))) {
            let notices = vec![Notice { range: None, message: format!("This file is not checked: {why}.") }];
            let review = Review::from(Report { notices, ..Report::default() });
            let checked = CheckedFile { path, text: "", offsets: &Default::default(), review: &review, fixes: &[] };
            return Ok(Printed { is_ignored: true, ..self.printed(&checked) });
        }
        let Source { text, offsets } = read(path)?;
        let doc = *previous.insert(analysis.open(Some(path).filter(|path| !is_stdin(path)), text));
        if let Some(since) = self.since.as_ref().filter(|_| !is_stdin(path)) {
            since.text(&analysis::real_path(path)).map_err(|error| error.to_string())?;
            analysis.set_baseline(doc, Some(Baseline::default().with_revision(since.clone())));
        }
        let cancel = Cancel::default();
        let review = analysis.review(doc, &cancel).map_err(|error| error.to_string())?;
        let report = &review.report;
        let wants_fixes = self.format != Format::Short && !report.errors.is_empty();
        let fixes = if wants_fixes { analysis.quick_fixes(doc, &cancel) } else { Vec::new() };
        let checked = CheckedFile { path, text: analysis.text(doc), offsets: &offsets, review: &review, fixes: &fixes };
        Ok(self.printed(&checked))
    }

    fn printed(&self, checked: &CheckedFile) -> Printed {
        let Review { report, skipped, lack, .. } = checked.review;
        let notices = if self.format == Format::Human { PlacedNotice::all(checked) } else { Vec::new() };
        Printed {
            text: self.format.render(checked),
            notices,
            is_ignored: false,
            errors: report.errors.len(),
            expressions: report.expressions,
            skipped: *skipped,
            lack: lack.clone(),
        }
    }
}

fn read(path: &Path) -> Result<Source, String> {
    let source = if is_stdin(path) {
        let mut bytes = Vec::new();
        let mut stdin = io::stdin().lock().take(analysis::MAX_FILE_SIZE as u64 + 1);
        stdin.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
        analysis::decode(bytes)
    } else {
        analysis::read(path)
    };
    source.map_err(|error| error.to_string())
}

#[derive(Default)]
struct Tally {
    checked: usize,
    /// The files that the build ignores.
    ignored: usize,
    failed: usize,
    notices: Notices,
    errors: usize,
    expressions: usize,
    skipped: Skipped,
    /// How many files are more than a tenth unchecked for want of each thing.
    lacks: BTreeMap<String, usize>,
}

impl Tally {
    fn add(&mut self, outcome: &Printable) {
        match outcome {
            Ok(printed) => {
                *(if printed.is_ignored { &mut self.ignored } else { &mut self.checked }) += 1;
                self.notices.add(&printed.notices);
                self.errors += printed.errors;
                self.expressions += printed.expressions;
                self.skipped += printed.skipped;
                printed.lack.iter().for_each(|lack| *self.lacks.entry(lack.clone()).or_default() += 1);
            }
            Err(_) => self.failed += 1,
        }
    }

    fn summary(&self) -> String {
        let errors = if self.errors == 0 { "no errors".to_owned() } else { count(self.errors, "error") };
        let mut summary = format!("Checked {}: {errors}", count(self.checked, "file"));
        if self.skipped.total() > 0 {
            let causes: Vec<_> =
                self.skipped.iter().map(|(cause, count)| format!("{} {count}", cause.name())).collect();
            let share = self.skipped.percent_checked(self.expressions);
            summary += &format!(", {share}% of the expressions checked (skipped: {})", causes.join(", "));
        }
        if self.ignored > 0 {
            summary += &format!("; the build ignores {}", count(self.ignored, "other file"));
        }
        if self.failed > 0 {
            summary += &format!("; {} could not be checked", count(self.failed, "file"));
        }
        summary + "." + &self.lacks()
    }

    /// A further sentence, if any file is more than a tenth unchecked.
    fn lacks(&self) -> String {
        let mut lacks: Vec<_> = self.lacks.iter().collect();
        lacks.sort_by_key(|&(_, files)| Reverse(files));
        let named = |&(lack, &files): &(&String, &usize)| match self.lacks.len() {
            1 => printable(lack),
            _ => format!("{} ({})", printable(lack), count(files, "file")),
        };
        let most: Vec<String> = lacks.iter().take(MOST_LACKS).map(named).collect();
        match self.lacks.values().sum() {
            0 => String::new(),
            files => {
                format!("\nMore than a tenth of {} is unchecked. Not known: {}.", count(files, "file"), most.join(", "))
            }
        }
    }

    fn status(&self) -> Exit {
        match (self.failed, self.errors) {
            (0, 0) => Exit::Clean,
            (0, _) => Exit::Errors,
            _ => Exit::Unhandled,
        }
    }
}
