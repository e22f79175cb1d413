//! A subset of SQL's `SELECT`. Keywords ignore case, and the soft ones can also name columns.

use super::table::{Condition, Operand, Order, Query, Value, column};

rd_runtime::grammar! {
    /// Parses a query of the table `products`.
    #[ignore_case]
    pub mod sql;

    skip r"\s+";
    skip r"--[^\r\n]*";
    skip nested("/*", "*/");

    #[name("a name")]
    token NAME = r"[\p{XID_Start}_]\p{XID_Continue}*";

    #[name("a number")]
    token NUMBER = r"-?[0-9]+";

    #[name("a string")]
    token STRING = r"'([^']|'')*'";

    soft "by" "asc" "desc" "limit";

    pub query: Query<'src> ::=
        "SELECT" columns:columns "FROM" table filter:["WHERE" condition]
        order:["ORDER" "BY" key ++ ","] limit:["LIMIT" count] ";"?
        => { Query { columns, filter, order: order.unwrap_or_default(), limit } };

    columns: Option<Vec<usize>> ::= "*" => { None } | list:column ++ "," => { Some(list) };
    column: usize ::= name:NAME => { column(name)? };
    count: usize ::= digits:NUMBER => { digits.parse().or(Err("the limit is out of range"))? };

    table ::= name:NAME => {
        if !name.eq_ignore_ascii_case("products") {
            Err("the only table is `products`")?;
        }
    };

    key: Order ::= column:column "ASC"? => { Order { column, descending: false } }
                 | column:column "DESC" => { Order { column, descending: true } };

    condition: Condition<'src> ::= any:conjunction ++ "OR" => { Condition::Any(any) };
    conjunction: Condition<'src> ::= all:test ++ "AND" => { Condition::All(all) };
    test: Condition<'src> ::= "NOT" "(" inner:condition ")" => { Condition::Not(Box::new(inner)) }
                            | "(" condition ")"
                            | left:operand sign:("=" | "<>" | "<" | "<=" | ">" | ">=") right:operand
                              => { Condition::compare(left, sign, right)? };

    operand: Operand<'src> ::= column:column => { Operand::Column(column) }
                             | digits:NUMBER => { Operand::Value(Value::Number(digits.parse()?)) }
                             | quoted:STRING => { Operand::Value(Value::unquote(quoted)) };
}
