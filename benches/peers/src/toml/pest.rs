//! The rules of the `peg` module. The entry is atomic, so no pairs are built.

use pest::Parser;

pub fn recognises(src: &str) -> bool {
    Rules::parse(Rule::toml, src).is_ok()
}

#[derive(pest_derive::Parser)]
#[grammar_inline = r##"
toml = @{ expression ~ (newline ~ expression)* ~ EOI }
expression = _{ ws ~ (keyval ~ ws | table ~ ws)? ~ comment? }
ws = _{ wschar* }
wschar = _{ " " | "\t" }
newline = _{ "\n" | "\r\n" }
non_ascii = _{ '\u{80}'..'\u{10FFFF}' }
comment = _{ "#" ~ (' '..'\u{10FFFF}' | "\t")* }

keyval = _{ key ~ ws ~ "=" ~ ws ~ val }
key = _{ simple_key ~ (ws ~ "." ~ ws ~ simple_key)* }
simple_key = _{ (ASCII_ALPHANUMERIC | "-" | "_")+ | basic_string | literal_string }
val = _{ string | "true" | "false" | array | inline_table | date_time | float | integer }

string = _{ ml_basic_string | basic_string | ml_literal_string | literal_string }
basic_string = _{ "\"" ~ (basic_unescaped | escaped)* ~ "\"" }
basic_unescaped = _{ ']'..'~' | '#'..'[' | wschar | "!" | non_ascii }
escaped = _{ "\\" ~ ("\"" | "\\" | "b" | "f" | "n" | "r" | "t" | "u" ~ hexdig{4} | "U" ~ hexdig{8}) }
ml_basic_string = _{ "\"\"\"" ~ mlb_content* ~ ("\""{1,2} ~ mlb_content+)* ~ "\""{3,5} }
mlb_content = _{ basic_unescaped | escaped | newline | "\\" ~ ws ~ newline ~ (wschar | newline)* }
literal_string = _{ "'" ~ literal_char* ~ "'" }
literal_char = _{ '('..'~' | ' '..'&' | "\t" | non_ascii }
ml_literal_string = _{ "'''" ~ mll_content* ~ ("'"{1,2} ~ mll_content+)* ~ "'"{3,5} }
mll_content = _{ literal_char | newline }

integer = _{ hex_int | oct_int | bin_int | dec_int }
dec_int = _{ sign? ~ ('1'..'9' ~ (digit | "_" ~ digit)+ | digit) }
hex_int = _{ "0x" ~ hexdig ~ (hexdig | "_" ~ hexdig)* }
oct_int = _{ "0o" ~ '0'..'7' ~ ('0'..'7' | "_" ~ '0'..'7')* }
bin_int = _{ "0b" ~ '0'..'1' ~ ('0'..'1' | "_" ~ '0'..'1')* }
float = _{ dec_int ~ (exp | "." ~ zero_prefixable_int ~ exp?) | sign? ~ ("inf" | "nan") }
zero_prefixable_int = _{ digit ~ (digit | "_" ~ digit)* }
exp = _{ ^"e" ~ sign? ~ zero_prefixable_int }
sign = _{ "-" | "+" }

date_time = _{ full_date ~ ((^"T" | " ") ~ partial_time ~ time_offset?)? | partial_time }
time_offset = _{ ^"Z" | sign ~ digit{2} ~ ":" ~ digit{2} }
partial_time = _{ digit{2} ~ ":" ~ digit{2} ~ ":" ~ digit{2} ~ ("." ~ digit+)? }
full_date = _{ digit{4} ~ "-" ~ digit{2} ~ "-" ~ digit{2} }

array = _{ "[" ~ (array_value ~ ("," ~ array_value)* ~ ","?)? ~ ws_comment_newline ~ "]" }
array_value = _{ ws_comment_newline ~ val ~ ws_comment_newline }
ws_comment_newline = _{ (wschar | comment? ~ newline)* }
table = _{ "[[" ~ ws ~ key ~ ws ~ "]]" | "[" ~ ws ~ key ~ ws ~ "]" }
inline_table = _{ "{" ~ ws ~ (keyval ~ (ws ~ "," ~ ws ~ keyval)*)? ~ ws ~ "}" }

digit = _{ ASCII_DIGIT }
hexdig = _{ ASCII_HEX_DIGIT }
"##]
struct Rules;
