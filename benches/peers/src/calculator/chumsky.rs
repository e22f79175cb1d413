use chumsky::prelude::*;

/// The parser is built once, for all inputs.
pub fn evaluator<'src>() -> impl Fn(&'src str) -> Option<i64> {
    let parser = parser();
    move |src| parser.parse(src).into_output()?
}

fn parser<'src>() -> impl Parser<'src, &'src str, Option<i64>> {
    recursive(|expr| {
        let digits = any().filter(char::is_ascii_digit).repeated().at_least(1);
        let number = digits.to_slice().map(|digits: &str| digits.parse::<i64>().ok());
        let atom = number.or(expr.delimited_by(just('('), just(')'))).padded();
        let factor = just('-').padded().repeated().foldr(atom, |_, n| n?.checked_neg());
        let term = factor.clone().foldl(one_of(['*', '/']).then(factor).repeated(), apply);
        term.clone().foldl(one_of(['+', '-']).then(term).repeated(), apply)
    })
}

fn apply(left: Option<i64>, (sign, right): (char, Option<i64>)) -> Option<i64> {
    match sign {
        '+' => left?.checked_add(right?),
        '-' => left?.checked_sub(right?),
        '*' => left?.checked_mul(right?),
        _ => left?.checked_div(right?),
    }
}
