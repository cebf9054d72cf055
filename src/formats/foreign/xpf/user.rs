//! Translates the formula of a `XaoS` user into Fractint's language.

/// The most brackets in a formula, which bounds the recursion here.
const MOST_BRACKETS: usize = 100;
/// Each function, with `#1` to `#3` for its arguments. Each is used once, so the text cannot blow up.
#[rustfmt::skip]
const FUNCTIONS: &[(&str, &str)] = &[
    ("abs", "cabs(#1)"), ("rabs", "cabs(real(#1))"), ("acot", "atan(1/(#1))"),
    ("log10", "(log(#1)/log(10))"), ("log2", "(log(#1)/log(2))"),
    ("logn", "(log(#2)/log(#1))"), ("logcn", "(log(#2)/log(#1))"),
    ("pow", "((#1)^(#2))"), ("powdc", "((#1)^(#2))"), ("powi", "((#1)^(#2))"), ("powd", "((#1)^real(#2))"),
    // Its name suggests the square, but XaoS raises a number to its own power.
    ("sqr", "((base = #1)^base)"),
    ("rtni", "exp((log(#1) + (0,2)*pi*trunc(real(#3)))/trunc(real(#2)))"),
];
/// These are written alike in both languages.
const SAME_FUNCTIONS: &str =
    "sin cos tan cot asin acos atan sinh cosh tanh coth exp log sqrt re im";
#[rustfmt::skip]
const NAMES: &[(&str, &str)] = &[
    ("z", "z"), ("c", "c"), ("p", "p"), ("n", "n"), ("e", "e"), ("i", "(0,1)"),
    ("pi", "pi"), ("pi_2", "(pi/2)"), ("pi2", "(2*pi)"),
];

/// The formula in Fractint's language, or else the word that has no counterpart.
pub fn translated(text: &str) -> Result<String, String> {
    let text: String = text.to_lowercase().split_whitespace().collect();
    if text.matches(['(', '{']).count() > MOST_BRACKETS {
        return Err(format!("more than {MOST_BRACKETS} brackets"));
    }
    let mut rest = text.as_str();
    let code = expression(&mut rest)?;
    if rest.is_empty() { Ok(code) } else { Err(rest.to_owned()) }
}

/// Reads up to a closing bracket, a semicolon or the end. Two values side by side multiply.
fn expression(rest: &mut &str) -> Result<String, String> {
    let mut code = String::new();
    let mut follows_value = false;
    while let Some(first) = rest.chars().next().filter(|first| !")};,".contains(*first)) {
        let is_operator = "+-*/^".contains(first);
        if is_operator {
            // A sign binds less tightly than a power, unlike Fractint's.
            code += match (first == '-' && !follows_value, code.chars().last()) {
                (true, Some('/')) => "(-1)/",
                (true, Some('^')) | (false, _) => &rest[..1],
                (true, _) => "(-1)*",
            };
            *rest = &rest[1..];
        } else {
            code.extend(follows_value.then_some('*'));
            code += &value(rest)?;
        }
        follows_value = !is_operator;
    }
    Ok(code)
}

fn value(rest: &mut &str) -> Result<String, String> {
    let digits = |text: &str| {
        text.find(|character: char| !character.is_ascii_digit() && character != '.')
            .unwrap_or(text.len())
    };
    let exponent =
        rest[digits(rest)..].strip_prefix('e').map(|after| after.trim_start_matches(['+', '-']));
    let digits = match exponent {
        Some(after) if digits(rest) > 0 && digits(after) > 0 => {
            rest.len() - after.len() + digits(after)
        }
        _ => digits(rest),
    };
    let characters = rest
        .find(|character: char| !character.is_ascii_alphanumeric() && character != '_')
        .unwrap_or(rest.len());
    let word;
    (word, *rest) = rest.split_at(if digits > 0 { digits } else { characters });
    if digits > 0 {
        return Ok(word.to_owned());
    }
    if let Some((_, name)) = NAMES.iter().find(|(name, _)| *name == word) {
        return Ok((*name).to_owned());
    }
    let unknown = if word.is_empty() { (*rest).to_owned() } else { word.to_owned() };
    let mut arguments = Vec::new();
    let mut next = rest.strip_prefix(['(', '{']);
    while let Some(inner) = next {
        *rest = inner;
        arguments.push(expression(rest)?);
        next = rest.strip_prefix([';', ',']);
    }
    *rest = rest.strip_prefix([')', '}']).filter(|_| !arguments.is_empty()).ok_or(&unknown)?;
    let is_same = SAME_FUNCTIONS.split(' ').any(|same| same == word);
    match (FUNCTIONS.iter().find(|(name, _)| *name == word), arguments.len()) {
        (Some((_, pattern)), count) if pattern.matches('#').count() == count => {
            Ok(["#1", "#2", "#3"]
                .iter()
                .zip(&arguments)
                .fold((*pattern).to_owned(), |code, (mark, argument)| code.replace(mark, argument)))
        }
        (_, 1) if is_same => Ok(format!("{word}({})", arguments[0])),
        (_, 1 | 2) if word.is_empty() => Ok(format!("({})", arguments.join(","))),
        _ => Err(unknown),
    }
}
