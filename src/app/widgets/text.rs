//! Fitting text into cells.

use textwrap::{Options, WordSplitter};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The longest prefix of `text` that fits `width` cells.
fn start(text: &str, width: usize) -> &str {
    let mut used = 0;
    let end = text.char_indices().find(|(_, character)| {
        used += character.width().unwrap_or(0);
        used > width
    });
    &text[..end.map_or(text.len(), |(at, _)| at)]
}

/// `text`, ending in an ellipsis if it does not fit.
pub fn shortened(text: &str, width: usize) -> String {
    match start(text, width) {
        all if all.len() == text.len() => all.to_owned(),
        _ if width == 0 => String::new(),
        _ => format!("{}…", start(text, width - 1)),
    }
}

/// `text` in exactly `width` cells.
pub fn padded(text: &str, width: usize) -> String {
    let text = shortened(text, width);
    let gap = width.saturating_sub(text.width());
    format!("{text}{:gap$}", "")
}

/// Wraps `text`, breaking between words where possible.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let options = Options::new(width.max(2)).word_splitter(WordSplitter::NoHyphenation);
    textwrap::wrap(&text, options)
        .into_iter()
        .filter(|line| !line.is_empty())
        .map(String::from)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_fitted_by_its_cells() {
        assert_eq!([shortened("分形几何", 6), shortened("fern", 4)], ["分形…", "fern"]);
        assert_eq!(wrapped("\u{17d8}a", 2), ["\u{17d8}", "a"]);
        assert_eq!(wrapped("a bc defghijk l", 5), ["a bc", "defgh", "ijk l"]);
    }
}
