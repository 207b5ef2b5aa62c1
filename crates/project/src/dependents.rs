//! The files that a change of an interface may reach, told from the names in their texts.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::discover::is_made;
use crate::{Root, read, real_path, sources};

/// The real paths of the sources that name one of the `changed` modules, or one whose interface does, nearest first.
/// Those of the `changed` that are sources of their project are among them. `None` if it is stopped.
pub fn dependents(changed: &[PathBuf], is_stopped: &dyn Fn() -> bool) -> Option<Vec<PathBuf>> {
    let mut files = BTreeSet::new();
    for Root { folder, is_deep } in changed.iter().filter_map(|path| Root::around(path)).collect::<BTreeSet<_>>() {
        let found = if is_deep { sources(&folder).into_iter().flatten().collect() } else { siblings(&folder) };
        files.extend(found.iter().map(|path| real_path(path)));
    }
    let mut namers: FxHashMap<String, Vec<&PathBuf>> = FxHashMap::default();
    for file in &files {
        if is_stopped() {
            return None;
        }
        // A stanza's flags may open a module in each file of its folder.
        let texts = [read(file), read(&file.with_file_name("dune"))].map(|it| it.map(|it| it.text).unwrap_or_default());
        let words = texts.iter().flat_map(|text| crate::scan::words(text));
        for name in words.filter(|word| word.starts_with(char::is_uppercase)).collect::<FxHashSet<_>>() {
            namers.entry(name.to_owned()).or_default().push(file);
        }
    }
    let is_ours = |path: &&PathBuf| files.contains(*path) || !path.exists() && !is_made(path);
    let mut pending: VecDeque<PathBuf> = changed.iter().filter(is_ours).cloned().collect();
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(path) = pending.pop_front() {
        if !seen.insert(path.clone()) {
            continue;
        }
        if path.with_extension("mli") == path || !files.contains(&path.with_extension("mli")) {
            pending.push_back(path.with_extension("ml"));
            pending.extend(module_of(&path).and_then(|name| namers.remove(&name)).into_iter().flatten().cloned());
        }
        found.extend(files.contains(&path).then_some(path));
    }
    Some(found)
}

fn siblings(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths.filter(|path| path.extension().is_some_and(|ending| ending == "ml" || ending == "mli")).collect()
}

fn module_of(path: &Path) -> Option<String> {
    let mut name = path.file_name()?.to_str()?.split('.').next()?.to_owned();
    name.get_mut(..1)?.make_ascii_uppercase();
    Some(name)
}
