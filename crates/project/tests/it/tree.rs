//! A temporary tree of files, and questions about it in a form that is easy to compare.

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;
use typeblame_project::{BuildContext, Config, Content, Project, Resolved, UnitId, real_path};

pub struct Tree(TempDir);

impl Tree {
    /// Has a toolchain under `ocaml/`.
    pub fn new(files: &[(&str, &str)]) -> Self {
        let tree = Self(TempDir::new().unwrap());
        tree.add_toolchain("ocaml");
        files.iter().for_each(|(name, text)| tree.write(name, text));
        tree
    }

    pub fn add_toolchain(&self, prefix: &str) {
        for file in ["stdlib.mli", "stdlib.cmi", "list.mli", "stdlib__List.cmi", "unix.mli", "unix.cmi"] {
            self.write(&format!("{prefix}/lib/ocaml/{file}"), "");
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        real_path(self.0.path()).join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn config(&self) -> Config {
        Config { toolchain: Some(self.path("ocaml")), ..Config::default() }
    }

    pub fn view(&self, file: &str) -> View<'_> {
        self.view_with(self.config(), file)
    }

    pub fn view_with(&self, config: Config, file: &str) -> View<'_> {
        let mut project = Project::new(config);
        let context = project.context(Some(&self.path(file)));
        View { tree: self, project, context }
    }
}

/// What one file sees.
pub struct View<'a> {
    tree: &'a Tree,
    pub project: Project,
    pub context: BuildContext,
}

impl View<'_> {
    /// The file behind a module path such as `Lib.Util`, or else a word for what it is.
    pub fn find(&mut self, path: &str) -> String {
        let mut names = path.split('.');
        let first = names.next().unwrap();
        let mut found = self.opened(first).map_or_else(|| self.project.find(&self.context, first), Resolved::Unit);
        for name in names {
            let Resolved::Unit(unit) = found else { break };
            found = self.alias(unit, name).map_or(Resolved::Unbound, Resolved::Unit);
        }
        match found {
            Resolved::Unit(unit) => self.describe(unit),
            Resolved::Unknown => "unknown".to_owned(),
            Resolved::Unbound => "unbound".to_owned(),
        }
    }

    pub fn describe(&self, unit: UnitId) -> String {
        match &self.project.unit(unit).content {
            Content::File(path) => real_path(path).strip_prefix(self.tree.path("")).unwrap().display().to_string(),
            Content::Builtin(_) => "built-in".to_owned(),
            Content::Derived { .. } => "derived".to_owned(),
            Content::Aliases(_) => "wrapper".to_owned(),
            Content::Missing(_) => "missing".to_owned(),
        }
    }

    fn opened(&mut self, name: &str) -> Option<UnitId> {
        self.context.opens.clone().iter().rev().find_map(|open| match self.project.find(&self.context, open) {
            Resolved::Unit(unit) => self.alias(unit, name),
            _ => None,
        })
    }

    fn alias(&self, unit: UnitId, name: &str) -> Option<UnitId> {
        let Content::Aliases(aliases) = &self.project.unit(unit).content else { return None };
        aliases.iter().find(|(alias, _)| alias == name).map(|&(_, unit)| unit)
    }
}
