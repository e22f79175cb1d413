//! Integer arithmetic. Left recursion makes the operators group to the left.

const OVERFLOW: &str = "the result does not fit in 64 bits";

rd_runtime::grammar! {
    /// Evaluates an expression while it parses it.
    pub mod calc;

    token NUM = r"[0-9]+";

    pub expr: i64 ::= l:expr "+" r:term => { l.checked_add(r).ok_or(OVERFLOW)? }
                    | l:expr "-" r:term => { l.checked_sub(r).ok_or(OVERFLOW)? }
                    | term;

    term: i64 ::= l:term "*" r:factor => { l.checked_mul(r).ok_or(OVERFLOW)? }
                | l:term "/" r:factor => { divide(l, r)? }
                | factor;

    factor: i64 ::= digits:NUM => { digits.parse()? }
                  | "-" n:factor => { n.checked_neg().ok_or(OVERFLOW)? }
                  | "(" expr ")";
}

fn divide(dividend: i64, divisor: i64) -> Result<i64, &'static str> {
    if divisor == 0 {
        return Err("division by zero");
    }
    dividend.checked_div(divisor).ok_or(OVERFLOW)
}
