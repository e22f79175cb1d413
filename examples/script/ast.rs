//! A parsed script. It owns its names, since a function outlives the line that defined it.

use std::rc::Rc;

pub enum Statement {
    Assign(String, Expression),
    Print(Vec<Expression>),
    Return(Expression),
    While(Expression, Vec<Statement>),
    /// Each test with its block, then the block for when none holds.
    If(Vec<(Expression, Vec<Statement>)>, Vec<Statement>),
    Define(String, Rc<Function>),
}

impl Statement {
    pub fn has_block(&self) -> bool {
        matches!(self, Self::While(..) | Self::If(..) | Self::Define(..))
    }
}

pub struct Function {
    pub parameters: Vec<String>,
    pub body: Vec<Statement>,
}

pub enum Expression {
    Number(i64),
    Variable(String),
    Call(String, Vec<Expression>),
    /// Operations applied from left to right. A list keeps a long sum off the stack.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
}

impl Expression {
    pub fn then(self, operator: Operator, right: Self) -> Self {
        let (first, mut rest) = match self {
            Self::Chain(first, rest) => (first, rest),
            other => (Box::new(other), Vec::new()),
        };
        rest.push((operator, right));
        Self::Chain(first, rest)
    }
}

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Compare(fn(&i64, &i64) -> bool),
}
