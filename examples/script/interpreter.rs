//! Runs a script. Zero is false, and a function sees its own variables and the global ones.

use std::collections::HashMap;
use std::io::{self, Write};
use std::rc::Rc;

use super::ast::{Expression, Function, Operator, Statement};

/// The most blocks and expressions that may be open at once.
const MAX_DEPTH: usize = 1000;

/// Why a block ends early.
enum Exit {
    Return(i64),
    Fault(String),
    Output(io::Error),
}

pub struct Interpreter<W> {
    pub output: W,
    functions: HashMap<String, Rc<Function>>,
    globals: HashMap<String, i64>,
    locals: Option<HashMap<String, i64>>,
    depth: usize,
}

impl<W: Write> Interpreter<W> {
    pub fn new(output: W) -> Self {
        Self { output, functions: HashMap::new(), globals: HashMap::new(), locals: None, depth: 0 }
    }

    /// Runs a program, and returns its fault if it has one.
    pub fn run(&mut self, program: &[Statement]) -> io::Result<Option<String>> {
        match self.block(program) {
            Ok(()) => Ok(None),
            Err(Exit::Return(_)) => Ok(Some("`return` outside a function".into())),
            Err(Exit::Fault(message)) => Ok(Some(message)),
            Err(Exit::Output(error)) => Err(error),
        }
    }

    fn block(&mut self, block: &[Statement]) -> Result<(), Exit> {
        self.deeper(|this| block.iter().try_for_each(|statement| this.statement(statement)))
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Exit> {
        match statement {
            Statement::Assign(name, value) => {
                let value = self.value(value)?;
                self.locals.as_mut().unwrap_or(&mut self.globals).insert(name.clone(), value);
            }
            Statement::Print(values) => {
                let words: Vec<String> = self.values(values)?.iter().map(i64::to_string).collect();
                writeln!(self.output, "{}", words.join(" ")).map_err(Exit::Output)?;
            }
            Statement::Return(value) => return Err(Exit::Return(self.value(value)?)),
            Statement::While(test, body) => {
                while self.value(test)? != 0 {
                    self.block(body)?;
                }
            }
            Statement::If(branches, otherwise) => {
                for (test, body) in branches {
                    if self.value(test)? != 0 {
                        return self.block(body);
                    }
                }
                self.block(otherwise)?;
            }
            Statement::Define(name, function) => {
                self.functions.insert(name.clone(), function.clone());
            }
        }
        Ok(())
    }

    fn values(&mut self, expressions: &[Expression]) -> Result<Vec<i64>, Exit> {
        expressions.iter().map(|expression| self.value(expression)).collect()
    }

    fn value(&mut self, expression: &Expression) -> Result<i64, Exit> {
        self.deeper(|this| match expression {
            Expression::Number(number) => Ok(*number),
            Expression::Variable(name) => {
                let found = this.locals.iter().chain([&this.globals]).find_map(|it| it.get(name));
                found.copied().ok_or_else(|| Exit::Fault(format!("`{name}` has no value")))
            }
            Expression::Call(name, arguments) => this.call(name, arguments),
            Expression::Chain(first, rest) => {
                let mut left = this.value(first)?;
                for (operator, right) in rest {
                    left = apply(left, *operator, this.value(right)?)?;
                }
                Ok(left)
            }
        })
    }

    fn call(&mut self, name: &str, arguments: &[Expression]) -> Result<i64, Exit> {
        let (function, count) = (self.functions.get(name).cloned(), arguments.len());
        let Some(function) = function.filter(|it| it.parameters.len() == count) else {
            return Err(Exit::Fault(format!("no function `{name}` takes {count} argument(s)")));
        };
        let locals = function.parameters.iter().cloned().zip(self.values(arguments)?).collect();
        let outer = self.locals.replace(locals);
        let result = self.block(&function.body);
        self.locals = outer;
        match result {
            Ok(()) => Ok(0),
            Err(Exit::Return(value)) => Ok(value),
            Err(exit) => Err(exit),
        }
    }

    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Exit>) -> Result<T, Exit> {
        if self.depth == MAX_DEPTH {
            return Err(Exit::Fault("calls are nested too deeply".into()));
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }
}

fn apply(left: i64, operator: Operator, right: i64) -> Result<i64, Exit> {
    let result = match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div(right),
        Operator::Remainder => left.checked_rem(right),
        Operator::Compare(holds) => Some(holds(&left, &right).into()),
    };
    result
        .ok_or_else(|| Exit::Fault(if right == 0 { "division by zero" } else { "overflow" }.into()))
}
