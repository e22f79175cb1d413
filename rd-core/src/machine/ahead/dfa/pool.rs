//! Keeps a grammar's DFAs from one parse to the next. Parses that run at one time have one each.

#[cfg(feature = "std")]
use std::{
    sync::{Arc, Mutex, OnceLock},
    vec::Vec,
};

use super::states::Dfa;

/// The DFAs that are kept once their parses are over. Busy threads hand theirs on at once, so this bounds only
/// what a burst leaves behind.
#[cfg(feature = "std")]
const MAX_IDLE: usize = 8;

/// The DFAs of one grammar that no parse is using.
#[derive(Default)]
pub(crate) struct Pool {
    #[cfg(feature = "std")]
    idle: OnceLock<Arc<Mutex<Vec<Dfa>>>>,
}

/// A DFA that goes back to its pool when it is dropped.
pub(super) struct Lease {
    pub dfa: Dfa,
    #[cfg(feature = "std")]
    home: Arc<Mutex<Vec<Dfa>>>,
}

impl Pool {
    pub const fn new() -> Self {
        Self {
            #[cfg(feature = "std")]
            idle: OnceLock::new(),
        }
    }

    /// The DFA that was used last, or a new one.
    pub(super) fn lease(&self) -> Option<Lease> {
        #[cfg(feature = "std")]
        {
            let home = Arc::clone(self.idle.get_or_init(Arc::default));
            let dfa = home.lock().ok().and_then(|mut idle| idle.pop());
            Some(Lease { dfa: dfa.unwrap_or_default(), home })
        }
        #[cfg(not(feature = "std"))]
        None
    }
}

#[cfg(feature = "std")]
impl Drop for Lease {
    fn drop(&mut self) {
        if let Ok(mut idle) = self.home.lock()
            && idle.len() < MAX_IDLE
        {
            idle.push(core::mem::take(&mut self.dfa));
        }
    }
}
