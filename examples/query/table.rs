//! A table, and how a query runs on it.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::mem::discriminant;

const COLUMNS: [&str; 4] = ["name", "desc", "price", "limit"];

static ROWS: [Row; 5] = [
    row("anvil", "drop-forged steel", 120, 1),
    row("rope", "30 m of hemp", 25, 10),
    row("lantern", "a miner's lamp", 40, 4),
    row("chalk", "a box of twelve", 3, 50),
    row("compass", "brass, with a lid", 40, 2),
];

type Row = [Value<'static>; COLUMNS.len()];

const fn row(name: &'static str, about: &'static str, price: i64, limit: i64) -> Row {
    let (name, about) = (Cow::Borrowed(name), Cow::Borrowed(about));
    [Value::Text(name), Value::Text(about), Value::Number(price), Value::Number(limit)]
}

/// The position of the column with this name.
pub fn column(name: &str) -> Result<usize, String> {
    let found = COLUMNS.iter().position(|column| column.eq_ignore_ascii_case(name));
    found.ok_or_else(|| format!("no column `{name}`; there are {}", COLUMNS.join(", ")))
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Value<'src> {
    Number(i64),
    Text(Cow<'src, str>),
}

impl Value<'_> {
    pub fn unquote(quoted: &str) -> Self {
        Self::Text(quoted[1..quoted.len() - 1].replace("''", "'").into())
    }

    fn show(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.to_string(),
        }
    }
}

pub enum Operand<'src> {
    Column(usize),
    Value(Value<'src>),
}

impl<'src> Operand<'src> {
    fn of<'a>(&'a self, row: &'a Row) -> &'a Value<'src> {
        match self {
            Self::Column(column) => &row[*column],
            Self::Value(value) => value,
        }
    }
}

pub enum Condition<'src> {
    Any(Vec<Self>),
    All(Vec<Self>),
    Not(Box<Self>),
    Compare(Operand<'src>, &'src str, Operand<'src>),
}

impl<'src> Condition<'src> {
    pub fn compare(
        left: Operand<'src>,
        sign: &'src str,
        right: Operand<'src>,
    ) -> Result<Self, &'static str> {
        // A column holds one kind of value, so any row shows it.
        if discriminant(left.of(&ROWS[0])) != discriminant(right.of(&ROWS[0])) {
            return Err("a number cannot be compared with text");
        }
        Ok(Self::Compare(left, sign, right))
    }

    fn holds(&self, row: &Row) -> bool {
        match self {
            Self::Any(parts) => parts.iter().any(|part| part.holds(row)),
            Self::All(parts) => parts.iter().all(|part| part.holds(row)),
            Self::Not(inner) => !inner.holds(row),
            Self::Compare(left, sign, right) => {
                // A sign is spelt with the outcomes that it allows: `<=` and `<>` have two each.
                sign.contains(match left.of(row).cmp(right.of(row)) {
                    Ordering::Less => '<',
                    Ordering::Equal => '=',
                    Ordering::Greater => '>',
                })
            }
        }
    }
}

pub struct Order {
    pub column: usize,
    pub descending: bool,
}

pub struct Query<'src> {
    /// `None` stands for all.
    pub columns: Option<Vec<usize>>,
    pub filter: Option<Condition<'src>>,
    pub order: Vec<Order>,
    pub limit: Option<usize>,
}

impl Query<'_> {
    /// A line of headings, then one for each row.
    pub fn run(self) -> String {
        let is_wanted = |row: &&Row| self.filter.as_ref().is_none_or(|filter| filter.holds(row));
        let mut rows: Vec<&Row> = ROWS.iter().filter(is_wanted).collect();
        // The sort is stable, so the key that is sorted by last counts most.
        for &Order { column, descending } in self.order.iter().rev() {
            rows.sort_by(|one, other| {
                let order = one[column].cmp(&other[column]);
                if descending { order.reverse() } else { order }
            });
        }
        rows.truncate(self.limit.unwrap_or(usize::MAX));
        let columns = self.columns.unwrap_or_else(|| (0..COLUMNS.len()).collect());
        let line = |cell: &dyn Fn(usize) -> String| {
            columns.iter().map(|&column| cell(column)).collect::<Vec<_>>().join(" | ")
        };
        let mut lines = vec![line(&|column| COLUMNS[column].to_owned())];
        lines.extend(rows.iter().map(|row| line(&|column| row[column].show())));
        lines.join("\n")
    }
}
