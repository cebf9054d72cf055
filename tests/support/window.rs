//! A terminal with images, whose screen is compared with exported pictures.

use std::cell::RefCell;
use std::time::Duration;

use image::RgbImage;

use super::images::{ImageScreen, mean_error};
use super::{Home, PROGRAM, Setup, Terminal};

/// The mean error that 256 colours in each tile may cause, with Sixel's percentages.
const PALETTE_ERROR: f64 = 1.5;

pub struct Window {
    pub terminal: Terminal,
    pub screen: RefCell<ImageScreen>,
}

pub fn exported(home: &Home, scene: &str, (columns, rows): (u32, u32)) -> RgbImage {
    home.output(&format!("render {scene} --size {}x{} -o a.png --force", 10 * columns, 20 * rows));
    image::open(home.path("a.png")).unwrap().into_rgb8()
}

pub fn tolerance(screen: &ImageScreen) -> f64 {
    if screen.has_had_palettes { PALETTE_ERROR } else { 0.01 }
}

impl Window {
    pub fn open(home: &Home, line: &str, setup: Setup<'_>) -> Self {
        let words: Vec<&str> = std::iter::once(PROGRAM).chain(line.split_whitespace()).collect();
        Self::start(home, &words, setup)
    }

    pub fn start(home: &Home, words: &[&str], setup: Setup<'_>) -> Self {
        let terminal = Terminal::start(home, words, setup);
        Self { terminal, screen: RefCell::new(ImageScreen::new(setup.size)) }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.terminal.send(keys);
        self
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, is_met: impl Fn(&ImageScreen) -> bool) -> &mut Self {
        let screen = &self.screen;
        let seen = std::cell::Cell::new(usize::MAX);
        self.terminal.until(what, |terminal| {
            // Decoding delays the replies, so it waits for a pause.
            terminal.is_silent_for(Duration::from_millis(10))
                && terminal.shows_whole_frame()
                && seen.replace(terminal.written.len()) != terminal.written.len()
                && is_met(screen.borrow_mut().follow(&terminal.written))
        });
        self
    }

    /// Tiles in full colour must be exact. A busy machine makes any link look slow, so whether they
    /// have a palette instead is for the program to say.
    #[track_caller]
    pub fn expect_image(&mut self, expected: &RgbImage) -> &mut Self {
        self.until("the exported picture", |screen| {
            let shown = screen.part(expected.width() / 10, expected.height() / 20);
            let tolerance = tolerance(screen);
            shown.is_some_and(|shown| mean_error(&shown, expected) <= tolerance)
        })
    }

    /// Waits for the picture of the scene that the keys so far lead to.
    #[track_caller]
    pub fn expect_current_image(&mut self, home: &Home) -> &mut Self {
        let scene = self.terminal.current_scene().replace('\'', "");
        let (rows, columns) = self.terminal.screen().size();
        // The status line has two rows.
        let cells = (columns.get().into(), u32::from(rows.get()) - 2);
        let picture = std::thread::scope(|scope| {
            let export = scope.spawn(|| exported(home, &scene, cells));
            self.terminal.until("the export", |_| export.is_finished());
            export.join().unwrap()
        });
        self.expect_image(&picture)
    }

    /// The screen once the program has ended.
    pub fn ended(mut self) -> ImageScreen {
        self.terminal.ended();
        self.screen.get_mut().follow(&self.terminal.written);
        self.screen.into_inner()
    }
}
