//! The units of a stanza, wrapped as dune wraps them, and what they see.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use super::StanzaRef;
use super::modules::{StanzaModule, without_melange};
use super::set::Meaning;
use crate::Project;
use crate::context::{LoadPath, Reach, source_module};
use crate::toolchain::Toolchain;
use crate::unit::{Content, Group, GroupId, GroupKind, Ownership, UnitId, member_key, module_name};

impl Project {
    /// The unit that a stanza compiles this file to.
    pub(crate) fn stanza_unit(&mut self, toolchain: &Rc<Toolchain>, file: &Path) -> Option<UnitId> {
        let for_melange = without_melange(file.file_name()?.to_str()?);
        let (dir, module) = (file.parent()?, source_module(for_melange.as_ref().map_or(file, Path::new))?);
        let folder = self.dune_folder(dir);
        let top = folder.owner.as_ref().filter(|_| folder.stanzas.is_empty()).unwrap_or(&folder);
        let key = member_key(dir.strip_prefix(&top.dir).ok()?, &module);
        let mut stanzas: Vec<StanzaRef> =
            top.stanzas().filter(|stanza| for_melange.is_none() || stanza.get().is_melange).collect();
        // Dune lets several stanzas share a folder's modules when they are only executables.
        stanzas.sort_by_key(|stanza| {
            (
                !stanza.get().condition.may_hold(toolchain),
                stanza.get().modules.is_none(),
                !stanza.get().entry_points.contains(&module),
            )
        });
        stanzas.iter().find_map(|stanza| {
            let group = self.stanza_group(toolchain, stanza);
            self.group(group).members.get(&key).copied()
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
        // An implementation's modules join those of its virtual library, and are wrapped as they are.
        let original = self.virtual_library(stanza);
        let shared =
            original.as_ref().map(|original| self.stanza_group(toolchain, original)).map(|group| self.group(group));
        let library = original.as_ref().unwrap_or(stanza).get().library.as_ref();
        let main = library.filter(|library| library.wrapped).map(|library| module_name(&library.name));
        let outer = shared
            .as_ref()
            .zip(main.as_ref())
            .and_then(|(group, main)| group.exports.get(&format!("{main}__")).copied());
        for member in &mut members {
            if let Some(unit) =
                shared.as_ref().and_then(|group| group.members.get(&member.key)).map(|&unit| self.unit(unit))
            {
                (member.content, member.origin) = (unit.content.clone(), unit.origin);
            }
        }
        let all: Vec<String> = members.iter().map(|member| member.key.clone()).collect();
        let private = Meaning { standard: &all, element: &|name| vec![module_name(name)], include: &|_| Vec::new() };
        let mut wrapping = Wrapping {
            group: Group::new(GroupKind::Stanza(stanza.clone()), toolchain),
            main,
            exports_all: library.is_some_and(|library| !library.wrapped || library.in_transition),
            outer,
            wrappers: BTreeMap::new(),
        };
        // Only a library that is not wrapped has its siblings on the load path, where `-open` can hide them.
        let top = library
            .is_none_or(|library| library.wrapped)
            .then(|| self.add_wrapper(String::new(), Ownership::Generated));
        wrapping.fill(self, top, members);
        wrapping.hide(self, top, &private.eval(&stanza.get().private_modules));
        let group = self.add_group(wrapping.group);
        self.stanzas.insert(key, group);
        group
    }

    fn virtual_library(&mut self, stanza: &StanzaRef) -> Option<StanzaRef> {
        let found = self.workspace_library(&stanza.folder, stanza.get().implements.as_ref()?);
        Some(found?.for_compiler(stanza.get().is_melange)).filter(|library| library.get().implements.is_none())
    }

    /// The libraries that a stanza names, directly or through its preprocessors, and the libraries of those themselves.
    pub(crate) fn needs(&mut self, toolchain: &Toolchain, stanza: &StanzaRef) -> (Vec<String>, Vec<String>) {
        let mut names = stanza.get().libraries.clone();
        for select in &stanza.get().selects {
            let conditions = self.select(toolchain, stanza, select).into_iter().flat_map(|(conditions, _)| conditions);
            names.extend(conditions.filter(|name| !name.starts_with('!')).cloned());
        }
        names.extend(stanza.get().is_melange.then(|| "melange".to_owned()));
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
        (names, rewriters)
    }

    /// Takes off the load path the libraries that the stanza's code cannot name. Their types are still known, for each
    /// unit is read with its own load path, and one that is missing keeps its notice.
    fn hide_transitive_deps(&mut self, scope: &mut LoadPath, stanza: &StanzaRef, needs: Vec<String>) {
        // What the user did not list, such as a rewriter's runtime, is there for code that the user did not write.
        let is_listed =
            |name: &String| stanza.get().libraries.contains(name) && stanza.get().implements.as_ref() != Some(name);
        let (listed, implied) = needs.into_iter().partition(is_listed);
        scope.path.truncate(1);
        scope.absent.clear();
        self.add_reached(scope, Some(&stanza.folder), listed, Reach::ReExports);
        self.add_libraries(scope, Some(&stanza.folder), implied);
    }

    pub(crate) fn stanza_scope(&mut self, scope: &mut LoadPath, stanza: &StanzaRef) {
        let folder = &stanza.folder;
        let needs;
        (needs, scope.linked) = self.needs(&scope.toolchain, stanza);
        scope.is_melange = stanza.get().is_melange;
        self.add_libraries(scope, Some(folder), needs.clone());
        if folder.settings.hides_transitive_deps(&scope.toolchain) {
            self.hide_transitive_deps(scope, stanza, needs);
        }
        scope.flags.read(&folder.eval_flags(&self.disk, &stanza.get().flags, scope.is_melange));
        scope.flags.includes.clone().iter().for_each(|name| self.add_include(scope, name, &folder.dir));
        if scope.flags.has_unknowns {
            scope.miss(
                "Only a build can tell some of the compiler's flags, so names that are not found are not checked."
                    .to_owned(),
            );
        }
        if !stanza.get().condition.may_hold(&scope.toolchain) {
            scope.miss(
                "This file's dune stanza is not enabled, so modules that are not found are not checked.".to_owned(),
            );
        }
        scope.incomplete |= stanza.get().implements.is_some() && self.virtual_library(stanza).is_none();
        self.add_includes(scope);
        scope.incomplete |= stanza.get().has_hidden_modules;
        for folder in self.source_folders(stanza) {
            scope.incomplete |= folder.rules.dynamic || folder.has_unknown_stanzas;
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
    /// The wrapper of the virtual library that is implemented, which alone is known by the main name.
    outer: Option<UnitId>,
    /// The wrappers of subfolders, by their module paths.
    wrappers: BTreeMap<Vec<String>, UnitId>,
}

impl Wrapping {
    fn fill(&mut self, project: &mut Project, top: Option<UnitId>, members: Vec<StanzaModule>) {
        let paths: Vec<Vec<String>> = members.iter().map(|member| member.path.clone()).collect();
        self.wrappers.extend(top.map(|top| (Vec::new(), top)));
        if let Some((main, top)) = self.main.as_ref().zip(top).filter(|_| self.outer.is_none()) {
            self.group.exports.extend([(main.clone(), top), (format!("{main}__"), top)]);
        }
        for StanzaModule { path, key, content, origin } in members {
            let folders = &path[..path.len() - 1];
            for length in 1..=folders.len() {
                self.add_folder(project, &path[..length], &paths);
            }
            let own = (0..path.len()).filter_map(|n| self.wrappers.get(&path[..n]).copied());
            let enclosing: Vec<UnitId> = self.outer.into_iter().chain(own).collect();
            // A module named like its folder, or like its library, stands for it.
            let stands_for_folder = folders.last().or(self.main.as_ref()) == path.last();
            let place = if stands_for_folder { folders } else { &path };
            let name = self.main.iter().chain(place).cloned().collect::<Vec<_>>().join(".");
            let unit = project.add_unit(name, content, origin, &enclosing);
            self.publish(project, place, unit);
            self.group.members.insert(key, unit);
        }
    }

    /// Takes the private modules away from all but the stanza's own.
    fn hide(&mut self, project: &mut Project, top: Option<UnitId>, private: &[String]) {
        let Group { exports, private: own, .. } = &mut self.group;
        own.extend(
            private
                .iter()
                .filter(|name| Some(*name) != self.main.as_ref())
                .filter_map(|name| exports.remove_entry(name)),
        );
        let Some((main, top)) =
            self.main.as_ref().zip(top).filter(|(main, top)| !private.is_empty() && exports.get(*main) == Some(top))
        else {
            return;
        };
        let public = project.add_wrapper(String::new(), Ownership::Generated);
        if let Content::Aliases(aliases) = &project.unit(top).content {
            aliases
                .iter()
                .filter(|(name, _)| !private.contains(name))
                .for_each(|(name, unit)| project.add_alias(public, name, *unit));
        }
        own.insert(main.clone(), top);
        exports.insert(main.clone(), public);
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
        if let Some(main) = self.main.as_ref().filter(|_| self.outer.is_none()) {
            self.group.exports.insert([std::slice::from_ref(main), path].concat().join("__"), unit);
        }
    }
}
