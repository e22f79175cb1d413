//! Which types a grammar gives. Each literal or pattern names every field, with its type.

use rd_runtime::{ShortSpan, grammar};

fn at(range: std::ops::Range<usize>) -> ShortSpan {
    range.into()
}

grammar! {
    #[ast] mod conf;

    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub file ::= entries:entry*;
    entry ::= public:"pub"? key:NAME "=" value:value ";";
    value ::= #[variant(Sum)] left:value "+" right:NUM | #[variant(Number)] digits:NUM | list;
    list ::= "[" value ** "," ","? "]";
}

#[test]
fn one_alternative_makes_a_struct_and_several_an_enum() {
    use conf::ast::{Entry, File, List, Value};

    let left = Box::new(Value::Number { digits: "1", span: at(9..10) });
    let sum = Value::Sum { left, right: "2", span: at(9..14) };
    let value = Value::List(List { value: vec![sum], span: at(8..16) });
    assert_eq!(value.span().range(), 8..16);
    let entry = Entry { public: Some("pub"), key: "a", value, span: at(0..17) };
    assert_eq!(
        conf::file("pub a = [1 + 2,]; "),
        Ok(File { entries: vec![entry], span: at(0..17) })
    );
    assert_eq!(conf::file("  "), Ok(File { entries: vec![], span: at(2..2) }));
}

grammar! {
    #[ast] mod names;

    token LONG_NAME = r"[A-Z]+";
    token Comma = ",";

    pub choices ::= choice ++ ";";
    choice ::= "while" LONG_NAME "do" | "<=" | LONG_NAME | r"[0-9]+" | type type_args | "(" Comma "," ")"
        | "self" | !"?" "x"+ | empty;
    type ::= "int";
    type_args ::= "<" ">";
}

#[test]
fn what_has_no_name_is_named_after_what_it_holds() {
    use names::ast::{Choice, Type, TypeArgs};

    let parsed = names::choices("while A do;<=;B;7;int<>;(,,);self;x x;").unwrap();
    let (r#type, type_args) = (Type { span: at(18..21) }, TypeArgs { span: at(21..23) });
    let expected = [
        Choice::While { long_name: "A", span: at(0..10) },
        Choice::LtEq { span: at(11..13) },
        Choice::LongName { long_name: "B", span: at(14..15) },
        Choice::Text { text: "7", span: at(16..17) },
        Choice::TypeTypeArgs { r#type, type_args, span: at(18..23) },
        Choice::Lparen { comma: ",", span: at(24..28) },
        Choice::Self_ { span: at(29..33) },
        Choice::X { span: at(34..37) },
        Choice::Empty { span: at(38..38) },
    ];
    assert_eq!(parsed.choice, expected);
}

grammar! {
    #[ast] mod groups;

    token N = r"[a-z]";
    token D = r"[0-9]";

    pub line ::= sign:("+" | "-") ("," | ";") [":" "!"? N] pairs:(N D)* "|" keys:(key:N "=" D)*
        ending:("." | #[variant(Count)] "#" D);
}

#[test]
fn a_group_has_a_type_only_if_a_plain_value_would_lose_something() {
    use groups::ast::{Line, LineEnding, LineKeys};

    let expected = Line {
        sign: "-",
        n: Some("a"),
        pairs: vec![("b", "1")],
        keys: vec![LineKeys { key: "c", d: "2", span: at(8..11) }],
        ending: LineEnding::Count { d: "3", span: at(11..13) },
        span: at(0..13),
    };
    assert_eq!(groups::line("-,:!ab1|c=2#3"), Ok(expected));
    assert_eq!(groups::line("+;|.").unwrap().ending, LineEnding::Dot { span: at(3..4) });
}

grammar! {
    #[ast] mod cycles;

    pub exp ::= var | call | #[variant(Block)] "{" exp* "}" | "if" then:exp "else" otherwise:exp? "end";
    var ::= "x" | #[variant(Member)] "@" exp "." big;
    call ::= "(" callee:exp arg:exp ")";
    #[boxed]
    big ::= "y";
}

#[test]
fn a_box_stands_only_where_a_cycle_or_the_user_asks() {
    use cycles::ast::{Big, Call, Exp, Var};

    // No type has a lifetime, since none holds text.
    let x = |start| Exp::Var(Var::X { span: at(start..start + 1) });
    let big = Box::new(Big { span: at(4..5) });
    let member = Exp::Var(Var::Member { exp: Box::new(x(2)), big, span: at(1..5) });
    let block = Exp::Block { exp: vec![x(6)], span: at(5..8) };
    let call = Call { callee: member, arg: block, span: at(0..9) };
    assert_eq!(cycles::exp("(@x.y{x})"), Ok(Exp::Call(Box::new(call))));
    let (then, otherwise) = (Box::new(x(3)), Some(Box::new(x(10))));
    assert_eq!(cycles::exp("if x else x end"), Ok(Exp::If { then, otherwise, span: at(0..15) }));
}

grammar! {
    #[ast] mod instances;

    token N = r"[a-z]";

    pub both ::= names:list<N, ","> rows:list<row, ";">;
    list<item, separator> ::= "[" item (separator ".")? "]";
    row ::= "-";
}

#[test]
fn each_use_of_a_rule_with_parameters_has_a_type() {
    use instances::ast::{Both, ListNComma, ListRowSemi, Row};

    let names = ListNComma { item: "a", span: at(0..5) };
    let rows = ListRowSemi { item: Row { span: at(6..7) }, span: at(5..8) };
    assert_eq!(instances::both("[a,.][-]"), Ok(Both { names, rows, span: at(0..8) }));
}

grammar! {
    #[ast] #[indent] #[tree] mod layout;

    pub suite ::= "do" NEWLINE INDENT body:("pass" NEWLINE | suite)+ DEDENT;
}

#[test]
fn the_tokens_of_indentation_make_no_fields() {
    use layout::ast::{Suite, SuiteBody};

    let Suite { body, span: _ } = layout::suite("do\n  pass\n  do\n    pass\n").unwrap();
    assert!(matches!(body[..], [SuiteBody::Pass { span: _ }, SuiteBody::Suite(_)]));
    assert!(layout::suite_parser().tree("do\n  pass\n").errors().is_empty());
}

// The rules can be told apart only at the end, so `first` and `second` are finished late.
grammar! {
    #[ast] mod late;

    pub choice ::= #[variant(A)] first (x | "y")* "a" | #[variant(B)] second (x | "y")* "b";
    first ::= empty;
    second ::= empty;
    x ::= "x";
}

#[test]
fn building_nodes_stands_in_the_way_of_no_rewrite() {
    use late::ast::{Choice, ChoiceAX, Second, X};

    let x = vec![ChoiceAX::X(X { span: at(0..1) }), ChoiceAX::Y { span: at(2..3) }];
    let second = Second { span: at(0..0) };
    assert_eq!(late::choice("x y b"), Ok(Choice::B { second, x, span: at(0..5) }));
}

grammar! {
    #[ast] mod logic;

    precedence { left "or"; left "and"; }

    pub expr ::= binary<"or"> | binary<"and"> | bracketed<expr> | "x";
    binary<sign> ::= left:expr sign right:expr;
    bracketed<inner> ::= "(" inner ")";
}

#[test]
fn arguments_tell_apart_the_variants_that_use_one_rule() {
    use logic::ast::Expr;

    let Ok(Expr::BinaryOr(or)) = logic::expr("x and x or (x)") else { panic!() };
    assert!(matches!((or.left, or.right), (Expr::BinaryAnd(_), Expr::Bracketed(_))));
}
