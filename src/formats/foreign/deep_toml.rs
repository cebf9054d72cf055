//! The TOML of Fraktaler 3 and of rust-fractal.

use super::{Field, Fields, FileError, SceneBuilder};
use crate::formats::document::{self, Statement};
use crate::picture::orientation::{reflection, rotation, squeeze};

/// Reads either format. `None` if the file is in neither.
pub fn read(text: &str, statements: &[Statement]) -> Option<Result<SceneBuilder, FileError>> {
    let lines = document::LineIndex::of(text);
    let field = |Statement { assignment, span, .. }: &Statement| Field {
        line: lines.at(span.start),
        name: assignment.name.clone(),
        value: assignment.value.to_string(),
    };
    let fields = Fields(statements.iter().map(field).collect());
    let is_fraktaler = fields.0.iter().any(|field| {
        field.name.to_lowercase().starts_with("location.") || field.value == "fraktaler-3"
    });
    match (fields.get("kind"), is_fraktaler, fields.get("real")) {
        (None, true, _) => Some(fraktaler(&fields)),
        (None, false, Some(_)) => Some(rust_fractal(&fields)),
        _ => None,
    }
}

fn fraktaler(fields: &Fields) -> Result<SceneBuilder, FileError> {
    fields.refuse(&[
        ("transform.exponential_map", "the exponential map"),
        ("formula.1.neg_x", "a formula that negates"),
        ("formula.1.opcodes", "a formula of opcodes"),
    ])?;
    if let Some(second) = fields.0.iter().find(|field| {
        field.name.to_lowercase().starts_with("formula.") && !field.name.contains(".1.")
    }) {
        return Err(second.refusal("a hybrid of several formulas"));
    }
    // Fraktaler omits settings that have their default value.
    let or = |name: &str, value: &str| {
        fields.get(name).cloned().unwrap_or_else(|| Field {
            line: 1,
            name: name.to_owned(),
            value: value.to_owned(),
        })
    };
    let mut builder = SceneBuilder::default();
    builder.locate(
        &or("location.real", "0"),
        &or("location.imag", "0"),
        &or("location.zoom", "1"),
    )?;
    builder.warn_of_slips(
        fields,
        &["location.real", "location.imag", "location.zoom", "bailout.iterations"],
    );
    builder.set_iterations(Some(&or("bailout.iterations", "1024")));
    builder.copy("power", fields.get("formula.1.power"));
    match (fields.is_on("formula.1.abs_x"), fields.is_on("formula.1.abs_y")) {
        (true, true) => {
            fields.refuse(&[("formula.1.neg_y", "a formula that negates")])?;
            builder.set("formula", "ship", None);
        }
        (false, false) if fields.is_on("formula.1.neg_y") => {
            builder.set("formula", "tricorn", None);
        }
        (false, false) => {}
        _ => fields.refuse(&[
            ("formula.1.abs_x", "a fold of one part alone"),
            ("formula.1.abs_y", "a fold of one part alone"),
        ])?,
    }
    let is_mirrored = fields.is_on("transform.reflect");
    let angle = or("transform.rotate", "0");
    let degrees = angle.number()?.to_f64() % 360.0 * if is_mirrored { -1.0 } else { 1.0 };
    if fields.is_on("transform.stretch_amount") {
        let stretch = squeeze(
            (fields.number("transform.stretch_amount")? / 100.0).exp2(),
            fields.number("transform.stretch_angle")?,
        );
        builder.orient(
            rotation(degrees) * stretch * reflection(is_mirrored),
            fields.get("transform.stretch_amount"),
        );
    } else {
        builder.set("mirror", is_mirrored, None);
        builder.set("rotate", degrees, Some(&angle));
    }
    Ok(builder)
}

fn rust_fractal(fields: &Fields) -> Result<SceneBuilder, FileError> {
    let mut builder = SceneBuilder::default();
    builder.locate(fields.require("real")?, fields.require("imag")?, fields.require("zoom")?)?;
    builder.set_iterations(fields.get("iterations"));
    builder.copy("power", fields.get("fractal_power"));
    builder.set("mirror", true, None);
    if let Some(angle) = fields.get("rotate") {
        builder.set("rotate", angle.number()?.to_f64() % 360.0, Some(angle));
    }
    match fields.get("fractal_type").map(|kind| (kind, kind.value.to_lowercase())) {
        Some((kind, name)) if name == "burningship" => builder.set("formula", "ship", Some(kind)),
        Some((kind, name)) if name != "mandelbrot" => return Err(kind.refusal("that formula")),
        _ => {}
    }
    Ok(builder)
}
