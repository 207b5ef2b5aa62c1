//! The sources of an editor's workspace, found with bounded work, since that may be a whole home folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::discover::{Contents, Entry, Ignores, is_made};
use crate::{FileStamp, MAX_FILE_SIZE, real_path};

const MOST_FOLDERS: usize = 10_000;
/// Files and folders of any kind.
const MOST_ENTRIES: usize = 100_000;
const MOST_SOURCES: usize = 5_000;
const MOST_MEGABYTES: u64 = 24;

/// A folder whose sources belong together.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Root {
    /// A real path.
    pub folder: PathBuf,
    /// The folders in it belong to it too.
    pub is_deep: bool,
}

impl Root {
    /// The dune workspace or the git repository of the file at a real path, or else its own folder. `None` for a file
    /// that a build or a package manager made.
    pub fn around(file: &Path) -> Option<Self> {
        let home = std::env::home_dir();
        let folders = || file.ancestors().skip(1).take_while(|&folder| Some(folder) != home.as_deref());
        let having = |name: &'static str| folders().filter(move |folder| folder.join(name).exists());
        let project =
            having("dune-workspace").last().or_else(|| having("dune-project").last()).or_else(|| having(".git").next());
        let folder = project.or(file.parent()).filter(|_| !is_made(file))?;
        Some(Self { folder: folder.to_path_buf(), is_deep: project.is_some() })
    }
}

/// The same files that [`crate::sources`] finds under some roots, unless there are too many.
#[derive(Default)]
pub struct Listing {
    pub files: Vec<ListedFile>,
    /// Those that were read, and that are ordered.
    pub folders: Vec<PathBuf>,
    /// If the search was cut short: what there is too much of, such as "more than 10000 folders".
    pub excess: Option<String>,
}

pub struct ListedFile {
    pub path: PathBuf,
    /// Another than `path` if the file is a link.
    pub real: PathBuf,
    /// The folder of the root that it was found under.
    pub root: Rc<Path>,
    pub stamp: FileStamp,
}

/// A folder that is still to be read.
struct Pending {
    root: Rc<Path>,
    is_deep: bool,
    ignores: Rc<Ignores>,
}

impl Listing {
    /// The folders that are nearest to one of `near` are read first.
    pub fn of(roots: &[Root], near: &[PathBuf]) -> Self {
        let (mut listing, mut entries, mut bytes) = (Self::default(), 0, 0);
        let mut pending = BTreeMap::new();
        for Root { folder, is_deep } in roots {
            let root = Pending { root: folder.as_path().into(), is_deep: *is_deep, ignores: Ignores::above(folder) };
            pending.insert((nearness(folder, near), folder.clone()), root);
        }
        'search: while let Some(((_, folder), Pending { root, is_deep, ignores })) = pending.pop_first() {
            let Ok(contents) = Contents::of(&folder, &ignores, MOST_ENTRIES + 1) else { continue };
            listing.folders.push(folder.clone());
            for Entry { name, kind } in contents.wanted {
                let path = folder.join(name);
                if !kind.is_dir() {
                    let stamp = FileStamp::of(&path);
                    // A file that is too large to be read costs nothing.
                    bytes += Some(stamp.size()).filter(|&size| size <= MAX_FILE_SIZE as u64).unwrap_or_default();
                    listing.excess = too_many_sources(listing.files.len() + 1, bytes);
                    if listing.excess.is_some() {
                        break 'search;
                    }
                    let real = if kind.is_symlink() { real_path(&path) } else { path.clone() };
                    listing.files.push(ListedFile { path, real, root: root.clone(), stamp });
                } else if is_deep && roots.iter().all(|other| other.folder != path) {
                    let below = Pending { root: root.clone(), is_deep, ignores: contents.ignores.clone() };
                    pending.insert((nearness(&path, near), path), below);
                }
            }
            entries += contents.seen;
            listing.excess = too_much_else(listing.folders.len() + usize::from(!pending.is_empty()), entries);
            if listing.excess.is_some() {
                break;
            }
        }
        listing.folders.sort();
        listing
    }
}

fn too_many_sources(sources: usize, bytes: u64) -> Option<String> {
    let too_many = (sources > MOST_SOURCES).then(|| format!("more than {MOST_SOURCES} OCaml files"));
    too_many.or_else(|| (bytes > MOST_MEGABYTES << 20).then(|| format!("more than {MOST_MEGABYTES} MB of OCaml")))
}

fn too_much_else(folders: usize, entries: usize) -> Option<String> {
    let too_many = (folders > MOST_FOLDERS).then(|| format!("more than {MOST_FOLDERS} folders"));
    too_many.or_else(|| (entries > MOST_ENTRIES).then(|| format!("more than {MOST_ENTRIES} files")))
}

/// The fewest steps up and down from a folder to one of the `others`. With no other, it is the folder's depth.
pub fn nearness(folder: &Path, others: &[PathBuf]) -> usize {
    let depth = folder.iter().count();
    let steps = |other: &PathBuf| {
        let shared = folder.iter().zip(other).take_while(|(a, b)| a == b).count();
        depth + other.iter().count() - 2 * shared
    };
    others.iter().map(steps).min().unwrap_or(depth)
}
