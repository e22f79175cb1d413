//! A syntax-directed translation from infix to reverse Polish notation.
//!
//! Actions run children first and left to right, which is the order of the output, so no rule
//! needs a value.

rd_runtime::grammar! {
    /// Appends one line to `out` for each statement.
    pub mod rpn(out: &mut String);

    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    token NUM = r"[0-9]+";

    // Right recursion like this runs as a loop, so a list may be of any length.
    pub list -> expr (";" => { out.push('\n') }) list
              | empty;

    expr -> expr op:("+" | "-") term => { emit(out, op) }
          | term;

    term -> term op:("*" | "/") factor => { emit(out, op) }
          | factor;

    factor -> operand:(NAME | NUM) => { emit(out, operand) }
            | "(" expr ")";
}

fn emit(out: &mut String, word: &str) {
    if !out.is_empty() && !out.ends_with('\n') {
        out.push(' ');
    }
    out.push_str(word);
}
