//! Asks the system where the stack of the current thread lies.

use core::ops::Range;

/// The addresses of this thread's stack, where the system tells them.
pub(crate) fn bounds() -> Option<Range<usize>> {
    system::bounds()
}

#[cfg(all(feature = "std", not(miri), target_os = "linux"))]
mod system {
    use core::cell::OnceCell;
    use core::ffi::{c_int, c_void};
    use core::ops::Range;

    /// Room for a `pthread_attr_t`, which has at most 64 bytes in glibc and musl.
    #[repr(C, align(16))]
    struct Attributes([u8; 128]);

    #[allow(unsafe_code)]
    unsafe extern "C" {
        fn pthread_self() -> usize;
        fn pthread_getattr_np(thread: usize, attributes: *mut Attributes) -> c_int;
        fn pthread_attr_getstack(
            attributes: *const Attributes,
            start: *mut *mut c_void,
            size: *mut usize,
        ) -> c_int;
        fn pthread_attr_destroy(attributes: *mut Attributes) -> c_int;
        #[cfg(target_env = "musl")]
        fn getpid() -> c_int;
        #[cfg(target_env = "musl")]
        fn gettid() -> c_int;
    }

    /// For the main thread glibc reads a file, so the answer is kept.
    pub fn bounds() -> Option<Range<usize>> {
        std::thread_local!(static BOUNDS: OnceCell<Option<Range<usize>>> = const { OnceCell::new() });
        BOUNDS.with(|bounds| bounds.get_or_init(ask).clone())
    }

    #[allow(unsafe_code)]
    fn ask() -> Option<Range<usize>> {
        // Of the main thread's stack, musl tells only the part that has been used so far.
        // SAFETY: neither function takes an argument or can fail.
        #[cfg(target_env = "musl")]
        if unsafe { getpid() == gettid() } {
            return None;
        }
        let (mut attributes, mut start, mut size) =
            (Attributes([0; 128]), core::ptr::null_mut(), 0);
        // SAFETY: all pointers are to locals that are large enough. The attributes are read and
        // destroyed only once they have been filled in, and `start` is never read through.
        let status = unsafe {
            if pthread_getattr_np(pthread_self(), &raw mut attributes) != 0 {
                return None;
            }
            let status =
                pthread_attr_getstack(&raw const attributes, &raw mut start, &raw mut size);
            pthread_attr_destroy(&raw mut attributes);
            status
        };
        (status == 0).then(|| start.addr()..start.addr() + size)
    }
}

#[cfg(all(feature = "std", not(miri), target_os = "macos"))]
mod system {
    use core::ffi::c_void;
    use core::ops::Range;

    #[allow(unsafe_code)]
    unsafe extern "C" {
        fn pthread_self() -> usize;
        fn pthread_get_stackaddr_np(thread: usize) -> *mut c_void;
        fn pthread_get_stacksize_np(thread: usize) -> usize;
    }

    #[allow(unsafe_code)]
    pub fn bounds() -> Option<Range<usize>> {
        // SAFETY: both functions only read the record of a thread, and the current one is alive.
        let (end, size) = unsafe {
            let thread = pthread_self();
            (pthread_get_stackaddr_np(thread).addr(), pthread_get_stacksize_np(thread))
        };
        Some(end.checked_sub(size)?..end)
    }
}

#[cfg(all(feature = "std", not(miri), windows))]
mod system {
    use core::ops::Range;

    #[allow(unsafe_code)]
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetCurrentThreadStackLimits(start: *mut usize, end: *mut usize);
    }

    /// The guard pages, and those that are promised to the handler of an overflow.
    const UNUSABLE: usize = 32 * 1024;

    #[allow(unsafe_code)]
    pub fn bounds() -> Option<Range<usize>> {
        let (mut start, mut end) = (0, 0);
        // SAFETY: it writes one word through each pointer, and both are to locals.
        unsafe { GetCurrentThreadStackLimits(&raw mut start, &raw mut end) };
        Some(start.checked_add(UNUSABLE)?..end)
    }
}

#[cfg(not(all(
    feature = "std",
    not(miri),
    any(target_os = "linux", target_os = "macos", windows)
)))]
mod system {
    pub fn bounds() -> Option<core::ops::Range<usize>> {
        None
    }
}

#[cfg(all(test, feature = "std", not(miri)))]
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
mod tests {
    use std::thread::Builder;

    /// The safe twin is what the thread was asked to have. The system may round that up, or hand
    /// out the stack of a thread that has ended, so no other test uses these sizes.
    #[test]
    fn the_bounds_hold_a_local_and_have_the_size_that_was_asked_for() {
        for size in [192 << 10, 16 << 20] {
            let check = move || {
                let (local, bounds) = (0_u8, super::bounds().unwrap());
                assert!(bounds.contains(&(&raw const local).addr()));
                assert!(bounds.len().abs_diff(size) <= 64 << 10, "{} for {size}", bounds.len());
            };
            Builder::new().stack_size(size).spawn(check).unwrap().join().unwrap();
        }
    }
}
