//! What the user prefers whatever the scene, and how that meets what the terminal can do.

use std::path::PathBuf;

use super::keymap::Keymap;
use crate::base::Sign;
use crate::formats;
use crate::formats::{FileError, config};
use crate::picture::{Medium, Palette};
use crate::scene::setting::{Choice, Count, Flag, OrAuto, Palettes, Real, Setting, Type};
use crate::scene::{Assignment, Entry, Scene, SceneError};
use crate::term::{Capabilities, Depth, Glyphs, Look, Options, Repertoire};

pub const GLYPHS: Choice<Glyphs> = Choice(&[
    ("half", Glyphs::Half),
    ("braille", Glyphs::Braille),
    ("quadrant", Glyphs::Quadrant),
    ("sextant", Glyphs::Sextant),
    ("octant", Glyphs::Octant),
    ("ascii", Glyphs::Ascii),
]);
pub const COLORS: Choice<Depth> = Choice(&[
    ("truecolor", Depth::True),
    ("256", Depth::Indexed),
    ("16", Depth::Sixteen),
    ("none", Depth::None),
]);
const CELL: Real =
    Real { least: 1.0, most: 3.0, rungs: &[1.6, 1.7, 1.8, 1.9, 2.0, 2.1, 2.2, 2.3, 2.4] };
const BANDWIDTH: Count = Count::geometric(0, 10_000_000, &[32], 2);

#[derive(Clone, Debug, PartialEq)]
pub struct Preferences {
    glyphs: Option<Glyphs>,
    colors: Option<Depth>,
    cell: Option<f64>,
    mouse: bool,
    bandwidth: u64,
    palette: Option<Palette>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { glyphs: None, colors: None, cell: None, mouse: true, bandwidth: 0, palette: None }
    }
}

impl Preferences {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        vec![
            Setting::new(
                "glyphs",
                &mut self.glyphs,
                OrAuto(GLYPHS),
                "What pictures are drawn with. Sextants and octants need a recent font.",
            ),
            Setting::new(
                "colors",
                &mut self.colors,
                OrAuto(COLORS),
                "How many colours the terminal has.",
            ),
            Setting::new(
                "cell",
                &mut self.cell,
                OrAuto(CELL),
                "A cell's height over its width. Set it if circles look squashed.",
            ),
            Setting::new(
                "mouse",
                &mut self.mouse,
                Flag,
                "Whether the wheel zooms, a drag pans and a click centres.",
            ),
            Setting::new(
                "bandwidth",
                &mut self.bandwidth,
                BANDWIDTH,
                "The most kbit/s to send, or 0 for no limit. Set it behind tmux or mosh.",
            ),
            Setting::new(
                "palette",
                &mut self.palette,
                OrAuto(Palettes),
                "The palette of every preset, and of files that name none.",
            ),
        ]
    }

    fn setting(&mut self, name: &str) -> Result<Setting<'_>, SceneError> {
        Setting::find(self.settings(), name, "the configuration")
    }

    pub fn entries(&self) -> Vec<Entry> {
        self.clone().settings().iter().map(Setting::entry).collect()
    }

    pub fn set(&mut self, assignment: &Assignment) -> Result<(), SceneError> {
        self.setting(&assignment.name)?.set(&assignment.value)
    }

    /// Returns what the preference has become.
    pub fn turn(&mut self, name: &str, way: Sign) -> Result<Assignment, SceneError> {
        let mut setting = self.setting(name)?;
        setting.turn(way)?;
        Ok(Assignment { name: name.to_owned(), value: setting.entry().value })
    }

    /// The settings that scenes take from here.
    pub fn scene_defaults(&self) -> Vec<Assignment> {
        self.palette
            .iter()
            .map(|palette| Assignment {
                name: "palette".to_owned(),
                value: Palettes.write(palette),
            })
            .collect()
    }
}

/// The user's choices and the terminal's abilities.
#[derive(Clone, Debug)]
pub struct Setup {
    pub preferences: Preferences,
    /// What a key has put in place of the preferred glyphs.
    pub swapped_glyphs: Option<Glyphs>,
    pub keymap: Keymap,
    pub terminal: Capabilities,
    /// Where the preferences are kept, if there is a home.
    pub config: Option<PathBuf>,
}

impl Setup {
    /// With the faults of the configuration file, none of which keeps the program from starting.
    pub fn load() -> (Self, Vec<FileError>) {
        let (mut preferences, mut keymap, config) =
            (Preferences::default(), Keymap::default(), config::config_path());
        let faults = config.as_ref().map(|path| {
            config::read(path, |assignment| match assignment.name.strip_prefix("keys.") {
                Some(action) => keymap.rebind(action, &assignment.value),
                None => formats::resolved(assignment.clone(), path.parent().unwrap_or(path))
                    .map_err(|error| error.to_string())
                    .and_then(|assignment| {
                        preferences.set(&assignment).map_err(|error| error.to_string())
                    }),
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
            faults.unwrap_or_default(),
        )
    }

    pub fn depth(&self) -> Depth {
        self.preferences.colors.unwrap_or(self.terminal.depth)
    }

    pub fn cell_aspect(&self) -> f64 {
        self.preferences.cell.unwrap_or_else(|| self.terminal.cell_aspect())
    }

    pub fn look(&self, scene: &Scene) -> Look {
        self.look_for(scene.medium())
    }

    pub fn look_for(&self, medium: Medium) -> Look {
        let glyphs = self
            .swapped_glyphs
            .or(self.preferences.glyphs)
            .unwrap_or_else(|| Glyphs::suiting(medium, self.depth(), &self.terminal));
        Look { glyphs, depth: self.depth(), cell_aspect: self.cell_aspect() }
    }

    pub fn options(&self) -> Options {
        // Someone who names the glyphs knows their font better than any guess.
        let repertoire = match (self.preferences.glyphs, self.terminal.repertoire) {
            (Some(Glyphs::Ascii), _) => Repertoire::Ascii,
            (None, detected) | (Some(Glyphs::Half), detected @ Repertoire::Console) => detected,
            (Some(_), _) => Repertoire::Unicode,
        };
        let cap = Some(self.preferences.bandwidth as f64 * 125.0).filter(|&cap| cap > 0.0);
        Options { depth: self.depth(), repertoire, mouse: self.preferences.mouse, cap }
    }
}
