//! Fractint's `.par`: entries of `name { key=value … }`, with the imaginary axis pointing up.

mod colors;
mod library;
mod release;
mod system;
mod view;

use std::path::Path;
use std::sync::Arc;

use super::fractint::FractintEntry;
use super::{Field, Fields, FileError, SceneBuilder, frm};
use library::{Category, Library};

#[cfg(test)]
pub(super) use system::TYPES;

/// Reads an entry when it is wanted, since that can mean searching other files.
pub type EntryReader = Box<dyn FnOnce() -> Result<SceneBuilder, FileError> + Send>;

struct ParEntry {
    name: String,
    line: usize,
    fields: Fields,
    is_closed: bool,
}

/// The lines with their numbers, with comments removed and continuation lines joined.
fn logical_lines(text: &str) -> Vec<(usize, String)> {
    let mut lines: Vec<(usize, String)> = Vec::new();
    let mut continues: bool = false;
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let code = line.split(';').next().unwrap_or_default().trim();
        let part = code.strip_suffix('\\').unwrap_or(code);
        match lines.last_mut().filter(|_| continues) {
            Some((_, last)) => last.push_str(part),
            None => lines.push((index + 1, part.to_owned())),
        }
        continues = part.len() < code.len();
    }
    lines
}

/// The parameter entries, followed by the formulas, IFSs and L-systems embedded in the file.
pub fn read(text: &str, path: &Path) -> Vec<(String, EntryReader)> {
    let library = Arc::new(Library::new(text, path));
    let own = entries(text).into_iter().map(|entry| -> (String, EntryReader) {
        let library = Arc::clone(&library);
        (entry.name.clone(), Box::new(move || entry.read(&library)))
    });
    let embedded = library.embedded().map(|(category, block)| -> (String, EntryReader) {
        let builder = match category {
            Category::Formulas => frm::scene(block),
            Category::Systems => block.system(),
            Category::Curves => block.curve(),
        };
        (block.name.clone(), Box::new(|| builder))
    });
    // Beside the entries that use them, formulas are only parts, and `FILE` must still mean its one entry.
    let mut all: Vec<_> = own.collect();
    let has_entries = !all.is_empty();
    all.extend(
        embedded.filter(|(name, _)| !(has_entries && name.to_lowercase().starts_with("frm:"))),
    );
    all
}

fn entries(text: &str) -> Vec<ParEntry> {
    let mut entries = Vec::<ParEntry>::new();
    let mut is_open = false;
    let mut name = String::new();
    for (line, code) in logical_lines(text) {
        for word in code.replace('{', " { ").replace('}', " } ").split_whitespace() {
            match (word, entries.last_mut().filter(|_| is_open)) {
                // An entry that was never closed ends where the next begins.
                ("{", _) => {
                    entries.push(ParEntry {
                        name: std::mem::take(&mut name),
                        line,
                        fields: Fields::default(),
                        is_closed: false,
                    });
                    is_open = true;
                }
                ("}", entry) => {
                    if let Some(entry) = entry {
                        entry.is_closed = true;
                    }
                    is_open = false;
                    name = String::new();
                }
                (_, Some(entry)) if word.contains('=') => {
                    entry.fields.0.extend(Field::of_word(word, line));
                }
                // The first versions wrote no number after it.
                (_, Some(entry)) if word.eq_ignore_ascii_case("reset") => {
                    entry.fields.0.extend(Field::of_word("reset=0", line));
                }
                _ => word.clone_into(&mut name),
            }
        }
    }
    // Names with a colon are embedded formulas and systems.
    entries.retain(|entry| {
        !entry.name.is_empty()
            && !entry.name.eq_ignore_ascii_case("comment")
            && !entry.name.contains(':')
    });
    entries
}

impl ParEntry {
    fn read(self, library: &Library) -> Result<SceneBuilder, FileError> {
        let fields = &self.fields;
        let name = fields.get("type").map_or("mandel".to_owned(), |kind| kind.value.to_lowercase());
        let builder = match name.as_str() {
            "ifs" | "ifs3d" => library.load(Category::Systems, fields, FractintEntry::system),
            "lsystem" => library.load(Category::Curves, fields, FractintEntry::curve).and_then(
                |mut builder| {
                    if let Some(params) = fields.get("params") {
                        builder.set("step", params.numbers()?[0].to_f64().trunc(), Some(params));
                    }
                    Ok(builder)
                },
            ),
            _ => system::scene(&name, fields, self.line, library),
        };
        let mut builder =
            builder.map_err(|error| FileError { line: error.line.or(Some(self.line)), ..error })?;
        builder.warn_unless_closed(self.is_closed);
        builder.warn_of_slips(
            fields,
            &[
                "type",
                "center-mag",
                "corners",
                "maxiter",
                "params",
                "function",
                "bailout",
                "colors",
            ],
        );
        Ok(builder)
    }
}
