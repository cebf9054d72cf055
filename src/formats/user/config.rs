//! The configuration file.

use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::formats::document::{self, Statement, SyntaxError};
use crate::formats::output::{Destination, Durability, Existing};
use crate::formats::{FileError, input};
use crate::scene::Assignment;

/// After this many bad lines, the whole file is ignored.
const MOST_BAD_LINES: usize = 20;

/// Passes each setting in the file to `apply`, and returns the errors. A bad line does not affect
/// the others, and a missing file is not an error.
pub fn read(
    path: &Path,
    mut apply: impl FnMut(&Assignment) -> Result<(), FileError>,
) -> Vec<FileError> {
    let text = match text_of(path) {
        Ok(text) => text,
        Err(error) => return vec![error],
    };
    let (statements, errors) = parse_around_errors(&text);
    let mut errors: Vec<_> =
        errors.into_iter().map(|error| FileError::at(error.line, error)).collect();
    let lines = document::LineIndex::of(&text);
    for Statement { assignment, span, .. } in &statements {
        errors.extend(
            apply(assignment).err().map(|cause| FileError::at(lines.at(span.start), cause)),
        );
    }
    errors.sort_by_key(|error| error.line);
    errors.into_iter().map(|error| error.within(path)).collect()
}

/// Sets one key at the top level of a TOML file. The rest stays as the user wrote it, with its
/// encoding and its line ends.
pub fn keep(path: &Path, assignment: &Assignment) -> Result<(), FileError> {
    let destination = Destination::own(path, Existing::Replace, Durability::Synced)?;
    let bytes = if path.is_file() {
        input::bytes(input::open(path)?, input::LARGEST_TEXT, path)?
    } else {
        Vec::new()
    };
    input::decoded(&bytes, path)?;
    let encoding = input::encoding(&bytes);
    let mut text = encoding.decode_without_bom_handling(&bytes).0.into_owned();
    // Each replacement takes as many bytes as it had, so that places in the two texts agree.
    let plain = text.replace("\r\n", " \n").replace('\r', "\n").replace('\x1a', " ");
    let start = if plain.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    let value = document::written(&assignment.value);
    let statements = parse_around_errors(&plain[start..]).0;
    if let Some(known) = statements.iter().find(|known| known.assignment.name == assignment.name) {
        text.replace_range(start + known.span.start..start + known.span.end, &value);
    } else {
        let is_comment = |line: &&str| line.starts_with('#') && line.ends_with('\n');
        let heading: usize =
            plain[start..].split_inclusive('\n').take_while(is_comment).map(str::len).sum();
        let end = ["\r\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n");
        text.insert_str(start + heading, &format!("{} = {value}{end}", assignment.name));
    }
    destination.write(|out| out.write_all(&encoded(&text, encoding)))
}

fn encoded(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    if encoding == UTF_16LE {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    } else if encoding == UTF_16BE {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    } else {
        // A new value may have letters that Latin-1 lacks.
        let (bytes, _, is_lossy) = encoding.encode(text);
        if is_lossy { text.into() } else { bytes.into() }
    }
}

fn text_of(path: &Path) -> Result<String, FileError> {
    if path.is_file() { input::text(input::open(path)?, path) } else { Ok(String::new()) }
}

/// Parses the text, replacing each invalid line with spaces so that byte offsets stay correct.
fn parse_around_errors(text: &str) -> (Vec<Statement>, Vec<SyntaxError>) {
    let mut lines: Vec<String> = text.split('\n').map(str::to_owned).collect();
    let mut errors = Vec::new();
    while errors.len() < MOST_BAD_LINES {
        match document::parse(&lines.join("\n")) {
            Ok(statements) => return (statements, errors),
            Err(error) => {
                // The parser reports an unclosed list on a later line, so look back for a line that
                // is invalid by itself.
                let alone = |line: usize| {
                    Some(SyntaxError { line, ..document::parse(&lines[line - 1]).err()? })
                };
                let error = (1..=error.line).rev().find_map(alone).unwrap_or(error);
                lines[error.line - 1] = " ".repeat(lines[error.line - 1].len());
                errors.push(error);
            }
        }
    }
    (Vec::new(), errors)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    const UNTIDY: &str = "# mine\nglyphs = braille\ncolors = \"256\" # why not\nlist = [1,\nmouse = false\n[keys]\nundo = \"z\"\n";

    fn file(text: &str) -> tempfile::NamedTempFile {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(text.as_bytes()).unwrap();
        file
    }

    #[test]
    fn bad_lines_are_named_and_the_good_ones_count() {
        let file = file(UNTIDY);
        let mut names = Vec::new();
        let errors = read(file.path(), |assignment| {
            names.push(assignment.name.clone());
            if assignment.name == "mouse" { Err(FileError::new(std::fmt::Error)) } else { Ok(()) }
        });
        assert_eq!(names, ["colors", "mouse", "keys.undo"]);
        assert_eq!(errors.iter().map(|error| error.line).collect::<Vec<_>>(), [2, 4, 5].map(Some));
    }

    #[test]
    fn keeping_a_choice_changes_nothing_else() {
        let file = file(UNTIDY);
        keep(file.path(), &"colors=16".parse().unwrap()).unwrap();
        keep(file.path(), &"palette=gold".parse().unwrap()).unwrap();
        let expected =
            UNTIDY.replace("256", "16").replace("# mine\n", "# mine\npalette = \"gold\"\n");
        assert_eq!(std::fs::read_to_string(file.path()).unwrap(), expected);
    }

    #[test]
    fn keeping_a_choice_keeps_the_encoding_and_the_line_ends() {
        let savings: [fn(&str) -> Vec<u8>; 6] = [
            |text| text.replace('\n', "\r\n").into(),
            |text| text.replace('\n', "\r").into(),
            |text| format!("\u{feff}{text}\x1a").into(),
            |text| text.chars().map(|character| character as u8).collect(),
            |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        for saved in savings {
            let file = file("");
            std::fs::write(file.path(), saved("# é\n# ü\ncolors = \"256\"\n")).unwrap();
            keep(file.path(), &"colors=16".parse().unwrap()).unwrap();
            keep(file.path(), &"mouse=no".parse().unwrap()).unwrap();
            let expected = saved("# é\n# ü\nmouse = \"no\"\ncolors = \"16\"\n");
            assert_eq!(std::fs::read(file.path()).unwrap(), expected);
        }
    }
}
