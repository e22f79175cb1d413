//! The forms for characters and counts. Later releases must compile this and pass it as it is.

use rd_runtime::grammar;

grammar! {
    #[tree] #[characters] #[ordered]
    mod record;
    pub record: (&'src str, Vec<&'src str>) ::= name "::" r"[0-9]"{1,3};
    #[leaf] name ::= r"[a-z]+" - "if";
}

grammar! {
    mod counts;
    pub lengths: (usize, usize) ::= a:"a"{2} b:"b"{1,} => { (a.len(), b.len()) };
}

#[test]
fn characters_and_counts() {
    assert_eq!(record::record("iff::12"), Ok(("iff", vec!["1", "2"])));
    assert!(record::record("if::1").is_err() && record::record("a ::1").is_err());
    assert_eq!(record::record_parser().tree("ab::1").to_string(), r#"(record "ab" "::" "1")"#);
    assert_eq!(counts::lengths("a a b b b"), Ok((2, 3)));
}
