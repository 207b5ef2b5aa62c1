//! When the present text of a file becomes its baseline: once it has no error, and seems to have caused none elsewhere.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use analysis::{Cancel, CheckError};
use tower_lsp_server::ls_types::Uri;

use super::file::{File, OpenPaths, Verdict};
use super::history::History;
use crate::engine::mirror::Mirror;

/// All `files` that are not `open` must have their present outcomes.
pub fn adopt(
    history: &mut History,
    files: &BTreeMap<PathBuf, File>,
    open: &BTreeMap<Uri, OpenPaths>,
    mirror: &mut Mirror,
    cancel: &Cancel,
) -> Result<(), CheckError> {
    let (mut clean, mut suspects) = (Vec::new(), HashSet::new());
    for (uri, OpenPaths { real, .. }) in open.iter().filter(|(_, paths)| files.contains_key(&paths.listed)) {
        let uses_if_wrong = mirror.with(uri, |analysis, doc| {
            Ok(analysis.has_errors(doc, cancel)?.then(|| analysis.files_among(&analysis.inputs(Some(doc)))))
        });
        match (uses_if_wrong.flatten()?, mirror.snapshot(uri)) {
            (None, Some(now)) if history.good_text(real).is_none_or(|good| now.text != **good) => {
                clean.push((real, String::from(&now.text).into()));
            }
            (uses, _) => suspects.extend(uses.into_iter().flatten()),
        }
    }
    let open: HashSet<&PathBuf> = open.values().map(|paths| &paths.real).collect();
    for file in files.values().filter(|file| !open.contains(&file.real)) {
        let (Some(outcome), Ok(text)) = (&file.outcome, &file.text) else { continue };
        match (&outcome.verdict, history.good_text(&file.real)) {
            (Verdict::Clean, good) if good.is_none_or(|good| !Arc::ptr_eq(good, text)) => {
                clean.push((&file.real, text.clone()));
            }
            (Verdict::Errors { uses, .. }, Some(_)) => suspects.extend(uses.iter().cloned()),
            // It has always had errors, which must not keep the baselines of all that it uses from moving on.
            (Verdict::Errors { changed, .. }, None) => suspects.extend(changed.iter().cloned()),
            _ => {}
        }
    }
    for (real, text) in clean.into_iter().filter(|(real, _)| !suspects.contains(*real)) {
        history.set_good_text(real, text);
    }
    Ok(())
}
