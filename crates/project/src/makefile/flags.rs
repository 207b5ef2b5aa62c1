//! The flags that a build without dune gives to some files and not to others: `-open` and `-pp`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use globset::{GlobBuilder, GlobMatcher};

use super::commands::{Command, Role};
use crate::context::LoadPath;
use crate::flags::{MOST_FLAGS, UNKNOWN};
use crate::source::real_path;
use crate::unit::{Content, Ownership, Unit, module_name};
use crate::{CppoInput, Flags, Preprocessor, Project, named_modules};

/// The endings of the files that the compiler makes of one module.
const OBJECTS: &[&str] = &["cmo", "cmi", "cmx", "cmt", "cmti"];
const COMPILERS: &[&str] = &["ocamlc", "ocamlopt"];
const MOST_COMMANDS: usize = 2_000;

/// Flags, and the modules that get them.
pub(super) struct FileFlags {
    dir: PathBuf,
    /// The paths of modules, without an ending.
    named: Vec<PathBuf>,
    /// For the paths of sources, from `dir`.
    patterns: Vec<GlobMatcher>,
    words: Vec<String>,
    /// They come on top of those of a command.
    is_addition: bool,
}

impl FileFlags {
    /// None if no command has such a flag, as in most builds.
    pub fn of_commands(commands: Vec<Command>) -> Vec<Self> {
        let has_flags = commands.iter().any(|command| !per_file(&command.words).is_empty());
        commands.into_iter().filter(|_| has_flags).take(MOST_COMMANDS).filter_map(Self::of_command).collect()
    }

    /// `None` if it compiles nothing.
    fn of_command(Command { dir, targets, words, role }: Command) -> Option<Self> {
        let (is_variable, is_addition) = (role != Role::Recipe, role == Role::Addition);
        let stem = |word: &String, endings: &[&str]| {
            word.rsplit_once('.').filter(|(_, ending)| endings.contains(ending)).map(|(stem, _)| stem.to_owned())
        };
        let is_compiler = |word: &String| COMPILERS.iter().any(|name| word.contains(name)) || word == "-c";
        let mut stems: Vec<String> = words.iter().filter_map(|word| stem(word, &["ml", "mli"])).collect();
        if stems.is_empty() {
            stems.extend(targets.iter().filter_map(|target| stem(target, OBJECTS)));
        }
        let relevant = per_file(&words);
        if !is_variable && !words.iter().any(is_compiler) && relevant.is_empty() {
            return None;
        }
        // The sources are not known, or the target is a program that all of them go into.
        if stems.is_empty() && !relevant.is_empty() && (is_variable || words.iter().any(|word| word.starts_with('$'))) {
            stems.push("%".to_owned());
        }
        let (mut named, mut patterns) = (Vec::new(), Vec::new());
        for stem in stems {
            match stem.as_str() {
                // A suffix rule, such as `.ml.cmo`.
                ".ml" | ".mli" => patterns.extend(glob("*.ml", false)),
                _ if stem.contains(['%', '*']) => {
                    patterns.extend(glob(&format!("{}.ml", stem.replace('%', "*")), false))
                }
                _ => named.push(module_path(&dir.join(stem))),
            }
        }
        Some(Self { dir, named, patterns, words: relevant, is_addition })
    }

    /// `<src/*.ml> or "main.ml": open(Prelude)`. A subject that is more than a list of globs is not understood.
    pub fn of_tags(dir: &Path, subject: &str, opened: &[&str]) -> Self {
        let parts: Vec<&str> = subject.split(['<', '>', '"']).collect();
        let is_union = parts.iter().step_by(2).all(|word| matches!(word.trim(), "" | "or" | "|" | "true"));
        let globs =
            if parts.len() > 1 && is_union { parts.into_iter().skip(1).step_by(2).collect() } else { vec!["**"] };
        let open = |name: &&str| ["-open", if is_union { name } else { UNKNOWN }].map(str::to_owned);
        Self {
            dir: dir.to_path_buf(),
            named: Vec::new(),
            patterns: globs.into_iter().filter_map(|text| glob(text, true)).collect(),
            words: opened.iter().flat_map(open).collect(),
            is_addition: true,
        }
    }

    fn matches(&self, source: &Path) -> bool {
        source.strip_prefix(&self.dir).is_ok_and(|rest| {
            let files = ["ml", "mli"].map(|ending| rest.with_extension(ending));
            self.patterns.iter().any(|pattern| files.iter().any(|file| pattern.is_match(file)))
        })
    }
}

fn per_file(words: &[String]) -> Vec<String> {
    words
        .windows(2)
        .filter(|pair| matches!(pair[0].as_str(), "-open" | "-pp"))
        .take(MOST_FLAGS)
        .flatten()
        .cloned()
        .collect()
}

fn glob(text: &str, stops_at_folders: bool) -> Option<GlobMatcher> {
    Some(GlobBuilder::new(text).literal_separator(stops_at_folders).build().ok()?.compile_matcher())
}

fn module_path(stem: &Path) -> PathBuf {
    let name = module_name(&stem.file_name().unwrap_or_default().to_string_lossy());
    real_path(stem.parent().unwrap_or(stem)).join(name)
}

impl Project {
    /// Makes the scope of a folder that of one unit in it, and gives what cppo is given for that unit.
    pub(crate) fn add_file_flags(&mut self, scope: &mut Rc<LoadPath>, unit: &Unit) -> Option<CppoInput> {
        let (Content::File(source), Some(build)) = (&unit.content, scope.foreign.clone()) else { return None };
        let flags = self.file_flags(scope, &build.file_flags, source);
        if !flags.opens.is_empty() || flags.has_unknowns {
            let scope = Rc::make_mut(scope);
            scope.flags.has_unknowns |= flags.has_unknowns;
            scope.flags.opens.extend(flags.opens);
        }
        let by = Preprocessor::of_flag(&flags.pp?);
        Some(self.cppo_input(&scope.toolchain, by.cppo()?, source, [source.parent()?, &build.root]))
    }

    /// Those of a source. A command that names it comes before a pattern, and a near Makefile before a far one.
    fn file_flags(&self, scope: &LoadPath, all: &[FileFlags], source: &Path) -> Flags {
        let mut flags = Flags::default();
        let module = module_path(&source.with_extension(""));
        let is_named = |flags: &&FileFlags| flags.named.contains(&module);
        let commands = || all.iter().filter(|flags| !flags.is_addition);
        let closeness = |flags: &&FileFlags| (flags.dir.components().count(), !flags.words.is_empty());
        let named = commands().filter(is_named).max_by_key(closeness);
        let command = named.or_else(|| commands().filter(|flags| flags.matches(source)).max_by_key(closeness));
        let additions = all.iter().filter(|it| it.is_addition && (is_named(it) || it.matches(source)));
        for FileFlags { words, .. } in command.into_iter().chain(additions) {
            flags.read(words);
        }
        flags.has_unknowns |= flags.opens.iter().any(|name| name.contains('$'));
        let own = module.file_name().unwrap_or_default().to_string_lossy();
        flags.opens.retain(|name| !name.contains('$') && !self.leads_to(scope, name, &own));
        flags
    }

    /// Whether an opened module is `own` or needs it. Then `own` is compiled first, and without that flag.
    fn leads_to(&self, scope: &LoadPath, opened: &str, own: &str) -> bool {
        let mut pending = Vec::from_iter(opened.split('.').next().map(str::to_owned));
        let mut seen = BTreeSet::new();
        while let Some(name) = pending.pop() {
            if name == own {
                return true;
            }
            let unit = self.on_path(scope.path.iter(), &name, None).map(|unit| self.unit(unit));
            if let Some(unit) = unit.filter(|unit| unit.origin == Ownership::Project && seen.insert(name))
                && let Content::File(path) = &unit.content
            {
                for ending in ["ml", "mli"] {
                    let named = |text: &str| Vec::from_iter(named_modules(text).into_iter().map(str::to_owned));
                    pending.extend(
                        self.disk.about_text(&path.with_extension(ending), "modules", named).unwrap_or_default(),
                    );
                }
            }
        }
        false
    }
}
