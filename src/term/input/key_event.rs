//! Keys as Kitty's keyboard protocol reports them: `CSI code:shifted:base ; modifiers:event ; text u`.

use super::Key;

const SHIFT: u32 = 1;
const CTRL: u32 = 4;
/// Super, hyper and meta, whose keys are not meant for this program.
const FOREIGN: u32 = 8 | 16 | 32;
/// The keypad's keys have codes of their own, from this one on. Its text keys come first.
const KEYPAD: u32 = 57_399;
const KEYPAD_TEXT: &str = "0123456789./*-+\r=,";
const KEYPAD_KEYS: [Key; 8] =
    [Key::Left, Key::Right, Key::Up, Key::Down, Key::PageUp, Key::PageDown, Key::Home, Key::End];
const KEYPAD_DELETE: u32 = 57_426;

/// The key for the first parameter's codes, with these modifiers. They count from 1. `text` has the
/// code of what it types, which Caps Lock or a dead key may have changed.
pub fn key(codes: &str, modifiers: u32, text: &str) -> Option<Key> {
    let modifiers = modifiers.saturating_sub(1);
    let code = |index: usize| codes.split(':').nth(index)?.parse::<u32>().ok();
    let has_shift = modifiers & SHIFT != 0;
    let typed = text.split(':').next().and_then(|code| code.parse().ok());
    let own = typed.or(code(1).filter(|_| has_shift)).or(code(0));
    let own = own.filter(|_| modifiers & FOREIGN == 0)?;
    let character = match own.checked_sub(KEYPAD).map(|index| index as usize) {
        _ if own == KEYPAD_DELETE => return Some(Key::Delete),
        Some(index) if index < KEYPAD_TEXT.len() => KEYPAD_TEXT.chars().nth(index)?,
        Some(index) if own < 0xf900 => return KEYPAD_KEYS.get(index - KEYPAD_TEXT.len()).copied(),
        _ => char::from_u32(own)?,
    };
    // In a layout without Latin letters, Ctrl goes by the key's place.
    let mut letters = [code(0), code(2)].into_iter().filter_map(|code| u8::try_from(code?).ok());
    let control = letters.find(|letter| letter.is_ascii_lowercase() || *letter == b'[');
    let character = match control.filter(|_| modifiers & CTRL != 0) {
        Some(letter) => char::from(letter & 0x1f),
        None => character,
    };
    match character {
        '\x1b' => Some(Key::Esc),
        '\t' if has_shift => Some(Key::BackTab),
        _ => Key::typed(character),
    }
}
