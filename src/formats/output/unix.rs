//! Owners, modes and special files.

use std::fs::{DirBuilder, File, FileType, Metadata};
use std::io;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, fchown};
use std::path::Path;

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
