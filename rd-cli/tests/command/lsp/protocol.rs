//! What both servers share: the life of a session, malformed messages, positions and changes.

use serde_json::{Value, json};

use super::client::Client;
use super::session::{Session, position, range};
use crate::random::Random;
use crate::run::Folder;

const WORDS: (&str, &str) = ("words.rd", r#"mod words; words ::= r"[^\s!]+"*;"#);
const SERVERS: [&str; 2] = ["lsp", "lsp words.rd"];

fn code(response: Result<Value, Value>) -> i64 {
    response.unwrap_err()["code"].as_i64().unwrap()
}

#[test]
fn a_session_has_a_beginning_and_an_end() {
    for arguments in SERVERS.into_iter().chain(["lsp --stdio"]) {
        let folder = Folder::with(&[WORDS]);
        let mut client = Client::spawn(folder.command(arguments));
        assert_eq!(code(client.request("textDocument/completion", json!({}))), -32002);
        assert_eq!(client.initialize(json!({}))["positionEncoding"], "utf-16");
        assert_eq!(code(client.request("initialize", json!({}))), -32600);
        assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
        assert_eq!(code(client.request("textDocument/completion", json!({}))), -32600);
        client.notify("exit", Value::Null);
        assert_eq!(client.server.wait().unwrap().code(), Some(0));

        folder.feed(arguments, "").says(1, &["without a `shutdown`"]);
        folder.feed(arguments, "Content-Length: 9\r\n\r\n{").says(1, &["without a `shutdown`"]);
    }
}

#[test]
fn wrong_usage_is_refused_at_once() {
    let folder = Folder::with(&[]);
    folder.rd("lsp -").says(2, &["must be a file"]);
    folder.rd("lsp --rule start").says(2, &["GRAMMAR"]);
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_goes_on() {
    let frame =
        |body: &[u8]| [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
    let cases = [
        (frame(b"{ not json"), -32700),
        (frame(b""), -32700),
        (frame(b"\"\xff\""), -32700),
        (frame("[".repeat(100_000).as_bytes()), -32700),
        (b"Content-Length: many\r\n\r\n{}".to_vec(), -32700),
        (b"Content-Length: 99999999999999\r\n\r\n{}".to_vec(), -32700),
        (b"Content-Length: 3\r\n\r\n{\"longer\": true}".to_vec(), -32700),
        (b"Content-Type: \xff\r\n\r\n{}".to_vec(), -32700),
        (frame(b"[]"), -32600),
        (frame(b"7"), -32600),
        (frame(br#"{"jsonrpc": "2.0"}"#), -32600),
        (frame(br#"{"jsonrpc": "2.0", "id": [], "method": "shutdown"}"#), -32600),
    ];
    for arguments in SERVERS {
        let mut session = Session::start(arguments, &[WORDS]);
        session.set("a", "mod a; a ::= b; b ::= \"b\";");
        for (bytes, expected) in &cases {
            session.client.write(bytes);
            assert_eq!(code(session.client.response(Value::Null)), *expected);
            assert!(!session.colours("a").is_empty());
        }
        let mut refusal = |method, params| code(session.client.request(method, params));
        assert_eq!(refusal("textDocument/formatting", json!({})), -32601);
        assert_eq!(refusal("textDocument/completion", json!([1])), -32602);
        let closed = json!({ "textDocument": { "uri": "untitled:closed" } });
        assert_eq!(refusal("textDocument/semanticTokens/full", closed), -32602);
        assert_eq!(code(session.try_ask("completion", "a", "", json!({ "position": -1 }))), -32602);
        assert!(session.client.backlog.iter().all(|message| message.get("error").is_none()));
    }
}

#[test]
fn a_malformed_change_is_reported_and_changes_nothing() {
    let mut session = Session::start("lsp words.rd", &[WORDS]);
    session.set("a", "one two");
    for range in [range((0, 5), (0, 1)), json!({ "start": 0 })] {
        session.client.change(&session.uri("a"), 1, json!([{ "range": range, "text": "x" }]));
        assert!(session.shown().starts_with("rd ignored textDocument/didChange"));
        assert_eq!(session.colours("a"), ["variable one", "variable two"]);
    }
}

#[test]
fn columns_count_the_units_that_the_client_prefers() {
    // `é😀` is 6 bytes, 3 units of UTF-16 and 2 characters.
    for (offered, chosen, width) in [
        (json!(["utf-8", "utf-16"]), "utf-8", 6),
        (json!(["ebcdic", "utf-32"]), "utf-32", 2),
        (json!(["ebcdic"]), "utf-16", 3),
        (Value::Null, "utf-16", 3),
    ] {
        let texts = ["mod a;\r\na ::= \"é😀\" zzz;\r\n", "é\r\nabcdef 'é😀' !\r\n"];
        for ((arguments, text), length) in SERVERS.into_iter().zip(texts).zip([3, 1]) {
            let capabilities = json!({ "general": { "positionEncodings": offered } });
            let mut session = Session::with(arguments, &[WORDS], capabilities);
            assert_eq!(session.capabilities["positionEncoding"], chosen);
            session.set("a", text);
            let start = text.lines().nth(1).unwrap().rfind(' ').unwrap() + 1 - 6 + width;
            let fault = range((1, start), (1, start + length));
            assert_eq!(session.diagnostics("a", 1)[0]["range"], fault);

            session.client.change(&session.uri("a"), 1, json!([{ "range": fault, "text": "" }]));
            session.client.diagnostics(&session.uri("a"), 1, 0);
        }
    }
}

#[test]
fn every_line_end_and_a_byte_order_mark_keep_positions() {
    let mut session = Session::start("lsp", &[]);
    session.set("a", "\u{feff}mod a; a ::= one // é\r| two\r\n| three\n| four;");
    let ranges: Vec<_> = session.diagnostics("a", 4).iter().map(|it| it["range"].clone()).collect();
    let expected = [(0, 14, 17), (1, 2, 5), (2, 2, 7), (3, 2, 6)];
    assert_eq!(ranges, expected.map(|(line, start, end)| range((line, start), (line, end))));
}

#[test]
fn a_position_past_the_end_is_the_end() {
    let mut session = Session::start("lsp words.rd", &[WORDS]);
    session.set("a", "a\r\nb c d e f");
    let far = u32::MAX as usize;
    let changes = [range((0, far), (0, far)), range((far, 0), (far, far))];
    let uri = session.uri("a");
    session.client.change(&uri, 1, json!(changes.map(|it| json!({ "range": it, "text": " !" }))));
    let found = session.client.diagnostics(&uri, 1, 2);
    assert_eq!(found[0]["range"], range((0, 2), (0, 3)));
    assert_eq!(found[1]["range"], range((1, 10), (1, 11)));
}

#[test]
fn changes_by_range_leave_the_text_that_the_editor_has() {
    let (mut session, random) = (Session::start("lsp words.rd", &[WORDS]), &mut Random(1));
    let (uri, mut pieces) = (session.uri("edited"), Vec::<&str>::new());
    session.client.open(&uri, "");
    for version in 1..=100 {
        let mut changes = Vec::new();
        for _ in 0..=random.below(3) {
            let start = random.below(pieces.len() + 1);
            let end = (start + random.below(3)).min(pieces.len());
            let new = [(); 2].map(|()| random.pick(&["a", "é", "𐐀", " ", "\n", "\r\n"]));
            let [from, to] =
                [start, end].map(|at| position(&pieces.concat(), pieces[..at].concat().len()));
            changes.push(json!({ "range": { "start": from, "end": to }, "text": new.concat() }));
            pieces.splice(start..end, new);
        }
        session.client.change(&uri, version, changes.into());
        session.set("whole", &pieces.concat());
        let params = json!({ "textDocument": { "uri": uri } });
        let edited = session.client.request("textDocument/semanticTokens/full", params).unwrap();
        assert_eq!(edited, session.ask("semanticTokens/full", "whole", ""));
    }
    let text = pieces.concat();
    let words: Vec<_> = text.split_whitespace().map(|word| format!("variable {word}")).collect();
    assert_eq!(session.colours("whole"), words);
}
