//! `rd lsp`: requests about one grammar.

use serde_json::{Value, json};

use super::session::{Session, list, position, string};
use crate::random::Random;

const CALC: &str = r#"mod calc;
/// Digits.
token NUM = r"[0-9]+"; // NUM
#[push(text)] token QUOTE = "'";
mode text { token TEXT = r"[^']+"; #[pop] token QUOTE = "'"; }
precedence { left "+"; prefix negate; }
/// A sum.
pub expr: i64 ::= l:expr "+" r:<expr> => { let expr = l + r; expr }
    | #[level(negate)] "-" expr
    | atom => { 0 };
atom ::= NUM | list<atom> | QUOTE TEXT? QUOTE;
list<expr> ::= "[" expr ** "," "]";
"#;

fn calc() -> Session {
    let mut session = Session::start("lsp", &[]);
    session.set("g", CALC);
    session
}

fn places(session: &mut Session, method: &str, place: &str) -> Vec<String> {
    let locations = session.ask(method, "g", place);
    session.places(&locations)
}

fn rename(session: &mut Session, place: &str, name: &str) -> Result<Value, String> {
    let answer = session.try_ask("rename", "g", place, json!({ "newName": name }));
    answer.map_err(|error| string(&error["message"]))
}

#[test]
fn each_kind_of_name_leads_to_its_declaration() {
    let session = &mut calc();
    assert_eq!(places(session, "definition", "r:<ex‸pr>"), ["g:8 expr"]);
    assert_eq!(places(session, "definition", "expr‸ **"), ["g:12 expr"]);
    assert_eq!(places(session, "definition", "‸NUM |"), ["g:3 NUM"]);
    assert_eq!(places(session, "definition", "‸QUOTE;"), ["g:4 QUOTE", "g:5 QUOTE"]);
    assert_eq!(places(session, "definition", "push(‸text"), ["g:5 text"]);
    assert_eq!(places(session, "definition", "level(‸negate"), ["g:6 negate"]);
    assert_eq!(session.ask("definition", "g", "let ‸expr"), Value::Null);
}

#[test]
fn references_leave_out_rust_comments_and_parameters_of_the_same_name() {
    let session = &mut calc();
    let rule = ["g:8 expr", "g:8 expr", "g:8 expr", "g:9 expr"];
    assert_eq!(places(session, "references", "pub ‸expr"), rule);
    assert_eq!(places(session, "references", "left ‸\"+\""), ["g:6 \"+\"", "g:8 \"+\""]);
    assert_eq!(list(&session.ask("documentHighlight", "g", "pub ‸expr")).len(), rule.len());
    let uses_only = json!({ "context": { "includeDeclaration": false } });
    let uses = session.try_ask("references", "g", "token ‸NUM", uses_only).unwrap();
    assert_eq!(session.places(&uses), ["g:11 NUM"]);
}

#[test]
fn a_rename_changes_the_name_and_nothing_else() {
    let session = &mut calc();
    let range = session.ask("prepareRename", "g", "<e‸xpr> =>");
    assert_eq!(session.covered("g", &range), "expr");
    let edit = rename(session, "pub ‸expr", "sum").unwrap();
    session.apply(&edit);
    let renamed =
        CALC.replace("expr: i64 ::= l:expr \"+\" r:<expr>", "sum: i64 ::= l:sum \"+\" r:<sum>");
    assert_eq!(session.text("g"), renamed.replace("\"-\" expr", "\"-\" sum"));
    session.folder.feed("check -", &session.text("g")).ok();
}

#[test]
fn a_rename_that_could_change_the_language_is_refused() {
    let session = &mut calc();
    for (place, name, reason) in [
        ("‸atom ::=", "NUM", "`NUM` is already in use in `calc`"),
        ("list<‸expr>", "atom", "`atom` is already in use in `calc`"),
        ("‸atom ::=", "two words", "`two words` cannot be a name"),
        ("‸atom ::=", "", "`` cannot be a name"),
        ("‸atom ::=", "empty", "`empty` cannot be a name"),
        ("push(‸text", "main", "`main` is already in use in `calc`"),
        ("left ‸\"+\"", "plus", "a literal has no name to change"),
    ] {
        assert_eq!(rename(session, place, name), Err(reason.to_owned()));
    }
    assert!(rename(session, "‸atom ::=", "text").is_ok(), "modes have names of their own");
    for broken in ["other ::= atom , atom;", "other ::= \"atom;"] {
        session.set("g", &format!("{CALC}{broken}"));
        assert!(rename(session, "‸atom ::=", "term").unwrap_err().contains("a syntax error"));
    }
}

#[test]
fn hover_shows_the_rule_its_docs_and_its_sets() {
    let session = &mut calc();
    let mut hover = |place| string(&session.ask("hover", "g", place)["contents"]["value"]);
    let rule = r#"```rd
pub expr: i64 ::=
    expr "+" expr
  | "-" expr
  | atom;
```

A sum.

FIRST: `NUM` `QUOTE` `"-"` `"["`

FOLLOW: `"+"` `$`"#;
    assert_eq!(hover("l:‸expr"), rule);
    assert!(
        hover("‸list<atom>").ends_with("FIRST: `\"[\"`\n\nFOLLOW: `\"+\"` `\",\"` `\"]\"` `$`")
    );
    assert_eq!(hover("‸NUM |"), "```rd\ntoken NUM = r\"[0-9]+\";\n```\n\nDigits.");
    assert_eq!(hover("expr ‸\"+\""), "`left`, at level 1 of 2; 1 binds loosest.");

    session.set("g", "mod g; s ::= maybe '`' missing; maybe ::= 'a'?;");
    let sets = string(&session.ask("hover", "g", "maybe")["contents"]["value"]);
    assert!(sets.ends_with("FIRST: `\"a\"` `ε`\n\nFOLLOW: ``\"`\"``"), "{sets}");
}

#[test]
fn completion_follows_the_context_in_a_half_written_grammar() {
    let session = &mut calc();
    let names = ["expr", "atom", "list", "new", "NUM", "QUOTE", "TEXT", "empty"];
    let mut complete = |ending: &str| {
        session.set("g", &format!("{CALC}{}", ending.replace('‸', "")));
        session.completions("g", &format!("\"]\";\n{ending}")).join(" ")
    };
    assert_eq!(complete("new ::= ( NUM [ a‸"), names.join(" "));
    assert_eq!(complete("new<X> ::= x:‸ , ;"), format!("X {}", names.join(" ")));
    assert_eq!(complete("new ::= #[level(‸"), "negate NUM QUOTE TEXT");
    assert_eq!(complete("#[push(‸)]"), "text main");
    assert_eq!(complete("precedence { l‸"), "left right nonassoc prefix postfix");
    assert!(complete("#[gr‸").contains("greedy"));
    assert!(complete("#[allow(‸").contains("unused_rule"));
    assert!(complete("to‸").contains("token skip"));
    for nothing in ["new ::= \"a‸\";", "new ::= // a‸", "new ::= NUM => { a‸ };", "token ‸"]
    {
        assert_eq!(complete(nothing), "", "{nothing}");
    }
}

#[test]
fn a_malformed_rule_still_leads_to_definitions() {
    let session = &mut calc();
    session.set("g", &format!("{CALC}new ::= ( x:atom , NUM;"));
    assert_eq!(places(session, "definition", "x:‸atom"), ["g:11 atom"]);
}

#[test]
fn symbols_are_a_tree_or_a_list_as_the_client_takes_them() {
    let session = &mut calc();
    let module = session.ask("documentSymbol", "g", "")[0].clone();
    let names =
        |symbols: &Value| list(symbols).iter().map(|it| string(&it["name"])).collect::<Vec<_>>();
    assert_eq!(module["name"], "calc");
    assert_eq!(names(&module["children"]), ["NUM", "QUOTE", "text", "expr", "atom", "list"]);
    assert_eq!(names(&module["children"][2]["children"]), ["TEXT", "QUOTE"]);
    assert!(session.covered("g", &module["children"][3]["range"]).ends_with("| atom => { 0 };"));

    let mut session = Session::with("lsp", &[], json!({}));
    session.set("g", CALC);
    let flat = session.ask("documentSymbol", "g", "");
    assert_eq!((&flat[4]["name"], &flat[4]["containerName"]), (&json!("TEXT"), &json!("text")));
}

#[test]
fn semantic_tokens_cover_the_grammar_and_not_the_rust_around_it() {
    let mut session = Session::start("lsp", &[]);
    let grammar = "mod g; /* é\r\n😀 */ token N = r\"n\";\r\n#[greedy] token<X> ::= x:X N | \"😀\" token<N> => { x };";
    session.set("g.rs", &format!("const N: &str = \"😀\"; grammar! {{ {grammar} }} // rust"));
    let expected = "keyword mod, namespace g, comment /* é, comment 😀 */, keyword token, \
        enumMember* N, regexp r\"n\", decorator greedy, function* token, typeParameter* X, \
        operator ::=, variable x, typeParameter X, enumMember N, operator |, string \"😀\", \
        function token, enumMember N, operator =>";
    assert_eq!(session.colours("g.rs").join(", "), expected);
}

/// Set RD_MUTATIONS for a longer run.
#[test]
fn no_mutated_grammar_makes_a_request_or_a_check_fail() {
    let count = std::env::var("RD_MUTATIONS").map_or(100, |it| it.parse().unwrap());
    let (mut session, random) = (Session::start("lsp", &[]), &mut Random(2));
    for _ in 0..count {
        let (file, whole) = random.pick(&[("g.rd", "@"), ("g.rs", "fn é() { grammar! { @ } }")]);
        let mut text: Vec<char> = whole.replace('@', CALC).chars().collect();
        for _ in 0..=random.below(4) {
            let (at, copy) = (random.below(text.len()), random.pick(&text));
            match random.below(6) {
                0 => text.truncate(at + 1),
                1 => text[at] = copy,
                2 => text[at] = ' ',
                _ => text.insert(
                    at,
                    random.pick(&['😀', '\u{feff}', '\'', '"', '\\', '(', '}', '#', ';']),
                ),
            }
        }
        let cursor = text[..random.below(text.len() + 1)].iter().collect::<String>().len();
        let text: String = text.into_iter().collect();
        session.set(file, &text);
        session.colours(file);
        let more = json!({ "position": position(&text, cursor), "newName": "fresh" });
        for method in
            ["completion", "hover", "references", "rename", "documentSymbol", "codeAction"]
        {
            let answer = session.try_ask(method, file, "", more.clone());
            assert!(answer.err().is_none_or(|error| error["code"] == -32803), "{method}: {text}");
        }
        let published = json!(std::mem::take(&mut session.client.backlog)).to_string();
        assert!(!published.contains("could not finish"), "{text}");
    }
}
