//! The `json` example, against RFC 8259's test suite and serde_json.

use std::fs;

use crate::examples::json::value::Value;
use crate::examples::json::{grammar, validator};
use crate::support::corpus;

/// Whether two parsers read the same. Of members with one name, serde_json keeps the last.
fn agrees(ours: &Value<'_>, theirs: &serde_json::Value) -> bool {
    match ours {
        Value::Null => theirs.is_null(),
        Value::Bool(truth) => theirs.as_bool() == Some(*truth),
        Value::Number(number) => theirs.as_f64() == Some(*number),
        Value::String(text) => theirs.as_str() == Some(text),
        Value::Array(ours) => theirs.as_array().is_some_and(|theirs| {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| agrees(a, b))
        }),
        Value::Object(members) => theirs.as_object().is_some_and(|theirs| {
            let ours: std::collections::BTreeMap<_, _> =
                members.iter().map(|(k, v)| (k, v)).collect();
            ours.len() == theirs.len()
                && ours.iter().all(|(k, v)| theirs.get(&***k).is_some_and(|it| agrees(v, it)))
        }),
    }
}

fn assert_agrees(text: &str) {
    let ours = grammar::json::value(text).unwrap();
    assert!(agrees(&ours, &serde_json::from_str(text).unwrap()), "{text:.200}");
    assert_eq!(grammar::json::value(&ours.to_string()).unwrap(), ours);
    validator::json::value(text).unwrap();
}

#[test]
fn values_agree_with_serde_json() {
    assert_agrees(r#" {"a": [1, -0.5e+2, true, false, null, {}, []], "": {"b": "é"}} "#);
    assert_agrees(r#""\"\\\/\b\f\n\r\t \u0000 \u00e9 \uD83D\uDE00""#);
}

#[test]
fn mistakes_are_named_with_their_place() {
    let message = |src| grammar::json::value(src).unwrap_err().to_string();
    assert_eq!(message("{\n  \"a\": 1,\n}"), r#"3:1: expected a string, found "}""#);
    assert_eq!(message(r#"[1, "\uD83D"]"#), "1:5: the string holds half of a surrogate pair");
    assert_eq!(message("[1e999]"), "1:2: the number is out of range");
}

#[test]
fn arrays_and_objects_nest_up_to_the_limit() {
    crate::assert_nests(|src| grammar::json::value(src).map(drop), ["", "[", "1", "]"]);
    crate::assert_nests(|src| grammar::json::value(src).map(drop), ["", "{\"\":", "1", "}"]);
    crate::assert_nests(validator::json::value, ["", "[", "1", "]"]);
}

#[test]
#[ignore = "reads RD_DATA"]
fn shared_data_conformance_suite() {
    let (mut accepted, mut rejected, mut either) = (0, 0, 0);
    for path in corpus::files(&corpus::data("json/conformance"), "json") {
        let name = path.file_name().unwrap().to_str().unwrap();
        let input = rd_runtime::input::Input::decode(name, fs::read(&path).unwrap());
        let verdicts = input.as_ref().map_or((false, false), |input| {
            (grammar::json::value(&input.text).is_ok(), validator::json::value(&input.text).is_ok())
        });
        match &name[..2] {
            "y_" => {
                assert_eq!(verdicts, (true, true), "{name}");
                assert_agrees(&input.unwrap().text);
                accepted += 1;
            }
            "n_" => {
                assert_eq!(verdicts, (false, false), "{name}");
                rejected += 1;
            }
            _ => either += 1,
        }
    }
    assert_eq!((accepted, rejected, either), (95, 188, 35));
}

#[test]
#[ignore = "reads RD_DATA"]
fn shared_data_large_files_agree_with_serde_json() {
    corpus::large_json_files().iter().for_each(|file| assert_agrees(&file.text));
}
