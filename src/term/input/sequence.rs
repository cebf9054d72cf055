//! Parses one key or escape sequence from terminal input.

use ratatui::layout::{Position, Size};

use super::{Input, InputToken, Key, Mouse, MouseAction, TerminalReply, key_event};
use crate::base::text::printable;

pub const ESC: u8 = 0x1b;
const BELL: u8 = 0x07;
pub const CTRL_C: u8 = 0x03;
/// A sequence that grows longer than this is discarded.
const LONGEST: usize = 4096;
const RELEASE: &str = "3";

/// What was found at the start of the input.
pub enum Parsed {
    Unfinished,
    /// The bytes start with an Esc that begins no sequence.
    LoneEsc,
    /// The lengths are in bytes.
    PasteStart(usize),
    Done(Option<InputToken>, usize),
}

fn key(key: Key, length: usize) -> Parsed {
    Parsed::Done(Some(key.into()), length)
}

/// Reads what `bytes` start with.
pub fn parse(bytes: &[u8]) -> Parsed {
    match bytes {
        _ if bytes.len() > LONGEST => Parsed::Done(None, bytes.len()),
        // Function keys are ignored: the Linux console's, then other terminals' F1 to F4.
        [ESC, b'[', b'[', b'A'..=b'E', ..] => Parsed::Done(None, 4),
        [ESC, b'O', b'P'..=b'S', ..] => Parsed::Done(None, 3),
        [ESC, b'O', b'M', ..] => key(Key::Enter, 3),
        [ESC, b'O', last, ..] => {
            cursor_key(*last, false).map_or(Parsed::LoneEsc, |found| key(found, 3))
        }
        // The legacy X10 mouse encoding, from terminals without the SGR one.
        [ESC, b'[', b'M', button, x, y, ..] => {
            let [button, x, y] = [button, x, y].map(|byte| u16::from(byte.saturating_sub(32)));
            Parsed::Done(mouse(button, x, y, button & 0x43 == 3), 6)
        }
        [] | [ESC, b'['] | [ESC, b'[', b'['] | [ESC, b'[', b'M', ..] => Parsed::Unfinished,
        [ESC, b'[', rest @ ..] => control_sequence(rest),
        _ if is_reply(bytes) => string(bytes),
        _ if may_be_keys(bytes) => Parsed::Unfinished,
        [ESC, ..] => Parsed::LoneEsc,
        _ => character(bytes),
    }
}

/// Whether `bytes` start a string reply. `]` and `P` are keys too, so this needs a prefix that
/// nobody would type.
fn is_reply(bytes: &[u8]) -> bool {
    match bytes {
        [ESC, b']', b'0'..=b'9', rest @ ..] => {
            rest.iter().find(|byte| !byte.is_ascii_digit()) == Some(&b';')
        }
        [ESC, b'P', b'0' | b'1', b'$' | b'+', b'r', ..]
        | [ESC, b'P', b'>' | b'!', b'|', ..]
        | [ESC, b'_', b'G', ..] => true,
        _ => false,
    }
}

/// Whether `bytes` are the start of a sequence that could as well be Esc and a few other keys.
pub fn may_be_keys(bytes: &[u8]) -> bool {
    match bytes {
        [ESC, b']', digits @ ..] => digits.len() <= 4 && digits.iter().all(u8::is_ascii_digit),
        [ESC]
        | [ESC, b'[' | b'O' | b'P' | b'_']
        | [ESC, b'[', b'[']
        | [ESC, b'P', b'0' | b'1' | b'>' | b'!']
        | [ESC, b'P', b'0' | b'1', b'$' | b'+'] => true,
        _ => false,
    }
}

fn character(bytes: &[u8]) -> Parsed {
    let length = (bytes[0].leading_ones() as usize).clamp(1, bytes.len());
    match str::from_utf8(&bytes[..length]) {
        Ok(text) => Parsed::Done(text.chars().find_map(Key::typed).map(InputToken::from), length),
        Err(error) => {
            error.error_len().map_or(Parsed::Unfinished, |length| Parsed::Done(None, length))
        }
    }
}

fn cursor_key(last: u8, shifted: bool) -> Option<Key> {
    let (plain, with_shift) = match last {
        b'A' => (Key::Up, Key::ShiftUp),
        b'B' => (Key::Down, Key::ShiftDown),
        b'C' => (Key::Right, Key::ShiftRight),
        b'D' => (Key::Left, Key::ShiftLeft),
        b'H' => (Key::Home, Key::Home),
        b'F' => (Key::End, Key::End),
        b'Z' => (Key::BackTab, Key::BackTab),
        _ => return None,
    };
    Some(if shifted { with_shift } else { plain })
}

/// `rest` follows `ESC [`.
fn control_sequence(rest: &[u8]) -> Parsed {
    if !matches!(rest[0], b'0'..=b'9' | b';' | b'<' | b'=' | b'>' | b'?') {
        return match (cursor_key(rest[0], false), rest[0]) {
            (Some(found), _) => key(found, 3),
            // rxvt's shifted arrows.
            (None, last @ b'a'..=b'd') => {
                Parsed::Done(cursor_key(last.to_ascii_uppercase(), true).map(InputToken::from), 3)
            }
            // The keypad's centre key.
            (None, b'E' | b'G') => Parsed::Done(None, 3),
            (None, b'I' | b'O') => Parsed::Done(Some(InputToken::FocusChange), 3),
            (None, _) => Parsed::LoneEsc,
        };
    }
    let Some(end) = rest.iter().position(|byte| !(0x20..0x40).contains(byte)) else {
        return Parsed::Unfinished;
    };
    if !(0x40..0x7f).contains(&rest[end]) {
        return Parsed::Done(None, 2 + end);
    }
    let text = String::from_utf8_lossy(&rest[..end]);
    if let Some(reply) = reply(&text, rest[end]) {
        return Parsed::Done(Some(reply.into()), 3 + end);
    }
    // In Kitty's keyboard protocol, an event's type follows its modifiers, and then comes its text.
    let mut fields = text.split(';');
    let [codes, state, typed] = std::array::from_fn(|_| fields.next().unwrap_or_default());
    let (modifiers, event) = state.split_once(':').unwrap_or((state, ""));
    let as_event = |key: Key| {
        InputToken::Input(if event == RELEASE { Input::Release(key) } else { Input::Key(key) })
    };
    if rest[end] == b'u' {
        let found = key_event::key(codes, modifiers.parse().unwrap_or(1), typed);
        return Parsed::Done(found.map(as_event), 3 + end);
    }
    let text = text.split(':').next().unwrap_or_default();
    let numbers: Option<Vec<u16>> =
        text.trim_start_matches('<').split(';').map(|number| number.parse::<u16>().ok()).collect();
    let token = match (&numbers.unwrap_or_default()[..], rest[end]) {
        (&[button, x, y], last @ (b'M' | b'm')) if rest[0] == b'<' => {
            mouse(button, x, y, last == b'm')
        }
        ([200], b'~') => return Parsed::PasteStart(3 + end),
        (&[row, column], b'R') => {
            Some(InputToken::Ack(Position::new(column.saturating_sub(1), row.saturating_sub(1))))
        }
        ([1 | 7, ..], b'~') => Some(as_event(Key::Home)),
        ([3, ..], b'~') => Some(as_event(Key::Delete)),
        ([4 | 8, ..], b'~') => Some(as_event(Key::End)),
        ([5, ..], b'~') => Some(as_event(Key::PageUp)),
        ([6, ..], b'~') => Some(as_event(Key::PageDown)),
        (&[1, modifiers], last) => cursor_key(last, modifiers % 2 == 0).map(as_event),
        _ => None,
    };
    Parsed::Done(token, 3 + end)
}

/// A reply about the terminal, from a control sequence's parameters and final byte.
fn reply(parameters: &str, last: u8) -> Option<TerminalReply> {
    let digits = parameters.trim_start_matches(['?', '>']);
    let numbers: Vec<u32> = digits.split(';').map(|number| number.parse().unwrap_or(0)).collect();
    let size = |width: u32, height: u32| {
        let [width, height] = [width, height].map(|side| side.try_into().unwrap_or(u16::MAX));
        (width > 0 && height > 0).then_some(Size::new(width, height))
    };
    match (&parameters[..parameters.len() - digits.len()], &numbers[..], last) {
        ("", &[6, height, width], b't') => size(width, height).map(TerminalReply::CellSize),
        ("", &[4, height, width], b't') => size(width, height).map(TerminalReply::TextArea),
        ("?", &[1, 0, colors], b'S') => Some(TerminalReply::SixelColors(colors)),
        ("?", &[2, 0, width, height], b'S') => size(width, height).map(TerminalReply::LargestSixel),
        ("?", [_, features @ ..], b'c') => {
            Some(TerminalReply::Attributes { has_sixel: features.contains(&4) })
        }
        ("?", &[flags], b'u') => {
            Some(TerminalReply::KittyKeyboard { reports_releases: flags & 2 != 0 })
        }
        (">", &[model, version, ref rest @ ..], b'c') => {
            Some(TerminalReply::Model([model, version, rest.first().copied().unwrap_or(0)]))
        }
        _ => None,
    }
}

/// Only the left button and the wheel mean anything.
fn mouse(button: u16, x: u16, y: u16, released: bool) -> Option<InputToken> {
    const MODIFIERS: u16 = 0b1_1100;
    let action = match button & !MODIFIERS {
        0 | 3 if released => MouseAction::Release,
        0 => MouseAction::Press,
        32 => MouseAction::Drag,
        64 => MouseAction::WheelUp,
        65 => MouseAction::WheelDown,
        _ => return None,
    };
    let position = Position::new(x.saturating_sub(1), y.saturating_sub(1));
    Some(InputToken::Input(Input::Mouse(Mouse { action, position })))
}

/// Parses a reply that runs up to a terminator. This is called after each byte, so a terminator can
/// only be at the end.
fn string(bytes: &[u8]) -> Parsed {
    match bytes {
        [ESC, b'P', b'>', b'|', name @ .., ESC, b'\\'] => {
            let name = printable(&String::from_utf8_lossy(name));
            Parsed::Done(Some(TerminalReply::Name(name).into()), bytes.len())
        }
        b"\x1b_Gi=31;OK\x1b\\" => {
            Parsed::Done(Some(TerminalReply::HasKittyGraphics.into()), bytes.len())
        }
        [.., ESC, b'\\']
            if bytes.starts_with(b"\x1b_Gi=30")
                && memchr::memmem::find(bytes, b";ENOENT").is_some() =>
        {
            Parsed::Done(Some(TerminalReply::HasKittyEditing.into()), bytes.len())
        }
        [.., BELL] | [.., ESC, b'\\'] => Parsed::Done(None, bytes.len()),
        // Ctrl-C must get through, even within an unterminated reply.
        [.., CTRL_C] => Parsed::Done(None, bytes.len() - 1),
        [.., ESC, _] => Parsed::Done(None, bytes.len() - 2),
        _ => Parsed::Unfinished,
    }
}
