//! The `lua` example, against the reference manual and `luac`.

use std::io::Write;
use std::process::{Command, Stdio};

use rd_runtime::Error;

use crate::examples::lua::ast::{Exp, Stat};
use crate::examples::lua::grammar::lua;
use crate::support::corpus::{self, Source};
use crate::support::lua::{Mutation, tokens};
use crate::support::rng::{Rng, seeds};

/// What luac checks beyond the syntax.
const NOT_SYNTAX: [&str; 9] = [
    "no visible label",
    "already defined",
    "jumps into the scope",
    "break outside",
    "unknown attribute",
    "attempt to assign to const",
    "multiple to-be-closed",
    "outside a vararg function",
    "too many",
];

fn grouping(exp: &Exp<'_>) -> String {
    match exp {
        Exp::Binary(left, op, right) => format!("({} {op:?} {})", grouping(left), grouping(right)),
        Exp::Unary(op, operand) => format!("({op:?} {})", grouping(operand)),
        Exp::Numeral(numeral) => numeral.to_string(),
        other => format!("{other:?}"),
    }
}

#[test]
fn operators_group_as_the_manual_says() {
    for (src, grouped) in [
        ("1 or 2 and 3 < 4 | 5", "(1 Or (2 And (3 Lt (4 BitOr 5))))"),
        ("1 << 2 & 3 ~ 4 | 5", "((((1 Shl 2) BitAnd 3) BitXor 4) BitOr 5)"),
        ("1 .. 2 .. 3 - 4 - 5 // 6", "(1 Concat (2 Concat ((3 Sub 4) Sub (5 FloorDiv 6))))"),
        ("-1 ^ -2 ^ 3 * ~4", "((Neg (1 Pow (Neg (2 Pow 3)))) Mul (BitNot 4))"),
        ("not 1 == 2", "((Not 1) Eq 2)"),
    ] {
        let src = format!("return {src}");
        assert_eq!(grouping(&lua::chunk(&src).unwrap().returns.unwrap()[0]), grouped);
    }
}

#[test]
fn a_bracket_on_the_next_line_goes_on_with_the_call() {
    let stats = |src| lua::chunk(src).unwrap().stats;
    assert!(matches!(stats("a = b + c\n(print or io.write)('done')")[..], [Stat::Assign(..)]));
    assert!(matches!(stats("f()\n(g)()")[..], [Stat::Call(_)]));
    assert!(matches!(stats("a = 1\n(g)()")[..], [Stat::Assign(..), Stat::Call(_)]));
}

#[test]
fn only_variables_are_assigned_to_and_only_calls_are_statements() {
    lua::chunk("f().x, (a)[1] = 1, 2 a.b:c 'd' {}").unwrap();
    for (src, column) in [("f() = 1", 5), ("(a) = 1", 5), ("a, f() = 1", 8), ("a.b", 4)] {
        assert_eq!(lua::chunk(src).unwrap_err().column(), column, "{src}");
    }
}

#[test]
fn strings_are_decoded() {
    let block =
        lua::chunk("return '\\65\\x42\\u{e9}\\z \n \\n', [==[\r\na]]\r\n]==] --[[ ]]").unwrap();
    let string = |text: &'static str| Exp::String(text.as_bytes().into());
    assert_eq!(block.returns.unwrap(), [string("ABé\n"), string("a]]\n")]);
}

#[test]
fn brackets_and_blocks_nest_up_to_the_limit() {
    let parse = |src: &str| lua::chunk(src).map(drop);
    crate::assert_nests(parse, ["return ", "(", "1", ")"]);
    crate::assert_nests(parse, ["return ", "{", "1", "}"]);
    crate::assert_nests(parse, ["", "do ", "", " end"]);
}

#[test]
#[ignore = "reads RD_LUA_FILES"]
fn real_files_parse() {
    let files = corpus::lua_files();
    for Source { path, text } in &files {
        lua::chunk(text).unwrap_or_else(|error| panic!("{}", error.render(path.display(), text)));
    }
    println!("{} files", files.len());
}

#[test]
#[ignore = "needs luac5.4, and reads RD_LUA_FILES"]
fn mutated_files_get_the_verdict_and_the_line_that_luac_gives() {
    let files = corpus::lua_files();
    let files: Vec<_> = files.iter().map(|file| (file, tokens(&file.text))).collect();
    let files: Vec<_> = files.into_iter().filter(|(_, tokens)| !tokens.is_empty()).collect();
    let (mut valid, mut invalid, seeds) = (0, 0, seeds(2200));
    for seed in seeds.clone() {
        let rng = &mut Rng::new(seed);
        let (file, tokens) = rng.pick(&files);
        let mutation = Mutation::random(rng, tokens);
        let text = mutation.apply(&file.text);
        let complaint = luac(&text);
        if complaint.as_ref().is_some_and(|it| NOT_SYNTAX.iter().any(|check| it.contains(check))) {
            continue;
        }
        let theirs = complaint.as_ref().map(|it| it.split(':').nth(2).unwrap().parse().unwrap());
        let error = lua::chunk(&text).err();
        // luac gives the line on which the offending token ends, or else the input.
        let end = |it: &Error| if it.span().is_empty() { text.len() } else { it.span().end };
        let ours = error.as_ref().map(|it| 1 + text[..end(it)].matches('\n').count());
        let path = file.path.display();
        assert_eq!(ours, theirs, "RD_SEED={seed} {path} {mutation:?}\n{error:?}\n{complaint:?}");
        *(if error.is_some() { &mut invalid } else { &mut valid }) += 1;
    }
    println!("agreed on {valid} valid and {invalid} invalid mutations");
    assert!((valid + invalid) * 11 >= seeds.count() * 10, "too many were left aside");
}

/// What luac has against a program, as `luac5.4: stdin:LINE: message`.
fn luac(text: &str) -> Option<String> {
    let mut luac = Command::new("luac5.4");
    let luac = luac.args(["-p", "-"]).stdin(Stdio::piped()).stderr(Stdio::piped());
    let mut luac = luac.spawn().expect("luac5.4 runs");
    // It stops reading at the first error.
    let _ = luac.stdin.take().unwrap().write_all(text.as_bytes());
    let output = luac.wait_with_output().unwrap();
    (!output.status.success()).then(|| String::from_utf8_lossy(&output.stderr).into_owned())
}
