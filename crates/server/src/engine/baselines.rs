//! Which earlier texts each open document is compared with.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use analysis::{Baseline, GitRevision};
use tower_lsp_server::ls_types::Uri;

use super::mirror::Mirror;

/// A text without errors becomes the baseline when it is saved, or has stood for this long. One that is well typed
/// for a moment in the middle of a change does not.
const SETTLING: Duration = Duration::from_secs(3);

fn head() -> Baseline {
    Baseline::default().with_revision(Arc::new(GitRevision::new("HEAD")))
}

#[derive(Default)]
pub struct Baselines(HashMap<Uri, Track>);

struct Track {
    baseline: Baseline,
    /// The baseline is a text that was seen without errors.
    is_seen: bool,
    /// The present text, if it has no errors, and since when.
    candidate: Option<(Baseline, Instant)>,
}

impl Baselines {
    /// With no baseline given, the document starts with git's `HEAD`.
    pub fn open(&mut self, mirror: &mut Mirror, uri: &Uri, baseline: Option<Baseline>) {
        let track = Track { baseline: baseline.unwrap_or_else(head), is_seen: false, candidate: None };
        track.give(mirror, uri);
        self.0.insert(uri.clone(), track);
    }

    pub fn close(&mut self, uri: &Uri) {
        self.0.remove(uri);
    }

    /// Takes note of a check that found errors, or none.
    pub fn checked(&mut self, mirror: &mut Mirror, uri: &Uri, is_clean: bool) {
        let Some(track) = self.0.get_mut(uri) else { return };
        let snapshot = is_clean.then(|| mirror.with(uri, |analysis, doc| analysis.snapshot(doc)).ok()?).flatten();
        track.candidate = snapshot.map(|snapshot| (snapshot, Instant::now()));
    }

    /// Before a text changes, adopts those that have stood long enough, and that of the `saved` document.
    pub fn settle(&mut self, mirror: &mut Mirror, saved: Option<&Uri>) {
        for (uri, track) in &mut self.0 {
            let is_due =
                |(_, since): &mut (_, Instant)| !track.is_seen || saved == Some(uri) || since.elapsed() >= SETTLING;
            if let Some((baseline, _)) = track.candidate.take_if(is_due) {
                (track.baseline, track.is_seen) = (baseline, true);
                track.give(mirror, uri);
            }
        }
    }

    /// The document's text is changing, so it has not stood.
    pub fn disturb(&mut self, uri: &Uri) {
        self.0.get_mut(uri).into_iter().for_each(|track| track.candidate = None);
    }

    /// Gives the analysis each document's baseline, or none if the settings turn them off.
    pub fn give(&self, mirror: &mut Mirror) {
        self.0.iter().for_each(|(uri, track)| track.give(mirror, uri));
    }
}

impl Track {
    fn give(&self, mirror: &mut Mirror, uri: &Uri) {
        let baseline = mirror.settings().baseline.then(|| self.baseline.clone());
        _ = mirror.with(uri, |analysis, doc| analysis.set_baseline(doc, baseline));
    }
}
