//! Whatever the encoder sends, an independent terminal emulator must end up with the wanted cells.

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Stream;
use ratatui::style::{Color, Modifier};

use super::cell::Cell;
use super::encoder::{DetailPolicy, Encoder, FrameHints, FrameStage, Similarity, TargetFrame};
use super::screen::as_held;
use crate::picture::{Grid, Offset};
use crate::term::{ColorDepth, Repertoire};
use crate::testing::seeded;

struct Harness {
    encoder: Encoder,
    erases_in_color: bool,
    emulator: vt100::Parser,
}

impl Harness {
    fn new(width: usize, height: usize, erases_in_color: bool) -> Self {
        let side = |cells: usize| (cells as u16).try_into().unwrap();
        Self {
            encoder: Encoder::new(),
            erases_in_color,
            emulator: vt100::Parser::new(side(height), side(width), 0),
        }
    }

    fn update(&mut self, target: &TargetFrame, budget: usize) -> (Similarity, usize) {
        let mut bytes = Vec::new();
        let target = TargetFrame { erases_in_color: self.erases_in_color, ..target.clone() };
        let similarity = self.encoder.update(&target, budget, DetailPolicy::Still, &mut bytes);
        self.emulator.process(&bytes);
        (similarity, bytes.len())
    }

    /// Updates until nothing more is sent, and returns the total bytes.
    fn settle(&mut self, target: &TargetFrame, budget: usize) -> usize {
        let mut total = 0;
        for _ in 0..500 {
            let (similarity, bytes) = self.update(target, budget);
            total += bytes;
            if similarity == Similarity::Done {
                return total;
            }
        }
        panic!("the encoder never finishes");
    }

    fn shown(&self) -> Grid<Cell> {
        let convert = |color: vt100::Color| match color {
            vt100::Color::Default => Color::Reset,
            vt100::Color::Idx(index) => Color::Indexed(index),
            vt100::Color::Rgb(red, green, blue) => Color::Rgb(red, green, blue),
        };
        let (height, width) = self.emulator.screen().size();
        Grid::from_fn(width.get().into(), height.get().into(), |x, y| {
            let cell = self.emulator.screen().cell(y as u16, x as u16).unwrap();
            let mut style = Modifier::empty();
            style.set(Modifier::BOLD, cell.bold());
            style.set(Modifier::REVERSED, cell.inverse());
            let glyph = cell.contents().chars().next().unwrap_or(' ');
            let shown =
                Cell { glyph, fg: convert(cell.fgcolor()), bg: convert(cell.bgcolor()), style };
            if cell.is_wide_continuation() { Cell::COVERED } else { shown.normalised() }
        })
    }
}

/// A part of an endless picture with `glyphs` in it, above a row that does not move with it.
fn view(
    world: u64,
    glyphs: &[char],
    panned: Offset,
    (width, height): (usize, usize),
    depth: ColorDepth,
) -> TargetFrame {
    let cells = Grid::from_fn(width, height, |x, y| {
        let (x, y) = if y + 1 == height {
            (x as i32, 1000)
        } else {
            (x as i32 + panned.x, y as i32 + panned.y)
        };
        // Every third row has long runs.
        let x = if y % 3 == 0 { x.div_euclid(16) } else { x };
        let mut stream = Stream::seed_from_u64(world ^ (x as u64) << 20 ^ (y as u64) << 40);
        let mut color = || match stream.random_range(0..40u8) {
            0 => Color::Reset,
            level => Color::Rgb(level * 6, 250 - level * 5, level * 2),
        };
        let mut cell = ratatui::buffer::Cell::EMPTY;
        cell.set_fg(color()).set_bg(color()).set_char(glyphs[stream.random_range(0..glyphs.len())]);
        if cell.symbol() == "x" {
            cell.modifier = Modifier::from_bits_truncate(stream.random());
        }
        cell
    });
    let hints = FrameHints { picture_rows: height as u16 - 1, panned, finish: FrameStage::Final };
    TargetFrame {
        cells: as_held(&cells, depth, Repertoire::Unicode),
        hints,
        cursor: None,
        erases_in_color: true,
    }
}

#[test]
fn a_pan_costs_its_strip_and_a_still_picture_nothing() {
    let at = |x: i32, y: i32| view(1, &['▄'], Offset { x, y }, (200, 50), ColorDepth::True);
    let mut harness = Harness::new(200, 50, true);
    let whole = harness.settle(&at(0, 0), usize::MAX);
    for (x, y) in [(8, 0), (8, 4), (0, 4), (0, 0)] {
        assert!(harness.settle(&at(x, y), usize::MAX) < whole / 6);
    }
    assert_eq!(harness.settle(&at(0, 0), usize::MAX), 0);
}

#[test]
fn a_small_budget_first_buys_a_rough_picture_of_the_whole_screen() {
    let target = view(1, &['▄'], Offset::default(), (200, 50), ColorDepth::True);
    let mut harness = Harness::new(200, 50, true);
    let (similarity, bytes) = harness.update(&target, 20_000);
    let painted = harness.shown().cells().iter().filter(|cell| cell.bg != Color::Reset).count();
    assert!(
        similarity == Similarity::Rough && bytes < 20_300 && painted > 9_500,
        "{similarity:?} {bytes} {painted}"
    );
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_emulator_ends_up_with_exactly_the_wanted_cells(
        size in (1..50usize, 2..14usize),
        glyphs in prop::sample::select(vec![&['▄', ' '][..], &['⣿', '⠡', ' ', ' '], &['▄', ' ', 'x', '▀', '░', 'é'], &['語', 'x', ' ', '▄']]),
        depth in prop::sample::select(vec![ColorDepth::True, ColorDepth::Indexed, ColorDepth::Sixteen, ColorDepth::None]),
        erases_in_color in any::<bool>(),
        // Each frame: which world, a pan, whether the hint lies, whether it is a draft, its budget.
        frames in prop::collection::vec((0..8u64, (-9..9, -4..4), prop::bool::weighted(0.2), any::<bool>(), 0..6000usize), 1..10),
    ) {
        let mut harness = Harness::new(size.0, size.1, erases_in_color);
        let mut panned = Offset::default();
        for (index, &(world, (right, down), lies, is_draft, budget)) in frames.iter().enumerate() {
            panned = Offset { x: panned.x + right, y: panned.y + down };
            let mut target = view(world / 7, glyphs, panned, size, depth);
            target.hints.panned.x += i32::from(lies);
            if index % 3 == 2 || index + 1 == frames.len() {
                harness.settle(&target, budget);
                prop_assert_eq!(harness.shown(), target.cells);
            } else {
                target.hints.finish = if is_draft { FrameStage::Draft(world) } else { FrameStage::Final };
                prop_assert!(harness.update(&target, budget).1 < budget + 1000);
            }
        }
    }
}
