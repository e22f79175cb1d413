//! Operators of every shape under one table.

use rd_runtime::grammar;

use crate::compiler::refusals;
use crate::complaint;

grammar! {
    mod mixed;
    token NAME = r"[a-z]";
    precedence {
        right "?";
        prefix "not";
        nonassoc "<" ">";
        left "+" "-";
        left "*";
        prefix "-";
        right "^";
        postfix "!" "(";
    }
    exp: String ::= l:exp op:binop r:exp => { format!("({l} {op} {r})") }
                  | op:unop e:exp => { format!("({op} {e})") }
                  | c:exp "?" t:exp ":" e:exp => { format!("({c} ? {t} : {e})") }
                  | e:exp "!" => { format!("({e} !)") }
                  | f:exp "(" args:exp ** "," ")" => { format!("({f} [{}])", args.join(", ")) }
                  | name:NAME => { name.into() };
    binop: &'src str ::= "<" | ">" | "+" | "-" | "*" | "^";
    unop: &'src str ::= "-" | "not";
}

#[test]
fn operators_group_as_the_table_says() {
    for (src, grouped) in [
        ("a - b + c * d", "((a - b) + (c * d))"),
        ("a ^ b ^ c", "(a ^ (b ^ c))"),
        ("-a ^ b * c", "((- (a ^ b)) * c)"),
        ("a ^ -b * c", "((a ^ (- b)) * c)"),
        ("a * not b + c", "(a * (not (b + c)))"),
        ("-f(a, b < c)()!", "(- (((f [a, (b < c)]) []) !))"),
        ("a ? b ? c : d : e ? f : g", "(a ? (b ? c : d) : (e ? f : g))"),
        ("not a ? b : c < d", "((not a) ? b : (c < d))"),
    ] {
        assert_eq!(mixed::exp(src).unwrap(), grouped);
    }
}

#[test]
fn a_nonassociative_operator_cannot_be_chained() {
    assert_eq!(
        complaint(mixed::exp("a < b < c")),
        r#"1:7 "!" "(" "*" "+" "-" "?" "^" end of input"#
    );
    assert_eq!(mixed::exp("a < b + c > d").unwrap_err().column(), 11);
}

#[test]
fn a_nonassociative_operator_may_also_close_its_expression() {
    grammar! {
        mod g;
        precedence { nonassoc "<" ">"; }
        pub tag ::= "[" exp ">" "]";
        pub bare ::= exp;
        exp ::= exp "<" exp | exp ">" exp | "n";
    }
    assert_eq!(g::tag("[n < n > ]"), Ok(()));
    assert_eq!(complaint(g::tag("[n < n > n > ]")), r#"1:10 "]""#);
    assert_eq!(complaint(g::bare("n < n > n")), "1:7 end of input");
}

#[test]
fn juxtaposition_leaves_a_minus_sign_to_subtraction() {
    grammar! {
        mod g;
        token NAME = r"[a-z]";
        precedence { left "-"; prefix negate; left apply; }
        exp: String ::= #[level(apply)] f:exp x:exp => { format!("({f} {x})") }
                      | l:exp "-" r:exp => { format!("({l} - {r})") }
                      | #[level(negate)] "-" e:exp => { format!("(-{e})") }
                      | "(" exp ")"
                      | name:NAME => { name.into() };
    }
    assert_eq!(g::exp("f x y - g z").unwrap(), "(((f x) y) - (g z))");
    assert_eq!(g::exp("-f (-x) - -y").unwrap(), "((-(f (-x))) - (-y))");
}

#[test]
fn an_operator_outside_the_table_is_not_guessed_at() {
    let grammar = r#"mod g; precedence { left "+"; } e ::= e "+" e | e "*" e | "n";"#;
    let refusals = refusals(grammar);
    assert!(!refusals.is_empty() && refusals.iter().all(|it| *it == "ambiguity"), "{refusals:?}");
}
