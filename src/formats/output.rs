//! Writing a file whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::FileError;

/// What to do if the file is already there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

/// A place that has been checked, so that long work is not lost to a mistyped path.
#[derive(Debug)]
pub struct Destination {
    path: PathBuf,
    existing: Existing,
}

impl Destination {
    pub fn new(path: &Path, existing: Existing) -> Result<Self, FileError> {
        if path.is_dir() {
            return Err(FileError::bad(path, "this is a folder."));
        }
        if existing == Existing::Keep && path.symlink_metadata().is_ok() {
            return Err(FileError::bad(path, "the file exists. Add --force to replace it."));
        }
        // Through a link, it is the file behind the link that is replaced.
        let destination =
            Self { path: fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()), existing };
        if destination.folder().is_dir() {
            Ok(destination)
        } else {
            Err(FileError::bad(path, "no such folder."))
        }
    }

    /// For the program's own files, whose folders may not be there yet.
    pub fn own(path: &Path) -> Result<Self, FileError> {
        fs::create_dir_all(path.parent().unwrap_or(path))
            .map_err(|error| FileError::failed(path, &error))?;
        Self::new(path, Existing::Replace)
    }

    /// Writes beside the place, and moves the file there once it is complete.
    pub fn write(
        &self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), FileError> {
        let attempt = || {
            // Made as any new file is, where a temporary one would be private.
            let create = |path: &Path| fs::File::create_new(path);
            let mut file =
                tempfile::Builder::new().prefix(".selfsame-").make_in(self.folder(), create)?;
            if let Ok(old) = fs::metadata(&self.path) {
                file.as_file().set_permissions(old.permissions())?;
            }
            let mut writer = BufWriter::with_capacity(1 << 16, file.as_file_mut());
            contents(&mut writer)?;
            writer.into_inner()?;
            match self.existing {
                Existing::Keep => file.persist_noclobber(&self.path)?,
                Existing::Replace => file.persist(&self.path)?,
            };
            Ok(())
        };
        attempt().map_err(|error| FileError::failed(&self.path, &error))
    }

    fn folder(&self) -> &Path {
        self.path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }
}
