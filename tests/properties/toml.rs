//! The ABNF of TOML, imported and given to the real macro, on the files of toml-test.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use rd_cli::import::{Format, import};
use rd_grammar::source::Source;

use crate::batch::runtime_arguments;
use crate::support::corpus::{self, data, files};

/// Prints how many of the files that it is given are TOML.
const DRIVER: &str = r#"
fn main() {
    let is_toml = |path: &String| std::fs::read_to_string(path).is_ok_and(|src| toml::toml(&src).is_ok());
    print!("{}", std::env::args().skip(1).filter(is_toml).count());
}
"#;

#[test]
#[ignore = "needs RD_DATA"]
fn shared_data_toml_files_get_their_verdicts_from_the_macro() {
    let abnf = corpus::Source::read(data("toml/toml.abnf")).text;
    let imported = import(Format::Abnf, Source::new("toml.abnf", &abnf), None, &|_| Ok(None));
    let source = format!("rd_runtime::grammar! {{\n{}}}\n{DRIVER}", imported.result.unwrap().text);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    fs::write(folder.join("toml.rs"), source).unwrap();
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "-Dwarnings", "toml.rs"]).args(runtime_arguments());
    let output = rustc.current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    for (kind, count, accepted) in [("toml/valid", 210, "210"), ("toml/invalid", 399, "0")] {
        let paths = files(&data(kind), "toml");
        let output = Command::new(folder.join("toml")).args(&paths).output().unwrap();
        assert_eq!((paths.len(), &*String::from_utf8_lossy(&output.stdout)), (count, accepted));
    }
}
