//! Parsers for the values of options.

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};

/// A parser that accepts one of these words, and returns the value paired with it.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).map(|word| {
        choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(&word)).unwrap_or(&choices[0]).1
    })
}

pub fn count(range: std::ops::RangeInclusive<usize>) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(*range.start() as u64..=*range.end() as u64)
}

pub fn number(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .replace('−', "-")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("write a number")
}
