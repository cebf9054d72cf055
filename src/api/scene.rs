//! Scenes and their pictures.

use std::fmt;
use std::path::Path;

use super::{Error, error};
use crate::formats::scenes::scene_file;
use crate::formats::{self, FileError};
use crate::picture::Frame;
use crate::scene::{self, Assignment, Job};

/// A fractal and all of its settings. It displays as the text of a scene file.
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
        let scene = formats::open(name.as_ref(), &[]).map_err(error)?;
        if scene.is_portable() {
            Ok(Self(scene))
        } else {
            Err(error(FileError::of(name.as_ref(), IsData)))
        }
    }

    /// This scene with one setting changed, as `key=value` would on the command line.
    ///
    /// # Errors
    /// If the scene has no such setting, or cannot take the value.
    pub fn with(&self, key: &str, value: &str) -> Result<Self, Error> {
        let assignment = Assignment::text(key, value);
        self.0
            .with(&[formats::resolved(assignment, Path::new("")).map_err(error)?])
            .map(Self)
            .map_err(error)
    }

    /// Draws the scene in square pixels, on rayon's current pool of threads.
    ///
    /// # Errors
    /// If the size is empty or past the limit, or does not fit in memory, or the scene is too deep to
    /// be drawn at it.
    pub fn render(&self, width: u32, height: u32) -> Result<Image, Error> {
        let frame = Frame::for_file(width as usize, height as usize).map_err(error)?;
        self.0.check_frame(frame).map_err(error)?;
        self.0.check_memory(frame, 3).map_err(error)?;

        let raster = Job::standalone(frame, &(), |job| self.0.render(job))
            .map_err(error)?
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
        let (scene, path) = (
            Scene::open("fern").unwrap().with("points", "77").unwrap(),
            folder.path().join("a.toml"),
        );
        std::fs::write(&path, scene.to_string()).unwrap();
        assert_eq!(Scene::open(&path).unwrap(), scene);

        let rows: Vec<String> = (0..99).map(|at| (at * at % 17).to_string()).collect();
        std::fs::write(path.with_extension("csv"), rows.join("\n")).unwrap();
        assert!(
            Scene::open(path.with_extension("csv")).unwrap_err().to_string().contains("no scene")
        );
    }
}
