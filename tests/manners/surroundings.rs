//! Grammars in awkward places. Each edition's package builds and tests this file.

use crate::grammar;

/// A module that redefines all that generated code might lean on.
#[allow(dead_code, missing_docs, non_camel_case_types, non_snake_case, unused_macros)]
#[allow(missing_debug_implementations, clippy::all, clippy::nursery)]
mod shadowed {
    macro_rules! shadow {
        (types $($ty:ident)*, modules $($module:ident)*, macros $($name:ident)*) => {
            $(struct $ty;)*
            $(mod $module {})*
            $(macro_rules! $name { () => {} })*
        };
    }

    shadow! {
        types Result Option Vec Box String Ok Err Some None Clone Copy Default Debug Iterator
            IntoIterator From Into Fn FnMut FnOnce Sized Send Sync Drop PartialEq Eq Error Span Tree
            Parser Failed drop bool char str u8 u16 u32 u64 usize,
        modules core std alloc rd_runtime parsing,
        macros vec matches unreachable panic assert debug_assert format write compile_error
    }

    crate::grammar! {
        #[tree]
        #[indent]
        pub(super) mod everything(total: &mut i32);

        token NUM = r"[0-9]+";
        token NAME = r"\p{L}+";
        token RAW = fenced(r"r(#*)'", "'$1");
        #[push(quoted)]
        token QUOTE = "`";
        mode quoted {
            token TEXT = r"[^`]+";
            #[pop]
            token QUOTE = "`";
        }
        skip r" +";
        skip nested("/*", "*/");
        soft "let";
        split ">>";
        precedence { left ">>"; left "+"; prefix "-"; }

        pub lines: i32 ::= all:line* => { all.iter().sum::<i32>() };
        #[recover(0)]
        line: i32 ::= n:statement NEWLINE => { *total += n; n } | ":" NEWLINE INDENT lines DEDENT => { 0 };
        #[backtrack]
        statement: i32 ::= "let" NAME kind? "=" e:sum => { e }
            | &{ peek!() == "skip" } NAME => { 0 }
            | !("-") NUM "!" => { 0 }
            | NUM => { -1 }
            | sum;
        kind ::= "<" (kind | NAME) ++ "," ">";
        sum: i32 ::= a:sum "+" b:sum => { a + b } | a:sum ">>" b:sum => { a >> b } | "-" a:sum => { -a }
            | NUM => { text!().parse()? } | RAW => { 0 } | QUOTE TEXT? QUOTE => { 0 }
            | "[" all:list<sum> "]" => { all };
        list<X: T>: T ::= first:X "," rest:list<X> => { first + rest } | X;
    }

    crate::grammar! {
        #[ast]
        pub(super) mod typed;

        pub result ::= option | #[variant(Ok)] result "+" all:(box "," r"[a-z]"?)*;
        option ::= "(" result? ")";
        box ::= "box";
    }

    pub(super) enum Token {
        Number(i32),
        Plus,
    }

    crate::grammar! {
        pub(super) mod external;

        extern Token { NUM: i32 = Token::Number(n) => n; "+" = Token::Plus; }

        pub sum: i32 ::= a:sum "+" b:NUM => { a + b } | NUM;
    }
}

// Two in one module, with the same rules, one of them a keyword of later editions.
grammar! {
    /// Counts letters.
    #[tree]
    pub mod first;

    /// The number of letters.
    pub count: usize ::= all:letter* => { all.len() };
    pub r#type ::= gen dyn async;
    /// The only letter.
    letter ::= "a";
    gen ::= "gen";
    dyn ::= "dyn";
    async ::= "async";
}

grammar! {
    pub mod second;

    pub count: alloc::vec::Vec<&'src str> ::= "b"*;
}

grammar! {
    /// Has public types, which lints look at.
    #[ast]
    pub mod third;

    pub expr ::= left:expr "+" right:(name | "?") | name | type;
    pub ast ::= expr;
    name ::= r"[a-z]";
    type ::= "int" | "bool";
}

macro_rules! separated {
    ($visibility:vis $name:ident, $ty:ty, $separator:literal, $pattern:expr, |$text:ident| $value:block) => {
        grammar! {
            $visibility mod $name;

            token ITEM = $pattern;

            pub items: alloc::vec::Vec<$ty> ::= item ++ $separator;
            item: $ty ::= $text:ITEM => $value;
        }
    };
}

separated!(pub octets, u8, ".", r"[0-9]+", |digits| { digits.parse()? });

/// Whether `text` is balanced, by a grammar inside this function.
#[must_use]
pub fn is_balanced(text: &str) -> bool {
    grammar! {
        mod brackets;

        balanced ::= ("(" balanced ")")*;
    }

    brackets::balanced(text).is_ok()
}

/// The sum of some lines, by the grammar among redefined names.
///
/// # Errors
///
/// If the lines are malformed.
pub fn sum_of_lines(text: &str) -> Result<i32, crate::runtime::Error> {
    let mut total = 0;
    shadowed::everything::lines(text, &mut total).map(|_| total)
}

/// The sum of two numbers, by the `extern` grammar among redefined names.
#[must_use]
pub fn sum_of_tokens(left: i32, right: i32) -> Option<i32> {
    use shadowed::Token::{Number, Plus};

    let tokens = alloc::vec![Number(left), Plus, Number(right)].into_iter();
    shadowed::external::sum(tokens.map(|token| (Ok::<_, ()>(token), 0..0))).ok()
}

#[test]
fn each_grammar_parses() {
    assert_eq!(sum_of_lines("let let <<a>> = [1, 2] + 4\n:\n  8 >> 1\n"), Ok(11));
    assert_eq!(sum_of_tokens(2, 3), Some(5));
    assert_eq!(first::count("a a a"), Ok(3));
    assert_eq!(first::r#type("gen dyn async"), Ok(()));
    assert_eq!(second::count("b b"), Ok(alloc::vec!["b", "b"]));
    assert_eq!(third::expr("a + ?").map(|it| it.span().end), Ok(5));
    assert_eq!(shadowed::typed::result("(()) + box, a").map(|it| it.span().end), Ok(13));
    assert_eq!(octets::items("127.0.0.1"), Ok(alloc::vec![127, 0, 0, 1]));
    assert!(is_balanced("(())()") && !is_balanced("(()"));
}
