//! The units of a stanza, wrapped as dune wraps them, and what they see.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use super::StanzaRef;
use super::modules::StanzaModule;
use crate::Project;
use crate::context::{LoadPath, source_module};
use crate::source::real_path;
use crate::toolchain::Toolchain;
use crate::unit::{Content, Group, GroupId, GroupKind, Ownership, UnitId, member_key, module_name};

impl Project {
    /// The unit that a stanza compiles this file to.
    pub(crate) fn stanza_unit(&mut self, toolchain: &Rc<Toolchain>, file: &Path) -> Option<UnitId> {
        let (dir, module) = (file.parent()?, source_module(file)?);
        let folder = self.dune_folder(dir);
        let top = folder.owner.as_ref().filter(|_| folder.stanzas.is_empty()).unwrap_or(&folder);
        let key = member_key(dir.strip_prefix(&top.dir).ok()?, &module);
        let mut stanzas: Vec<StanzaRef> = top.stanzas().collect();
        // Dune lets several stanzas share a folder's modules when they are only executables.
        stanzas.sort_by_key(|stanza| (stanza.get().modules.is_none(), !stanza.get().entry_points.contains(&module)));
        stanzas.iter().find_map(|stanza| {
            let group = self.stanza_group(toolchain, stanza);
            self.group(group).members.get(&key).copied()
        })
    }

    /// The unit of a stanza elsewhere in the project that takes this file with `copy_files`.
    pub(crate) fn copied_unit(&mut self, toolchain: &Rc<Toolchain>, file: &Path) -> Option<UnitId> {
        let (dir, module) = (file.parent()?, source_module(file)?);
        let root = self.dune_folder(dir).roots.last()?.clone();
        let copiers = self.walk(&root).into_iter().filter(|folder| !folder.rules.copies.is_empty());
        copiers.into_iter().find_map(|folder| {
            let unit = self.stanza_unit(toolchain, &folder.dir.join(format!("{module}.ml")))?;
            matches!(&self.unit(unit).content, Content::File(path) if real_path(path).parent() == Some(dir))
                .then_some(unit)
        })
    }

    pub(crate) fn stanza_group(&mut self, toolchain: &Rc<Toolchain>, stanza: &StanzaRef) -> GroupId {
        let key = (toolchain.id, stanza.folder.dir.clone(), stanza.index);
        if let Some(&group) = self.stanzas.get(&key) {
            return group;
        }
        let mut members = self.members(toolchain, stanza);
        members.extend(stanza.get().root_module.iter().map(|name| StanzaModule {
            path: vec![name.clone()],
            key: name.clone(),
            content: Content::Missing("dune generates it"),
            origin: Ownership::Project,
        }));
        let library = stanza.get().library.as_ref();
        let mut wrapping = Wrapping {
            group: Group::new(GroupKind::Stanza(stanza.clone()), toolchain),
            main: library.filter(|library| library.wrapped).map(|library| module_name(&library.name)),
            exports_all: library.is_some_and(|library| !library.wrapped || library.in_transition),
            wrappers: BTreeMap::new(),
        };
        // Only a library that is not wrapped has its siblings on the load path, where `-open` can hide them.
        let top = library
            .is_none_or(|library| library.wrapped)
            .then(|| self.add_wrapper(String::new(), Ownership::Generated));
        wrapping.fill(self, top, members);
        let group = self.add_group(wrapping.group);
        self.stanzas.insert(key, group);
        group
    }

    /// The libraries that a stanza names, directly or through its preprocessors.
    pub(crate) fn needs(&mut self, toolchain: &Toolchain, stanza: &StanzaRef) -> Vec<String> {
        let mut names = stanza.get().libraries.clone();
        for select in &stanza.get().selects {
            let conditions = self.select(toolchain, stanza, select).into_iter().flat_map(|(conditions, _)| conditions);
            names.extend(conditions.filter(|name| !name.starts_with('!')).cloned());
        }
        let mut rewriters = stanza.get().ppx.clone();
        let (direct, mut next) = (rewriters.len(), 0);
        while let Some(name) = rewriters.get(next).cloned() {
            let (runtime, requires) = if let Some(local) = self.workspace_library(&stanza.folder, &name) {
                let runtime = local.get().library.iter().flat_map(|library| library.ppx_runtime.clone());
                (runtime.collect(), local.get().libraries.clone())
            } else if let Some(package) = self.package(toolchain, &name) {
                (package.ppx_runtime, package.requires)
            } else {
                // Left among the libraries, a missing rewriter gets its notice.
                ((next < direct).then_some(name).into_iter().collect(), Vec::new())
            };
            names.extend(runtime);
            let unseen: Vec<String> = requires.into_iter().filter(|name| !rewriters.contains(name)).collect();
            rewriters.extend(unseen);
            next += 1;
        }
        names
    }

    pub(crate) fn stanza_scope(&mut self, scope: &mut LoadPath, stanza: &StanzaRef) {
        let folder = &stanza.folder;
        let needs = self.needs(&scope.toolchain, stanza);
        self.add_libraries(scope, Some(folder), needs);
        let flags =
            stanza.get().flags.as_ref().map_or_else(|| folder.flags.clone(), |set| folder.eval_flags(&self.disk, set));
        let mut flags = flags.into_iter();
        while let Some(flag) = flags.next() {
            match flag.as_str() {
                "-open" => scope.opens.extend(flags.next().iter().flat_map(|list| list.split(',')).map(str::to_owned)),
                "-I" => flags.next().iter().for_each(|name| self.add_include(scope, name, &folder.dir)),
                "-nopervasives" => scope.nopervasives = true,
                "-nostdlib" => scope.nostdlib = true,
                "-rectypes" => scope.rectypes = true,
                "-nolabels" => scope.nolabels = true,
                "-strict-sequence" => scope.strict_sequence = true,
                "-no-strict-sequence" => scope.strict_sequence = false,
                _ => {}
            }
        }
        self.add_includes(scope);
        scope.incomplete |= stanza.get().has_hidden_modules;
        for folder in self.source_folders(stanza) {
            scope.incomplete |= folder.rules.dynamic;
            if let Some(problem) = &folder.problem {
                scope.miss(format!("{problem}, so modules that are not found are not checked."));
            }
        }
    }
}

struct Wrapping {
    group: Group,
    /// The main module of a wrapped library.
    main: Option<String>,
    exports_all: bool,
    /// The wrappers of subfolders, by their module paths.
    wrappers: BTreeMap<Vec<String>, UnitId>,
}

impl Wrapping {
    fn fill(&mut self, project: &mut Project, top: Option<UnitId>, members: Vec<StanzaModule>) {
        let paths: Vec<Vec<String>> = members.iter().map(|member| member.path.clone()).collect();
        self.wrappers.extend(top.map(|top| (Vec::new(), top)));
        if let Some((main, top)) = self.main.as_ref().zip(top) {
            self.group.exports.extend([(main.clone(), top), (format!("{main}__"), top)]);
        }
        for StanzaModule { path, key, content, origin } in members {
            let folders = &path[..path.len() - 1];
            for length in 1..=folders.len() {
                self.add_folder(project, &path[..length], &paths);
            }
            let enclosing: Vec<UnitId> =
                (0..path.len()).filter_map(|n| self.wrappers.get(&path[..n]).copied()).collect();
            // A module named like its folder, or like its library, stands for it.
            let stands_for_folder = folders.last().or(self.main.as_ref()) == path.last();
            let place = if stands_for_folder { folders } else { &path };
            let name = self.main.iter().chain(place).cloned().collect::<Vec<_>>().join(".");
            let unit = project.add_unit(name, content, origin, &enclosing);
            self.publish(project, place, unit);
            self.group.members.insert(key, unit);
        }
    }

    fn add_folder(&mut self, project: &mut Project, path: &[String], members: &[Vec<String>]) {
        if self.wrappers.contains_key(path) {
            return;
        }
        let wrapper = project.add_wrapper(path.join("."), Ownership::Generated);
        self.wrappers.insert(path.to_vec(), wrapper);
        if !members.contains(&[path, &path[path.len() - 1..]].concat()) {
            self.publish(project, path, wrapper);
        }
    }

    /// Makes `unit` the module at `path` in the stanza; the empty path is the library itself.
    fn publish(&mut self, project: &mut Project, path: &[String], unit: UnitId) {
        if let Some((name, folders)) = path.split_last() {
            if let Some(&wrapper) = self.wrappers.get(folders) {
                project.add_alias(wrapper, name, unit);
            }
            if self.exports_all && folders.is_empty() {
                self.group.exports.insert(name.clone(), unit);
            }
        }
        if let Some(main) = &self.main {
            self.group.exports.insert([std::slice::from_ref(main), path].concat().join("__"), unit);
        }
    }
}
