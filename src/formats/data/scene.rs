//! Makes a document of a data file, for the explorer.

use super::content::Content;
use super::{DataFile, Part, Reading, shapes};
use crate::base::Progress;
use crate::base::text::listed;
use crate::formats::FileError;
use crate::kinds::family;
use crate::measure::boxes::SetSource;
use crate::measure::{Data, Dataset, Measure, Method};
use crate::scene::Scene;
use crate::scene::document::Document;

/// A curve with fewer points is shown with boxes.
const SHORTEST_CURVE: usize = 17;

impl DataFile {
    /// Its first series, or else its set, with whichever of a curve and heights it has too.
    pub fn into_scene(mut self, progress: Progress<'_>) -> Result<Scene, FileError> {
        let path = self.path.clone();
        let mut title = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        if !self.content.is_picture(&self.options) {
            self.content = self.content.with_table(&self.options)?;
        }
        let is_series = matches!(&self.content, Content::Table(table) if !self.content.is_picture(&self.options) && !shapes::has_points(table));
        let mut first = |measure: Measure| -> Result<Reading, FileError> {
            let mut parts = self.parts(&Method::of(measure))?;
            let names: Vec<String> = parts.iter().map(Part::label).collect();
            let mut reading = parts.swap_remove(0).reading?;
            if names.len() > 1 {
                let others = listed(names[1..].iter().map(String::as_str));
                reading
                    .remarks
                    .warnings
                    .push(format!("this is {}. `selfsame measure` also takes {others}.", names[0]));
            }
            if is_series {
                title = format!("{title}:{}", names[0]);
            }
            // The figures of the measuring view count in pixels.
            reading.dataset = Dataset {
                unit: reading.dataset.pixel_size.map(|_| "px".to_owned()).or(reading.dataset.unit),
                pixel_size: None,
                ..reading.dataset
            };
            Ok(reading)
        };
        let main = first(if is_series { Measure::Hurst } else { Measure::Boxes })?;
        let other = match &main.dataset.data {
            Data::Lines(_) => first(Measure::Ruler).ok().filter(|curve| matches!(&curve.dataset.data, Data::Lines(lines) if lines[0].len() >= SHORTEST_CURVE)),
            Data::Cells(set) if set.origin == SetSource::Photograph => first(Measure::Surface).ok(),
            _ => None,
        };
        let remarks = other.as_ref().unwrap_or(&main).remarks.clone();
        let document = Document::new(
            main.dataset,
            other.map(|other| other.dataset),
            remarks.warnings,
            family::NOISE,
            progress,
        );
        Ok(Scene::of_document(document.map_err(|error| FileError::of(&path, error))?)
            .titled(&title, &remarks.notes.join("; ")))
    }
}
