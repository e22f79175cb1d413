pub fn evaluate(src: &str) -> Option<i64> {
    calculator::text(src).ok()
}

peg::parser! {
    grammar calculator() for str {
        pub rule text() -> i64 = _ n:expr() {? n.ok_or("no overflow") }

        rule expr() -> Option<i64> = precedence! {
            l:(@) "+" _ r:@ { l?.checked_add(r?) }
            l:(@) "-" _ r:@ { l?.checked_sub(r?) }
            --
            l:(@) "*" _ r:@ { l?.checked_mul(r?) }
            l:(@) "/" _ r:@ { l?.checked_div(r?) }
            --
            digits:$(['0'..='9']+) _ { digits.parse().ok() }
            "-" _ n:(@) { n?.checked_neg() }
            "(" _ n:expr() ")" _ { n }
        }

        rule _ = quiet! { [' ' | '\t' | '\r' | '\n']* }
    }
}
