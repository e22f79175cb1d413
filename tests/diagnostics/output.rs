//! What the macro expands to, beside the parser's behaviour.

use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};

fn expand(text: &str) -> TokenStream {
    rd_grammar::expand(text.parse().unwrap(), Path::new(""))
}

/// The text of each `#[doc = "…"]`, at any depth.
fn docs(tokens: TokenStream, found: &mut Vec<String>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    if let [TokenTree::Ident(name), _, TokenTree::Literal(text)] = &tokens[..]
        && name == "doc"
    {
        found.push(text.to_string().replace("\\n", "\n").replace("\\\"", "\""));
    }
    for token in tokens {
        if let TokenTree::Group(group) = token {
            docs(group.stream(), found);
        }
    }
}

#[test]
fn doc_comments_stand_beside_their_bnf() {
    let grammar = r#"
        /// Sums.
        mod sums;
        /// A whole number.
        token NUM = r"[0-9]+";
        /// A sum of terms.
        pub sum: u8 ::= first:term rest:{"+" term} => { first };
        /// A number, or a list.
        term: u8 ::= ["-"] NUM => { 1 } | list<sum> => { 2 };
        list<X> ::= "[" X ** "," "]";
    "#;
    let mut found = Vec::new();
    docs(expand(grammar), &mut found);
    for expected in [
        "Sums.\n\n# Grammar",
        "A sum of terms.\n\nParses the whole input as `sum`.\n\n```text\nsum ::= term (\"+\" term)*\n```",
        "A number, or a list.\n\n```text\nterm ::= \"-\"? NUM | list<sum>\n```",
        "```text\nlist<X> ::= \"[\" X ** \",\" \"]\"\n```",
        "A whole number.\n\n```text\ntoken NUM = r\"[0-9]+\"\n```",
    ] {
        assert!(found.iter().any(|it| it.contains(expected)), "{expected}\n{found:#?}");
    }
}

/// Each new hash map of the standard library has another order, so one process can show this.
#[test]
fn the_output_is_the_same_each_time() {
    let lua = include_str!("../../examples/lua/grammar.rs");
    let (_, lua) = lua.split_once("grammar! {").unwrap();
    let lua = lua.trim_end().strip_suffix('}').unwrap();
    for text in [lua, &lua.replace("#[greedy]", "")] {
        assert!(expand(text).to_string() == expand(text).to_string());
    }
}

#[test]
fn every_other_level_of_an_expression_is_inlined() {
    let level = |name, below| format!("pub {name} ::= {name} \"{name}\" {below} | {below};");
    let mut rules = ["ab", "bc", "cd", "de", "ef"].map(|it| level(&it[..1], &it[1..]));
    // Entries are numbered as written, so either order must keep the copies from multiplying.
    for expected in [["b", "d"], ["e", "c"]] {
        let code = expand(&format!(r#"mod g; {} f ::= "x";"#, rules.concat())).to_string();
        let is_inlined = |name: &&str| code.contains(&format!("inline (always))] fn {name} ("));
        let inlined: Vec<&str> =
            ["a", "b", "c", "d", "e", "f"].into_iter().filter(is_inlined).collect();
        assert!(
            inlined.len() == 2 && expected.iter().all(|it| inlined.contains(it)),
            "{inlined:?}"
        );
        rules.reverse();
    }
}

#[test]
fn levels_with_a_group_between_them_are_not_inlined() {
    let level = |name, below| {
        format!("{name} ::= {name} \"{name}\" ({below} {below}) | ({below} {below});")
    };
    let rules = ["ab", "bc", "cd", "de"].map(|it| level(&it[..1], &it[1..]));
    let code = expand(&format!(r#"mod g; {} e ::= "x";"#, rules.concat())).to_string();
    for name in ["b", "c", "d"] {
        assert!(code.contains(&format!("fn {name} (")));
        assert!(!code.contains(&format!("inline (always))] fn {name} (")));
    }
}

#[test]
fn each_action_of_luas_suffixes_and_operators_is_called_in_one_method() {
    let lua = include_str!("../../examples/lua/grammar.rs");
    let (_, lua) = lua.split_once("grammar! {").unwrap();
    let code = expand(lua.trim_end().strip_suffix('}').unwrap()).to_string();
    for action in ["var_2", "var_3", "functioncall_1", "functioncall_2", "exp_10"] {
        let call = format!("actions . {action} (");
        assert_eq!(
            code.split(" fn ").filter(|method| method.contains(&call)).count(),
            1,
            "{action}"
        );
    }
}
