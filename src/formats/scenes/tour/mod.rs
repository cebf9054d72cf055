//! Tours and lessons: TOML files of pages, each a scene with a caption and a move.

mod reader;

use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use super::names::PRESET;
use crate::formats::{FileError, input};
use crate::scene::{Assignment, Scene};
use reader::{Author, TourError, parse};

/// The name and text of each built-in tour. `names` strips the number that starts a lesson's name.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/tours.rs"));
const DEMO: &str = "demo";

/// Whether pages advance on a timer (a tour) or on a key (a lesson).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Clock,
    Reader,
}

/// How a page's scene moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageMotion {
    Still,
    /// The scene's own animation.
    Play,
    /// A zoom from the whole set to the scene's view.
    Dive,
    /// The search for the maps of the scene's target.
    Fit,
}

#[derive(Clone, Debug)]
pub struct Page {
    pub scene: Scene,
    /// Whether it shows only its caption, and hides its scene.
    pub is_text: bool,
    /// It may have several lines.
    pub caption: String,
    /// Something for the reader to try.
    pub task: String,
    pub length: Duration,
    pub motion: PageMotion,
    /// The playback speed, relative to the explorer's.
    pub speed: f64,
    /// Settings that change gradually to these values while the page lasts.
    pub goals: Vec<Assignment>,
}

#[derive(Debug)]
pub struct Tour {
    pub title: String,
    pub about: String,
    pub pace: Pace,
    /// Never empty.
    pub pages: Vec<Page>,
    /// One for each key that does nothing where it stands.
    pub warnings: Vec<FileError>,
}

impl Page {
    /// Whether it moves in a way that takes its `length`, and then is over.
    pub fn is_timed(&self) -> bool {
        matches!(self.motion, PageMotion::Dive | PageMotion::Fit) || !self.goals.is_empty()
    }
}

pub fn names() -> impl Iterator<Item = &'static str> {
    FILES
        .iter()
        .map(|(name, _)| name.trim_start_matches(|character: char| !character.is_alphabetic()))
}

/// The built-in tours, with their names.
pub fn all() -> &'static [(&'static str, Tour)] {
    static ALL: LazyLock<Vec<(&str, Tour)>> = LazyLock::new(|| {
        names().filter_map(|name| Some((name, built_in(name, &[]).ok()?))).collect()
    });
    &ALL
}

/// Opens a file, or else the built-in tour of this name. An empty name opens the demo.
pub fn open(name: &Path, defaults: &[Assignment]) -> Result<Tour, FileError> {
    match name.to_string_lossy().strip_prefix(PRESET) {
        Some(wanted) => built_in(wanted, defaults),
        None if name.as_os_str().is_empty() => built_in(DEMO, defaults),
        None if !name.is_file() => built_in(&name.to_string_lossy(), defaults),
        None => parse(&input::text(input::open(name)?, name)?, name, Author::User, defaults),
    }
}

pub fn built_in(name: &str, defaults: &[Assignment]) -> Result<Tour, FileError> {
    let at = names().position(|known| known == name);
    let at = at.ok_or_else(|| FileError::new(TourError::UnknownName(name.to_owned())))?;
    parse(FILES[at].1, Path::new(name), Author::Selfsame, defaults)
}
