//! The user's settings: `initializationOptions`, overlaid by the `typeblame` section.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::Value;

pub const SECTION: &str = "typeblame";

#[derive(Clone, Debug, PartialEq)]
pub struct ServerSettings {
    pub debounce: Duration,
    /// Syntax errors, unbound names and plain hovers are left to another server.
    pub companion: bool,
    /// Documents are compared with their last good texts.
    pub baseline: bool,
    /// The workspace's closed files are checked too.
    pub check_project: bool,
    pub analysis: AnalysisSettings,
}

/// All that an analysis is told.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AnalysisSettings {
    pub settings: analysis::Settings,
    /// As the compiler takes them.
    pub flags: Vec<String>,
}

impl AnalysisSettings {
    pub fn start(&self) -> analysis::Analysis {
        let mut analysis = analysis::Analysis::new(self.settings.clone());
        analysis.set_flags(&self.flags);
        analysis
    }
}

impl Default for ServerSettings {
    fn default() -> Self {
        ServerSettings {
            debounce: Duration::from_millis(50),
            companion: false,
            baseline: true,
            check_project: true,
            analysis: AnalysisSettings::default(),
        }
    }
}

impl ServerSettings {
    /// Takes the good values of `options`, and says what is wrong with the others. Relative paths start at `root`.
    pub fn overlay(&mut self, options: &Value, root: &Path) -> Vec<String> {
        let fields = match options.get(SECTION).unwrap_or(options) {
            Value::Object(fields) => fields,
            Value::Null => return Vec::new(),
            // Lua cannot tell an empty table from an empty list.
            Value::Array(items) if items.is_empty() => return Vec::new(),
            _ => return vec!["The settings are ignored: they must be an object.".to_owned()],
        };
        let given = fields.iter().filter(|(_, value)| !value.is_null());
        let complain = |name, cause| format!("The setting \"{name}\" is ignored: {cause}.");
        given.filter_map(|(name, value)| self.set(name, value, root).err().map(|cause| complain(name, cause))).collect()
    }

    fn set(&mut self, name: &str, value: &Value, root: &Path) -> Result<(), String> {
        match name {
            "debounceMs" => self.debounce = milliseconds(value)?,
            "companion" => self.companion = typed(value)?,
            "checkProject" => self.check_project = typed(value)?,
            "baseline" => {
                self.baseline = match typed::<String>(value)?.as_str() {
                    "auto" => true,
                    "off" => false,
                    other => return Err(format!("unknown baseline `{other}`: expected auto or off")),
                }
            }
            "budgetMs" => self.analysis.settings.budget = Some(milliseconds(value)?),
            "cost" => self.analysis.settings.cost = named(value)?,
            "solver" => self.analysis.settings.solver = named(value)?,
            "expand" => self.analysis.settings.expand = named(value)?,
            "include" => {
                let folder = |name: String| {
                    if name.starts_with('+') { name } else { absolute(&name, root).to_string_lossy().into_owned() }
                };
                self.analysis.settings.include = typed::<Vec<String>>(value)?.into_iter().map(folder).collect();
            }
            "flags" => {
                let flags: Vec<String> = typed::<Vec<String>>(value)?
                    .iter()
                    .flat_map(|it| it.split_whitespace())
                    .map(str::to_owned)
                    .collect();
                analysis::verify_flags(&flags)?;
                self.analysis.flags = flags;
            }
            "toolchain" => {
                let path: String = typed(value)?;
                self.analysis.settings.toolchain = (!path.is_empty()).then(|| absolute(&path, root));
            }
            // Editors keep settings of their own in the same section.
            _ => tracing::debug!("unknown setting {name}"),
        }
        Ok(())
    }
}

fn typed<T: DeserializeOwned>(value: &Value) -> Result<T, String> {
    T::deserialize(value).map_err(|error| error.to_string())
}

fn named<T: FromStr<Err = String>>(value: &Value) -> Result<T, String> {
    typed::<String>(value)?.parse()
}

fn milliseconds(value: &Value) -> Result<Duration, String> {
    let ms: u32 = typed(value).map_err(|_| format!("{value} is not a whole number of milliseconds"))?;
    Ok(Duration::from_millis(ms.into()))
}

fn absolute(path: &str, root: &Path) -> PathBuf {
    match (path.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => root.join(path),
    }
}
