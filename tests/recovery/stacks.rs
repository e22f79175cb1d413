//! Deep input on stacks of many sizes, with default settings.

use rd_runtime::ErrorKind;

use crate::depth::{nest, with_stack};
use crate::lua;

fn tables(depth: usize) -> String {
    format!("x = {}", nest("{", "", "}", depth))
}

#[test]
fn deep_input_is_too_deep_on_small_threads() {
    let functions = nest("f(function() ", "", " end)", 5000);
    for kibibytes in [256, 512, 1024] {
        for src in [&tables(5000), &functions] {
            let kinds = with_stack(kibibytes, || {
                let parsed = lua::chunk(src).unwrap_err().kind();
                let recovered = lua::chunk_parser().recover(src).1[0].kind();
                [parsed, recovered, lua::chunk_parser().tree(src).errors()[0].kind()]
            });
            assert_eq!(kinds, [ErrorKind::TooDeep; 3], "{kibibytes} KiB");
        }
    }
}

#[test]
fn shallow_input_parses_on_a_small_thread() {
    assert!(with_stack(256, || lua::chunk(&tables(8)).is_ok()));
}

#[test]
#[cfg(any(target_os = "linux", target_os = "macos", windows))]
fn a_large_stack_is_used_and_a_raised_nesting_limit_is_still_guarded() {
    assert!(with_stack(32 * 1024, || lua::chunk(&tables(450)).is_ok()));

    let src = tables(200_000);
    let parse = || lua::chunk_parser().nesting_limit(usize::MAX).parse(&src).unwrap_err().kind();
    assert_eq!(with_stack(512, parse), ErrorKind::TooDeep);
}
