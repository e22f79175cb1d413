//! From the bytes of a file to its text.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// Why decoding stopped, and the text up to there.
pub struct Undecodable {
    /// The text before the fault.
    pub before: String,
    /// The fault, as a clause of a message.
    pub cause: String,
}

impl Undecodable {
    fn all(encoding: &str) -> Self {
        Self { before: String::new(), cause: format!("the text seems to be {encoding}") }
    }
}

/// [`decode`] or [`decode_utf8`].
pub type Decoder = fn(Vec<u8>) -> Result<String, Undecodable>;

/// As [`decode`], but UTF-16 is refused.
pub fn decode_utf8(bytes: Vec<u8>) -> Result<String, Undecodable> {
    let has_utf16_mark = matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    let text = decode(bytes)?;
    if has_utf16_mark { Err(Undecodable::all("UTF-16")) } else { Ok(text) }
}

/// The text, without a byte-order mark.
pub fn decode(bytes: Vec<u8>) -> Result<String, Undecodable> {
    match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err(Undecodable::all("UTF-32")),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=0x7F, 0, 1..=0x7F, 0, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => {
            Err(Undecodable::all("UTF-16 without a byte-order mark"))
        }
        // A parser passes over one mark itself, so with the first gone it would miss a second.
        [0xEF, 0xBB, 0xBF, 0xEF, 0xBB, 0xBF, ..] => utf8(bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest.to_vec()),
        _ => utf8(bytes),
    }
}

fn utf8(bytes: Vec<u8>) -> Result<String, Undecodable> {
    String::from_utf8(bytes).map_err(|error| {
        let (bytes, fault) = (error.as_bytes(), error.utf8_error());
        let guess = if bytes.contains(&0) {
            "this seems to be a binary file, or UTF-16 without a byte-order mark"
        } else if fault.error_len().is_none() {
            "the text is cut off inside a character, or is in a legacy encoding"
        } else {
            "the text may be in a legacy encoding, such as Windows-1252"
        };
        Undecodable {
            before: String::from_utf8_lossy(&bytes[..fault.valid_up_to()]).into_owned(),
            cause: format!("byte 0x{:02X} is not UTF-8: {guess}", bytes[fault.valid_up_to()]),
        }
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Undecodable> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match character {
            Ok(character) => text.push(character),
            Err(error) => {
                let half = error.unpaired_surrogate();
                let cause = format!("the UTF-16 text holds half a character, 0x{half:04X}");
                return Err(Undecodable { before: text, cause });
            }
        }
    }
    if odd_byte.is_empty() {
        Ok(text)
    } else {
        let cause = "the UTF-16 text is cut off inside a character".into();
        Err(Undecodable { before: text, cause })
    }
}
