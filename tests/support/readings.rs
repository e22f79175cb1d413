//! The ways to read an input that has `soft` or `split` tokens.

use super::grammar::{FIRST_HALF, Grammar, HALF, KEYWORD, KEYWORD_AS_NAME, Token, WHOLE};

/// Every sequence of tokens that the text of `input` can be. The keyword or the whole token comes
/// first, and an earlier token counts for more than all later ones.
pub fn readings(grammar: &Grammar, input: &[Token]) -> Vec<Vec<Token>> {
    let mut readings = vec![Vec::new()];
    for &token in input {
        let ways: &[&[Token]] = match token {
            KEYWORD if grammar.has_soft_keyword() => &[&[KEYWORD], &[KEYWORD_AS_NAME]],
            WHOLE if grammar.has_split_token() => &[&[WHOLE], &[FIRST_HALF, HALF]],
            _ => &[&[token]],
        };
        let longer = readings.iter().flat_map(|it| ways.iter().map(move |way| [it, *way].concat()));
        readings = longer.collect();
    }
    readings
}
