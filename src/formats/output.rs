//! Writes files atomically.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::FileError;

/// What to do if the file is already there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

#[derive(Debug, thiserror::Error)]
enum DestinationError {
    #[error("this is a folder.")]
    IsFolder,
    #[error("the file exists. Add --force to replace it.")]
    Exists,
    #[error("no such folder.")]
    NoFolder,
}

/// An output path, checked in advance so that long work is not lost to a typing mistake.
#[derive(Debug)]
pub struct Destination {
    path: PathBuf,
    existing: Existing,
    /// Whether to sync the data to disk. That is done for the user's files, but not for the
    /// program's own.
    is_synced: bool,
}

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

/// Removes the files that are being written. It keeps the lock, so no other can be started, and the
/// program must then exit.
pub fn abandon() {
    let unfinished = unfinished();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    std::mem::forget(unfinished);
}

impl Destination {
    pub fn new(path: &Path, existing: Existing) -> Result<Self, FileError> {
        if path.is_dir() {
            return Err(FileError::of(path, DestinationError::IsFolder));
        }
        if existing == Existing::Keep && path.symlink_metadata().is_ok() {
            return Err(FileError::of(path, DestinationError::Exists));
        }
        // If the path is a symbolic link, its target is replaced.
        let destination = Self {
            path: fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()),
            existing,
            is_synced: true,
        };
        if destination.folder().is_dir() {
            Ok(destination)
        } else {
            Err(FileError::of(path, DestinationError::NoFolder))
        }
    }

    /// A destination for one of the program's own files. It creates the folder if necessary.
    pub fn own(path: &Path) -> Result<Self, FileError> {
        fs::create_dir_all(path.parent().unwrap_or(path))
            .map_err(|error| FileError::failed(path, error))?;
        Self::new(path, Existing::Replace).map(|own| Self { is_synced: false, ..own })
    }

    /// Writes a temporary file in the same folder, and renames it once it is complete.
    pub fn write(
        &self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), FileError> {
        let attempt = || {
            // `tempfile` would make the file private, so create it with the default permissions.
            let create = |path: &Path| {
                let mut unfinished = unfinished();
                fs::File::create_new(path).inspect(|_| unfinished.push(path.to_owned()))
            };
            let mut file =
                tempfile::Builder::new().prefix(".selfsame-").make_in(self.folder(), create)?;
            let _listed = Listed(file.path().to_owned());
            if let Ok(old) = fs::metadata(&self.path) {
                file.as_file().set_permissions(old.permissions())?;
            }
            let mut writer = BufWriter::with_capacity(1 << 16, file.as_file_mut());
            contents(&mut writer)?;
            let written = writer.into_inner()?;
            // Some file systems report a full disk only on sync.
            if self.is_synced {
                written.sync_data()?;
            }
            match self.existing {
                Existing::Keep => file.persist_noclobber(&self.path)?,
                Existing::Replace => file.persist(&self.path)?,
            };
            Ok(())
        };
        attempt().map_err(|error| FileError::failed(&self.path, error))
    }

    pub fn write_text(&self, text: &str) -> Result<(), FileError> {
        self.write(|out| out.write_all(text.as_bytes()))
    }

    fn folder(&self) -> &Path {
        self.path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }
}
