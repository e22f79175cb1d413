//! Scans, and the automata of predictions: what they make possible, and their bounds.

use rd_cli::Interpreter;
use rd_runtime::{ErrorKind, grammar};

use crate::compiler::compile;

// As in mail, a phrase can be cut into words anywhere, and a comment can stand around each.
crate::grammar_and_text! { MAIL:
    #[tree] #[characters] #[ordered] mod mail;
    pub address: (Option<&'src str>, &'src str) ::= name:name? "<" at:mailbox ">" => { (name, at) }
                                                  | at:mailbox => { (None, at) };
    #[leaf] name ::= word+ | word (word | "." | blank)*;
    #[leaf] mailbox ::= word ++ "." "@" word;
    word ::= blank? r"[a-zé]+" blank?;
    blank ::= (" " | comment)+;
    comment ::= "(" (r"[^()]" | comment)* ")";
}

grammar! {
    #[characters] #[ordered] mod lists;
    pub list ::= "(" items? " "* ")";
    items ::= " "* item " "* "," items | " "* item " "* ","?;
    item ::= r"[0-9]+" | r"[0-9]+-[0-9]+" | r"'[^']*'" | list;
}

grammar! {
    #[characters] #[ordered] mod rereading(cries: &mut usize);
    pub text ::= ("a"+ "!" => { *cries += 1 } | "a" | ".")*;
}

#[test]
fn a_long_ambiguous_stretch_is_no_burden() {
    let (compiled, word) = (compile(MAIL), "aé".repeat(2000));
    let interpreter = Interpreter::new(&compiled).unwrap();
    for at in [format!("{word}@b"), format!("(x(y)) {word} (z).{word}@b")] {
        let (name, named) = (format!("{word} (x) "), format!("{word} (x) <{at}>"));
        assert_eq!(mail::address(&at), Ok((None, &*at)));
        assert_eq!(mail::address(&named), Ok((Some(&*name), &*at)));
        for src in [&at, &named] {
            let tree = interpreter.first().tree(src);
            assert_eq!(tree.errors(), []);
            assert_eq!(mail::address_parser().tree(src).to_string(), tree.to_string());
        }
    }
}

#[test]
fn a_scan_passes_recursion_within_the_nesting_limit() {
    assert_eq!(lists::list("(1-2, ('é語', (), 3 ,) , 4)"), Ok(()));
    assert_eq!(lists::list("(1-2, (3,,))").unwrap_err().column(), 10);
    assert_eq!(lists::list(&format!("({})", "1,".repeat(100_000))), Ok(()));
    let nested = |depth: usize| "(".repeat(depth) + &")".repeat(depth);
    let parse = |depth| {
        lists::list_parser().nesting_limit(20).parse(&nested(depth)).map_err(|error| error.kind())
    };
    assert_eq!((parse(20), parse(21)), (Ok(()), Err(ErrorKind::TooDeep)));
}

/// Each `a` of the first stretch has its prediction read up to the point.
#[test]
fn the_engine_takes_over_from_predictions_that_read_too_much() {
    let (src, mut cries) = ("a".repeat(600) + ".aa!a", 0);
    assert_eq!((rereading::text(&src, &mut cries), cries), (Ok(()), 1));
}
