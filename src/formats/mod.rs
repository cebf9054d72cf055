//! Files, one module for each format.

pub mod color_map;
pub mod config;
pub mod csv;
mod document;
mod error;
pub mod input;
pub mod output;
pub mod places;
pub mod png;
pub mod presets;
pub mod scene_file;

use std::path::Path;

pub use error::FileError;

use crate::base::text::{counted, quoted, suggestion};
use crate::scene::{Assignment, Scene};
use places::{Draft, Fault, kfr, par, toml_places, xpf};

/// One scene of a file, or why it cannot be drawn.
pub struct Item {
    pub name: String,
    pub scene: Result<Scene, FileError>,
}

/// The scene that `name` stands for: a preset, a file, or `FILE:ENTRY`. The user's `defaults` count
/// for more than a preset's settings, and for less than a file's.
pub fn open(name: &Path, defaults: &[Assignment]) -> Result<Scene, FileError> {
    let text = name.to_string_lossy();
    if let Some(preset) = presets::named(&text) {
        return preset?.with(defaults).map_err(|error| FileError::bad(name, error));
    }
    if !name.is_file() && !text.contains(['/', '.', ':']) {
        let help = suggestion(&text, presets::names()).unwrap_or_default();
        return Err(FileError::Bad(format!(
            "no preset or file is called {}.{help}",
            quoted(&text)
        )));
    }
    let entry =
        text.rsplit_once(':').filter(|(file, _)| !name.exists() && Path::new(file).is_file());
    let path = entry.map_or(name, |(file, _)| Path::new(file));
    let mut items = read(path, defaults)?;
    let chosen = match (entry, &items[..]) {
        (_, []) => return Err(FileError::bad(path, "it holds no entry.")),
        (None, [_]) => 0,
        (None, _) => {
            let reason = format!(
                "it holds {}. Name one as FILE:ENTRY; `selfsame list FILE` shows them.",
                counted(items.len() as u64, "scene")
            );
            return Err(FileError::bad(path, reason));
        }
        (Some((_, wanted)), _) => items
            .iter()
            .position(|item| item.name.eq_ignore_ascii_case(wanted))
            .ok_or_else(|| {
                let help = suggestion(wanted, items.iter().map(|item| item.name.as_str()))
                    .unwrap_or_default();
                FileError::bad(path, format!("no entry is called {}.{help}", quoted(wanted)))
            })?,
    };
    items.swap_remove(chosen).scene
}

/// The scenes in a file of any format. One bad entry spoils no other.
pub fn read(path: &Path, defaults: &[Assignment]) -> Result<Vec<Item>, FileError> {
    let mut file = input::open(path)?;
    let text = if png::is_png(&mut file) {
        png::scene_text(file, path)?
    } else {
        input::text(file, path)?
    };
    parse(&text, path, defaults)
}

/// The extension picks the format.
fn parse(text: &str, path: &Path, defaults: &[Assignment]) -> Result<Vec<Item>, FileError> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stem = stem.strip_suffix(".f3").unwrap_or(&stem);
    let item = |name: &str, draft: Result<Draft, Fault>| {
        let scene = draft.and_then(|draft| draft.finish(name, defaults)).map_err(
            |Fault { line, reason }| match line {
                Some(line) => FileError::at_line(path, line, reason),
                None => FileError::bad(path, reason),
            },
        );
        Item { name: name.to_owned(), scene }
    };
    Ok(match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "kfr" => vec![item(stem, kfr::read(text))],
        "xpf" => vec![item(stem, xpf::read(text))],
        "par" => par::entries(text).iter().map(|entry| item(&entry.name, entry.read())).collect(),
        _ => {
            let statements = document::parse(text)
                .map_err(|error| FileError::at_line(path, error.line, error.reason))?;
            let own = || Item {
                name: stem.to_owned(),
                scene: scene_file::from_statements(&statements, text, path, defaults),
            };
            vec![toml_places::read(text, &statements).map_or_else(own, |draft| item(stem, draft))]
        }
    })
}
