//! The base protocol: headers, a blank line, and `Content-Length` bytes of JSON.
//!
//! The readers of the usual server crates end the session at the first malformed message, and
//! allocate whatever a header claims. This one reports the message and finds the next.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

/// The most bytes in a message: room for a document of tens of megabytes, escaped.
const MAX_MESSAGE: u64 = 64 << 20;
const LENGTH_HEADER: &str = "content-length:";

/// The next message, or what is wrong with it. There is none at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let length = match read_headers(input)? {
        Ok(length) => length,
        Err(fault) => return Some(Err(fault)),
    };
    let mut body = Vec::new();
    if input.take(length).read_to_end(&mut body).ok()? as u64 != length {
        return None;
    }
    Some(serde_json::from_slice(&body).map_err(|error| format!("a message is not JSON: {error}")))
}

/// The length of the body.
fn read_headers(input: &mut impl BufRead) -> Option<Result<u64, String>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_MESSAGE).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // The unread body of a malformed message may stand before the header, on the same line.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = Some(parse_length(value.trim()));
        } else if !line.trim().is_empty() {
            length.get_or_insert_with(|| Err("a message has no Content-Length".to_owned()));
        } else if length.is_some() {
            return length;
        }
    }
}

fn parse_length(value: &str) -> Result<u64, String> {
    match value.parse() {
        Ok(length @ ..=MAX_MESSAGE) => Ok(length),
        Ok(_) => Err(format!("a message is longer than {} MiB", MAX_MESSAGE >> 20)),
        Err(_) => Err("the Content-Length of a message is not a number".to_owned()),
    }
}

pub fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
