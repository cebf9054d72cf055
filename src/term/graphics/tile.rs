//! One rectangle of an image, reduced to a palette or written as a PNG file.

use foldhash::HashMap;
use palette::Srgb;
use quantette::PaletteSize;
use quantette::color_map::IndexedColorMap;
use quantette::wu::{BinnerU8x3, WuU8x3};
use ratatui::layout::{Rect, Size};

use crate::picture::{CellSize, Grid, Raster};

/// The pixels for a rectangle of cells. They are stretched to fill it.
pub struct Tile {
    pub area: Rect,
    pub pixels: Grid<[u8; 3]>,
}

/// What an encoder should save.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Time. It keeps as many colours as the protocol has.
    Quick,
    /// Bytes.
    Compact,
}

/// A tile in at most 256 colours. There is no dithering, which would break up runs.
pub struct Indexed {
    pub palette: Vec<[u8; 3]>,
    pub indices: Vec<u8>,
}

impl Tile {
    /// With rows repeated or left out, so that its pixels are square in cells of this size.
    pub fn shaped(&self, cell: CellSize) -> Self {
        let (width, rows) = (self.pixels.width(), self.pixels.height());
        let shape = (usize::from(self.area.height) * cell.height) as f64
            / (usize::from(self.area.width) * cell.width) as f64;
        let height = ((width as f64 * shape).round() as usize).max(1);
        let lines = (0..height).flat_map(|y| self.pixels.row((2 * y + 1) * rows / (2 * height)));
        Self { area: self.area, pixels: Grid::from_cells(width, lines.copied().collect()) }
    }

    /// Each tile has a palette of its own, so a picture shows thousands of colours in all.
    pub fn indexed(&self, encoding: Encoding) -> Indexed {
        // A palette must not cost more than the pixels of a small tile.
        let most = match encoding {
            Encoding::Quick => 256,
            Encoding::Compact => (self.pixels.cells().len() / 64).clamp(32, 256),
        };
        self.exactly_indexed(most).or_else(|| self.quantised(most)).unwrap_or_else(|| Indexed {
            palette: vec![[0; 3]],
            indices: vec![0; self.pixels.cells().len()],
        })
    }

    /// `None` if it has more than `most` colours.
    fn exactly_indexed(&self, most: usize) -> Option<Indexed> {
        let mut known = HashMap::default();
        let mut palette = Vec::new();
        let mut indices = Vec::with_capacity(self.pixels.cells().len());
        for run in self.pixels.cells().chunk_by(PartialEq::eq) {
            let index = *known.entry(run[0]).or_insert_with(|| {
                palette.push(run[0]);
                palette.len() - 1
            });
            if index >= most {
                return None;
            }
            indices.resize(indices.len() + run.len(), index as u8);
        }
        Some(Indexed { palette, indices })
    }

    /// Wu's method. `None` only for more pixels than any screen has.
    fn quantised(&self, most: usize) -> Option<Indexed> {
        let colors: &[Srgb<u8>] = palette::cast::from_array_slice(self.pixels.cells());
        let histogram = WuU8x3::run_slice(colors, BinnerU8x3::<32, 64, 32>::new()).ok()?;
        let map = histogram.color_map(PaletteSize::from_usize_clamped(most));
        let palette = map.palette().iter().map(|&color| color.into()).collect();
        Some(Indexed { palette, indices: map.map_to_indices(colors) })
    }

    pub fn png(&self, encoding: Encoding) -> Vec<u8> {
        let mut file = Vec::new();
        let (width, height) = (self.pixels.width() as u32, self.pixels.height() as u32);
        let mut encoder = png::Encoder::new(&mut file, width, height);
        let indexed = (encoding == Encoding::Compact).then(|| self.indexed(encoding));
        let data = if let Some(Indexed { palette, indices }) = &indexed {
            encoder.set_color(png::ColorType::Indexed);
            encoder.set_palette(palette.as_flattened());
            encoder.set_compression(png::Compression::Balanced);
            encoder.set_filter(png::Filter::NoFilter);
            indices
        } else {
            encoder.set_color(png::ColorType::Rgb);
            encoder.set_compression(png::Compression::Fast);
            self.pixels.cells().as_flattened()
        };
        // Writing to memory fails only for an empty tile.
        let _ = encoder.write_header().and_then(|mut writer| writer.write_image_data(data));
        file
    }
}

/// A figure as a PNG file, transparent where it has no ink.
pub fn png_with_alpha(figure: &Raster) -> Vec<u8> {
    let pixels = figure.pixels.map(|pixel| {
        let [red, green, blue] = pixel.color.0;
        [red, green, blue, pixel.ink]
    });
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixels.width() as u32, pixels.height() as u32);
    encoder.set_color(png::ColorType::Rgba);
    // Writing to memory fails only for an empty figure.
    let _ = encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(pixels.cells().as_flattened()));
    file
}

/// A PNG file of this size that is transparent throughout.
pub fn transparent_png(size: Size) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, size.width.into(), size.height.into());
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::One);
    encoder.set_palette(&[0; 3]);
    encoder.set_trns(&[0]);
    let data = vec![0; usize::from(size.width.div_ceil(8)) * usize::from(size.height)];
    // Writing to memory fails only for an empty size.
    let _ = encoder.write_header().and_then(|mut writer| writer.write_image_data(&data));
    file
}
