//! Combines the user's preferences with the terminal's capabilities.

use std::path::PathBuf;

use super::Preferences;
use super::keymap::Keymap;
use crate::formats::user::{config, folders};
use crate::formats::{self, FileError};
use crate::picture::PixelMode;
use crate::scene::Scene;
use crate::term::{Capabilities, CellStyle, ColorDepth, Glyphs, Repertoire, SessionOptions};

/// The preferences, the keymap and the terminal's capabilities.
#[derive(Clone, Debug)]
pub struct Setup {
    pub preferences: Preferences,
    /// The glyphs chosen with the toggle key, which override the preference.
    pub swapped_glyphs: Option<Glyphs>,
    pub keymap: Keymap,
    pub terminal: Capabilities,
    /// The path of the configuration file, if there is a home folder.
    pub config: Result<PathBuf, FileError>,
}

impl Setup {
    /// Reads the configuration. Its errors are returned too, and never keep the program from
    /// starting.
    pub fn load() -> (Self, Vec<FileError>) {
        let (mut preferences, mut keymap, config) =
            (Preferences::default(), Keymap::default(), folders::config());
        let errors = config.as_ref().ok().map(|path| {
            config::read(path, |assignment| match assignment.name.strip_prefix("keys.") {
                Some(action) => keymap.rebind(action, &assignment.value).map_err(FileError::new),
                None => Ok(preferences
                    .set(&formats::resolved(assignment.clone(), path.parent().unwrap_or(path))?)?),
            })
        });
        (
            Self {
                preferences,
                swapped_glyphs: None,
                keymap,
                terminal: Capabilities::detect(),
                config,
            },
            errors.unwrap_or_default(),
        )
    }

    pub fn depth(&self) -> ColorDepth {
        self.preferences.colors.unwrap_or(self.terminal.depth)
    }

    pub fn cell_aspect(&self) -> f64 {
        self.preferences.cell.unwrap_or_else(|| self.terminal.cell_aspect())
    }

    pub fn cell_style(&self, scene: &Scene) -> CellStyle {
        self.cell_style_for(scene.info().pixel_mode)
    }

    pub fn cell_style_for(&self, pixel_mode: PixelMode) -> CellStyle {
        let glyphs = self
            .swapped_glyphs
            .or(self.preferences.glyphs)
            .unwrap_or_else(|| Glyphs::best_for(pixel_mode, self.depth(), &self.terminal));
        CellStyle { glyphs, depth: self.depth(), cell_aspect: self.cell_aspect() }
    }

    pub fn options(&self) -> SessionOptions {
        // An explicit choice of glyphs overrides detection, since the user knows their font.
        let repertoire = match (self.preferences.glyphs, self.terminal.repertoire) {
            (Some(Glyphs::Ascii), _) => Repertoire::Ascii,
            (None, detected) | (Some(Glyphs::Half), detected @ Repertoire::Console) => detected,
            (Some(_), _) => Repertoire::Unicode,
        };
        let cap = Some(self.preferences.bandwidth as f64 * 125.0).filter(|&cap| cap > 0.0);
        SessionOptions { depth: self.depth(), repertoire, mouse: self.preferences.mouse, cap }
    }
}
