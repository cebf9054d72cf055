//! Makes the datasets of one input, which is a data file or a scene.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::MeasureArgs;
use crate::base::ProgressSink;
use crate::cli::failure::Failure;
use crate::cli::load;
use crate::display::DisplaySetup;
use crate::formats::data::{self, DataFile, Part, Remarks};
use crate::formats::export::png;
use crate::formats::scenes::names;
use crate::formats::{self, FileError};
use crate::measure::Measure;
use crate::scene::{Job, RenderError, RenderObserver};

/// Keeps a scene's warnings, so that they stand with its result.
struct WarningLog(Mutex<Vec<String>>);

impl ProgressSink for WarningLog {}

impl RenderObserver for WarningLog {
    fn warning(&self, message: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(message.to_owned());
    }
}

fn is_scene(path: &Path, settings: &[String], measure: Measure) -> bool {
    let is_file =
        path == "-" || (path.exists() && names::preset(path).is_none()) || data::is_named(path);
    // These measures use a picture's pixels, even if the picture has an embedded scene.
    let wants_pixels = matches!(measure, Measure::Boxes | Measure::Surface) && settings.is_empty();
    !is_file || formats::holds_scenes(path) || (!wants_pixels && png::carries_scene(path))
}

pub fn parts(
    (path, settings): (&Path, &[String]),
    arguments: &MeasureArgs,
    display: &DisplaySetup,
    job: &mut Job<'_>,
) -> Result<Vec<Part>, Failure> {
    let input = path.to_owned();
    let method = arguments.method();
    if !is_scene(path, settings, method.measure) {
        if let Some(setting) = settings.first() {
            return Err(Failure::SettingForData { input, setting: setting.clone() });
        }
        return Ok(DataFile::read(path, &arguments.data(), job.progress.part(0.0..0.7))?
            .into_parts(&method)?);
    }
    if let Some(option) = arguments.file_option() {
        return Err(Failure::FileOptionForScene { input, option });
    }
    let loaded = load(path, settings, display)?;
    let log = WarningLog(Mutex::new(loaded.warning().into_iter().collect()));
    let scene = loaded.scene;
    let named = |error: RenderError| FileError::from(error).within(path);
    scene.check_frame(job.frame).map_err(|error| named(error.into()))?;
    let (dataset, what) = scene
        .dataset(&method, &mut Job { observer: &log, cache: job.cache, ..*job })
        .map_err(named)?;
    let mut warnings = log.0.into_inner().unwrap_or_else(PoisonError::into_inner);
    warnings.dedup();
    let notes = what.iter().map(|what| format!("measured {what}")).collect();
    Ok(vec![Part::whole(dataset.into_owned(), Remarks { notes, warnings })])
}
