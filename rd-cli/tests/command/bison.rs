//! Random precedence tables, against the parser that Bison makes of them.

use std::process::Command;

use crate::random::Random;
use crate::run::{Folder, Foreign};

const INFIX: [&str; 4] = ["+", "-", "*", "<"];
const PREFIX: [&str; 2] = ["-", "~"];

/// It prints the shape of its argument, as [`Foreign::shape`] does.
const PROGRAM: &str = r#"%%
static const char *input;
int yylex(void) { while (*input == ' ') input++; return *input ? *input++ : 0; }
void yyerror(const char *message) { exit(1); }
int main(int count, char **arguments) { input = arguments[1]; return yyparse(); }
"#;

fn grammar(random: &mut Random) -> String {
    let mut lines = [const { String::new() }; 4];
    for operator in ["'+'", "'-'", "'*'", "'<'", "'~'", "'!'", "'?' ':'", "NEG"] {
        lines[random.below(4)] += &format!(" {operator}");
    }
    let line = |operators| format!("%{}{operators}\n", random.pick(&["left", "right", "nonassoc"]));
    let table: String = lines.iter().filter(|it| !it.is_empty()).map(line).collect();
    let infix =
        INFIX.map(|it| format!("| e '{it}' e {{ SHAPE($$, \"[%s {it} %s]\", $1, $3); }}\n"));
    format!(
        r#"%{{
#include <stdio.h>
#include <stdlib.h>
#define SHAPE(to, ...) {{ char *text = malloc(999); sprintf(text, __VA_ARGS__); to = text; }}
int yylex(void); void yyerror(const char *);
%}}
%define api.value.type {{char *}}
{table}%%
s: e {{ fputs($1, stdout); }};
e: 'x' {{ $$ = "x"; }}
| '-' e %prec NEG {{ SHAPE($$, "[- %s]", $2); }}
| '~' e {{ SHAPE($$, "[~ %s]", $2); }}
| e '!' {{ SHAPE($$, "[%s !]", $1); }}
| e '?' e ':' e {{ SHAPE($$, "[%s ? %s : %s]", $1, $3, $5); }}
{};
{PROGRAM}"#,
        infix.concat()
    )
}

fn expression(random: &mut Random, depth: usize) -> String {
    let kind = if depth == 0 { 0 } else { random.below(8) };
    let (infix, prefix) = (random.pick(&INFIX), random.pick(&PREFIX));
    let mut inner = || expression(random, depth - 1);
    match kind {
        0 => "x".to_owned(),
        1 => format!("{prefix} {}", inner()),
        2 => format!("{} !", inner()),
        3 => format!("{} ? {} : {}", inner(), inner(), inner()),
        _ => format!("{} {infix} {}", inner(), inner()),
    }
}

#[test]
#[ignore = "needs bison and cc"]
fn an_imported_table_groups_as_bison_does() {
    let (random, mut accepted) = (&mut Random(5), 0);
    for _ in 0..12 {
        let text = grammar(random);
        let (folder, imported) = (Folder::with(&[("g.y", &text)]), Foreign::new("g.y", &text));
        let run = |program: &str, arguments: &[&str]| {
            Command::new(program).args(arguments).current_dir(folder.path()).output().unwrap()
        };
        assert!(
            run("bison", &["g.y"]).status.success() && run("cc", &["g.tab.c"]).status.success()
        );
        for _ in 0..15 {
            let input = expression(random, 2);
            let judged = run(folder.path().join("a.out").to_str().unwrap(), &[&input]);
            if judged.status.success() {
                assert_eq!(imported.shape(&input).as_bytes(), judged.stdout, "{input}\n{text}");
                accepted += 1;
            } else {
                imported.rejects(&input);
            }
        }
    }
    assert!(accepted > 90, "{accepted}");
}
