//! How an example writes its tokens.

use rd_bnf::grammar::{Grammar, Token, TokenId};
use rd_bnf::util::{CollectVec, IdVec};
use rd_lexer::Lexer;
use rd_notation::syntax::ast::File;

pub(super) struct Words {
    /// Each token as input, where that can be seen, or else by its name.
    pub visible: IdVec<TokenId, String>,
    /// If the grammar skips nothing, spaces between tokens would be wrong input. This then holds the text
    /// of each token, unless it has a control character.
    unspaced: Option<IdVec<TokenId, Option<String>>>,
}

impl Words {
    pub fn new(file: &File, grammar: &Grammar, lexer: Option<&Lexer>) -> Self {
        let text = |(id, token): (TokenId, &Token), is_unseen: fn(char) -> bool| {
            let text = token.literal.as_deref().or_else(|| lexer?.sample(id));
            text.filter(|text| !text.contains(is_unseen)).map(str::to_owned)
        };
        let visible = |token: (TokenId, &Token)| {
            let text = text(token, |letter| letter.is_whitespace() || letter.is_control());
            text.unwrap_or_else(|| token.1.spelling.clone())
        };
        let tokens = || grammar.vocabulary.tokens.entries();
        let unspaced = file
            .header
            .no_skip
            .or(file.header.characters)
            .map(|_| tokens().map(|token| text(token, char::is_control)).collect());
        Self { visible: tokens().map(visible).collect(), unspaced }
    }

    /// Tokens with a space between them.
    pub fn text(&self, tokens: &[TokenId]) -> String {
        tokens.iter().map(|&token| self.visible[token].as_str()).collect_vec().join(" ")
    }

    /// A whole input, for a sentence about it. It is as one would type it, where that can be shown.
    pub fn input(&self, tokens: &[TokenId]) -> String {
        let unspaced = self.unspaced.as_ref();
        let typed = unspaced
            .and_then(|words| tokens.iter().map(|&token| words[token].as_deref()).collect());
        match typed.unwrap_or_else(|| self.text(tokens)) {
            text if text.is_empty() => "the empty input".to_owned(),
            text => format!("the input `{text}`"),
        }
    }
}
