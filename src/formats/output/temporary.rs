//! Temporary files, and their removal when a program is stopped while it writes one.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::platform;

const PREFIX: &str = ".selfsame-";
const RANDOM_CHARACTERS: usize = 6;
/// An empty file that is younger than this may be about to be marked as in use.
const JUST_MADE: Duration = Duration::from_secs(10);

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The files that are being written.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a path in `UNFINISHED` until it is dropped.
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

/// A hidden file that is removed unless it is renamed. It is in use for as long as its writer lives.
pub struct Temporary {
    pub file: NamedTempFile,
    _listed: Listed,
}

impl Temporary {
    /// A file that other users cannot read.
    pub fn private(folder: &Path) -> io::Result<Self> {
        sweep(folder);
        let temporary = Self::new(folder)?;
        platform::make_private(temporary.file.as_file()).map(|()| temporary)
    }

    pub fn new(folder: &Path) -> io::Result<Self> {
        // `tempfile` would make the file private, so create it with the default permissions.
        let create = |path: &Path| {
            let mut unfinished = unfinished();
            File::create_new(path).inspect(|_| unfinished.push(path.to_owned()))
        };
        let file = tempfile::Builder::new()
            .prefix(PREFIX)
            .rand_bytes(RANDOM_CHARACTERS)
            .make_in(folder, create)?;
        platform::hold(file.as_file());
        Ok(Self { _listed: Listed(file.path().to_owned()), file })
    }
}

/// Removes the files that are being written. It keeps the lock, so no other can be started, and the
/// program must then exit.
pub fn abandon() {
    let unfinished = unfinished();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    std::mem::forget(unfinished);
}

/// Removes the temporary files in a folder whose writers were killed.
pub fn sweep(folder: &Path) {
    let is_orphan = |entry: &fs::DirEntry| {
        let characters = entry.file_name().to_str()?.strip_prefix(PREFIX)?.to_owned();
        let is_ours =
            characters.len() == RANDOM_CHARACTERS && characters.chars().all(char::is_alphanumeric);
        let found = entry.metadata().ok().filter(|found| is_ours && found.is_file())?;
        let is_settled = found.len() > 0 || found.modified().ok()?.elapsed().ok()? > JUST_MADE;
        Some(is_settled && !platform::is_in_use(&entry.path()))
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if is_orphan(&entry) == Some(true) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn only_the_files_of_dead_writers_are_swept() {
        let folder = tempfile::tempdir().unwrap();
        let mut live = Temporary::new(folder.path()).unwrap();
        live.file.write_all(b"half").unwrap();
        let paths = [".selfsame-Ab3xYz", ".selfsame-notes.txt", ".selfsame-empty0"]
            .map(|name| folder.path().join(name));
        for (path, text) in paths.iter().zip(["half", "mine", ""]) {
            fs::write(path, text).unwrap();
        }
        sweep(folder.path());
        assert_eq!(paths.map(|path| path.exists()), [false, true, true]);
        assert!(live.file.path().exists());
    }
}
