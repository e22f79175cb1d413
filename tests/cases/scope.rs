//! What a grammar takes from the Rust around it, and what must not disturb it.

use std::fmt::Display;

use crate::compiler::try_compile;

/// A constant turns a variable of its name into a pattern, whatever the variable's hygiene.
#[allow(dead_code, non_upper_case_globals)]
mod constants {
    macro_rules! constants {
        ($($name:ident)*) => { $(const $name: u8 = 1;)* };
    }

    constants! {
        src start min_precedence offset text levels bytes steps print peek condition have pending suffix element
        value token tokens span span_0 start_1 node visitor child_0 member_0 input parser task
        sum item items item_list num left right
    }

    rd_runtime::grammar! {
        #[tree]
        pub mod actions;

        token NUM = r"[0-9]";
        precedence { left "+"; }

        pub sum: u8 ::= l:sum "+" r:sum => { l + r + start } | "[" items "]" | "(" all:item* ")" => { all[0] }
            | n:("-" => { src + offset }) => { n };
        items: u8 ::= first:item "," rest:items => { first + rest } | item;
        item: u8 ::= &{ peek!() != "0" } n:NUM => { text!(n).parse::<u8>()? * min_precedence };
    }

    rd_runtime::grammar! {
        #[ast]
        pub mod nodes;

        extern u8 { NUM: u8 = n @ 1..10 => n; "+" = 0; }

        pub sum ::= left:sum "+" right:(item item)* | item;
        item ::= NUM;
    }
}

#[test]
fn a_constant_may_have_the_name_of_a_generated_variable() {
    assert_eq!(constants::actions::sum("[1, 2] + (4) + -"), Ok(11));
    assert!(constants::actions::sum_parser().tree("- + -").errors().is_empty());
    let tokens = [1, 0, 2, 3].into_iter().zip(0..).map(|(it, at)| (Ok::<u8, ()>(it), at..at + 1));
    assert_eq!(constants::nodes::sum(tokens).unwrap().span().range(), 0..4);
}

rd_runtime::grammar! {
    mod bounded<'a, T: Copy, F>(unit: &'a T, show: F) where T: Display, F: Copy + Fn(T) -> String,;

    pub both: String ::= "x" => { format!("{} {}", *unit, show(*unit)) };
}

#[test]
fn a_where_clause_adds_to_the_bounds() {
    assert_eq!(bounded::both("x", &7, |n| format!("{n:03}")).unwrap(), "7 007");
    let faults = try_compile("mod m<T>(a: T) where Vec<T>: Clone; s ::= \"x\";").diagnostics;
    let messages: Vec<&str> = faults.iter().map(|it| &*it.message).collect();
    assert_eq!(messages, ["`where` can bound only a parameter of the `mod` line"]);
}

#[test]
fn cfg_is_refused_by_name() {
    for grammar in [
        "#[cfg(test)] mod m; s ::= \"x\";",
        "mod m; s ::= t; #[cfg(test)] t ::= \"x\";",
        "mod m; s ::= \"x\" | #[cfg(feature = \"y\")] \"y\";",
    ] {
        let faults = try_compile(grammar).diagnostics;
        let messages: Vec<&str> = faults.iter().map(|it| &*it.message).collect();
        assert_eq!(messages, ["`#[cfg]` cannot stand inside a grammar"], "{grammar}");
    }
}
