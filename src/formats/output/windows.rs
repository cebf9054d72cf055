//! The same functions as for Unix. Here a file takes its owner and its rights from its folder.

use std::fs::{self, File, FileType, Metadata};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;

pub fn create_private_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

pub fn is_disk(_: FileType) -> bool {
    false
}

pub fn copy_owner_and_mode(_: &File, _: &Metadata) -> bool {
    true
}

/// Being open is enough. A lock would keep ffmpeg from writing the file.
pub fn hold(_: &File) {}

pub fn is_in_use(path: &Path) -> bool {
    File::options().read(true).share_mode(0).open(path).is_err()
}

pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// Each user has a folder of their own for temporary files.
#[expect(clippy::unnecessary_wraps, reason = "it can fail on Unix")]
pub fn make_private(_: &File) -> io::Result<()> {
    Ok(())
}
