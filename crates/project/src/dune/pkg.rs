//! The packages and the compiler that `dune pkg` has built for a workspace.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::Config;
use crate::disk::Disk;
use crate::sexp::{self, Sexp, atom_field, field};

/// A workspace whose dependencies dune provides.
pub(crate) struct Managed<'a> {
    config: &'a Config,
    disk: &'a Disk,
    root: &'a Path,
    /// The name of its lock folder, which is only under the build folder unless the user has asked for one.
    lock: String,
}

/// A folder that is named `name.version-digest`, or by an older dune `name`.
struct Installation {
    name: String,
    version: Option<String>,
    prefix: PathBuf,
}

impl<'a> Managed<'a> {
    pub fn at(config: &'a Config, disk: &'a Disk, root: &'a Path) -> Option<Self> {
        let workspace = forms(disk, &root.join("dune-workspace"));
        let context = field(&workspace, "context").and_then(|context| field(context, "default")).unwrap_or_default();
        let lock = atom_field(context, "lock_dir").unwrap_or("dune.lock").to_owned();
        let is_enabled =
            atom_field(&workspace, "pkg").map_or_else(|| disk.exists(&root.join(&lock)), |it| it == "enabled");
        is_enabled.then_some(Self { config, disk, root, lock })
    }

    /// One for each package. Older compilers cannot be moved, so dune installs them in its cache, for all workspaces.
    pub fn prefixes(&self) -> Vec<PathBuf> {
        let private = self.root.join(self.config.build_dir()).join("_private/default");
        let locks = [self.root.join(&self.lock), private.join(".lock").join(&self.lock)];
        let locked = locks.iter().map(|dir| self.locked(dir)).find(|locked| !locked.is_empty()).unwrap_or_default();
        // Dune leaves behind what it built for an earlier lock.
        let is_locked = |built: &Installation| {
            let versions = locked.get(&built.name);
            locked.is_empty() || versions.is_some_and(|all| built.version.as_ref().is_none_or(|it| all.contains(it)))
        };
        let built = newest(self.installations(&private.join(".pkg")).into_iter().filter(is_locked));
        let is_used = |cached: &Installation| match locked.is_empty() {
            true => built.iter().any(|it| it.name == cached.name && it.version == cached.version),
            false => is_locked(cached),
        };
        let cached = self.cache().map(|cache| self.installations(&cache.join("toolchains"))).unwrap_or_default();
        let cached = newest(cached.into_iter().filter(is_used));
        built.into_iter().chain(cached).map(|installation| installation.prefix).collect()
    }

    /// The versions of each package in a lock folder. It has several if it is for several platforms.
    fn locked(&self, dir: &Path) -> BTreeMap<String, Vec<String>> {
        let mut versions: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for file in self.disk.files(dir) {
            let Some(stem) = file.strip_suffix(".pkg") else { continue };
            let (name, version) = match stem.split_once('.') {
                Some((name, version)) => (name, Some(version.to_owned())),
                None => (stem, atom_field(&forms(self.disk, &dir.join(&file)), "version").map(str::to_owned)),
            };
            versions.entry(name.to_owned()).or_default().extend(version);
        }
        versions
    }

    fn installations(&self, dir: &Path) -> Vec<Installation> {
        let installation = |folder: &String| {
            let (name, rest) = folder.split_once('.').unwrap_or((folder, ""));
            let version = rest.rsplit_once('-').map(|(version, _)| version.to_owned());
            Installation { name: name.to_owned(), version, prefix: dir.join(folder).join("target") }
        };
        self.disk.folders(dir).iter().map(installation).collect()
    }

    fn cache(&self) -> Option<PathBuf> {
        let under = |name, path| Some(Path::new(self.config.environment.get(name)?).join(path));
        let usual = match cfg!(windows) {
            true => under("LOCALAPPDATA", "Microsoft/Windows/INetCache/dune"),
            false => under("HOME", ".cache/dune"),
        };
        [under("DUNE_CACHE_ROOT", ""), under("XDG_CACHE_HOME", "dune"), usual]
            .into_iter()
            .flatten()
            .find(|dir| dir.is_absolute())
    }
}

/// Of each package, the one that was built last. Which digest is in use cannot be told.
fn newest(all: impl Iterator<Item = Installation>) -> Vec<Installation> {
    let mut all: Vec<Installation> = all.collect();
    all.sort_by_cached_key(|it| (it.name.clone(), Reverse(it.prefix.metadata().and_then(|data| data.modified()).ok())));
    all.dedup_by(|later, first| later.name == first.name);
    all
}

fn forms(disk: &Disk, file: &Path) -> Vec<Sexp> {
    disk.text(file).and_then(|text| sexp::parse(&text).ok()).unwrap_or_default()
}
