//! `XaoS`'s `.xpf`: commands such as `(view x y w h)`, with the imaginary axis pointing down.

mod user;

use std::sync::LazyLock;

use super::error::FieldProblem;
use super::table::{BuiltInFormula, FormulaTable, WITHIN_CIRCLE};
use super::{Field, Fields, FileError, SceneBuilder};
use crate::base::Decimal;

pub(super) static TYPES: LazyLock<FormulaTable> =
    LazyLock::new(|| FormulaTable::parse(include_str!("types.frm")));

/// What each of the planes from 1 on makes of the pixel.
const PLANES: [&str; 6] = [
    "pixel = 1/pixel",
    "pixel = 1/pixel + 0.25",
    "pixel = pixel/2 - pixel^2/4",
    "pixel = 1/pixel, pixel = pixel/2 - pixel^2/4",
    "pixel = 1/pixel + 1, pixel = pixel/2 - pixel^2/4",
    "pixel = 1/pixel - 1.40115",
];
/// The user's formula, if the file has none.
const DEFAULT_FORMULA: &str = "(abs(re(z))+i*abs(im(z)))^2+c";

fn commands(text: &str) -> Fields {
    let mut fields = Vec::new();
    let mut open = None::<(usize, String)>;
    for (index, line) in text.lines().enumerate() {
        let mut is_quoted = false;
        for character in line.chars().chain([' ']) {
            match (character, &mut open) {
                ('"', Some(_)) => is_quoted = !is_quoted,
                (';', _) if !is_quoted => break,
                ('(', None) => open = Some((index + 1, String::new())),
                (')', Some((line, words))) if !is_quoted => {
                    let (name, value) =
                        words.trim().split_once(char::is_whitespace).unwrap_or((words.trim(), ""));
                    fields.push(Field {
                        line: *line,
                        name: name.to_owned(),
                        value: value.trim().to_owned(),
                    });
                    open = None;
                }
                (_, Some((_, words))) => words.push(character),
                (_, None) => {}
            }
        }
    }
    Fields(fields)
}

fn numbers<const N: usize>(field: &Field) -> Result<[Decimal; N], FileError> {
    let numbers: Vec<Decimal> = field
        .value
        .split([' ', '\t', '/'])
        .filter(|word| !word.is_empty())
        .map(|word| field.part(word))
        .collect::<Result<_, _>>()?;
    numbers.try_into().map_err(|_| field.error(FieldProblem::ExactCount(N)))
}

/// In the user's formula, p is the z before, and n counts the steps.
fn user_formula(fields: &Fields) -> Result<BuiltInFormula, FileError> {
    let translated = |name: &str| {
        let field = fields.get(name).filter(|field| !field.value.is_empty())?;
        Some(
            user::translated(&field.value)
                .map_err(|word| field.error(FieldProblem::UnknownWord(word))),
        )
    };
    let first = translated("usrformInit")
        .transpose()?
        .map(|first| format!(", z = {first}"))
        .unwrap_or_default();
    let step = translated("usrform")
        .transpose()?
        .or(user::translated(DEFAULT_FORMULA).ok())
        .unwrap_or_default();
    let (count, counted) =
        if step.split(|character: char| !character.is_alphanumeric()).any(|word| word == "n") {
            (", n = 1", "n = n + 1, ")
        } else {
            ("", "")
        };
    Ok(BuiltInFormula::new(format!(
        "START{count}{first}: old = z, z = {step}, p = old, {counted}BOUNDED"
    )))
}

/// A builder with what is iterated.
fn system(given: &Fields) -> Result<SceneBuilder, FileError> {
    let formula = match given
        .get("formula")
        .map(|field| (field, field.value.trim_start_matches('\'').to_lowercase()))
    {
        Some((_, name)) if name == "user" => user_formula(given)?,
        Some((field, name)) => {
            TYPES.get(&name, "like", field.line).ok_or_else(|| field.refusal("that formula"))?
        }
        None => TYPES.get("mandel", "like", 1).map_or_else(|| user_formula(given), Ok)?,
    };
    let own = &formula.defaults;
    let fields = Fields([&formula.defaults.0[..], &given.0].concat());
    let pair = |name: &str| {
        fields
            .get(name)
            .map(numbers)
            .transpose()
            .map(Option::unwrap_or_default)
            .map(|[re, im]| format!("{re},{im}"))
    };
    let plane = fields.get("plane").filter(|plane| !plane.is_off()).map(|field| {
        let known =
            field.value.parse::<usize>().ok().and_then(|number| PLANES.get(number.checked_sub(1)?));
        known.map(|change| format!("{change}, ")).ok_or_else(|| field.refusal("that plane"))
    });
    let plane = plane.transpose()?;
    let perturbation = pair("perturbation")?;
    let is_julia = fields.is_on("julia");
    let is_polynomial = own.get("power").is_some() && own.get("coloring").is_none();
    let mut builder = SceneBuilder::default();
    if is_polynomial && plane.is_none() && (is_julia || perturbation == "0,0") {
        builder.copy("power", own.get("power"));
        builder.copy("formula", own.get("fold"));
        builder.set_bailout(fields.get("bailout"))?;
    } else {
        let limit = fields
            .get("bailout")
            .map_or(Ok(4.0), |limit| limit.positive().map(|limit| limit.to_f64().min(1e300)))?;
        builder = SceneBuilder::of("formula");
        builder.set(
            "code",
            plane.unwrap_or_default() + &formula.expanded(WITHIN_CIRCLE, limit, 0),
            fields.get("usrform"),
        );
        builder.set("p1", perturbation, fields.get("perturbation"));
        builder.copy("p2", own.get("power"));
        builder.copy("coloring", own.get("coloring"));
        if let Some(inside) = fields.get("incoloring").filter(|inside| !inside.is_off()) {
            builder.lacks_coloring(inside);
        }
    }
    if is_julia {
        builder.set("c", pair("juliaseed")?, fields.get("juliaseed"));
    }
    Ok(builder)
}

pub fn read(text: &str) -> Result<SceneBuilder, FileError> {
    let fields = commands(text);
    let mut builder = system(&fields)?;
    let view = fields.require("view")?;
    let [x, y, width, height] = numbers(view)?;
    builder.set("center", format!("{x},{y}"), Some(view));
    // In a picture wider than high, the height decides unless the width is far larger.
    let (width, height) = (width.to_float_exp() * 0.75, height.to_float_exp());
    builder.set_radius(if width.log10() > height.log10() { width } else { height } * 0.5, view)?;
    // XaoS leaves out what equals its default.
    builder.set("iterations", 170, None);
    builder.set_iterations(fields.get("maxiter"));
    builder.set("mirror", true, None);
    if let Some(angle) = fields.get("angle") {
        builder.set("rotate", -angle.number()?.to_f64() % 360.0, Some(angle));
    }
    Ok(builder)
}
