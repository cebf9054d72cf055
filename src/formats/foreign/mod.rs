//! Other programs' files. Each reader translates its file into our settings, and names any
//! field that would change the picture in a way that we cannot draw.

pub mod color_map;
pub mod deep_toml;
mod error;
#[cfg(test)]
mod formula_tests;
pub mod fractint;
pub mod frm;
pub mod kfr;
pub mod par;
mod table;
pub mod unread;
pub mod xpf;

use std::fmt::Display;

use nalgebra::Matrix2;

use super::{FileError, LoadedScene};
use crate::base::text::quoted;
use crate::base::{Decimal, FloatExp, NotDecimal};
use crate::kinds::MOST_ITERATIONS;
use crate::picture::Orientation;
use crate::scene::{Assignment, Literal, planar};
use error::{FieldProblem, ForeignError};

/// An entry's name, and what has been read of it.
pub type NamedEntry = (String, Result<SceneBuilder, FileError>);

/// One `name = value` of any of these formats.
#[derive(Clone, Debug)]
pub struct Field {
    line: usize,
    name: String,
    value: String,
}

impl Field {
    /// Reads `name=value`.
    fn of_word(word: &str, line: usize) -> Option<Self> {
        word.split_once('=').map(|(name, value)| Self {
            line,
            name: name.to_owned(),
            value: value.to_owned(),
        })
    }

    /// The numbers between its slashes. One that is left out is 0.
    fn numbers(&self) -> Result<Vec<Decimal>, FileError> {
        self.value
            .split('/')
            .map(|part| self.part(if part.is_empty() { "0" } else { part }))
            .collect()
    }

    fn error(&self, problem: FieldProblem) -> FileError {
        FileError::at(
            self.line,
            ForeignError::Field { name: self.name.clone(), value: self.value.clone(), problem },
        )
    }

    /// The error for a value that asks for a feature that selfsame does not draw.
    fn refusal(&self, what: &'static str) -> FileError {
        self.error(FieldProblem::Unsupported(what))
    }

    fn number(&self) -> Result<Decimal, FileError> {
        self.part(&self.value)
    }

    /// Parses `text`, which is one of several numbers in the value.
    fn part(&self, text: &str) -> Result<Decimal, FileError> {
        text.parse().map_err(|cause| {
            self.error(match cause {
                NotDecimal::TooLong => FieldProblem::PastLimits,
                _ => FieldProblem::NotANumber,
            })
        })
    }

    fn positive(&self) -> Result<FloatExp, FileError> {
        Some(self.number()?.to_float_exp())
            .filter(|number| number.mantissa() > 0.0)
            .ok_or_else(|| self.error(FieldProblem::NotPositive))
    }

    /// Whether it is 0, false or empty.
    fn is_off(&self) -> bool {
        ["", "false", "#f", "no", "n"].contains(&self.value.to_lowercase().as_str())
            || self.number().ok() == Some(Decimal::default())
    }
}

/// A file's fields. Names ignore case, and the last of any duplicates wins.
#[derive(Debug, Default)]
struct Fields(pub Vec<Field>);

impl Fields {
    fn get(&self, name: &str) -> Option<&Field> {
        self.0.iter().rev().find(|field| field.name.eq_ignore_ascii_case(name))
    }

    fn require(&self, name: &str) -> Result<&Field, FileError> {
        self.get(name).ok_or_else(|| FileError::new(ForeignError::Missing(name.to_owned())))
    }

    /// The number in a field, or 0 if there is no such field.
    fn number(&self, name: &str) -> Result<f64, FileError> {
        self.get(name).map_or(Ok(0.0), |field| Ok(field.number()?.to_f64()))
    }

    fn is_on(&self, name: &str) -> bool {
        self.get(name).is_some_and(|field| !field.is_off())
    }

    /// Fails if any of these fields is present and not off. Each is paired with the feature that it
    /// enables.
    fn refuse(&self, unwanted: &[(&str, &'static str)]) -> Result<(), FileError> {
        let mut asked = unwanted.iter().filter_map(|&(name, what)| {
            Some(self.get(name).filter(|field| !field.is_off())?.refusal(what))
        });
        asked.next().map_or(Ok(()), Err)
    }
}

/// A scene being put together. It remembers which line each setting came from.
#[derive(Debug, Default)]
pub struct SceneBuilder {
    kind: Option<&'static str>,
    /// Each setting with its line number, or with the line number of each of its items.
    settings: Vec<(Assignment, Vec<usize>)>,
    /// Each field that is not followed, in a scene that can still be drawn.
    warnings: Vec<String>,
}

impl SceneBuilder {
    fn of(kind: &'static str) -> Self {
        Self { kind: Some(kind), ..Self::default() }
    }

    fn set(&mut self, name: &str, value: impl Display, source: Option<&Field>) {
        self.put(name, Literal::text(value), source.iter().map(|field| field.line).collect());
    }

    /// Sets a list, given each item with its line number.
    fn list(&mut self, name: &str, items: Vec<(usize, Literal)>) {
        let (lines, items) = items.into_iter().unzip();
        self.put(name, Literal::List(items), lines);
    }

    fn put(&mut self, name: &str, value: Literal, lines: Vec<usize>) {
        self.settings.push((Assignment::new(name, value), lines));
    }

    /// Takes a field's value as it stands, if the file has it.
    fn copy(&mut self, name: &str, source: Option<&Field>) {
        if let Some(field) = source {
            self.set(name, &field.value, source);
        }
    }

    /// Sets the iteration limit, if the file has one. Some write the largest integer for "no limit".
    fn set_iterations(&mut self, source: Option<&Field>) {
        let is_past = |field: &&Field| {
            field.number().is_ok_and(|limit| limit.to_f64() > MOST_ITERATIONS as f64)
        };
        match source.filter(is_past) {
            Some(_) => self.set("iterations", MOST_ITERATIONS, source),
            None => self.copy("iterations", source),
        }
    }

    /// Sets the view, for the programs in which its height is 4/zoom.
    fn locate(&mut self, re: &Field, im: &Field, zoom: &Field) -> Result<(), FileError> {
        // A zoom that is too deep comes with too many digits, and is the better thing to name.
        self.set_radius(FloatExp::from(2.0) / zoom.positive()?, zoom)?;
        self.set("center", format!("{},{}", re.number()?, im.number()?), Some(re));
        Ok(())
    }

    fn set_radius(&mut self, radius: FloatExp, source: &Field) -> Result<(), FileError> {
        if radius.mantissa() > 0.0 && radius.log10() < f64::from(planar::RADIUS.least_power) - 1e-9
        {
            return Err(source.error(FieldProblem::PastLimits));
        }
        self.set("radius", radius.rounded(15), Some(source));
        Ok(())
    }

    /// Sets the view's orientation, from the steps in the plane that lead right and up on the screen.
    fn orient(&mut self, right_and_up: Matrix2<f64>, source: Option<&Field>) {
        let orientation = Orientation::along(right_and_up).rounded(1.0 + 1e-9);
        self.set("mirror", orientation.is_mirrored, None);
        self.set("rotate", orientation.degrees, source);
        self.set("stretch", orientation.stretch, source);
        self.set("stretch_angle", orientation.stretch_degrees, source);
    }

    /// Sets the escape radius, from a field that holds its square.
    fn set_bailout(&mut self, squared: Option<&Field>) -> Result<(), FileError> {
        let Some(squared) = squared else { return Ok(()) };
        let radius = squared.positive()?.to_f64().sqrt();
        if radius < 2.0 {
            self.warn(squared, "but selfsame uses 4, its least");
        }
        self.set("bailout", radius.clamp(2.0, 1e12), Some(squared));
        Ok(())
    }

    fn warn(&mut self, Field { name, value, .. }: &Field, what: &str) {
        self.warnings.push(format!("{name} is {}, {what}.", quoted(value)));
    }

    fn warn_unless_closed(&mut self, is_closed: bool) {
        self.warnings.extend(
            (!is_closed)
                .then(|| "The entry has no closing brace, so it may be cut short.".to_owned()),
        );
    }

    /// Warns of each field whose name is nearly one of `keys`. Any other belongs to its own program.
    fn warn_of_slips(&mut self, fields: &Fields, keys: &[&str]) {
        for field in &fields.0 {
            let name = field.name.to_lowercase();
            let is_near = |key: &&&str| strsim::osa_distance(key, &name) <= 1 + key.len() / 12;
            if name.is_empty() {
                self.warnings
                    .push("A key is ignored, since a blank stands before its `=`.".to_owned());
            } else if let Some(key) =
                keys.iter().find(is_near).filter(|_| !keys.contains(&name.as_str()))
            {
                self.warnings
                    .push(format!("{} is ignored. Did you mean `{key}`?", quoted(&field.name)));
            }
        }
    }

    fn lacks_coloring(&mut self, field: &Field) {
        self.warn(field, "a colouring that selfsame lacks");
    }

    /// Builds the scene. If no kind was set, it is a Julia set if `c` was, and else the Mandelbrot
    /// set.
    pub fn finish(self, title: &str, defaults: &[Assignment]) -> Result<LoadedScene, FileError> {
        let kind = if self.settings.iter().any(|(given, _)| given.name == "c") {
            "julia"
        } else {
            "mandelbrot"
        };
        let title = Assignment::text("title", title.chars().take(100).collect::<String>());
        let assignments: Vec<Assignment> = defaults
            .iter()
            .chain([&title])
            .chain(self.settings.iter().map(|(given, _)| given))
            .cloned()
            .collect();
        let warning = (!self.warnings.is_empty()).then(|| self.warnings.join(" "));
        let scene = crate::kinds::new_scene(self.kind.unwrap_or(kind), &assignments);
        scene.map(|scene| LoadedScene { scene, import_warning: warning }).map_err(|error| {
            let source =
                self.settings.iter().find(|(given, _)| Some(&given.name) == error.setting.as_ref());
            FileError {
                line: source.and_then(|(_, lines)| {
                    lines.get(error.item.unwrap_or(0)).or(lines.first()).copied()
                }),
                ..FileError::new(error)
            }
        })
    }
}

#[cfg(test)]
mod tests;
