//! xterm draws an uncovered window from the few images that it keeps, so the finished picture must fit in those.

use ratatui::layout::{Rect, Size};

use super::encoder::Encoder;
use super::layer::{ImageLayer, LinkSpeed, TargetImage};
use super::state::control;
use super::tiling::{blocks, covering};

/// The blocks across and down, for a terminal that keeps few images.
const FEW_BLOCKS: Size = Size::new(4, 3);

/// A larger block, if the terminal could not keep all of this size and the link can carry it.
pub fn enlarged_block(size: Size, layer: &ImageLayer) -> Size {
    let Size { width, height } = layer.area.as_size();
    let count = width.div_ceil(size.width) * height.div_ceil(size.height);
    let is_limited = layer.graphics.kept_images.is_some() && layer.link_speed == LinkSpeed::Fast;
    if is_limited && count > FEW_BLOCKS.width * FEW_BLOCKS.height {
        Size::new(width.div_ceil(FEW_BLOCKS.width), height.div_ceil(FEW_BLOCKS.height))
    } else {
        size
    }
}

/// Makes xterm give up the images that it keeps. It would drop the topmost for a new one, and not the
/// oldest. Any scrolling moves them all up in its records, and leaves the screen as it is outside the
/// two rows that are scrolled here. Returns the tiles that those rows need again.
pub fn retire_images(target: &TargetImage, text: &mut Encoder, out: &mut Vec<u8>) -> Vec<Rect> {
    let (width, height) = (target.exposed.width() as u16, target.exposed.height() as u16);
    let rows = Rect::new(0, height.saturating_sub(2), width, height.min(2));
    text.lend_cursor(rows.as_position(), out);
    control(out, &[rows.y + 1, height], b'r');
    (0..height.div_ceil(2)).for_each(|_| control(out, &[2], b'S'));
    control(out, &[], b'r');
    text.note_image(rows);
    blocks(rows.intersection(target.area()), target.layer.graphics.largest_tile())
        .into_iter()
        .flat_map(|block| covering(block, |_| true, |at| target.is_exposed(at)))
        .collect()
}
