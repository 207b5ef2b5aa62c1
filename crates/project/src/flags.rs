//! The compiler's flags, as far as they change what a file means.

/// Stands among flags for those that only a build can tell.
pub(crate) const UNKNOWN: &str = "%{unknown}";

/// More than any build passes. It bounds what a hostile file can make us keep.
pub(crate) const MOST_FLAGS: usize = 200;

const SWITCHES: &[&str] = &[
    "-rectypes",
    "-nolabels",
    "-labels",
    "-strict-sequence",
    "-no-strict-sequence",
    "-strict-formats",
    "-no-strict-formats",
    "-nopervasives",
    "-nostdlib",
    "-no-alias-deps",
    UNKNOWN,
];
const WITH_ARGUMENT: &[&str] = &["-open", "-I", "-H", "-pp", "-ppx", "-w"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    pub(crate) opens: Vec<String>,
    pub(crate) includes: Vec<String>,
    pub rectypes: bool,
    pub nolabels: bool,
    pub strict_sequence: bool,
    /// `-no-strict-formats`
    pub lax_formats: bool,
    /// `module A = B` is allowed although there is no `B`.
    pub lax_aliases: bool,
    pub(crate) nopervasives: bool,
    pub(crate) nostdlib: bool,
    /// The command that the text is passed through.
    pub(crate) pp: Option<String>,
    /// A ppx or a flag that is not known may bring any name into scope.
    pub(crate) has_unknowns: bool,
}

/// Each flag that counts, with its argument.
fn relevant(words: &[String]) -> impl Iterator<Item = (&str, Option<&str>)> {
    let mut words = words.iter().map(String::as_str);
    std::iter::from_fn(move || {
        let flag = words.find(|word| SWITCHES.contains(word) || WITH_ARGUMENT.contains(word))?;
        Some((flag, if WITH_ARGUMENT.contains(&flag) { words.next() } else { None }))
    })
}

/// The same flags without those that change nothing. Of a flag that is repeated, the last stays.
pub(crate) fn condensed(words: &[String]) -> Vec<String> {
    let mut kept = Vec::new();
    for flag in relevant(words) {
        kept.retain(|other| *other != flag);
        kept.extend((kept.len() < MOST_FLAGS).then_some(flag));
    }
    kept.into_iter().flat_map(|(flag, argument)| [flag].into_iter().chain(argument)).map(str::to_owned).collect()
}

/// Says what is wrong with flags that a user gave, unless all are known.
pub fn verify_flags(words: &[String]) -> Result<(), String> {
    let mut words = words.iter().map(String::as_str);
    while let Some(word) = words.next() {
        match word {
            "-open" if words.next().is_some_and(|name| name.starts_with(char::is_uppercase)) => {}
            "-open" => return Err("`-open` needs the name of a module".to_owned()),
            _ if word != UNKNOWN && SWITCHES.contains(&word) => {}
            _ => {
                return Err(format!("unknown flag `{word}`: expected -open, -rectypes, -nolabels or -strict-sequence"));
            }
        }
    }
    Ok(())
}

impl Flags {
    pub(crate) fn read(&mut self, words: &[String]) {
        for (flag, argument) in relevant(words) {
            match (flag, argument) {
                ("-w", Some(warnings)) => self.lax_aliases |= warnings.contains("-49") || warnings == "-a",
                ("-open", Some(UNKNOWN)) | (UNKNOWN | "-ppx", _) => self.has_unknowns = true,
                ("-open", Some(list)) => self.opens.extend(list.split(',').map(str::to_owned)),
                ("-I" | "-H", Some(folder)) => self.includes.push(folder.to_owned()),
                ("-pp", Some(command)) => self.pp = Some(command.to_owned()),
                ("-rectypes", _) => self.rectypes = true,
                ("-nolabels" | "-labels", _) => self.nolabels = flag == "-nolabels",
                ("-strict-sequence" | "-no-strict-sequence", _) => self.strict_sequence = flag == "-strict-sequence",
                ("-strict-formats" | "-no-strict-formats", _) => self.lax_formats = flag == "-no-strict-formats",
                ("-no-alias-deps", _) => self.lax_aliases = true,
                ("-nopervasives", _) => self.nopervasives = true,
                ("-nostdlib", _) => self.nostdlib = true,
                _ => {}
            }
        }
    }
}
