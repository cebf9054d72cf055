//! Kalles Fraktaler's `.kfr`: lines of `Key: value`, with the imaginary axis pointing down.

use super::error::ForeignError;
use super::{Field, Fields, FileError, SceneBuilder};
use crate::base::{Decimal, FloatExp};
use crate::picture::orientation::{reflection, rotation, squeeze};
use crate::scene::{Literal, Scene};

/// The `Ratio` of a view that is not stretched.
const PLAIN_RATIO: f64 = 360.0;
/// Each value of `formula`, and its `FractalType`.
const TYPES: [(&str, &str); 3] = [("mandelbrot", "0"), ("ship", "1"), ("tricorn", "4")];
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
        ("Rotate", "the rotation of this program's old versions"),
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
    builder.set_iterations(fields.get("Iterations"));
    builder.copy("power", fields.get("Power"));
    let stretch = squeeze(fields.number("StretchAmount")?.exp2(), fields.number("StretchAngle")?);
    let turn = rotation(fields.number("RotateAngle")?) * reflection(!fields.is_on("ImagPointsUp"));
    builder.orient(stretch * turn, fields.get("StretchAmount").or(fields.get("RotateAngle")));
    if let Some(kind) = fields.get("FractalType").filter(|kind| !kind.is_off()) {
        let known = TYPES.iter().find(|(_, number)| *number == kind.value);
        let formula = known.ok_or_else(|| {
            kind.refusal("any type but 0 (Mandelbrot), 1 (Burning Ship) and 4 (Tricorn)")
        })?;
        builder.set("formula", formula.0, Some(kind));
    }
    Ok(builder)
}

/// The scene as a `.kfr` file, or an error if the format cannot hold it. `automatic` gives the
/// iteration limit that `auto` stands for, and `warn` is told what the other program cannot draw.
pub fn written(
    scene: &Scene,
    automatic: impl FnOnce() -> Option<u32>,
    warn: impl Fn(&str),
) -> Result<String, ForeignError> {
    let entries = scene.entries();
    let value = |name: &str| {
        entries
            .iter()
            .find(|entry| entry.name == name)
            .map_or_else(|| Literal::text(""), |entry| entry.value.clone())
    };
    let center = value("center").items();
    let radius = value("radius").decimal().map(|radius| radius.to_float_exp());
    let ([re, im], Ok(radius), "mandelbrot") = (&center[..], radius, scene.info().name) else {
        return Err(ForeignError::KindNotInKfr(scene.info().name));
    };
    let number = |name: &str| value(name).decimal().map_or(0.0, |number| number.to_f64());
    let is_mirrored = value("mirror").to_string() == "true";
    let stretch_angle =
        number("rotate") + number("stretch_angle") * if is_mirrored { -1.0 } else { 1.0 };
    let kind = TYPES
        .iter()
        .find(|(name, _)| *name == value("formula").to_string())
        .map_or("0", |known| known.1);
    let is_ship = value("formula").to_string() == "ship";
    if is_ship
        && value("power").to_string().parse().is_ok_and(|power: u64| power > HIGHEST_SHIP_POWER)
    {
        warn(&format!(
            "Kalles Fraktaler has only powers 2 to {HIGHEST_SHIP_POWER} of the Burning Ship, so it will draw another set."
        ));
    }
    if value("bailout").to_string() != "2" {
        warn("A .kfr file does not hold the bailout.");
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
        ("FractalType", kind.to_owned()),
        ("ImagPointsUp", u8::from(!is_mirrored).to_string()),
    ];
    let turned = [
        ("RotateAngle", number("rotate")),
        ("StretchAngle", stretch_angle),
        ("StretchAmount", number("stretch").log2() / -2.0),
    ];
    let turned = turned
        .into_iter()
        .filter(|&(_, value)| value != 0.0)
        .map(|(name, value)| (name, value.to_string()));
    Ok(lines
        .into_iter()
        .chain(turned)
        .map(|(name, value)| format!("{name}: {value}\r\n"))
        .collect::<Vec<_>>()
        .concat())
}
