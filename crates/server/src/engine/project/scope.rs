//! Which files make up the project, and when the disk is next looked at for them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use project::{Listing, Root, Watcher};
use tower_lsp_server::ls_types::MessageType;

use crate::engine::messages::{Event, Events, Urgency};

/// A checkout or a save takes several steps, and the disk is not worth a look between them.
const SETTLING: Duration = Duration::from_millis(100);

/// The rest after a look at the disk is this many times as long as the look, so that its share of a core is bounded.
fn rest(look: Duration, urgency: Urgency) -> Duration {
    match urgency {
        Urgency::Soon => (look * 10).min(Duration::from_secs(3)),
        Urgency::Routine => (look * 500).min(Duration::from_secs(60)),
    }
}

/// The same for a search of a workspace that was too large, which a build or an installation may have made it.
fn rest_when_too_large(search: Duration) -> Duration {
    (search * 500).clamp(Duration::from_secs(30), Duration::from_secs(300))
}

pub struct Scope {
    events: Events,
    /// The editor's folders.
    workspace: Vec<PathBuf>,
    /// If the workspace is past the bounds of a [`Listing`]: when to try it again.
    too_large_until: Option<Instant>,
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
            too_large_until: None,
            projects: BTreeSet::new(),
            watcher: Watcher::new(move || alarm.send(Event::DiskChanged)),
            last_look: (Instant::now(), Duration::ZERO),
            next_look: None,
        }
    }

    pub fn set_workspace(&mut self, folders: Vec<PathBuf>) {
        (self.workspace, self.too_large_until) = (folders, None);
        self.ask_for_look(Urgency::Soon);
    }

    pub fn add_project_of(&mut self, real: &Path) {
        self.projects.extend(Root::around(real));
        self.ask_for_look(Urgency::Soon);
    }

    pub fn ask_for_look(&mut self, urgency: Urgency) {
        let (ended, took) = self.last_look;
        let due = (Instant::now() + SETTLING).max(ended + rest(took, urgency));
        self.next_look = Some(self.next_look.map_or(due, |planned| planned.min(due)));
    }

    pub fn next_look(&self) -> Option<Instant> {
        self.next_look
    }

    /// Lists the files, and gives them to `compare`, whose time counts as that of the look.
    pub fn look<T>(&mut self, near: &[PathBuf], compare: impl FnOnce(Listing) -> T) -> T {
        let began = Instant::now();
        self.too_large_until.take_if(|until| *until <= began);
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
        let (began, roots) = (Instant::now(), self.roots());
        let listing = Listing::of(&roots, near);
        let Some(excess) = &listing.excess else { return (roots, listing) };
        if !self.workspace.is_empty() && self.too_large_until.is_none() {
            self.too_large_until = Some(Instant::now() + rest_when_too_large(began.elapsed()));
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
        match (self.workspace.is_empty(), self.too_large_until.is_some()) {
            (true, _) => self.projects.iter().cloned().collect(),
            (false, true) => self.projects.iter().flat_map(within_workspace).collect(),
            (false, false) => self.workspace.iter().map(whole).collect(),
        }
    }

    fn tell(&self, message: String) {
        self.events.send(Event::Message(MessageType::WARNING, message));
    }
}
