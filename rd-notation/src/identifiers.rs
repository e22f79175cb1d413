//! Rust identifiers for the words and literals of a grammar.

use proc_macro2::{Ident, Span};
use rd_bnf::util::{CollectVec, Concat};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub ref \
    return static struct trait true try type typeof unsafe unsized use virtual where while yield";

const PUNCTUATION: &str = "+plus -minus *star /slash %percent ^caret !bang &amp |pipe =eq <lt >gt \
    @at .dot ,comma ;semi :colon #hash $dollar ?question ~tilde (lparen )rparen [lbracket ]rbracket \
    {lbrace }rbrace \"quote 'apostrophe `backtick \\backslash";

/// Whether a word is an identifier only with `r#` before it.
pub(crate) fn is_keyword(word: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == word)
}

/// An identifier for any word, a keyword too.
pub fn ident(word: &str, span: Span) -> Ident {
    match word {
        "self" | "Self" | "super" | "crate" | "_" => Ident::new(&format!("{word}_"), span),
        _ if is_keyword(word) => Ident::new_raw(word, span),
        _ => Ident::new(word, span),
    }
}

/// The identifier of [`format_ident!`](crate::format_ident).
pub fn formatted(word: std::fmt::Arguments<'_>) -> Ident {
    Ident::new(&std::fmt::format(word), Span::call_site())
}

/// `r#type` as `__fill_type`, with the same span.
pub fn prefixed(prefix: &str, name: &Ident) -> Ident {
    let word = name.to_string();
    Ident::new(&format!("{prefix}{}", word.strip_prefix("r#").unwrap_or(&word)), name.span())
}

/// The name of a type or variant for a word.
pub fn type_name(word: &str) -> String {
    let name = camel_case(word);
    if name.starts_with(char::is_alphabetic) { name } else { format!("R{name}") }
}

/// `call_args` as `CallArgs`.
pub fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split(is_foreign) {
        let mut letters = word.chars();
        camel.extend(letters.next().into_iter().concat_map(char::to_uppercase));
        camel.extend(letters);
    }
    camel
}

/// `NUM` as `Num`, and `call_args` as `CallArgs`.
pub fn pascal_case(word: &str) -> String {
    type_name(&snake_case(word))
}

/// Whether a character separates the words of a name, as `_` and `-` do: any ASCII character but a letter or digit.
pub fn is_foreign(character: char) -> bool {
    character.is_ascii() && !character.is_ascii_alphanumeric()
}

/// `CallArgs` as `call_args`.
pub fn snake_case(word: &str) -> String {
    let mut name = String::new();
    let mut follows_lowercase = false;
    for letter in word.chars() {
        if follows_lowercase && letter.is_ascii_uppercase() {
            name.push('_');
        }
        follows_lowercase = letter.is_ascii_lowercase();
        name.push(letter.to_ascii_lowercase());
    }
    name
}

/// `"<="` as `lt_eq`, and `"IF"` as `if`.
pub fn literal_words(text: &str) -> String {
    let named = |mark: char| PUNCTUATION.split(' ').find_map(|entry| entry.strip_prefix(mark));
    let spell = |mark: char| named(mark).map_or(mark.to_string(), |word| format!(" {word} "));
    words_of(&text.chars().take(24).map(spell).collect::<String>()).to_ascii_lowercase()
}

/// The ASCII words of a text, joined into an identifier.
pub fn words_of(text: &str) -> String {
    let words = text
        .split(|character: char| !character.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let joined = words.take(8).collect_vec().join("_");
    match joined.chars().next() {
        Some(first) if first.is_ascii_alphabetic() => joined,
        Some(_) => format!("symbol_{joined}"),
        None => "symbol".to_owned(),
    }
}
