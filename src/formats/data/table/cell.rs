//! Parses one cell of a table: a number in any common notation, a date, or a missing value.

const MISSING: &[&str] = &[
    "", "na", "n/a", "n.a.", "nan", "null", "none", "nil", "missing", "-", "--", "—", "–", "?",
    ".", "..", "<na>",
];
const MONTHS: [&[&str]; 12] = [
    &["jan", "ene", "gen"],
    &["feb", "fév", "fev"],
    &["mar", "mär", "mrz"],
    &["apr", "avr", "abr"],
    &["may", "mai", "mag"],
    &["jun", "juin", "giu"],
    &["jul", "juil", "lug"],
    &["aug", "aoû", "ago"],
    &["sep", "set"],
    &["oct", "okt", "ott"],
    &["nov"],
    &["dec", "dez", "déc", "dic"],
];

/// The decimal separator. The other character groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    fn characters(self) -> (char, char) {
        if self == Self::Point { ('.', ',') } else { (',', '.') }
    }
}

pub fn is_missing(cell: &str) -> bool {
    is_error(cell)
        || cell.bytes().all(|character| character == b'*')
        || MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether the cell is a spreadsheet's error code, such as `#DIV/0!`.
pub fn is_error(cell: &str) -> bool {
    let is_code = |code: &str| {
        code.starts_with(|character: char| character.is_ascii_uppercase())
            && code.ends_with(['!', '?'])
    };
    cell.strip_prefix('#').is_some_and(|code| is_code(code) || ["N/A", "NV"].contains(&code))
}

/// Parses a finite number. Digits may be grouped in threes, or in the Indian style.
pub fn number(cell: &str, mark: DecimalMark) -> Option<f64> {
    if let (DecimalMark::Point, Ok(plain)) = (mark, cell.parse::<f64>()) {
        return plain.is_finite().then_some(plain);
    }
    let is_unit = |character: char| "$€£¥₹%".contains(character) || character.is_whitespace();
    let (is_negative, cell) = cell
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .map_or((false, cell), |inner| (true, inner));
    // Accounting notation puts a negative number in brackets, or its sign last.
    let (is_negative, cell) =
        cell.strip_suffix('-').map_or((is_negative, cell), |rest| (true, rest));
    let signed = cell.trim_matches(is_unit);
    let (decimal, grouping) = mark.characters();
    let digits = signed.strip_prefix(['-', '−', '–', '+']).unwrap_or(signed).trim_matches(is_unit);
    let (whole, fraction) =
        digits.split_at(digits.find([decimal, 'e', 'E']).unwrap_or(digits.len()));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    let is_grouped = match &groups[..] {
        [first, middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && middle.len() < 6
                && middle.iter().all(|group| matches!(group.len(), 2 | 3))
        }
        _ => true,
    };
    let plain = groups.concat() + &fraction.replacen(decimal, ".", 1);
    let size = plain
        .parse::<f64>()
        .ok()
        .filter(|size| size.is_finite() && is_grouped && !plain.starts_with(['-', '+']))?;
    Some(if is_negative || signed.starts_with(['-', '−', '–']) { -size } else { size })
}

pub fn any_number(cell: &str) -> Option<f64> {
    number(cell, DecimalMark::Point).or_else(|| number(cell, DecimalMark::Comma))
}

/// The decimal mark that parses more of a column. On a tie, as with 987 and 1,002, it is the one
/// that makes consecutive values closer, or else the comma if `is_comma_likely` and there is any.
pub fn mark_of<'a>(
    cells: &(impl Iterator<Item = &'a str> + Clone),
    is_comma_likely: bool,
) -> DecimalMark {
    let lead = |cell: &str| {
        i32::from(number(cell, DecimalMark::Comma).is_some())
            - i32::from(number(cell, DecimalMark::Point).is_some())
    };
    let leads =
        cells.clone().filter(|cell| cell.contains([',', '.'])).map(lead).filter(|&lead| lead != 0);
    let jumps = |mark: DecimalMark| {
        let sizes: Vec<f64> = cells
            .clone()
            .take(50_000)
            .filter_map(|cell| number(cell, mark))
            .map(|number| (number.abs() + 1e-3).ln())
            .collect();
        sizes.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>()
    };
    match leads.take(200).sum::<i32>() {
        1.. => DecimalMark::Comma,
        0 if jumps(DecimalMark::Comma) + 5.0 < jumps(DecimalMark::Point) => DecimalMark::Comma,
        0 if is_comma_likely
            && cells.clone().take(1000).any(|cell| cell.contains(','))
            && jumps(DecimalMark::Comma) < jumps(DecimalMark::Point) + 5.0 =>
        {
            DecimalMark::Comma
        }
        _ => DecimalMark::Point,
    }
}

/// The fraction of a second in a time such as 12:00:01.25, or 0.
pub fn second_fraction(cell: &str) -> f64 {
    let digits = || {
        let seconds = cell.splitn(3, ':').nth(2)?;
        let fraction = seconds
            .trim_start_matches(|character: char| character.is_ascii_digit())
            .strip_prefix(['.', ','])?;
        let digits = fraction.split(|character: char| !character.is_ascii_digit()).next()?;
        Some(digits.parse::<f64>().ok()? / 10f64.powi(digits.len() as i32))
    };
    digits().filter(|fraction| fraction.is_finite()).unwrap_or(0.0)
}

/// The number of the month that a lower-case word names.
pub fn month(word: &str) -> Option<u32> {
    (1..)
        .zip(MONTHS)
        .find(|(_, names)| names.iter().any(|name| word.starts_with(name)))
        .map(|found| found.0)
}

/// The parts of a date or a time, in written order. A month's name becomes its number.
pub fn date(cell: &str) -> Option<Vec<u32>> {
    let lower = cell.to_lowercase();
    let mut parts = Vec::new();
    let characters: Vec<char> = lower.chars().take(64).collect();
    for word in characters
        .chunk_by(|a, b| {
            (a.is_ascii_digit(), a.is_alphabetic()) == (b.is_ascii_digit(), b.is_alphabetic())
        })
        .map(String::from_iter)
    {
        parts.extend(word.parse::<u32>().ok().or_else(|| month(&word)));
    }
    (parts.len() >= 2 && any_number(cell).is_none()).then_some(parts)
}
