//! What `dune-project` and `dune-workspace` say for all the folders under them.

use std::path::{Path, PathBuf};

use crate::Config;
use crate::disk::Disk;
use crate::sexp::{self, Sexp, atom_field, field};
use crate::toolchain::Toolchain;

/// From this version of dune's language, the `dev` profile does not pass `-strict-sequence`.
const LAX_SEQUENCES: [u32; 2] = [3, 21];
/// From this version, the compiler has `-H`.
const HIDDEN_INCLUDES: [i64; 3] = [5, 2, 0];

#[derive(Clone, Default)]
pub(super) struct ProjectSettings {
    /// Empty if nothing has chosen one.
    profile: String,
    pub build_dir: PathBuf,
    /// The `env` stanzas of the workspace.
    pub envs: Vec<Vec<Sexp>>,
    /// The endings of the sources that the project's dialects turn into OCaml.
    pub dialects: Vec<String>,
    /// A `dune-file` takes the place of a `dune`.
    pub has_other_name: bool,
    /// That of dune's language.
    pub version: Option<[u32; 2]>,
    /// The value of `implicit_transitive_deps`.
    transitive_deps: Option<String>,
}

impl ProjectSettings {
    pub fn new(config: &Config) -> Self {
        let profile = config.environment.get("DUNE_PROFILE").and_then(|name| name.to_str()).unwrap_or_default();
        Self { profile: profile.to_owned(), build_dir: config.build_dir().to_path_buf(), ..Self::default() }
    }

    /// With what the files of the root `dir` change. Only the outermost workspace counts.
    pub fn under(&self, disk: &Disk, dir: &Path, is_outermost: bool) -> Self {
        let forms = |name| disk.text(&dir.join(name)).and_then(|text| sexp::parse(&text).ok()).unwrap_or_default();
        let (project, mut settings) = (forms("dune-project"), self.clone());
        if is_outermost {
            let workspace = forms("dune-workspace");
            let context =
                field(&workspace, "context").and_then(|context| field(context, "default")).unwrap_or_default();
            settings.envs =
                [&workspace[..], context].iter().filter_map(|it| field(it, "env")).map(<[Sexp]>::to_vec).collect();
            if settings.profile.is_empty() {
                settings.profile =
                    atom_field(context, "profile").or(atom_field(&workspace, "profile")).unwrap_or("dev").to_owned();
            }
        }
        let version = || field(&project, "lang")?.get(1)?.atom()?.split_once('.');
        settings.version = version().and_then(|(major, minor)| Some([major.parse().ok()?, minor.parse().ok()?]));
        settings.has_other_name = field(&project, "accept_alternative_dune_file_name").is_some();
        settings.transitive_deps = atom_field(&project, "implicit_transitive_deps").map(str::to_owned);
        let dialects = project.iter().filter_map(Sexp::form).filter(|(head, _)| *head == "dialect");
        let parts = dialects.flat_map(|(_, fields)| ["implementation", "interface"].map(|part| field(fields, part)));
        settings.dialects = parts.filter_map(|part| Some(format!(".{}", atom_field(part?, "extension")?))).collect();
        settings
    }

    pub fn profile(&self) -> &str {
        if self.profile.is_empty() { "dev" } else { &self.profile }
    }

    /// Whether a stanza can name only the libraries that it lists, and those that they re-export.
    pub fn hides_transitive_deps(&self, toolchain: &Toolchain) -> bool {
        match self.transitive_deps.as_deref() {
            Some("false-if-hidden-includes-supported") => {
                toolchain.stdlib.is_some() && toolchain.version >= Some(HIDDEN_INCLUDES)
            }
            other => other == Some("false"),
        }
    }

    /// Of the flags that dune passes by itself, those that affect typing.
    pub fn default_flags(&self) -> Vec<String> {
        let is_strict = self.profile() == "dev" && self.version.is_none_or(|it| it < LAX_SEQUENCES);
        Vec::from_iter(is_strict.then(|| "-strict-sequence".to_owned()))
    }

    /// The fields of an `env` stanza for the profile in use.
    pub fn chosen<'a>(&self, env: &'a [Sexp]) -> &'a [Sexp] {
        env.iter()
            .filter_map(Sexp::form)
            .find(|(name, _)| *name == self.profile() || *name == "_")
            .map_or(&[], |(_, fields)| fields)
    }
}
