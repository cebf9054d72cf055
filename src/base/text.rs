//! Text for display: sanitising, quoting, suggestions and number formatting.

/// Longer quotations are truncated, so that an error fits on a line.
const QUOTE_LENGTH: usize = 48;

/// `text` with its control and bidirectional characters replaced, so it is safe for a terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|character| match character {
            '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
            _ if character.is_control() => '\u{fffd}',
            _ => character,
        })
        .collect()
}

/// User input for an error message: sanitised, truncated and in backticks.
pub fn quoted(text: &str) -> String {
    let start: String = text.chars().take(QUOTE_LENGTH).collect();
    format!("`{}{}`", printable(&start), if start.len() < text.len() { "…" } else { "" })
}

/// Names for a message, quoted, of which only the first few are given.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let first: Vec<String> = names.by_ref().take(8).map(quoted).collect();
    match names.count() {
        0 => first.join(", "),
        more => format!("{} and {} more", first.join(", "), grouped(more as u64)),
    }
}

/// " Did you mean `x`?" for the nearest of `names`, if one is near.
pub fn suggestion<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let typed: String = typed.to_lowercase().chars().take(QUOTE_LENGTH).collect();
    let edits = |name: &str| {
        let begins = typed.len() >= 3 && name.starts_with(&typed);
        if begins { 1 } else { strsim::damerau_levenshtein(&typed, name) }
    };
    let (edits, name) = names.into_iter().map(|name| (edits(name), name)).min()?;
    (edits <= name.len().div_ceil(3) && edits < name.len())
        .then(|| format!(" Did you mean `{name}`?"))
}

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `3 maps`, `1 map`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// At most `places` digits after the point, and no trailing zero.
pub fn trimmed(number: f64, places: usize) -> String {
    let text = format!("{number:.places$}");
    match if places > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text } {
        "-0" => "0".to_owned(),
        text => text.to_owned(),
    }
}

/// Numbers for the screen, with minus signs in place of their hyphens.
pub fn with_minus_signs(numbers: &str) -> String {
    numbers.replace('-', "−")
}

/// Like `trimmed`, but a number too small for those places is written with an exponent.
pub fn significant(number: f64, places: usize) -> String {
    let is_small = number != 0.0 && number.abs() < 10f64.powi(1 - places as i32);
    if is_small { format!("{number:.1e}") } else { trimmed(number, places) }
}

/// Formats a number, given its common logarithm, to about two digits: `2.5`, `640`, `6.2e5`.
pub fn rough(log10: f64) -> String {
    if (-1.0..4.0).contains(&log10) {
        return trimmed(10f64.powf(log10), usize::from(log10 < 1.0));
    }
    // The margin turns what would round to 10.0 into the next power's 1.0.
    let power = (log10 - 9.95f64.log10()).floor() + 1.0;
    format!("{:.1}e{power}", 10f64.powf(log10 - power))
}

/// A length or a count to three or four digits: `7.564`, `60.5`, `2,164`.
pub fn readable(number: f64) -> String {
    if (100.0..1e12).contains(&number) {
        grouped(number.round() as u64)
    } else {
        significant(number, if number < 10.0 { 3 } else { 1 })
    }
}

/// The width and the height in `1280x720`.
pub fn size(text: &str) -> Option<(usize, usize)> {
    let (width, height) = text.split_once(['x', 'X', '×'])?;
    width.trim().parse().ok().zip(height.trim().parse().ok())
}

/// `text` without surrounding whitespace and one pair of quotes.
pub fn unquoted(text: &str) -> &str {
    let inner = |quote: char| text.trim().strip_prefix(quote)?.strip_suffix(quote);
    inner('"').or_else(|| inner('\'')).unwrap_or(text.trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_that_a_terminal_obeys_is_printable() {
        assert_eq!(printable("a\x1b[2J\u{9b}\u{202e}\nβ"), "a�[2J�� β");
    }

    #[test]
    fn only_near_names_are_suggested() {
        let names = ["hurst", "samples", "c"];
        assert_eq!(suggestion("hurts", names).unwrap(), " Did you mean `hurst`?");
        assert_eq!(suggestion("SAM", names).unwrap(), " Did you mean `samples`?");
        assert_eq!(suggestion("x", names), None);
    }

    #[test]
    fn numbers_read_well() {
        assert_eq!(grouped(1_002_030), "1,002,030");
        assert_eq!([trimmed(100.0, 0), trimmed(0.5, 3), trimmed(-1e-9, 3)], ["100", "0.5", "0"]);
        let sizes = [2.5, 640.0, 620_000.0, 99_900.0, 0.002];
        assert_eq!(
            sizes.map(|n: f64| rough(n.log10())),
            ["2.5", "640", "6.2e5", "1.0e5", "2.0e-3"]
        );
    }
}
