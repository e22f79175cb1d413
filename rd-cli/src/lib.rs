//! The library behind the `rd` command. It has no stable API.
