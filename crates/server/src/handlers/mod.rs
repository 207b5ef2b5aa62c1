//! The handlers. Those of notifications never wait, so each has finished before the next message is read.

mod commands;
mod progress;
mod requests;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use ropey::Rope;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, LanguageServer};

use crate::abilities::Abilities;
use crate::engine::{Change, ContentChange, Urgency};
use crate::session::Session;
use crate::settings::{SECTION, ServerSettings};
use crate::uris::path_of;
use crate::{features, parent};

/// No watcher covers the installed libraries, or a file system that sends no events, so we also look this often.
const DISK_POLL: Duration = Duration::from_secs(3);

/// A watcher's events come in bursts, and those within this time count as one.
const DISK_BURST: Duration = Duration::from_millis(100);

/// How the conversation ended, which decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The client asked for a shutdown first.
    Orderly,
    Abrupt,
}

pub struct Backend {
    client: Client,
    session: Arc<Session>,
    /// The workspace's first folder, and the settings given at the start.
    start: OnceLock<(PathBuf, ServerSettings)>,
    folders: Mutex<Vec<PathBuf>>,
    shut_down: AtomicBool,
}

impl Backend {
    pub fn new(client: Client, session: Arc<Session>) -> Backend {
        let (start, folders, shut_down) = Default::default();
        Backend { client, session, start, folders, shut_down }
    }

    pub fn ending(&self) -> Ending {
        if self.shut_down.load(Ordering::Relaxed) { Ending::Orderly } else { Ending::Abrupt }
    }

    /// Lays `options` over the settings given at the start, puts the result in force, and returns it.
    fn configure(&self, root: &Path, mut settings: ServerSettings, options: &Value) -> ServerSettings {
        for complaint in settings.overlay(options, root) {
            self.session.tell(MessageType::WARNING, &complaint);
        }
        if self.session.read(|state| *state.settings() != settings) {
            self.session.engine.send(Change::Settings(settings.clone()));
            self.session.update(|state| state.configure(settings.clone()));
        }
        settings
    }

    /// Changes the workspace's folders, and tells the engine.
    fn change_folders(&self, change: impl FnOnce(&mut Vec<PathBuf>)) {
        let mut folders = self.folders.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut folders);
        self.session.update(|state| state.links.set_workspace(&folders));
        self.session.engine.send(Change::Workspace(folders.iter().map(|folder| analysis::real_path(folder)).collect()));
    }

    /// The user has cancelled a piece of work. Only the check of the closed files is offered for that.
    pub async fn cancel_progress(&self, _: WorkDoneProgressCancelParams) {
        self.session.engine.send(Change::StopProjectCheck);
    }

    fn reconfigure(&self, options: &Value) {
        if let Some((root, settings)) = self.start.get() {
            self.configure(root, settings.clone(), options);
        }
    }

    async fn ask_for_settings(&self) {
        if self.session.abilities().gives_settings {
            let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.to_owned()) };
            match self.client.configuration(vec![item]).await {
                Ok(sections) => self.reconfigure(sections.first().unwrap_or(&Value::Null)),
                Err(error) => tracing::warn!("the client gave no settings: {error}"),
            }
        }
    }

    async fn register(&self, method: &str, options: Value) {
        let registration = Registration { id: method.into(), method: method.into(), register_options: Some(options) };
        if let Err(error) = self.client.register_capability(vec![registration]).await {
            tracing::warn!("the client will not send {method}: {error}");
        }
    }

    async fn follow_settings(&self) {
        self.ask_for_settings().await;
        if self.session.abilities().registers_settings {
            self.register("workspace/didChangeConfiguration", json!({})).await;
        }
    }

    async fn ask_to_watch(&self) {
        if self.session.abilities().watches_files {
            let watchers: Vec<Value> = analysis::WATCHED.iter().map(|glob| json!({ "globPattern": glob })).collect();
            self.register("workspace/didChangeWatchedFiles", json!({ "watchers": watchers })).await;
        }
    }

    async fn follow_disk(&self) {
        loop {
            let heard = tokio::time::timeout(DISK_POLL, self.session.disk_changed.notified()).await;
            tokio::time::sleep(DISK_BURST).await;
            self.session.engine.send(Change::Disk(if heard.is_ok() { Urgency::Soon } else { Urgency::Routine }));
        }
    }
}

impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // `wire` has put all the capabilities here, out of the library's strict hands.
        let capabilities_given = params.capabilities.experimental.as_ref().unwrap_or(&Value::Null);
        let (abilities, folders) = (Abilities::of(capabilities_given), workspace_folders(&params));
        self.session.update(|state| state.abilities = abilities);
        // Without a workspace, paths stay relative to the working folder.
        let root = folders.first().cloned().unwrap_or_default();
        *self.folders.lock().unwrap_or_else(PoisonError::into_inner) = folders;
        let settings =
            self.configure(&root, ServerSettings::default(), &params.initialization_options.unwrap_or_default());
        self.start.get_or_init(|| (root, settings));

        let (death, session) = (parent::death(params.process_id), self.session.clone());
        tokio::spawn(async move {
            death.await;
            session.orphaned.notify_one();
        });
        let server_info = ServerInfo { name: "typeblame".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult {
            capabilities: capabilities(abilities),
            server_info: Some(server_info),
            ..Default::default()
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        let abilities = self.session.abilities();
        if abilities.progress || abilities.status {
            tokio::spawn(progress::report(self.client.clone(), self.session.clone()));
        }
        if abilities.progress {
            tokio::spawn(progress::report_project(self.client.clone(), self.session.clone()));
        }
        self.change_folders(|_| {});
        futures::join!(self.follow_settings(), self.ask_to_watch(), self.follow_disk());
    }

    async fn shutdown(&self) -> Result<()> {
        self.shut_down.store(true, Ordering::Relaxed);
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, version, text, .. } = params.text_document;
        let (snapshot, baseline) = self.session.update(|state| state.open(uri.clone(), Rope::from_str(&text), version));
        self.session.engine.send(Change::Disk(Urgency::Routine));
        self.session.engine.send(Change::Opened(uri, snapshot, baseline));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let Some(mut text) = self.session.read(|state| Some(state.documents().get(&uri)?.text.clone())) else {
            return tracing::warn!("an edit for {}, which is not open, is ignored", uri.as_str());
        };
        let encoding = self.session.abilities().encoding;
        let edits = params.content_changes.into_iter().map(|change| {
            let edit =
                ContentChange { range: change.range.map(|range| encoding.text_range(&text, range)), text: change.text };
            apply(&mut text, &edit);
            edit
        });
        let edits = edits.collect();
        if let Some(snapshot) = self.session.update(|state| state.edit(&uri, text, version)) {
            self.session.engine.send(Change::Edited(uri, edits, snapshot));
        }
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.session.engine.send(Change::Saved(params.text_document.uri));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let uri = params.text_document.uri;
        let is_saved = self.session.read(|state| {
            let document = state.documents().get(&uri)?;
            Some(document.text == analysis::read(document.real.as_ref()?).ok()?.text)
        });
        if self.session.update(|state| state.close(&uri, is_saved == Some(true))) {
            self.session.engine.send(Change::Closed(uri));
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let paths =
            |folders: &[WorkspaceFolder]| Vec::from_iter(folders.iter().filter_map(|folder| path_of(&folder.uri)));
        let (added, removed) = (paths(&params.event.added), paths(&params.event.removed));
        self.change_folders(|folders| {
            folders.retain(|folder| !removed.contains(folder));
            folders.extend(added);
        });
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.get(SECTION) {
            Some(section) => self.reconfigure(section),
            None => self.ask_for_settings().await,
        }
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.session.disk_changed.notify_one();
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        Ok(requests::hover(&self.session, params.text_document_position_params).await)
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        Ok(requests::code_actions(&self.session, params).await)
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        requests::resolve_action(&self.session, action)
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.client, &self.session, params).await
    }
}

fn capabilities(abilities: Abilities) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let commands = features::commands::ALL.map(String::from).into();
    let resolving = CodeActionOptions { resolve_provider: Some(true), ..Default::default() };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    let workspace = WorkspaceServerCapabilities { workspace_folders: Some(folders), ..Default::default() };
    ServerCapabilities {
        position_encoding: Some(abilities.encoding.kind()),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        code_action_provider: Some(if abilities.resolves_edits { resolving.into() } else { true.into() }),
        workspace: abilities.has_folders.then_some(workspace),
        execute_command_provider: Some(ExecuteCommandOptions { commands, ..Default::default() }),
        ..Default::default()
    }
}

fn workspace_folders(params: &InitializeParams) -> Vec<PathBuf> {
    let folders = params.workspace_folders.as_deref().unwrap_or_default();
    #[allow(deprecated, reason = "older clients send nothing else")]
    let root = params.root_uri.as_ref().filter(|_| folders.is_empty());
    folders.iter().map(|folder| &folder.uri).chain(root).filter_map(path_of).collect()
}

fn apply(text: &mut Rope, edit: &ContentChange) {
    let Some(range) = edit.range else { return *text = Rope::from_str(&edit.text) };
    let start = text.byte_to_char(range.start().into());
    text.remove(start..text.byte_to_char(range.end().into()));
    text.insert(start, &edit.text);
}
