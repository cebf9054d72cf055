//! Evens out the light of a photographed drawing, so that one threshold finds its ink.

use super::{GreyImage, Ink, InkOptions, Polarity, separate};
use crate::base::statistics::quantiles;
use crate::picture::Grid;

/// The background is judged in about this many blocks along the longer side.
const BLOCKS: usize = 32;
/// Light changes by less than this many greys from one block to the next.
const STEEPEST: f32 = 32.0;

/// The ink of the evened picture, if that stands out clearly.
pub fn separate_evened(grey: &Grid<u8>, polarity: Option<Polarity>) -> Option<Ink> {
    let with = |polarity: Polarity| {
        let page = GreyImage { grey: evened(grey, polarity)?, contrast: None };
        separate(&[page], InkOptions { polarity: Some(polarity), ..InkOptions::default() })
    };
    let either = [Polarity::Dark, Polarity::Light]
        .into_iter()
        .filter(|&own| polarity.is_none_or(|given| given == own));
    let is_clear =
        |ink: &Ink| !ink.is_photograph && 2 * ink.pages[0].inked().count() < grey.cells().len();
    either.filter_map(with).find(is_clear)
}

/// Dark ink takes a fraction of the light, and light ink adds to it. `None` if the background has an edge,
/// whose rim would pass for ink.
fn evened(grey: &Grid<u8>, polarity: Polarity) -> Option<Grid<u8>> {
    let sign = if polarity == Polarity::Dark { 1.0 } else { -1.0 };
    let side = grey.width().max(grey.height()).div_ceil(BLOCKS).max(8);
    let blocks =
        Grid::from_par_fn(grey.width().div_ceil(side), grey.height().div_ceil(side), |x, y| {
            let rows =
                (y * side..grey.height().min((y + 1) * side)).map(|row| &grey.row(row)[x * side..]);
            let levels =
                rows.flat_map(|row| row.iter().take(side)).map(|&level| sign * f64::from(level));
            quantiles(levels, [0.8])[0] as f32
        });
    // A closing fills the blocks that the ink covers.
    let spread = |blocks: &Grid<f32>, pick: fn(f32, f32) -> f32| {
        Grid::from_fn(blocks.width(), blocks.height(), |x, y| {
            blocks.around(x, y, 1).copied().fold(blocks[(x, y)], pick)
        })
    };
    let background = spread(&spread(&blocks, f32::max), f32::min);
    let brighter = spread(&background, f32::max);
    if brighter.cells().iter().zip(background.cells()).any(|(near, own)| near - own > STEEPEST) {
        return None;
    }
    Some(Grid::from_par_fn(grey.width(), grey.height(), |x, y| {
        let [along, down] = [x, y].map(|at| (at as f64 + 0.5) / side as f64 - 0.5);
        let level = f32::from(grey[(x, y)]);
        let light = background.between(along, down).abs();
        if polarity == Polarity::Dark { 255.0 * level / light.max(1.0) } else { level - light }
            .round() as u8
    }))
}
