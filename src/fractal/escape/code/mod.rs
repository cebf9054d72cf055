//! Fractint's formula language. A formula is parsed to postfix steps, lowered to a graph of complex
//! operations, and compiled to a program that runs each operation over many pixels at once.

mod compose;
mod derivative;
mod elementary;
mod error;
mod escape_test;
mod function;
mod graph;
mod kernels;
mod lexer;
mod lower;
mod machine;
mod methods;
mod parser;
mod program;
mod roots;
mod symmetry;
mod system;

use std::str::FromStr;
use std::sync::Arc;

use num_complex::Complex64;

pub use error::{CodeError, CodeProblem};
pub use function::Function;
pub use lexer::one_line;
pub use machine::{CodeEvaluator, CodeTracer};
pub use roots::Roots;
pub use symmetry::{Mirroring, Symmetry};
pub use system::{CodeSystem, FormulaScreen, Iteration, RateSequence, ZeroRule};

/// The longest formula, in characters.
pub const LONGEST: usize = 20_000;
/// The most operations that a formula may compile to. It bounds the memory of its registers.
pub const MOST_OPERATIONS: usize = 20_000;
/// The most `if` and `elseif` that may be open at once. Each costs an operation for every variable.
const MOST_BRANCHES: usize = 250;
/// The deepest nesting of brackets, signs and assignments.
const DEEPEST: usize = 100;

/// The variables that have a value from the start.
const GIVEN: &str = "pixel p1 p2 p3 p4 p5 pi e maxit rand lastsqr ismand scrnpix scrnmax whitesq center magxmag rotskew";

/// A formula that has been parsed. It is one line, without comments.
#[derive(Clone, Debug, PartialEq)]
pub struct Code(Arc<ParsedCode>);

#[derive(Debug, PartialEq)]
struct ParsedCode {
    text: String,
    /// The name of each variable, in lower case.
    names: Vec<String>,
    /// What runs once. `None` if the formula is a single expression.
    start: Option<Vec<CodeStep>>,
    pass: Vec<CodeStep>,
    has_negated_base: bool,
}

/// One step of a formula in postfix order. A variable is its index among the names.
#[derive(Clone, Copy, Debug, PartialEq)]
enum CodeStep {
    Number(f64),
    Load(usize),
    /// Leaves the value on the stack.
    Store(usize),
    Call(Function),
    /// Calls one of `fn1` to `fn4`, counted from 0.
    CallChosen(usize),
    Reseed,
    Negate,
    /// `|a|`.
    SquaredModulus,
    Binary(Operator),
    /// Takes a statement's value off the stack.
    EndStatement,
    If,
    Else,
    EndIf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    /// `(a, b)`.
    Pair,
}

/// The values of `p1` to `p5`.
pub type Parameters = [Complex64; 5];

impl Code {
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Whether it is one expression in z and c, with no start and no test.
    pub fn is_expression(&self) -> bool {
        self.0.start.is_none()
    }

    /// Whether it has a variable of this name.
    pub fn mentions(&self, name: &str) -> bool {
        self.0.names.iter().any(|known| known == name)
    }

    /// A variable that it reads, but that is neither given nor assigned to, and so is 0.
    pub fn unset_variable(&self) -> Option<&str> {
        let has = |wanted: CodeStep| self.steps().any(|step| *step == wanted);
        let is_unset = |&(at, name): &(usize, &String)| {
            !GIVEN.split(' ').any(|given| given == name)
                && has(CodeStep::Load(at))
                && !has(CodeStep::Store(at))
        };
        self.0
            .names
            .iter()
            .enumerate()
            .find(is_unset)
            .map(|(_, name)| name.as_str())
            .filter(|_| !self.is_expression())
    }

    /// Whether it calls `fn1` to `fn4`, counted from 0.
    pub fn calls_chosen(&self, index: usize) -> bool {
        self.steps().any(|step| *step == CodeStep::CallChosen(index))
    }

    /// Whether it has a power such as `-z^2`, whose sign belongs to the base.
    pub fn has_negated_base(&self) -> bool {
        self.0.has_negated_base
    }

    fn steps(&self) -> impl Iterator<Item = &CodeStep> {
        self.0.start.iter().flatten().chain(&self.0.pass)
    }
}

/// z² + c.
impl Default for Code {
    fn default() -> Self {
        use CodeStep::{Binary, EndStatement, Load, Number};
        let square = [Load(0), Number(2.0), Binary(Operator::Power)];
        Self(Arc::new(ParsedCode {
            text: "z^2+c".to_owned(),
            names: vec!["z".to_owned(), "c".to_owned()],
            start: None,
            pass: [square, [Load(1), Binary(Operator::Add), EndStatement]].concat(),
            has_negated_base: false,
        }))
    }
}

impl FromStr for Code {
    type Err = CodeError;

    fn from_str(text: &str) -> Result<Self, CodeError> {
        let (line, starts) = one_line(text);
        parser::parse(&line).map(|parsed| Self(Arc::new(parsed))).map_err(|(at, problem)| {
            CodeError::new(&line, at, starts.partition_point(|&start| start <= at).max(1), problem)
        })
    }
}

#[cfg(test)]
mod tests;
