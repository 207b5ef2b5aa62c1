//! A small LSP client. Its positions count UTF-16 units.

use std::collections::{HashMap, VecDeque};
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Long enough for a busy machine. Only a failing test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub const PUBLISH: &str = "textDocument/publishDiagnostics";

pub struct Client {
    pub server: Child,
    inbox: Receiver<Value>,
    /// What has arrived, and no test has taken yet.
    pub unread: VecDeque<Value>,
    /// The answer to `workspace/configuration`.
    pub settings: Value,
    requests: i64,
}

/// The capabilities of a modern editor.
pub fn modern() -> Value {
    json!({
        "textDocument": {
            "publishDiagnostics": { "relatedInformation": true, "versionSupport": true },
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } },
        },
        "workspace": { "applyEdit": true, "workspaceEdit": { "documentChanges": true } },
        "window": { "workDoneProgress": true, "showDocument": { "support": true } },
        "experimental": { "typeblameStatus": true },
    })
}

impl Client {
    pub fn spawn() -> Client {
        Client::of(crate::typeblame().args(["lsp", "--stdio"]), Stdio::null())
    }

    pub fn of(command: &mut Command, log: impl Into<Stdio>) -> Client {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(log).spawn().unwrap();
        let (mut output, (sender, inbox)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || while read(&mut output).is_some_and(|message| sender.send(message).is_ok()) {});
        Client { server, inbox, unread: VecDeque::new(), settings: Value::Null, requests: 0 }
    }

    pub fn modern() -> Client {
        Client::start(modern(), json!({}))
    }

    /// Unless `options` say otherwise, the cost is the size, whose answers do not move with the model.
    pub fn start(capabilities: Value, mut options: Value) -> Client {
        let fields = options.as_object_mut().unwrap();
        fields.entry("cost").or_insert(json!("size"));
        fields.entry("debounceMs").or_insert(json!(0));
        let mut client = Client::spawn();
        client.initialize(json!({ "capabilities": capabilities, "initializationOptions": options }));
        client
    }

    /// Returns the server's capabilities.
    pub fn initialize(&mut self, params: Value) -> Value {
        let capabilities = self.ask("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
        capabilities
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_body(message.to_string().as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    /// Returns the request's id.
    pub fn request(&mut self, method: &str, params: Value) -> i64 {
        self.requests += 1;
        self.send(json!({ "id": self.requests, "method": method, "params": params }));
        self.requests
    }

    pub fn response(&mut self, id: impl Into<Value>) -> Value {
        let id = id.into();
        self.take(|message| message.get("id") == Some(&id) && message.get("method").is_none())
    }

    /// The result of a request that must succeed.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.request(method, params);
        let response = self.response(id);
        response.get("result").cloned().unwrap_or_else(|| panic!("{method} failed: {response}"))
    }

    /// The error code of a request that must fail.
    pub fn refusal(&mut self, method: &str, params: Value) -> Value {
        let id = self.request(method, params);
        self.response(id)["error"]["code"].take()
    }

    /// The first message that is `wanted`, among the unread ones and those to come.
    pub fn take(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unread.iter().position(&wanted) {
            return self.unread.remove(index).unwrap();
        }
        loop {
            let message = self.inbox.recv_timeout(PATIENCE);
            let message = message.unwrap_or_else(|cause| panic!("{cause}; last unread: {:?}", self.unread.back()));
            self.answer(&message);
            if wanted(&message) {
                return message;
            }
            self.unread.push_back(message);
        }
    }

    /// Leaves all that arrives in this time unread.
    pub fn listen(&mut self, time: Duration) {
        let end = Instant::now() + time;
        while let Ok(message) = self.inbox.recv_timeout(end.saturating_duration_since(Instant::now())) {
            self.answer(&message);
            self.unread.push_back(message);
        }
    }

    fn answer(&mut self, message: &Value) {
        if let (Some(id), Some(method)) = (message.get("id"), message["method"].as_str()) {
            let result = match method {
                "workspace/configuration" => json!([self.settings]),
                "workspace/applyEdit" => json!({ "applied": true }),
                _ => Value::Null,
            };
            self.send(json!({ "id": id, "result": result }));
        }
    }

    /// The parameters of the next `method` that the server sends.
    pub fn heard(&mut self, method: &str) -> Value {
        self.take(|message| message["method"] == method)["params"].take()
    }

    pub fn has_heard(&self, method: &str) -> bool {
        self.unread.iter().any(|message| message["method"] == method)
    }

    pub fn open(&mut self, uri: &str, text: &str) -> Doc {
        let item = json!({ "uri": uri, "languageId": "ocaml", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        Doc { uri: uri.to_owned(), text: text.to_owned(), version: 1 }
    }

    pub fn close(&mut self, doc: &Doc) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": doc.uri } }));
    }

    /// Sends `changes` as the next version, and leaves `doc.text` as it is.
    pub fn change(&mut self, doc: &mut Doc, changes: Value) {
        doc.version += 1;
        let document = json!({ "uri": doc.uri, "version": doc.version });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    pub fn edit(&mut self, doc: &mut Doc, bytes: Range<usize>, text: &str) {
        let change = json!([{ "range": doc.range(bytes.clone()), "text": text }]);
        doc.text.replace_range(bytes, text);
        self.change(doc, change);
    }

    pub fn replace(&mut self, doc: &mut Doc, old: &str, new: &str) {
        self.edit(doc, doc.find(old), new);
    }

    pub fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({ "settings": { "typeblame": settings } }));
    }

    /// The next diagnostics for the document's present version.
    pub fn diagnostics(&mut self, doc: &Doc) -> Vec<Value> {
        let is_ours = |params: &Value| params["uri"] == doc.uri && params["version"] == doc.version;
        let message = self.take(|message| message["method"] == PUBLISH && is_ours(&message["params"]));
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// The code under each error of the next diagnostics.
    pub fn blamed(&mut self, doc: &Doc) -> Vec<String> {
        let errors = self.diagnostics(doc).into_iter().filter(|diagnostic| diagnostic["severity"] == 1);
        errors.map(|error| doc.text[doc.bytes(&error["range"])].to_owned()).collect()
    }

    pub fn hover(&mut self, doc: &Doc, code: &str) -> Value {
        self.ask("textDocument/hover", doc.at(code))["contents"].take()
    }

    pub fn actions(&mut self, doc: &Doc, code: &str) -> Vec<Value> {
        self.ask("textDocument/codeAction", doc.action_params(code)).as_array().unwrap().clone()
    }

    pub fn command(&mut self, name: &str, argument: Value) -> Value {
        self.ask("workspace/executeCommand", json!({ "command": name, "arguments": [argument] }))
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        let deadline = Instant::now() + PATIENCE;
        while self.server.try_wait().unwrap().is_none() {
            assert!(Instant::now() < deadline, "the server still runs");
            std::thread::sleep(Duration::from_millis(10));
        }
        self.server.wait().unwrap().code()
    }

    /// Waits until the server's output is closed, whoever's child it is.
    pub fn end_of_output(&mut self) {
        let end = std::iter::repeat_with(|| self.inbox.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(end, Some(mpsc::RecvTimeoutError::Disconnected));
    }

    /// The most memory that the server has held, in MB, where the system tells.
    pub fn peak_memory(&self) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).ok()?;
        let fields: HashMap<&str, &str> = status.lines().filter_map(|line| line.split_once(':')).collect();
        Some(fields["VmHWM"].trim_end_matches("kB").trim().parse::<u64>().unwrap() / 1024)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.kill());
        drop(self.server.wait());
    }
}

/// Anything on standard output but well-framed JSON ends the reading, and so fails the test.
fn read(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok()?;
    output.read_line(&mut header).ok()?;
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.strip_suffix("\r\n\r\n")?.parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

pub struct Doc {
    pub uri: String,
    pub text: String,
    pub version: i32,
}

impl Doc {
    pub fn find(&self, code: &str) -> Range<usize> {
        let start = self.text.find(code).unwrap_or_else(|| panic!("no {code} in {}", self.text));
        start..start + code.len()
    }

    fn position(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        let line = before.rsplit('\n').next().unwrap();
        json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
    }

    pub fn range(&self, bytes: Range<usize>) -> Value {
        json!({ "start": self.position(bytes.start), "end": self.position(bytes.end) })
    }

    pub fn bytes(&self, range: &Value) -> Range<usize> {
        let offset = |position: &Value| {
            let [line, units] = ["line", "character"].map(|field| position[field].as_u64().unwrap() as usize);
            let start: usize = self.text.split_inclusive('\n').take(line).map(str::len).sum();
            start
                + String::from_utf16(&self.text[start..].encode_utf16().take(units).collect::<Vec<_>>()).unwrap().len()
        };
        offset(&range["start"])..offset(&range["end"])
    }

    /// The document, and the position where `code` starts.
    pub fn at(&self, code: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri }, "position": self.position(self.find(code).start) })
    }

    pub fn action_params(&self, code: &str) -> Value {
        let range = self.range(self.find(code));
        json!({ "textDocument": { "uri": self.uri }, "range": range, "context": { "diagnostics": [] } })
    }
}
