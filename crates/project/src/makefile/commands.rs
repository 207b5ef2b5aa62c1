//! The commands of Makefiles, with their variables put in. Both branches of a condition are read, and nothing is run.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::real_path;

/// How deep variables may name each other.
const DEEPEST: usize = 16;
/// How many bytes all expansions may come to.
const MOST_BYTES: usize = 1 << 20;
const MOST_IN_LINE: usize = 100;
const LONGEST_VALUE: usize = 1 << 14;

/// A command, or the value of a variable that stands for a part of one.
pub(super) struct Command {
    /// The folder that it runs in.
    pub dir: PathBuf,
    /// Those of its rule.
    pub targets: Vec<String>,
    pub words: Vec<String>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Recipe,
    /// A variable that is set for some targets, or that no known command uses. It adds to their commands.
    Addition,
    /// A variable that opens modules is given another value for some targets.
    Override,
}

struct Rule {
    dir: PathBuf,
    /// The line before the recipe.
    head: String,
    recipe: Vec<String>,
}

#[derive(Default)]
pub(super) struct Makefiles {
    /// With the folder of the Makefile that set each last.
    variables: FxHashMap<String, (PathBuf, String)>,
    rules: Vec<Rule>,
    /// Some Makefile includes another, which may not have been found.
    has_includes: bool,
}

impl Makefiles {
    pub fn read(&mut self, dir: &Path, text: &str) {
        let text = text.replace("\\\r\n", " ").replace("\\\n", " ");
        let first_rule = self.rules.len();
        for line in text.lines() {
            if let (Some(command), Some(rule)) = (line.strip_prefix('\t'), self.rules[first_rule..].last_mut()) {
                rule.recipe.push(command.to_owned());
                continue;
            }
            let line = line.split('#').next().unwrap_or_default().trim();
            self.has_includes |= matches!(line.split_whitespace().next(), Some("include" | "-include" | "sinclude"));
            match (line.split_once('='), line.find(':')) {
                (Some((name, value)), _) if !name.trim_end_matches(':').contains(':') => self.assign(dir, name, value),
                (_, Some(_)) => {
                    let (head, command) = line.split_once(';').unwrap_or((line, ""));
                    let recipe = vec![command.to_owned()];
                    self.rules.push(Rule { dir: dir.to_path_buf(), head: head.to_owned(), recipe });
                }
                _ => {}
            }
        }
    }

    /// `left` ends with the `+`, `?` or `:` of the operator.
    fn assign(&mut self, dir: &Path, left: &str, value: &str) {
        let name = variable_name(left);
        let old = self.variables.remove(name).map(|(_, old)| old);
        let own = format!("$({name})");
        let value = match (left.chars().last(), old) {
            (_, Some(old)) if old.len() > LONGEST_VALUE => old,
            // The output of a command is not known, like a variable that names itself.
            (Some('!'), _) => own,
            (Some('?'), Some(old)) => old,
            (Some('+'), Some(old)) => old + " " + value.trim(),
            (_, old) => value.trim().replacen(&own, &old.unwrap_or_default(), 1),
        };
        self.variables.insert(name.to_owned(), (dir.to_path_buf(), value));
    }

    pub fn commands(&self) -> Vec<Command> {
        let mut expander = Expander { makefiles: self, used: FxHashSet::default(), spent: 0 };
        let mut commands = Vec::new();
        for Rule { dir, head, recipe } in &self.rules {
            let head = expander.expand(head, 0);
            let (targets, needs) = head.split_once(':').unwrap_or_default();
            let mut add = |text: &str, role| {
                let (words, mut dir) = (shlex::split(text).unwrap_or_default(), dir.clone());
                for words in words.split(|word| matches!(word.as_str(), "&&" | "||" | "|")).take(MOST_IN_LINE) {
                    if let [program, folder] = words
                        && program == "cd"
                    {
                        dir = real_path(&dir.join(folder));
                    }
                    let targets = targets.split_whitespace().map(str::to_owned).collect();
                    commands.push(Command { dir: dir.clone(), targets, words: words.to_vec(), role });
                }
            };
            if let Some((left, value)) = needs.split_once('=') {
                let opens = expander.expand(&format!("$({})", variable_name(left)), 0).contains("-open");
                let role = if opens && !left.ends_with('+') { Role::Override } else { Role::Addition };
                if expander.spend(copies(value) * head.len()) {
                    add(value, role);
                }
            }
            // `a.cmo b.cmo: %.cmo: %.ml` is for its targets.
            let needs = Some(needs.trim_start_matches(':')).filter(|needs| !needs.contains(':')).unwrap_or_default();
            for command in recipe {
                let all = expander.expand(command, 0).replace(';', " && ");
                if expander.spend(copies(&all) * head.len()) {
                    let first = needs.split_whitespace().next().unwrap_or("source");
                    add(&all.replace("$<", first).replace("$^", needs).replace("$@", "target"), Role::Recipe);
                }
            }
        }
        // What was included may have the commands that use them.
        let mut unused: Vec<_> = self.variables.iter().filter(|_| self.has_includes).collect();
        unused.sort_unstable();
        let values: Vec<String> = unused.iter().map(|(_, (_, value))| expander.expand(value, 0)).collect();
        for ((_, (dir, _)), value) in unused.iter().zip(values).filter(|((name, _), _)| !expander.used.contains(*name))
        {
            let words = shlex::split(&value).unwrap_or_default();
            commands.push(Command { dir: dir.clone(), targets: Vec::new(), words, role: Role::Addition });
        }
        commands
    }
}

struct Expander<'a> {
    makefiles: &'a Makefiles,
    used: FxHashSet<String>,
    spent: usize,
}

impl Expander<'_> {
    fn spend(&mut self, bytes: usize) -> bool {
        self.spent = self.spent.saturating_add(bytes);
        self.spent <= MOST_BYTES
    }

    /// What cannot be told becomes `$?`.
    fn expand(&mut self, text: &str, depth: usize) -> String {
        if depth > DEEPEST || !self.spend(text.len() + 1) {
            return "$?".to_owned();
        }
        let (mut expanded, mut rest) = (String::new(), text);
        while let Some((before, inside, after)) = reference(rest) {
            expanded += before;
            expanded += &self.value(inside, depth + 1).unwrap_or_else(|| "$?".to_owned());
            rest = after;
        }
        expanded + rest
    }

    fn value(&mut self, inside: &str, depth: usize) -> Option<String> {
        if let Some(arguments) = inside.strip_prefix("addprefix ") {
            let (prefix, list) = arguments.split_once(',')?;
            let (prefix, list) = (self.expand(prefix, depth), self.expand(list, depth));
            let fits = self.spend(prefix.len() * list.len());
            return fits.then(|| list.split_whitespace().map(|word| format!("{prefix}{word} ")).collect());
        }
        let (name, change) = inside.split_once(':').unwrap_or((inside, "="));
        let (old, new) = change.split_once('=').filter(|_| !name.contains([' ', '$']))?;
        self.used.insert(name.to_owned());
        let makefiles = self.makefiles;
        // One that is not set is empty, unless it is set in what was included.
        let Some((_, value)) = makefiles.variables.get(name) else {
            return (!makefiles.has_includes).then(String::new);
        };
        let value = self.expand(value, depth);
        if old.is_empty() {
            return Some(value);
        }
        let [old, new] = [old, new].map(|ending| ending.trim_start_matches('%'));
        let changed =
            |word: &str| word.strip_suffix(old).map_or_else(|| format!("{word} "), |stem| format!("{stem}{new} "));
        self.spend(new.len() * value.len()).then(|| value.split_whitespace().map(changed).collect())
    }
}

/// The name in what stands before the `=` of an assignment.
fn variable_name(left: &str) -> &str {
    left.trim_end_matches(['+', '?', ':', '!']).split_whitespace().last().unwrap_or_default()
}

/// At most how often a line of a recipe repeats the head of its rule: in each of its commands, and for each `$^`.
fn copies(line: &str) -> usize {
    line.matches(['$', '&', '|']).count() + 1
}

/// The text before the first `$(…)` or `${…}`, in it and after it.
fn reference(text: &str) -> Option<(&str, &str, &str)> {
    let start = text.match_indices('$').map(|(at, _)| at).find(|at| text[at + 1..].starts_with(['(', '{']))?;
    let mut depth = 0_usize;
    let (length, _) = text[start + 1..].char_indices().find(|(_, character)| {
        depth = depth + usize::from("({".contains(*character)) - usize::from(")}".contains(*character));
        depth == 0
    })?;
    Some((&text[..start], &text[start + 2..start + 1 + length], &text[start + 2 + length..]))
}
