//! What a scene gives for a frame.

use super::marks::rasterised;
use super::{Chart, Frame, Pixel, Point, Raster, Rgb};

#[derive(Clone, Debug, PartialEq)]
pub enum Drawing {
    Raster(Raster, Overlay),
    Chart(Chart),
    /// A raster that is narrower than the frame, with a chart in the rest.
    Beside(Raster, Chart),
}

/// What lies over a raster, and does not move or scale with it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overlay {
    pub labels: Vec<Label>,
    /// A small picture for the top right corner, with its title.
    pub inset: Option<(&'static str, Raster)>,
}

/// A few letters over a raster.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    /// Among the raster's pixels.
    pub position: Point,
    pub text: String,
    pub color: Rgb,
}

impl Drawing {
    /// As pixels alone, for a picture file.
    pub fn into_raster(self, frame: Frame) -> Raster {
        match self {
            Self::Raster(mut raster, Overlay { inset: Some((_, inset)), .. }) => {
                let (left, height) = (frame.width - inset.pixels.width(), inset.pixels.height());
                for (x, y) in
                    (left - 1..frame.width).flat_map(|x| (0..=height).map(move |y| (x, y)))
                {
                    let within = inset.pixels.get(x as isize - left as isize, y as isize);
                    raster.pixels[(x, y)] =
                        Pixel::inked(within.map_or(Rgb([0x80; 3]), |&pixel| inset.solid(pixel)));
                }
                raster
            }
            Self::Raster(raster, _) => raster,
            Self::Beside(left, chart) => {
                let mut raster = rasterised(
                    &chart.layers(left.pixels.width() as f64, frame),
                    &chart.ramp,
                    frame,
                );
                raster.pixels.paste(&left.pixels, (0, 0));
                raster
            }
            Self::Chart(chart) => rasterised(&chart.layers(0.0, frame), &chart.ramp, frame),
        }
    }
}

impl From<Raster> for Drawing {
    fn from(raster: Raster) -> Self {
        Self::Raster(raster, Overlay::default())
    }
}
