//! The modules of an installed library. The names of its `.cmi` files show how it is wrapped.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use memchr::memmem;
use ruzstd::decoding::StreamingDecoder;

use crate::Project;
use crate::context::LoadPath;
use crate::source::read_bytes;
use crate::toolchain::Toolchain;
use crate::unit::{Content, Group, GroupKind, ModuleFiles, Ownership, UnitId, by_module, module_name};

/// How deep under a library's folder its sources are looked for.
const SOURCE_DEPTH: usize = 6;

/// The wrappers of a folder's libraries, by their qualified names.
type Wrappers = BTreeMap<String, UnitId>;

impl Project {
    pub(crate) fn stdlib_group_at(&mut self, toolchain: &Rc<Toolchain>, dir: &Path) -> Group {
        let mut group = Group::new(GroupKind::Stdlib, toolchain);
        let modules = by_module(dir, &self.disk.modules(dir));
        for (name, files) in modules.into_iter().filter(|(name, _)| !name.starts_with("Stdlib__")) {
            // Only the units outside `Stdlib` are compiled under the name of their source.
            let inside = !files.compiled && name != "Stdlib" && !name.starts_with("Camlinternal");
            let qualified = if inside { format!("Stdlib.{name}") } else { name.clone() };
            let unit = self.add_unit(qualified, files.content(), Ownership::Installed, &[]);
            if inside {
                group.exports.insert(format!("Stdlib__{name}"), unit);
            }
            group.exports.insert(name.clone(), unit);
            group.members.insert(name, unit);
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
            let module = &parts[parts.len() - 1];
            let beside = || modules.remove(module).filter(ModuleFiles::has_source);
            let files = Some(own).filter(ModuleFiles::has_source).or_else(|| (parts.len() == 2).then(beside).flatten());
            let files = files.or_else(|| self.source_below(dir, &parts[1..], depth)).unwrap_or_default();
            let enclosing = self.enclosing_wrappers(&mut wrappers, &parts[..parts.len() - 1]);
            let unit = self.add_unit(parts.join("."), files.content(), Ownership::Installed, &enclosing);
            self.add_alias(enclosing[enclosing.len() - 1], module, unit);
            group.members.insert(module.clone(), unit);
            group.exports.insert(object, unit);
        }
        for (name, files) in modules {
            let files = Some(files).filter(ModuleFiles::has_source);
            let files = files.or_else(|| self.source_below(dir, std::slice::from_ref(&name), depth));
            let unit = self.outer_unit(&name, files.unwrap_or_default(), &wrappers);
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
            if modules.values().any(|files| files.compiled) {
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
        let is_wrapper = |name: &String| group.exports.keys().any(|object| name_parts(object)[0] == *name);
        let opens = self.typed_tree(group, dir).map(|file| recorded_opens(&file)).unwrap_or_default();
        scope.flags.opens = opens.into_iter().filter(|name| !name.contains("__") && !is_wrapper(name)).collect();
    }

    /// The smallest `.cmti` or `.cmt` of a module that is no wrapper, since those are compiled without flags.
    fn typed_tree(&self, group: &Group, dir: &Path) -> Option<PathBuf> {
        let is_inner = |unit: UnitId| !self.unit(unit).wrappers.is_empty();
        let is_wrapped = group.exports.values().any(|&unit| is_inner(unit));
        let mut candidates: Vec<(bool, String)> = (group.exports.iter())
            .filter(|&(object, &unit)| !is_wrapped || is_inner(unit) && object.contains("__"))
            .filter_map(|(object, &unit)| match &self.unit(unit).content {
                Content::File(path) => Some((path.extension()? == "ml", object.clone())),
                _ => None,
            })
            .collect();
        candidates.sort_unstable();
        let files = candidates.into_iter().take(3).filter_map(|(is_implementation, mut object)| {
            object.get_mut(..1)?.make_ascii_lowercase();
            let file = dir.join(object + if is_implementation { ".cmt" } else { ".cmti" });
            Some((fs::metadata(&file).ok()?.len(), file))
        });
        files.min().map(|(_, file)| file)
    }
}

/// `Lib__Sub__Module` in parts. The wrappers `Lib__` and `Lib__Sub__` stay whole.
fn name_parts(object: &str) -> Vec<String> {
    if object.ends_with("__") { vec![object.to_owned()] } else { object.split("__").map(module_name).collect() }
}

/// The `-open` flags of a library, which only its typed trees record: in the compiler's command
/// line, as marshalled strings. A short one has its length plus 0x20 before it.
fn recorded_opens(typed_tree: &Path) -> Vec<String> {
    let bytes = uncompressed(read_bytes(typed_tree).unwrap_or_default());
    let flag = b"\x25-open";
    let argument = |at: usize| {
        let rest = &bytes[at + flag.len()..];
        let name = match *rest {
            [tag @ 0x21..=0x3f, ..] => rest.get(1..1 + usize::from(tag - 0x20))?,
            [0x09, length, ..] => rest.get(2..2 + usize::from(length))?,
            _ => return None,
        };
        String::from_utf8(name.to_vec()).ok().filter(|name| name.starts_with(|first: char| first.is_ascii_uppercase()))
    };
    memmem::find_iter(&bytes, flag).filter_map(argument).collect()
}

/// From OCaml 5.1, each marshalled value in a typed tree may be a Zstandard frame.
fn uncompressed(bytes: Vec<u8>) -> Vec<u8> {
    let mut plain = Vec::new();
    for at in memmem::find_iter(&bytes, b"\x28\xb5\x2f\xfd").take(4) {
        if let Ok(frame) = StreamingDecoder::new(&bytes[at..]) {
            // What was read before a damaged block is kept.
            drop(frame.take(crate::MAX_FILE_SIZE as u64).read_to_end(&mut plain));
        }
    }
    if plain.is_empty() { bytes } else { plain }
}

#[cfg(test)]
mod tests {
    use ruzstd::encoding::{CompressionLevel, compress_to_vec};

    #[test]
    fn opens_are_read_from_a_compressed_typed_tree() {
        let plain = [b"\x25-open\x24Base".repeat(2), b"\x25-open\x24Core".repeat(50)].concat();
        let frame = compress_to_vec(&plain[..], CompressionLevel::Fastest);
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, [b"Caml1999T033", &frame[..]].concat()).unwrap();
        assert_eq!(super::recorded_opens(file.path()), [vec!["Base"; 2], vec!["Core"; 50]].concat());
    }
}
