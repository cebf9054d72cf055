//! Where output goes. A plain file is written under a temporary name first, so that a failure leaves
//! no partial file and keeps an existing one.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod platform;
mod temporary;

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

pub use temporary::{Temporary, abandon, sweep};

use super::FileError;
use super::error::SystemError;

/// The name that stands for standard output.
pub const STANDARD_OUTPUT: &str = "-";

/// What to do if the file is already there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

#[derive(Debug, thiserror::Error)]
pub enum DestinationError {
    #[error("this is a folder.")]
    IsFolder,
    #[error("the file exists. Add --force to replace it.")]
    Exists,
    #[error("no such folder.")]
    NoFolder,
    #[error("the name is too long.")]
    LongName,
    #[error("the folder cannot be written to: {0}")]
    UnwritableFolder(SystemError),
    #[error("the file is read-only.")]
    ReadOnly,
    #[error("this is also an input, which would be lost. Write to another file.")]
    IsInput,
    #[error("the folder for temporary files (TMPDIR) cannot be written to: {0}")]
    UnwritableTemporaryFolder(SystemError),
}

/// Whether two paths lead to one plain file, by whatever names and links. It need not exist yet.
pub fn is_same(first: &Path, second: &Path) -> bool {
    let place = |path: &Path| {
        let target = link_target(path);
        Some(folder_of(&target).canonicalize().ok()?.join(target.file_name()?))
    };
    // Opening a pipe would wait for its other end.
    if first.is_file() && second.is_file() {
        same_file::is_same_file(first, second).unwrap_or(false)
    } else {
        place(first).is_some_and(|own| Some(own) == place(second))
    }
}

/// Fails if writing to `path` would replace one of the `inputs`, of which `-` is standard input.
pub fn refuse_input(path: &Path, inputs: &[PathBuf]) -> Result<(), FileError> {
    let is_redirected =
        || Handle::stdin().ok().is_some_and(|own| Some(own) == Handle::from_path(path).ok());
    let is_replaced =
        |input: &PathBuf| if input == "-" { is_redirected() } else { is_same(path, input) };
    if path != STANDARD_OUTPUT && path.is_file() && inputs.iter().any(is_replaced) {
        return Err(FileError::of(path, DestinationError::IsInput));
    }
    Ok(())
}

/// An output path, checked in advance so that long work is not lost to a typing mistake.
#[derive(Debug)]
pub struct Destination {
    /// As the user gave it, for messages.
    name: PathBuf,
    sink: Sink,
    existing: Existing,
    durability: Durability,
}

#[derive(Debug)]
enum Sink {
    /// A plain file, after following any links. It may not exist yet.
    File(PathBuf),
    /// A pipe or a device, which is written into.
    Special,
    StandardOutput,
}

/// Whether a file must survive a power cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Durability {
    Synced,
    /// It is rewritten often, or can be made again.
    Cached,
}

impl Destination {
    /// Fails unless the path can be written.
    pub fn new(path: &Path, existing: Existing) -> Result<Self, FileError> {
        let destination = Self::named(path, existing)?;
        if let Sink::File(target) = &destination.sink {
            sweep(folder_of(target));
            temporary_for(target).map_err(|error| match error.kind() {
                ErrorKind::NotFound if !folder_of(target).is_dir() => {
                    FileError::of(path, DestinationError::NoFolder)
                }
                _ => FileError::of(path, DestinationError::UnwritableFolder(SystemError(error)))
                    .by_system(),
            })?;
        }
        Ok(destination)
    }

    /// Like `new`, in a folder that is known to be writable.
    pub fn named(path: &Path, existing: Existing) -> Result<Self, FileError> {
        let refused = |cause: DestinationError| Err(FileError::of(path, cause));
        let sink = match fs::metadata(path) {
            _ if path == Path::new(STANDARD_OUTPUT) => Sink::StandardOutput,
            Ok(found) if found.is_dir() => return refused(DestinationError::IsFolder),
            Ok(found) if !found.is_file() && !platform::is_disk(found.file_type()) => Sink::Special,
            _ if existing == Existing::Keep && path.symlink_metadata().is_ok() => {
                return refused(DestinationError::Exists);
            }
            Ok(found) if !found.is_file() => Sink::Special,
            Ok(_) => Sink::File(link_target(path)),
            Err(error) => match error.kind() {
                ErrorKind::NotFound => Sink::File(link_target(path)),
                ErrorKind::NotADirectory => return refused(DestinationError::NoFolder),
                ErrorKind::InvalidFilename => return refused(DestinationError::LongName),
                _ => return Err(FileError::failed(path, error)),
            },
        };
        Ok(Self { name: path.to_owned(), sink, existing, durability: Durability::Synced })
    }

    /// A file in one of the program's own folders, which is created if necessary. Nobody has asked
    /// for it by name, so it is left alone if it is read-only.
    pub fn own(path: &Path, existing: Existing, durability: Durability) -> Result<Self, FileError> {
        platform::create_private_folder(folder_of(path))
            .map_err(|error| FileError::failed(folder_of(path), error))?;
        let own = Self { durability, ..Self::new(path, existing)? };
        let is_read_only = fs::metadata(path).is_ok_and(|found| {
            found.permissions().readonly() || found.is_file() && open_to_write(path).is_err()
        });
        if is_read_only { Err(FileError::of(path, DestinationError::ReadOnly)) } else { Ok(own) }
    }

    pub fn write(
        &self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), FileError> {
        let fill = |out: &mut dyn Write| {
            let mut writer = BufWriter::with_capacity(1 << 16, out);
            contents(&mut writer).and_then(|()| writer.flush())
        };
        let written = match &self.sink {
            Sink::File(target) => self.replace(target, fill),
            Sink::Special => open_to_write(&self.name).and_then(|mut file| fill(&mut file)),
            Sink::StandardOutput => fill(&mut io::stdout().lock()),
        };
        written.map_err(|error| FileError::failed(&self.name, error))
    }

    /// A file for another program to write, which other users cannot read. It is on the
    /// destination's own disk where it can be, since the system's folder for them is often small.
    pub fn scratch_file(&self) -> Result<Temporary, FileError> {
        let beside = match &self.sink {
            Sink::File(target) => Temporary::private(folder_of(target)).ok(),
            Sink::Special | Sink::StandardOutput => None,
        };
        let folder = std::env::temp_dir();
        beside.map_or_else(|| Temporary::private(&folder), Ok).map_err(|error| {
            let cause = DestinationError::UnwritableTemporaryFolder(SystemError(error));
            FileError::of(&folder, cause).by_system()
        })
    }

    pub fn write_text(&self, text: &str) -> Result<(), FileError> {
        self.write(|out| out.write_all(text.as_bytes()))
    }

    /// Fills a temporary file, and renames it. If that would change the old file's owner or part it
    /// from its other names, the contents are copied into the old file instead.
    fn replace(
        &self,
        target: &Path,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let (mut temporary, is_beside) = temporary_for(target)?;
        let new = temporary.file.as_file_mut();
        let old = fs::metadata(target).ok().filter(|_| self.existing == Existing::Replace);
        let is_alike = old.is_none_or(|old| platform::copy_owner_and_mode(new, &old));
        fill(new)?;
        // Some file systems report a full disk only on sync.
        let sync = |file: &File| {
            if self.durability == Durability::Synced { platform::sync(file) } else { Ok(()) }
        };
        if let Some(mut old) =
            (!is_alike || !is_beside).then(|| open_to_write(target).ok()).flatten()
        {
            return overwrite(&mut old, new, sync);
        }
        sync(new)?;
        match self.existing {
            Existing::Keep => temporary.file.persist_noclobber(target)?,
            Existing::Replace => temporary.file.persist(target)?,
        };
        // This makes the new name last, where a folder can be synced.
        let _ = File::open(folder_of(target)).and_then(|folder| sync(&folder));
        Ok(())
    }
}

/// Copies a file into an old one. The part past the old end comes first, so that a full disk is
/// found while the old contents can still be kept.
fn overwrite(
    old: &mut File,
    new: &mut File,
    sync: impl Fn(&File) -> io::Result<()>,
) -> io::Result<()> {
    let old_length = old.seek(SeekFrom::End(0))?;
    new.seek(SeekFrom::Start(old_length))?;
    if let Err(error) = io::copy(new, old).and_then(|_| sync(old)) {
        return old.set_len(old_length).and(Err(error));
    }
    old.rewind().and_then(|()| new.rewind())?;
    io::copy(&mut Read::by_ref(new).take(old_length), old)?;
    old.set_len(new.metadata()?.len()).and_then(|()| sync(old))
}

/// A temporary file for `target`, and whether it is in the same folder. A file that can be written
/// may be in a folder that cannot.
fn temporary_for(target: &Path) -> io::Result<(Temporary, bool)> {
    match Temporary::new(folder_of(target)) {
        Err(error)
            if error.kind() == ErrorKind::PermissionDenied && open_to_write(target).is_ok() =>
        {
            let elsewhere = Temporary::new(&std::env::temp_dir()).map_err(|error| {
                io::Error::other(DestinationError::UnwritableTemporaryFolder(SystemError(error)))
            });
            Ok((elsewhere?, false))
        }
        beside => Ok((beside?, true)),
    }
}

fn open_to_write(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

/// Where a chain of links ends, even if nothing is there yet.
fn link_target(path: &Path) -> PathBuf {
    const LONGEST_CHAIN: usize = 64;
    let chain = std::iter::successors(Some(path.to_owned()), |link| {
        Some(folder_of(link).join(fs::read_link(link).ok()?))
    });
    chain.take(LONGEST_CHAIN).last().unwrap_or_default()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
