//! What the machine finds out about a grammar as it runs, and keeps from one parse to the next.

#[cfg(feature = "std")]
use std::sync::Mutex;

use super::Shortcuts;
use super::ahead::Pool;

/// What is known about one grammar, and no parse is using. A parse takes out what it needs, and so
/// holds no lock while it runs. Without `std`, memory may be too scarce to keep anything.
#[derive(Default)]
pub struct Cache {
    pub(super) dfas: Pool,
    #[cfg(feature = "std")]
    shortcuts: Mutex<Option<Shortcuts>>,
}

impl Cache {
    /// An empty one.
    #[must_use]
    pub const fn new() -> Self {
        Self {
            dfas: Pool::new(),
            #[cfg(feature = "std")]
            shortcuts: Mutex::new(None),
        }
    }

    /// Keeps these shortcuts, or none, and gives those that it had.
    pub(super) fn swap_shortcuts(&self, shortcuts: Option<Shortcuts>) -> Option<Shortcuts> {
        #[cfg(feature = "std")]
        if let Ok(mut kept) = self.shortcuts.lock() {
            return core::mem::replace(&mut kept, shortcuts);
        }
        shortcuts
    }
}

impl core::fmt::Debug for Cache {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("Cache").finish_non_exhaustive()
    }
}
