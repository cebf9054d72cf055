//! Writes escape sequences, and tracks the terminal's state so that none is sent needlessly.

use ratatui::layout::Position;
use ratatui::style::{Color, Modifier};

use super::cell::Cell;

/// Writes a CSI sequence: `ESC [`, the parameters and the final byte.
pub fn control(out: &mut Vec<u8>, numbers: &[u16], last: u8) {
    out.extend_from_slice(b"\x1b[");
    for (index, &number) in numbers.iter().enumerate() {
        out.extend((index > 0).then_some(b';'));
        out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    }
    out.push(last);
}

/// The terminal's current colours, style and cursor position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TerminalState {
    fg: Color,
    bg: Color,
    style: Modifier,
    /// `None` where it is not known.
    pub cursor: Option<Position>,
}

impl TerminalState {
    /// As after a reset.
    pub const fn plain() -> Self {
        Self { fg: Color::Reset, bg: Color::Reset, style: Modifier::empty(), cursor: None }
    }

    pub fn reset(&mut self, out: &mut Vec<u8>) {
        if (Self { cursor: None, ..*self }) != Self::plain() {
            control(out, &[0], b'm');
        }
        *self = Self { cursor: self.cursor, ..Self::plain() };
    }

    pub fn go_to(&mut self, to: Position, out: &mut Vec<u8>) {
        match self.cursor {
            Some(from) if from == to => {}
            Some(from) if from.y == to.y && from.x + 1 == to.x => control(out, &[], b'C'),
            Some(from) if from.y == to.y && from.x < to.x => control(out, &[to.x - from.x], b'C'),
            Some(from) if from.y == to.y => control(out, &[from.x - to.x], b'D'),
            Some(from) if from.x == to.x && from.y < to.y => control(out, &[to.y - from.y], b'B'),
            _ if to.x == 0 => control(out, &[to.y + 1], b'H'),
            _ => control(out, &[to.y + 1, to.x + 1], b'H'),
        }
        self.cursor = Some(to);
    }

    pub fn write(&mut self, cell: Cell, out: &mut Vec<u8>) {
        self.set_attributes(cell, out);
        out.extend_from_slice(cell.glyph.encode_utf8(&mut [0; 4]).as_bytes());
        // Terminals disagree on the width of wide and of recent characters.
        self.cursor = self
            .cursor
            .filter(|_| !cell.is_wide() && cell.glyph <= '\u{ffff}')
            .map(|at| Position::new(at.x + 1, at.y));
    }

    /// Blanks `count` cells from the cursor on, without moving it.
    pub fn erase(&mut self, blank: Cell, count: u16, out: &mut Vec<u8>) {
        self.set_attributes(blank, out);
        control(out, &[count], b'X');
    }

    /// Sets the cell's colours and style with one SGR sequence, leaving out those already set.
    fn set_attributes(&mut self, cell: Cell, out: &mut Vec<u8>) {
        let mut codes = [0; 13];
        let mut count = 0;
        let mut add = |more: &[u16]| {
            codes[count..count + more.len()].copy_from_slice(more);
            count += more.len();
        };
        for (modifier, on, off) in [(Modifier::BOLD, 1, 22), (Modifier::REVERSED, 7, 27)] {
            if cell.style.contains(modifier) != self.style.contains(modifier) {
                add(&[if cell.style.contains(modifier) { on } else { off }]);
            }
        }
        let fg = if cell.is_blank() { self.fg } else { cell.fg };
        for (color, current, base) in [(fg, self.fg, 30), (cell.bg, self.bg, 40)] {
            match color {
                _ if color == current => {}
                Color::Rgb(red, green, blue) => {
                    add(&[base + 8, 2, red.into(), green.into(), blue.into()]);
                }
                Color::Indexed(index @ 0..8) => add(&[base + u16::from(index)]),
                Color::Indexed(index @ 8..16) => add(&[base + 52 + u16::from(index)]),
                Color::Indexed(index) => add(&[base + 8, 5, index.into()]),
                _ => add(&[base + 9]),
            }
        }
        if count > 0 {
            control(out, &codes[..count], b'm');
        }
        self.fg = fg;
        self.bg = cell.bg;
        self.style = cell.style;
    }
}
