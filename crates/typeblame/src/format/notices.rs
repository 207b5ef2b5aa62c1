//! The notices of all files, each cause once.

use std::collections::{BTreeMap, BTreeSet};

use annotate_snippets::{Level, Origin};
use explain::printable;

use super::CheckedFile;
use super::files::ShownFiles;
use super::human::RENDERER;
use crate::terminal::count;

/// More missing packages than this share one note, and so many names stand for all the modules of a note.
const MOST_NAMES: usize = 12;

pub struct PlacedNotice {
    message: String,
    path: String,
    /// The line and the column.
    point: Option<(usize, usize)>,
}

impl PlacedNotice {
    pub fn all(checked: &CheckedFile) -> Vec<Self> {
        let (notices, files) =
            (checked.review.report.notices.iter(), std::cell::LazyCell::new(|| ShownFiles::new(checked)));
        let placed = notices.map(|notice| Self {
            message: printable(&notice.message),
            path: printable(&checked.path.to_string_lossy()),
            point: notice.range.map(|range| files.main.point(range.start())).map(|at| (at.line, at.column)),
        });
        placed.collect()
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Topic {
    /// Libraries are missing, which this opam package would bring.
    Package(String),
    /// Modules are not checked, for this reason.
    Modules(String),
    Other(String),
}

#[derive(Default)]
struct Occurrences {
    /// Those of the libraries or the modules.
    names: BTreeSet<String>,
    files: BTreeSet<String>,
    first: Option<(String, Option<(usize, usize)>)>,
}

#[derive(Default)]
pub struct Notices(BTreeMap<Topic, Occurrences>);

fn topic(message: &str) -> (Topic, Option<&str>) {
    let library = message.strip_prefix("The library ").and_then(|rest| rest.split_once(" was not found"));
    let module = message.strip_prefix("The module ").and_then(|rest| rest.split_once(" is not checked: "));
    match (library, module) {
        (Some((name, _)), _) => (Topic::Package(name.split('.').next().unwrap_or(name).to_owned()), Some(name)),
        (_, Some((name, why))) => (Topic::Modules(why.trim_end_matches('.').to_owned()), Some(name)),
        _ => (Topic::Other(message.to_owned()), None),
    }
}

impl Notices {
    pub fn add(&mut self, notices: &[PlacedNotice]) {
        for notice in notices {
            let (topic, name) = topic(&notice.message);
            let found = self.0.entry(topic).or_default();
            found.names.extend(name.map(str::to_owned));
            found.files.insert(notice.path.clone());
            found.first.get_or_insert_with(|| (notice.path.clone(), notice.point));
        }
    }

    pub fn render(&self) -> String {
        let packages: Vec<(&str, &Occurrences)> = self
            .0
            .iter()
            .filter_map(|(topic, found)| match topic {
                Topic::Package(name) => Some((name.as_str(), found)),
                _ => None,
            })
            .collect();
        let (mut out, are_many) = (String::new(), packages.len() > MOST_NAMES);
        if are_many {
            let files: BTreeSet<&String> = packages.iter().flat_map(|(_, found)| &found.files).collect();
            let names: Vec<&str> = packages.iter().map(|(name, _)| *name).collect();
            let title = format!(
                "{} are missing ({}): `opam install {}`",
                count(names.len(), "package"),
                count(files.len(), "file"),
                names.join(" ")
            );
            out += &note(&title, &Occurrences::default());
        }
        for (topic, found) in &self.0 {
            let files = count(found.files.len(), "file");
            let title = match (topic, found.names.len() > 1) {
                (Topic::Package(_), _) if are_many => continue,
                (Topic::Package(name), false) => {
                    format!("library {} is missing ({files}): `opam install {name}`", found.listed())
                }
                (Topic::Package(name), true) => {
                    format!("libraries {} are missing ({files}): `opam install {name}`", found.listed())
                }
                (Topic::Modules(why), false) => format!("module {} is not checked ({files}): {why}", found.listed()),
                (Topic::Modules(why), true) => {
                    format!("modules {} are not checked ({files}); for each, {why}", found.listed())
                }
                (Topic::Other(message), _) if found.files.len() > 1 => format!("{message} ({files})"),
                (Topic::Other(message), _) => message.clone(),
            };
            out += &note(&title, found);
        }
        out
    }
}

impl Occurrences {
    fn listed(&self) -> String {
        let shown: Vec<String> = self.names.iter().take(MOST_NAMES).map(|name| format!("`{name}`")).collect();
        let more = self.names.len() - shown.len();
        shown.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
    }
}

/// It points at the first place.
fn note(title: &str, found: &Occurrences) -> String {
    let origin = found.first.iter().map(|(path, point)| match *point {
        Some((line, column)) => Origin::path(path).line(line).char_column(column),
        None => Origin::path(path),
    });
    RENDERER.render(&[Level::NOTE.primary_title(title).elements(origin)]) + "\n\n"
}
