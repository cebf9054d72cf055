//! Lossy approximations of a frame, for when the exact one would take too long to send.

use ratatui::style::Color;

use super::cell::{Cell, gap};
use crate::picture::{Grid, Rgb};
use crate::term::color_depth::rgb_of;

/// One level of approximation.
#[derive(Clone, Copy, Debug)]
pub struct Fidelity {
    /// Colours that agree in this many leading bits of each channel become one.
    bits: u32,
    /// Blocks of colour are merged in groups this many cells wide. At 0, cells keep their halves.
    flat: usize,
    /// A cell is sent only if that lowers its error by more than this.
    pub margin: u32,
}

impl Fidelity {
    /// The levels, from the most accurate to the cheapest.
    pub const LEVELS: [Self; 6] = [
        Self { bits: 4, flat: 0, margin: 12 },
        Self { bits: 3, flat: 1, margin: 20 },
        Self { bits: 3, flat: 2, margin: 24 },
        Self { bits: 3, flat: 4, margin: 28 },
        Self { bits: 2, flat: 8, margin: 32 },
        Self { bits: 2, flat: 24, margin: 36 },
    ];

    /// The cells at this level of approximation. Text is unchanged.
    pub fn approximate(self, cells: &Grid<Cell>) -> Grid<Cell> {
        let common = CommonColors::of(cells, self.bits);
        let mut rough = cells.clone();
        if self.flat > 0 {
            for row in rough.cells_mut().chunks_mut(cells.width().max(1)) {
                let runs = row.chunks_mut(self.flat).flat_map(|block| {
                    block.chunk_by_mut(|a, b| a.halves().is_some() == b.halves().is_some())
                });
                runs.for_each(flatten);
            }
        }
        for cell in rough.cells_mut().iter_mut().filter(|cell| cell.is_picture()) {
            *cell = Cell {
                fg: common.representative(cell.fg),
                bg: common.representative(cell.bg),
                ..*cell
            }
            .normalised();
        }
        rough
    }
}

/// Fills a run of blocks with whichever of its colours is nearest to their mean.
fn flatten(run: &mut [Cell]) {
    let Some(mean) = Rgb::mean(run.iter().filter_map(|cell| cell.halves()).flatten()) else {
        return;
    };
    let colors = run.iter().flat_map(|cell| [cell.bg, cell.fg]);
    if let Some(color) =
        colors.min_by_key(|&color| rgb_of(color).map_or(u32::MAX, |color| gap(color, mean)))
    {
        run.fill(Cell::blank(color));
    }
}

/// For each group of similar colours, one that the picture really uses: the majority colour, if
/// there is one. So a plain backdrop stays exact, and a terminal gets only colours that it has.
struct CommonColors {
    bits: u32,
    /// Each group's candidate and count in the Boyer–Moore majority vote.
    candidates: Vec<(Color, u32)>,
}

impl CommonColors {
    fn of(cells: &Grid<Cell>, bits: u32) -> Self {
        let mut common = Self { bits, candidates: vec![(Color::Reset, 0); 1 << (3 * bits)] };
        for color in cells.cells().iter().flat_map(|cell| [cell.fg, cell.bg]) {
            if let Some(group) = common.group(color) {
                common.candidates[group] = match common.candidates[group] {
                    (_, 0) => (color, 1),
                    (candidate, votes) => {
                        (candidate, if candidate == color { votes + 1 } else { votes - 1 })
                    }
                };
            }
        }
        common
    }

    fn representative(&self, color: Color) -> Color {
        self.group(color).map_or(color, |group| self.candidates[group].0)
    }

    /// A colour's group. The 16 ANSI colours have none, since they are few enough already.
    fn group(&self, color: Color) -> Option<usize> {
        let channels = rgb_of(color).filter(|_| !matches!(color, Color::Indexed(0..16)))?.0;
        Some(channels.iter().fold(0, |group, &channel| {
            group << self.bits | usize::from(channel >> (8 - self.bits))
        }))
    }
}
