//! Where the path of an `include` starts.

use std::path::{Path, PathBuf};

/// As in the macro, an `include` is relative to the crate's manifest. Outside a crate it is
/// relative to the grammar.
pub fn include_base(grammar: &Path) -> PathBuf {
    let folder = grammar.parent().unwrap_or(grammar);
    let absolute = std::path::absolute(grammar).unwrap_or_default();
    let manifest = absolute.ancestors().skip(1).find(|folder| folder.join("Cargo.toml").is_file());
    manifest.unwrap_or(folder).to_owned()
}
