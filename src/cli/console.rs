//! Writes results and messages, in ASCII where the terminal or the locale has nothing else.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::sync::OnceLock;

use serde_json::Value;

use super::Failure;
use crate::base::text::printable;
use crate::display::DisplaySetup;
use crate::term::Repertoire;

static IS_ASCII: OnceLock<bool> = OnceLock::new();

/// Decides between UTF-8 and ASCII, if nothing has been written yet. Returns whether it is ASCII.
pub fn adapt_to(display: &DisplaySetup) -> bool {
    *IS_ASCII.get_or_init(|| display.options().repertoire == Repertoire::Ascii)
}

fn is_ascii() -> bool {
    IS_ASCII.get().copied().unwrap_or_else(|| adapt_to(&DisplaySetup::detect()))
}

/// Text for a person to read.
fn legible(text: &str) -> String {
    if !is_ascii() {
        return text.to_owned();
    }
    // As wide as it was, so that the columns of a table stay.
    let text = text.replace(" ± ", "+/-");
    let lines = text.split('\n').map(|line| deunicode::deunicode_with_tofu(line, "?"));
    lines.collect::<Vec<_>>().join("\n")
}

/// Writes to standard output what must stay as it is: a picture, a table of data, or names to type.
pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    Ok(out.write_all(bytes).and_then(|()| out.flush())?)
}

pub fn print_text(text: &str) -> Result<(), Failure> {
    print(legible(text).as_bytes())
}

/// In ASCII its other characters are escaped, so that none is lost.
pub fn print_json(value: &Value) -> Result<(), Failure> {
    let text = format!("{value:#}\n");
    if !is_ascii() {
        return print(text.as_bytes());
    }
    let mut escaped = String::new();
    for unit in text.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ ..0x80) => escaped.push(byte.into()),
            _ => _ = write!(escaped, "\\u{unit:04x}"),
        }
    }
    print(escaped.as_bytes())
}

/// Writes lines to standard error, ignoring failure since it may be closed.
pub fn complain(text: &str) {
    let _ = writeln!(io::stderr(), "{}", legible(text));
}

pub fn warn(message: &impl ToString) {
    complain(&format!("selfsame: {}", printable(&message.to_string())));
}
