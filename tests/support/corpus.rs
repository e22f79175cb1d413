//! Files that tests read. Those from outside the project are for ignored tests only.

use std::path::{Path, PathBuf};
use std::{env, fs};

/// A file and its text.
pub struct Source {
    pub path: PathBuf,
    pub text: String,
}

impl Source {
    pub fn read(path: PathBuf) -> Self {
        let text = fs::read_to_string(&path);
        Self { text: text.unwrap_or_else(|error| panic!("{}: {error}", path.display())), path }
    }
}

/// A path in the data folder that `RD_DATA` names.
pub fn data(path: &str) -> PathBuf {
    folder("RD_DATA").join(path)
}

/// canada.json, citm_catalog.json and twitter.json.
pub fn large_json_files() -> [Source; 3] {
    ["canada", "citm_catalog", "twitter"]
        .map(|name| Source::read(data(&format!("json/{name}.json"))))
}

/// The Lua files under `RD_LUA_FILES`, where Debian's lua-penlight, luarocks and prosody are unpacked.
pub fn lua_files() -> Vec<Source> {
    let paths = files(&folder("RD_LUA_FILES"), "lua");
    assert!(paths.len() >= 300, "RD_LUA_FILES holds only {} Lua files", paths.len());
    paths.into_iter().map(Source::read).collect()
}

/// The regular files with an extension anywhere under `folder`, in order.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    let entries = fs::read_dir(folder);
    for entry in entries.unwrap_or_else(|error| panic!("{}: {error}", folder.display())) {
        let entry = entry.unwrap();
        let (path, kind) = (entry.path(), entry.file_type().unwrap());
        if kind.is_dir() {
            found.extend(files(&path, extension));
        } else if kind.is_file() && path.extension().is_some_and(|it| it == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

fn folder(variable: &str) -> PathBuf {
    env::var_os(variable).unwrap_or_else(|| panic!("{variable} must name a folder")).into()
}
