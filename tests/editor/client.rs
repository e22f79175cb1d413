//! Just enough of a client to ask rust-analyzer about one file.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

pub struct Client {
    server: Child,
    output: BufReader<ChildStdout>,
    uri: String,
    pub text: String,
    requests: u64,
}

impl Client {
    /// Starts `$RD_RUST_ANALYZER`, or `rust-analyzer`, on a crate, and opens its `lib.rs`.
    pub fn open(folder: &Path) -> Self {
        let program = std::env::var_os("RD_RUST_ANALYZER").unwrap_or("rust-analyzer".into());
        let mut command = Command::new(program);
        command.current_dir(folder).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().expect("rust-analyzer starts");
        let output = BufReader::new(server.stdout.take().unwrap());
        let root = format!("file://{}", folder.display());
        let text = std::fs::read_to_string(folder.join("lib.rs")).unwrap();
        let mut client = Self { server, output, uri: format!("{root}/lib.rs"), text, requests: 0 };
        let capabilities = json!({"experimental": {"serverStatusNotification": true}});
        let options = json!({"checkOnSave": false, "cachePriming": {"enable": false}});
        client.request(
            "initialize",
            json!({"rootUri": root, "capabilities": capabilities, "initializationOptions": options}),
        );
        client.send(json!({"method": "initialized", "params": {}}));
        while client.receive()["params"]["quiescent"] != true {}
        let file =
            json!({"uri": client.uri, "languageId": "rust", "version": 1, "text": client.text});
        client.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": file}}));
        client
    }

    /// Asks about the word after `^` in `context`, which is a piece of the file.
    pub fn ask(&mut self, method: &str, context: &str, mut params: Value) -> Value {
        let start = self.text.find(&context.replace('^', "")).expect(context);
        let before = &self.text[..start + context.find('^').unwrap()];
        let column = before.rsplit('\n').next().unwrap().len();
        params["position"] = json!({"line": before.matches('\n').count(), "character": column});
        params["textDocument"] = json!({"uri": self.uri});
        self.request(&format!("textDocument/{method}"), params)
    }

    /// What the server finds wrong with the file by itself, without running rustc.
    pub fn diagnostics(&mut self) -> Value {
        let params = json!({"textDocument": {"uri": self.uri}});
        self.request("textDocument/diagnostic", params)["items"].take()
    }

    /// The offset of a position. The file is ASCII.
    pub fn offset(&self, position: &Value) -> usize {
        let number = |key: &str| position[key].as_u64().unwrap() as usize;
        let lines = self.text.split_inclusive('\n').take(number("line"));
        lines.map(str::len).sum::<usize>() + number("character")
    }

    /// The result, which is null after an error.
    fn request(&mut self, method: &str, params: Value) -> Value {
        const CONTENT_MODIFIED: i64 = -32801;
        const SERVER_CANCELLED: i64 = -32802;
        self.requests += 1;
        self.send(json!({"id": self.requests, "method": method, "params": params}));
        loop {
            let mut message = self.receive();
            if message["id"] == self.requests && message["method"].is_null() {
                return match message["error"]["code"].as_i64() {
                    Some(CONTENT_MODIFIED | SERVER_CANCELLED) => self.request(method, params),
                    _ => message["result"].take(),
                };
            }
        }
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        let (body, input) = (message.to_string(), self.server.stdin.as_mut().unwrap());
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.output.read_line(&mut header).unwrap(), 0, "the server has stopped");
        }
        let mut body = vec![0; header["Content-Length:".len()..].trim().parse().unwrap()];
        self.output.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
