//! A value as it is written, in a file or after `KEY=`.

use std::fmt;
use std::str::FromStr;

use serde_json::Value;

use super::{SettingError, ValueError};
use crate::base::Decimal;
use crate::scene::SceneError;

/// A value that has not yet been parsed as any setting's type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Text(String),
    /// A number or a boolean, which files hold without quotes. It stays text, so no digit is lost.
    Bare(String),
    List(Vec<Self>),
}

impl Literal {
    pub fn text(text: impl fmt::Display) -> Self {
        Self::Text(text.to_string())
    }

    pub fn number(number: f64) -> Self {
        let is_plain = number == 0.0 || (1e-6..1e15).contains(&number.abs());
        Self::Bare(if is_plain { (number + 0.0).to_string() } else { format!("{number:e}") })
    }

    /// The trimmed text. A list is an error.
    pub fn word(&self) -> Result<&str, ValueError> {
        match self {
            Self::Text(text) | Self::Bare(text) => Ok(text.trim()),
            Self::List(_) => Err(ValueError::Invalid),
        }
    }

    pub fn decimal(&self) -> Result<Decimal, ValueError> {
        self.word()?.parse().map_err(|_| ValueError::Invalid)
    }

    /// A list's items, or the parts of `a,b,c`.
    pub fn items(&self) -> Vec<Self> {
        match self {
            Self::List(items) => items.clone(),
            Self::Text(text) | Self::Bare(text) => {
                let inner = text.trim().trim_start_matches(['[', '(']).trim_end_matches([']', ')']);
                let parts: Vec<&str> = if inner.contains(',') {
                    inner.split(',').collect()
                } else {
                    inner.split_whitespace().collect()
                };
                parts.into_iter().map(|part| Self::text(part.trim().trim_matches('"'))).collect()
            }
        }
    }

    /// A list's items, or the parts of `a,b;c,d` or of `[[a,b],[c,d]]`.
    pub fn rows(&self) -> Vec<Self> {
        match self {
            Self::List(rows) => rows.clone(),
            Self::Text(text) | Self::Bare(text) => text
                .split([';', ']'])
                .map(|row| row.trim_start_matches([',', '[', ' ']))
                .filter(|row| !row.trim().is_empty())
                .map(Self::text)
                .collect(),
        }
    }

    pub fn to_json(&self) -> Value {
        match self {
            Self::Text(text) => text.as_str().into(),
            Self::Bare(text) => text.parse().unwrap_or_else(|_| {
                self.decimal()
                    .map_or_else(|_| text.as_str().into(), |fraction| fraction.to_f64().into())
            }),
            Self::List(items) => items.iter().map(Self::to_json).collect(),
        }
    }
}

/// Formats the value as it would be typed after `KEY=`.
impl fmt::Display for Literal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) | Self::Bare(text) => out.write_str(text),
            Self::List(items) => {
                let separator =
                    if matches!(items.first(), Some(Self::List(_))) { ";" } else { "," };
                out.write_str(
                    &items.iter().map(Self::to_string).collect::<Vec<_>>().join(separator),
                )
            }
        }
    }
}

/// One `KEY=VALUE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    pub name: String,
    pub value: Literal,
}

impl Assignment {
    pub fn new(name: &str, value: Literal) -> Self {
        Self { name: name.to_owned(), value }
    }

    pub fn text(name: &str, value: impl fmt::Display) -> Self {
        Self::new(name, Literal::text(value))
    }
}

/// Reads `KEY=VALUE`.
impl FromStr for Assignment {
    type Err = SceneError;

    fn from_str(text: &str) -> Result<Self, SceneError> {
        let (name, value) = text
            .split_once('=')
            .ok_or_else(|| SceneError::new(SettingError::NotAnAssignment(text.to_owned())))?;
        Ok(Self::text(name.trim(), value))
    }
}
