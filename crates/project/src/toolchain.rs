//! Finds the standard library and the folders of installed packages.

use std::collections::BTreeMap;
use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::disk::Disk;
use crate::dune::Managed;
use crate::meta::Meta;
use crate::source::real_path;
use crate::{Config, Project};

/// The environment variables that locate a toolchain. The default has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Environment(BTreeMap<String, OsString>);

impl Environment {
    pub fn of_process() -> Self {
        let names = [
            "PATH",
            "HOME",
            "OCAMLLIB",
            "OCAMLPATH",
            "OCAMLFIND_CONF",
            "OPAMROOT",
            "OPAMSWITCH",
            "OPAM_SWITCH_PREFIX",
            "LOCALAPPDATA",
            "DUNE_BUILD_DIR",
            "DUNE_PROFILE",
            "DUNE_CACHE_ROOT",
            "XDG_CACHE_HOME",
        ];
        Self(names.into_iter().filter_map(|name| Some((name.to_owned(), env::var_os(name)?))).collect())
    }

    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<OsString>) -> Self {
        self.0.insert(name.to_owned(), value.into());
        self
    }

    pub(crate) fn get(&self, name: &str) -> Option<&OsStr> {
        self.0.get(name).map(OsString::as_os_str).filter(|value| !value.is_empty())
    }

    fn paths(&self, name: &str) -> impl Iterator<Item = PathBuf> {
        self.get(name).into_iter().flat_map(env::split_paths).filter(|path| !path.as_os_str().is_empty())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ToolchainId(usize);

#[derive(Debug)]
pub(crate) struct Toolchain {
    pub id: ToolchainId,
    /// The standard library's folder and how it was found. Without one, the built-in table serves.
    pub stdlib: Option<(PathBuf, &'static str)>,
    /// Where packages are looked for, in order.
    pub roots: Vec<PathBuf>,
    /// The major, minor and patch numbers. Those of the built-in table are its newest.
    pub version: Option<[i64; 3]>,
    /// The toolchain setting, if it leads to none.
    pub bad_setting: Option<PathBuf>,
}

impl Toolchain {
    pub fn stdlib_dir(&self) -> Option<&Path> {
        self.stdlib.as_ref().map(|(dir, _)| dir.as_path())
    }

    /// The version as the compiler writes it.
    pub fn version_text(&self) -> Option<String> {
        self.version.map(|[major, minor, patch]| match major {
            ..5 => format!("{major}.{minor:02}.{patch}"),
            _ => format!("{major}.{minor}.{patch}"),
        })
    }

    /// The folder that `-I` means by `name`, which may be `+name`.
    pub fn include_dir(&self, name: &str, base: &Path) -> Option<PathBuf> {
        match name.strip_prefix('+') {
            Some(name) => Some(real_path(&self.stdlib_dir()?.join(name))),
            None => Some(real_path(&base.join(name))),
        }
    }
}

impl Project {
    /// The toolchain for the files of a folder.
    pub(crate) fn toolchain(&mut self, dir: Option<&Path>) -> Rc<Toolchain> {
        let id = ToolchainId(self.toolchains.len());
        let (config, disk) = (&self.config, &self.disk);
        let has_own = |dir: &&Path| disk.exists(&dir.join("_opam")) || Managed::at(config, disk, dir).is_some();
        let local = dir.into_iter().flat_map(Path::ancestors).find(has_own).map(Path::to_path_buf);
        let entry = self.toolchains.entry(local);
        entry.or_insert_with_key(|local| Rc::new(ToolchainSearch { config, disk }.run(id, local.as_deref()))).clone()
    }
}

struct ToolchainSearch<'a> {
    config: &'a Config,
    disk: &'a Disk,
}

/// A standard library, and the prefix that its packages are installed under.
struct Install {
    stdlib: PathBuf,
    prefix: Option<PathBuf>,
    how: &'static str,
}

const SYSTEM_FOLDERS: &[&str] = &["/bin", "/usr/bin", "/usr/local/bin", "/opt/homebrew/bin"];

impl ToolchainSearch<'_> {
    fn run(&self, id: ToolchainId, local: Option<&Path>) -> Toolchain {
        let environment = &self.config.environment;
        let managed = local.and_then(|root| Managed::at(self.config, self.disk, root));
        let locked = managed.map(|managed| managed.prefixes()).unwrap_or_default();
        let own = locked.iter().find_map(|prefix| self.under(prefix, "dune's locked packages"));
        let beside = local.map(|root| root.join("_opam")).filter(|switch| self.disk.exists(switch));
        let local = beside.as_deref();
        let setting = self.config.toolchain.as_deref();
        let chosen = setting.and_then(|path| self.chosen(path));
        let bad_setting = setting.filter(|_| chosen.is_none()).map(Path::to_path_buf);
        let ocamlc = self.ocamlc_on_path();
        // An editor started without `opam env` sees at best the system's compiler.
        let is_system = |path: &PathBuf| SYSTEM_FOLDERS.iter().any(|dir| path.parent() == Some(Path::new(dir)));
        let switch = match local {
            _ if chosen.is_some() || own.is_some() => None,
            Some(local) => Some((local.to_path_buf(), "the local opam switch")),
            None if ocamlc.as_ref().is_none_or(is_system) => self.current_switch().zip(Some("the current opam switch")),
            None => None,
        };
        let in_switch = || switch.as_ref().and_then(|(prefix, how)| self.under(prefix, how));
        let install = chosen
            .or(own)
            .or_else(|| local.and_then(|_| in_switch()))
            .or_else(|| self.at(Path::new(environment.get("OCAMLLIB")?), "OCAMLLIB"))
            .or_else(in_switch)
            .or_else(|| self.of_compiler(ocamlc.as_deref()?, "ocamlc on the PATH"));
        let mut roots: Vec<PathBuf> = locked.iter().map(|prefix| prefix.join("lib")).collect();
        roots.extend(self.roots(switch.as_ref().map(|(prefix, _)| prefix.as_path()), install.as_ref()));
        let version = install.as_ref().map_or(Some(crate::builtin::VERSION), |install| self.version(&install.stdlib));
        Toolchain { id, stdlib: install.map(|install| (install.stdlib, install.how)), roots, version, bad_setting }
    }

    fn version(&self, stdlib: &Path) -> Option<[i64; 3]> {
        let in_header = || {
            Some(self.disk.text(&stdlib.join("caml/version.h"))?.split_once("OCAML_VERSION_STRING \"")?.1.to_owned())
        };
        let text = self.disk.text(&stdlib.join("VERSION")).or_else(in_header)?;
        let mut numbers = text.split(|it: char| !it.is_ascii_digit()).map(|number| number.parse().ok());
        Some([numbers.next()??, numbers.next()??, numbers.next()??])
    }

    fn chosen(&self, path: &Path) -> Option<Install> {
        let how = "the toolchain setting";
        if path.is_file() {
            return self.of_compiler(path, how);
        }
        // An editor has put its workspace before a bare name.
        let name = path.file_name().filter(|_| !self.disk.exists(path));
        let named = || self.under(&self.switch_named(path.as_os_str()).or_else(|| self.switch_named(name?))?, how);
        self.at(path, how).or_else(|| self.under(path, how)).or_else(named)
    }

    /// A relative entry of the PATH could name a program of the project, which must not be run.
    fn ocamlc_on_path(&self) -> Option<PathBuf> {
        // An editor that is started from the Dock has no Homebrew on its PATH.
        let homebrew =
            ["/opt/homebrew/bin", "/usr/local/bin"].iter().filter(|_| cfg!(target_os = "macos")).map(PathBuf::from);
        let absolute =
            env::join_paths(self.config.environment.paths("PATH").filter(|dir| dir.is_absolute()).chain(homebrew))
                .ok()?;
        which::which_in_global("ocamlc", Some(absolute).filter(|path| !path.is_empty())).ok()?.next()
    }

    fn at(&self, stdlib: &Path, how: &'static str) -> Option<Install> {
        ["stdlib.mli", "stdlib.cmi"].iter().any(|name| self.disk.exists(&stdlib.join(name))).then(|| {
            let stdlib = real_path(stdlib);
            // Homebrew keeps the compiler in its cellar, and links all packages into its own prefix.
            let homebrew = stdlib.ancestors().find(|dir| dir.ends_with("Cellar")).and_then(Path::parent);
            let prefix =
                homebrew.or(stdlib.ancestors().nth(2).filter(|_| stdlib.ends_with("ocaml"))).map(Path::to_path_buf);
            Install { stdlib, prefix, how }
        })
    }

    /// `stdlib` is where the compiler's own source tree has it.
    fn under(&self, prefix: &Path, how: &'static str) -> Option<Install> {
        ["lib/ocaml", "lib64/ocaml", "_opam/lib/ocaml", "stdlib"].iter().find_map(|dir| self.at(&prefix.join(dir), how))
    }

    /// Starting the compiler costs milliseconds, so it is asked only when its place does not tell.
    fn of_compiler(&self, ocamlc: &Path, how: &'static str) -> Option<Install> {
        let beside = real_path(ocamlc).ancestors().skip(1).take(2).find_map(|prefix| self.under(prefix, how));
        beside.or_else(|| self.at(&ask_where(ocamlc)?, how))
    }

    fn opam_root(&self) -> Option<PathBuf> {
        let environment = &self.config.environment;
        let under = |name, folder| Some(Path::new(environment.get(name)?).join(folder));
        let on_windows = || under("LOCALAPPDATA", "opam").filter(|root| self.disk.exists(root));
        environment.get("OPAMROOT").map(PathBuf::from).or_else(on_windows).or_else(|| under("HOME", ".opam"))
    }

    fn switch_named(&self, name: &OsStr) -> Option<PathBuf> {
        let path = Path::new(name);
        let prefix = if path.is_absolute() { path.join("_opam") } else { self.opam_root()?.join(name) };
        self.disk.exists(&prefix).then_some(prefix)
    }

    fn current_switch(&self) -> Option<PathBuf> {
        let environment = &self.config.environment;
        let configured = || {
            let config = self.disk.text(&self.opam_root()?.join("config"))?;
            let name = config.lines().find_map(|line| line.strip_prefix("switch:"))?;
            self.switch_named(name.trim().trim_matches('"').as_ref())
        };
        (environment.get("OPAMSWITCH").and_then(|name| self.switch_named(name)))
            .or_else(|| environment.get("OPAM_SWITCH_PREFIX").map(PathBuf::from))
            .or_else(configured)
    }

    fn roots(&self, switch: Option<&Path>, install: Option<&Install>) -> Vec<PathBuf> {
        let prefix = install.and_then(|install| install.prefix.as_deref());
        let is_system = install.is_some_and(|install| install.stdlib.starts_with("/usr"));
        let mut roots: Vec<PathBuf> = self.config.environment.paths("OCAMLPATH").collect();
        roots.extend(switch.map(|switch| switch.join("lib")));
        roots.extend(self.findlib_path(switch.or(prefix), is_system));
        roots.extend(prefix.filter(|_| !is_system).map(|prefix| prefix.join("lib")));
        roots.extend(prefix.map(|prefix| prefix.join("lib/ocaml")));
        roots.extend(install.into_iter().flat_map(|install| [install.stdlib.clone(), install.stdlib.join("site-lib")]));
        let mut distinct = Vec::new();
        for root in roots.iter().filter(|root| self.disk.exists(root)).map(|root| real_path(root)) {
            if !distinct.contains(&root) {
                distinct.push(root);
            }
        }
        distinct
    }

    fn findlib_path(&self, prefix: Option<&Path>, is_system: bool) -> Vec<PathBuf> {
        let named = self.config.environment.get("OCAMLFIND_CONF").map(PathBuf::from);
        let own = prefix.into_iter().flat_map(|prefix| ["lib", "etc"].map(|dir| prefix.join(dir).join("findlib.conf")));
        let system = ["/etc/ocamlfind.conf", "/etc/findlib.conf"].iter().filter(|_| is_system).map(PathBuf::from);
        let text = named.into_iter().chain(own).chain(system).find_map(|file| self.disk.text(&file));
        let path = text.and_then(|text| Meta::parse(&text).get("path")).unwrap_or_default();
        env::split_paths(&path).filter(|dir| dir.is_absolute()).collect()
    }
}

fn ask_where(ocamlc: &Path) -> Option<PathBuf> {
    let mut command = Command::new(ocamlc);
    let mut child =
        command.arg("-where").stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    let deadline = Instant::now() + Duration::from_secs(3);
    while child.try_wait().ok()?.is_none() {
        if Instant::now() > deadline {
            tracing::warn!("{} -where did not answer", ocamlc.display());
            child.kill().and_then(|()| child.wait()).ok()?;
            return None;
        }
        std::thread::sleep(Duration::from_micros(500));
    }
    Some(String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?.trim().into())
}
