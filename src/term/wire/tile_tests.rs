//! What images cost on a link whose speed is given, not measured.

use std::sync::Arc;
use std::time::{Duration, Instant};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Stream;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::cell::Cell;
use super::encoder::{DetailPolicy, FrameHints, FrameStage, TargetFrame};
use super::layer::{ImageLayer, MovingPicture, PictureId, TargetImage};
use super::writer::{BatchTerms, DesiredScreen, FrameWriter};
use crate::picture::{CellSize, Grid, Offset, Pixel, Raster, Rgb};
use crate::term::graphics::{Graphics, ImageSurface, Protocol};

const AREA: Rect = Rect::new(0, 0, 64, 16);
const CELL: CellSize = CellSize::new(4, 8);
/// Colour types in the header of a PNG file.
const RGB: u8 = 2;
const INDEXED: u8 = 3;

/// A part of an endless picture of noise, which no encoder can shrink.
fn noise(panned: Offset, moving_picture: MovingPicture) -> DesiredScreen {
    let (columns, rows) = (usize::from(AREA.width), usize::from(AREA.height));
    let pixels = Grid::from_fn(columns * CELL.width, rows * CELL.height, |x, y| {
        let x = x as i32 + panned.x * CELL.width as i32;
        let y = y as i32 + panned.y * CELL.height as i32;
        Pixel::inked(Rgb(Stream::seed_from_u64((x as u64) << 32 | y as u64).random()))
    });
    let mut surface = ImageSurface::new(AREA, CELL);
    surface.draw(&Raster::figure(pixels, Rgb::BLACK), AREA, &mut Buffer::empty(AREA));
    let layer = ImageLayer {
        graphics: Graphics { protocol: Protocol::Kitty, cell: CELL, largest_sixel: Size::ZERO },
        moving_picture,
        area: AREA,
        id: PictureId { subject: 0, panned },
        image: Some(Arc::new(surface.finish())),
    };
    let hints = FrameHints { picture_rows: AREA.height, panned, finish: FrameStage::Final };
    let cells = Grid::filled(columns, rows, Cell::IMAGE);
    DesiredScreen {
        text: TargetFrame { cells, hints, cursor: None, erases_in_color: true },
        image: Some(TargetImage { layer, exposed: Grid::filled(columns, rows, true) }),
    }
}

/// All that is sent for a frame, which comes `seconds` after `start`.
fn sent(writer: &mut FrameWriter, target: DesiredScreen, start: Instant, seconds: u64) -> String {
    let now = start + Duration::from_secs(seconds);
    writer.take(target, now, now);
    let terms = BatchTerms { budget: 10_000_000, detail: DetailPolicy::Still, now, number: 0 };
    let batches = std::iter::from_fn(|| (!writer.is_done()).then(|| writer.batch(terms)));
    String::from_utf8(batches.take(100).flatten().collect()).unwrap()
}

/// The colour type of each PNG file that is sent.
fn color_types(sent: &str) -> Vec<u8> {
    let header = |at: usize| STANDARD.decode(&sent[at..at + 36]).unwrap();
    sent.match_indices(";iVBORw0KGgo").map(|(at, _)| header(at + 1)[25]).collect()
}

#[test]
fn a_pan_moves_what_kitty_holds_and_sends_the_new_strip() {
    let mut writer = FrameWriter::new();
    let start = Instant::now();
    let at = |x: i32, y: i32| noise(Offset { x, y }, MovingPicture::Image);
    let whole = sent(&mut writer, at(0, 0), start, 0).len();
    // Each pan exposes a sixteenth of the picture.
    for (seconds, target) in [(1, at(4, 0)), (2, at(4, 1))] {
        let bytes = sent(&mut writer, target, start, seconds).len();
        assert!((whole / 20..whole / 10).contains(&bytes), "{bytes} bytes of {whole}");
    }
}

#[test]
fn a_link_that_turns_out_to_be_fast_gets_all_colours_and_keeps_them() {
    let mut writer = FrameWriter::new();
    let start = Instant::now();
    let mut types = |seconds: u64, moving_picture: MovingPicture| {
        let target = noise(Offset::default(), moving_picture);
        color_types(&sent(&mut writer, target, start, seconds))
    };
    assert_eq!(types(0, MovingPicture::Glyphs), [INDEXED; 2]);
    assert_eq!(types(1, MovingPicture::Image), [RGB; 2]);
    assert_eq!(types(2, MovingPicture::Glyphs), [0u8; 0]);
}
