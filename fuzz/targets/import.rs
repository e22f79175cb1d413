//! Any text through each importer. What is imported is in rd's notation.
//!
//! A second part is the file beside the grammar: Flex for Yacc, or the lexer that ANTLR names.

#![no_main]

use rd_cli::import::{Format, import};
use rd_grammar::source::Source;
use rd_grammar::syntax;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut parts = rd_fuzz::parts(input);
    let (text, beside) = (parts.next().unwrap_or_default(), parts.next());
    let neighbours = |name: &str| Ok(beside.map(|text| Source::new(name, text)));
    for format in [Format::Bnf, Format::Ebnf, Format::Abnf, Format::Yacc, Format::Antlr] {
        let imported = import(format, Source::new("fuzz", text), None, &neighbours);
        let remarks = imported.losses.iter().chain(imported.result.as_ref().err());
        for place in remarks.flat_map(|remark| &remark.places) {
            assert!(imported.sources[place.source].text.get(place.range()).is_some());
        }
        if let Ok(printed) = imported.result {
            let parsed = syntax::parse_text(Source::new("fuzz.rd", &printed.text), ".".as_ref());
            let mut codes = parsed.diagnostics.iter().map(|it| it.code.name());
            assert!(codes.all(|code| code == "limit"), "{format:?}\n{}", printed.text);
        }
    }
});
