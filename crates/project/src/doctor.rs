//! Says what was found for a folder, and what is missing.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::compiled::{of_version, read_interface};
use crate::source::real_path;
use crate::toolchain::Toolchain;
use crate::unit::{Content, Ownership, by_module};
use crate::{GitError, GitRevision, Project};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Found,
    Missing,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub status: Status,
    pub subject: String,
    pub detail: String,
    pub remedy: Option<String>,
}

fn found(subject: &str, detail: String) -> Finding {
    Finding { status: Status::Found, subject: subject.to_owned(), detail, remedy: None }
}

fn missing(subject: &str, detail: String, remedy: &str) -> Finding {
    Finding { status: Status::Missing, subject: subject.to_owned(), detail, remedy: Some(remedy.to_owned()) }
}

fn listed(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ")
}

/// `None` where there is no commit to read, which is no fault.
fn git_finding(dir: &Path) -> Option<Finding> {
    match GitRevision::new("HEAD").verify(dir) {
        Ok(()) => Some(found("git repository", "its commits can be baselines".to_owned())),
        Err(GitError::Unreadable(why)) => {
            let remedy = "To have `--since`, and `HEAD` as a baseline in editors, work in a plain clone of your own.";
            Some(missing("git repository", format!("it cannot be read: {why}"), remedy))
        }
        Err(_) => None,
    }
}

impl Project {
    pub fn doctor(&mut self, dir: &Path) -> Vec<Finding> {
        let dir = real_path(dir);
        let toolchain = self.toolchain(Some(&dir));
        let mut findings = self.toolchain_findings(&toolchain);
        for name in &self.config.include {
            findings.push(match toolchain.include_dir(name, Path::new(".")).filter(|dir| dir.is_dir()) {
                Some(dir) => found("included folder", dir.display().to_string()),
                None => missing("included folder", format!("{name} does not exist"), "Correct it or remove it."),
            });
        }
        findings.extend(self.unreadable_libraries(&toolchain));
        findings.extend(self.workspace_findings(&toolchain, &dir));
        findings.extend(git_finding(&dir));
        findings
    }

    fn toolchain_findings(&self, toolchain: &Toolchain) -> Vec<Finding> {
        let setting = toolchain.bad_setting.iter().map(|path| {
            let remedy = "Name a prefix, an opam switch, an ocamlc, or the folder that `ocamlc -where` prints.";
            missing("toolchain setting", format!("no standard library at {}", path.display()), remedy)
        });
        let stdlib = match &toolchain.stdlib {
            Some((dir, how)) => found("standard library", format!("{}, through {how}", dir.display())),
            None => missing(
                "standard library",
                "no OCaml was found, so the built-in table is used".to_owned(),
                "Install OCaml with opam or your system's packages, or set the toolchain.",
            ),
        };
        let version = toolchain.version.filter(|_| toolchain.stdlib.is_some());
        let version = version.map(|[major, minor, patch]| found("OCaml version", format!("{major}.{minor}.{patch}")));
        let packages = match toolchain.roots.as_slice() {
            [] => missing("packages", "no folder of packages was found".to_owned(), "Install OCaml, or set OCAMLPATH."),
            roots => found("packages", listed(roots)),
        };
        setting.chain([stdlib]).chain(version).chain([packages]).collect()
    }

    /// Reads every compiled interface that is installed.
    fn unreadable_libraries(&mut self, toolchain: &Toolchain) -> Vec<Finding> {
        let version = match self.standard_interface(toolchain) {
            Some(Ok(standard)) => standard.version(),
            Some(Err(unreadable)) => {
                let detail = format!("{unreadable}, so all libraries are read from their sources");
                return vec![missing("compiled interfaces", detail, "Install OCaml again, or a newer typeblame.")];
            }
            None => return Vec::new(),
        };
        let mut libraries =
            BTreeMap::from_iter(toolchain.stdlib_dir().map(|dir| (dir.to_path_buf(), "stdlib".to_owned())));
        let names = toolchain.roots.iter().flat_map(|root| self.disk.files(root)).collect::<BTreeSet<String>>();
        for name in &names {
            for package in self.package_family(toolchain, name.strip_prefix("META.").unwrap_or(name)).iter().rev() {
                package
                    .dir
                    .iter()
                    .for_each(|dir| _ = libraries.entry(dir.clone()).or_insert_with(|| package.name.clone()));
            }
        }
        let unreadable = |(dir, name): (&PathBuf, &String)| {
            let files = [dir.clone(), dir.join(".private")].map(|dir| by_module(&dir, &self.disk.modules(&dir)));
            let read = |file: PathBuf| read_interface(&file).and_then(|it| of_version(&file, it, Some(version))).err();
            let first = files.into_iter().flatten().filter_map(|(_, files)| files.compiled).find_map(read)?;
            Some(missing("library", format!("{name} cannot be read: {first}"), "Build or install it again."))
        };
        let mut findings: Vec<Finding> = libraries.iter().filter_map(unreadable).collect();
        let detail = format!("{} of {} libraries can be read", libraries.len() - findings.len(), libraries.len());
        findings.insert(0, found("compiled interfaces", detail));
        findings
    }

    fn workspace_findings(&mut self, toolchain: &Rc<Toolchain>, dir: &Path) -> Vec<Finding> {
        let Some(root) = self.dune_folder(dir).roots.last().cloned() else {
            return vec![found("project", "no dune project; modules come from each file's own folder".to_owned())];
        };
        let folders = self.walk(&root);
        let stanzas: Vec<_> = folders.iter().flat_map(|folder| folder.stanzas()).collect();
        let detail = format!("{} (libraries, executables and tests: {})", root.display(), stanzas.len());
        let mut findings = vec![found("dune project", detail)];
        let problems = folders.iter().filter_map(|folder| folder.problem.clone());
        findings.extend(problems.map(|problem| missing("dune file", problem, "Correct the file.")));
        for stanza in &stanzas {
            let group = self.stanza_group(toolchain, stanza);
            let mut gaps = Vec::new();
            let scope = self.scope(group);
            for name in scope.notices.iter().filter_map(|notice| notice.strip_prefix("The library ")?.split(' ').next())
            {
                let remedy = format!("Run `opam install {}`.", name.split('.').next().unwrap_or(name));
                gaps.push(missing("library", format!("{name} was not found"), &remedy));
            }
            let mut units: Vec<_> = self.group(group).members.values().copied().collect();
            units.sort_unstable();
            for (id, unit) in units.into_iter().map(|id| (id, self.unit(id))).collect::<Vec<_>>() {
                if let (Content::Missing(why), Ownership::Generated) = (&unit.content, unit.origin)
                    && !(matches!(self.compiled(id), Some(Ok(_))) && self.is_as_built(id, None))
                {
                    gaps.push(missing("generated module", format!("{}: {why}", unit.name), "Run `dune build`."));
                }
            }
            gaps.retain(|gap| !findings.contains(gap));
            findings.extend(gaps);
        }
        findings
    }
}
