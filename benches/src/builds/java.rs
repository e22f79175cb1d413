//! ANTLR's grammar of Java, imported and compiled by the macro, on real files.

use std::env;
use std::process::Command;

use rd_benches::table::Line;

use super::app::{App, run, source};

/// The time to build it, to parse `$RD_JAVA_FILES`, and to end on a sum of what may be casts.
pub fn java() {
    let (Some(grammar), Some(files)) =
        (env::var_os("RD_JAVA_GRAMMAR"), env::var_os("RD_JAVA_FILES"))
    else {
        return;
    };
    let mut import = Command::new(env!("CARGO"));
    import.args(["run", "--quiet", "--package=rd-cli", "--", "import"]).arg(grammar);
    let imported = run(import.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))).stdout;
    let app = App::new("java", &["rd-runtime"]);
    app.write("java.rd", &String::from_utf8(imported).unwrap());
    app.write("src/main.rs", "fn main() {}");
    app.build();
    app.write("src/main.rs", &source("benches/src/builds/java_main.rs"));
    Line::new(
        "Seconds that ANTLR's Java grammar adds to a debug build",
        "",
        app.build().as_secs_f64(),
    )
    .print();

    let report = app.run_release(&[files]);
    let numbers: Vec<f64> = report.split_whitespace().map(|it| it.parse().unwrap()).collect();
    let [count, bytes, parsing, casts] = numbers[..] else { panic!("{report}") };
    Line::new(
        format!("Nanoseconds for each byte of {count} Java files"),
        "",
        parsing * 1e9 / bytes,
    )
    .from(format!("{:.0} MB/s", bytes / parsing / 1e6), "")
    .print();
    Line::new("Seconds for 1,000 terms of Java's `(a) + …`, sound or broken", "", casts)
        .at_most(1.0)
        .print();
}
