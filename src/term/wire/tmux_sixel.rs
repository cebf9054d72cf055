//! Sixel under tmux, which keeps the images and draws them again after a change of window. It keeps under
//! ten, and drops any in a row that is erased. So the picture goes at rest, whole, and over its glyphs.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Color;

use super::cell::Cell;
use super::encoder::{DetailPolicy, Encoder, TargetFrame};
use super::layer::{PictureId, TargetImage};
use super::tiling::{blocks, rectangles};
use crate::picture::{CellSize, Grid};
use crate::term::graphics::{Encoding, Graphics, IMAGE_CELL, ScreenImage};

/// tmux drops a string of over 1 MiB.
const MOST_BYTES: usize = 1_040_000;
/// The most images around panels and labels, and the most into which a picture is cut to keep its
/// resolution. All panes share tmux's nine.
const MOST_IMAGES: usize = 8;
const MOST_FOR_SIZE: usize = 4;

/// The Sixel strings for the cells of `area` that show the image. Where they would be too many, the
/// smallest are left out.
pub fn fitted(
    image: &ScreenImage,
    area: Rect,
    shows_image: impl Fn(Position) -> bool,
    graphics: Graphics,
) -> Vec<(Rect, Vec<u8>)> {
    let whole = rectangles(area, |position| shows_image(position).then_some(()));
    let mut areas: Vec<Rect> =
        whole.into_iter().flat_map(|((), area)| blocks(area, graphics.largest_tile())).collect();
    areas.sort_by_key(|area| area.area());
    areas.drain(..areas.len().saturating_sub(MOST_IMAGES));
    let encoded = |area: Rect, cell| graphics.payload(&image.tile(area, cell), Encoding::Quick);
    let mut strings = Vec::new();
    while let Some(area) = areas.pop() {
        let mut cell = image.cell().within(graphics.cell);
        let mut string = encoded(area, cell);
        let room =
            MOST_FOR_SIZE.saturating_sub(strings.len() + areas.len()).min(area.height.into());
        if string.len() > MOST_BYTES && room > 1 {
            let parts = (string.len() * 5 / 4).div_ceil(MOST_BYTES).min(room);
            areas.extend(blocks(area, Size::new(area.width, area.height.div_ceil(parts as u16))));
            continue;
        }
        while string.len() > MOST_BYTES && cell.area() > 2 {
            let fraction = 0.9 * MOST_BYTES as f64 / string.len() as f64;
            cell = cell.reduced((fraction * cell.area() as f64).max(2.0));
            string = encoded(area, cell);
        }
        strings.push((area, string));
    }
    strings
}

/// The colours of an image in one cell, in up to `count` stripes from the top.
fn stripes(image: &ScreenImage, Position { x, y }: Position, count: usize) -> Vec<Color> {
    let tile = image.tile(Rect::new(x, y, 1, 1), CellSize::new(1, count).within(image.cell()));
    tile.pixels.cells().iter().map(|&[red, green, blue]| Color::Rgb(red, green, blue)).collect()
}

/// Puts half-blocks under a printed image. They show in copy mode, and once tmux has dropped the image.
pub fn underlay(image: &ScreenImage, buffer: &mut Buffer) {
    for position in buffer.area.positions() {
        let cell = &mut buffer[position];
        if cell.modifier.contains(IMAGE_CELL)
            && let [top, bottom] = stripes(image, position, 2)[..]
        {
            cell.set_char('▄').set_fg(bottom).set_bg(top);
        }
    }
}

/// Gives the cells along an image's lower edges its colours there, since its last few lines are missing.
fn match_lower_edges(target: &TargetImage, image: &ScreenImage, cells: &mut Grid<Cell>) {
    let is_exposed =
        |position: Position| target.area().contains(position) && target.is_exposed(position);
    for position @ Position { x, y } in target.area().positions() {
        if is_exposed(position)
            && !is_exposed(Position::new(x, y + 1))
            && let Some(&color) = stripes(image, position, 4).last()
        {
            cells[(x.into(), y.into())] = Cell::blank(color);
        }
    }
}

/// What tmux holds, if anything.
#[derive(Default)]
pub struct TmuxImages(Option<SentPicture>);

struct SentPicture {
    id: PictureId,
    exposed: Grid<bool>,
    hashes: Vec<u64>,
    areas: Vec<Rect>,
}

/// The image of a target, once it is finished.
fn finished(target: &TargetImage) -> Option<&ScreenImage> {
    target.layer.image.as_ref().filter(|image| image.is_finished).map(|image| &*image.pixels)
}

fn hashes(image: &ScreenImage) -> Vec<u64> {
    image.area().positions().map(|position| image.digest(position).hash).collect()
}

impl TmuxImages {
    /// Takes the images off the screen, along with all text.
    pub fn clear(&mut self, out: &mut Vec<u8>) {
        if self.0.take().is_some() {
            out.extend(b"\x1b[2J");
        }
    }

    /// Keeps a frame's text off the images, or takes those away if they do not show the target.
    pub fn protect(
        &mut self,
        target: Option<&TargetImage>,
        frame: &mut TargetFrame,
        text: &mut Encoder,
        out: &mut Vec<u8>,
    ) {
        let shows = |sent: &SentPicture, target: &TargetImage| {
            (sent.id, &sent.exposed) == (target.layer.id, &target.exposed)
                && finished(target).is_none_or(|image| hashes(image) == sent.hashes)
        };
        let outdated = self.0.take_if(|sent| !target.is_some_and(|target| shows(sent, target)));
        for area in outdated.iter().flat_map(|sent| &sent.areas) {
            // tmux may overlook text on an image, but not an erasure. It then draws the glyphs under that.
            text.lend_cursor(area.as_position(), out);
            out.extend(b"\x1b[X");
            text.note_image(Rect { width: 1, height: 1, ..*area });
        }
        if let Some((target, image)) = target.and_then(|target| Some((target, finished(target)?))) {
            match_lower_edges(target, image, &mut frame.cells);
        }
        for position in self.0.iter().flat_map(|sent| &sent.areas).flat_map(|area| area.positions())
        {
            frame.cells[(position.x.into(), position.y.into())] = Cell::IMAGE;
        }
        // Erasing or scrolling anywhere in its rows would drop an image too.
        frame.erases_in_color &= target.is_none();
        if self.0.is_some() {
            frame.hints.picture_rows = 0;
        }
    }

    /// Appends the picture, if it is finished and at rest. Returns whether it is waiting for that rest.
    pub fn send(
        &mut self,
        target: &TargetImage,
        detail: DetailPolicy,
        text: &mut Encoder,
        out: &mut Vec<u8>,
    ) -> bool {
        let Some(image) = finished(target).filter(|_| self.0.is_none()) else { return false };
        if detail == DetailPolicy::Moving {
            return true;
        }
        let is_exposed = |position: Position| target.is_exposed(position);
        let strings = fitted(image, target.area(), is_exposed, target.layer.graphics);
        for (area, string) in &strings {
            text.lend_cursor(area.as_position(), out);
            out.extend(string);
        }
        self.0 = Some(SentPicture {
            id: target.layer.id,
            exposed: target.exposed.clone(),
            hashes: hashes(image),
            areas: strings.into_iter().map(|(area, _)| area).collect(),
        });
        false
    }
}
