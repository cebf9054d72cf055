//! Parses tokens to postfix steps. Only brackets, signs and assignments recurse, so a long formula
//! needs no deep stack, here or later.

use super::lexer::{self, CodeToken, Fault};
use super::{CodeProblem, CodeStep, DEEPEST, Function, MOST_BRANCHES, Operator, ParsedCode};

/// The binary operators, from the loosest to the tightest. All group from the left.
const LEVELS: [&[(&str, Operator)]; 4] = [
    &[("&&", Operator::And), ("||", Operator::Or)],
    &[
        ("<", Operator::Less),
        ("<=", Operator::LessOrEqual),
        (">", Operator::Greater),
        (">=", Operator::GreaterOrEqual),
        ("==", Operator::Equal),
        ("!=", Operator::NotEqual),
    ],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("/", Operator::Divide)],
];
/// In a single expression any other name is a slip, which would silently be 0.
const EXPRESSION_NAMES: [&str; 12] =
    ["z", "c", "i", "e", "pi", "pixel", "maxit", "p1", "p2", "p3", "p4", "p5"];

/// An `if` that has not ended.
struct OpenIf {
    /// One for itself, and one for each `elseif`, which is an `if` within an `else`.
    depth: usize,
    has_else: bool,
}

struct Parser {
    /// In reverse, so that the next is the last.
    tokens: Vec<(usize, CodeToken)>,
    names: Vec<String>,
    steps: Vec<CodeStep>,
    is_expression: bool,
    has_negated_base: bool,
    depth: usize,
    ifs: Vec<OpenIf>,
}

pub fn parse(text: &str) -> Result<ParsedCode, Fault> {
    let mut tokens = lexer::tokens(text)?;
    let mut depth = 0;
    let is_expression = !tokens.iter().any(|(_, token)| {
        depth += i32::from(*token == CodeToken::Symbol("("))
            - i32::from(*token == CodeToken::Symbol(")"));
        *token == CodeToken::Symbol(":") || depth == 0 && *token == CodeToken::Symbol(",")
    });
    tokens.reverse();
    let mut parser = Parser {
        tokens,
        names: vec!["z".to_owned()],
        steps: Vec::new(),
        is_expression,
        has_negated_base: false,
        depth: 0,
        ifs: Vec::new(),
    };
    let mut start = (!is_expression).then(Vec::new);
    parser.section()?;
    if parser.take(":") {
        start = Some(std::mem::take(&mut parser.steps));
        parser.section()?;
    }
    match parser.next() {
        CodeToken::End if parser.steps.is_empty() => Err(parser.fault(CodeProblem::MissingValue)),
        CodeToken::End => {
            let Parser { names, steps, has_negated_base, .. } = parser;
            Ok(ParsedCode { text: text.to_owned(), names, start, pass: steps, has_negated_base })
        }
        _ => Err(parser.fault(CodeProblem::SecondColon)),
    }
}

impl Parser {
    fn ahead(&self, count: usize) -> &(usize, CodeToken) {
        &self.tokens[self.tokens.len().saturating_sub(count + 1)]
    }

    fn next(&self) -> &CodeToken {
        &self.ahead(0).1
    }

    fn fault(&self, problem: CodeProblem) -> Fault {
        (self.ahead(0).0, problem)
    }

    fn take(&mut self, symbol: &'static str) -> bool {
        self.tokens.pop_if(|(_, token)| *token == CodeToken::Symbol(symbol)).is_some()
    }

    fn require(&mut self, symbol: &'static str) -> Result<(), Fault> {
        if self.take(symbol) {
            return Ok(());
        }
        // Two bars that close together are read as "or".
        if let Some((at, token @ CodeToken::Symbol("||"))) = self.tokens.last_mut()
            && symbol == "|"
        {
            *at += 1;
            *token = CodeToken::Symbol("|");
            return Ok(());
        }
        Err(self.fault(match self.next() {
            CodeToken::Name(_) | CodeToken::Number(_) if symbol != "(" => {
                CodeProblem::MissingOperator
            }
            _ => CodeProblem::Missing(symbol),
        }))
    }

    /// The statements up to a colon or the end.
    fn section(&mut self) -> Result<(), Fault> {
        loop {
            while self.take(",") {}
            if matches!(self.next(), CodeToken::End | CodeToken::Symbol(":")) {
                let is_open = !self.ifs.is_empty();
                return if is_open {
                    Err(self.fault(CodeProblem::Missing("endif")))
                } else {
                    Ok(())
                };
            }
            self.statement()?;
        }
    }

    fn statement(&mut self) -> Result<(), Fault> {
        let keywords = ["if", "elseif", "else", "endif"];
        let Some(keyword) =
            keywords.into_iter().find(|&word| *self.next() == CodeToken::Name(word.into()))
        else {
            self.expression()?;
            self.steps.push(CodeStep::EndStatement);
            return match self.next() {
                CodeToken::End | CodeToken::Symbol("," | ":") => Ok(()),
                CodeToken::Symbol(")") => Err(self.fault(CodeProblem::Unopened(")"))),
                CodeToken::Symbol("=") => Err(self.fault(CodeProblem::Assignment)),
                _ => Err(self.fault(CodeProblem::MissingOperator)),
            };
        };
        let open = match (keyword, self.ifs.pop_if(|_| keyword != "if")) {
            ("if", _) => Some(OpenIf { depth: 1, has_else: false }),
            ("endif", Some(open)) => {
                self.steps.extend(std::iter::repeat_n(CodeStep::EndIf, open.depth));
                None
            }
            (_, Some(OpenIf { depth, has_else: false })) => {
                self.steps.push(CodeStep::Else);
                let has_else = keyword == "else";
                Some(OpenIf { depth: depth + usize::from(!has_else), has_else })
            }
            _ => return Err(self.fault(CodeProblem::Unopened(keyword))),
        };
        self.ifs.extend(open);
        if self.ifs.len() > DEEPEST {
            return Err(self.fault(CodeProblem::TooDeep));
        }
        if self.ifs.iter().map(|open| open.depth).sum::<usize>() > MOST_BRANCHES {
            return Err(self.fault(CodeProblem::TooManyBranches));
        }
        self.tokens.pop();
        if matches!(keyword, "if" | "elseif") {
            self.require("(")?;
            self.expression()?;
            self.require(")")?;
            if LEVELS
                .iter()
                .copied()
                .flatten()
                .any(|(symbol, _)| *self.next() == CodeToken::Symbol(symbol))
            {
                return Err(self.fault(CodeProblem::Missing(",")));
            }
            self.steps.push(CodeStep::If);
        }
        Ok(())
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.fault(CodeProblem::TooDeep));
        }
        parse(self).map(|()| self.depth -= 1)
    }

    fn expression(&mut self) -> Result<(), Fault> {
        self.nested(|parser| parser.binary(0))
    }

    fn binary(&mut self, level: usize) -> Result<(), Fault> {
        let Some(operators) = LEVELS.get(level) else { return self.power() };
        self.binary(level + 1)?;
        while let Some(operator) = self.operator(operators) {
            self.binary(level + 1)?;
            self.steps.push(CodeStep::Binary(operator));
        }
        Ok(())
    }

    fn operator(&mut self, operators: &[(&'static str, Operator)]) -> Option<Operator> {
        // `2z` and `3(z+1)` multiply, though Fractint needs the star.
        let follows_number = matches!(self.steps.last(), Some(CodeStep::Number(_)));
        let starts_value = matches!(self.next(), CodeToken::Name(_) | CodeToken::Symbol("("));
        if operators[0].1 == Operator::Multiply && follows_number && starts_value {
            return Some(Operator::Multiply);
        }
        let ends_bars = |parser: &Self| {
            *parser.next() == CodeToken::Symbol("||")
                && !matches!(
                    parser.ahead(1).1,
                    CodeToken::Name(_) | CodeToken::Number(_) | CodeToken::Symbol("(" | "|" | "-")
                )
        };
        operators
            .iter()
            .find(|(symbol, _)| !ends_bars(self) && self.take(symbol))
            .map(|found| found.1)
    }

    /// A sign and `^` share a level, so `-a^b` is `(-a)^b`.
    fn power(&mut self) -> Result<(), Fault> {
        let is_negated = *self.next() == CodeToken::Symbol("-");
        self.signed()?;
        while self.take("^") {
            self.has_negated_base |= is_negated;
            self.signed()?;
            self.steps.push(CodeStep::Binary(Operator::Power));
        }
        Ok(())
    }

    fn signed(&mut self) -> Result<(), Fault> {
        if self.take("+") {
            return self.nested(Self::signed);
        }
        if !self.take("-") {
            return self.value();
        }
        // A negative number keeps an imaginary part of +0, which decides its logarithm.
        if let Some((_, CodeToken::Number(number))) = self.tokens.last_mut() {
            *number = -*number;
            return self.value();
        }
        self.nested(Self::signed).map(|()| self.steps.push(CodeStep::Negate))
    }

    fn value(&mut self) -> Result<(), Fault> {
        let (at, token) = self.ahead(0).clone();
        if !matches!(
            token,
            CodeToken::Name(_) | CodeToken::Number(_) | CodeToken::Symbol("(" | "|" | "||")
        ) {
            return Err(self.fault(CodeProblem::MissingValue));
        }
        self.tokens.pop();
        let step = match token {
            CodeToken::Number(number) => CodeStep::Number(number),
            CodeToken::Name(name) if self.take("(") => {
                let step = call(&name).ok_or((at, CodeProblem::UnknownFunction(name)))?;
                self.bracketed().map(|()| step)?
            }
            CodeToken::Name(name) if self.take("=") => {
                let variable = self.variable(name, at)?;
                self.expression().map(|()| CodeStep::Store(variable))?
            }
            CodeToken::Name(name) => CodeStep::Load(self.variable(name, at)?),
            CodeToken::Symbol("(") => return self.bracketed(),
            bars => {
                self.tokens.extend(
                    (bars == CodeToken::Symbol("||")).then_some((at + 1, CodeToken::Symbol("|"))),
                );
                self.expression()?;
                self.require("|").map(|()| CodeStep::SquaredModulus)?
            }
        };
        self.steps.push(step);
        Ok(())
    }

    /// What follows an opening bracket: a value or a pair, and the closing bracket.
    fn bracketed(&mut self) -> Result<(), Fault> {
        self.expression()?;
        if self.take(",") {
            self.expression()?;
            self.steps.push(CodeStep::Binary(Operator::Pair));
        }
        self.require(")")
    }

    fn variable(&mut self, name: String, at: usize) -> Result<usize, Fault> {
        if self.is_expression && !EXPRESSION_NAMES.contains(&name.as_str()) {
            return Err((at, CodeProblem::UnknownName(name)));
        }
        Ok(self.names.iter().position(|known| *known == name).unwrap_or_else(|| {
            self.names.push(name);
            self.names.len() - 1
        }))
    }
}

fn call(name: &str) -> Option<CodeStep> {
    let chosen = ["fn1", "fn2", "fn3", "fn4"].iter().position(|&known| known == name);
    (Function::named(name).map(CodeStep::Call))
        .or(chosen.map(CodeStep::CallChosen))
        .or((name == "srand").then_some(CodeStep::Reseed))
}
