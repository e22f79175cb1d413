//! The abstract syntax of Lua 5.4. Names and most strings borrow from the input.

use std::borrow::Cow;

/// A Lua string, which is any sequence of bytes.
pub type Bytes<'src> = Cow<'src, [u8]>;

#[derive(Debug, PartialEq)]
pub struct Block<'src> {
    pub stats: Vec<Stat<'src>>,
    pub returns: Option<Vec<Exp<'src>>>,
}

#[derive(Debug, PartialEq)]
pub enum Stat<'src> {
    Empty,
    Assign(Vec<Var<'src>>, Vec<Exp<'src>>),
    Call(Box<Call<'src>>),
    Label(&'src str),
    Break,
    Goto(&'src str),
    Do(Block<'src>),
    While(Box<Exp<'src>>, Block<'src>),
    Repeat(Block<'src>, Box<Exp<'src>>),
    If(Box<If<'src>>),
    NumericFor(Box<NumericFor<'src>>),
    GenericFor(Box<GenericFor<'src>>),
    Function(Box<FuncName<'src>>, Box<FuncBody<'src>>),
    LocalFunction(&'src str, Box<FuncBody<'src>>),
    Local(Vec<AttName<'src>>, Vec<Exp<'src>>),
}

#[derive(Debug, PartialEq)]
pub struct If<'src> {
    pub condition: Exp<'src>,
    pub then: Block<'src>,
    pub elseifs: Vec<(Exp<'src>, Block<'src>)>,
    pub otherwise: Option<Block<'src>>,
}

#[derive(Debug, PartialEq)]
pub struct NumericFor<'src> {
    pub name: &'src str,
    pub start: Exp<'src>,
    pub limit: Exp<'src>,
    pub step: Option<Exp<'src>>,
    pub body: Block<'src>,
}

#[derive(Debug, PartialEq)]
pub struct GenericFor<'src> {
    pub names: Vec<&'src str>,
    pub exps: Vec<Exp<'src>>,
    pub body: Block<'src>,
}

/// A local's name and its attribute, such as `const`.
pub type AttName<'src> = (&'src str, Option<&'src str>);

/// `a.b.c:method`
#[derive(Debug, PartialEq)]
pub struct FuncName<'src> {
    pub path: Vec<&'src str>,
    pub method: Option<&'src str>,
}

#[derive(Debug, PartialEq)]
pub struct FuncBody<'src> {
    pub params: Params<'src>,
    pub body: Block<'src>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Params<'src> {
    pub names: Vec<&'src str>,
    pub variadic: bool,
}

/// What can be assigned to.
#[derive(Debug, PartialEq)]
pub enum Var<'src> {
    Name(&'src str),
    Index(Box<Exp<'src>>, Box<Exp<'src>>),
    Member(Box<Exp<'src>>, &'src str),
}

#[derive(Debug, PartialEq)]
pub enum Exp<'src> {
    Nil,
    Bool(bool),
    /// As written.
    Numeral(&'src str),
    String(Bytes<'src>),
    Varargs,
    Function(Box<FuncBody<'src>>),
    Var(Var<'src>),
    Call(Box<Call<'src>>),
    /// Brackets have a meaning: they cut several results down to one.
    Bracketed(Box<Exp<'src>>),
    Table(Vec<Field<'src>>),
    Binary(Box<Exp<'src>>, BinOp, Box<Exp<'src>>),
    Unary(UnOp, Box<Exp<'src>>),
}

#[derive(Debug, PartialEq)]
pub struct Call<'src> {
    pub callee: Exp<'src>,
    pub method: Option<&'src str>,
    pub args: Vec<Exp<'src>>,
}

#[derive(Debug, PartialEq)]
pub enum Field<'src> {
    Keyed(Exp<'src>, Exp<'src>),
    Named(&'src str, Exp<'src>),
    Positional(Exp<'src>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinOp {
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Pow,
    Mod,
    BitAnd,
    BitXor,
    BitOr,
    Shr,
    Shl,
    Concat,
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
    Ne,
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnOp {
    Neg,
    Not,
    Len,
    BitNot,
}
