//! Fractint's `.frm`: entries of `name { start : loop, test }`.

use super::fractint::{FractintEntry, blocks};
use super::{FileError, NamedEntry, SceneBuilder};
use crate::fractal::escape::code::{Code, CodeError, Symmetry, one_line};

pub fn read(text: &str) -> Vec<NamedEntry> {
    blocks(text).0.iter().map(|block| (block.name.clone(), scene(block))).collect()
}

pub fn scene(block: &FractintEntry) -> Result<SceneBuilder, FileError> {
    let mut builder = SceneBuilder::of("formula");
    builder.set("code", code(block)?.text(), None);
    builder.set("symmetry", symmetry(block), None);
    builder.set("zero_ends", "division", None);
    builder.warn_unless_closed(block.is_closed);
    Ok(builder)
}

/// An entry without a colon is all loop, and never a single expression.
pub fn code(block: &FractintEntry) -> Result<Code, FileError> {
    let text = block.text();
    let text = if one_line(&text).0.contains(':') { text } else { format!(":{text}") };
    text.parse().map_err(|error: CodeError| FileError::at(block.line_of(error.line), error))
}

/// The symmetry in the brackets after its name. Fractint ignores one that it does not know.
pub fn symmetry(block: &FractintEntry) -> &'static str {
    let declared = block.head.split(['(', ')']).nth(1).unwrap_or_default().trim();
    let mut names = Symmetry::ALL.iter().map(|(name, _)| *name);
    names.find(|name| name.eq_ignore_ascii_case(declared)).unwrap_or("none")
}
