//! The `highlight` example.

#[path = "../../examples/highlight/colour.rs"]
mod colour;

/// The highlighted text, with `<style:text>` for each colour.
fn shown(src: &str) -> String {
    let text = colour::highlight(&colour::jsonc::value_parser().tree(src));
    let mut parts = text.split("\x1b[");
    let plain = parts.next().unwrap().to_owned();
    parts.fold(plain, |shown, part| match part.split_once('m').unwrap() {
        ("0", text) => format!("{shown}>{text}"),
        (style, text) => format!("{shown}<{style}:{text}"),
    })
}

#[test]
fn a_key_differs_from_another_string() {
    assert_eq!(shown(r#"{"a":["a",1]}/*c*/"#), r#"{<1;34:"a">:[<32:"a">,<33:1>]}<2:/*c*/>"#);
}

#[test]
fn colours_go_on_after_mistakes() {
    assert_eq!(
        shown(r#"{"a" 1, "b": [2, 3], $ "c": "d"}"#),
        r#"{<1;34:"a"> <4;31:‸><33:1>, <1;34:"b">: [<33:2>, <33:3>], <4;31:$> <1;34:"c">: <32:"d">}"#
    );
}
