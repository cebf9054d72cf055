//! Masks of coloured labels whose objects cover the border, which then shows no background.

use std::collections::BTreeMap;

use super::{PicturePage, levels};
use crate::formats::data::Remarks;
use crate::measure::ink::border;
use crate::picture::{Grid, Rgb};

const BLACK_AND_WHITE: [[u8; 4]; 2] = [[0, 0, 0, u8::MAX], [u8::MAX; 4]];

/// The commonest colour, and how often it occurs.
fn commonest(colors: impl Iterator<Item = [u8; 4]>) -> Option<([u8; 4], usize)> {
    let mut counts = BTreeMap::new();
    colors.for_each(|color| *counts.entry(color).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count)
}

/// Whether the picture is made of flat, opaque colours, none of which has most of the border.
fn is_crowded_mask(colors: &Grid<[u8; 4]>) -> bool {
    let cells = colors.cells();
    commonest(border(colors)).is_some_and(|(_, count)| 2 * count <= border(colors).count())
        && 10 * cells.windows(2).filter(|pair| pair[0] != pair[1]).count() < cells.len()
        && cells.iter().all(|color| color[3] == u8::MAX)
        && levels::is_colored(colors)
}

/// If the page is such a mask, makes it 0 on the background and 1 elsewhere. The background is
/// black or white if either covers a tenth of the picture, and else the commonest colour.
pub fn reduce_to_mask(page: &mut PicturePage, remarks: &mut Remarks) {
    let PicturePage::Colors(colors) = &*page else { return };
    if !is_crowded_mask(colors) {
        return;
    }
    let all = || colors.cells().iter().copied();
    let plain = commonest(all().filter(|color| BLACK_AND_WHITE.contains(color)))
        .filter(|&(_, count)| 10 * count >= colors.cells().len());
    let Some((background, _)) = plain.or_else(|| commonest(all())) else { return };
    let name = Rgb([background[0], background[1], background[2]]);
    match plain {
        Some(_) => remarks.notes.push(format!("it is a mask of labels on {name}")),
        None => remarks.warnings.push(format!(
            "no colour has most of the border, so the commonest, {name}, was taken as the background. Check it with --save-mask."
        )),
    }
    *page = PicturePage::Bytes(colors.map(|&color| u8::from(color != background)));
}
