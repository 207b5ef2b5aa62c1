//! The toplevel directives of scripts.

use std::path::Path;
use std::rc::Rc;

use crate::context::BuildContext;
use crate::source::{in_real_folder, real_path};
use crate::unit::{Content, Ownership, Unit, UnitId, module_name};
use crate::{Project, meta};

/// A directive that changes what a script sees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Directive {
    Require(String),
    Directory(String),
    Use(String),
    ModUse(String),
    Load(String),
    /// `#use_output`, whose command is never run.
    UseOutput,
    Rectypes,
}

impl Directive {
    pub fn new(name: &str, argument: Option<&str>) -> Option<Self> {
        let argument = argument.map(str::to_owned);
        match name {
            "require" => argument.map(Self::Require),
            "thread" => Some(Self::Require("threads.posix".to_owned())),
            "directory" => argument.map(Self::Directory),
            "use" => argument.filter(|file| file != "topfind").map(Self::Use),
            "mod_use" => argument.map(Self::ModUse),
            "load" | "load_rec" => argument.map(Self::Load),
            "use_output" => Some(Self::UseOutput),
            "rectypes" => Some(Self::Rectypes),
            _ => None,
        }
    }
}

impl Project {
    /// Applies a directive of a script in the folder `dir`. Returns the unit that it pastes in, if any.
    pub fn apply(&mut self, context: &mut BuildContext, directive: &Directive, dir: &Path) -> Option<UnitId> {
        let scope = Rc::make_mut(&mut context.scope);
        match directive {
            Directive::Require(list) => {
                let names: Vec<String> = meta::names(list).map(str::to_owned).collect();
                let packages = names.iter().filter_map(|name| self.package(&scope.toolchain, name));
                let runtime: Vec<String> = packages.flat_map(|package| package.ppx_runtime).collect();
                let rewriters = names.iter().filter(|name| {
                    name.contains("ppx")
                        || self.package(&scope.toolchain, name).is_some_and(|it| !it.ppx_runtime.is_empty())
                });
                context.required_ppx.extend(rewriters.cloned());
                self.add_libraries(scope, None, [names, runtime].concat());
            }
            Directive::Directory(name) => self.add_include(scope, name, dir),
            Directive::Load(file) => {
                let folder = Path::new(file).parent().and_then(Path::to_str).filter(|folder| !folder.is_empty());
                folder.into_iter().for_each(|folder| self.add_include(scope, folder, dir));
            }
            Directive::Rectypes => scope.flags.rectypes = true,
            Directive::UseOutput => {
                scope.miss("The command of #use_output is not run, so what it defines is not checked.".to_owned());
                return Some(self.script_unit(context, None, false));
            }
            Directive::Use(file) => return Some(self.used_file(context, file, dir)),
            Directive::ModUse(file) => {
                let stem = Path::new(file).file_stem()?.to_str()?;
                let unit = self.used_file(context, file, dir);
                context.extra.push((module_name(stem), unit));
            }
        }
        None
    }

    fn used_file(&mut self, context: &mut BuildContext, file: &str, dir: &Path) -> UnitId {
        let includes = self.config.include.iter().filter_map(|name| context.scope.toolchain.include_dir(name, dir));
        let folders = [dir.to_path_buf()].into_iter().chain(includes);
        let path = folders.map(|dir| in_real_folder(&dir.join(file))).find(|path| self.disk.exists(path));
        if path.is_none() {
            let notice = format!("The file {file} was not found, so what it defines is not checked.");
            Rc::make_mut(&mut context.scope).miss(notice);
        }
        let is_afar = path.as_deref().is_some_and(|path| !real_path(path).starts_with(real_path(dir)));
        self.script_unit(context, path.as_deref(), is_afar)
    }

    /// The toplevel reads the file itself, so its `.mli` plays no part.
    fn script_unit(&mut self, context: &BuildContext, path: Option<&Path>, is_afar: bool) -> UnitId {
        let toolchain = &context.scope.toolchain;
        let key = (toolchain.id, path.map(Path::to_path_buf).unwrap_or_default(), is_afar);
        if let Some(&unit) = self.scripts.get(&key) {
            return unit;
        }
        let group = match path.and_then(Path::parent) {
            Some(dir) => self.folder_group(toolchain, dir),
            None => self.nowhere_group(toolchain),
        };
        let content = path.map_or(Content::Missing("it was not found"), |path| Content::File(path.to_path_buf()));
        let unit = self.push_unit(Unit { is_afar, ..Unit::new(String::new(), content, Ownership::Project, group) });
        *self.scripts.entry(key).or_insert(unit)
    }
}
