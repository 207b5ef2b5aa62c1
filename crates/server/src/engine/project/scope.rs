//! Which files make up the project, and when the disk is next looked at for them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use project::{Listing, Root, Watcher};
use tower_lsp_server::ls_types::MessageType;

use crate::engine::messages::{Event, Events, Urgency};

/// A checkout or a save takes several steps, and the disk is not worth a look between them.
const SETTLING: Duration = Duration::from_millis(100);

/// After a look at the disk, this many times as long passes before the next, so its share of a core is bounded.
const REST_WHEN_URGENT: u32 = 10;
const REST_WHEN_ROUTINE: u32 = 500;

pub struct Scope {
    events: Events,
    /// The editor's folders.
    workspace: Vec<PathBuf>,
    /// The workspace has been found to be past the bounds of a [`Listing`].
    is_too_large: bool,
    /// The projects of the files that have been opened. They stand in for a workspace that is absent or too large.
    projects: BTreeSet<Root>,
    watcher: Watcher,
    /// When the last look ended, and how long it took.
    last_look: (Instant, Duration),
    next_look: Option<Instant>,
}

impl Scope {
    pub fn new(events: Events) -> Self {
        let alarm = events.clone();
        Self {
            events,
            workspace: Vec::new(),
            is_too_large: false,
            projects: BTreeSet::new(),
            watcher: Watcher::new(move || alarm.send(Event::DiskChanged)),
            last_look: (Instant::now(), Duration::ZERO),
            next_look: None,
        }
    }

    pub fn set_workspace(&mut self, folders: Vec<PathBuf>) {
        (self.workspace, self.is_too_large) = (folders, false);
        self.ask_for_look(Urgency::Soon);
    }

    pub fn add_project_of(&mut self, real: &Path) {
        self.projects.extend(Root::around(real));
        self.ask_for_look(Urgency::Soon);
    }

    pub fn ask_for_look(&mut self, urgency: Urgency) {
        let rest = if urgency == Urgency::Soon { REST_WHEN_URGENT } else { REST_WHEN_ROUTINE };
        let (ended, took) = self.last_look;
        let due = (Instant::now() + SETTLING).max(ended + took * rest);
        self.next_look = Some(self.next_look.map_or(due, |planned| planned.min(due)));
    }

    pub fn next_look(&self) -> Option<Instant> {
        self.next_look
    }

    /// Lists the files, and gives them to `compare`, whose time counts as that of the look.
    pub fn look<T>(&mut self, near: &[PathBuf], compare: impl FnOnce(Listing) -> T) -> T {
        let began = Instant::now();
        let (roots, listing) = self.list(near);
        let may_have_missed = self.watcher.watch(&roots, &listing.folders);
        let result = compare(listing);
        (self.last_look, self.next_look) = ((Instant::now(), began.elapsed()), None);
        if may_have_missed {
            self.ask_for_look(Urgency::Soon);
        }
        result
    }

    pub fn stop_watching(&mut self) {
        self.watcher.watch(&[], &[]);
    }

    fn list(&mut self, near: &[PathBuf]) -> (Vec<Root>, Listing) {
        let roots = self.roots();
        let listing = Listing::of(&roots, near);
        let Some(excess) = &listing.excess else { return (roots, listing) };
        if !self.workspace.is_empty() && !self.is_too_large {
            self.is_too_large = true;
            let (roots, nearer) = self.list(near);
            if nearer.excess.is_none() {
                self.tell(format!(
                    "The workspace has {excess}, so only the projects of the files that you open are checked."
                ));
            }
            return (roots, nearer);
        }
        self.tell(format!("The project has {excess}, so only the files nearest to the open ones are checked."));
        (roots, listing)
    }

    fn roots(&self) -> Vec<Root> {
        let whole = |folder: &PathBuf| Root { folder: folder.clone(), is_deep: true };
        let within_workspace =
            |project: &Root| match self.workspace.iter().any(|folder| project.folder.starts_with(folder)) {
                true => vec![project.clone()],
                false => self
                    .workspace
                    .iter()
                    .filter(|folder| project.is_deep && folder.starts_with(&project.folder))
                    .map(whole)
                    .collect(),
            };
        match (self.workspace.is_empty(), self.is_too_large) {
            (true, _) => self.projects.iter().cloned().collect(),
            (false, true) => self.projects.iter().flat_map(within_workspace).collect(),
            (false, false) => self.workspace.iter().map(whole).collect(),
        }
    }

    fn tell(&self, message: String) {
        self.events.send(Event::Message(MessageType::WARNING, message));
    }
}
