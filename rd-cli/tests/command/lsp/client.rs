//! An editor's end of the protocol, over the standard streams of a server. It shares no code with
//! the servers. The benchmark uses it too.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

/// Turns a message that never comes into a failure that shows the others.
const WATCHDOG: Duration = Duration::from_secs(90);

pub struct Client {
    pub server: Child,
    messages: Receiver<Value>,
    /// What has come, and has not been waited for.
    pub backlog: Vec<Value>,
    last_id: i64,
}

pub fn uri(path: &Path) -> String {
    let escape = |byte: u8| match byte {
        b'/' | b'-' | b'.' | b'_' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    format!("file://{}", path.to_str().unwrap().bytes().map(escape).collect::<String>())
}

impl Client {
    pub fn spawn(mut command: Command) -> Self {
        let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::inherit());
        let mut server = command.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it))
        });
        Self { server, messages, backlog: Vec::new(), last_id: 0 }
    }

    /// Gives the capabilities of the server.
    pub fn initialize(&mut self, capabilities: Value) -> Value {
        let result = self.request("initialize", json!({ "capabilities": capabilities })).unwrap();
        self.notify("initialized", json!({}));
        result["capabilities"].clone()
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// Sends a request, and gives its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send(
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params }),
        );
        self.last_id
    }

    #[track_caller]
    pub fn response(&mut self, id: impl Into<Value>) -> Result<Value, Value> {
        let id = id.into();
        let response = self.wait(|it| it.get("id") == Some(&id) && it.get("method").is_none());
        response.get("result").cloned().ok_or_else(|| response["error"].clone())
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.ask(method, params);
        self.response(id)
    }

    /// Takes the first message that is wanted.
    #[track_caller]
    pub fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(found) = self.backlog.iter().position(&is_wanted) {
                return self.backlog.remove(found);
            }
            match self.messages.recv_timeout(WATCHDOG) {
                Ok(message) => self.backlog.push(message),
                Err(error) => panic!("{error}, after {:#}", json!(self.backlog)),
            }
        }
    }

    /// The document gets version 0.
    pub fn open(&mut self, uri: &str, text: &str) {
        let document = json!({ "uri": uri, "languageId": "", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, uri: &str, version: i64, changes: Value) {
        let document = json!({ "uri": uri, "version": version });
        let params = json!({ "textDocument": document, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
    }

    /// Waits until a version has so many diagnostics. A slow check reports some of them first.
    #[track_caller]
    pub fn diagnostics(&mut self, uri: &str, version: i64, count: usize) -> Vec<Value> {
        let list = |message: &Value| message["params"]["diagnostics"].as_array().cloned();
        let message = self.wait(|message| {
            let is_its = message["params"]["uri"] == uri && message["params"]["version"] == version;
            is_its && list(message).is_some_and(|list| list.len() == count)
        });
        list(&message).unwrap()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let header = output.lines().next()?.ok()?;
    let mut body =
        vec![0; "\r\n".len() + header.strip_prefix("Content-Length: ")?.parse::<usize>().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok().filter(|message: &Value| message["jsonrpc"] == "2.0")
}
