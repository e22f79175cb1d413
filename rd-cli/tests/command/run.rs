//! Runs the binary in a folder of its own.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

pub struct Folder(PathBuf);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("rd-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let folder = Self(std::env::temp_dir().join(name));
        files.iter().for_each(|(name, text)| folder.write(name, text.as_bytes()));
        folder.write("empty.txt", b"");
        folder
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(Path::new(env!("CARGO_BIN_EXE_rd")));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn rd(&self, arguments: &str) -> Ran {
        self.feed(arguments, "")
    }

    pub fn feed(&self, arguments: &str, input: &str) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        // A command that fails early never reads it.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

impl Ran {
    /// Its result, if it succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    #[track_caller]
    pub fn says(&self, status: i32, parts: &[&str]) {
        assert_eq!(self.status, status, "{}", self.err);
        for part in parts {
            assert!(self.err.contains(part), "no {part:?} in\n{}", self.err);
        }
    }
}

/// Another tool's grammar, imported. Of several files, it is the first.
pub struct Foreign {
    folder: Folder,
    pub imported: Ran,
}

impl Foreign {
    #[track_caller]
    pub fn new(name: &str, text: &str) -> Self {
        Self::with(&[(name, text)])
    }

    #[track_caller]
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder::with(files);
        let imported = folder.rd(&format!("import {}", files[0].0));
        imported.says(0, &[]);
        folder.write("imported.rd", imported.out.as_bytes());
        Self { folder, imported }
    }

    #[track_caller]
    pub fn has(&self, parts: &[&str]) {
        for part in parts {
            assert!(self.imported.out.contains(part), "no {part:?} in\n{}", self.imported.out);
        }
    }

    /// The tree of an input, with the names of its rules and the quotes left out, and no
    /// brackets around a single token.
    #[track_caller]
    pub fn shape(&self, input: &str) -> String {
        let ran = self.folder.feed("parse imported.rd - --format json", input);
        assert_eq!(ran.status, 0, "{}\n{}", self.imported.out, ran.err);
        shape(&serde_json::from_str::<serde_json::Value>(&ran.out).unwrap()["tree"])
            .unwrap_or_default()
    }

    #[track_caller]
    pub fn tree(&self, input: &str) -> String {
        let ran = self.folder.feed("parse imported.rd -", input);
        assert_eq!(ran.status, 0, "{}\n{}", self.imported.out, ran.err);
        ran.out.trim_end().to_owned()
    }

    #[track_caller]
    pub fn rejects(&self, input: &str) {
        let ran = self.folder.feed("parse imported.rd - --quiet", input);
        assert!(
            ran.status == 1 && ran.err.contains("<stdin>:"),
            "{input}\n{}\n{}",
            self.imported.out,
            ran.err
        );
    }
}

fn shape(element: &serde_json::Value) -> Option<String> {
    let Some(children) = element["children"].as_array() else {
        return element["text"].as_str().map(str::to_owned);
    };
    let mut parts: Vec<String> = children.iter().filter_map(shape).collect();
    if parts.len() > 1 { Some(format!("[{}]", parts.join(" "))) } else { parts.pop() }
}
