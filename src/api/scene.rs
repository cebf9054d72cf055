//! Scenes and their pictures.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::{Error, ErrorKind};
use crate::formats::scenes::{presets, scene_file};
use crate::formats::{self, FileError};
use crate::picture::Frame;
use crate::scene::{self, Assignment, Job};

/// A fractal and all of its settings. It displays as the text of a scene file, and parses from that.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene(scene::Scene);

#[derive(Debug, thiserror::Error)]
#[error("this is a data file, and holds no scene.")]
struct IsData;

/// A picture of a scene.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    width: u32,
    height: u32,
    rgb: Vec<u8>,
}

impl Scene {
    /// Opens the file at this path, or else the preset of this name. `preset:NAME` is always the preset.
    ///
    /// # Errors
    /// If there is neither, or the file holds no valid scene.
    pub fn open(name: impl AsRef<Path>) -> Result<Self, Error> {
        let scene =
            formats::open(name.as_ref(), &[]).map_err(|error| ErrorKind::Open.in_file(error))?;
        if scene.is_portable() {
            Ok(Self(scene))
        } else {
            Err(ErrorKind::Open.in_file(FileError::of(name.as_ref(), IsData)))
        }
    }

    /// This scene with one setting changed, as `key=value` would on the command line.
    ///
    /// # Errors
    /// If the scene has no such setting, or cannot take the value.
    pub fn with(&self, key: &str, value: &str) -> Result<Self, Error> {
        self.with_all([(key, value)])
    }

    /// This scene with several settings changed at once, so that only the result must be valid.
    ///
    /// # Errors
    /// If the scene lacks one of the settings, or cannot take the values.
    pub fn with_all(
        &self,
        settings: impl IntoIterator<Item = (impl AsRef<str>, impl fmt::Display)>,
    ) -> Result<Self, Error> {
        let resolved = settings.into_iter().map(|(key, value)| {
            formats::resolved(Assignment::text(key.as_ref(), value), Path::new(""))
        });
        let assignments: Vec<_> = resolved
            .collect::<Result<_, _>>()
            .map_err(|error| ErrorKind::Setting.in_file(error))?;
        self.0.with(&assignments).map(Self).map_err(|error| ErrorKind::Setting.because(error))
    }

    /// The value of a setting, as [`with`](Self::with) takes it. `None` if the scene has no such setting.
    #[must_use]
    pub fn get(&self, key: &str) -> Option<String> {
        self.settings().find(|(name, _)| *name == key).map(|(_, value)| value)
    }

    /// The name and the value of each of its settings.
    pub fn settings(&self) -> impl Iterator<Item = (&'static str, String)> + use<> {
        self.0.entries().into_iter().map(|entry| (entry.name, entry.value.to_string()))
    }

    /// The names of the presets, which [`open`](Self::open) takes.
    pub fn presets() -> impl Iterator<Item = &'static str> {
        presets::names()
    }

    /// Draws the scene in square pixels, on rayon's current pool of threads.
    ///
    /// # Errors
    /// If the size is empty or past the limit, or does not fit in memory, or the scene is too deep to
    /// be drawn at it.
    pub fn render(&self, width: u32, height: u32) -> Result<Image, Error> {
        let frame = Frame::for_file(width as usize, height as usize)
            .map_err(|error| ErrorKind::Render.because(error))?;
        self.0.check_frame(frame).map_err(|error| ErrorKind::Render.because(error))?;
        self.0.check_memory(frame, 3).map_err(|error| ErrorKind::Render.because(error))?;

        let raster = Job::standalone(frame, &(), |job| self.0.render(job))
            .map_err(|error| ErrorKind::Render.because(error))?
            .drawing
            .into_raster(frame);
        Ok(Image { width, height, rgb: raster.rgb() })
    }
}

impl fmt::Display for Scene {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&scene_file::written(&self.0))
    }
}

impl FromStr for Scene {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let path = Path::new("scene");
        let scene = formats::decoded(text.as_bytes(), path)
            .and_then(|text| scene_file::parse(&text, path, &[]));
        scene.map(Self).map_err(|error| ErrorKind::Open.in_file(error))
    }
}

impl Image {
    /// The width in pixels.
    #[must_use]
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height in pixels.
    #[must_use]
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Three bytes of sRGB for each pixel, row by row from the top left.
    #[must_use]
    pub fn rgb(&self) -> &[u8] {
        &self.rgb
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_scene_displays_as_opens_again_and_data_is_no_scene() {
        let folder = tempfile::tempdir().unwrap();
        let scene = Scene::open("fern").unwrap().with("points", "77").unwrap();
        let path = folder.path().join("a.toml");
        std::fs::write(&path, scene.to_string()).unwrap();
        assert_eq!(Scene::open(&path).unwrap(), scene);

        let rows: Vec<String> = (0..99).map(|at| (at * at % 17).to_string()).collect();
        std::fs::write(path.with_extension("csv"), rows.join("\n")).unwrap();
        assert!(
            Scene::open(path.with_extension("csv")).unwrap_err().to_string().contains("no scene")
        );
    }

    #[test]
    fn every_preset_parses_from_its_text_and_takes_its_own_settings() {
        assert!(Scene::presets().any(|name| name == "fern"));
        for name in Scene::presets() {
            let scene = Scene::open(format!("preset:{name}")).unwrap();
            assert_eq!(scene.to_string().parse::<Scene>().unwrap(), scene, "{name}");
            assert_eq!(scene.with_all(scene.settings()).unwrap(), scene, "{name}");
        }
        let saved = "\u{feff}kind = 'tree'\r\nstep = 3\r\n".parse::<Scene>().unwrap();
        assert_eq!([saved.get("step"), saved.get("hurst")], [Some("3".to_owned()), None]);
    }

    #[test]
    fn settings_that_are_valid_only_together_can_be_set_together() {
        let backward = Scene::open("julia").unwrap().with("method", "backward").unwrap();
        assert_eq!(backward.with("formula", "ship").unwrap_err().kind(), ErrorKind::Setting);
        let ship = backward.with_all([("formula", "ship"), ("method", "escape")]).unwrap();
        assert_eq!(ship.get("formula").unwrap(), "ship");
    }

    #[test]
    fn an_error_has_a_kind_and_leads_to_its_cause() {
        let missing = Scene::open("no/such.toml").unwrap_err();
        let mut causes =
            std::iter::successors(Some(&missing as &dyn std::error::Error), |error| error.source());
        let cause = causes.find_map(|error| error.downcast_ref::<std::io::Error>());
        assert_eq!(
            (missing.kind(), cause.unwrap().kind()),
            (ErrorKind::Open, std::io::ErrorKind::NotFound)
        );
        assert!(
            "kind = 'tree'\nstep = -1"
                .parse::<Scene>()
                .unwrap_err()
                .to_string()
                .starts_with("scene:2: ")
        );
        assert_eq!(
            Scene::open("fern").unwrap().render(0, 1).unwrap_err().kind(),
            ErrorKind::Render
        );
        assert_eq!(crate::Measurement::hurst(&[]).unwrap_err().kind(), ErrorKind::Measure);
    }
}
