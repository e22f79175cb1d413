//! `rd diagram`

use rd_cli::diagram::diagram;

use crate::{compile, examples};

/// Each piece of `text` that stands between `start` and `end`.
fn between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    text.split(start).skip(1).map(|rest| rest.split_once(end).unwrap().0).collect()
}

#[test]
fn every_rule_has_a_diagram_and_a_sample_and_every_link_a_target() {
    for compiled in [examples("kpl"), examples("lua")].iter().flatten() {
        let (page, rules) = (diagram(compiled), compiled.file.rules.len());
        assert_eq!(page.matches("<svg").count(), rules);
        assert_eq!(page.matches("<dt>Sample</dt>").count(), rules);
        let (ids, links) = (between(&page, " id=\"", "\""), between(&page, "href=\"", "\""));
        assert!(links.len() > 3 * rules);
        for link in links {
            assert!(ids.contains(&link.strip_prefix('#').unwrap()), "{link}");
        }
    }
}

#[test]
fn a_section_holds_the_facts_of_its_rule() {
    let page = diagram(&compile(
        r#"mod g; s ::= pair "!";
        /// Two of `x`.
        pair ::= "(" "x" "x" ")";"#,
    ));
    let section = between(&page, "<section id=\"pair\">", "</section>")[0];
    assert!(section.contains("<p>Two of <code>x</code>.</p>"));
    let expected = [
        "<code>(x x)</code>",
        r#"<span class="literal">(</span>"#,
        r#"<span class="literal">!</span>"#,
        r##"<a href="#s">s</a>"##,
    ];
    assert_eq!(between(section, "<dd>", "</dd>")[1..], expected);
}

#[test]
fn grammar_text_stays_text() {
    let page = diagram(&compile(
        r#"/// <blink> `<blink>` &amp;
        mod g;
        precedence { left "<blink>+"; }
        /// <blink>
        token T = r"<blink>[0-9]";
        /// ```
        /// </pre><blink>
        /// ```
        s ::= s "<blink>+" s | "\"><blink>" | r"'<blink>." T | list<"<blink>">;
        list<X> ::= X;"#,
    ));
    assert!(!page.contains("<blink") && page.matches("&lt;blink").count() > 15);
    assert!(page.contains("&amp;amp;"));
}

#[test]
fn a_conflict_is_marked() {
    let page = diagram(&compile(r#"mod g; s ::= s "+" s | "x";"#));
    assert!(page.contains(r#"<small class="conflict">"#));
}
