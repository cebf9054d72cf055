//! Kalles Fraktaler's `.kfr`: lines of `Key: value`, with the imaginary axis pointing down.

use super::error::ForeignError;
use super::{Field, Fields, FileError, SceneBuilder};
use crate::base::{Decimal, FloatExp};
use crate::scene::{Literal, Scene};

/// The `Ratio` of a view that is not stretched.
const PLAIN_RATIO: f64 = 360.0;
const HIGHEST_SHIP_POWER: u64 = 5;

pub fn read(text: &str) -> Result<SceneBuilder, FileError> {
    let field = |(index, line): (usize, &str)| {
        let (name, value) = line.split_once(':')?;
        Some(Field {
            line: index + 1,
            name: name.trim().to_owned(),
            value: value.trim().to_owned(),
        })
    };
    let fields = Fields(text.lines().enumerate().filter_map(field).collect());
    fields.refuse(&[
        ("SeedR", "an orbit that starts away from 0"),
        ("SeedI", "an orbit that starts away from 0"),
        ("FactorAI", "a factor before the power"),
        ("UseHybridFormula", "a hybrid formula"),
        ("ExponentialMap", "the exponential map"),
        ("StretchAmount", "a stretched view"),
        ("RotateAngle", "this program's rotated views"),
        ("Rotate", "this program's rotated views"),
    ])?;
    if let Some(factor) =
        fields.get("FactorAR").filter(|factor| factor.number().ok() != Some(Decimal::new(1, 0)))
    {
        return Err(factor.refusal("a factor before the power"));
    }

    let mut builder = SceneBuilder::default();
    builder.locate(fields.require("Re")?, fields.require("Im")?, fields.require("Zoom")?)?;
    if let Some(ratio) = fields.get("Ratio")
        && ratio.number().is_ok_and(|ratio| (ratio.to_f64() / PLAIN_RATIO - 1.0).abs() > 1e-3)
    {
        builder.warn(ratio, "which stretches the view. selfsame shows the place unstretched");
    }
    builder.copy("iterations", fields.get("Iterations"));
    builder.copy("power", fields.get("Power"));
    builder.set("mirror", !fields.is_on("ImagPointsUp"), None);
    match fields.get("FractalType").filter(|kind| !kind.is_off()) {
        Some(kind) if kind.value == "1" => builder.set("formula", "ship", Some(kind)),
        Some(kind) => return Err(kind.refusal("any type but 0 (Mandelbrot) and 1 (Burning Ship)")),
        None => {}
    }
    Ok(builder)
}

/// The scene as a `.kfr` file, or an error if the format cannot hold it. `automatic` gives the
/// iteration limit that `auto` stands for, and `warn` is told what the other program cannot draw.
pub fn written(
    scene: &Scene,
    automatic: impl FnOnce() -> Option<u32>,
    warn: impl FnOnce(&str),
) -> Result<String, ForeignError> {
    let entries = scene.entries();
    let value = |name: &str| {
        entries
            .iter()
            .find(|entry| entry.name == name)
            .map_or_else(|| Literal::text(""), |entry| entry.value.clone())
    };
    let (center, radius) =
        (value("center").items(), value("radius").decimal().map(|radius| radius.to_float_exp()));
    let ([re, im], Ok(radius), "mandelbrot") = (&center[..], radius, scene.info().name) else {
        return Err(ForeignError::KindNotInKfr(scene.info().name));
    };
    if value("rotate").to_string() != "0" {
        return Err(ForeignError::RotationNotInKfr);
    }
    let is_ship = value("formula").to_string() == "ship";
    if is_ship
        && value("power").to_string().parse().is_ok_and(|power: u64| power > HIGHEST_SHIP_POWER)
    {
        warn(&format!(
            "Kalles Fraktaler has only powers 2 to {HIGHEST_SHIP_POWER} of the Burning Ship, so it will draw another set."
        ));
    }
    let lines = [
        ("Re", re.to_string()),
        ("Im", im.to_string()),
        ("Zoom", (FloatExp::from(2.0) / radius).rounded(15).to_string().to_uppercase()),
        (
            "Iterations",
            Some(value("iterations").to_string())
                .filter(|limit| limit != "auto")
                .unwrap_or_else(|| automatic().unwrap_or(1000).to_string()),
        ),
        ("Power", value("power").to_string()),
        ("FractalType", u8::from(is_ship).to_string()),
        ("ImagPointsUp", u8::from(value("mirror").to_string() == "false").to_string()),
    ];
    Ok(lines.map(|(name, value)| format!("{name}: {value}\r\n")).concat())
}
