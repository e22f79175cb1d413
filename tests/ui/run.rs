//! What rustc prints for each diagnostic. `TRYBUILD=overwrite` records it anew.

#[test]
fn rustc_prints_what_is_recorded() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}
