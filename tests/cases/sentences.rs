//! No sentence is lost: `#[ordered]`, exact guards, `soft` and `split`, and help that can be followed.

use rd_cli::Interpreter;
use rd_grammar::diagnostics::{Diagnostic, Edit};
use rd_runtime::{ErrorKind, grammar};

use crate::compiler::{compile, refusals, try_compile};
use crate::complaint;

const NAME: &str = r#"token N = r"[a-z]+";"#;

fn diagnostics(grammar: &str) -> Vec<Diagnostic> {
    try_compile(grammar).diagnostics
}

/// The grammar with all that its messages say done.
pub fn after_the_help(grammar: &str) -> String {
    let mut edits = Vec::new();
    for edit in diagnostics(grammar).into_iter().flat_map(|it| it.edits) {
        let (Edit::Insert(place, text) | Edit::Replace(place, text) | Edit::Append(place, text)) =
            &edit;
        let range = place.extent.unwrap().range();
        edits.push(match edit {
            Edit::Insert(..) => (range.start..range.start, text.clone()),
            Edit::Replace(..) => (range, text.clone()),
            Edit::Append(..) => (range.end..range.end, text.clone()),
        });
    }
    edits.sort_by_key(|(range, _)| range.start);
    let mut grammar = grammar.to_owned();
    edits.into_iter().rev().for_each(|(range, text)| grammar.replace_range(range, &text));
    grammar
}

/// The tree of a sentence, without the quotes around its tokens.
pub fn tree(grammar: &str, src: &str) -> String {
    let compiled = compile(grammar);
    let interpreter = Interpreter::new(&compiled).unwrap();
    assert_eq!(interpreter.first().parse(src), Ok(()), "{grammar}\n{src}");
    interpreter.first().tree(src).to_string().replace('"', "")
}

#[test]
fn after_the_help_a_comparison_and_a_generic_call_both_parse() {
    let grammar = after_the_help(&format!(
        r#"mod g; {NAME} e ::= e "<" p | e ">" p | p;
        p ::= N | N "<" ty ++ "," ">" "(" e ")" | "(" e ")"; ty ::= N | N "<" ty ">";"#
    ));
    assert!(grammar.contains("#[ordered] p ::="), "{grammar}");
    assert_eq!(tree(&grammar, "a < b"), "(e (e (p a)) < (p b))");
    assert_eq!(tree(&grammar, "f<t>(x)"), "(e (e (e (p f)) < (p t)) > (p ( (e (p x)) )))");
    assert_eq!(tree(&grammar, "f<t, u>(x)"), "(e (p f < (ty t) , (ty u) > ( (e (p x)) )))");
}

#[test]
fn after_the_help_a_list_ends_where_the_next_one_must_begin() {
    let grammar = after_the_help(&format!(
        r#"mod g; {NAME} m ::= inner* item*; inner ::= attr ";"; item ::= attr* "fn" N;
        attr ::= "@" N ("(" N ++ "," ")")?;"#
    ));
    assert!(grammar.contains("#[ordered] m ::="), "{grammar}");
    assert_eq!(tree(&grammar, "@a(b, c) fn f"), "(m (item (attr @ a ( b , c )) fn f))");
}

#[test]
fn the_help_names_the_header_where_one_rule_is_not_enough() {
    let grammar = r#"mod g; s ::= a | b; a ::= c "x"; b ::= d "x"; c ::= "y" "z"? "z"?; d ::= "y" "z"* "z"*;"#;
    let helps: Vec<_> = diagnostics(grammar).into_iter().map(|it| it.help.unwrap()).collect();
    assert!(helps.iter().all(|it| it.starts_with("put `#[")), "{helps:?}");
    assert_eq!(tree(&after_the_help(grammar), "y z z z x"), "(s (b (d y z z z) x))");
}

#[test]
fn greedy_is_advised_only_where_it_loses_nothing() {
    let help = |grammar: &str| diagnostics(grammar).remove(0).help.unwrap();
    assert!(help(r#"mod g; s ::= "if" s | "if" s "else" s | "x";"#).contains("#[greedy]"));
    // The outer `else` cannot be left out here, so the inner one must not always take it.
    let lossy = r#"mod g; s ::= "if" s ("else" s)? | "try" s "else" s | "x";"#;
    assert!(help(lossy).contains("#[ordered]"));
    assert_eq!(tree(&after_the_help(lossy), "try if x else x"), "(s try (s if (s x)) else (s x))");
}

#[test]
fn a_commitment_that_loses_a_sentence_shows_one() {
    for (grammar, lost) in [
        (
            r#"#[no_skip] mod g; line ::= key " "* "="; #[backtrack] key ::= "a" | "a" " "* "." "a";"#,
            "a .a=",
        ),
        (
            r#"mod g; #[greedy] s ::= "if" s ("else" s)? | "try" s "else" s | "x";"#,
            "try if x else x",
        ),
    ] {
        let [warning] = &diagnostics(grammar)[..] else { panic!("{grammar}") };
        assert_eq!(warning.code.name(), "loses_input");
        assert_eq!(
            warning.message,
            format!("the input `{lost}` is valid, but the parser rejects it")
        );
        assert!(Interpreter::new(&compile(grammar)).unwrap().first().parse(lost).is_err());
        tree(&after_the_help(grammar), lost);
        assert!(diagnostics(&format!("#[allow(loses_input)] {grammar}")).is_empty());
    }
}

#[test]
fn a_lost_sentence_is_found_behind_brackets_that_can_hold_anything() {
    let lua = include_str!("../../examples/lua/grammar.rs").replace("#[allow(loses_input)]", "");
    let (_, grammar) = lua.split_once("grammar! {").unwrap();
    let [warning] = &diagnostics(grammar.rsplit_once('}').unwrap().0)[..] else { panic!() };
    assert!(warning.message.contains("`a = a ( 1 ) . a = a`"), "{}", warning.message);
}

#[test]
fn greedy_does_not_pre_empt_a_rewrite() {
    let grammar = r#"mod g; s ::= x "a" | x x; #[greedy] x ::= "b" | x "a";"#;
    assert_eq!(tree(grammar, "b a"), "(s (x b) a)");
    // The same rule needs it for an `else`.
    let grammar = r#"mod g; #[greedy] s ::= "d" "b"* | "b"* "b" | "if" s ("else" s)?;"#;
    assert_eq!(tree(grammar, "if if b else b"), "(s if (s if (s b) else (s b)))");
}

#[test]
fn a_soft_keyword_wins_only_if_both_readings_succeed() {
    grammar! {
        mod g;
        token N = r"[a-z]+";
        soft "match";
        stat: &'static str ::= "match" e (":" | ";" "!") => { "match" } | e ";" "!"? => { "call" };
        e ::= N | "(" e ")" | e "(" e ")";
    }
    assert_eq!(
        ["match(a);", "match (a):", "match (a); !"].map(g::stat),
        [Ok("call"), Ok("match"), Ok("match")]
    );
    assert_eq!(complaint(g::stat("match (a) x")), r#"1:11 "(" ":" ";""#);
}

#[test]
fn a_split_token_stays_whole_only_if_that_succeeds() {
    let grammar = format!(
        r#"mod g; {NAME} token NUM = r"[0-9]+"; split ">>";
        s ::= ty N; ty ::= N ("<" (ty | e) ">")?; e ::= NUM (">>" NUM)*;"#
    );
    assert_eq!(tree(&grammar, "a<b<1>> c"), "(s (ty a < (ty b < (e 1) >) >) c)");
    assert_eq!(tree(&grammar, "a<1>>2> c"), "(s (ty a < (e 1 >> 2) >) c)");
}

#[test]
fn a_guard_holds_if_any_beginning_matches_and_stands_anywhere() {
    grammar! {
        mod g;
        token N = r"[x-z]";
        pub backs_up: bool ::= &("a" ("b" "c")?) "a" "b" "d" => { true } | "a" "b" "d" => { false };
        pub names: Vec<&'src str> ::= (N !"=")* "," => { Vec::new() } | "=" all:(N !N)* => { all };
        pub inside: (&'src str, &'src str) ::= N !N+ "," &N N;
    }
    assert_eq!(g::backs_up("a b d"), Ok(true));
    assert_eq!(g::names("x y ,"), Ok(Vec::new()));
    assert_eq!(g::names("= x"), Ok(vec!["x"]));
    assert_eq!(complaint(g::names("= x y")), "1:5 end of input");
    assert_eq!(g::inside("x, y"), Ok(("x", "y")));
}

#[test]
fn no_ambiguity_is_shown_that_a_guard_rules_out() {
    // `x b` has no reading, and `x c c` has two.
    let grammar =
        r#"mod g; s ::= t ("b" | "c" "c"); t ::= "x" !"b" (u | v); u ::= empty; v ::= empty;"#;
    assert_eq!(diagnostics(grammar)[0].message, "the input `x c c` can be read in two ways");
}

grammar! {
    #[tree]
    #[ordered]
    mod outside_in(log: &mut String);
    pub s: u8 ::= x "q" "p" => { 1 } | x "p" => { 2 };
    x ::= "t" ("q" => { log.push('q') })? => { log.push('x') };
    pub empty_first: (bool, bool) ::= maybe maybe;
    maybe: bool ::= empty => { false } | "t" => { true };
    pub hidden ::= mark hidden "p" | "t";
    mark ::= empty => { log.push('m') };
}

#[test]
fn outer_choices_come_first_and_only_the_winner_runs_its_actions() {
    let log = &mut String::new();
    assert_eq!((outside_in::s("t q p", log), &**log), (Ok(1), "x"));
    assert_eq!(outside_in::s("t q q p", log), Ok(1));
    assert_eq!(outside_in::empty_first("t", log), Ok((false, true)));
    assert_eq!(outside_in::s_parser(log).tree("t q p").to_string(), r#"(s (x "t") "q" "p")"#);
}

#[test]
fn hidden_left_recursion_runs_its_action_as_often_as_it_recurs() {
    let log = &mut String::new();
    assert_eq!((outside_in::hidden("t p p p", log), &**log), (Ok(()), "mmm"));
    assert_eq!(complaint(outside_in::hidden("t p t", log)), r#"1:5 "p" end of input"#);
    assert_eq!(outside_in::hidden_parser(log).recover("t p t p p").1.len(), 1);
}

#[test]
fn ordered_never_says_how_operators_group() {
    assert_eq!(refusals(r#"#[ordered] mod g; e ::= e "-" e | e "*" e | "n";"#), ["ambiguity"]);
    assert_eq!(refusals(r#"#[ordered] mod g; e ::= e e | "n";"#), ["ambiguity"]);
}

#[test]
fn a_nonassoc_operator_may_close_a_bracket_but_forms_no_chain() {
    let grammar = r#"#[ordered] mod g; precedence { right "="; nonassoc "<" ">"; }
        e ::= e "=" e | e "<" e | e ">" e | "n" | "[" e ">" e? "]";"#;
    assert_eq!(tree(grammar, "[ n < n > n ]"), "(e [ (e (e n) < (e n)) > (e n) ])");
    let compiled = compile(grammar);
    assert_eq!(
        Interpreter::new(&compiled).unwrap().first().parse("n = n < n > n").unwrap_err().column(),
        11
    );
}

grammar! {
    #[ordered]
    mod casts;
    token N = r"[a-z]+";
    precedence { left "+"; prefix "+" cast; }
    #[recover(0)]
    line: usize ::= exp ";";
    pub lines: Vec<usize> ::= line*;
    #[name("an expression")]
    exp: usize ::= N => { 1 } | "(" exp ")" | "+" exp | #[level(cast)] "(" N ")" e:exp => { e }
                 | l:exp "+" r:exp => { l + r };
}

#[test]
fn errors_recovery_completion_and_traces_see_through_a_prediction() {
    assert_eq!(casts::lines("(a) + b; (a) b;"), Ok(vec![2, 1]));
    let error = casts::lines("((a) + (b) + ;").unwrap_err();
    assert_eq!(error.to_string(), r#"1:14: expected an expression, found ";""#);
    let (values, errors) = casts::lines_parser().recover("(a) + b; (a) + (b) + ; (a) b;");
    assert_eq!((values, errors.len()), (Some(vec![2, 0, 1]), 1));
    assert_eq!(casts::lines_parser().complete("(a) ", 4), ["N", r#"";""#, r#""(""#, r#""+""#]);
    let mut rows = Vec::new();
    casts::lines_parser().trace(|row| rows.push(row.action().to_owned())).parse("(a) b;").unwrap();
    assert!(rows.iter().any(|row| row.starts_with(r#"exp -> "(" N ")" exp"#)), "{rows:?}");
}

#[test]
fn reading_ahead_has_a_limit_that_can_be_set() {
    let src = "(a) + ".repeat(60) + "a;";
    assert_eq!(casts::lines(&src), Ok(vec![61]));
    let parser = || casts::lines_parser().read_ahead_limit(10);
    let error = parser().parse(&src).unwrap_err();
    assert_eq!((error.kind(), error.column()), (ErrorKind::TooComplex, 1));
    assert_eq!(parser().recover(&src), (None, vec![error]));
    assert_eq!(parser().parse(&"(a) b;".repeat(5000)).map(|it| it.len()), Ok(5000));
}

#[test]
fn reading_ahead_takes_no_native_stack() {
    grammar! {
        mod g;
        s ::= &(nest "!") "(" | "("+;
        nest ::= "(" &nest nest ")" | "x";
    }
    let thread = std::thread::Builder::new().stack_size(128 * 1024);
    assert_eq!(thread.spawn(|| g::s(&"(".repeat(20_000))).unwrap().join().unwrap(), Ok(()));
}

#[test]
fn a_prefix_ends_just_where_no_sentence_continues() {
    grammar! {
        mod g;
        pub list: usize ::= all:"a" ++ "," => { all.len() };
        pub pair ::= "(" list "," "b" ")";
        pub before ::= "a" &"b";
        split ">>";
        pub generic ::= "<" (generic | "a") ">";
        pub shift ::= "a" ">>" "a";
    }
    assert_eq!(g::list_parser().prefix("a, a b"), Ok((2, " b")));
    assert_eq!(complaint(g::list_parser().prefix("a, b")), r#"1:4 "a""#);
    assert_eq!(g::before_parser().prefix("a b"), Ok(((), " b")));
    assert_eq!(complaint(g::list_parser().prefix("a,")), r#"1:3 "a""#);
    assert_eq!(g::generic_parser().prefix("<<a>>> b"), Ok(((), "> b")));
}

#[test]
fn a_guard_does_not_take_the_loop_of_its_caller() {
    let grammar = r#"mod g; s ::= "b"+ r; r ::= empty | "b" "d" | &"b" "b" r "d";"#;
    assert_eq!(tree(grammar, "b b"), "(s b b (r))");
}

#[test]
fn a_soft_keyword_is_kept_where_both_readings_end_with_the_input() {
    let grammar = format!(r#"mod g; {NAME} soft "if"; s ::= r r; r ::= N | N "if";"#);
    assert_eq!(tree(&grammar, "if if"), "(s (r if) (r if))");
}

#[test]
fn a_guard_in_a_group_does_not_commit_against_another_alternative() {
    let grammar = r#"mod g; s ::= "c" (&"a" "a") | "c" "a" "b";"#;
    assert_eq!(tree(grammar, "c a b"), "(s c a b)");
}

#[test]
fn an_option_at_the_end_of_a_group_is_chosen_after_what_comes_before_it() {
    let grammar = r#"#[ordered] mod g; s ::= (t s?) | "c"; t ::= "a" s;"#;
    assert_eq!(tree(grammar, "a a c c"), "(s (t a (s (t a (s c)) (s c))))");
}

#[test]
fn left_recursion_behind_a_rule_that_is_only_a_guard_is_refused() {
    let found = diagnostics(r#"#[ordered] mod g; s ::= no s "c" | "c"; no ::= !"b";"#);
    assert_eq!(found[0].code.name(), "hidden_recursion");
}

#[test]
fn a_wrong_token_does_not_keep_hidden_left_recursion_going() {
    let compiled =
        compile(r#"#[ordered] mod g; s ::= t no t ">" | "c"; no ::= empty; t ::= s | empty;"#);
    let interpreter = Interpreter::new(&compiled).unwrap();
    assert_eq!(complaint(interpreter.first().parse("")), r#"1:1 ">" "c""#);
}

#[test]
fn the_leftmost_keyword_wins_over_a_reading_that_only_a_caller_could_finish() {
    let grammar = format!(r#"mod g; {NAME} soft "if"; s ::= N s? "if" | N "if" N N;"#);
    assert_eq!(tree(&grammar, "if if if if"), "(s if if if if)");
}

#[test]
fn of_several_soft_keywords_the_leftmost_decides() {
    let rules = format!(r#"mod g; {NAME} soft "if"; r ::= N r "b" | N r? "if" | N "if" N N;"#);
    assert_eq!(tree(&rules, "if if if if"), "(r if if if if)");
    // However far on it stands, and before the order of the alternatives.
    let ordered = format!(
        r#"#[ordered] mod g; {NAME} soft "if"; s ::= a | b; a ::= "x"* N; b ::= "x"* "if";"#
    );
    assert_eq!(tree(&ordered, "x x x x x if"), "(s (b x x x x x if))");
    assert_eq!(tree(&ordered, "x x x x x y"), "(s (a x x x x x y))");
}

rd_runtime::grammar! {
    mod parity;
    token N = r"[a-z]+";
    #[greedy] #[allow(loses_input, ungrouped_operators)]
    pub r: u8 ::= N => { 1 } | empty => { 0 } | n:r N N => { n + 2 } | "1" n:r ["2" r] => { n };
}

#[test]
fn greedy_keeps_what_a_shift_keeps_though_the_entry_is_rewritten() {
    assert_eq!(parity::r("a a a"), Ok(3));
    assert_eq!(parity::r("a a"), Ok(2));
}

rd_runtime::grammar! {
    mod prefixes;
    split ">>";
    #[backtrack] #[allow(loses_input)]
    pub attempt: u8 ::= one long => { 1 } | two long long => { 2 };
    one ::= empty => {};
    two ::= empty => {};
    long ::= "a" "." "." "." "." => {};
    pub closers: u8 ::= one b ">" => { 1 } | two b ">" "c" => { 2 } | two b ">>" "c" => { 3 };
    pub halves: u8 ::= one b ">" => { 1 } | two b ">" "c" => { 2 } | two b "c" => { 3 };
    b ::= "b" => {};
    pub half ::= ">";
}

#[test]
fn a_prefix_is_chosen_as_the_same_text_is_when_it_stands_alone() {
    assert_eq!(prefixes::attempt_parser().prefix("a.... a...."), Ok((2, "")));
    assert_eq!(prefixes::attempt_parser().prefix("a.... a.... b"), Ok((2, " b")));
    assert_eq!(prefixes::closers_parser().prefix("b >> c"), Ok((3, "")));
    assert_eq!(prefixes::halves_parser().prefix("b >> c"), Ok((1, "> c")));
}

#[test]
fn hidden_recursion_is_not_taken_for_ever_where_the_memo_knows_that_its_rival_fails() {
    let compiled = compile(r#"#[ordered] mod g; r ::= "a" | "b"? r "d" | "b" "b";"#);
    let error = Interpreter::new(&compiled).unwrap().first().parse("b b a").unwrap_err();
    assert_eq!(error.to_string(), r#"1:6: expected "d", found end of input"#);
}

#[test]
fn a_use_inside_a_guard_does_not_widen_what_follows_a_rule() {
    assert_eq!(tree(r#"mod g; r ::= !("a" "a") | "a" !(r "a");"#, "a"), "(r a)");
}

#[test]
fn a_rewrite_does_not_turn_greedy_against_an_option() {
    let list = r#"mod g; #[greedy] r ::= empty | "c" "a" ["c" "a"] r | "c" "a" "c";"#;
    assert_eq!(tree(list, "c a c a"), "(r c a c a (r))");
    let pair = r#"mod g; #[greedy] r ::= s "b" | "a" "a"; #[greedy] s ::= r "a"? r;"#;
    assert_eq!(tree(pair, "a a a a a b"), "(r (s (r a a) a (r a a)) b)");
    assert_eq!(tree(pair, "a a a a b"), "(r (s (r a a) (r a a)) b)");
    let nest = r#"mod g; #[greedy] r ::= s | "a" s "a" "b" | empty; #[greedy] s ::= r "b" "a"?;"#;
    assert_eq!(tree(nest, "a b a b b a a b"), "(r a (s (r (s (r (s (r) b a)) b)) b a) a b)");
}

#[test]
fn greedy_goes_on_in_the_caller_rather_than_skip_an_option() {
    let grammar = r#"mod g; #[greedy] r ::= a "b"? => {} | r a a => {} | r r => {}; a ::= "a" "." "." "." => {};"#;
    assert_eq!(tree(grammar, "a... a... a..."), "(r (r (a a . . .)) (a a . . .) (a a . . .))");
}

rd_runtime::grammar! {
    mod shifts;
    #[greedy] #[allow(loses_input)]
    pub s: u8 ::= b deeper a => { 1 } | b b a => { 2 } | b pair => { 3 };
    #[greedy] #[allow(unused_annotation)]
    deeper ::= nothing s => {};
    #[greedy] #[allow(unused_annotation)]
    pair ::= first a => {};
    #[greedy] #[allow(unused_annotation)]
    first ::= b => {};
    nothing ::= empty => {};
    a ::= "a" "." "." "." => {};
    b ::= "b" "." "." "." => {};
}

#[test]
fn greedy_shifts_before_it_takes_an_empty_rule_inside_a_call() {
    assert_eq!(shifts::s("b... b... a..."), Ok(2));
}

rd_runtime::grammar! {
    #[ordered]
    mod thirds;
    split ">>" ">>>" ">>>=" ">>=" ">=";
    pub peeked: u8 ::= one "b" ">" ">" "x" => { 1 } | two "b" ">" ">" => { 2 } | two "b" "=" => { 3 };
    pub predicted: u8 ::= one b ">" ">" ">" "x" => { 1 } | two b ">" ">" ">" => { 2 } | two b ">" ">" => { 3 };
    pub first: u8 ::= one ">" ">" "x" => { 1 } | two ">" ">" => { 2 };
    pub all ::= ">>" | ">>>" | ">>>=" | ">>=" | ">=";
    one ::= empty => {};
    two ::= empty => {};
    b ::= "b" "." "." "." "." => {};
}

#[test]
fn a_prefix_can_end_after_several_parts_of_a_split_token() {
    assert_eq!(thirds::peeked_parser().prefix("b >>> x"), Ok((2, "> x")));
    assert_eq!(thirds::peeked_parser().prefix("b >>= x"), Ok((2, "= x")));
    assert_eq!(thirds::peeked_parser().prefix("b > >> x"), Ok((2, "> x")));
    assert_eq!(thirds::predicted_parser().prefix("b.... >>>= x"), Ok((2, "= x")));
    assert_eq!(thirds::predicted_parser().prefix("b.... >>= x"), Ok((3, "= x")));
    assert_eq!(thirds::predicted_parser().prefix("b.... >>> x"), Ok((1, "")));
    assert_eq!(thirds::first_parser().prefix(" >>> x"), Ok((2, "> x")));
}

rd_runtime::grammar! {
    #[ordered]
    mod doubtful;
    token NAME = r"[a-z]+";
    soft "elseif";
    split "elseif";
    pub s: u8 ::= one dots "else" "if" => { 1 } | two dots NAME => { 2 };
    pub whole ::= "elseif";
    one ::= empty => {};
    two ::= empty => {};
    dots ::= "."* => {};
}

#[test]
fn a_name_and_a_first_part_are_equally_good() {
    assert_eq!(doubtful::s("..... elseif"), Ok(1));
}

rd_runtime::grammar! {
    mod moded;
    split ">>";
    #[push(quoted)] token OPEN = "`";
    mode quoted { #[pop] token CLOSE = "'"; }
    pub p ::= "a" ">" &">" ("b" "c")?;
    pub others ::= ">>" | OPEN CLOSE;
}

#[test]
fn a_guard_sees_the_rest_of_the_token_in_which_a_prefix_ends() {
    assert_eq!(moded::p_parser().prefix("a >> b"), Ok(((), "> b")));
}
