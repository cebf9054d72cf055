//! Owners, modes and special files.

use std::fs::{DirBuilder, File, FileType, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::io::Errno;

/// Makes a folder and its parents, for this user alone, as the XDG specification asks.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path)
}

/// Whether writing to a special file destroys what it holds.
pub fn is_disk(kind: FileType) -> bool {
    kind.is_block_device()
}

/// Gives a new file the owner and the mode of an old one. Returns whether it can then take the old
/// one's name with no other effect, which it cannot if that has a second name.
pub fn copy_owner_and_mode(new: &File, old: &Metadata) -> bool {
    let is_owned = fchown(new, Some(old.uid()), Some(old.gid())).is_ok();
    new.set_permissions(old.permissions()).is_ok() && is_owned && old.nlink() == 1
}

/// Marks a file as in use for as long as it is open.
pub fn hold(file: &File) {
    // Where locks do not work, every file counts as in use.
    let _ = file.lock();
}

pub fn is_in_use(path: &Path) -> bool {
    !File::open(path).is_ok_and(|file| file.try_lock().is_ok())
}

/// On macOS, a network drive may not support the request.
pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if Errno::from_io_error(&error) == Some(Errno::NOTSUP) => Ok(()),
        result => result,
    }
}

pub fn make_private(file: &File) -> io::Result<()> {
    file.set_permissions(Permissions::from_mode(0o600))
}
