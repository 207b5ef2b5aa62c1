//! Toolchains, dune and findlib layouts, and reading files.
//!
//! A [`Project`] says which file a module name stands for. It reads lazily, remembers
//! what it read, and never builds or runs anything of the user's project.

mod builtin;
mod compiled;
mod context;
mod cppo;
mod dependents;
mod discover;
mod disk;
mod doctor;
mod dune;
mod findlib;
mod flags;
mod folder;
mod generators;
mod git;
mod installed;
mod listing;
mod makefile;
pub mod meta;
mod preprocessor;
mod scan;
mod script;
pub mod sexp;
mod source;
mod stamp;
mod toolchain;
mod unit;
mod watch;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use compiled::{Reading, Unreadable};
pub use context::{BuildContext, Resolved};
pub use cppo::{CppoInput, CppoOptions};
pub use dependents::dependents;
pub use discover::sources;
pub use doctor::{Finding, Status};
pub use dune::Addition;
pub use flags::{Flags, verify_flags};
pub use git::{GitError, GitRevision};
pub use listing::{ListedFile, Listing, Root, nearness};
pub use preprocessor::Preprocessor;
pub use scan::{declares, named_modules};
pub use script::Directive;
pub use source::{
    Decoded, MAX_FILE_SIZE, Offsets, ReadError, decode, in_real_folder, read, real_path, without_verbatim_prefix,
};
pub use stamp::FileStamp;
pub use toolchain::Environment;
pub use unit::{Content, Ownership, Unit, UnitId};
pub use watch::Watcher;

use context::LoadPath;
use disk::Disk;
use toolchain::{Toolchain, ToolchainId};
use unit::{Group, GroupId};

/// Globs of the files whose changes on disk can change a report.
pub const WATCHED: &[&str] = &[
    "**/*.{ml,mli,mll,mly}",
    "**/{dune,dune-file,dune-project,dune-workspace,dune-package,META,Makefile,_tags,.merlin}",
    "**/dune*.inc",
];

/// What the user chose, and what the process was started with.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    /// Folders as the compiler's `-I` takes them.
    pub include: Vec<String>,
    /// A prefix, an opam switch, an `ocamlc` or a standard library's folder.
    pub toolchain: Option<PathBuf>,
    /// As the compiler takes them. They come after those of a build.
    pub flags: Vec<String>,
    pub environment: Environment,
}

impl Config {
    /// Where dune builds, from the root of a workspace.
    fn build_dir(&self) -> &Path {
        Path::new(self.environment.get("DUNE_BUILD_DIR").unwrap_or("_build".as_ref()))
    }
}

/// One view of the file system. Once [`Project::is_outdated`], make a new one.
pub struct Project {
    config: Config,
    disk: Disk,
    /// By the folder whose opam switch or `dune pkg` they were found for.
    toolchains: FxHashMap<Option<PathBuf>, Rc<Toolchain>>,
    packages: findlib::Packages,
    dune: dune::Workspaces,
    folders: FxHashMap<(ToolchainId, PathBuf), GroupId>,
    stanzas: FxHashMap<(ToolchainId, PathBuf, usize), GroupId>,
    scopes: FxHashMap<GroupId, Rc<LoadPath>>,
    shadows: FxHashMap<Vec<(String, UnitId)>, UnitId>,
    scripts: FxHashMap<(ToolchainId, PathBuf, bool), UnitId>,
    makefiles: makefile::Builds,
    interfaces: compiled::Interfaces,
    groups: Vec<Rc<Group>>,
    units: Vec<Rc<Unit>>,
}

impl Project {
    pub fn new(config: Config) -> Self {
        Self {
            config,
            disk: Disk::default(),
            toolchains: FxHashMap::default(),
            packages: findlib::Packages::default(),
            dune: dune::Workspaces::default(),
            folders: FxHashMap::default(),
            stanzas: FxHashMap::default(),
            scopes: FxHashMap::default(),
            shadows: FxHashMap::default(),
            scripts: FxHashMap::default(),
            makefiles: makefile::Builds::default(),
            interfaces: compiled::Interfaces::default(),
            groups: Vec::new(),
            units: Vec::new(),
        }
    }

    /// Counts an editor's buffer as a file of its folder, saved or not. Returns whether
    /// that outdates the project, because the folder was already read without it.
    #[must_use]
    pub fn add_buffer(&mut self, path: &Path) -> bool {
        self.disk.add_buffer(path)
    }

    /// Returns whether that outdates the project, because the buffer has no file.
    #[must_use]
    pub fn remove_buffer(&mut self, path: &Path) -> bool {
        self.disk.remove_buffer(path)
    }

    /// Puts a buffer's text in the place of the file at this real path, or takes it away. Returns whether that
    /// outdates the project, as a new token in a grammar does.
    #[must_use]
    pub fn set_text(&mut self, real: &Path, text: Option<&str>) -> bool {
        self.disk.set_text(real, text)
    }

    /// The same as [`real_path`], but the project is outdated once a link on the way leads elsewhere.
    pub fn real_path(&self, path: &Path) -> PathBuf {
        self.disk.real_path(path)
    }

    /// Whether a folder or a build file that was read has changed since.
    pub fn is_outdated(&self) -> bool {
        self.disk.has_changed()
    }
}
