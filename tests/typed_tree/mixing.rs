//! Generated types beside the user's own types, actions, generics and tokens.

use std::fmt::Debug;

use rd_runtime::{ErrorKind, Span, grammar};

#[derive(Clone, Debug, PartialEq)]
pub struct Located<T>(T, Span);

grammar! {
    #[ast] mod mixed(calls: &mut u32);

    pub expr ::= #[variant(Sum)] left:located<expr> "+" right:number
        | number
        | string
        | #[variant(Call)] "f" counted args comment
        | "(" inner:expr ")" => { inner };
    number: u8 ::= digits:r"[0-9]+" => { digits.parse()? };
    string ::= "'" owned "'";
    owned: String ::= word:r"[g-z]+" => { word.to_owned() };
    args: Vec<ast::Expr> ::= "[" expr ** "," "]";
    located<X: T>: Located<T> ::= "<" x:X ">" => { Located(x, span!(x)) };
    counted ::= empty => { *calls += 1 };
    comment: () ::= r"#+"?;
}

#[test]
fn rules_with_types_and_actions_mix_with_generated_ones() {
    use mixed::ast::{self, Expr};

    let mut calls = 0;
    let string = ast::String { owned: "hi".to_owned(), span: (4..8).into() };
    let call = Expr::Call { args: vec![Expr::String(string)], span: (1..12).into() };
    let left = Box::new(Located(call, (1..12).into()));
    let sum = Expr::Sum { left, right: 7, span: (0..15).into() };
    assert_eq!(mixed::expr("<f[('hi')]##>+7", &mut calls), Ok(sum));
    assert_eq!(calls, 1);
    assert_eq!(mixed::expr("300", &mut 0).unwrap_err().kind(), ErrorKind::Action);
}

#[test]
fn a_visitor_enters_a_list_that_a_typed_rule_made() {
    use mixed::ast::{Expr, Visit};

    struct Count(usize);
    impl Visit<'_> for Count {
        fn visit_expr(&mut self, node: &Expr) {
            self.0 += 1;
            node.walk(self);
        }
    }
    let mut count = Count(0);
    count.visit_expr(&mixed::expr("f[1, f[2]]", &mut 0).unwrap());
    assert_eq!(count.0, 4);
}

grammar! {
    #[ast] mod generic<'t, T>(table: &'t [T]) where T: Clone + Debug + PartialEq;

    pub pair ::= first:lookup second:copy flag;
    lookup: &'t T ::= n:r"[0-9]" => { &table[n.parse::<usize>()?] };
    copy ::= value;
    value: T ::= found:lookup => { found.clone() };
    flag ::= on:"!"?;
}

#[test]
fn a_type_takes_the_generics_that_its_fields_mention() {
    use generic::ast::{Copy, Flag, Pair};

    let pair: Pair<'static, '_, char> = generic::pair("1 0 !", &['a', 'b']).unwrap();
    let (second, flag): (Copy<char>, Flag<'static>) = (pair.second, pair.flag);
    assert_eq!((pair.first, second.value, flag.on), (&'b', 'a', Some("!")));
}

pub enum Token {
    Number(i32),
    Plus,
    Minus,
    End,
}

grammar! {
    #[ast] mod external;

    extern Token { NUM: i32 = Token::Number(n) => n; "+" = Token::Plus; "-" = Token::Minus; END = Token::End; }

    pub sum ::= left:NUM op:("+" | "-") right:NUM END;
}

#[test]
fn a_choice_of_extern_tokens_has_no_text_and_so_is_an_enum() {
    use external::ast::{Sum, SumOp};

    let tokens = [Token::Number(1), Token::Minus, Token::Number(2), Token::End];
    let tokens = tokens.into_iter().zip(0..).map(|(token, at)| (Ok::<_, ()>(token), at..at + 1));
    let op = SumOp::Minus { span: (1..2).into() };
    assert_eq!(external::sum(tokens), Ok(Sum { left: 1, op, right: 2, span: (0..4).into() }));
}

#[test]
#[cfg(target_pointer_width = "64")]
fn an_input_of_4_gib_is_too_long() {
    let tokens = |start: usize| {
        let tokens = [Token::Number(1), Token::Plus, Token::Number(2), Token::End].into_iter();
        tokens.zip(start..).map(|(token, at)| (Ok::<_, ()>(token), at..at + 1))
    };
    let last = u32::MAX as usize;
    assert_eq!(external::sum(tokens(last - 4)).unwrap().span().end, last);
    assert_eq!(external::sum(tokens(last - 3)).unwrap_err().kind(), ErrorKind::TooLong);
    assert_eq!(external::sum_parser().prefix(tokens(last)).unwrap_err().kind(), ErrorKind::TooLong);
}

grammar! {
    #[ast] mod recovering;

    pub block ::= "{" stat* "}";
    #[recover(ast::Stat::Semi { span: span!().into() })]
    stat ::= ";" | "go" "to" ";" | block;
}

#[test]
fn a_fallback_may_build_a_node() {
    use recovering::ast::Stat;

    let (block, errors) = recovering::block_parser().recover("{ go go go; go to; }");
    assert!(matches!(block.unwrap().stat[..], [Stat::Semi { .. }, Stat::Go { .. }]));
    assert_eq!(errors.len(), 1);
}
