//! An error in included code names its file, line and rule.

rd_runtime::grammar! {
    mod calc;

    include "../../../tmp/faulty.rd";
}

fn main() {}
