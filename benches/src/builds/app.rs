//! Small applications that are written to a scratch folder and built there.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};
use std::{env, fs};

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");

pub struct App {
    folder: PathBuf,
}

/// The text of a file, by its path from the project's root.
pub fn source(path: &str) -> String {
    fs::read_to_string(Path::new(BENCHES).join("..").join(path)).unwrap()
}

/// What `rd import` makes of a grammar.
pub fn import(grammar: &Path) -> String {
    let mut import = Command::new(env!("CARGO"));
    import.args(["run", "--quiet", "--package=rd-cli", "--", "import"]).arg(grammar);
    String::from_utf8(run(import.current_dir(Path::new(BENCHES).join(".."))).stdout).unwrap()
}

impl App {
    /// An application with nothing built. It names each dependency as the benchmark itself does,
    /// and gets the same version.
    pub fn new(name: &str, dependencies: &[&str]) -> Self {
        let app = Self { folder: scratch().join(name) };
        app.clean();
        // From git, Cargo builds rd as it builds the peers. A path it would take for the user's own
        // code, to be linted and compiled incrementally.
        let root = Path::new(BENCHES).parent().unwrap().display();
        let manifests = source("benches/peers/Cargo.toml")
            + &source("benches/language/dependencies.toml")
            + &format!("rd-runtime = {{ git = \"file://{root}\" }}");
        let line = |name: &&str| {
            let line = manifests.lines().find(|it| it.starts_with(&format!("{name} = ")));
            format!("{}\n", line.unwrap())
        };
        let mut manifest =
            "[workspace]\n[package]\nname = \"app\"\nedition = \"2024\"\n".to_owned();
        manifest += "[profile.release]\nstrip = true\n[dependencies]\n";
        manifest.extend(dependencies.iter().map(line));
        if dependencies.contains(&"lalrpop-util") {
            manifest += &format!("[build-dependencies]\n{}", line(&"lalrpop"));
            app.write("build.rs", &source("benches/peers/build.rs"));
        }
        app.write("Cargo.toml", &manifest);
        app.write("Cargo.lock", &source("benches/Cargo.lock"));
        app
    }

    pub fn write(&self, path: &str, text: &str) {
        let path = self.folder.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn clean(&self) {
        let target = self.folder.join("target");
        if target.exists() {
            fs::remove_dir_all(target).unwrap();
        }
    }

    pub fn fetch(&self) {
        run(Command::new(env!("CARGO")).args(["fetch", "--quiet"]).current_dir(&self.folder));
    }

    /// The time of a debug build, with Cargo's defaults.
    pub fn build(&self) -> Duration {
        self.fetch();
        let start = Instant::now();
        run(&mut self.cargo("build"));
        start.elapsed()
    }

    /// The bytes of the stripped release binary. The applications share these dependencies.
    pub fn release_size(&self) -> u64 {
        let target = scratch().join("release-target");
        run(self.cargo("build").arg("--release").env("CARGO_TARGET_DIR", &target));
        let binary = target.join("release/app").with_extension(env::consts::EXE_EXTENSION);
        fs::metadata(binary).unwrap().len()
    }

    /// What a release build prints when it is run.
    pub fn run_release(&self, arguments: &[OsString]) -> String {
        let mut cargo = self.cargo("run");
        cargo.args(["--release", "--"]).args(arguments);
        String::from_utf8(
            run(cargo.env("CARGO_TARGET_DIR", scratch().join("release-target"))).stdout,
        )
        .unwrap()
    }

    /// How long rustc says that it takes to expand all the macros of the application.
    pub fn expansion(&self) -> Duration {
        let mut cargo = self.cargo("rustc");
        cargo.args(["--profile=check", "--", "-Ztime-passes"]).env("RUSTC_BOOTSTRAP", "app");
        let report = String::from_utf8(run(&mut cargo).stderr).unwrap();
        let line = report.lines().find(|line| line.ends_with("\tmacro_expand_crate")).unwrap();
        let seconds = line.trim_start_matches("time:").split(';').next().unwrap();
        Duration::from_secs_f64(seconds.trim().parse().unwrap())
    }

    fn cargo(&self, command: &str) -> Command {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args([command, "--offline", "--quiet"]).current_dir(&self.folder);
        cargo.env("CARGO_TARGET_DIR", self.folder.join("target"));
        cargo
    }
}

/// A folder beside the benchmark's own program.
fn scratch() -> PathBuf {
    env::current_exe().unwrap().with_file_name("applications")
}

pub fn run(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    output
}
