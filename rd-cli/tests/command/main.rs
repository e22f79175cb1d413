//! The `rd` binary, end to end.

mod abnf;
mod antlr;
mod antlr_lexer;
mod bison;
mod bnf;
mod characters;
mod commands;
mod ebnf;
mod files;
mod flex;
mod flex_itself;
mod hostile;
mod lsp;
mod pasted;
mod patterns;
mod random;
mod run;
mod same_tree;
mod typed_tree;
mod yacc;
mod yacc_syntax;
