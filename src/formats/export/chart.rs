//! Writes a chart that belongs to no scene, as PNG or SVG.

use std::path::Path;

use super::svg::{self, Heading};
use super::{Format, StillFormat, png};
use crate::formats::FileError;
use crate::formats::output::{Destination, Existing};
use crate::picture::{Chart, Drawing, Frame};
use crate::scene::{Footprint, TooLarge};

#[derive(Debug, thiserror::Error)]
#[error("a plot is a .png or an .svg. For the numbers, use --csv or --json.")]
struct NotAPlotFormat;

pub struct ChartFile {
    destination: Destination,
    format: Format,
}

impl ChartFile {
    pub fn new(path: &Path, existing: Existing) -> Result<Self, FileError> {
        let format = Format::of(path)
            .ok()
            .filter(|format| matches!(format, Format::Still(StillFormat::Png | StillFormat::Svg)));
        let format = format.ok_or_else(|| FileError::of(path, NotAPlotFormat))?;
        Ok(Self { destination: Destination::new(path, existing)?, format })
    }

    pub fn write(&self, chart: Chart, title: &str, frame: Frame) -> Result<(), FileError> {
        if self.format == Format::Still(StillFormat::Png) {
            TooLarge::check(frame, Footprint::CHART.picture * frame.area())?;
        }
        self.destination.write(|out| {
            if self.format == Format::Still(StillFormat::Png) {
                return png::write(out, &Drawing::Chart(chart).into_raster(frame), None);
            }
            let heading = Heading { title, about: &chart.caption };
            svg::write(out, heading, &chart.ramp, frame, None, &chart.layers(0.0, frame))
        })
    }
}
