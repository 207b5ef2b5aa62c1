//! The handlers. Those of notifications never wait, so each has finished before the next message is read.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use ropey::Rope;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, LanguageServer};

use crate::abilities::Abilities;
use crate::engine::{Change, ContentChange, Engine, Snapshot};
use crate::features::{actions, commands, diagnostics, hover, progress, trails};
use crate::session::{OpenDocument, Revision, Session};
use crate::settings::{SECTION, ServerSettings};
use crate::uris::path_of;
use crate::{Ending, parent};

/// How often we look at the disk for a client that cannot watch it.
const DISK_POLL: Duration = Duration::from_secs(2);

/// And for one that can, since it watches only its workspace, and not the installed libraries.
const WATCHED_POLL: Duration = Duration::from_secs(6);

pub struct Backend {
    client: Client,
    session: Arc<Session>,
    engine: Engine,
    /// The workspace's folder, and the settings given at the start.
    start: OnceLock<(PathBuf, ServerSettings)>,
    revisions: AtomicU64,
    shut_down: AtomicBool,
}

impl Backend {
    pub fn new(client: Client, session: Arc<Session>, engine: Engine) -> Backend {
        let (start, revisions, shut_down) = Default::default();
        Backend { client, session, engine, start, revisions, shut_down }
    }

    pub fn ending(&self) -> Ending {
        if self.shut_down.load(Ordering::Relaxed) { Ending::Orderly } else { Ending::Abrupt }
    }

    fn next_revision(&self) -> Revision {
        Revision(self.revisions.fetch_add(1, Ordering::Relaxed))
    }

    /// Lays `options` over the settings given at the start, puts the result in force, and returns it.
    fn configure(&self, root: &std::path::Path, mut settings: ServerSettings, options: &Value) -> ServerSettings {
        for complaint in settings.overlay(options, root) {
            self.session.tell(MessageType::WARNING, &complaint);
        }
        let old = self.session.settings.send_replace(settings.clone());
        if old.analysis != settings.analysis {
            self.engine.send(Change::Settings(settings.analysis.clone()));
        }
        if (old.baseline, old.check_project) != (settings.baseline, settings.check_project)
            || old.companion != settings.companion
        {
            self.engine.send(Change::Outlook);
        }
        if old.companion != settings.companion {
            diagnostics::publish_all(&self.session);
        }
        settings
    }

    /// The user has cancelled a piece of work. Only the check of the closed files is offered for that.
    pub async fn cancel_progress(&self, _: WorkDoneProgressCancelParams) {
        self.engine.stop_sweep();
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

    /// Whether the client agreed to send us `method`.
    async fn register(&self, method: &str, options: Value) -> bool {
        let registration = Registration { id: method.into(), method: method.into(), register_options: Some(options) };
        self.client.register_capability(vec![registration]).await.is_ok()
    }

    async fn follow_settings(&self) {
        self.ask_for_settings().await;
        if self.session.abilities().registers_settings {
            self.register("workspace/didChangeConfiguration", json!({})).await;
        }
    }

    async fn follow_disk(&self) {
        let watchers: Vec<Value> = analysis::WATCHED.iter().map(|glob| json!({ "globPattern": glob })).collect();
        let can_watch = self.session.abilities().watches_files;
        let watches =
            can_watch && self.register("workspace/didChangeWatchedFiles", json!({ "watchers": watchers })).await;
        loop {
            tokio::time::sleep(if watches { WATCHED_POLL } else { DISK_POLL }).await;
            if !self.session.documents.is_empty() && self.session.busy.borrow().is_none() {
                self.engine.send(Change::Disk);
            }
        }
    }
}

impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // `wire` has put all the capabilities here, out of the library's strict hands.
        let capabilities_given = params.capabilities.experimental.as_ref().unwrap_or(&Value::Null);
        let abilities = *self.session.abilities.get_or_init(|| Abilities::of(capabilities_given));
        let root = workspace_root(&params);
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
            tokio::spawn(progress::report_sweeps(self.client.clone(), self.session.clone()));
        }
        futures::join!(self.follow_settings(), self.follow_disk());
    }

    async fn shutdown(&self) -> Result<()> {
        self.shut_down.store(true, Ordering::Relaxed);
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, version, text, .. } = params.text_document;
        let (text, revision) = (Rope::from_str(&text), self.next_revision());
        self.session.documents.insert(uri.clone(), OpenDocument::new(text.clone(), version, revision));
        path_of(&uri).into_iter().for_each(|path| self.session.links.learn(&path));
        self.engine.send(Change::Disk);
        self.engine.send(Change::Opened(uri, Snapshot { text, revision }));
        self.session.news.notify_waiters();
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let Some(mut document) = self.session.documents.get_mut(&uri) else {
            return tracing::warn!("an edit for {}, which is not open, is ignored", uri.as_str());
        };
        let (mut text, revision) = (document.text.clone(), self.next_revision());
        let encoding = self.session.abilities().encoding;
        let edits = params.content_changes.into_iter().map(|change| {
            let edit =
                ContentChange { range: change.range.map(|range| encoding.text_range(&text, range)), text: change.text };
            apply(&mut text, &edit);
            edit
        });
        let edits = edits.collect();
        *document = OpenDocument::new(text.clone(), version, revision);
        drop(document);
        self.engine.send(Change::Edited(uri, edits, Snapshot { text, revision }));
        self.session.news.notify_waiters();
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.engine.send(Change::Saved(params.text_document.uri));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        if let Some((uri, _)) = self.session.documents.remove(&params.text_document.uri) {
            diagnostics::clear(&self.session, uri.clone());
            self.session.trails.forget(&uri);
            trails::announce(&self.session);
            self.engine.send(Change::Closed(uri));
            self.session.news.notify_waiters();
        }
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.get(SECTION) {
            Some(section) => self.reconfigure(section),
            None => self.ask_for_settings().await,
        }
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.engine.send(Change::Files(params.changes.iter().filter_map(|change| path_of(&change.uri)).collect()));
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        Ok(hover::hover(&self.session, &self.engine, params.text_document_position_params).await)
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        Ok(actions::actions(&self.session, params).await)
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.client, &self.session, &self.engine, params).await
    }
}

fn capabilities(abilities: Abilities) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let commands = commands::ALL.map(String::from).into();
    ServerCapabilities {
        position_encoding: Some(abilities.encoding.kind()),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        code_action_provider: Some(true.into()),
        execute_command_provider: Some(ExecuteCommandOptions { commands, ..Default::default() }),
        ..Default::default()
    }
}

/// Empty without a workspace, which leaves paths relative to the working folder.
fn workspace_root(params: &InitializeParams) -> PathBuf {
    let folder = params.workspace_folders.iter().flatten().map(|folder| &folder.uri).next();
    #[allow(deprecated, reason = "older clients send nothing else")]
    folder.or(params.root_uri.as_ref()).and_then(path_of).unwrap_or_default()
}

fn apply(text: &mut Rope, edit: &ContentChange) {
    let Some(range) = edit.range else { return *text = Rope::from_str(&edit.text) };
    let start = text.byte_to_char(range.start().into());
    text.remove(start..text.byte_to_char(range.end().into()));
    text.insert(start, &edit.text);
}
