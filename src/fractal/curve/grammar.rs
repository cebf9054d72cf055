//! An L-system's axiom and rules, in Fractint's notation.

use crate::base::text::quoted;

/// The axiom and the rules may have this many letters and commands together.
const MOST_TOKENS: usize = 2000;
/// These are commands, and cannot be rewritten.
const COMMANDS: &str = "+-|![]\\/@<>C";

/// A turtle command, or a symbol that rules may rewrite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Letter {
    /// F and G move along the first heading, and D and M along the second. Others do nothing.
    Symbol(char),
    /// The first heading turns by the system's angle: left, or right if negative.
    Turn(i64),
    TurnAbout,
    SwapSides,
    /// The second heading turns left by so many degrees.
    TurnSecond(f64),
    Scale(f64),
    SetColor(i32),
    ShiftColor(i32),
}

/// One item of the axiom or of a rule's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// By its index among the grammar's letters.
    Letter(usize),
    Push,
    Pop,
}

/// A parsed axiom and its rules.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grammar {
    pub(super) axiom: Vec<Token>,
    /// Each with its rule, if it has one.
    pub(super) letters: Vec<(Letter, Option<Vec<Token>>)>,
}

/// A mistake in the axiom or in one rule.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{} {cause}", self.subject())]
pub struct GrammarError {
    /// The index of the rule that is at fault. `None` is the axiom.
    pub rule: Option<usize>,
    /// That rule or the axiom, as it was written.
    pub text: String,
    pub cause: GrammarErrorCause,
}

impl GrammarError {
    fn subject(&self) -> String {
        match self.rule {
            Some(_) => format!("the rule {}", quoted(&self.text)),
            None => "the axiom".to_owned(),
        }
    }
}

/// What is wrong with an axiom or a rule. Each message follows the words that name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GrammarErrorCause {
    #[error("must be one letter, `=`, and what the letter becomes.")]
    MalformedRule,
    #[error("rewrites `{command}`, which is a command. Use another letter.")]
    RewritesCommand { command: char },
    #[error("is too long: axiom and rules may have {MOST_TOKENS} letters together.")]
    TooLong,
    #[error("has `{command}` without a usable number after it.")]
    BadNumber { command: char },
    #[error("has a `[` that is never closed.")]
    UnclosedBracket,
    #[error("has a `]` that closes nothing.")]
    UnopenedBracket,
}

impl Grammar {
    /// Parses rules of the form `X=…`. Case and spaces are ignored, and a second rule for a letter
    /// is appended to the first.
    pub fn new(axiom: &str, rules: &[String]) -> Result<Self, GrammarError> {
        let fault = |rule: Option<usize>, cause: GrammarErrorCause| {
            let text = rule.map_or(axiom, |at| &rules[at]).to_owned();
            GrammarError { rule, text, cause }
        };
        let (mut grammar, mut room) = (Self::default(), MOST_TOKENS);
        grammar.axiom = grammar.tokens(axiom, &mut room).map_err(|cause| fault(None, cause))?;
        check_brackets(&grammar.axiom).map_err(|cause| fault(None, cause))?;
        let mut heads = Vec::new();
        for (at, rule) in rules.iter().enumerate() {
            heads.push(grammar.add_rule(rule, &mut room).map_err(|cause| fault(Some(at), cause))?);
        }
        for (at, head) in heads.into_iter().enumerate().rev() {
            let body = grammar.letters[head].1.as_deref().unwrap_or_default();
            check_brackets(body).map_err(|cause| fault(Some(at), cause))?;
        }
        Ok(grammar)
    }

    /// Whether the rules choose colours.
    pub fn has_colors(&self) -> bool {
        self.letters
            .iter()
            .any(|(letter, _)| matches!(letter, Letter::SetColor(_) | Letter::ShiftColor(_)))
    }

    /// Returns the index of the letter that it rewrites.
    fn add_rule(&mut self, rule: &str, room: &mut usize) -> Result<usize, GrammarErrorCause> {
        let parts = rule
            .split_once('=')
            .and_then(|(head, body)| Some((head.trim().parse::<char>().ok()?, body)));
        let (head, body) = parts.ok_or(GrammarErrorCause::MalformedRule)?;
        let head = head.to_ascii_uppercase();
        if COMMANDS.contains(head) {
            return Err(GrammarErrorCause::RewritesCommand { command: head });
        }
        *room = room.saturating_sub(1);
        let (index, body) = (self.index(Letter::Symbol(head)), self.tokens(body, room)?);
        self.letters[index].1.get_or_insert_default().extend(body);
        Ok(index)
    }

    fn index(&mut self, letter: Letter) -> usize {
        self.letters.iter().position(|known| known.0 == letter).unwrap_or_else(|| {
            self.letters.push((letter, None));
            self.letters.len() - 1
        })
    }

    fn tokens(&mut self, text: &str, room: &mut usize) -> Result<Vec<Token>, GrammarErrorCause> {
        let text: String = text.split_whitespace().collect::<String>().to_ascii_uppercase();
        let (mut rest, mut tokens) = (&text[..], Vec::new());
        while let Some(first) = rest.chars().next().filter(|_| *room > 0) {
            (rest, *room) = (&rest[first.len_utf8()..], *room - 1);
            tokens.push(match first {
                '[' => Token::Push,
                ']' => Token::Pop,
                _ => Token::Letter(self.index(letter(first, &mut rest)?)),
            });
        }
        if *room == 0 {
            return Err(GrammarErrorCause::TooLong);
        }
        Ok(tokens)
    }
}

/// Parses the letter that starts with `first`, consuming its numeric argument, if any, from `rest`.
fn letter(first: char, rest: &mut &str) -> Result<Letter, GrammarErrorCause> {
    let mut number = || {
        let digits = rest.trim_start_matches(['I', 'Q']);
        let after =
            digits.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
        let changes = &rest[..rest.len() - digits.len()];
        let value = digits[..digits.len() - after.len()].parse::<f64>().ok();
        let altered = |value: f64| {
            changes.chars().fold(
                value,
                |value, change| if change == 'I' { value.recip() } else { value.sqrt() },
            )
        };
        *rest = after;
        value
            .map(altered)
            .filter(|value| *value <= 1e9)
            .ok_or(GrammarErrorCause::BadNumber { command: first })
    };
    Ok(match first {
        '+' => Letter::Turn(1),
        '-' | '−' => Letter::Turn(-1),
        '|' => Letter::TurnAbout,
        '!' => Letter::SwapSides,
        '\\' => Letter::TurnSecond(number()?),
        '/' => Letter::TurnSecond(-number()?),
        '@' => Letter::Scale(number()?),
        'C' => Letter::SetColor(number()? as i32),
        '<' => Letter::ShiftColor(number()? as i32),
        '>' => Letter::ShiftColor(-number()? as i32),
        _ => Letter::Symbol(first),
    })
}

fn check_brackets(tokens: &[Token]) -> Result<(), GrammarErrorCause> {
    let open = tokens.iter().try_fold(0usize, |open, token| match token {
        Token::Push => Some(open + 1),
        Token::Pop => open.checked_sub(1),
        Token::Letter(_) => Some(open),
    });
    match open {
        Some(0) => Ok(()),
        Some(_) => Err(GrammarErrorCause::UnclosedBracket),
        None => Err(GrammarErrorCause::UnopenedBracket),
    }
}
