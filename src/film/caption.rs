//! Sets the captions of a tour under the pictures of its film.

use crate::formats::scenes::tour::{Page, Tour};
use crate::picture::marks::Anchor;
use crate::picture::{Brush, Frame, Pixel, Point, Raster, Rgb, Texture, font};

/// The height of a caption's letters, as a fraction of the film's height, and of its lines in letters.
const FONT_SIZE: f64 = 0.042;
const LINE_HEIGHT: f64 = 1.3;
/// The fraction of the film's width that a line may take, and of its height that all lines may.
const WIDEST: f64 = 0.94;
const TALLEST: f64 = 0.4;
const PAPER: Rgb = Rgb::hex(0x0b_0d_14);
const INK: Rgb = Rgb::hex(0xf2_ee_e4);

pub struct Captions {
    frame: Frame,
    /// The part of the film above them.
    pub picture: Frame,
    font_size: f64,
}

fn lines(page: &Page, width: f64, font_size: f64) -> Vec<String> {
    let wrapped = |paragraph: &str| {
        let mut lines = vec![String::new()];
        for word in paragraph.split_whitespace() {
            let fits = |line: &&mut String| {
                line.is_empty()
                    || font::width(&format!("{line} {word}"), font_size) <= width * WIDEST
            };
            match lines.last_mut().filter(fits) {
                Some(line) => line.extend([if line.is_empty() { "" } else { " " }, word]),
                None => lines.push(word.to_owned()),
            }
        }
        lines
    };
    page.caption.lines().flat_map(wrapped).collect()
}

impl Captions {
    pub fn new(tour: &Tour, frame: Frame) -> Self {
        let band = |font_size: f64| {
            let most = tour
                .pages
                .iter()
                .filter(|page| !page.is_text)
                .map(|page| lines(page, frame.width as f64, font_size).len())
                .max();
            most.filter(|&most| most > 0)
                .map_or(0.0, |most| (most as f64 + 0.8) * LINE_HEIGHT * font_size)
        };
        let mut heights = std::iter::successors(Some(frame.height as f64 * FONT_SIZE), |height| {
            Some(height * 0.9)
        });
        let font_size = heights
            .find(|&height| band(height) <= frame.height as f64 * TALLEST)
            .unwrap_or_default();
        Self {
            frame,
            picture: Frame { height: frame.height - band(font_size) as usize, ..frame },
            font_size,
        }
    }

    /// A whole frame: the picture, and the page's caption under it.
    pub fn captioned(&self, picture: &Raster, page: &Page) -> Raster {
        let mut caption = Raster::blank(self.frame, PAPER);
        let (width, height) = (self.frame.width as f64, self.frame.height as f64);
        let fits = |&size: &f64| {
            lines(page, width, size).len() as f64 * LINE_HEIGHT * size < WIDEST * height
        };
        let alone = || {
            std::iter::successors(Some(1.3 * FONT_SIZE * height), |size| Some(0.9 * size))
                .find(fits)
                .unwrap_or_default()
        };
        let (top, font_size) =
            if page.is_text { (0, alone()) } else { (self.picture.height, self.font_size) };
        let lines = lines(page, width, font_size);
        let mut brush = Brush::new(self.frame);
        let middle = Point::new(width, height + top as f64) / 2.0;
        for (row, line) in lines.iter().enumerate() {
            let down = (row as f64 - (lines.len() - 1) as f64 / 2.0) * LINE_HEIGHT * font_size;
            brush.text(line, middle + Point::new(0.0, down), Anchor::Middle, font_size);
        }
        brush.paint(&mut caption, INK);
        let opaque =
            |raster: &Raster| raster.pixels.map(|&pixel| Pixel::inked(raster.solid(pixel)));
        let mut pixels = opaque(&caption);
        if !page.is_text {
            pixels.paste(&opaque(picture), (0, 0));
        }
        Raster { pixels, texture: Texture::Field, backdrop: PAPER }
    }
}
