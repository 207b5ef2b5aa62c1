//! The modules of an installed library. The names of its `.cmi` files show how it is wrapped.
//!
//! Each is read from its `.cmi`. Its source is for where that cannot be read, and for showing its declarations.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use crate::Project;
use crate::context::LoadPath;
use crate::toolchain::Toolchain;
use crate::unit::{Group, GroupKind, ModuleFiles, Ownership, UnitId, by_module, module_name};

/// How deep under a library's folder its sources are looked for.
const SOURCE_DEPTH: usize = 6;

/// The wrappers of a folder's libraries, by their qualified names.
type Wrappers = BTreeMap<String, UnitId>;

impl Project {
    pub(crate) fn stdlib_group_at(&mut self, toolchain: &Rc<Toolchain>, dir: &Path) -> Group {
        let mut group = Group::new(GroupKind::Stdlib, toolchain);
        let mut modules = by_module(dir, &self.disk.modules(dir));
        let inner = modules.extract_if(.., |name, _| name.starts_with("Stdlib__")).collect::<BTreeMap<_, _>>();
        let mut add = |name: String, compiled, files: &ModuleFiles| {
            let unit = self.add_unit(name, files.clone().content(), Ownership::Installed, &[]);
            self.set_compiled(unit, compiled);
            unit
        };
        for (name, files) in &modules {
            let (object, is_below) = (format!("Stdlib__{name}"), name == "Stdlib" || name.starts_with("Camlinternal"));
            let compiled = inner.get(&object).and_then(|it| it.compiled.clone());
            // Only the units outside `Stdlib` are compiled under the name of their source. `Bigarray` is both.
            let is_inside = compiled.is_some() || files.compiled.is_none() && !is_below;
            let inside = is_inside.then(|| add(format!("Stdlib.{name}"), compiled, files));
            let outside =
                (!is_inside || files.compiled.is_some()).then(|| add(name.clone(), files.compiled.clone(), files));
            group.exports.extend(inside.map(|unit| (object, unit)));
            group.exports.extend(outside.or(inside).map(|unit| (name.clone(), unit)));
            group.members.extend(inside.or(outside).map(|unit| (name.clone(), unit)));
        }
        for (object, files) in inner {
            let name = object.replace("__", ".");
            group.exports.entry(object).or_insert_with(|| add(name, files.compiled.clone(), &files));
        }
        group
    }

    pub(crate) fn installed_group(&mut self, toolchain: &Rc<Toolchain>, dir: &Path) -> Group {
        let mut group = Group::new(GroupKind::Installed(dir.to_path_buf()), toolchain);
        let mut modules = by_module(dir, &self.disk.modules(dir));
        let private = dir.join(".private");
        if modules.keys().any(|name| name.contains("__")) {
            modules.extend(by_module(&private, &self.disk.modules(&private)));
        }
        let inner: Vec<String> = modules.keys().filter(|name| name_parts(name).len() > 1).cloned().collect();
        let mut wrappers = Wrappers::new();
        let depth = if self.disk.folders(dir).is_empty() { 0 } else { SOURCE_DEPTH };
        for object in inner {
            let parts = name_parts(&object);
            let own = modules.remove(&object).unwrap_or_default();
            let (module, compiled) = (&parts[parts.len() - 1], own.compiled.clone());
            let beside = || modules.remove(module).filter(ModuleFiles::has_source);
            let files = Some(own).filter(ModuleFiles::has_source).or_else(|| (parts.len() == 2).then(beside).flatten());
            let files = files.or_else(|| self.source_below(dir, &parts[1..], depth)).unwrap_or_default();
            let enclosing = self.enclosing_wrappers(&mut wrappers, &parts[..parts.len() - 1]);
            let unit = self.add_unit(parts.join("."), files.content(), Ownership::Installed, &enclosing);
            self.set_compiled(unit, compiled);
            self.add_alias(enclosing[enclosing.len() - 1], module, unit);
            group.members.insert(module.clone(), unit);
            group.exports.insert(object, unit);
        }
        for (name, files) in modules {
            let (compiled, files) = (files.compiled.clone(), Some(files).filter(ModuleFiles::has_source));
            let files = files.or_else(|| self.source_below(dir, std::slice::from_ref(&name), depth));
            let unit = self.outer_unit(&name, files.unwrap_or_default(), &wrappers);
            self.set_compiled(unit, compiled);
            group.members.insert(name.clone(), unit);
            group.exports.insert(name, unit);
        }
        group
    }

    /// A unit that is inside no wrapper, though it may be one, or the main module of one.
    fn outer_unit(&mut self, name: &str, files: ModuleFiles, wrappers: &Wrappers) -> UnitId {
        let wrapper = wrappers.get(name.trim_end_matches('_')).copied();
        if let Some(wrapper) = wrapper.filter(|_| name.ends_with("__")) {
            return wrapper;
        }
        self.add_unit(name.to_owned(), files.content(), Ownership::Installed, wrapper.as_slice())
    }

    fn enclosing_wrappers(&mut self, wrappers: &mut Wrappers, parts: &[String]) -> Vec<UnitId> {
        let names = (1..=parts.len()).map(|length| parts[..length].join("."));
        names
            .map(|name| *wrappers.entry(name).or_insert_with_key(|n| self.add_wrapper(n.clone(), Ownership::Installed)))
            .collect()
    }

    /// Dune installs the sources of a library with `include_subdirs` in their subfolders.
    /// One that holds a `.cmi` is another library's.
    fn source_below(&self, dir: &Path, parts: &[String], depth: usize) -> Option<ModuleFiles> {
        let (first, rest) = parts.split_first().filter(|_| depth > 0)?;
        let mut folders = self.disk.folders(dir).into_iter();
        folders.find_map(|folder| {
            let parts = match (module_name(&folder) == *first, rest) {
                (true, [_, ..]) => rest,
                (_, []) => parts,
                _ => return None,
            };
            let below = dir.join(folder);
            let mut modules = by_module(&below, &self.disk.modules(&below));
            if modules.values().any(|files| files.compiled.is_some()) {
                return None;
            }
            let here = modules.remove(&parts[0]).filter(|files| parts.len() == 1 && files.has_source());
            here.or_else(|| self.source_below(&below, parts, depth - 1))
        })
    }

    pub(crate) fn installed_scope(&mut self, scope: &mut LoadPath, group: &Group, dir: &Path) {
        let family = self.family_at(&group.toolchain, dir).unwrap_or_default();
        let here = family.iter().filter(|package| package.dir.as_deref() == Some(dir));
        let requires: Vec<String> = here.flat_map(|package| package.requires.iter().cloned()).collect();
        scope.linked.clone_from(&requires);
        self.add_libraries(scope, None, requires);
        // The library did compile, so whatever it names exists somewhere.
        scope.incomplete = true;
        scope.guesses = true;
        scope.notices.clear();
    }
}

/// `Lib__Sub__Module` in parts. The wrappers `Lib__` and `Lib__Sub__` stay whole.
fn name_parts(object: &str) -> Vec<String> {
    if object.ends_with("__") { vec![object.to_owned()] } else { object.split("__").map(module_name).collect() }
}
