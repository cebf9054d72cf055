//! Reads TOML as a list of assignments, each with its place in the text.

use std::ops::Range;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::FileError;
use crate::base::text::quoted;
use crate::scene::{Assignment, Literal};

/// One `key = value`. A key within a table is called `table.key`, or `tables.1.key`.
#[derive(Clone, Debug)]
pub struct Statement {
    pub assignment: Assignment,
    /// The value's byte range in the text.
    pub span: Range<usize>,
    /// Where each of its items starts, if it is a list.
    pub items: Vec<usize>,
}

/// A line that is not TOML.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{} is not TOML: {reason}.{}", quoted(found), if found.contains('/') && !found.contains('"') { " Write a fraction in quotes: \"1/3\"." } else { "" })]
pub struct SyntaxError {
    pub line: usize,
    /// The text of that line.
    pub found: String,
    /// What the parser expected.
    pub reason: String,
}

/// The byte offset of each line's end.
pub struct LineIndex(Vec<usize>);

impl LineIndex {
    pub fn of(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(at, _)| at).collect())
    }

    /// The number of the line that holds the byte at `offset`, from 1.
    pub fn at(&self, offset: usize) -> usize {
        self.0.partition_point(|&end| end < offset) + 1
    }
}

/// Like `parse`, for the text of the file at `path`.
pub fn read(text: &str, path: &Path) -> Result<Vec<Statement>, FileError> {
    parse(text).map_err(|error| FileError::at(error.line, error).within(path))
}

pub fn parse(text: &str) -> Result<Vec<Statement>, SyntaxError> {
    // Text copied from a web page may have no-break spaces. Two spaces take the same number of
    // bytes, so offsets stay correct.
    let spaced = text.replace('\u{a0}', "  ");
    let table = DeTable::parse(text).or_else(|_| DeTable::parse(&spaced)).map_err(|error| {
        let line = LineIndex::of(text)
            .at(error.span().map_or(0, |span| span.start).min(text.trim_end().len()));
        let found = text.lines().nth(line - 1).unwrap_or_default().trim();
        SyntaxError {
            line,
            found: found.to_owned(),
            reason: error.message().trim_end_matches('.').to_owned(),
        }
    })?;
    Ok(statements("", table.get_ref()))
}

fn statements(prefix: &str, table: &DeTable<'_>) -> Vec<Statement> {
    let each = table.iter().map(|(key, value)| {
        let name = format!("{prefix}{}", key.get_ref());
        let items = match value.get_ref() {
            DeValue::Table(table) => return statements(&format!("{name}."), table),
            DeValue::Array(items) if items.iter().any(|item| item.get_ref().is_table()) => {
                let tables = items.iter().filter_map(|item| item.get_ref().as_table()).zip(1..);
                return tables
                    .flat_map(|(table, number)| statements(&format!("{name}.{number}."), table))
                    .collect();
            }
            DeValue::Array(items) => items.iter().map(|item| item.span().start).collect(),
            _ => Vec::new(),
        };
        vec![Statement {
            assignment: Assignment { name, value: literal(value) },
            span: value.span(),
            items,
        }]
    });
    each.flatten().collect()
}

fn literal(value: &Spanned<DeValue<'_>>) -> Literal {
    match value.get_ref() {
        DeValue::String(text) => Literal::text(text),
        DeValue::Integer(number) => {
            let value = i128::from_str_radix(number.as_str(), number.radix());
            Literal::Bare(value.map_or_else(|_| number.to_string(), |value| value.to_string()))
        }
        DeValue::Float(number) => Literal::Bare(number.to_string()),
        DeValue::Boolean(flag) => Literal::Bare(flag.to_string()),
        DeValue::Datetime(date) => Literal::text(date),
        DeValue::Array(items) => Literal::List(items.iter().map(literal).collect()),
        DeValue::Table(_) => Literal::text("{…}"),
    }
}

/// A value as TOML.
pub fn written(value: &Literal) -> String {
    match value {
        // TOML has no fractions, and its integers end at 2⁶³.
        Literal::Bare(text)
            if text.contains('/')
                || text.parse::<u64>().is_ok_and(|number| i64::try_from(number).is_err()) =>
        {
            format!("\"{text}\"")
        }
        Literal::Bare(text) => text.clone(),
        Literal::Text(text) => toml::Value::from(text.as_str()).to_string(),
        Literal::List(items) => {
            let texts: Vec<String> = items.iter().map(written).collect();
            match items.first() {
                Some(Literal::List(row)) if row.len() > 2 => {
                    format!("[\n  {},\n]", texts.join(",\n  "))
                }
                _ => format!("[{}]", texts.join(", ")),
            }
        }
    }
}
