//! Half-done changes and slips, made from the commits of a repository, each with its baseline.
//!
//! A commit's file is taken with the first of its hunks applied, and the other files as the commit left them. The
//! author edits next on the lines of the remaining hunks. Slips are made in the finished file, in new and in old text.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::{Analysis, Baseline, DocId, Settings};
use fastrand::Rng;
use git2::build::CheckoutBuilder;
use git2::{Commit, Delta, DiffOptions, Patch, Repository};
use localize::Learned;

use crate::Result;
use crate::case::Bytes;
use crate::slips::{IN_CODE, Original};

const SOURCES: [&str; 6] = ["*.ml", "*.mli", "*.mll", "*.mly", "dune*", "*/dune*"];
/// Larger commits are mostly moves and reformatting.
const MOST_FILES: usize = 12;
const MOST_HUNKS: usize = 16;
const MOST_BYTES: usize = 120_000;
/// How many half-done states of one file are kept, and how many of its groups of failing items in each.
const STATES: usize = 3;
const GROUPS: usize = 3;
/// How many slips are tried for each that is wanted.
const TRIES: usize = 40;
/// A place of more lines counts only where it starts.
const SHORT: usize = 5;

#[derive(clap::Args)]
pub struct Histories {
    /// A git repository, which is only read
    repository: PathBuf,
    /// How many of its newest commits that change OCaml files are used
    #[arg(long, default_value_t = 400)]
    commits: usize,
}

#[derive(Clone, Copy)]
enum Kind {
    HalfDone,
    SlipInNewText,
    SlipInOldText,
}

/// A file that a commit changed.
struct Changed {
    path: PathBuf,
    old: Arc<str>,
    new: String,
    /// The old lines and the new lines of each hunk, from 0.
    hunks: Vec<[Range<usize>; 2]>,
}

struct Miner<'a> {
    analysis: Analysis,
    rng: Rng,
    groups: u32,
    out: &'a mut dyn Write,
}

impl Histories {
    /// Writes a row of little-endian 32-bit floats for each place: the number of its group, whether the author edits
    /// it next, its [`Kind`], and its features.
    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let root = analysis::real_path(scratch.path());
        let source = Repository::open(&self.repository)?;
        let repository = Repository::init(&root)?;
        repository.odb()?.add_disk_alternate(&source.path().join("objects").to_string_lossy())?;
        let mut walk = source.revwalk()?;
        walk.push_head()?;
        let mut miner = Miner { analysis: Analysis::new(Settings::default()), rng: Rng::with_seed(1), groups: 0, out };
        let mut left = self.commits;
        for id in walk {
            let commit = repository.find_commit(id?)?;
            // A partial clone lacks some objects.
            let files = changed_files(&repository, &commit, &root).unwrap_or_default();
            let mut checkout = CheckoutBuilder::new();
            SOURCES.iter().for_each(|pattern| _ = checkout.force().path(pattern));
            if files.is_empty() || repository.checkout_tree(commit.as_object(), Some(&mut checkout)).is_err() {
                continue;
            }
            repository.set_head_detached(commit.id())?;
            miner.analysis.refresh();
            let baseline =
                files.iter().fold(Baseline::default(), |all, it| all.with_file(it.path.clone(), it.old.clone()));
            for file in files.iter().filter(|it| it.path.extension().is_some_and(|ending| ending == "ml")) {
                miner.mine(file, &baseline)?;
            }
            left = left.saturating_sub(1);
            if left == 0 {
                break;
            }
        }
        Ok(())
    }
}

fn changed_files(repository: &Repository, commit: &Commit, root: &Path) -> Result<Vec<Changed>> {
    let (1, Ok(parent)) = (commit.parent_count(), commit.parent(0)) else { return Ok(Vec::new()) };
    let mut options = DiffOptions::new();
    options.context_lines(0).pathspec("*.ml").pathspec("*.mli");
    let diff = repository.diff_tree_to_tree(Some(&parent.tree()?), Some(&commit.tree()?), Some(&mut options))?;
    let mut files = Vec::new();
    for (index, delta) in diff.deltas().enumerate().filter(|_| diff.deltas().len() <= MOST_FILES) {
        let (Delta::Modified, Some(path), Some(patch)) =
            (delta.status(), delta.new_file().path(), Patch::from_diff(&diff, index)?)
        else {
            continue;
        };
        let text = |id| repository.find_blob(id).map(|blob| String::from_utf8_lossy(blob.content()).into_owned());
        let lines = |start: u32, count: u32| (start - count.min(1)) as usize..(start - count.min(1) + count) as usize;
        let hunks = (0..patch.num_hunks()).filter_map(|index| patch.hunk(index).ok());
        let hunks = hunks.map(|(it, _)| [lines(it.old_start(), it.old_lines()), lines(it.new_start(), it.new_lines())]);
        let (old, new) = (text(delta.old_file().id())?.into(), text(delta.new_file().id())?);
        files.push(Changed { path: root.join(path), old, new, hunks: hunks.collect() });
    }
    Ok(files)
}

impl Changed {
    /// The text with the first `done` hunks applied, and the lines that each hunk has in it.
    fn applied(&self, done: usize) -> (String, Vec<Range<usize>>) {
        let (old, new): (Vec<&str>, Vec<&str>) = (self.old.split('\n').collect(), self.new.split('\n').collect());
        let (mut lines, mut places, mut copied) = (Vec::<&str>::new(), Vec::new(), 0);
        for (index, [before, after]) in self.hunks.iter().enumerate() {
            lines.extend(&old[copied..before.start]);
            let piece = if index < done { &new[after.clone()] } else { &old[before.clone()] };
            let start = lines.len();
            places.push(if piece.is_empty() { start.saturating_sub(1)..start + 1 } else { start..start + piece.len() });
            lines.extend(piece);
            copied = before.end;
        }
        lines.extend(&old[copied..]);
        (lines.join("\n"), places)
    }
}

/// Tells whether a span of `text` is on the lines of one of the `places`.
fn is_on<'a>(text: &str, places: &'a [Range<usize>]) -> impl Fn(Bytes) -> bool + use<'a> {
    let breaks: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    move |span| {
        let [first, last] = [span.start, span.end].map(|offset| breaks.partition_point(|&at| at < offset));
        let last = if last - first < SHORT { last } else { first };
        places.iter().any(|place| place.start <= last && first < place.end)
    }
}

impl Miner<'_> {
    fn mine(&mut self, file: &Changed, baseline: &Baseline) -> Result<()> {
        if file.hunks.len() > MOST_HUNKS || file.new.len() > MOST_BYTES {
            return Ok(());
        }
        let doc = self.analysis.open(Some(&file.path), file.new.clone());
        if self.analysis.with_subject(doc, |it| it.failing().is_empty() && it.faults().is_empty()) == Ok(true) {
            self.analysis.set_baseline(doc, Some(baseline.clone()));
            let mut states: Vec<usize> = (0..file.hunks.len()).collect();
            self.rng.shuffle(&mut states);
            let mut kept = 0;
            while let Some(done) = states.pop().filter(|_| kept < STATES) {
                let (text, places) = file.applied(done);
                kept += usize::from(self.sample(doc, &text, Kind::HalfDone, &is_on(&text, &places[done..]))?);
            }
            let written = file.applied(file.hunks.len()).1;
            self.slip(doc, &file.new, Kind::SlipInNewText, &is_on(&file.new, &written))?;
            self.analysis.set_baseline(doc, Some(Baseline::default().with_text(file.new.as_str().into())));
            self.slip(doc, &file.new, Kind::SlipInOldText, &|_| true)?;
        }
        self.analysis.close(doc);
        Ok(())
    }

    fn slip(&mut self, doc: DocId, text: &str, kind: Kind, is_allowed: &dyn Fn(Bytes) -> bool) -> Result<()> {
        let original = Original::new(text);
        let items: Vec<usize> =
            (0..original.item_count()).filter(|&item| original.starts(item).any(|at| is_allowed(at..at))).collect();
        for _ in 0..TRIES {
            let item = self.rng.choice(&items).copied();
            let Some(slip) = item.and_then(|item| original.slip(IN_CODE, Some(item), &mut self.rng)) else { continue };
            let (slipped, spans) = original.with([&slip]);
            let is_inside = |span: Bytes| spans[0].start <= span.start && span.end <= spans[0].end;
            if is_allowed(spans[0].start..spans[0].start) && self.sample(doc, &slipped, kind, &is_inside)? {
                break;
            }
        }
        Ok(())
    }

    /// Says whether it wrote anything. A group in which no place is right teaches nothing.
    fn sample(&mut self, doc: DocId, text: &str, kind: Kind, is_right: &dyn Fn(Bytes) -> bool) -> Result<bool> {
        if !syntax::parse(syntax::FileKind::Implementation, text).errors.is_empty() {
            return Ok(false);
        }
        self.analysis.replace(doc, text.to_owned());
        let groups = self.analysis.with_history(doc, |subject, recent| {
            let groups = Learned::embedded().history_samples(subject, recent).unwrap_or_default().into_iter();
            let labelled = |it: localize::HistorySample| (is_right(subject.span(it.at).into()), it.features);
            groups.map(|group| group.into_iter().map(labelled).collect()).collect::<Vec<Vec<_>>>()
        });
        let before = self.groups;
        let groups = groups.ok().flatten().into_iter().flatten();
        for group in groups.filter(|group| group.iter().any(|(is_right, _)| *is_right)).take(GROUPS) {
            self.groups += 1;
            for (is_right, features) in group {
                for value in [self.groups as f32, is_right.into(), f32::from(kind as u8)].into_iter().chain(features) {
                    self.out.write_all(&value.to_le_bytes())?;
                }
            }
        }
        Ok(self.groups > before)
    }
}
