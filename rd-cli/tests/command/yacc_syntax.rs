//! The corners of Bison's syntax.

use crate::run::Foreign;

#[track_caller]
fn imports_as(text: &str, rule: &str) {
    Foreign::new("g.y", text).has(&[rule]);
}

#[test]
fn a_character_may_have_an_alias() {
    let text = "%token '-' \"minus\" '*' \"times\"\n%left \"minus\"\n%left '*'\n%%\n\
                e: e \"minus\" e | e \"times\" e | 'n';";
    assert_eq!(Foreign::new("g.y", text).shape("n - n * n - n"), "[[n - [n * n]] - n]");
}

#[test]
fn the_error_token_has_other_names() {
    imports_as("%token error \"bad\"\n%%\ns: 'x' | \"bad\" 'y' | YYerror 'z';", "s ::= \"x\";");
}

#[test]
fn zero_in_any_base_is_the_end_of_the_input() {
    let grammar = Foreign::new("g.y", "%token STOP 0X00 TEN 0x10\n%%\ns: TEN STOP;");
    assert_eq!(grammar.shape("TEN"), "TEN");
}

#[test]
fn a_name_may_start_with_a_dot() {
    imports_as("%%\ns: .opt.x 'b'\n.opt.x: 'a';", "s ::= _opt_x \"b\";");
}

#[test]
fn line_directives_are_passed_over() {
    assert_eq!(
        Foreign::new("g.y", "#line 1 \"g.m4\"\n%%\ns: 'a'\n#line 9\n'b';").shape("ab"),
        "[a b]"
    );
}

#[test]
fn code_ends_where_c_says() {
    imports_as("%{\nchar *s = \"%}\"; // %}\n/* %} */\n%}\n%%\ns: 'a';", "s ::= \"a\";");
    imports_as("%%\ns: 'a' { <% } { %> } 'b';", "s ::= \"a\" \"b\";");
}
