//! A small picture of the whole fractal, with a mark where the view lies in it.

use ratatui::layout::Size;

use crate::picture::{
    Brush, Drawing, Frame, Label, Output, PixelMode, Point, Raster, Resampling, Rgb, View,
};

/// Its height as a fraction of the picture's, its least height in cells, and its shape.
const FRACTION: f64 = 0.3;
const LEAST_ROWS: u16 = 5;
const SHAPE: f64 = 1.35;
/// A view that is smaller on the map, in lengths of a line's width, is marked by a cross.
const SMALLEST_OUTLINE: f64 = 4.0;

#[derive(Debug)]
pub struct OverviewMap {
    pub(super) raster: Raster,
    pub(super) frame: Frame,
    /// The view that it shows.
    pub(super) whole: View,
    pub(super) marker: Rgb,
}

impl OverviewMap {
    /// Its cells in a picture of this size, if that has room for it.
    pub fn size(picture: Size, cell_aspect: f64) -> Option<Size> {
        let height = ((f64::from(picture.height) * FRACTION) as u16).max(LEAST_ROWS);
        let width = (f64::from(height) * cell_aspect * SHAPE) as u16;
        (width < picture.width && height < picture.height).then_some(Size::new(width, height))
    }

    /// Puts it into a drawing of this frame and view.
    pub fn lay_over(&self, drawing: &mut Drawing, frame: Frame, view: Option<View>) {
        let &Self { ref raster, ref whole, marker: color, .. } = self;
        let (Drawing::Raster(_, overlay), Some(view)) = (drawing, view) else { return };
        // A moving image has fewer pixels in a cell.
        let own = match (self.frame.output, frame.alignment()) {
            (Output::Image(full, _), cell) => Frame {
                width: self.frame.width / full.width * cell.width,
                height: self.frame.height / full.height * cell.height,
                ..frame
            },
            _ => self.frame,
        };
        let mut raster = raster.resampled(&Resampling::SAME, own);
        let last = own.middle() * 2.0 - Point::repeat(0.5);
        let center =
            (own.middle() + view.pixels_from(whole, own)).sup(&Point::repeat(0.5)).inf(&last);
        let scale = (view.pitch(frame) / whole.pitch(own)).to_f64().min(1e6);
        let offsets = view.offsets(frame);
        let corners = [(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0), (0.0, 0.0)].map(|(x, y)| {
            let corner = offsets(frame.middle().component_mul(&Point::new(x, y)));
            center + whole.position(corner * scale, own) - own.middle()
        });
        let mut brush = Brush::new(own);
        if (corners[3] - corners[0]).norm() >= SMALLEST_OUTLINE * own.hairline() {
            brush.line(&corners, own.hairline()).paint(&mut raster, color);
        } else if own.pixel_mode == PixelMode::Solid {
            brush.cross(center, own).paint(&mut raster, color);
        }
        // A mark of dots would not stand out.
        if own.pixel_mode == PixelMode::Dots {
            overlay.labels.push(Label { position: center, text: "+".to_owned(), color });
        }
        overlay.map = Some(raster);
    }
}
