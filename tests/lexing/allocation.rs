//! Lexing sound input allocates nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Whether the input parses, and whether that allocates.
fn run(parse: fn(&str) -> bool, src: &str) -> (bool, bool) {
    let before = ALLOCATIONS.get();
    (parse(src), ALLOCATIONS.get() > before)
}

#[test]
fn without_state() {
    rd_runtime::grammar! {
        mod plain;
        skip r"\s+";
        skip nested("(*", "*)");
        token LONG = fenced(r"\[(=*)\[", "]$1]");
        soft "let";
        split "<<";
        all ::= (r"\w+" | "let" "=" | "?" "<" "<" | "<<" | LONG)*;
    }
    let parse = |src: &str| plain::all(src).is_ok();
    assert_eq!(run(parse, "let = let été (* (* *) *) ? << [=[ ]] ]=]"), (true, false));
    assert_eq!(run(parse, "let $"), (false, true));
}

#[test]
fn with_modes_and_indentation() {
    rd_runtime::grammar! {
        #[indent] mod layered;
        #[push(string)] token QUOTE = "'";
        mode string { token TEXT = r"[^']+"; #[pop] token QUOTE = "'"; }
        line ::= QUOTE TEXT QUOTE NEWLINE [INDENT line+ DEDENT];
    }
    assert_eq!(run(|src| layered::line(src).is_ok(), "'a'\n  'b'\n    'c'\n  'd'"), (true, false));
}
