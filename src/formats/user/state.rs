//! What is kept unasked: the last scene and each tab's, for `--resume`, the recent ones, and a choice of
//! pixels. Each is a file of its own, so that several instances can share the folder.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use super::folders;
use crate::formats::FileError;
use crate::formats::output::{Destination, Durability, Existing};
use crate::formats::scenes::scene_file;
use crate::scene::{Family, Scene};

const TABS: &str = "tabs";
const RECENT: &str = "recent";
/// An empty file, which is there while Sixel is wanted through tmux over SSH.
const REMOTE_SIXEL: &str = "remote-sixel";
const MOST_RECENT: usize = 100;

/// One of the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    /// The scene that `--resume` shows.
    Last,
    Tab(Family),
    Recent(RecentId),
}

/// Tells a recent scene from all others of this instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RecentId {
    began: SystemTime,
    count: u64,
}

impl RecentId {
    pub fn unused() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Self { began: SystemTime::now(), count: COUNT.fetch_add(1, Ordering::Relaxed) }
    }
}

impl Slot {
    pub fn path(self) -> Result<PathBuf, FileError> {
        let name: PathBuf = match self {
            Self::Last => "last".into(),
            Self::Tab(family) => Path::new(TABS).join(family.name.to_lowercase().replace(' ', "-")),
            Self::Recent(RecentId { began, count }) => {
                let seconds =
                    began.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs();
                Path::new(RECENT).join(format!("{seconds}-{}-{count}", std::process::id()))
            }
        };
        Ok(folders::state()?.join(name).with_extension("toml"))
    }

    /// A new recent scene takes the place of the oldest, once there are enough.
    pub fn write(self, scene: &Scene) -> Result<(), FileError> {
        let path = self.path()?;
        let is_new_recent = matches!(self, Self::Recent(_)) && !path.exists();
        Destination::own(&path, Existing::Replace, Durability::Cached)?
            .write_text(&scene_file::written(scene))?;
        if is_new_recent {
            for (_, path) in recent_files().iter().skip(MOST_RECENT) {
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }

    /// `None` if there is no such file.
    pub fn read(self) -> Option<Result<Scene, FileError>> {
        self.path().ok().filter(|path| path.is_file()).map(|path| crate::formats::open(&path, &[]))
    }
}

pub fn wants_remote_sixel() -> bool {
    folders::state().is_ok_and(|state| state.join(REMOTE_SIXEL).exists())
}

pub fn keep_remote_sixel(is_wanted: bool) -> Result<(), FileError> {
    let path = folders::state()?.join(REMOTE_SIXEL);
    if is_wanted {
        Destination::own(&path, Existing::Replace, Durability::Cached)?.write_text("")?;
    } else if path.exists() {
        fs::remove_file(&path).map_err(|error| FileError::new(error).within(&path))?;
    }
    Ok(())
}

fn files(folder: &str) -> Vec<PathBuf> {
    folders::state().map(|state| folders::toml_files(&state.join(folder))).unwrap_or_default()
}

/// Whether `--resume` would return to anything that the user has changed.
pub fn has_tabs() -> bool {
    !files(TABS).is_empty()
}

/// Each with the time of its last change, the newest first.
fn recent_files() -> Vec<(SystemTime, PathBuf)> {
    let dated = |path: PathBuf| Some((path.metadata().ok()?.modified().ok()?, path));
    let mut files: Vec<_> = files(RECENT).into_iter().filter_map(dated).collect();
    files.sort_by(|a, b| b.cmp(a));
    files
}

/// A scene that the user has changed.
pub struct RecentScene {
    pub scene: Scene,
    /// The time since its last change.
    pub age: Duration,
}

/// The newest first, and each only once.
pub fn recent() -> Vec<RecentScene> {
    let mut seen = HashSet::new();
    let read = |(changed, path): (SystemTime, PathBuf)| {
        let scene = crate::formats::open(&path, &[]).ok()?;
        let age = changed.elapsed().unwrap_or_default();
        seen.insert(scene_file::written(&scene)).then_some(RecentScene { scene, age })
    };
    recent_files().into_iter().filter_map(read).collect()
}
