//! Compilation units, and the groups in which they are compiled together.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::Project;
use crate::dune::StanzaRef;
use crate::toolchain::Toolchain;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct UnitId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GroupId(usize);

#[derive(Clone, Debug)]
pub struct Unit {
    /// How its types are qualified, such as `Stdlib.List`.
    pub name: String,
    pub content: Content,
    /// The compiled interface that lies beside it, if that is to be read rather than `content`.
    pub(crate) compiled: Option<PathBuf>,
    pub origin: Ownership,
    pub(crate) group: GroupId,
    /// The wrapper modules that it is compiled inside, outermost first.
    pub(crate) wrappers: Vec<UnitId>,
    /// A script names it, but it lies outside the script's folder, so it may be any file of the user's.
    pub is_afar: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// Its `.mli`, or else its `.ml`.
    File(PathBuf),
    /// A signature from the built-in table.
    Builtin(&'static str),
    /// What a generator will make of a lexer or a grammar.
    Derived { text: Rc<str>, is_interface: bool },
    /// A wrapper that only names other units.
    Aliases(Vec<(String, UnitId)>),
    /// It exists but has no source. The text is a clause that says why.
    Missing(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ownership {
    /// The user's own source, which alone can be blamed.
    Project,
    Generated,
    Installed,
}

impl Unit {
    /// One that is inside no wrapper.
    pub(crate) fn new(name: String, content: Content, origin: Ownership, group: GroupId) -> Self {
        Self { name, content, compiled: None, origin, group, wrappers: Vec::new(), is_afar: false }
    }

    /// The last part of its name.
    pub fn module(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    pub fn compiled(&self) -> Option<&Path> {
        self.compiled.as_deref()
    }

    /// The unit that goes by `name` in it, if it is a wrapper.
    pub(crate) fn alias(&self, name: &str) -> Option<UnitId> {
        let Content::Aliases(aliases) = &self.content else { return None };
        aliases.iter().find(|(alias, _)| alias == name).map(|&(_, unit)| unit)
    }
}

pub(crate) struct Group {
    pub kind: GroupKind,
    pub toolchain: Rc<Toolchain>,
    /// The names that the group puts on the load path.
    pub exports: FxHashMap<String, UnitId>,
    /// Those that only its own units see.
    pub private: FxHashMap<String, UnitId>,
    /// The units by their source files, as [`member_key`] gives them.
    pub members: FxHashMap<String, UnitId>,
}

pub(crate) enum GroupKind {
    /// Files outside any dune stanza. A text with no path is in a folder with no path.
    Folder(Option<PathBuf>),
    Stdlib,
    Installed(PathBuf),
    Stanza(StanzaRef),
}

impl Group {
    pub fn new(kind: GroupKind, toolchain: &Rc<Toolchain>) -> Self {
        let (exports, private, members) = Default::default();
        Self { kind, toolchain: toolchain.clone(), exports, private, members }
    }
}

impl Project {
    pub fn unit(&self, id: UnitId) -> Rc<Unit> {
        self.units[id.0 as usize].clone()
    }

    /// The unit that goes by `name` among those that `id` is compiled with.
    pub fn sibling(&self, id: UnitId, name: &str) -> Option<UnitId> {
        let unit = self.unit(id);
        let in_wrapper = |&wrapper: &UnitId| self.unit(wrapper).alias(name);
        unit.wrappers.iter().rev().find_map(in_wrapper).or_else(|| self.group(unit.group).exports.get(name).copied())
    }

    /// Whether a unit is in the standard library's own folder.
    pub fn is_standard(&self, id: UnitId) -> bool {
        matches!(self.group(self.unit(id).group).kind, GroupKind::Stdlib)
    }

    pub(crate) fn group(&self, id: GroupId) -> Rc<Group> {
        self.groups[id.0].clone()
    }

    /// Adds a unit to the group that [`Project::add_group`] is about to add.
    pub(crate) fn add_unit(
        &mut self,
        name: String,
        content: Content,
        origin: Ownership,
        wrappers: &[UnitId],
    ) -> UnitId {
        let group = GroupId(self.groups.len());
        self.push_unit(Unit { wrappers: wrappers.to_vec(), ..Unit::new(name, content, origin, group) })
    }

    pub(crate) fn push_unit(&mut self, unit: Unit) -> UnitId {
        self.units.push(Rc::new(unit));
        UnitId(self.units.len() as u32 - 1)
    }

    /// Adds a wrapper, to be filled by [`Project::add_alias`] while its group is made.
    pub(crate) fn add_wrapper(&mut self, name: String, origin: Ownership) -> UnitId {
        self.add_unit(name, Content::Aliases(Vec::new()), origin, &[])
    }

    pub(crate) fn add_alias(&mut self, wrapper: UnitId, name: &str, unit: UnitId) {
        if let Some(Unit { content: Content::Aliases(aliases), .. }) = Rc::get_mut(&mut self.units[wrapper.0 as usize])
        {
            aliases.push((name.to_owned(), unit));
        }
    }

    pub(crate) fn set_compiled(&mut self, unit: UnitId, file: Option<PathBuf>) {
        Rc::make_mut(&mut self.units[unit.0 as usize]).compiled = file;
    }

    pub(crate) fn add_group(&mut self, group: Group) -> GroupId {
        self.groups.push(Rc::new(group));
        GroupId(self.groups.len() - 1)
    }
}

/// The module that a file with this stem defines.
pub(crate) fn module_name(stem: &str) -> String {
    let mut name = stem.to_owned();
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    name
}

/// Names a source file within its group, alike for the `.ml` and the `.mli`.
pub(crate) fn member_key(subfolder: &Path, module: &str) -> String {
    subfolder.join(module).to_string_lossy().into_owned()
}

/// The files of one module.
#[derive(Clone, Debug, Default)]
pub(crate) struct ModuleFiles {
    pub interface: Option<PathBuf>,
    pub implementation: Option<PathBuf>,
    pub compiled: Option<PathBuf>,
    /// It has a source that is not OCaml, such as a grammar.
    pub foreign: bool,
    /// The lexer or the grammar.
    pub generator_input: Option<PathBuf>,
}

impl ModuleFiles {
    pub fn has_source(&self) -> bool {
        self.interface.is_some() || self.implementation.is_some()
    }

    pub fn content(self) -> Content {
        match self.interface.or(self.implementation) {
            Some(path) => Content::File(path),
            None if self.foreign => Content::Missing("it is generated from a file that is not OCaml source"),
            None => Content::Missing("it has no source, and no compiled interface that can be read"),
        }
    }
}

/// Sorts the files of a folder by module.
pub(crate) fn by_module(dir: &Path, names: &[String]) -> BTreeMap<String, ModuleFiles> {
    let mut modules: BTreeMap<String, ModuleFiles> = BTreeMap::new();
    for name in names {
        let Some((stem, ending)) = name.split_once('.') else { continue };
        let files = modules.entry(module_name(stem)).or_default();
        match ending {
            "mli" => files.interface = Some(dir.join(name)),
            "ml" | "ml-gen" => files.implementation = Some(dir.join(name)),
            "cmi" => files.compiled = Some(dir.join(name)),
            "mll" | "mly" => (files.foreign, files.generator_input) = (true, Some(dir.join(name))),
            _ => files.foreign = true,
        }
    }
    modules
}
