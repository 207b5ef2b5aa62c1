//! Hears from the operating system when it is worth looking at the disk. An event says no more than that, so one that
//! is lost or comes late can delay an answer, but never change it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use notify::event::ModifyKind;
use notify::{Config, Event, EventKind, EventKindMask, PathOp, RecommendedWatcher, Watcher as _};

use crate::Root;
use crate::discover::{IGNORE_FILES, is_made};
use crate::disk::is_module_file;
use crate::makefile::is_build_file;

pub struct Watcher {
    alarm: Arc<dyn Fn() + Send + Sync>,
    /// In order.
    folders: Arc<[PathBuf]>,
    /// One of the folders was moved or replaced. A watch follows a folder, and not its path.
    is_outdated: Arc<AtomicBool>,
    system: Option<RecommendedWatcher>,
}

impl Watcher {
    /// `alarm` is called on another thread.
    pub fn new(alarm: impl Fn() + Send + Sync + 'static) -> Self {
        Self { alarm: Arc::new(alarm), folders: Arc::default(), is_outdated: Arc::default(), system: None }
    }

    /// Watches these ordered folders, which lie under the `roots`, and no others. Returns whether it had to start anew,
    /// in which case a change since they were read may have gone unheard.
    pub fn watch(&mut self, roots: &[Root], folders: &[PathBuf]) -> bool {
        if !self.is_outdated.swap(false, Ordering::Relaxed) && *self.folders == *folders {
            return false;
        }
        (self.folders, self.system) = (folders.into(), None);
        if !folders.is_empty() {
            self.system = self.start(roots).inspect_err(|error| tracing::warn!("cannot watch the disk: {error}")).ok();
        }
        true
    }

    fn start(&self, roots: &[Root]) -> notify::Result<RecommendedWatcher> {
        let (alarm, folders, is_outdated) = (self.alarm.clone(), self.folders.clone(), self.is_outdated.clone());
        let hear = move |event: notify::Result<Event>| {
            let event = event.ok().filter(|event| !event.need_rescan());
            let is_watched = |path: &PathBuf| folders.binary_search(path).is_ok();
            let moves_folder = |event: &Event| changes_names(event) && event.paths.iter().any(is_watched);
            let is_lost = event.as_ref().is_none_or(moves_folder);
            is_outdated.fetch_or(is_lost, Ordering::Relaxed);
            if is_lost || event.is_some_and(|event| event.paths.iter().any(|path| may_matter(&event, path))) {
                alarm();
            }
        };
        let mut watcher = RecommendedWatcher::new(hear, Config::default().with_event_kinds(EventKindMask::CORE))?;
        // Linux needs a watch for each folder, so those that are ignored get none. Elsewhere, one covers a tree.
        let of_root = |Root { folder, is_deep }: &Root| match is_deep {
            true => PathOp::watch_recursive(folder),
            false => PathOp::watch_non_recursive(folder),
        };
        let watches = match cfg!(target_os = "linux") {
            true => self.folders.iter().map(PathOp::watch_non_recursive).collect(),
            false => roots.iter().map(of_root).collect(),
        };
        watcher.update_paths(watches).map_err(|failure| failure.source)?;
        Ok(watcher)
    }
}

fn changes_names(event: &Event) -> bool {
    matches!(event.kind, EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)))
}

/// A log that grows, an editor's swap file and a build's output do not.
fn may_matter(event: &Event, path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_ours = !is_made(path) && path.iter().all(|part| part != ".git");
    let is_dunes = name.starts_with("dune") || name.ends_with(".inc");
    let is_read = is_module_file(&name) || is_dunes || is_build_file(&name) || IGNORE_FILES.contains(&&*name);
    is_ours && (is_read || changes_names(event) && !name.starts_with('.'))
}
