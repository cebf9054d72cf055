//! Makes a scene of a data file, with the measurement that suits it.

use super::content::Content;
use super::picture::Picture;
use super::{DataFile, DataSeries, Found, shapes};
use crate::base::Progress;
use crate::formats::FileError;
use crate::kinds::data::Dataset;
use crate::measure::boxes::BoxOptions;
use crate::measure::{hurst, series};
use crate::scene::{MeasureInput, Scene};

impl DataFile {
    /// The data with its measurement, for the explorer.
    pub fn into_scene(self, progress: Progress<'_>) -> Result<Scene, FileError> {
        let (path, options) = (self.path.clone(), self.options.clone());
        let failed = |error| FileError::of(&path, error);
        let mut title = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        let is_picture = self.content.is_picture(&options);
        let content = if is_picture {
            Content::Picture(
                self.content.into_picture(&options).map_err(|error| error.within(&path))?,
            )
        } else {
            self.content.with_table(&options)?
        };
        let whole = |content: Content| Self {
            path: path.clone(),
            content,
            options: options.clone(),
            remarks: self.remarks.clone(),
        };
        let (dataset, remarks) = match content {
            Content::Table(ref table) if !shapes::has_points(table) => {
                let (column, found) = whole(content).series()?.swap_remove(0);
                let DataSeries { values, prior, remarks } = found?;
                title = format!("{title}:{column}");
                let estimate = hurst::estimate(&values, prior, None, progress).map_err(failed)?;
                (Dataset::Series { values: series::present(&values), estimate }, remarks)
            }
            _ => {
                let (curve, page) = match &content {
                    Content::Map(map) => (Some(whole(Content::Map(map.clone())).curve()?), None),
                    Content::Picture(picture) if picture.pages.len() == 1 => {
                        (None, Some(picture.pages[0].clone()))
                    }
                    _ => (None, None),
                };
                let Found { data: mask, remarks, unit } =
                    whole(content).mask(&BoxOptions::default())?;
                let heights = page
                    .filter(|_| mask.is_photograph)
                    .map(|page| whole(Content::Picture(Picture::of(vec![page]))).heights());
                let (heights, curve) =
                    (heights.transpose()?, curve.filter(|curve| curve.data.len() > 16));
                let first = curve
                    .as_ref()
                    .map(|curve| &curve.remarks)
                    .or(heights.as_ref().map(|heights| &heights.remarks));
                let remarks = first.cloned().unwrap_or(remarks);
                let measure_input = MeasureInput { what: "its ink", set: mask.set, theory: None };
                (
                    Dataset::Set {
                        measure_input,
                        curve: curve.map(|curve| curve.data),
                        heights: heights.map(|heights| heights.data),
                        unit,
                    },
                    remarks,
                )
            }
        };
        Ok(dataset.into_scene(&title, &remarks.notes, remarks.warnings))
    }
}
