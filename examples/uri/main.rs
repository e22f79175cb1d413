//! Prints the parts of a URI: `cargo run --example uri -- "https://user@[::1]:8080/a/b?q=1#top"`.
//!
//! The argument may also be a file. With none, standard input is read.

mod grammar;

use grammar::{Host, uri};

fn main() -> std::process::ExitCode {
    rd_runtime::input::run(|input| {
        let uri = uri::reference(input.text.trim_end_matches(['\r', '\n']))?;
        let authority = uri.authority.as_ref();
        let (kind, host) = match authority.map(|authority| &authority.host) {
            Some(Host::Ipv6(address)) => ("IPv6", Some(*address)),
            Some(Host::IpvFuture(address)) => ("IPvFuture", Some(*address)),
            Some(Host::Ipv4(address)) => ("IPv4", Some(*address)),
            Some(Host::Name(name)) => ("host", Some(*name)),
            None => ("host", None),
        };
        let parts = [
            ("scheme", uri.scheme),
            ("userinfo", authority.and_then(|authority| authority.userinfo)),
            (kind, host),
            ("port", authority.and_then(|authority| authority.port)),
            ("path", Some(uri.path)),
            ("query", uri.query),
            ("fragment", uri.fragment),
        ];
        let lines = parts.iter().filter_map(|&(name, text)| Some(format!("{name:10}{:?}", text?)));
        Ok(lines.collect::<Vec<_>>().join("\n"))
    })
}
