//! The example `uri`.

use std::net::Ipv6Addr;

use crate::rng::{Rng, seeds};
use crate::uri_grammar::{Authority, Host, Uri, uri};

fn host(src: &str) -> Option<Host<'_>> {
    Some(uri::reference(src).ok()?.authority?.host)
}

#[test]
fn a_uri_falls_into_its_parts() {
    let authority = Authority { userinfo: Some("u:p"), host: Host::Ipv6("::1"), port: Some("80") };
    let (scheme, query, fragment) = (Some("git+ssh"), Some("q=/?"), Some(""));
    let whole = Uri { scheme, authority: Some(authority), path: "/a%20b/", query, fragment };
    assert_eq!(uri::reference("git+ssh://u:p@[::1]:80/a%20b/?q=/?#"), Ok(whole));
    let mail = Uri { scheme: Some("mailto"), path: "a@b:c", ..Uri::default() };
    assert_eq!(uri::reference("mailto:a@b:c"), Ok(mail));
    assert_eq!(uri::reference("../a:b"), Ok(Uri { path: "../a:b", ..Uri::default() }));
    assert_eq!(uri::reference(""), Ok(Uri::default()));
}

#[test]
fn a_host_is_an_address_only_if_all_of_it_is() {
    assert_eq!(host("//10.0.0.255:1"), Some(Host::Ipv4("10.0.0.255")));
    assert_eq!(host("//10.0.0.256"), Some(Host::Name("10.0.0.256")));
    assert_eq!(host("//1.2.3.4.example"), Some(Host::Name("1.2.3.4.example")));
    assert_eq!(host("//[v1.x]"), Some(Host::IpvFuture("v1.x")));
}

#[test]
fn an_error_names_the_rule_that_was_wanted() {
    assert_eq!(
        uri::reference("/a%2x").unwrap_err().to_string(),
        r#"1:5: expected hex_digit, found "x""#
    );
    assert_eq!(uri::reference("1a:b").unwrap_err().column(), 3);
}

#[test]
fn ipv6_addresses_are_those_of_the_standard_library() {
    let mut valid = 0;
    for seed in seeds(1000) {
        let rng = &mut Rng::new(seed);
        let groups = ["1", "0", "ab", "FFFF", "c0d", "1", "20", "", "", "12345", "1.2.3.4"];
        let groups: Vec<&str> = (0..rng.within(3..=9)).map(|_| *rng.pick(&groups)).collect();
        let address = groups.join(":");
        let is_valid = address.parse::<Ipv6Addr>().is_ok();
        assert_eq!(host(&format!("//[{address}]")).is_some(), is_valid, "{address}");
        valid += usize::from(is_valid);
    }
    assert!(valid >= 50, "only {valid} were valid");
}
