//! Names the characters that are easy to mistake or hard to see.

use alloc::format;
use alloc::string::String;

/// A character as a message shows it.
pub(super) fn describe(character: char) -> String {
    let code = u32::from(character);
    match look_alike(character) {
        Some((name, Some(plain))) if character.is_whitespace() => {
            format!("U+{code:04X} ({name}, which looks like {plain:?})")
        }
        Some((name, Some(plain))) => {
            format!("'{character}' (U+{code:04X}, {name}, which looks like {plain:?})")
        }
        Some((name, None)) => format!("U+{code:04X} ({name})"),
        None if character.is_ascii() => format!("{character:?}"),
        None => format!("{character:?} (U+{code:04X})"),
    }
}

/// The quote that ends what this one opens.
pub(super) fn closing_quote(opener: char) -> Option<char> {
    match opener {
        '"' | '\'' | '`' => Some(opener),
        '“' => Some('”'),
        '‘' => Some('’'),
        _ => None,
    }
}

/// What to call a character, and the ASCII one that it passes for.
fn look_alike(character: char) -> Option<(&'static str, Option<char>)> {
    let (name, plain) = match character {
        '“' | '”' | '„' | '‟' => ("a curly quote", '"'),
        '‘' | '’' | '‚' | '‛' => ("a curly quote", '\''),
        '′' | '´' => ("a prime or accent", '\''),
        '″' => ("a double prime", '"'),
        '\u{A0}' | '\u{2007}' | '\u{202F}' => ("a no-break space", ' '),
        '\u{2000}'..='\u{200A}' | '\u{205F}' | '\u{3000}' => ("a typographic space", ' '),
        '‒' | '–' | '—' | '―' => ("a long dash", '-'),
        '‐' | '‑' => ("a typographic hyphen", '-'),
        '−' => ("a minus sign", '-'),
        '×' | '∗' => ("a multiplication sign", '*'),
        '⁄' | '∕' => ("a division slash", '/'),
        '\u{37E}' => ("a Greek question mark", ';'),
        '！'..='～' => ("a full-width form", char::from_u32(u32::from(character) - 0xFEE0)?),
        '\r' => return Some(("a carriage return", None)),
        '\u{FEFF}' => return Some(("a byte-order mark, which may only start the input", None)),
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => {
            return Some(("an invisible formatting character", None));
        }
        _ => return None,
    };
    Some((name, Some(plain)))
}
