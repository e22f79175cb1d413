//! The rules of RFC 3986, with the order and the lookahead that a PEG needs.

pub fn recognises(src: &str) -> bool {
    rules::reference(src).is_ok()
}

peg::parser!(grammar rules() for str {
    pub rule reference() = (scheme() ":" hier_part() / relative_part()) ("?" query())? ("#" query())?
    rule hier_part() = network_path() / path_absolute() / path_rootless() / ""
    rule relative_part() = network_path() / path_absolute() / path_noscheme() / ""
    rule network_path() = "//" authority() path_abempty()
    rule scheme() = ['A'..='Z' | 'a'..='z'] ['A'..='Z' | 'a'..='z' | '0'..='9' | '+' | '.' | '-']*

    rule authority() = (userinfo() "@")? host() (":" digit()*)?
    rule userinfo() = (name_char() / ":")*
    rule host() = "[" (ipv6_address() / ipv_future()) "]" / ipv4_address() !name_char() / name_char()*
    rule name_char() = unreserved() / pct_encoded() / sub_delims()

    rule ipv_future() = ['V' | 'v'] hex_digit()+ "." (unreserved() / sub_delims() / ":")+
    rule ipv6_address() =               (h16() ":")*<6> ls32()
        /                          "::" (h16() ":")*<5> ls32()
        / h16()?                   "::" (h16() ":")*<4> ls32()
        / h16() **<0,2> ":"        "::" (h16() ":")*<3> ls32()
        / h16() **<0,3> ":"        "::" (h16() ":")*<2> ls32()
        / h16() **<0,4> ":"        "::" h16() ":" ls32()
        / h16() **<0,5> ":"        "::" ls32()
        / h16() **<0,6> ":"        "::" h16()
        / h16() **<0,7> ":"        "::"
    rule h16() = hex_digit()*<1,4>
    rule ls32() = h16() ":" h16() / ipv4_address()
    rule ipv4_address() = dec_octet() ("." dec_octet())*<3>
    rule dec_octet() = "25" ['0'..='5'] / "2" ['0'..='4'] digit() / "1" digit()*<2> / ['1'..='9'] digit() / digit()

    rule path_abempty() = ("/" pchar()*)*
    rule path_absolute() = "/" path_rootless()?
    rule path_noscheme() = (name_char() / "@")+ path_abempty()
    rule path_rootless() = pchar()+ path_abempty()
    rule pchar() = name_char() / ":" / "@"
    rule query() = (pchar() / "/" / "?")*

    rule pct_encoded() = "%" hex_digit()*<2>
    rule unreserved() = ['A'..='Z' | 'a'..='z' | '0'..='9' | '.' | '_' | '~' | '-']
    rule sub_delims() = ['!' | '$' | '&' | '\'' | '(' | ')' | '*' | '+' | ',' | ';' | '=']
    rule hex_digit() = ['0'..='9' | 'A'..='F' | 'a'..='f']
    rule digit() = ['0'..='9']
});
