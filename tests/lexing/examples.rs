//! The examples `query`, `template`, `script` and `logos`.

use crate::shown;

#[path = "../../examples/query"]
mod query {
    pub mod grammar;
    pub mod table;
}

#[path = "../../examples/script"]
mod script {
    pub mod ast;
    pub mod grammar;
    pub mod interpreter;
    pub mod prompt;
}

#[path = "../../examples/logos/grammar.rs"]
mod durations;
#[path = "../../examples/template/grammar.rs"]
mod template;

fn select(sql: &str) -> Result<String, String> {
    shown(query::grammar::sql::query(sql)).map(query::table::Query::run)
}

#[test]
fn soft_keywords_name_columns_in_any_case() {
    let sql = "select NAME, desc From products order BY limit desc LIMIT 2";
    assert_eq!(select(sql).unwrap(), "name | desc\nchalk | a box of twelve\nrope | 30 m of hemp");
    let sql = "SELECT name FROM products /* a /* b */ */ -- c
        WHERE desc = 'a miner''s lamp' OR price >= 40 AND NOT (limit <> 2) ORDER BY price, name;";
    assert_eq!(select(sql).unwrap(), "name\ncompass\nlantern");
    let error = select("select * from products where price = 'low'").unwrap_err();
    assert_eq!(error, "1:30: a number cannot be compared with text");
    let error = select("select * from products limit -1").unwrap_err();
    assert_eq!(error, "1:30: the limit is out of range");
}

#[test]
fn a_template_nests_strings_in_holes() {
    let variables = [("name".to_owned(), "Ada".to_owned())].into();
    let letter = include_str!("../../examples/template/letter.txt");
    for letter in [letter.to_owned(), format!("\u{feff}{}", letter.replace('\n', "\r\n"))] {
        let expected = "Dear Ada,\n\nWelcome to THE CAFÉ, Ada!\nYour first visit costs $0.\n";
        assert_eq!(template::template::text(&letter, &variables).unwrap(), expected);
    }
    let error = shown(template::template::text("a\n${\"${ age }\"}", &variables)).unwrap_err();
    assert_eq!(error, "2:7: `age` is not set");
}

fn run(src: &str) -> (String, Option<String>) {
    let mut interpreter = script::interpreter::Interpreter::new(Vec::new());
    let fault = interpreter.run(&script::grammar::script::program(src).unwrap()).unwrap();
    (String::from_utf8(interpreter.output).unwrap(), fault)
}

#[test]
fn a_script_runs() {
    assert_eq!(
        run(include_str!("../../examples/script/collatz.script")),
        ("27 111\n".into(), None)
    );
    assert_eq!(
        run("print -2 * 3 - 4 - -1\nprint 1 / 0"),
        ("-9\n".into(), Some("division by zero".into()))
    );
    assert_eq!(run("def f():\n return f()\nprint f()").1.unwrap(), "calls are nested too deeply");
}

#[test]
fn a_comment_does_not_swallow_lines_that_end_in_a_lone_cr() {
    assert_eq!(select("-- all\rselect name from products limit 1\r").unwrap(), "name\nanvil");
    let error = shown(script::grammar::script::program("# one\rprint 1\r")).err().unwrap();
    assert_eq!(error, "1:6: unexpected character U+000D (a carriage return)");
}

#[test]
fn the_prompt_reads_on_while_the_input_is_incomplete() {
    let (typed, mut screen) =
        ("x = (1 +\n2)\nif x:\n  print x\n  print 4\n\nprint +\n", Vec::new());
    script::prompt::prompt(typed.as_bytes(), &mut screen).unwrap();
    let screen = String::from_utf8(screen).unwrap();
    let start = ">>> ... >>> ... ... ... 3\n4\n>>> error: expected an expression, found \"+\"";
    assert!(screen.starts_with(start), "{screen}");
}

#[test]
fn logos_tokens_are_parsed() {
    assert_eq!(durations::seconds("2 * (1h 30min) + 45s - 5s"), Ok(10_840));
    assert_eq!(shown(durations::seconds("1h +\n €")).unwrap_err(), "2:2: invalid token");
    let error = shown(durations::seconds("1h + )")).unwrap_err();
    assert_eq!(error, r#"1:6: expected a number or "(", found ")""#);
}
