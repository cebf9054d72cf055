//! Sixel: bands six pixels high, each painted colour by colour in runs.

use std::io::Write;

use super::tile::{Encoding, Indexed, Tile};

pub const BAND: usize = 6;
/// The index of the commonest colour.
const GROUND: usize = 0;
/// A column with no pixel set. The pixels' bits are added to it, with the top one lowest.
const EMPTY: u8 = b'?';

/// The Sixel string for a tile, enlarged to these pixels since a terminal cannot stretch it.
pub fn encoded(tile: &Tile, (width, height): (usize, usize), encoding: Encoding) -> Vec<u8> {
    let Indexed { mut palette, mut indices } = tile.indexed(encoding);
    // Whatever a terminal or tmux adds around an image has the first colour.
    let commonest = commonest(&indices);
    palette.swap(GROUND, commonest);
    let swapped: [u8; 256] = std::array::from_fn(|index| match index {
        GROUND => commonest as u8,
        _ if index == commonest => GROUND as u8,
        _ => index as u8,
    });
    for index in &mut indices {
        *index = swapped[usize::from(*index)];
    }
    let (columns, rows) = (tile.pixels.width(), tile.pixels.height());
    let edges: Vec<usize> = (0..=columns).map(|column| column * width / columns).collect();

    let mut out = format!("\x1bP0;1q\"1;1;{width};{height}").into_bytes();
    for (index, color) in palette.iter().enumerate() {
        let [red, green, blue] = color.map(|channel| (u16::from(channel) * 100 + 127) / 255);
        let _ = write!(out, "#{index};2;{red};{green};{blue}");
    }
    let mut passes = vec![Pass::default(); palette.len()];
    for top in (0..height).step_by(BAND) {
        // The tile's rows in this band, each with the bits of the pixels that it covers.
        let mut lines: Vec<(&[u8], u8)> = Vec::new();
        for y in top..(top + BAND).min(height) {
            let line = &indices[y * rows / height * columns..][..columns];
            match lines.last_mut() {
                Some((last, bits)) if std::ptr::eq(*last, line) => *bits |= 1 << (y - top),
                _ => lines.push((line, 1 << (y - top))),
            }
        }
        let mut column_bits = [0; 256];
        for (column, edges) in edges.windows(2).enumerate() {
            for &(line, bits) in &lines {
                column_bits[usize::from(line[column])] |= bits;
            }
            for index in lines.iter().map(|(line, _)| usize::from(line[column])) {
                let bits = std::mem::take(&mut column_bits[index]);
                if bits != 0 && index != GROUND {
                    passes[index].paint(edges[0], edges[1], bits);
                }
            }
        }
        out.extend((top > 0).then_some(b'-'));
        // The commonest colour fills the band in one run, and the others are painted over it.
        passes[GROUND].paint(0, width, lines.iter().map(|(_, bits)| bits).sum());
        passes[GROUND].drain(GROUND, &mut out);
        for (index, pass) in passes.iter_mut().enumerate().filter(|(_, pass)| pass.end > 0) {
            out.push(b'$');
            pass.drain(index, &mut out);
        }
    }
    out.extend(b"\x1b\\");
    out
}

fn commonest(indices: &[u8]) -> usize {
    let mut counts = [0; 256];
    for &index in indices.iter().step_by(7) {
        counts[usize::from(index)] += 1;
    }
    (0..256).max_by_key(|&index| counts[index]).unwrap_or(0)
}

/// One colour's way along a band.
#[derive(Clone, Default)]
struct Pass {
    bytes: Vec<u8>,
    /// The run that is not yet in `bytes`: its pixels' bits, and the columns that it spans.
    bits: u8,
    start: usize,
    end: usize,
}

impl Pass {
    fn paint(&mut self, start: usize, end: usize, bits: u8) {
        if (start, bits) != (self.end, self.bits) {
            run(self.bits, self.end - self.start, &mut self.bytes);
            run(0, start - self.end, &mut self.bytes);
            self.start = start;
            self.bits = bits;
        }
        self.end = end;
    }

    fn drain(&mut self, index: usize, out: &mut Vec<u8>) {
        out.push(b'#');
        out.extend_from_slice(itoa::Buffer::new().format(index).as_bytes());
        out.append(&mut self.bytes);
        run(self.bits, self.end - self.start, out);
        self.bits = 0;
        self.start = 0;
        self.end = 0;
    }
}

fn run(bits: u8, length: usize, out: &mut Vec<u8>) {
    if length > 3 {
        out.push(b'!');
        out.extend_from_slice(itoa::Buffer::new().format(length).as_bytes());
        out.push(EMPTY + bits);
    } else {
        out.extend(std::iter::repeat_n(EMPTY + bits, length));
    }
}
