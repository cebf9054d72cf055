//! Why a formula cannot be read, and where.

use super::{DEEPEST, Function, LONGEST, MOST_BRANCHES};
use crate::base::text::{grouped, quoted, suggestion};

/// An error quotes this many characters before its place.
const EXCERPT: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}, {problem}")]
pub struct CodeError {
    /// The index of the character at fault, in the formula as one line.
    pub at: usize,
    /// The line of the text as it was given, counted from 1.
    pub line: usize,
    pub problem: CodeProblem,
    place: String,
}

impl CodeError {
    pub(super) fn new(text: &str, at: usize, line: usize, problem: CodeProblem) -> Self {
        let before: String = text.chars().take(at).skip(at.saturating_sub(EXCERPT)).collect();
        let place = match at {
            0 => "at the start of the code".to_owned(),
            _ => format!("at character {} of the code, after {}", at + 1, quoted(before.trim())),
        };
        Self { at, line, problem, place }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CodeProblem {
    #[error("it passes the limit of {} characters.", grouped(LONGEST as u64))]
    TooLong,
    #[error("it is nested more than {DEEPEST} deep.")]
    TooDeep,
    #[error("more than {MOST_BRANCHES} branches are open at once.")]
    TooManyBranches,
    #[error("{} has no meaning in a formula.", quoted(.0))]
    Character(String),
    #[error("{} is not a number.", quoted(.0))]
    Number(String),
    #[error("a number, a name or a bracket is missing.")]
    MissingValue,
    #[error("an operator, such as * or +, is missing.")]
    MissingOperator,
    #[error("`{0}` is missing.")]
    Missing(&'static str),
    #[error("`{0}` has nothing to close.")]
    Unopened(&'static str),
    #[error(
        "only a variable can be assigned to. Compare with ==, and for Newton's method leave out =0."
    )]
    Assignment,
    #[error("a second colon follows. One parts the start from the loop.")]
    SecondColon,
    #[error("no function is called {}.{}", quoted(.0), suggestion(.0, Function::names()).filter(|_| .0.len() > 1).unwrap_or_else(|| if .0.len() > 2 { "" } else { " To multiply, write *." }.to_owned()))]
    UnknownFunction(String),
    #[error("{} is unknown. An expression has z, c, i, e, pi and p1 to p5, and a function needs brackets.", quoted(.0))]
    UnknownName(String),
}
