//! What images cost on a link whose speed is given, not measured.

use std::sync::Arc;
use std::time::{Duration, Instant};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Stream;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::acknowledgement::AckRequest;
use super::cell::Cell;
use super::encoder::{DetailPolicy, FrameHints, TargetFrame};
use super::layer::{
    ImageLayer, LayerImage, LinkSpeed, MovingPicture, PictureId, Priority, TargetImage,
};
use super::writer::{BatchTerms, DesiredScreen, FrameWriter};
use crate::picture::{
    CellSize, DraftLevel, ExactPoint, Frame, Grid, Offset, Output, Pixel, Quality, Raster, Rgb,
    View,
};
use crate::term::graphics::{Graphics, ImageSurface, Protocol};
use crate::term::{ColorDepth, Repertoire};

const AREA: Rect = Rect::new(0, 0, 64, 16);
const CELL: CellSize = CellSize::new(4, 8);
/// Colour types in the header of a PNG file.
const RGB: u8 = 2;
const INDEXED: u8 = 3;

fn frame() -> Frame {
    Frame { output: Output::Image(CELL, Quality::Finished), ..Frame::square(256, 128) }
}

/// The first view, panned by these cells and then magnified.
fn view(x: i32, y: i32, magnification: f64) -> View {
    let first = View::upright(ExactPoint::default(), 1.0.into());
    let by = Offset { x: x * CELL.width as i32, y: y * CELL.height as i32 };
    View { radius: magnification.recip().into(), ..first.panned(by, frame()) }
}

/// A part of an endless picture of noise, which no encoder can shrink.
fn noise(number: u64, (x, y): (i32, i32), draft_level: DraftLevel) -> LayerImage {
    let pixels = Grid::from_fn(frame().width, frame().height, |column, row| {
        let column = column as i32 + x * CELL.width as i32;
        let row = row as i32 + y * CELL.height as i32;
        let color = Rgb(Stream::seed_from_u64((column as u64) << 32 | row as u64).random());
        Pixel { draft_level, ..Pixel::inked(color) }
    });
    let mut surface = ImageSurface::new(AREA, CELL);
    surface.draw(&Raster::figure(pixels, Rgb::BLACK), AREA, &mut Buffer::empty(AREA));
    LayerImage {
        number,
        pixels: Arc::new(surface.finish()),
        view: Some(view(x, y, 1.0)),
        is_finished: draft_level == DraftLevel::FINISHED,
        is_ahead: false,
        priority: Priority::Sharpness,
    }
}

fn screen(image: &LayerImage, view: View, link_speed: LinkSpeed) -> DesiredScreen {
    let layer = ImageLayer {
        graphics: Graphics {
            protocol: Protocol::Kitty,
            cell: CELL,
            largest_sixel: Size::ZERO,
            edits_images: false,
            kept_images: None,
            erases_next_column: false,
        },
        link_speed,
        moving_picture: MovingPicture::Image,
        area: AREA,
        frame: frame(),
        id: PictureId::default(),
        view: Some(view),
        image: Some(image.clone()),
        mark: None,
    };
    let (columns, rows) = (usize::from(AREA.width), usize::from(AREA.height));
    let cells = Grid::filled(columns, rows, Cell::IMAGE);
    DesiredScreen {
        text: TargetFrame {
            cells,
            hints: FrameHints::default(),
            cursor: None,
            erases_in_color: true,
        },
        image: Some(TargetImage { layer, exposed: Grid::filled(columns, rows, true) }),
    }
}

/// All that is sent for a frame, which comes `seconds` after `start`.
fn sent(writer: &mut FrameWriter, target: DesiredScreen, start: Instant, seconds: u64) -> String {
    let now = start + Duration::from_secs(seconds);
    writer.take(target, now, now);
    let terms = BatchTerms {
        budget: 10_000_000,
        detail: DetailPolicy::Still,
        now,
        request: AckRequest::Omitted,
    };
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
    let mut bytes = |number: u64, x: i32, y: i32| {
        let image = noise(number, (x, y), DraftLevel::FINISHED);
        sent(&mut writer, screen(&image, view(x, y, 1.0), LinkSpeed::Fast), start, number).len()
    };
    let whole = bytes(1, 0, 0);
    // Each pan exposes an eighth of the picture, and the strip has a margin.
    for bytes in [bytes(2, 8, 0), bytes(3, 8, 2)] {
        assert!((whole / 8..whole / 5).contains(&bytes), "{bytes} bytes of {whole}");
    }
}

#[test]
fn a_zoom_is_a_crop_and_only_a_sharper_picture_is_sent_over_it() {
    let mut writer = FrameWriter::new();
    let start = Instant::now();
    let first = noise(1, (0, 0), DraftLevel::FINISHED);
    sent(&mut writer, screen(&first, view(0, 0, 1.0), LinkSpeed::Fast), start, 0);
    let zoomed = view(4, 0, 2.0);
    let moved = sent(&mut writer, screen(&first, zoomed.clone(), LinkSpeed::Fast), start, 1);
    assert!(moved.contains("c=64,r=16,C=1,x=80,y=32,w=128,h=64") && moved.len() < 120, "{moved:?}");
    for (number, draft_level, tiles) in
        [(2, DraftLevel::of_block(2), 0), (3, DraftLevel::FINISHED, 1)]
    {
        let image =
            LayerImage { view: Some(zoomed.clone()), ..noise(number, (99, 0), draft_level) };
        let bytes =
            sent(&mut writer, screen(&image, zoomed.clone(), LinkSpeed::Fast), start, number);
        assert_eq!([color_types(&bytes).len(), bytes.matches("a=d,d=I").count()], [tiles; 2]);
        assert_eq!(writer.delivered(), number);
    }
}

#[test]
fn a_link_that_turns_out_to_be_fast_gets_all_colours_and_keeps_them() {
    let mut writer = FrameWriter::new();
    let start = Instant::now();
    let image = noise(1, (0, 0), DraftLevel::FINISHED);
    let mut types = |seconds: u64, link_speed: LinkSpeed| {
        color_types(&sent(&mut writer, screen(&image, view(0, 0, 1.0), link_speed), start, seconds))
    };
    assert_eq!(types(0, LinkSpeed::Slow), [INDEXED]);
    assert_eq!(types(1, LinkSpeed::Fast), [RGB]);
    assert_eq!(types(2, LinkSpeed::Slow), [0u8; 0]);
}

#[test]
fn a_zoom_out_waits_a_moment_for_its_rim_and_then_goes_on_without_it() {
    let start = Instant::now();
    let image = noise(1, (0, 0), DraftLevel::FINISHED);
    let wider = view(0, 0, 0.5);
    let rim =
        LayerImage { view: Some(wider.clone()), ..noise(2, (99, 0), DraftLevel::of_block(2)) };
    for (later, after) in [(&rim, Duration::from_millis(30)), (&image, Duration::from_millis(130))]
    {
        let mut writer = FrameWriter::new();
        sent(&mut writer, screen(&image, view(0, 0, 1.0), LinkSpeed::Fast), start, 0);
        let mut is_shrunk = |image: &LayerImage, now: Instant| {
            let bytes = sent(&mut writer, screen(image, wider.clone(), LinkSpeed::Fast), now, 1);
            bytes.contains("c=32,r=8,C=1")
        };
        assert!(!is_shrunk(&image, start));
        assert!(is_shrunk(later, start + after));
    }
}

#[test]
fn the_column_that_konsole_erases_beside_an_image_is_written_again() {
    let image = LayerImage { view: None, ..noise(1, (0, 0), DraftLevel::FINISHED) };
    for (erases_next_column, writings) in [(false, 1), (true, 2)] {
        let mut target = screen(&image, view(0, 0, 1.0), LinkSpeed::Fast);
        let TargetImage { layer, exposed } = target.image.as_mut().unwrap();
        layer.view = None;
        layer.graphics =
            Graphics { protocol: Protocol::Iterm2, erases_next_column, ..layer.graphics };
        let bar = ratatui::buffer::Cell::new("|");
        for row in 0..usize::from(AREA.height) {
            exposed[(63, row)] = false;
            target.text.cells[(63, row)] = Cell::of(&bar, ColorDepth::None, Repertoire::Ascii);
        }
        let bytes = sent(&mut FrameWriter::new(), target, Instant::now(), 0);
        assert_eq!(bytes.matches('|').count(), writings * usize::from(AREA.height));
    }
}
