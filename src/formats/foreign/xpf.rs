//! `XaoS`'s `.xpf`: commands such as `(view x y w h)`, with the imaginary axis pointing down.

use super::error::FieldProblem;
use super::{Field, Fields, FileError, SceneBuilder};
use crate::base::Decimal;

fn commands(text: &str) -> Fields {
    let (mut fields, mut open) = (Vec::new(), None::<(usize, String)>);
    for (index, line) in text.lines().enumerate() {
        for letter in line.split(';').next().unwrap_or_default().chars().chain([' ']) {
            match (letter, &mut open) {
                ('(', None) => open = Some((index + 1, String::new())),
                (')', Some((line, words))) => {
                    let (name, value) =
                        words.trim().split_once(char::is_whitespace).unwrap_or((words.trim(), ""));
                    fields.push(Field {
                        line: *line,
                        name: name.to_owned(),
                        value: value.trim().to_owned(),
                    });
                    open = None;
                }
                (_, Some((_, words))) => words.push(letter),
                (_, None) => {}
            }
        }
    }
    Fields(fields)
}

fn numbers<const N: usize>(field: &Field) -> Result<[Decimal; N], FileError> {
    let numbers: Vec<Decimal> =
        field.value.split_whitespace().map(|word| field.part(word)).collect::<Result<_, _>>()?;
    numbers.try_into().map_err(|_| field.error(FieldProblem::ExactCount(N)))
}

pub fn read(text: &str) -> Result<SceneBuilder, FileError> {
    let (fields, mut builder) = (commands(text), SceneBuilder::default());
    fields.refuse(&[("plane", "any plane but 0"), ("usrform", "a formula of the user's own")])?;
    if let Some(start) = fields.get("perturbation")
        && numbers::<2>(start)? != <[Decimal; 2]>::default()
    {
        return Err(start.refusal("an orbit that starts away from 0"));
    }
    if let Some(formula) = fields.get("formula") {
        match formula.value.to_lowercase().strip_prefix("'mandel") {
            Some("") => {}
            Some(power @ ("3" | "4" | "5" | "6" | "9")) => {
                builder.set("power", power, Some(formula));
            }
            _ => return Err(formula.refusal("that formula")),
        }
    }
    if fields.is_on("julia") {
        let seed = fields.get("juliaseed");
        let [re, im] = seed.map(numbers).transpose()?.unwrap_or_default();
        builder.set("c", format!("{re},{im}"), seed);
    }
    let view = fields.require("view")?;
    let [x, y, width, height] = numbers(view)?;
    builder.set("center", format!("{x},{y}"), Some(view));
    // In a picture wider than high, the height decides unless the width is far larger.
    let (width, height) = (width.to_float_exp() * 0.75, height.to_float_exp());
    builder.set_radius(if width.log10() > height.log10() { width } else { height } * 0.5, view)?;
    // XaoS leaves out what equals its default.
    builder.set("iterations", 170, None);
    builder.copy("iterations", fields.get("maxiter"));
    builder.set_bailout(fields.get("bailout"))?;
    builder.set("mirror", true, None);
    if let Some(angle) = fields.get("angle") {
        builder.set("rotate", -angle.number()?.to_f64() % 360.0, Some(angle));
    }
    Ok(builder)
}
