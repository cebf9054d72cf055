//! Splits a formula into tokens. Case is ignored, and so are blanks, even within a name.

use super::{CodeProblem, LONGEST};

/// A problem, and the index of the character at which it was found.
pub type Fault = (usize, CodeProblem);

/// A longer symbol comes before the shorter one that it starts with.
const SYMBOLS: [&str; 21] = [
    "<=", ">=", "==", "!=", "&&", "||", "**", "+", "-", "*", "/", "^", "(", ")", "|", "<", ">",
    "=", ",", ":", "²",
];

#[derive(Clone, Debug, PartialEq)]
pub enum CodeToken {
    Number(f64),
    Name(String),
    Symbol(&'static str),
    End,
}

/// The formula as one line without comments, and where each of its lines starts in that. A line
/// ends a statement, unless it ends with `\` or an operator, or leaves a bracket open.
pub fn one_line(text: &str) -> (String, Vec<usize>) {
    let mut joined = String::new();
    let mut starts = Vec::new();
    let mut length = 0;
    let mut depth = 0;
    let mut is_continued = true;
    for line in text.split('\n') {
        let code = line.split(';').next().unwrap_or_default().trim();
        let part = code.trim_end_matches('\\').replace(char::is_whitespace, " ");
        let goes_on = depth > 0
            || joined.ends_with(['+', '-', '*', '/', '^', '<', '>', '=', '&', ',', ':'])
            || joined.ends_with("||")
            || part.starts_with([',', ':']);
        let between = match (is_continued || part.is_empty(), goes_on) {
            (true, _) => "",
            (false, true) => " ",
            (false, false) => ", ",
        };
        starts.push(length + between.len());
        length += between.len() + part.chars().count();
        depth += part.matches('(').count() as isize - part.matches(')').count() as isize;
        joined.extend([between, &part]);
        is_continued = if code.is_empty() { is_continued } else { code.ends_with('\\') };
    }
    (joined.trim_end().to_owned(), starts)
}

/// Each token with the index of its first character. The last is `CodeToken::End`.
pub fn tokens(text: &str) -> Result<Vec<(usize, CodeToken)>, Fault> {
    if text.chars().nth(LONGEST).is_some() {
        return Err((LONGEST, CodeProblem::TooLong));
    }
    // These are what a formula copied from a book has.
    let plain = |character: char| match character {
        '−' | '–' => '-',
        '·' | '×' => '*',
        _ => character.to_ascii_lowercase(),
    };
    let (places, characters): (Vec<usize>, Vec<char>) = text
        .chars()
        .map(plain)
        .enumerate()
        .filter(|(_, character)| !character.is_whitespace())
        .unzip();
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(&first) = characters.get(at) {
        let rest = &characters[at..];
        let (length, token) = if first.is_ascii_digit() || first == '.' {
            let word = String::from_iter(&rest[..number_length(rest)]);
            let number = word.parse().ok().filter(|number: &f64| number.is_finite());
            let number = number.ok_or_else(|| (places[at], CodeProblem::Number(word.clone())))?;
            (word.len(), CodeToken::Number(number))
        } else if first.is_ascii_alphabetic() || first == '_' {
            let is_part =
                |character: &&char| character.is_ascii_alphanumeric() || **character == '_';
            let mut name: String = rest.iter().take_while(is_part).collect();
            // A blank does end `else`, or the statement after it would silently join its name.
            if name.starts_with("else")
                && name != "elseif"
                && name.len() > 4
                && places[at + 4] > places[at] + 4
            {
                name.truncate(4);
            }
            (name.len(), CodeToken::Name(name))
        } else {
            let two: String = rest.iter().take(2).collect();
            let symbol = SYMBOLS.into_iter().find(|symbol| two.starts_with(symbol));
            let symbol =
                symbol.ok_or_else(|| (places[at], CodeProblem::Character(first.into())))?;
            (symbol.chars().count(), CodeToken::Symbol(symbol))
        };
        match token {
            CodeToken::Symbol("**") => tokens.push((places[at], CodeToken::Symbol("^"))),
            CodeToken::Symbol("²") => {
                tokens.extend(
                    [CodeToken::Symbol("^"), CodeToken::Number(2.0)].map(|it| (places[at], it)),
                );
            }
            _ => tokens.push((places[at], token)),
        }
        at += length;
    }
    tokens.push((text.chars().count(), CodeToken::End));
    Ok(tokens)
}

fn number_length(characters: &[char]) -> usize {
    let digits = |from: usize| {
        characters[from..]
            .iter()
            .take_while(|character| character.is_ascii_digit() || **character == '.')
            .count()
    };
    match characters[digits(0)..] {
        ['e', '0'..='9', ..] => digits(0) + 1 + digits(digits(0) + 1),
        ['e', '+' | '-', '0'..='9', ..] => digits(0) + 2 + digits(digits(0) + 2),
        _ => digits(0),
    }
}
