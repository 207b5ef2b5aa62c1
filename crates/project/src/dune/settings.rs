//! What `dune-project` and `dune-workspace` say for all the folders under them.

use std::path::{Path, PathBuf};

use crate::Config;
use crate::disk::Disk;
use crate::sexp::{self, Sexp, atom_field, field};

/// From this version of dune's language, the `dev` profile does not pass `-strict-sequence`.
const LAX_SEQUENCES: [u32; 2] = [3, 21];

#[derive(Clone, Default)]
pub(super) struct ProjectSettings {
    pub profile: String,
    pub build_dir: PathBuf,
    /// The `env` stanzas of the workspace.
    pub envs: Vec<Vec<Sexp>>,
    /// The endings of the sources that the project's dialects turn into OCaml.
    pub dialects: Vec<String>,
    /// A `dune-file` takes the place of a `dune`.
    pub has_other_name: bool,
    /// That of dune's language.
    pub version: Option<[u32; 2]>,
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
        let dialects = project.iter().filter_map(Sexp::form).filter(|(head, _)| *head == "dialect");
        let parts = dialects.flat_map(|(_, fields)| ["implementation", "interface"].map(|part| field(fields, part)));
        settings.dialects = parts.filter_map(|part| Some(format!(".{}", atom_field(part?, "extension")?))).collect();
        settings
    }

    /// Of the flags that dune passes by itself, those that affect typing.
    pub fn default_flags(&self) -> Vec<String> {
        let is_strict = matches!(self.profile.as_str(), "dev" | "") && self.version.is_none_or(|it| it < LAX_SEQUENCES);
        Vec::from_iter(is_strict.then(|| "-strict-sequence".to_owned()))
    }

    /// The fields of an `env` stanza for the profile in use.
    pub fn chosen<'a>(&self, env: &'a [Sexp]) -> &'a [Sexp] {
        let profile = if self.profile.is_empty() { "dev" } else { &self.profile };
        env.iter()
            .filter_map(Sexp::form)
            .find(|(name, _)| *name == profile || *name == "_")
            .map_or(&[], |(_, fields)| fields)
    }
}
