//! Definition, references, rename and hover inside `grammar!`, as a real rust-analyzer gives them.

mod client;

use std::path::Path;

use client::Client;
use serde_json::{Value, json};

/// A crate whose `lib.rs` is the sample.
fn open_sample() -> Client {
    let (root, scratch) = (env!("CARGO_MANIFEST_DIR"), env!("CARGO_TARGET_TMPDIR"));
    let folder = Path::new(scratch).join("editor");
    let manifest = format!(
        "package = {{ name = 'sample', edition = '2024' }}\nlib.path = 'lib.rs'\nworkspace = {{}}\n\
         dependencies.rd-runtime.path = '{root}/rd-runtime'\n"
    );
    std::fs::create_dir_all(&folder).unwrap();
    for (name, text) in [
        ("Cargo.toml", &*manifest),
        ("Cargo.lock", include_str!("../../Cargo.lock")),
        ("lib.rs", include_str!("sample.rs")),
        ("words.rd", "word ::= \"w\" NUM;"),
    ] {
        std::fs::write(folder.join(name), text).unwrap();
    }
    Client::open(&folder)
}

/// The text at each place, with the number of its line, in the order of the file.
fn words(client: &Client, places: &Value) -> Vec<String> {
    let ranges = places.as_array().into_iter().flatten().map(|place| &place["range"]);
    let mut ranges: Vec<_> =
        ranges.map(|it| (client.offset(&it["start"]), client.offset(&it["end"]))).collect();
    ranges.sort_unstable();
    ranges.dedup();
    let line = |start: usize| client.text[..start].matches('\n').count() + 1;
    ranges
        .into_iter()
        .map(|(start, end)| format!("{}:{}", line(start), &client.text[start..end]))
        .collect()
}

fn definitions(client: &mut Client) {
    for (context, expected) in [
        ("sum | ^term;", "14:term"),
        ("n:^NUM", "5:NUM"),
        ("<^sum>", "11:sum"),
        ("| ^last<term>", "15:last"),
        ("last<^term>", "14:term"),
        ("x:^X", "15:X"),
        ("| ^type;", "16:type"),
        ("right ^POWER", "6:POWER"),
        ("level(^negation)", "8:negation"),
        ("::= ^word", "18:\"words.rd\""),
        ("ast::^Entry", "27:entry"),
        ("first.^setting", "27:setting"),
        ("::= ^item missing", "35:item"),
    ] {
        let found = client.ask("definition", context, json!({}));
        // For a name that it did not read there, the server offers the macro's call as well.
        let mut found = words(client, &found);
        found.retain(|it| !it.ends_with("grammar!"));
        assert_eq!(found, [expected], "{context}");
    }
}

fn references(client: &mut Client) {
    for (context, expected) in [
        ("^term: i64", "12:term 14:term 14:term"),
        ("token ^POWER", "6:POWER 8:POWER 11:POWER"),
        ("token ^NUM", "5:NUM 14:NUM"),
        ("<^sum>", "11:sum 11:sum 11:sum 11:sum 11:sum 12:sum 14:sum 39:sum"),
    ] {
        let params = json!({"context": {"includeDeclaration": true}});
        let found = client.ask("references", context, params);
        assert_eq!(words(client, &found).join(" "), expected, "{context}");
    }
}

fn renames(client: &mut Client) {
    for (context, expected) in [
        ("sum | ^term;", "12:term 14:term 14:term"),
        ("token ^POWER", "6:POWER 8:POWER 11:POWER"),
        ("pub ^sum", "11:sum 11:sum 11:sum 11:sum 11:sum 12:sum 14:sum 39:sum 39:sum_parser"),
        ("^entry ::=", "25:entry 27:entry"),
        ("^setting:value", "27:setting 41:setting"),
        ("Value::^Yes", "28:Yes 41:Yes"),
        // These would miss a use, or put the new name in the place of a path or of a rule's name.
        ("^type: i64", ""),
        ("::= ^word", ""),
        ("ast::^Entry", ""),
    ] {
        let edit = client.ask("rename", context, json!({"newName": "other"}));
        let edits = &edit["documentChanges"][0]["edits"];
        assert_eq!(words(client, edits).join(" "), expected, "{context}");
    }
}

fn hovers(client: &mut Client) {
    for (context, expected) in [
        ("sum | ^term;", ["-> i64", "One operand.", "term ::= NUM | \"(\" sum \")\" | last<term>"]),
        ("<^sum>", ["Result<i64,", "A sum of terms.", "sum ::= sum \"+\" sum |"]),
        ("n:^NUM", ["-> &'src str", "A whole number.", "token NUM = r\"[0-9]+\""]),
        ("::= ^entry*", ["Entry<'src>", "One setting.", "entry ::= r\"[a-z]+\" \"=\" value"]),
    ] {
        let hover = client.ask("hover", context, json!({}));
        let text = hover["contents"]["value"].as_str().expect(context);
        assert!(expected.iter().all(|part| text.contains(part)), "{context}: {text}");
    }
}

#[test]
#[ignore = "runs rust-analyzer"]
fn rules_and_tokens_are_names_to_rust_analyzer() {
    let client = &mut open_sample();
    definitions(client);
    references(client);
    renames(client);
    hovers(client);
    let diagnostics = client.diagnostics();
    assert_eq!(words(client, &diagnostics), ["34:missing"], "{diagnostics:#}");
}
