//! Which key of an American keyboard lies where another layout has a letter.

use super::Key;

/// Each layout's characters, and those on the same keys in the American one.
const LAYOUTS: &[(&str, &str)] = &[
    // Russian, and where Ukrainian and Belarusian differ from it.
    ("йцукенгшщзхъфывапролджэячсмитьбю", "qwertyuiop[]asdfghjkl;'zxcvbnm,."),
    ("ЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮ№", "QWERTYUIOP{}ASDFGHJKL:\"ZXCVBNM<>#"),
    ("іїєўІЇЄЎ", "s]'oS}\"O"),
    // Greek. The first is its question mark.
    ("\u{37e}ςερτυθιοπασδφγηξκλζχψωβνμ", "qwertyuiopasdfghjklzxcvbnm"),
    ("΅ΕΡΤΥΘΙΟΠΑΣΔΦΓΗΞΚΛΖΧΨΩΒΝΜ", "WERTYUIOPASDFGHJKLZXCVBNM"),
];

/// Follows which layout is typed in, where one character does not tell.
#[derive(Default)]
pub struct TypedLayout {
    is_greek: bool,
}

impl TypedLayout {
    /// The key, with a semicolon after a Greek letter as the Greek question mark that it stands for.
    pub fn follow(&mut self, key: Key) -> Key {
        match key {
            Key::Char(';') if self.is_greek => return Key::Char('\u{37e}'),
            Key::Char(letter) if letter.is_alphabetic() => {
                self.is_greek = ('Α'..='ω').contains(&letter);
            }
            _ => {}
        }
        key
    }
}

/// The character on the same key of an American keyboard, if this one is of another layout.
pub fn by_place(character: char) -> Option<char> {
    let mut pairs = LAYOUTS.iter().flat_map(|(own, american)| own.chars().zip(american.chars()));
    pairs.find(|&(own, _)| own == character).map(|(_, american)| american)
}

impl Key {
    /// Itself, and then the key at its place on an American keyboard if that is another.
    pub fn meanings(self) -> impl Iterator<Item = Self> {
        let placed = if let Self::Char(character) = self { by_place(character) } else { None };
        std::iter::once(self).chain(placed.map(Self::Char))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_that_are_typed_in_the_wrong_layout_are_recovered() {
        let typed = |text: &str| text.chars().filter_map(by_place).collect::<String>();
        assert_eq!(
            ["руддщ", "ЦЩКДВ", "ηελλο", "ΦΘΝ"].map(typed),
            ["hello", "WORLD", "hello", "FUN"]
        );
        assert!(LAYOUTS.iter().all(|(own, american)| own.chars().count() == american.len()));
    }
}
