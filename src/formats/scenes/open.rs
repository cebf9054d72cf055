//! Resolves a name to scenes: a preset, a file of any format, or one entry of a file.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::{names, presets, scene_file, tour};
use crate::base::Progress;
use crate::base::text::{counted, printable, quoted, suggestion};
use crate::formats::data::{self, DataError, DataFile};
use crate::formats::export::png;
use crate::formats::foreign::{
    NamedEntry, SceneBuilder, deep_toml, fractint, frm, kfr, par, unread, xpf,
};
use crate::formats::user::folders::looks_like_path;
use crate::formats::{FileError, LoadedScene, document, input};
use crate::scene::{Assignment, Scene};

type SceneFactory = Box<dyn FnOnce() -> Result<LoadedScene, FileError> + Send>;

#[derive(Debug, thiserror::Error)]
enum OpenError {
    #[error("no preset, bookmark or file is called {}.{suggestion}", quoted(name))]
    UnknownName { name: String, suggestion: String },
    #[error("no preset or file is called `{0}`. `demo {0}` starts that lesson.")]
    NamesLesson(String),
    #[error("it holds {}. Name one as FILE:ENTRY; `selfsame list FILE` shows them.", counted(*.0 as u64, "scene"))]
    SeveralScenes(usize),
    #[error("no entry is called {}.{}", quoted(wanted), suggestion(wanted, entries.iter().map(String::as_str)).unwrap_or_default())]
    NoSuchEntry { wanted: String, entries: Vec<String> },
    #[error("{0} `selfsame measure` has these options.")]
    NeedsMeasureOption(Arc<dyn std::error::Error + Send + Sync>),
    #[error("only a .png or a .toml carries its scene.")]
    CarriesNoScene,
    #[error("it holds no entry.")]
    NoEntry,
}

/// One entry of a file. Its scene is made when it is first asked for.
pub struct Item {
    pub name: String,
    scene: LazyLock<Result<LoadedScene, FileError>, SceneFactory>,
}

impl Item {
    pub fn new(
        name: &str,
        make: impl FnOnce() -> Result<LoadedScene, FileError> + Send + 'static,
    ) -> Self {
        Self { name: printable(name), scene: LazyLock::new(Box::new(make)) }
    }

    /// The scene, or why it cannot be drawn.
    pub fn scene(&self) -> Result<&Scene, FileError> {
        self.loaded().map(|loaded| &loaded.scene)
    }

    pub fn loaded(&self) -> Result<&LoadedScene, FileError> {
        self.scene.as_ref().map_err(FileError::clone)
    }
}

/// What a name stands for.
pub enum Opened {
    One(Box<LoadedScene>),
    Several(Vec<Item>),
}

impl Opened {
    pub fn single(self, path: &Path) -> Result<LoadedScene, FileError> {
        match self {
            Self::One(scene) => Ok(*scene),
            Self::Several(items) => Err(FileError::of(path, OpenError::SeveralScenes(items.len()))),
        }
    }
}

/// The scene that `name` stands for: a file, `FILE:ENTRY` or a preset. The user's `defaults`
/// override a preset's settings, and a file's settings override them.
pub fn open(name: &Path, defaults: &[Assignment]) -> Result<Scene, FileError> {
    browse(name, defaults, Progress::default())?.single(name).map(|loaded| loaded.scene)
}

/// Like `open`, but a file may hold several scenes.
pub fn browse(
    name: &Path,
    defaults: &[Assignment],
    progress: Progress<'_>,
) -> Result<Opened, FileError> {
    let text = name.to_string_lossy();
    if let Some(preset) = names::preset(name).and_then(presets::named) {
        return preset?
            .with(defaults)
            .map(|scene| Opened::One(Box::new(scene.into())))
            .map_err(|error| FileError::of(name, error));
    }
    let bare = [names::PRESET, names::BOOKMARK].iter().find_map(|prefix| text.strip_prefix(prefix));
    if !name.is_file()
        && !bare.or(Some(&text)).is_some_and(|typed| looks_like_path(typed) || typed.contains(':'))
        && !Path::new(text.split(':').next().unwrap_or_default()).is_file()
    {
        return Err(FileError::new(unknown(&text)));
    }
    let entry = names::file_and_entry(name);
    let path = entry.map_or(name, |(file, _)| file);
    if path.is_file() && data::is_named(path) && !png::carries_scene(path) {
        let options = data::DataOptions {
            columns: entry.iter().map(|(_, column)| (*column).to_owned()).collect(),
            ..data::DataOptions::default()
        };
        return DataFile::read(path, &options, progress.part(0.0..0.4))
            .and_then(|data| data.into_scene(progress.part(0.6..1.0)))
            .map(|scene| Opened::One(Box::new(scene.into())))
            .map_err(|error| match error.cause.downcast_ref::<DataError>() {
                Some(cause) if cause.advises_option() => FileError {
                    cause: Arc::new(OpenError::NeedsMeasureOption(error.cause.clone())),
                    ..error
                },
                _ => error,
            });
    }
    let items = read(path, defaults)?;
    let chosen = match (entry, &items[..]) {
        (None, [_]) => 0,
        (None, _) => return Ok(Opened::Several(items)),
        (Some((_, wanted)), _) => items
            .iter()
            .position(|item| item.name.eq_ignore_ascii_case(wanted))
            .ok_or_else(|| {
                let entries = items.iter().map(|item| item.name.clone()).collect();
                FileError::of(path, OpenError::NoSuchEntry { wanted: wanted.to_owned(), entries })
            })?,
    };
    items[chosen].loaded().cloned().map(Box::new).map(Opened::One)
}

fn unknown(name: &str) -> OpenError {
    if tour::names().any(|lesson| lesson == name) {
        return OpenError::NamesLesson(name.to_owned());
    }
    let mut known = names::of_bookmarks();
    known.extend(presets::names().map(str::to_owned));
    let suggestion = suggestion(name, known.iter().map(String::as_str)).unwrap_or_default();
    OpenError::UnknownName { name: name.to_owned(), suggestion }
}

/// The scenes in a file of any format. An invalid entry does not affect the others.
pub fn read(path: &Path, defaults: &[Assignment]) -> Result<Vec<Item>, FileError> {
    let mut file = input::open(path)?;
    if input::extension(path) == "svg" {
        return Err(FileError::of(path, OpenError::CarriesNoScene));
    }
    let text =
        if png::is_png(&mut file) { png::scene_text(file, path) } else { input::text(file, path) };
    let items = text.and_then(|text| parse(&text, path, defaults));
    // Any name will do for a scene file, so the extension counts only if this is not one.
    if let Some(error) = unread::named(path)
        && !items.as_ref().is_ok_and(|items| items.iter().all(|item| item.scene().is_ok()))
    {
        return Err(error);
    }
    Some(items?)
        .filter(|items| !items.is_empty())
        .ok_or_else(|| FileError::of(path, OpenError::NoEntry))
}

/// Parses `text` in the format that the extension of `path` names.
pub(in crate::formats) fn parse(
    text: &str,
    path: &Path,
    defaults: &[Assignment],
) -> Result<Vec<Item>, FileError> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stem = stem.strip_suffix(".f3").unwrap_or(&stem);
    let lazy_item = |name: &str, read: par::EntryReader| {
        let title = name.to_owned();
        let path = path.to_owned();
        let defaults = defaults.to_vec();
        Item::new(name, move || {
            let scene = read().and_then(|builder| builder.finish(&title, &defaults));
            scene.map_err(|error| FileError { path: error.path.or(Some(path)), ..error })
        })
    };
    let item = |name: &str, builder: Result<SceneBuilder, FileError>| {
        lazy_item(name, Box::new(|| builder))
    };
    let items = |entries: Vec<NamedEntry>| {
        entries.into_iter().map(|(name, builder)| item(&name, builder)).collect()
    };
    Ok(match input::extension(path).as_str() {
        "kfr" => vec![item(stem, kfr::read(text))],
        "xpf" => vec![item(stem, xpf::read(text))],
        "par" => {
            par::read(text, path).into_iter().map(|(name, read)| lazy_item(&name, read)).collect()
        }
        "frm" => items(frm::read(text)),
        "ifs" => items(fractint::systems(text, stem)),
        "l" => items(fractint::curves(text)),
        _ => {
            let statements = document::read(text, path)?;
            let own = || {
                let scene = scene_file::from_statements(&statements, text, path, defaults);
                Item::new(stem, || scene.map(LoadedScene::from))
            };
            vec![deep_toml::read(text, &statements).map_or_else(own, |builder| item(stem, builder))]
        }
    })
}

/// Whether the extension is that of a text file of scenes.
pub fn holds_scenes(path: &Path) -> bool {
    ["toml", "kfr", "xpf", "par", "frm", "ifs", "l"].contains(&input::extension(path).as_str())
}
