//! The compilers that referee the phrases: the one on the `PATH`, and those whose prefixes `TYPEBLAME_REFEREES` lists.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::support::{printed, run_on};

/// The major and minor numbers.
pub type Version = [u32; 2];

pub fn version(text: &str) -> Version {
    let mut numbers = text.split('.').map(|number| number.parse().unwrap());
    [numbers.next().unwrap(), numbers.next().unwrap()]
}

pub struct Referee {
    program: PathBuf,
    pub library: PathBuf,
    pub version: Version,
}

/// The one on the `PATH` is first.
pub static REFEREES: LazyLock<Vec<Referee>> = LazyLock::new(|| {
    let output = Command::new("ocamlc").arg("-where").output().expect("the tests need OCaml");
    let installed = Referee::new("ocamlc".into(), String::from_utf8(output.stdout).unwrap().trim().into());
    let listed = std::env::var_os("TYPEBLAME_REFEREES").unwrap_or_default();
    let prefixes = std::env::split_paths(&listed).filter(|prefix| !prefix.as_os_str().is_empty());
    let others = prefixes.map(|prefix| Referee::new(prefix.join("bin/ocamlc"), prefix.join("lib/ocaml")));
    [installed].into_iter().chain(others).collect()
});

impl Referee {
    fn new(program: PathBuf, library: PathBuf) -> Self {
        let output = Command::new(&program).env("OCAMLLIB", &library).arg("-version").output().unwrap();
        Self { version: version(&String::from_utf8(output.stdout).unwrap()), program, library }
    }

    /// What `ocamlc -i` prints, or its error.
    pub fn compile(&self, text: &str) -> Result<String, String> {
        let mut command = Command::new(&self.program);
        run_on(text, |path| command.env("OCAMLLIB", &self.library).args(["-i", "-w", "-a"]).arg(path).output())
    }

    /// Writes a file in `folder`, and runs `ocamlc` on it there. Gives what that prints, or its error.
    pub fn run(&self, folder: &Path, (name, text): (&str, &str), flag: &str) -> Result<String, String> {
        std::fs::write(folder.join(name), text).unwrap();
        let mut command = Command::new(&self.program);
        printed(command.env("OCAMLLIB", &self.library).current_dir(folder).args([flag, "-w", "-a", name]).output())
    }

    /// A copy of its interfaces that claims to be of another version, whose rules typeblame then follows.
    pub fn library_as(&self, [major, minor]: Version) -> tempfile::TempDir {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let is_needed = |path: &Path| path.extension().is_some_and(|it| it == "mli" || it == "cmi");
        for entry in std::fs::read_dir(&self.library).unwrap().map(Result::unwrap).filter(|it| is_needed(&it.path())) {
            std::fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
        std::fs::write(folder.path().join("VERSION"), format!("{major}.{minor}.0\n")).unwrap();
        folder
    }
}
