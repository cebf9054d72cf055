//! `selfsame list [FILE]`

use std::path::PathBuf;

use serde::Serialize;

use super::{Failure, print};
use crate::base::text::printable;
use crate::formats::scenes::presets;
use crate::formats::{self, FileError};
use crate::scene::Scene;

#[derive(clap::Args)]
pub struct ListArgs {
    /// A file of scenes [default: the presets]
    file: Option<PathBuf>,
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
            },
            Err(error) => Self {
                title: name.clone(),
                name,
                kind: "unknown",
                problem: Some(error.to_string()),
            },
        }
    }
}

pub fn run(arguments: &ListArgs) -> Result<(), Failure> {
    let rows: Vec<ListRow> = match &arguments.file {
        Some(path) => formats::read(path, &[])?
            .iter()
            .map(|item| ListRow::new(&item.name, item.scene()))
            .collect(),
        None => presets::all().iter().map(|(name, scene)| ListRow::new(name, Ok(scene))).collect(),
    };
    if arguments.json {
        return print(format!("{:#}\n", serde_json::json!(rows)).as_bytes());
    }
    let width = rows.iter().map(|row| row.name.chars().count()).max().unwrap_or(0).min(40);
    let lines: Vec<String> = rows
        .iter()
        .map(|ListRow { name, kind, title, problem }| {
            format!("{name:width$}  {kind:10}  {}\n", problem.as_ref().unwrap_or(title))
        })
        .collect();
    print(lines.concat().as_bytes())
}
