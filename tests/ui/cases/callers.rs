//! Code that uses a faulty grammar has no errors of its own.

use std::collections::BTreeMap;

fn double(number: i64) -> i64 {
    number * 2
}

rd_runtime::grammar! {
    #[tree]
    mod calc(names: &BTreeMap<String, i64>);

    pub sum: i64 ::= left:sum "+" right:trem => { left + right } | term;
    pub name: &'src str ::= r"[a-z]+" %;
    term: i64 ::= n:r"[0-9]+" => { double(n.parse()?) } | n:name => { names[n] };
}

fn main() -> Result<(), rd_runtime::Error> {
    let names = BTreeMap::new();
    let _: i64 = calc::sum("1 + 2", &names)?;
    let _: (&str, &str) = calc::name_parser(&names).nesting_limit(9).prefix("a b")?;
    assert_eq!(calc::sum_parser(&names).tree("1").root().kind(), calc::Rule::Sum);
    Ok(())
}
