//! An L-system's axiom and rules, in Fractint's notation or in the textbooks'.

use super::stochastic::{self, Alternative};
use crate::base::Decimal;
use crate::base::text::quoted;

/// The axiom and the rules may have this many letters and commands together.
const MOST_TOKENS: usize = 2000;

/// What the letters of a grammar mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    /// Case is ignored, and a second rule for a letter continues the first.
    #[default]
    Fractint,
    /// Case matters, `f` moves without drawing, and several rules for a letter are drawn at random.
    Textbook,
}

impl Notation {
    /// The textbooks' if the rules tell a small letter from its capital, or a symbol has several.
    pub fn suggested_by(axiom: &str, rules: &[String]) -> Self {
        let text = rules.iter().fold(axiom.to_owned(), |text, rule| text + rule);
        let heads: Vec<char> = rules.iter().filter_map(|rule| rule.trim().chars().next()).collect();
        let in_both_cases: Vec<char> = ('a'..='z')
            .filter(|small| text.contains(*small) && text.contains(small.to_ascii_uppercase()))
            .collect();
        // A letter with a rule in only one case was typed carelessly, unless the other one moves.
        let is_careless = |small: &char| match [*small, small.to_ascii_uppercase()]
            .map(|head| heads.contains(&head))
        {
            [false, true] => !"fg".contains(*small),
            [has_small, has_capital] => has_small && !has_capital,
        };
        let tells_cases = !in_both_cases.is_empty() && !in_both_cases.iter().any(is_careless);
        let has_choices = heads.iter().enumerate().any(|(at, head)| heads[..at].contains(head));
        if tells_cases || has_choices { Self::Textbook } else { Self::Fractint }
    }

    fn folded(self, text: &str) -> String {
        let text: String = text.split_whitespace().collect();
        if self == Self::Fractint { text.to_ascii_uppercase() } else { text }
    }

    /// The commands, which cannot be rewritten.
    fn commands(self) -> &'static str {
        if self == Self::Fractint { "+-|![]\\/@<>C" } else { "+-|[]@" }
    }

    fn stride(self, symbol: char) -> Option<Stride> {
        let (heading, draws) = match (self, symbol) {
            (_, 'F') | (Self::Textbook, 'G') => (0, true),
            (Self::Fractint, 'G') | (Self::Textbook, 'f' | 'g') => (0, false),
            (Self::Fractint, 'D' | 'M') => (1, symbol == 'D'),
            _ => return None,
        };
        Some(Stride { heading, draws })
    }
}

/// A step forward, along the turtle's first or second heading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stride {
    pub heading: usize,
    pub draws: bool,
}

/// A turtle command, or a symbol that rules may rewrite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Letter {
    Symbol(char, Option<Stride>),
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
    pub(super) notation: Notation,
    /// Whether any of its rules were drawn at random.
    pub is_random: bool,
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
    #[error("needs a weight above 0 in its parentheses, as in F=(0.3)F+F.")]
    BadWeight,
    #[error("has `{command}`, but turns in space and parameters are not drawn.")]
    Unsupported { command: char },
}

impl Grammar {
    /// Parses rules of the form `X=…`, ignoring spaces. `seed` decides any lots.
    pub fn new(
        axiom: &str,
        rules: &[String],
        notation: Notation,
        seed: u64,
    ) -> Result<Self, GrammarError> {
        let fault = |rule: Option<usize>, cause: GrammarErrorCause| {
            let text = rule.map_or(axiom, |at| &rules[at]).to_owned();
            GrammarError { rule, text, cause }
        };
        let mut grammar = Self { notation, ..Self::default() };
        let mut room = MOST_TOKENS;
        grammar.axiom = grammar.tokens(axiom, &mut room).map_err(|cause| fault(None, cause))?;
        check_brackets(&grammar.axiom).map_err(|cause| fault(None, cause))?;
        let mut alternatives = vec![Vec::<Alternative>::new(); MOST_TOKENS];
        let mut places = Vec::new();
        for (at, rule) in rules.iter().enumerate() {
            let (head, rule) =
                grammar.rule(rule, &mut room).map_err(|cause| fault(Some(at), cause))?;
            match alternatives[head].last_mut().filter(|_| notation == Notation::Fractint) {
                Some(first) => first.body.extend(rule.body),
                None => alternatives[head].push(rule),
            }
            places.push((head, alternatives[head].len() - 1));
        }
        for (at, (head, nth)) in places.into_iter().enumerate().rev() {
            check_brackets(&alternatives[head][nth].body)
                .map_err(|cause| fault(Some(at), cause))?;
        }
        grammar.is_random = alternatives.iter().any(|rules| rules.len() > 1);
        if grammar.is_random {
            stochastic::draw_rules(&mut grammar, &alternatives, seed);
        } else {
            for ((_, rule), mut rules) in grammar.letters.iter_mut().zip(alternatives) {
                *rule = rules.pop().map(|rule| rule.body);
            }
        }
        Ok(grammar)
    }

    /// Like `new`, in the notation that the rules suggest. Rules that only Fractint's can read are
    /// in that.
    pub fn of_any_notation(axiom: &str, rules: &[String], seed: u64) -> Result<Self, GrammarError> {
        Self::new(axiom, rules, Notation::suggested_by(axiom, rules), seed)
            .or_else(|error| Self::new(axiom, rules, Notation::Fractint, seed).map_err(|_| error))
    }

    /// Whether the rules choose colours.
    pub fn has_colors(&self) -> bool {
        self.letters
            .iter()
            .any(|(letter, _)| matches!(letter, Letter::SetColor(_) | Letter::ShiftColor(_)))
    }

    /// The index of the letter that a rule rewrites, and what that becomes.
    fn rule(
        &mut self,
        rule: &str,
        room: &mut usize,
    ) -> Result<(usize, Alternative), GrammarErrorCause> {
        let rule = self.notation.folded(rule);
        let mut letters = rule.chars();
        let head = letters.next().ok_or(GrammarErrorCause::MalformedRule)?;
        let body = ["=", "->", "→"].iter().find_map(|arrow| letters.as_str().strip_prefix(arrow));
        let body = body.ok_or(GrammarErrorCause::MalformedRule)?;
        if self.notation.commands().contains(head) {
            return Err(GrammarErrorCause::RewritesCommand { command: head });
        }
        let weighted = body.strip_prefix('(').filter(|_| self.notation == Notation::Textbook);
        let (weight, body) = weighted
            .map_or(Some((1.0, body)), |rest| {
                let (weight, body) = rest.split_once(')')?;
                let weight = weight.parse::<Decimal>().ok()?.to_f64();
                (1e-9..=1e9).contains(&weight).then_some((weight, body))
            })
            .ok_or(GrammarErrorCause::BadWeight)?;
        *room = room.saturating_sub(1);
        let index = self.index(Letter::Symbol(head, self.notation.stride(head)));
        Ok((index, Alternative { weight, body: self.tokens(body, room)? }))
    }

    fn index(&mut self, letter: Letter) -> usize {
        self.letters.iter().position(|known| known.0 == letter).unwrap_or_else(|| {
            self.letters.push((letter, None));
            self.letters.len() - 1
        })
    }

    fn tokens(&mut self, text: &str, room: &mut usize) -> Result<Vec<Token>, GrammarErrorCause> {
        let text = self.notation.folded(text);
        let mut rest = &text[..];
        let mut tokens = Vec::new();
        while let Some(first) = rest.chars().next().filter(|_| *room > 0) {
            rest = &rest[first.len_utf8()..];
            *room -= 1;
            tokens.push(match first {
                '[' => Token::Push,
                ']' => Token::Pop,
                _ => Token::Letter(self.index(letter(first, &mut rest, self.notation)?)),
            });
        }
        if *room == 0 {
            return Err(GrammarErrorCause::TooLong);
        }
        Ok(tokens)
    }
}

/// Parses the letter that starts with `first`, consuming its numeric argument, if any, from `rest`.
fn letter(first: char, rest: &mut &str, notation: Notation) -> Result<Letter, GrammarErrorCause> {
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
        '@' => Letter::Scale(number()?),
        '&' | '^' | '\\' | '/' | '(' if notation == Notation::Textbook => {
            return Err(GrammarErrorCause::Unsupported { command: first });
        }
        _ if !notation.commands().contains(first) => Letter::Symbol(first, notation.stride(first)),
        '!' => Letter::SwapSides,
        '\\' => Letter::TurnSecond(number()?),
        '/' => Letter::TurnSecond(-number()?),
        'C' => Letter::SetColor(number()? as i32),
        '<' => Letter::ShiftColor(number()? as i32),
        _ => Letter::ShiftColor(-number()? as i32),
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
