//! The rules of TOML's ABNF. Alternatives are reordered and lists factored where a PEG needs that.

pub fn recognises(src: &str) -> bool {
    rules::toml(src).is_ok()
}

peg::parser!(grammar rules() for str {
    pub rule toml() = expression() (newline() expression())*
    rule expression() = ws() (keyval() ws() / table() ws())? comment()?
    rule ws() = wschar()*
    rule wschar() = [' ' | '\t']
    rule newline() = "\n" / "\r\n"
    rule comment() = "#" ['\t' | ' '..]*

    rule keyval() = key() ws() "=" ws() val()
    rule key() = simple_key() (ws() "." ws() simple_key())*
    rule simple_key() = unquoted_key() / basic_string() / literal_string()
    rule unquoted_key() = ['A'..='Z' | 'a'..='z' | '0'..='9' | '-' | '_']+
    rule val() = string() / boolean() / array() / inline_table() / date_time() / float() / integer()

    rule string() = ml_basic_string() / basic_string() / ml_literal_string() / literal_string()
    rule basic_string() = "\"" (basic_unescaped() / escaped())* "\""
    rule basic_unescaped() = [' ' | '\t' | '!' | '#'..='[' | ']'..='~' | '\u{80}'..]
    rule escaped() = "\\" (['"' | '\\' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" hexdig()*<4> / "U" hexdig()*<8>)
    rule ml_basic_string() = "\"\"\"" mlb_content()* ("\""*<1,2> mlb_content()+)* "\""*<3,5>
    rule mlb_content() = basic_unescaped() / escaped() / newline() / mlb_escaped_nl()
    rule mlb_escaped_nl() = "\\" ws() newline() (wschar() / newline())*
    rule literal_string() = "'" literal_char()* "'"
    rule literal_char() = ['\t' | ' '..='&' | '('..='~' | '\u{80}'..]
    rule ml_literal_string() = "'''" mll_content()* ("'"*<1,2> mll_content()+)* "'"*<3,5>
    rule mll_content() = literal_char() / newline()

    rule integer() = hex_int() / oct_int() / bin_int() / dec_int()
    rule dec_int() = sign()? (['1'..='9'] (digit() / "_" digit())+ / digit())
    rule hex_int() = "0x" hexdig() (hexdig() / "_" hexdig())*
    rule oct_int() = "0o" ['0'..='7'] (['0'..='7'] / "_" ['0'..='7'])*
    rule bin_int() = "0b" ['0' | '1'] (['0' | '1'] / "_" ['0' | '1'])*
    rule float() = dec_int() (exp() / "." zero_prefixable_int() exp()?) / sign()? ("inf" / "nan")
    rule zero_prefixable_int() = digit() (digit() / "_" digit())*
    rule exp() = ['e' | 'E'] sign()? zero_prefixable_int()
    rule sign() = ['-' | '+']
    rule boolean() = "true" / "false"

    rule date_time() = full_date() (['T' | 't' | ' '] partial_time() time_offset()?)? / partial_time()
    rule time_offset() = ['Z' | 'z'] / sign() digit()*<2> ":" digit()*<2>
    rule partial_time() = digit()*<2> ":" digit()*<2> ":" digit()*<2> ("." digit()+)?
    rule full_date() = digit()*<4> "-" digit()*<2> "-" digit()*<2>

    rule array() = "[" (array_value() ("," array_value())* ","?)? ws_comment_newline() "]"
    rule array_value() = ws_comment_newline() val() ws_comment_newline()
    rule ws_comment_newline() = (wschar() / comment()? newline())*
    rule table() = "[[" ws() key() ws() "]]" / "[" ws() key() ws() "]"
    rule inline_table() = "{" ws() (keyval() (ws() "," ws() keyval())*)? ws() "}"

    rule digit() = ['0'..='9']
    rule hexdig() = ['0'..='9' | 'A'..='F' | 'a'..='f']
});
