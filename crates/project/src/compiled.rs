//! The compiled interfaces of units: those that are installed, and those that a build has left.

use std::fmt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::Project;
use crate::context::{Resolved, STDLIB_UNITS};
use crate::source::{Cause, read_bytes};
use crate::toolchain::Toolchain;
use crate::unit::{Content, GroupKind, Ownership, Unit, UnitId};

/// The wrapper that dune gives the modules of an executable.
pub(crate) const EXECUTABLE: &str = "Dune__exe";

/// A compiled interface that cannot be used. It displays as a clause that says why.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unreadable {
    pub file: PathBuf,
    /// A predicate of the file.
    why: String,
    /// It is the standard library's, so no installed interface is used.
    pub is_standard: bool,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.file.display(), self.why)
    }
}

pub type Reading = Result<Rc<cmi::Interface>, Unreadable>;

#[derive(Default)]
pub(crate) struct Interfaces {
    read: FxHashMap<PathBuf, Reading>,
    /// Where a build has left those of the project's units.
    built: FxHashMap<UnitId, Option<PathBuf>>,
    /// For a unit that has a compiled interface, one that is the same but for that.
    written: FxHashMap<UnitId, UnitId>,
}

impl Project {
    /// `None` if the unit has none. One of the project's own may be older than its sources: see
    /// [`Project::is_as_built`].
    pub fn compiled(&mut self, id: UnitId) -> Option<Reading> {
        let (file, unit) = (self.compiled_file(id)?, self.unit(id));
        let standard = self.standard_interface(&self.group(unit.group).toolchain);
        // An installed interface mentions the standard library's own types, which its sources would not give.
        let expected = match standard {
            None if unit.origin == Ownership::Installed => return None,
            Some(Err(unreadable)) if unit.origin == Ownership::Installed => return Some(Err(unreadable)),
            standard => standard.and_then(Result::ok).map(|it| it.version()),
        };
        Some(self.interface_at(&file).and_then(|interface| of_version(&file, interface, expected)))
    }

    /// Whether an installed unit is likely to be read from its compiled interface. That is not read for the answer.
    pub fn has_installed_interface(&mut self, id: UnitId) -> bool {
        let unit = self.unit(id);
        unit.compiled.is_some() && matches!(self.standard_interface(&self.group(unit.group).toolchain), Some(Ok(_)))
    }

    fn compiled_file(&mut self, id: UnitId) -> Option<PathBuf> {
        let unit = self.unit(id);
        match &self.group(unit.group).kind {
            GroupKind::Stanza(_) if self.interfaces.built.contains_key(&id) => self.interfaces.built[&id].clone(),
            GroupKind::Stanza(stanza) => {
                let file = self.built_interface(stanza, id);
                self.interfaces.built.entry(id).or_insert(file).clone()
            }
            _ => unit.compiled.clone(),
        }
    }

    /// `None` if the toolchain has no compiled standard library.
    pub(crate) fn standard_interface(&mut self, toolchain: &Toolchain) -> Option<Reading> {
        let file = toolchain.stdlib_dir()?.join("stdlib.cmi");
        (self.interfaces.read.contains_key(&file) || self.disk.exists(&file))
            .then(|| self.interface_at(&file).map_err(|unreadable| Unreadable { is_standard: true, ..unreadable }))
    }

    fn interface_at(&mut self, file: &Path) -> Reading {
        let read = |file: &PathBuf| {
            self.disk.watch(file);
            read_interface(file)
        };
        self.interfaces.read.entry(file.to_path_buf()).or_insert_with_key(read).clone()
    }

    /// A unit that is the same as `id`, but is read from its source whatever was compiled.
    pub fn as_written(&mut self, id: UnitId) -> UnitId {
        if let Some(&known) = self.interfaces.written.get(&id) {
            return known;
        }
        let twin = self.push_unit(Unit { compiled: None, ..Unit::clone(&self.unit(id)) });
        *self.interfaces.written.entry(id).or_insert(twin)
    }

    /// Whether the last build saw a unit as it is now. `text` is that of the file which the unit is read from.
    pub fn is_as_built(&mut self, id: UnitId, text: Option<&str>) -> bool {
        let unit = self.unit(id);
        match &self.group(unit.group).kind {
            GroupKind::Stanza(stanza) if !matches!(unit.content, Content::Aliases(_)) => {
                self.has_built_sources(stanza, id, text)
            }
            _ => true,
        }
    }

    /// The unit that the compiled interface of `user` means by `name`, which is one such as `Base__List`.
    pub fn find_compiled(&mut self, user: UnitId, name: &str) -> Option<UnitId> {
        let unit = self.unit(user);
        let group = self.group(unit.group);
        if let Some(&own) = group.private.get(name).or_else(|| group.exports.get(name)) {
            return Some(own);
        }
        match name.strip_prefix(EXECUTABLE) {
            Some("") => return unit.wrappers.first().copied(),
            Some(path) => {
                let member = |wrapper: UnitId, step: &str| self.unit(wrapper).alias(step);
                return path.split("__").skip(1).try_fold(*unit.wrappers.first()?, member);
            }
            None => {}
        }
        if STDLIB_UNITS.iter().any(|start| name.starts_with(start)) {
            let stdlib = self.stdlib_group(&group.toolchain);
            if let Some(&standard) = self.group(stdlib).exports.get(name) {
                return Some(standard);
            }
        }
        let context = self.bare_context(unit.group);
        if let Resolved::Unit(found) = self.find(&context, name) { Some(found) } else { None }
    }
}

pub(crate) fn read_interface(file: &Path) -> Reading {
    let unreadable = |why| Unreadable { file: file.to_path_buf(), why, is_standard: false };
    let bytes = read_bytes(file).map_err(|cause| match cause {
        Cause::Special => unreadable("is not a regular file".to_owned()),
        cause => unreadable(format!("cannot be read ({cause})")),
    })?;
    cmi::Interface::read(&bytes).map(Rc::new).map_err(|error| unreadable(error.to_string()))
}

/// Refuses an interface that the toolchain's compiler would refuse.
pub(crate) fn of_version(file: &Path, interface: Rc<cmi::Interface>, expected: Option<cmi::Version>) -> Reading {
    match expected.filter(|&expected| expected != interface.version()) {
        Some(expected) => {
            let why = format!("was made by {} and not by the toolchain's {expected}", interface.version());
            Err(Unreadable { file: file.to_path_buf(), why, is_standard: false })
        }
        None => Ok(interface),
    }
}
