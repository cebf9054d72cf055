//! `selfsame list [FILE]`

use std::path::PathBuf;

use serde::Serialize;

use super::{Failure, print, print_json, print_text};
use crate::base::text::printable;
use crate::formats::scenes::{names, presets};
use crate::formats::user::bookmarks;
use crate::formats::{self, FileError};
use crate::scene::Scene;

#[derive(clap::Args)]
pub struct ListArgs {
    /// A file of scenes [default: the presets and your bookmarks]
    file: Option<PathBuf>,
    /// Print only the names of your bookmarks
    #[arg(long, conflicts_with_all = ["file", "json"])]
    bookmarks: bool,
    /// Write JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct ListRow {
    name: String,
    kind: &'static str,
    title: String,
    /// Why it cannot be drawn.
    #[serde(skip_serializing_if = "Option::is_none")]
    problem: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    bookmark: bool,
}

impl ListRow {
    fn new(name: &str, scene: Result<&Scene, FileError>) -> Self {
        let name = printable(name);
        match scene {
            Ok(scene) => Self {
                name,
                kind: scene.info().name,
                title: scene.title().to_owned(),
                problem: None,
                bookmark: false,
            },
            Err(error) => Self {
                title: name.clone(),
                name,
                kind: "unknown",
                problem: Some(error.to_string()),
                bookmark: false,
            },
        }
    }
}

fn presets_and_bookmarks() -> Vec<ListRow> {
    let presets = presets::all().iter();
    let presets = presets.map(|(name, scene)| ListRow::new(&names::for_preset(name), Ok(scene)));
    let bookmarks = bookmarks::all().into_iter().map(|item| ListRow {
        bookmark: true,
        ..ListRow::new(&names::for_bookmark(&item.name), item.scene())
    });
    presets.chain(bookmarks).collect()
}

pub fn run(arguments: &ListArgs) -> Result<(), Failure> {
    if arguments.bookmarks {
        let lines = names::of_bookmarks().into_iter().map(|name| name + "\n");
        return print(lines.collect::<String>().as_bytes());
    }
    let rows: Vec<ListRow> = match &arguments.file {
        Some(path) => formats::read(path, &[])?
            .iter()
            .map(|item| ListRow::new(&item.name, item.scene()))
            .collect(),
        None => presets_and_bookmarks(),
    };
    if arguments.json {
        return print_json(&serde_json::json!(rows));
    }
    let width = rows.iter().map(|row| row.name.chars().count()).max().unwrap_or(0).min(40);
    let lines: Vec<String> = rows
        .iter()
        .map(|ListRow { name, kind, title, problem, bookmark }| {
            let mark = if *bookmark { " (bookmark)" } else { "" };
            format!("{name:width$}  {kind:10}  {}{mark}\n", problem.as_ref().unwrap_or(title))
        })
        .collect();
    print_text(&lines.concat())
}
