//! Fallbacks for the interface characters that a terminal's font may lack.

use unicode_width::UnicodeWidthChar;

use crate::term::Repertoire;

/// Groups of characters, each with its ASCII fallback.
const FALLBACKS: &[(&str, char)] = &[
    ("−─╌┈", '-'),
    ("│┊", '|'),
    ("┌┐└┘╭╮╰╯├┤┬┴┼±", '+'),
    ("←‹", '<'),
    ("→›▸", '>'),
    ("↑", '^'),
    ("↓", 'v'),
    ("×", 'x'),
    ("▰█▓▒▀▄", '#'),
    ("▱·…░", '.'),
    ("′", '\''),
    ("β", 'b'),
    ("Δ", 'd'),
    ("²", '2'),
    ("⁴", '4'),
    ("⁶", '6'),
];
/// Terminals disagree on which Latin, Greek and Cyrillic letters are wide.
const LAST_AMBIGUOUS_LETTER: char = 'ё';
/// What the Linux console's usual fonts have beyond ASCII.
const CONSOLE: &str = "─│┌┐└┘├┤┬┴┼←↑→↓█▓▒░▀▄·±²";

/// `letter` if the repertoire has it, or else a fallback that is one cell wide.
pub fn with_fallback(letter: char, repertoire: Repertoire) -> char {
    match repertoire {
        _ if letter.is_ascii() => letter,
        Repertoire::Unicode => letter,
        // Braille stands in for the half-blocks.
        Repertoire::Unambiguous if letter == '▄' => '⣤',
        Repertoire::Unambiguous if letter == '▀' => '⠛',
        Repertoire::Unambiguous
            if letter > LAST_AMBIGUOUS_LETTER && letter.width() == letter.width_cjk() =>
        {
            letter
        }
        Repertoire::Console
            if CONSOLE.contains(letter)
                || ('\u{c0}'..='\u{ff}').contains(&letter) && letter != '×' =>
        {
            letter
        }
        _ => FALLBACKS
            .iter()
            .find(|(letters, _)| letters.contains(letter))
            .map(|&(_, plain)| plain)
            .or_else(|| deunicode::deunicode_char(letter)?.parse().ok())
            .unwrap_or('?'),
    }
}
