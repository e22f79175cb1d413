//! Deep input, and a stack of a known size to parse it on.

/// `middle` within `depth` pairs of brackets.
pub fn nest(opener: &str, middle: &str, closer: &str, depth: usize) -> String {
    [&opener.repeat(depth), middle, &closer.repeat(depth)].concat()
}

/// Runs `work` on a thread with a stack of this size.
pub fn with_stack<T: Send>(kibibytes: usize, work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(kibibytes * 1024);
        thread.spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}
