//! One message for each cause, at the user's own tokens, and all causes in one run.

use crate::{check, summary};

#[track_caller]
fn gives(text: &str, expected: &[&str]) {
    assert_eq!(summary(&check(text)), expected, "{text}");
}

#[track_caller]
fn helps(text: &str, expected: &str) {
    let found = check(text).diagnostics;
    let [only] = &found[..] else { panic!("{text}: {found:#?}") };
    assert!(only.help.as_ref().is_some_and(|it| it.contains(expected)), "{text}: {only:#?}");
}

#[test]
fn independent_faults_come_in_one_run() {
    gives(
        r#"token NUM = r"[0-9]+"; token GAP = r" *";
        s: u8 ::= "a" sum | "b" lsit | "c" GAP => { 0 } | "d" "e";
        sum: u8 ::= sum "+" sum => { 0 } | NUM => { 1 };
        list ::= NUM*"#,
        &[
            "missing_semicolon *",
            "undefined_name lsit",
            r#"missing_value "d" "e""#,
            r#"empty_token r" *""#,
            r#"ambiguity sum "+" sum"#,
        ],
    );
    gives(
        r#"s ::= a b c d; a ::= "a" a; b ::= b | "b"; c ::= ("c"?)*; d ::= "d" %;"#,
        &["syntax %", "never_ends a", r#"empty_repetition ("c"?)*"#, "cycle b"],
    );
    gives(
        r#"token A = r"("; token B = r"[b"; s ::= A B;"#,
        &[r#"bad_pattern r"(""#, r#"bad_pattern r"[b""#],
    );
}

#[test]
fn a_fault_has_no_echo() {
    gives("s ::= gone gone | \"(\" gone \")\";", &["undefined_name gone"]);
    gives("s: u8 ::= \"(\" gone \")\";", &["undefined_name gone"]);
    gives("s ::= a b; a ::= \"x\" b; b ::= \"y\" b;", &["never_ends b"]);
    gives("A -> A \"x\" | A;", &["never_ends A"]);
    gives("s ::= NUM; token NUM r\"[0-9]+\";", &["syntax r\"[0-9]+\""]);
    gives("#[gredy] s ::= \"if\" s [\"else\" s] | \"x\";", &["unknown_attribute gredy"]);
    gives("precedence { lft \"+\"; } e ::= e \"+\" e | \"n\";", &["syntax lft"]);
    gives(
        "precedence { left \"+\"; } e ::= e op e | \"n\"; ops ::= \"+\";",
        &["undefined_name op"],
    );
    gives("precedence { left apply; } e ::= #[level(aply)] e e | \"n\";", &["undefined_name aply"]);
    gives("e ::= e \"+\" \"n\"; e ::= \"n\";", &["duplicate e"]);
    gives("token A = \"a\"; token A = \"a\"; s ::= A;", &["duplicate A"]);
    gives("include \"absent.rd\"; s ::= from_there;", &["include \"absent.rd\""]);
    gives("e ::= e \"+\" e | e \"*\" e | \"-\" e | e \"!\" | \"n\";", &["ambiguity e \"+\" e"]);
    gives("s ::= l<\"a\"> l<\"b\">; l<X>: u8 ::= X | empty;", &["missing_value empty"]);
}

#[test]
fn habits_of_other_tools_get_our_spelling() {
    for arrow in ["=", ":", ":=", "<-", "=>", "::"] {
        helps(&format!("s {arrow} \"x\";"), "`s ::= …;`");
    }
    helps("s: u8 = \"x\" => { 1 };", "`s: Type ::= …;`");
    helps("s ::= \"x\" / \"y\" / \"z\";", "write `|`");
    helps("s: usize ::= x:\"x\" { x.len() };", "write `=> { … }`");
    helps("s: u8 ::= \"x\" => 1;", "an action is a block");
    helps("s ::= t t ::= \"x\";", "ends with `;`");
    helps("s ::= t t: u8 ::= \"x\" => { 1 };", "ends with `;`");
    helps("token N = r\"n\" s ::= N;", "ends with `;`");
    helps("s ::= N token N = r\"n\";", "ends with `;`");
    helps("s ::= \"x\", \"y\";", "only a space between");
    helps("s ::= \"x\" ~ \"y\";", "only a space between");
    helps("s ::= 'a'..'z';", "r\"[a-z]\"");
    helps("s ::= [a-z]+;", "r\"[a-z]\"");
    helps("s ::= \"[0-9]+\";", "r\"[0-9]+\"");
    helps("s ::= \"\\d+\";", "r\"\\d+\"");
    helps("s ::= \"x\" EOF;", "matches the whole input");
    helps("s ::= \"x\" | epsilon;", "`empty`");
    helps("s ::= \"x\" NEWLINE;", "#[indent]");
    helps("s ::= 'if';", "double quotes");
    helps("s → \"x\";", "`->`");
    helps("s ::= t'; t' ::= \"x\";", "E_rest");
    helps("rule s ::= \"x\";", "no keyword");
    helps("%left \"+\"; s ::= \"x\";", "precedence");
    helps("NUM = r\"[0-9]+\";", "token NUM =");
    helps("s ::= <l:t> \"x\"; t ::= \"y\";", "label:item");
    helps("s: u8 ::= \"x\" => { 1 }, | \"y\" => { 2 };", "remove the comma");
    helps("s ::= \"x\"{3,2};", "count");
}

#[test]
fn an_ambiguity_names_a_likely_slip() {
    for (text, expected) in [
        ("<e> ::= <e> + <t> | <t>; <t> ::= \"n\";", "to match the sign, write \"+\""),
        ("e ::= \"n\" | \"n\";", "one of them may be a slip"),
    ] {
        let found = check(text).diagnostics;
        assert!(found[0].notes.iter().any(|it| it.contains(expected)), "{found:#?}");
    }
}

#[test]
fn a_faulty_grammar_keeps_its_interface() {
    for text in [
        "extern T { A = T::A; } pub s ::= A; A ::= \"x\";",
        "pub s ::= l<\"x\", \"y\">; l<X, X> ::= X;",
        "pub s ::= %;",
        "pub s ::= s s | \"x\";",
    ] {
        let outcome = check(text);
        let module = rd_grammar::generate_outline(outcome.file().unwrap()).expect(text);
        assert!(outcome.has_errors() && module.to_string().contains("fn s_parser"), "{text}");
    }
}

#[test]
fn near_names_are_suggested() {
    helps("s ::= exrp; expr ::= \"x\";", "did you mean `expr`?");
    helps("token NUM = r\"[0-9]+\"; s ::= num;", "did you mean `NUM`?");
    helps("s ::= l<\"x\">; l<Item> ::= item;", "did you mean `Item`?");
    helps("#[backtrak] s ::= \"x\";", "did you mean `backtrack`?");
    helps("#[allow(unused_rules)] s ::= \"x\";", "did you mean `unused_rule`?");
    helps("#[push(txt)] token Q = \"'\"; mode text { token T = \"t\"; } s ::= Q T;", "`text`");
    helps("tokn N = r\"n\"; s ::= N;", "did you mean `token`?");
}

#[test]
fn warnings_can_be_allowed() {
    for (code, header, declaration) in [
        ("unused_rule", "s ::= \"x\";", "t ::= \"y\";"),
        ("unused_token", "s ::= \"x\";", "token T = \"y\";"),
        ("unused_annotation", "", "#[greedy] s ::= \"x\";"),
        ("unused_annotation", "", "#[backtrack] s ::= \"x\" | \"y\";"),
        ("unused_annotation", "s ::= T;", "#[ignore_case] token T = \"+\";"),
        ("plain_regex", "", "s ::= \"[a-z]\";"),
    ] {
        let found = check(&format!("{header} {declaration}")).diagnostics;
        assert_eq!(found.iter().map(|it| it.code.name()).collect::<Vec<_>>(), [code]);
        gives(&format!("{header} #[allow({code})] {declaration}"), &[]);
        gives(&format!("#[allow({code})] mod m; {header} {declaration}"), &[]);
    }
    gives("precedence { left \"+\"; } s ::= \"x\";", &["unused_level \"+\""]);
    gives("#[allow(unused_level)] mod m; precedence { left \"+\"; } s ::= \"x\";", &[]);
    gives("s ::= \"x\"; #[allow(unused_rule)] t ::= u; u ::= \"y\";", &[]);
}

#[test]
fn what_is_used_in_any_way_is_not_warned_of() {
    gives("token PLUS = \"+\"; s ::= \"+\";", &[]);
    gives("token N = r\"[0-9]+\"; s ::= r\"[0-9]+\";", &[]);
    gives("s ::= &(t) \"x\" | \"x\" \"y\"; t ::= \"x\" \"z\";", &[]);
    gives("token SHR = \">>\"; split \">>\"; s ::= \"<\" s? \">\";", &[]);
    gives("s ::= l<t>; l<X> ::= X+; t ::= \"x\";", &[]);
    gives("#[greedy] s ::= \"if\" s [\"else\" s] | \"x\";", &[]);
    gives("precedence { left \"+\"; } e ::= #[level(\"+\")] e e | \"n\";", &[]);
}

#[test]
fn any_word_can_name_a_rule() {
    let words = [
        "token", "skip", "type", "mod", "pub", "mode", "soft", "extern", "include", "self", "empty",
    ];
    for word in words {
        gives(&format!("mod m; pub s ::= {word} \"x\"; {word} ::= \"y\";"), &[]);
        gives(&format!("mod m; pub {word}: u8 ::= \"y\" => {{ 1 }};"), &[]);
    }
}

#[test]
fn what_follows_a_group_declares_nothing() {
    gives("s ::= \"a\" (&(\"b\") empty => {} | \"c\") \"b\" | (\"d\") empty => {};", &[]);
    gives("s: usize ::= (\"a\") n:\"b\" { n };", &["missing_arrow { n }"]);
}

#[test]
fn declarations_must_fit_together() {
    gives("token a = \"x\"; a ::= \"y\";", &["duplicate a"]);
    gives("s ::= a:\"x\" a:\"y\";", &["duplicate a"]);
    gives("s ::= l<\"x\", \"y\">; l<X, X> ::= X;", &["duplicate X"]);
    gives("pub a ::= \"x\"; pub a_parser ::= \"y\";", &["duplicate a_parser"]);
    gives("#[indent] mod m; token NEWLINE = \"x\"; s ::= NEWLINE;", &["duplicate NEWLINE"]);
    gives("precedence { left \"+\"; right \"+\"; } e ::= e \"+\" e | \"n\";", &["duplicate \"+\""]);
    gives("s ::= l; l<X> ::= X;", &["wrong_arguments l"]);
    gives("s ::= t<\"x\">; t ::= \"y\";", &["wrong_arguments t<\"x\">"]);
    gives("pub l<X> ::= X;", &["no_entry l"]);
    gives("mod m;", &["no_entry m"]);
    gives("extern T { A = T::A; } s ::= A \"+\";", &["undefined_name \"+\""]);
    gives("extern T { A = T::A; } skip r\" \"; s ::= A;", &["extern_lexer r\" \""]);
}
