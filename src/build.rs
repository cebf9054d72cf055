//! Embeds every file of `presets/`, so that adding a preset or a lesson is adding a file.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=presets");
    embed("presets", "presets.rs")?;
    embed("presets/tours", "tours.rs")
}

/// Writes a list of each file's name and text.
fn embed(folder: &str, target: &str) -> Result<(), Box<dyn Error>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        names.extend(file.strip_suffix(".toml").map(str::to_owned));
    }
    names.sort();
    let mut list = String::new();
    for name in names {
        let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/{folder}/{name}.toml")"#);
        writeln!(list, "({name:?}, include_str!({path})),")?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join(target), format!("&[{list}]"))?)
}
