//! The trees and traces of the grammars that compiler courses start with.

use rd_runtime::{Error, TraceRow, grammar};

grammar! { #[tree] mod sums; E -> E "+" T | T; T -> T "*" F | F; F -> "(" E ")" | "id"; }

grammar! {
    #[tree] mod leaning;
    Expr -> Term Rest; Rest -> empty | "+" Expr | "-" Expr; Term -> r"[0-9]+";
}

grammar! { #[tree] mod letters; S -> "a" A B | "b" B; A -> "a" A | "b"; B -> "b"; }

grammar! { #[tree] mod factored; S -> "c" A "d"; A -> "a" "b" | "a"; }

grammar! {
    mod bytes;
    list ::= byte+;
    byte: u8 ::= digits:r"[0-9]+" => { digits.parse()? };
}

fn rows(parse: impl FnOnce(&mut dyn FnMut(TraceRow<'_>)) -> Result<(), Error>) -> Vec<String> {
    let mut rows = Vec::new();
    let result = parse(&mut |row| rows.push(row.to_string()));
    assert_eq!(result.is_ok(), rows.last().unwrap().ends_with("accept"));
    rows
}

#[test]
fn left_recursion_gives_the_tree_as_written() {
    let tree = |src| sums::E_parser().tree(src).to_string();
    assert_eq!(tree("id + id"), r#"(E (E (T (F "id"))) "+" (T (F "id")))"#);
    assert_eq!(tree("id*id*id"), r#"(E (T (T (T (F "id")) "*" (F "id")) "*" (F "id")))"#);
    assert_eq!(tree("(id)"), r#"(E (T (F "(" (E (T (F "id"))) ")")))"#);
}

#[test]
fn right_recursion_leans_right() {
    assert_eq!(
        leaning::Expr_parser().tree("8 - 3 - 2").to_string(),
        r#"(Expr (Term "8") (Rest "-" (Expr (Term "3") (Rest "-" (Expr (Term "2") (Rest))))))"#
    );
}

#[test]
fn a_tree_prints_its_input_back() {
    let cases = [("bb", true), ("abb", true), (" aa abb\n", true), ("ab", false), ("abbb", false)];
    for (src, is_valid) in cases.into_iter().chain([("", false)]) {
        let tree = letters::S_parser().tree(src);
        assert_eq!(tree.text(), src);
        assert_eq!(tree.errors().is_empty(), is_valid, "{src}");
        assert_eq!(tree.errors().first(), letters::S(src).err().as_ref());
    }
    assert_eq!(letters::S_parser().tree("aabb").to_string(), r#"(S "a" (A "a" (A "b")) (B "b"))"#);
}

#[test]
fn factoring_leaves_no_mark_on_the_tree() {
    assert_eq!(factored::S_parser().tree("cad").to_string(), r#"(S "c" (A "a") "d")"#);
    assert_eq!(factored::S_parser().tree("cabd").to_string(), r#"(S "c" (A "a" "b") "d")"#);
}

#[test]
fn the_trace_is_the_table_of_the_lecture() {
    let table = [
        r#"id + id $  E -> T E'"#,
        r#"id + id $  T -> F T'"#,
        r#"id + id $  F -> "id""#,
        r#"id + id $  match "id""#,
        r#"   + id $  T' -> ε"#,
        r#"   + id $  E' -> "+" T E'"#,
        r#"   + id $  match "+""#,
        r#"     id $  T -> F T'"#,
        r#"     id $  F -> "id""#,
        r#"     id $  match "id""#,
        r#"        $  T' -> ε"#,
        r#"        $  E' -> ε"#,
        r#"        $  accept"#,
    ];
    assert_eq!(rows(|print| sums::E_parser().trace(print).parse("id + id")), table);
}

#[test]
fn a_trace_ends_at_the_error() {
    let syntax = rows(|print| sums::E_parser().trace(print).parse("id + * id"));
    assert_eq!(syntax.last().unwrap(), r#"     * id $  error: expected "(" or "id", found "*""#);

    let action = rows(|print| bytes::list_parser().trace(print).parse("1 300 2"));
    assert_eq!(action.iter().filter(|row| row.contains("match")).count(), 2);
    assert!(action.last().unwrap().ends_with("error: number too large to fit in target type"));
}

#[test]
fn a_row_shows_a_window_of_a_long_input() {
    let src = "id +\r\n".repeat(100) + "id";
    let rows = rows(|print| sums::E_parser().trace(print).parse(&src));
    assert_eq!(rows[0].trim_start(), "id + id + id + id + id + id + id…  E -> T E'");
    let action_column = |row: &String| row.chars().position(|it| it == '…' || it == '$');
    assert!(rows.iter().all(|row| action_column(row) == Some(33)));
}
