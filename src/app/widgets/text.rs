//! Fitting text into cells.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The longest prefix of `text` that fits `width` cells.
fn start(text: &str, width: usize) -> &str {
    let mut used = 0;
    let end = text.char_indices().find(|(_, letter)| {
        used += letter.width().unwrap_or(0);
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

/// Wraps `text`, breaking between words where possible.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let (mut lines, width): (Vec<String>, usize) = (Vec::new(), width.max(2));
    for mut word in text.split_whitespace() {
        if let Some(line) = lines.last_mut().filter(|line| line.width() + 1 + word.width() <= width)
        {
            line.extend([" ", word]);
            continue;
        }
        while !word.is_empty() {
            // A character that is wider than the line gets one to itself.
            let part = &word
                [..start(word, width).len().max(word.chars().next().map_or(0, char::len_utf8))];
            lines.push(part.to_owned());
            word = &word[part.len()..];
        }
    }
    lines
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
