//! An editor's list of problems: what the server has published for a workspace, and when it has come to rest.

use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::Folder;
use crate::client::{Client, Doc, PATIENCE, PUBLISH};

/// Longer than the server's pause after an edit, with a look at the disk after it.
const SILENCE: Duration = Duration::from_millis(700);

/// The line and column of an error, from 1, and its message.
pub type Problem = (u64, u64, String);

/// By the name of the file. One that has no error is not there.
pub type List = BTreeMap<String, Vec<Problem>>;

pub struct Problems<'a> {
    pub folder: &'a Folder,
    pub client: Client,
    pub shown: BTreeMap<String, Vec<Value>>,
    log: tempfile::NamedTempFile,
}

impl<'a> Problems<'a> {
    pub fn start(folder: &'a Folder, capabilities: Value, mut options: Value) -> Self {
        let log = tempfile::NamedTempFile::new().unwrap();
        let mut command = crate::typeblame();
        let mut client =
            Client::of(command.arg("lsp").env("TYPEBLAME_LOG", "debug"), File::create(log.path()).unwrap());
        options["debounceMs"] = json!(0);
        let root = folder.uri("");
        client.initialize(json!({ "capabilities": capabilities, "rootUri": root, "initializationOptions": options }));
        Self { folder, client, shown: BTreeMap::new(), log }
    }

    /// Opens a file as it is on disk.
    pub fn open(&mut self, name: &str) -> Doc {
        self.client.open(&self.folder.uri(name), &std::fs::read_to_string(self.folder.root().join(name)).unwrap())
    }

    pub fn save(&mut self, doc: &Doc) {
        self.folder.write(doc.uri.strip_prefix(&self.folder.uri("")).unwrap(), &doc.text);
        self.client.notify("textDocument/didSave", json!({ "textDocument": { "uri": doc.uri } }));
    }

    /// As a client's watcher would. Which file it names does not matter.
    pub fn report_change(&mut self, name: &str) {
        let changes = [json!({ "uri": self.folder.uri(name), "type": 2 })];
        self.client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    }

    /// The names of the files that the server has checked so far, in order.
    pub fn checks(&self) -> Vec<String> {
        let (log, root) = (std::fs::read_to_string(self.log.path()).unwrap(), self.folder.root().display().to_string());
        let name =
            |line: &str| Some(line.split_once(": checked ")?.1.split_once(&root)?.1[1..].split(' ').next()?.to_owned());
        log.lines().filter_map(name).collect()
    }

    pub fn list(&self) -> List {
        let problem = |error: &Value| {
            let [line, column] = ["line", "character"].map(|it| error["range"]["start"][it].as_u64().unwrap() + 1);
            (line, column, error["message"].as_str().unwrap().to_owned())
        };
        let of_file = |(name, all): (&String, &Vec<Value>)| {
            let mut errors: Vec<Problem> = all.iter().filter(|it| it["severity"] == 1).map(problem).collect();
            errors.sort();
            (!errors.is_empty()).then(|| (name.clone(), errors))
        };
        self.shown.iter().filter_map(of_file).collect()
    }

    /// Takes in what arrives in this time, and says whether any diagnostics did.
    pub fn listen(&mut self, time: Duration) -> bool {
        self.client.listen(time);
        let (published, others): (VecDeque<Value>, _) =
            self.client.unread.drain(..).partition(|message| message["method"] == PUBLISH);
        self.client.unread = others;
        let had_any = !published.is_empty();
        for message in published {
            let params = &message["params"];
            let name = params["uri"].as_str().unwrap().strip_prefix(&self.folder.uri("")).unwrap();
            self.shown.insert(name.to_owned(), params["diagnostics"].as_array().unwrap().clone());
        }
        had_any
    }

    #[track_caller]
    pub fn wait_until(&mut self, wanted: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        loop {
            self.listen(Duration::from_millis(20));
            if wanted(self) {
                return;
            }
            assert!(Instant::now() < deadline, "the list is {:#?}", self.list());
        }
    }

    /// Waits until exactly these files have errors.
    #[track_caller]
    pub fn expect(&mut self, names: &[&str]) {
        self.wait_until(|problems| problems.list().keys().eq(names));
    }

    /// Waits until the list is as `wanted`, and a look at the disk then makes the server check and publish nothing.
    /// Fails with the list if that does not come.
    pub fn rest_at(&mut self, wanted: impl Fn(&List) -> bool) -> Result<(), List> {
        let deadline = Instant::now() + PATIENCE;
        while Instant::now() < deadline {
            self.listen(Duration::from_millis(20));
            if wanted(&self.list()) {
                let checks = self.checks();
                self.report_change("dune");
                if !self.listen(SILENCE) && self.checks() == checks {
                    return Ok(());
                }
            }
        }
        Err(self.list())
    }

    #[track_caller]
    pub fn expect_rest(&mut self, names: &[&str]) {
        assert_eq!(self.rest_at(|list| list.keys().eq(names)), Ok(()), "after {} checks", self.checks().len());
    }

    /// What the user has been told.
    pub fn messages(&self) -> Vec<&str> {
        let told = self.client.unread.iter().filter(|message| message["method"] == "window/showMessage");
        told.map(|message| message["params"]["message"].as_str().unwrap()).collect()
    }
}
