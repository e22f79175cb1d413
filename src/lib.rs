//! The examples of rd, and its tests through the public API.
