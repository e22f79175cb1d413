//! What rustc prints for each diagnostic. `TRYBUILD=overwrite` records it anew.

#[test]
fn rustc_prints_what_is_recorded() {
    // The cases are built in a crate under `target`, which is where their `include` starts from.
    let included = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("faulty.rd");
    std::fs::write(included, include_str!("faulty.rd")).unwrap();
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}
