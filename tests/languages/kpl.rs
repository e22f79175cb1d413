//! The `kpl` example.

use crate::examples::kpl::grammar::kpl;
use crate::examples::kpl::grammar::kpl::ast::{Expr, Routine, Sign, Statement, Term};
use crate::support::corpus::{self, Source};

fn program(statement: &str) -> String {
    format!("program p; begin\n{statement}\nend.")
}

#[test]
fn the_sample_program_parses() {
    let program = kpl::program(include_str!("../../examples/kpl/primes.kpl")).unwrap();
    let routines = program.block.routines.iter();
    let routines: Vec<_> = routines
        .map(|(Routine::Function { name, .. } | Routine::Procedure { name, .. })| *name)
        .collect();
    assert_eq!((program.name, routines), ("Primes", vec!["Square", "CrossMultiples"]));
}

#[test]
fn else_belongs_to_the_nearest_if() {
    let src = program("if a = 1 then IF b < 2 Then x := 1 ELSE (* two *) x := 2");
    let body = kpl::program(&src).unwrap().block.body;
    let [Statement::If { then, otherwise: None, .. }] = &body[..] else { panic!("{body:?}") };
    assert!(matches!(**then, Statement::If { otherwise: Some(_), .. }), "{then:?}");
}

#[test]
fn a_sign_takes_the_first_term() {
    let src = program("x := -1 * 2 - 'c'");
    let body = kpl::program(&src).unwrap().block.body;
    let [Statement::Assign { value: Expr::Subtract { left, right, .. }, .. }] = &body[..] else {
        panic!("{body:?}")
    };
    let Expr::Signed { sign: Sign::Minus { .. }, term: term @ Term::Multiply { .. }, .. } = &**left
    else {
        panic!("{left:?}")
    };
    assert_eq!([term.span(), right.span()].map(|it| &src[it.range()]), ["1 * 2", "'c'"]);
}

#[test]
fn a_statement_is_followed_by_a_semicolon_end_or_else() {
    let error = kpl::program(&program("if a = 1 then call f(1) x")).unwrap_err();
    let mut expected = error.expected().to_vec();
    expected.sort();
    assert_eq!((error.line(), error.column()), (2, 25));
    assert_eq!(expected, [r#"";""#, r#""else""#, r#""end""#]);
}

#[test]
#[ignore = "reads RD_DATA"]
fn shared_data_course_programs_parse() {
    let paths = corpus::files(&corpus::data("kpl"), "kpl");
    assert_eq!(paths.len(), 13);
    for Source { path, text } in paths.into_iter().map(Source::read) {
        kpl::program(&text)
            .unwrap_or_else(|error| panic!("{}", error.render(path.display(), &text)));
    }
}
