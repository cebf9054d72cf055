//! What the configuration file decides: the preferences and the keys.

use std::path::PathBuf;

use super::keymap::Keymap;
use crate::display::DisplaySetup;
use crate::formats::user::{config, folders, state};
use crate::formats::{self, FileError};
use crate::term::Consent;

#[derive(Clone, Debug)]
pub struct Setup {
    pub display: DisplaySetup,
    pub keymap: Keymap,
    /// The path of the configuration file, if there is a home folder.
    pub config: Result<PathBuf, FileError>,
}

impl Setup {
    /// Reads the configuration. Its errors are returned too, and never keep the program from
    /// starting.
    pub fn load() -> (Self, Vec<FileError>) {
        let mut setup = Self::new(folders::config());
        let Self { display, keymap, config } = &mut setup;
        display.consents.extend(state::wants_remote_sixel().then_some(Consent::RemoteSixel));
        let errors = config.as_ref().ok().map(|path| {
            config::read(path, |assignment| match assignment.name.strip_prefix("keys.") {
                Some(action) => keymap.rebind(action, &assignment.value).map_err(FileError::new),
                None => Ok(display
                    .preferences
                    .set(&formats::resolved(assignment.clone(), path.parent().unwrap_or(path))?)?),
            })
        });
        (setup, errors.unwrap_or_default())
    }

    /// With the default preferences and keys.
    pub fn new(config: Result<PathBuf, FileError>) -> Self {
        Self { display: DisplaySetup::detect(), keymap: Keymap::default(), config }
    }
}
