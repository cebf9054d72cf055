//! Combines the user's preferences with the terminal's capabilities.

use ratatui::layout::Size;

use super::preferences::{GraphicsChoice, Preferences};
use crate::picture::{Frame, PixelMode, Quality};
use crate::scene::Scene;
use crate::term::{
    Capabilities, CellStyle, ColorDepth, Consent, Glyphs, Graphics, LinkRoute, Protocol, Relay,
    Repertoire, SessionOptions,
};

/// The bytes a second that placeholders may take where tmux hides the terminal's answers, unless `bandwidth`
/// is set. The first fits 1 Mbit/s, and the second a terminal on the same machine.
const REMOTE_TMUX_RATE: f64 = 110_000.0;
const LOCAL_TMUX_RATE: f64 = 900_000.0;
/// An image has at most the pixels of a 4K screen. The terminal stretches it over a larger window.
const MOST_IMAGE_PIXELS: f64 = 3840.0 * 2160.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PictureForm {
    Cells,
    Pixels,
}

/// The preferences and the terminal's capabilities.
#[derive(Clone, Debug)]
pub struct DisplaySetup {
    pub preferences: Preferences,
    /// The glyphs chosen with the toggle key, which override the preference.
    pub swapped_glyphs: Option<Glyphs>,
    /// The choice made with the key that switches between pixels and cells.
    pub switched_to: Option<PictureForm>,
    /// Whether the command line named the protocol, so that it counts even if the terminal does not offer it.
    pub is_graphics_forced: bool,
    /// What the user has agreed to.
    pub consents: Vec<Consent>,
    pub terminal: Capabilities,
}

impl DisplaySetup {
    /// With the default preferences.
    pub fn detect() -> Self {
        Self {
            preferences: Preferences::default(),
            swapped_glyphs: None,
            switched_to: None,
            is_graphics_forced: false,
            consents: Vec::new(),
            terminal: Capabilities::detect(),
        }
    }

    /// How images can be sent, whether or not they are. One configuration serves many terminals, so
    /// its protocol counts only where that is offered, or where tmux hides the offer.
    pub fn available_graphics(&self) -> Option<Graphics> {
        let offered = self.terminal.protocols();
        let protocol = match self.preferences.graphics {
            Some(GraphicsChoice::On(protocol))
                if self.is_graphics_forced || offered.contains(&protocol) =>
            {
                protocol
            }
            Some(GraphicsChoice::On(Protocol::Kitty))
                if self.terminal.relay == Some(Relay::Tmux) && self.terminal.tmux().is_none() =>
            {
                Protocol::Kitty
            }
            _ => *offered.first()?,
        };
        Some(self.terminal.graphics(protocol))
    }

    /// How images are sent, or `None` if pictures are drawn in cells alone.
    pub fn graphics(&self) -> Option<Graphics> {
        self.available_graphics().filter(|_| self.wants_graphics() && !self.awaits_consent())
    }

    /// What the available images need of the user.
    pub fn consent(&self) -> Option<Consent> {
        self.terminal.consent(self.available_graphics()?.protocol)
    }

    /// Passthrough is awaited until tmux has turned it on.
    pub fn awaits_consent(&self) -> bool {
        self.consent().is_some_and(|consent| {
            consent == Consent::Passthrough
                || !self.is_graphics_forced && !self.consents.contains(&consent)
        })
    }

    /// Whether images are sent if the terminal has them.
    pub fn wants_graphics(&self) -> bool {
        let has_colors = matches!(self.depth(), ColorDepth::Indexed | ColorDepth::True);
        match (self.switched_to, self.preferences.graphics) {
            (Some(form), _) => form == PictureForm::Pixels,
            (None, Some(GraphicsChoice::Off)) => false,
            (None, Some(_)) if self.is_graphics_forced => true,
            (None, _) => self.preferences.glyphs.is_none() && has_colors,
        }
    }

    /// The frame of an image in an area of this size. Near a scene's limit of precision, its pixels
    /// are larger than the screen's.
    pub fn image_frame(
        &self,
        graphics: Graphics,
        cells: Size,
        is_precise: impl Fn(Frame) -> bool,
    ) -> Frame {
        let cell_style = self.cell_style_for(PixelMode::Solid);
        let mut cell = graphics
            .cell
            .reduced(MOST_IMAGE_PIXELS / f64::from(cells.width) / f64::from(cells.height));
        loop {
            let frame = cell_style.image_frame(cells, cell, Quality::Finished);
            if cell.area() <= 2 || is_precise(frame) {
                return frame;
            }
            cell = cell.reduced((cell.area() as f64 / 4.0).max(2.0));
        }
    }

    pub fn depth(&self) -> ColorDepth {
        self.preferences.colors.unwrap_or_else(|| self.terminal.depth())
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
            (None, detected)
            | (Some(Glyphs::Half), detected @ Repertoire::Console)
            | (_, detected @ Repertoire::Unambiguous) => detected,
            (Some(_), _) => Repertoire::Unicode,
        };
        let cap = Some(self.preferences.bandwidth as f64 * 125.0).filter(|&cap| cap > 0.0);
        let route = self.terminal.link_route();
        // tmux does not drop passthrough as it drops text.
        let needs_cap = route != LinkRoute::Passthrough
            && self
                .graphics()
                .is_some_and(|graphics| graphics.protocol == Protocol::KittyPlaceholders);
        let tmux_rate = if self.terminal.hides_link() { REMOTE_TMUX_RATE } else { LOCAL_TMUX_RATE };
        SessionOptions {
            depth: self.depth(),
            repertoire,
            erases_in_color: self.terminal.erases_in_color(),
            mouse: self.preferences.mouse,
            kitty_keyboard: self.terminal.has_kitty_keyboard(),
            cap: cap.or(needs_cap.then_some(tmux_rate)),
            route,
        }
    }
}
