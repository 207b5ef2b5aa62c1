//! Tests of the real binary, on the command line and over LSP.

#[cfg(unix)]
mod bad_folders;
mod changes;
mod cli;
mod client;
mod closed;
mod convergence;
mod declarations;
mod derivers;
mod explanations;
mod features;
mod files;
mod fixes;
#[cfg(unix)]
mod limits;
mod metamorphic;
mod problems;
mod projects;
mod protocol;
mod since;
mod soak;
mod syntax_errors;
mod wording;
mod worker;
mod workspace;

use std::path::{Path, PathBuf};
use std::process::Command;

/// Under the size cost, its one cheapest source is the `*`.
const ROOMS: &str = include_str!("../../../../tests/examples/rooms.ml");

fn typeblame() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_typeblame"));
    command.env_remove("TYPEBLAME_LOG").env_remove("CLICOLOR_FORCE");
    command
}

/// A temporary folder of files.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    fn root(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.root().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    /// `name` goes in as it is, without percent-encoding.
    fn uri(&self, name: &str) -> String {
        format!("file://{}/{name}", self.root().display())
    }
}
