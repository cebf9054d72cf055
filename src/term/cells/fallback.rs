//! Stand-ins for the characters of the interface that a terminal's font may lack.

use crate::term::Repertoire;

/// The characters, and what stands for them in ASCII.
const STAND_INS: &[(&str, char)] = &[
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
/// What the Linux console's usual fonts have beyond ASCII.
const CONSOLE: &str = "─│┌┐└┘├┤┬┴┼←↑→↓█▓▒░▀▄·±²";

/// `letter`, or a stand-in of one cell.
pub fn spelled(letter: char, repertoire: Repertoire) -> char {
    match repertoire {
        _ if letter.is_ascii() => letter,
        Repertoire::Unicode => letter,
        Repertoire::Console
            if CONSOLE.contains(letter)
                || ('\u{c0}'..='\u{ff}').contains(&letter) && letter != '×' =>
        {
            letter
        }
        _ => STAND_INS
            .iter()
            .find(|(letters, _)| letters.contains(letter))
            .map_or('?', |&(_, plain)| plain),
    }
}
