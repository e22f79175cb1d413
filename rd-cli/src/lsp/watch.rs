//! Notices that files have changed on disk.
//!
//! It polls. A grammar has few files, they may lie outside the editor's workspace, and not every
//! editor can watch files for a server.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

/// A file as it was at one moment.
#[derive(Deserialize, Serialize)]
pub struct Stamp {
    path: PathBuf,
    /// The time of the last change, and the length. A missing file has neither.
    state: Option<(SystemTime, u64)>,
}

impl Stamp {
    /// Taken before the file is read, so that a change during the reading is not missed.
    pub fn of(path: &Path) -> Self {
        let state = path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())));
        Self { path: path.to_owned(), state }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_stale(&self) -> bool {
        Self::of(&self.path).state != self.state
    }
}
