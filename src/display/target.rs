//! Where a drawing's rasters go: into glyphs, or into an image.

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use crate::picture::{CellSize, Frame, Quality, Raster};
use crate::term::{CellStyle, ImageSurface};

pub struct RasterTarget<'a> {
    pub cell_style: CellStyle,
    /// Without one, rasters become glyphs.
    pub image: Option<&'a mut ImageSurface>,
}

impl RasterTarget<'_> {
    /// The pixels of one cell.
    pub fn cell(&self) -> CellSize {
        let (across, down) = self.cell_style.glyphs.grid();
        self.image.as_ref().map_or(CellSize::new(across, down), |image| image.cell())
    }

    /// The frame of pixels that fills an area of this size.
    pub fn frame(&self, cells: Size) -> Frame {
        match &self.image {
            Some(image) => self.cell_style.image_frame(cells, image.cell(), Quality::Finished),
            None => self.cell_style.frame(cells),
        }
    }

    pub fn draw(&mut self, raster: &Raster, area: Rect, buffer: &mut Buffer) {
        match &mut self.image {
            Some(image) => image.draw(raster, area, buffer),
            None => self.cell_style.draw(raster, area, buffer),
        }
    }
}
