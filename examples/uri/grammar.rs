//! The rules of RFC 3986, with its names and in its order, and actions that keep the parts.

/// A URI, or a reference that is relative to one. Each part is as it was written.
#[derive(Debug, Default, PartialEq)]
pub struct Uri<'a> {
    pub scheme: Option<&'a str>,
    pub authority: Option<Authority<'a>>,
    pub path: &'a str,
    pub query: Option<&'a str>,
    pub fragment: Option<&'a str>,
}

#[derive(Debug, PartialEq)]
pub struct Authority<'a> {
    pub userinfo: Option<&'a str>,
    pub host: Host<'a>,
    pub port: Option<&'a str>,
}

#[derive(Debug, PartialEq)]
pub enum Host<'a> {
    Ipv6(&'a str),
    IpvFuture(&'a str),
    Ipv4(&'a str),
    Name(&'a str),
}

rd_runtime::grammar! {
    // `1.2.3.4` is a name too, and the RFC says that the first match wins. So does `#[ordered]`.
    #[characters]
    #[ordered]
    pub mod uri;

    pub reference: Uri<'src> ::= uri | relative_ref;

    uri: Uri<'src> ::= s:scheme ":" rest:hier_part query:("?" query)? fragment:("#" fragment)?
        => { Uri { scheme: Some(s), query, fragment, ..rest } };
    relative_ref: Uri<'src> ::= rest:relative_part query:("?" query)? fragment:("#" fragment)?
        => { Uri { query, fragment, ..rest } };

    hier_part: Uri<'src> ::= network_path
        | path:(path_absolute | path_rootless | path_empty) => { Uri { path, ..Uri::default() } };
    relative_part: Uri<'src> ::= network_path
        | path:(path_absolute | path_noscheme | path_empty) => { Uri { path, ..Uri::default() } };
    network_path: Uri<'src> ::= "//" a:authority path:path_abempty
        => { Uri { authority: Some(a), path, ..Uri::default() } };

    #[leaf] scheme ::= r"[A-Za-z][A-Za-z0-9+.-]*";

    authority: Authority<'src> ::= userinfo:(userinfo "@")? host:host port:(":" port)?
        => { Authority { userinfo, host, port } };
    #[leaf] userinfo ::= (unreserved | pct_encoded | sub_delims | ":")*;
    host: Host<'src> ::= "[" address:ipv6_address "]" => { Host::Ipv6(address) }
                       | "[" address:ipv_future "]"   => { Host::IpvFuture(address) }
                       | address:ipv4_address         => { Host::Ipv4(address) }
                       | name:reg_name                => { Host::Name(name) };
    #[leaf] port ::= r"[0-9]*";

    #[leaf] ipv_future ::= r"[Vv]" hex_digit+ "." (unreserved | sub_delims | ":")+;
    #[leaf] ipv6_address ::=                              (h16 ":"){6} ls32
                           |                         "::" (h16 ":"){5} ls32
                           | h16?                    "::" (h16 ":"){4} ls32
                           | ((h16 ":"){0,1} h16)?   "::" (h16 ":"){3} ls32
                           | ((h16 ":"){0,2} h16)?   "::" (h16 ":"){2} ls32
                           | ((h16 ":"){0,3} h16)?   "::" h16 ":" ls32
                           | ((h16 ":"){0,4} h16)?   "::" ls32
                           | ((h16 ":"){0,5} h16)?   "::" h16
                           | ((h16 ":"){0,6} h16)?   "::";
    h16  ::= hex_digit{1,4};
    ls32 ::= h16 ":" h16 | ipv4_address;
    #[leaf] ipv4_address ::= dec_octet ("." dec_octet){3};
    dec_octet ::= r"[0-9]" | r"[1-9][0-9]" | r"1[0-9]{2}" | r"2[0-4][0-9]" | r"25[0-5]";
    #[leaf] reg_name ::= (unreserved | pct_encoded | sub_delims)*;

    #[leaf] path_abempty  ::= ("/" pchar*)*;
    #[leaf] path_absolute ::= "/" path_rootless?;
    #[leaf] path_noscheme ::= (pchar - ":")+ path_abempty;
    #[leaf] path_rootless ::= pchar+ path_abempty;
    #[leaf] path_empty    ::= empty;
    pchar ::= unreserved | pct_encoded | sub_delims | ":" | "@";

    #[leaf] query    ::= (pchar | "/" | "?")*;
    #[leaf] fragment ::= (pchar | "/" | "?")*;

    pct_encoded ::= "%" hex_digit{2};
    #[leaf] unreserved ::= r"[A-Za-z0-9._~-]";
    #[leaf] sub_delims ::= r"[!$&'()*+,;=]";
    #[leaf] hex_digit  ::= r"[0-9A-Fa-f]";
}
