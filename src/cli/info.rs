//! `selfsame info SCENE [KEY=VALUE]...`

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::progress::with_progress_bar;
use super::{Failure, print_json, print_text, scene_from};
use crate::display::DisplaySetup;
use crate::picture::Frame;
use crate::scene::RenderStats;

#[derive(clap::Args)]
pub struct InfoArgs {
    /// A scene file or a picture that selfsame wrote, a bookmark, or a preset
    scene: PathBuf,
    /// Settings to change
    #[arg(value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// Write JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &InfoArgs, display: &DisplaySetup) -> Result<(), Failure> {
    let scene = scene_from(&arguments.scene, &arguments.settings, display)?;
    let frame = Frame::square(160, 96);
    let stats = if scene.check_frame(frame).is_ok() {
        with_progress_bar(frame, |job| scene.analyze(job))?
    } else {
        RenderStats::default()
    };
    let entries = scene.entries();
    let facts = scene.facts(frame, &stats);
    if arguments.json {
        let values = entries.iter().map(|entry| (entry.name, entry.value.to_json()));
        let settings: Map<String, Value> = [("kind", scene.info().name.into())]
            .into_iter()
            .chain(values)
            .map(|(name, value)| (name.to_owned(), value))
            .collect();
        let facts: Map<String, Value> =
            facts.into_iter().map(|fact| (fact.name.to_owned(), fact.data)).collect();
        return print_json(&json!({ "settings": settings, "facts": facts }));
    }

    let mut lines = vec![format!("{} ({})", scene.title(), scene.info().name)];
    lines.extend(Some(scene.about().to_owned()).filter(|about| !about.is_empty()));
    lines.push("\nSettings".to_owned());
    let shown = entries.iter().filter(|entry| !["title", "about"].contains(&entry.name));
    lines.extend(shown.map(|entry| {
        format!("  {:22} {}", entry.name, entry.shown.replace(';', &format!(";\n{:25}", "")))
    }));
    lines.push("\nFacts".to_owned());
    lines.extend(facts.iter().map(|fact| format!("  {:22} {}", fact.label(), fact.text)));
    print_text(&(lines.join("\n") + "\n"))
}
