//! Ranks things by how well they answer what is typed. The command line, the gallery and the help share it.

use std::cmp::Reverse;

use nucleo_matcher::chars::normalize;
use nucleo_matcher::{Matcher, Utf32Str};

use crate::base::text::suggestion;
use crate::term::layout;

/// A search is cut to this length, since no name or title is longer.
const LONGEST: usize = 64;
/// A shorter search is taken to be neither an abbreviation nor mistyped.
const SHORTEST_GUESSED: usize = 3;

/// What one thing is found by, in the form that `plain` gives.
#[derive(Clone)]
pub struct SearchText {
    name: String,
    /// Each of these starts with a space, and includes the one before.
    title: String,
    about: String,
}

/// The best is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relevance {
    Name,
    StartOfName,
    Title,
    About,
    WithinTitle,
}

/// Lower case, with a space between words, without accents, and in one spelling.
fn plain(text: &str) -> String {
    let text: String = text.to_lowercase().chars().map(normalize).collect();
    let words = text.split(|character: char| !character.is_alphanumeric());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    words.join(" ").replace("colour", "color").replace("centre", "center")
}

impl SearchText {
    pub fn new(name: &str, title: &str, about: &str) -> Self {
        let name = plain(name);
        let title = format!(" {name} {}", plain(title));
        Self { about: format!("{title} {}", plain(about)), name, title }
    }

    /// `starts` has the beginning of each typed word, after a space.
    fn relevance(&self, typed: &str, starts: &[String]) -> Option<Relevance> {
        let has_all = |text: &str| starts.iter().all(|start| text.contains(start));
        Some(match () {
            () if self.name == typed => Relevance::Name,
            () if self.name.starts_with(typed) => Relevance::StartOfName,
            () if has_all(&self.title) => Relevance::Title,
            () if has_all(&self.about) => Relevance::About,
            () if typed.len() >= SHORTEST_GUESSED && self.title.contains(typed) => {
                Relevance::WithinTitle
            }
            () => return None,
        })
    }
}

/// The indices of the texts that match, the best first. Equals keep their order.
pub struct Found {
    pub indices: Vec<usize>,
    /// Whether nothing matches as it was typed, and these only have names like that.
    pub is_guess: bool,
}

pub fn ranked<'a>(typed: &str, texts: impl Iterator<Item = &'a SearchText> + Clone) -> Found {
    let typed: String = typed.trim().chars().take(LONGEST).collect();
    let by_place: String = typed.chars().map(|own| layout::by_place(own).unwrap_or(own)).collect();
    let [own, by_place] = [&typed, &by_place].map(|text| plain(text));
    if typed.is_empty() {
        return Found { indices: (0..texts.count()).collect(), is_guess: false };
    }
    let mut attempts = [&own, &by_place].into_iter().map(|typed| by_words(typed, texts.clone()));
    match attempts.find(|indices| !indices.is_empty()) {
        Some(indices) => Found { indices, is_guess: false },
        None => Found { indices: guessed(&own, texts), is_guess: true },
    }
}

fn by_words<'a>(typed: &str, texts: impl Iterator<Item = &'a SearchText>) -> Vec<usize> {
    let singular = |word: &str| {
        format!(" {}", word.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(word))
    };
    let starts: Vec<String> = typed.split(' ').map(singular).collect();
    sorted(texts.map(|text| text.relevance(typed, &starts).filter(|_| !typed.is_empty())))
}

/// The names that it is a misspelling of, and then those that have its letters in order.
fn guessed<'a>(typed: &str, texts: impl Iterator<Item = &'a SearchText>) -> Vec<usize> {
    let mut matcher = Matcher::default();
    let score = |SearchText { name, .. }: &SearchText| {
        let (mut long, mut short) = (Vec::new(), Vec::new());
        let letters =
            matcher.fuzzy_match(Utf32Str::new(name, &mut long), Utf32Str::new(typed, &mut short));
        let mistyped = suggestion(typed, [name.as_str()])
            .map(|_| u16::MAX - strsim::damerau_levenshtein(typed, name) as u16);
        mistyped.or(letters).filter(|_| typed.len() >= SHORTEST_GUESSED).map(Reverse)
    };
    sorted(texts.map(score))
}

fn sorted<K: Ord>(keys: impl Iterator<Item = Option<K>>) -> Vec<usize> {
    let mut found: Vec<_> =
        keys.enumerate().filter_map(|(index, key)| Some((key?, index))).collect();
    found.sort_unstable();
    found.into_iter().map(|(_, index)| index).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_come_before_titles_and_guesses_only_where_nothing_matches() {
        let texts = [
            SearchText::new("leaf", "A leaf", "Cover it as a fern is."),
            SearchText::new("barnsley", "The fern, in colour", ""),
            SearchText::new("fern-3d", "Hénon", ""),
            SearchText::new("fern", "", ""),
        ];
        let found = |typed: &str| ranked(typed, texts.iter()).indices;
        assert_eq!(found("Fern"), [3, 2, 1, 0]);
        assert_eq!([found("colors fe"), found("henon"), found("brnsly")], [[1], [2], [1]]);
        assert_eq!([found("laef"), found("дуфа")], [[0]; 2]);
        assert_eq!([found("xyz"), found("!")], [[0; 0]; 2]);
    }
}
