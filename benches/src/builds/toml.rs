//! The ABNF of TOML, imported and compiled by the macro, against peers with the same rules.

use std::env;
use std::path::{Path, PathBuf};

use super::app::{App, import, source};

/// Has a program of its own run the races on `$RD_DATA/toml`.
pub fn toml() {
    let data =
        PathBuf::from(env::var_os("RD_DATA").expect("RD_DATA must name a folder")).join("toml");
    let data = data.canonicalize().unwrap();
    let app = App::new("toml", &["rd-runtime", "cpu-time", "peg", "pest", "pest_derive", "toml"]);
    app.write("spec.rd", &import(&data.join("toml.abnf")).replacen("mod toml;", "mod spec;", 1));
    for (module, path) in [
        ("main", "benches/language/toml.rs"),
        ("race", "benches/src/race.rs"),
        ("table", "benches/src/table.rs"),
        ("with_peg", "benches/peers/src/toml/peg.rs"),
        ("with_pest", "benches/peers/src/toml/pest.rs"),
    ] {
        app.write(&format!("src/{module}.rs"), &source(path));
    }
    app.fetch();
    let lock_file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../Cargo.lock");
    print!("{}", app.run_release(&[data.into(), lock_file.into()]));
}
