//! How a build runs cppo: its options, and the files that a source includes.

use std::path::{Path, PathBuf};

use crate::Project;
use crate::disk::Disk;
use crate::scan::{hash_lines, included_names};
use crate::source::real_path;
use crate::toolchain::Toolchain;

const MOST_FILES: usize = 100;

/// The options of one command.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CppoOptions {
    /// Each `-D`, `-U` and `-V`, with its argument.
    definitions: Vec<(String, String)>,
    include_dirs: Vec<String>,
    /// The files that it reads one after the other. The last is the source.
    pub(crate) inputs: Vec<String>,
    /// Only a build can tell some of them.
    has_unknowns: bool,
}

/// All that cppo is given besides a source.
#[derive(Clone, Debug, Default)]
pub struct CppoInput {
    /// The directives that the options stand for, in which a `%{…}` is something that only a build can tell.
    pub prelude: String,
    /// No option is unknown.
    pub is_complete: bool,
    /// The texts that are included, by the names that they are included under.
    pub files: Vec<(String, String)>,
}

impl CppoOptions {
    pub(crate) fn read(arguments: &[String]) -> Self {
        // Dune's other variables name files. A Makefile's may stand for anything.
        let is_unknown = |word: &str| ["%{read", "$"].iter().any(|start| word.starts_with(start));
        let (mut options, mut words) = (Self::default(), arguments.iter().flat_map(|word| plain_words(word)));
        while let Some(word) = words.next() {
            match word.as_str() {
                "-D" | "-U" | "-V" => match words.next() {
                    Some(argument) if !is_unknown(&argument) && !argument.contains('$') => {
                        let name = argument.split([' ', ':', '(']).next().unwrap_or_default();
                        options.has_unknowns |= name.contains("%{");
                        options.definitions.push((word, argument));
                    }
                    _ => options.has_unknowns = true,
                },
                "-I" => options.include_dirs.extend(words.next()),
                "-o" | "-x" => _ = words.next(),
                _ if is_unknown(&word) => options.has_unknowns = true,
                _ if word.is_empty() || word.starts_with('-') => {}
                _ => options.inputs.push(word),
            }
        }
        options
    }

    /// Whether all that cppo makes of this source can be told without running it.
    pub(crate) fn suffice_for(&self, disk: &Disk, source: &Path) -> bool {
        let runs_program = |text: &str| hash_lines(text).any(|line| line.starts_with("ext"));
        !self.has_unknowns && disk.about_text(source, "#ext", runs_program) != Some(true)
    }

    fn prelude(&self, toolchain: &Toolchain) -> String {
        let version = toolchain.version_text();
        let directives = self.definitions.iter().map(|(option, argument)| {
            let argument =
                version.as_ref().map_or_else(|| argument.clone(), |it| argument.replace("%{ocaml_version}", it));
            match option.as_str() {
                "-D" => format!("#define {argument}\n"),
                "-U" => format!("#undef {argument}\n"),
                _ => version_macros(&argument),
            }
        });
        let before = self.inputs.split_last().map_or(&[][..], |(_, before)| before);
        directives.chain(before.iter().map(|file| format!("#include \"{file}\"\n"))).collect()
    }
}

/// `-D=X` is `-D X`. The build's environment is not ours, so a variable of it has its default.
fn plain_words(word: &str) -> Vec<String> {
    let default = word.strip_prefix("%{env:").and_then(|rest| Some(rest.strip_suffix('}')?.rsplit_once('=')?.1));
    let word = default.unwrap_or(word);
    match word.split_once('=') {
        Some((option, argument)) if option.starts_with('-') => vec![option.to_owned(), argument.to_owned()],
        _ => vec![word.to_owned()],
    }
}

/// What `-V NAME:1.2.3-pre+build` defines.
fn version_macros(argument: &str) -> String {
    let (name, full) = argument.split_once(':').unwrap_or_default();
    let (release, build) = full.split_once('+').unwrap_or((full, ""));
    let (numbers, prerelease) =
        release.split_once(['-', '~']).filter(|_| !full.contains("%{")).unwrap_or((release, ""));
    let [major, minor, patch] = match numbers.split('.').collect::<Vec<_>>()[..] {
        _ if full.contains("%{") => ["%{unknown}"; 3],
        [major, minor, patch, ..] => [major, minor, patch],
        [major, minor] => [major, minor, "0"],
        _ => return String::new(),
    };
    let macros = [
        ("MAJOR", major),
        ("MINOR", minor),
        ("PATCH", patch),
        ("PRERELEASE", prerelease),
        ("BUILD", build),
        ("VERSION", &format!("({major}, {minor}, {patch})")),
        ("VERSION_STRING", &format!("{major}.{minor}.{patch}")),
        ("VERSION_FULL", argument),
    ];
    let defined = macros.into_iter().filter(|(_, body)| !body.is_empty());
    defined.map(|(part, body)| format!("#define {name}_{part} {body}\n")).collect()
}

impl Project {
    /// For a module that has `source`, whose command runs in `dir`. No file outside `root` is read, for what it holds
    /// could be shown in a message.
    pub(crate) fn cppo_input(
        &mut self,
        toolchain: &Toolchain,
        options: &CppoOptions,
        source: &Path,
        [dir, root]: [&Path; 2],
    ) -> CppoInput {
        let prelude = options.prelude(toolchain);
        // Dune runs a `preprocess` from the root, and a rule from its folder.
        let folders: Vec<PathBuf> =
            options.include_dirs.iter().flat_map(|name| [dir.join(name), root.join(name)]).collect();
        let mut wanted: Vec<(PathBuf, String)> = Vec::new();
        wanted.extend(included_names(&prelude).map(|name| (dir.to_path_buf(), name.to_owned())));
        for ending in ["ml", "mli"] {
            let names = |text: &str| Vec::from_iter(included_names(text).map(str::to_owned));
            let names = self.disk.about_text(&source.with_extension(ending), "#include", names).unwrap_or_default();
            wanted.extend(names.into_iter().map(|name| (source.parent().unwrap_or(dir).to_path_buf(), name)));
        }
        let mut files: Vec<(String, String)> = Vec::new();
        let mut asked = 0;
        while let Some((beside, name)) = wanted.pop().filter(|_| asked < MOST_FILES) {
            if files.iter().any(|(known, _)| *known == name) {
                continue;
            }
            asked += 1;
            let places = [beside.as_path(), dir].into_iter().chain(folders.iter().map(PathBuf::as_path));
            let paths: Vec<PathBuf> = places.map(|folder| folder.join(&name)).collect();
            let Some((path, text)) = paths.into_iter().find_map(|path| self.included_file(path, root)) else {
                continue;
            };
            let beside = path.parent().unwrap_or(dir);
            wanted.extend(included_names(&text).map(|name| (beside.to_path_buf(), name.to_owned())));
            files.push((name, text));
        }
        CppoInput { prelude, is_complete: !options.has_unknowns, files }
    }

    /// The text of a source, or else of what a build has made under its name.
    pub(crate) fn included_file(&mut self, path: PathBuf, root: &Path) -> Option<(PathBuf, String)> {
        let dir = real_path(path.parent()?);
        let file = match self.disk.exists(&path) {
            true => path.clone(),
            false => self.dune_folder(&dir).built(&self.disk, path.file_name()?.to_str()?)?,
        };
        let text = real_path(&file).starts_with(root).then(|| self.disk.text(&file))??;
        Some((path, text))
    }
}
