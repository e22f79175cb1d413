//! The Unicode properties that ANTLR knows by `\p{…}`.

use regex_syntax::hir::ClassUnicode;

use super::sets;

/// The blocks whose short name in Unicode is more than another spelling of the long one, as far as
/// grammars are likely to use it.
const BLOCK_ALIASES: [(&str, &str); 5] = [
    ("ascii", "basiclatin"),
    ("latin1", "latin1supplement"),
    ("latin1sup", "latin1supplement"),
    ("greek", "greekandcoptic"),
    ("cjk", "cjkunifiedideographs"),
];

/// The emoji that are ordinary text as a rule, which ANTLR calls `EmojiRK`.
const KEYCAPS: &str = r"[\p{GCB=Regional_Indicator}*#0-9\xA9\xAE\u{2122}\u{3030}\u{303D}]";

/// The characters with a property, such as `Lu`, `Script=Greek` or `InGreek`.
pub fn named(name: &str) -> Option<ClassUnicode> {
    let class = |regex: &str| sets::of(&regex_syntax::parse(regex).ok()?);
    let key = loose(name);
    match key.strip_prefix("generalcategory=").or(key.strip_prefix("gc=")).unwrap_or(&key) {
        // No text holds a surrogate.
        "cs" | "surrogate" => Some(ClassUnicode::empty()),
        "emojipresentation=emojidefault" => class(r"[\p{Emoji}&&\p{Emoji_Presentation}]"),
        "emojipresentation=textdefault" => class(r"[\p{Emoji}--\p{Emoji_Presentation}]"),
        "emojipresentation=text" => class(r"\P{Emoji}"),
        "emojirk" => class(KEYCAPS),
        "emojinrk" => class(&format!(r"[\p{{Emoji}}--{KEYCAPS}]")),
        _ => sets::property(name).or_else(|| {
            block(["in", "block=", "blk="].iter().find_map(|prefix| key.strip_prefix(prefix))?)
        }),
    }
}

/// Letter case, spaces, dashes and underscores do not count in a name.
fn loose(name: &str) -> String {
    name.to_lowercase().replace([' ', '-', '_'], "")
}

fn block(name: &str) -> Option<ClassUnicode> {
    let name =
        BLOCK_ALIASES.iter().find(|&&(alias, _)| alias == name).map_or(name, |&(_, full)| full);
    // A block starts at a multiple of 16.
    let starts = (0..=u32::from(char::MAX)).step_by(16);
    let block_at = |start| {
        let block = unicode_blocks::find_unicode_block(char::from_u32(start)?)?;
        (block.start() == start && loose(block.name()) == name).then_some(block)
    };
    starts.filter_map(block_at).next().map(|block| sets::range(block.start(), block.end()))
}
