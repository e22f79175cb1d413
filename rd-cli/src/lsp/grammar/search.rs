//! Finds the grammars that include files, since an included file does not name them.

use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use super::workspace::{Grammar, Purpose, Subject};
use crate::include_base;

/// The most files and folders that are looked at. A grammar outside any crate may lie in a home
/// folder.
const MAX_ENTRIES: usize = 20_000;

/// The files whose grammars include the document.
pub fn includers(subject: &Subject) -> Vec<PathBuf> {
    let includes_it = |grammar: &Grammar| grammar.places.source(&subject.buffer.uri) > Some(0);
    let roots = roots(subject).filter(|(_, grammars)| grammars.iter().any(includes_it));
    roots.map(|(path, _)| path).collect()
}

/// The files in the editor and in the document's crate that may include others, and their grammars.
pub fn roots(subject: &Subject) -> impl Iterator<Item = (PathBuf, Vec<Grammar>)> {
    let mut paths: BTreeSet<_> =
        subject.open.iter().filter_map(|document| document.path.clone()).collect();
    paths.extend(subject.buffer.path.iter().flat_map(|path| files_under(&include_base(path))));
    paths.into_iter().filter_map(|path| {
        let buffer = subject.load(&path, Purpose::Navigate)?;
        let is_root = buffer.text.contains("include") && !buffer.is_fragment();
        is_root.then(|| (path, subject.read(&buffer, Purpose::Navigate)))
    })
}

/// The `.rd` and `.rs` files, nearest first. Links are not followed, so there is no cycle.
fn files_under(folder: &Path) -> Vec<PathBuf> {
    let (mut files, mut folders) = (Vec::new(), VecDeque::from([folder.to_owned()]));
    let mut budget = MAX_ENTRIES;
    while let Some(folder) = folders.pop_front() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(budget) {
            budget -= 1;
            let (path, name, Ok(kind)) = (entry.path(), entry.file_name(), entry.file_type())
            else {
                continue;
            };
            if kind.is_dir() && name != "target" && !name.as_encoded_bytes().starts_with(b".") {
                folders.push_back(path);
            } else if kind.is_file()
                && path.extension().is_some_and(|extension| extension == "rd" || extension == "rs")
            {
                files.push(path);
            }
        }
    }
    files
}
