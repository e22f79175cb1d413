//! The abstract syntax of KPL. Names borrow from the input.

#[derive(Debug, PartialEq)]
pub struct Program<'src> {
    pub name: &'src str,
    pub block: Block<'src>,
}

#[derive(Debug, PartialEq)]
pub struct Block<'src> {
    pub constants: Vec<(&'src str, Constant<'src>)>,
    pub types: Vec<(&'src str, Type<'src>)>,
    pub variables: Vec<(&'src str, Type<'src>)>,
    pub routines: Vec<Routine<'src>>,
    pub body: Vec<Statement<'src>>,
}

/// A function or, if it has no result, a procedure.
#[derive(Debug, PartialEq)]
pub struct Routine<'src> {
    pub name: &'src str,
    pub params: Vec<Param<'src>>,
    pub result: Option<Basic>,
    pub block: Block<'src>,
}

#[derive(Debug, PartialEq)]
pub struct Param<'src> {
    pub by_reference: bool,
    pub name: &'src str,
    pub ty: Basic,
}

#[derive(Debug, PartialEq)]
pub enum Basic {
    Integer,
    Char,
}

#[derive(Debug, PartialEq)]
pub enum Type<'src> {
    Basic(Basic),
    Named(&'src str),
    Array { length: u32, element: Box<Type<'src>> },
}

#[derive(Debug, PartialEq)]
pub enum Constant<'src> {
    Named(Option<Sign>, &'src str),
    Number(Option<Sign>, u32),
    Char(char),
}

#[derive(Debug, PartialEq)]
pub enum Statement<'src> {
    Assign(Variable<'src>, Expr<'src>),
    Call(&'src str, Vec<Expr<'src>>),
    Group(Vec<Statement<'src>>),
    If { condition: Condition<'src>, then: Box<Self>, otherwise: Option<Box<Self>> },
    While { condition: Condition<'src>, body: Box<Self> },
    For { counter: &'src str, from: Expr<'src>, to: Expr<'src>, body: Box<Self> },
    Empty,
}

#[derive(Debug, PartialEq)]
pub struct Condition<'src> {
    pub left: Expr<'src>,
    pub comparison: Comparison,
    pub right: Expr<'src>,
}

#[derive(Debug, PartialEq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Debug, PartialEq)]
pub enum Expr<'src> {
    Number(u32),
    Char(char),
    Variable(Variable<'src>),
    Call(&'src str, Vec<Expr<'src>>),
    Signed(Sign, Box<Expr<'src>>),
    Binary(Box<Expr<'src>>, Operator, Box<Expr<'src>>),
}

impl Expr<'_> {
    pub fn binary(left: Self, operator: Operator, right: Self) -> Self {
        Self::Binary(Box::new(left), operator, Box::new(right))
    }
}

#[derive(Debug, PartialEq)]
pub struct Variable<'src> {
    pub name: &'src str,
    pub indices: Vec<Expr<'src>>,
}

#[derive(Debug, PartialEq)]
pub enum Sign {
    Plus,
    Minus,
}

#[derive(Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}
