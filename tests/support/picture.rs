//! Waiting for a finished picture. It is known by what `selfsame render` prints for its scene.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{PROGRAM, Terminal};

/// The glyph and the colours of each cell, row by row.
pub type Picture = Vec<Vec<String>>;

fn different_cells(a: &Picture, b: &Picture) -> usize {
    a.iter().flatten().zip(b.iter().flatten()).filter(|(a, b)| a != b).count()
}

pub fn distinct_cells(picture: &Picture) -> usize {
    picture.iter().flatten().collect::<std::collections::HashSet<_>>().len()
}

impl Terminal {
    /// All above the last two rows.
    pub fn picture(&self) -> Picture {
        let (rows, columns) = self.screen().size();
        let look = |cell: &vt100::Cell| match cell.contents().trim() {
            "" => format!("{:?}", cell.bgcolor()),
            glyph => format!("{glyph} {:?} {:?}", cell.fgcolor(), cell.bgcolor()),
        };
        (0..rows.get() - 2)
            .map(|y| (0..columns.get()).map(|x| look(self.screen().cell(y, x).unwrap())).collect())
            .collect()
    }

    /// What `selfsame render` prints in a terminal like this one. A shell splits `scene`.
    #[track_caller]
    pub fn rendered(&self, scene: &str) -> Picture {
        let (rows, columns) = self.screen().size();
        let line = format!(
            "exec '{PROGRAM}' render {scene} --size {columns}x{} 2>/dev/null",
            rows.get() - 2
        );
        let mut printed = self.start_another(&["sh", "-c", &line]);
        assert!(printed.ended().success(), "{line}\n{}", printed.text());
        printed.picture()
    }

    /// Waits for a whole frame with this picture and no progress gauge.
    #[track_caller]
    pub fn expect_picture(&mut self, picture: &Picture) -> &mut Self {
        self.until("the expected picture", |terminal| {
            terminal.shows_whole_frame()
                && !terminal.text().contains('▱')
                && terminal.picture() == *picture
        })
    }

    /// Waits until 99% of the cells are those of `picture`. A pan reuses samples, so its picture
    /// can differ a little from a new one.
    #[track_caller]
    pub fn expect_similar_picture(&mut self, picture: &Picture) -> &mut Self {
        let cells = picture.iter().flatten().count();
        self.until("a similar picture", |terminal| {
            different_cells(&terminal.picture(), picture) * 100 < cells
        })
    }

    /// Waits for the finished picture of `scene`.
    #[track_caller]
    pub fn expect_picture_of(&mut self, scene: &str) -> &mut Self {
        let picture = self.rendered(scene);
        self.expect_picture(&picture)
    }

    /// Waits for the finished picture of the scene that the keys so far lead to. It presses `y` to
    /// learn that scene, which replaces any notice.
    #[track_caller]
    pub fn finished_picture(&mut self) -> Picture {
        let picture = self.rendered_current_scene();
        self.expect_picture(&picture);
        picture
    }

    /// What `selfsame render` prints for the scene that the keys so far lead to. It presses `y`.
    #[track_caller]
    pub fn rendered_current_scene(&mut self) -> Picture {
        let scene = self.current_scene();
        self.rendered(&scene)
    }

    /// Presses `y`, and returns the arguments of the command that it copies.
    #[track_caller]
    pub fn current_scene(&mut self) -> String {
        let start = self.written.len();
        let copied = |terminal: &Self| {
            let written = String::from_utf8_lossy(&terminal.written[start..]);
            let (encoded, _) = written.split_once("\x1b]52;c;")?.1.split_once('\x07')?;
            Some(String::from_utf8(STANDARD.decode(encoded).unwrap()).unwrap())
        };
        self.send("y").until("the clipboard", |terminal| copied(terminal).is_some());
        copied(self).unwrap().strip_prefix("selfsame ").unwrap().to_owned()
    }
}
