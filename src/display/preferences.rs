//! The user's preferences, which apply to every scene.

use crate::base::Sign;
use crate::picture::Palette;
use crate::scene::setting::{Choice, Count, Flag, OrAuto, PaletteType, Real, Setting, SettingType};
use crate::scene::{Assignment, SceneError, SettingEntry};
use crate::term::{ColorDepth, Glyphs, Protocol};

pub const GLYPHS: Choice<Glyphs> = Choice(&[
    ("half", Glyphs::Half),
    ("braille", Glyphs::Braille),
    ("quadrant", Glyphs::Quadrant),
    ("sextant", Glyphs::Sextant),
    ("octant", Glyphs::Octant),
    ("ascii", Glyphs::Ascii),
]);
pub const COLORS: Choice<ColorDepth> = Choice(&[
    ("truecolor", ColorDepth::True),
    ("256", ColorDepth::Indexed),
    ("16", ColorDepth::Sixteen),
    ("none", ColorDepth::None),
]);
pub const GRAPHICS: Choice<GraphicsChoice> = Choice(&[
    ("kitty", GraphicsChoice::On(Protocol::Kitty)),
    ("sixel", GraphicsChoice::On(Protocol::Sixel)),
    ("iterm2", GraphicsChoice::On(Protocol::Iterm2)),
    ("off", GraphicsChoice::Off),
]);
const CELL: Real =
    Real { least: 1.0, most: 3.0, stops: &[1.6, 1.7, 1.8, 1.9, 2.0, 2.1, 2.2, 2.3, 2.4] };
const BANDWIDTH: Count = Count::geometric(0, 10_000_000, &[32], 2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphicsChoice {
    On(Protocol),
    Off,
}

/// The values of the preferences. `None` stands for `auto`.
#[derive(Clone, Debug, PartialEq)]
pub struct Preferences {
    pub glyphs: Option<Glyphs>,
    pub colors: Option<ColorDepth>,
    pub graphics: Option<GraphicsChoice>,
    pub cell: Option<f64>,
    pub mouse: bool,
    pub bandwidth: u64,
    palette: Option<Palette>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            glyphs: None,
            colors: None,
            graphics: None,
            cell: None,
            mouse: true,
            bandwidth: 0,
            palette: None,
        }
    }
}

impl Preferences {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        vec![
            Setting::new(
                "glyphs",
                &mut self.glyphs,
                OrAuto(GLYPHS),
                "The characters that pictures are drawn with. Sextants and octants need a recent font, and octants vanish under older tmux, screen and mosh.",
            ),
            Setting::new(
                "colors",
                &mut self.colors,
                OrAuto(COLORS),
                "How many colours the terminal has.",
            ),
            Setting::new(
                "graphics",
                &mut self.graphics,
                OrAuto(GRAPHICS),
                "The protocol for pictures in real pixels. With off, they are drawn in glyphs.",
            ),
            Setting::new(
                "cell",
                &mut self.cell,
                OrAuto(CELL),
                "A cell's height divided by its width. Set it if circles look squashed.",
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
                "The output limit in kbit/s, or 0 for none. Set it behind mosh, and behind tmux without passthrough.",
            ),
            Setting::new(
                "palette",
                &mut self.palette,
                OrAuto(PaletteType),
                "The palette of every preset, and of files that name none.",
            ),
        ]
    }

    fn setting(&mut self, name: &str) -> Result<Setting<'_>, SceneError> {
        Setting::find(self.settings(), name, "the configuration")
    }

    pub fn entries(&self) -> Vec<SettingEntry> {
        self.clone().settings().iter().map(Setting::entry).collect()
    }

    pub fn set(&mut self, assignment: &Assignment) -> Result<(), SceneError> {
        self.setting(&assignment.name)?.set(&assignment.value)
    }

    /// Steps a preference to its next or previous value, and returns that value.
    pub fn turn(&mut self, name: &str, sign: Sign) -> Result<Assignment, SceneError> {
        let mut setting = self.setting(name)?;
        setting.turn(sign)?;
        Ok(Assignment::new(name, setting.entry().value))
    }

    /// The preferences that act as defaults for a scene's settings.
    pub fn scene_defaults(&self) -> Vec<Assignment> {
        self.palette
            .iter()
            .map(|palette| Assignment::new("palette", PaletteType.write(palette)))
            .collect()
    }
}
