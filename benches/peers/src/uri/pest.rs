//! The rules of the `peg` module. The entry is atomic, so no pairs are built.

use pest::Parser;

pub fn recognises(src: &str) -> bool {
    Rules::parse(Rule::reference, src).is_ok()
}

#[derive(pest_derive::Parser)]
#[grammar_inline = r##"
reference = @{ (scheme ~ ":" ~ hier_part | relative_part) ~ ("?" ~ query)? ~ ("#" ~ query)? ~ EOI }
hier_part = _{ (network_path | path_absolute | path_rootless)? }
relative_part = _{ (network_path | path_absolute | path_noscheme)? }
network_path = _{ "//" ~ authority ~ path_abempty }
scheme = _{ ASCII_ALPHA ~ (ASCII_ALPHANUMERIC | "+" | "." | "-")* }

authority = _{ (userinfo ~ "@")? ~ host ~ (":" ~ ASCII_DIGIT*)? }
userinfo = _{ (name_char | ":")* }
host = _{ "[" ~ (ipv6_address | ipv_future) ~ "]" | ipv4_address ~ !name_char | name_char* }
name_char = _{ unreserved | pct_encoded | sub_delims }

ipv_future = _{ ^"v" ~ ASCII_HEX_DIGIT+ ~ "." ~ (unreserved | sub_delims | ":")+ }
ipv6_address = _{                          (h16 ~ ":"){6} ~ ls32
    |                               "::" ~ (h16 ~ ":"){5} ~ ls32
    | h16?                        ~ "::" ~ (h16 ~ ":"){4} ~ ls32
    | (h16 ~ (":" ~ h16)?)?       ~ "::" ~ (h16 ~ ":"){3} ~ ls32
    | (h16 ~ (":" ~ h16){,2})?    ~ "::" ~ (h16 ~ ":"){2} ~ ls32
    | (h16 ~ (":" ~ h16){,3})?    ~ "::" ~ h16 ~ ":" ~ ls32
    | (h16 ~ (":" ~ h16){,4})?    ~ "::" ~ ls32
    | (h16 ~ (":" ~ h16){,5})?    ~ "::" ~ h16
    | (h16 ~ (":" ~ h16){,6})?    ~ "::" }
h16 = _{ ASCII_HEX_DIGIT{1,4} }
ls32 = _{ h16 ~ ":" ~ h16 | ipv4_address }
ipv4_address = _{ dec_octet ~ ("." ~ dec_octet){3} }
dec_octet = _{ "25" ~ '0'..'5' | "2" ~ '0'..'4' ~ '0'..'9' | "1" ~ '0'..'9'{2} | '1'..'9' ~ '0'..'9' | '0'..'9' }

path_abempty = _{ ("/" ~ pchar*)* }
path_absolute = _{ "/" ~ path_rootless? }
path_noscheme = _{ (name_char | "@")+ ~ path_abempty }
path_rootless = _{ pchar+ ~ path_abempty }
pchar = _{ name_char | ":" | "@" }
query = _{ (pchar | "/" | "?")* }

pct_encoded = _{ "%" ~ ASCII_HEX_DIGIT{2} }
unreserved = _{ ASCII_ALPHANUMERIC | "." | "_" | "~" | "-" }
sub_delims = _{ "!" | "$" | "&" | "'" | "(" | ")" | "*" | "+" | "," | ";" | "=" }
"##]
struct Rules;
