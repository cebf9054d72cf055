//! What a `.par` entry of an escape-time type iterates. The plain Mandelbrot and Julia sets keep
//! their own kinds, which go deep, and all else becomes a formula.

use std::sync::LazyLock;

use super::colors;
use super::library::{Category, Library};
use super::release::Release;
use super::view::ParView;
use crate::base::Decimal;
use crate::formats::FileError;
use crate::formats::foreign::error::FieldProblem;
use crate::formats::foreign::table::{BuiltInFormula, FormulaTable, WITHIN_CIRCLE};
use crate::formats::foreign::{Field, Fields, SceneBuilder, frm};
use crate::kinds::MOST_ITERATIONS;
use crate::picture::Point;

pub static TYPES: LazyLock<FormulaTable> =
    LazyLock::new(|| FormulaTable::parse(include_str!("types.frm")));

const DEFAULTS: &str = "corners=-2/2/-1.5/1.5 maxiter=150 inside=1";
/// The defaults of the types that are not in the table.
const OTHER_TYPES: [(&str, &str); 3] = [
    ("formula", ""),
    ("julia_inverse", "params=-0.11/0.6557"),
    ("lyapunov", "params=0/0.5 corners=-8/8/-6/6 inside=0"),
];
const TESTS: [(&str, &str); 7] = [
    ("mod", WITHIN_CIRCLE),
    ("real", "real(z)^2 < limit"),
    ("imag", "imag(z)^2 < limit"),
    ("or", "real(z)^2 < limit && imag(z)^2 < limit"),
    ("and", "real(z)^2 < limit || imag(z)^2 < limit"),
    ("manh", "(real(abs(z)) + imag(abs(z)))^2 < limit"),
    ("manr", "(real(z) + imag(z))^2 < limit"),
];
/// The colourings that differ between the two sides of an axis, by name and by number.
const ASYMMETRIC_OUTSIDE: &str = "real imag mult summ atan fmod tdis -2 -3 -4 -5 -6 -7 -8";
const ASYMMETRIC_INSIDE: &str = "fmod -103";

/// An entry's fields over its type's defaults.
struct EscapeEntry<'a> {
    name: &'a str,
    fields: &'a Fields,
    /// The fields that the file itself has.
    given: &'a Fields,
    view: ParView<'a>,
    /// Ten numbers, two for each parameter.
    params: Vec<Decimal>,
}

pub fn scene(
    name: &str,
    given: &Fields,
    line: usize,
    library: &Library,
) -> Result<SceneBuilder, FileError> {
    let built_in = TYPES.get(name, "julia", line);
    let other = OTHER_TYPES.iter().find(|other| other.0 == name);
    if built_in.is_none() && other.is_none() {
        return Err(given.require("type")?.refusal("that type"));
    }
    given.refuse(&[("3d", "a picture in relief")])?;
    if let Some(passes) =
        given.get("passes").filter(|passes| passes.value.eq_ignore_ascii_case("o"))
    {
        return Err(passes.refusal("a plot of all orbits"));
    }
    let words = DEFAULTS.split(' ').chain(other.iter().flat_map(|other| other.1.split(' ')));
    let own = Fields(built_in.iter().flat_map(|formula| formula.defaults.0.clone()).collect());
    let fields = Fields(
        words
            .filter_map(|word| Field::of_word(word, line))
            .chain(own.0.clone())
            .chain(given.0.clone())
            .collect(),
    );
    let mut params = fields.get("params").map_or(Ok(Vec::new()), Field::numbers)?;
    params.resize(10, Decimal::default());
    let entry = EscapeEntry { name, fields: &fields, given, view: ParView::of(&fields)?, params };

    let mut builder = match (name, built_in) {
        ("lyapunov", _) => entry.lyapunov()?,
        ("julia_inverse", _) => entry.polynomial()?,
        ("mandel" | "julia", _) if entry.is_plain()? => entry.polynomial()?,
        (_, Some(formula)) => entry.built_in(formula)?,
        (_, None) => {
            let is_julia = fields.get("ismand").is_some_and(Field::is_off);
            let (code, declared) = library.load(Category::Formulas, &fields, |block| {
                Ok((frm::code(block)?, frm::symmetry(block)))
            })?;
            let mut builder =
                entry.formula(code.text(), is_julia && code.mentions("ismand"), declared)?;
            builder.set("zero_ends", Release::of(&fields).zero_rule(), None);
            builder
        }
    };
    entry.view.write(&fields, &mut builder)?;
    if name == "julia_inverse" {
        builder.set("method", "backward", fields.get("type"));
    } else {
        colors::write(&fields, &entry.own_rules(&own, line), library, &mut builder)?;
    }
    Ok(builder)
}

impl EscapeEntry<'_> {
    fn parameter(&self, index: usize) -> String {
        format!("{},{}", self.params[2 * index], self.params[2 * index + 1])
    }

    fn word(&self, key: &str) -> String {
        self.fields.get(key).map(|field| field.value.to_lowercase()).unwrap_or_default()
    }

    fn release(&self) -> u64 {
        Release::of(self.fields).number()
    }

    /// For `inside=bof60` and `bof61`, some types start a step earlier, as the book's pictures did.
    fn starts_at_zero(&self, own: &Fields) -> bool {
        own.get("bof").is_some()
            && ["bof60", "bof61", "-60", "-61"].contains(&self.word("inside").as_str())
            && !self.fields.is_on("nobof")
    }

    fn own_rules(&self, own: &Fields, line: usize) -> Fields {
        let early = self.starts_at_zero(own).then(|| Field::of_word("first=0", line)).flatten();
        Fields(own.0.iter().cloned().chain(early).collect())
    }

    /// The squared escape radius, and the field that chose it.
    fn bailout(&self) -> Result<Option<Field>, FileError> {
        let potential =
            self.fields.get("potential").filter(|potential| !potential.value.starts_with("0/"));
        let third = potential.and_then(|field| {
            Some(Field { value: field.value.split('/').nth(2)?.to_owned(), ..field.clone() })
        });
        let biomorph =
            self.fields.get("biomorph").filter(|color| color.value.parse::<u8>().is_ok());
        let for_biomorph = biomorph.map(|field| Field { value: "100".to_owned(), ..field.clone() });
        let defaults = self.fields.0.iter().find(|field| field.name == "bailout").cloned();
        let chosen = [third, self.given.get("bailout").cloned(), for_biomorph, defaults]
            .into_iter()
            .flatten()
            .find(|field| !field.is_off());
        chosen.as_ref().map(Field::positive).transpose().map(|_| chosen)
    }

    fn limit(&self) -> Result<f64, FileError> {
        self.bailout()?.map_or(Ok(4.0), |field| Ok(field.number()?.to_f64().min(1e300)))
    }

    fn test(&self) -> Result<&'static str, FileError> {
        let Some(field) = self.fields.get("bailoutest") else { return Ok(WITHIN_CIRCLE) };
        let known = TESTS.iter().find(|(name, _)| field.value.eq_ignore_ascii_case(name));
        known.map(|known| known.1).ok_or_else(|| field.refusal("that escape test"))
    }

    /// Where `initorbit` starts the orbits of a parameter plane.
    fn start(&self) -> Result<Option<String>, FileError> {
        let Some(field) = self.fields.get("initorbit") else { return Ok(None) };
        if field.value.starts_with(['p', 'P']) {
            return Ok(Some("c".to_owned()));
        }
        match &field.numbers()?[..] {
            [x, y] => Ok(Some(format!("({x},{y})"))),
            _ => Err(field.error(FieldProblem::ExactCount(2))),
        }
    }

    /// The circle of an inversion: the square of its radius, and its centre.
    fn inversion(&self) -> Result<Option<(f64, Point)>, FileError> {
        let Some(invert) = self.fields.get("invert").filter(|invert| !invert.is_off()) else {
            return Ok(None);
        };
        let part = |at: usize, automatic: f64| match invert.value.split('/').nth(at) {
            Some(text) if !text.to_lowercase().starts_with('a') => {
                invert.part(text).map(|part| part.to_f64())
            }
            _ => Ok(automatic),
        };
        let center = self.view.center.to_point();
        let strength = part(0, self.view.size().min() / 6.0)?;
        let center = Point::new(part(1, center.x)?, part(2, center.y)?);
        Ok((strength != 0.0).then_some((strength, center)))
    }

    /// The value of the setting `symmetry`: the one that the entry forces, or else the one that its
    /// formula has `declared`, unless the colouring or an inversion would break that.
    fn symmetry(&self, declared: &'static str) -> Result<&'static str, FileError> {
        let inverted_about = self.inversion()?.map(|(_, center)| center);
        let center = inverted_about.unwrap_or_default();
        let is_among = |key: &str, words: &str| words.split(' ').any(|word| word == self.word(key));
        let is_16_bit = self.word("potential").ends_with("16bit");
        if is_16_bit || center.y != 0.0 || self.fields.is_on("decomp") {
            return Ok("none");
        }
        let is_broken = center.x != 0.0 && !["xaxis", "xaxis_noparm"].contains(&declared)
            || is_among("outside", ASYMMETRIC_OUTSIDE)
            || is_among("inside", ASYMMETRIC_INSIDE)
            || is_among("bailoutest", "manr");
        Ok(match (self.word("symmetry").as_str(), declared) {
            ("xaxis", _) => "xaxis",
            ("yaxis", _) => "yaxis",
            ("xyaxis", _) => "xyaxis",
            ("origin", _) => "origin",
            ("pi", _) => "pi_sym",
            ("none", _) => "none",
            _ if is_broken => "none",
            (_, "pi_sym") if inverted_about.is_some() => "origin",
            (_, "pi_sym_noparm") if inverted_about.is_some() => "origin_noparm",
            _ => declared,
        })
    }

    /// Whether a forced symmetry changes a plain Mandelbrot or Julia set in this view.
    fn is_mirrored(&self) -> Result<bool, FileError> {
        let center = self.view.center.to_point();
        let size = self.view.size();
        let [has_imaginary_axis, has_real_axis] =
            [0, 1].map(|axis| center[axis].abs() < size[axis] / 2.0);
        Ok(self.view.is_upright()
            && match (self.symmetry("none")?, self.name) {
                ("none", _) | ("xaxis", "mandel") | ("origin", "julia") => false,
                ("xaxis", _) => has_real_axis,
                ("yaxis", _) => has_imaginary_axis,
                ("origin", _) => has_real_axis && has_imaginary_axis,
                _ => has_real_axis || has_imaginary_axis,
            })
    }

    fn is_plain(&self) -> Result<bool, FileError> {
        let is_unmoved = self.params[..2].iter().all(|part| *part == Decimal::default())
            && self.start()?.is_none_or(|start| ["c", "(0,0)"].contains(&start.as_str()));
        Ok((self.name == "julia" || is_unmoved)
            && self.test()? == WITHIN_CIRCLE
            && self.inversion()?.is_none()
            && !self.is_mirrored()?)
    }

    fn polynomial(&self) -> Result<SceneBuilder, FileError> {
        let mut builder = SceneBuilder::default();
        if self.name != "mandel" {
            builder.set("c", self.parameter(0), self.fields.get("params"));
        }
        builder.set_iterations(self.fields.get("maxiter"));
        builder.set_bailout(self.bailout()?.as_ref())?;
        Ok(builder)
    }

    fn built_in(&self, mut formula: BuiltInFormula) -> Result<SceneBuilder, FileError> {
        let start = if self.starts_at_zero(&formula.defaults) {
            Some("0".to_owned())
        } else {
            self.start()?
        };
        formula.start = start.unwrap_or(formula.start);
        let code = formula.expanded(self.test()?, self.limit()?, self.release());
        self.formula(&code, formula.defaults.get("julia").is_some(), "none")
    }

    fn formula(
        &self,
        code: &str,
        is_julia: bool,
        declared: &'static str,
    ) -> Result<SceneBuilder, FileError> {
        let mut builder = SceneBuilder::of("formula");
        let params = self.fields.get("params");
        let inversion = self.inversion()?.map(|(strength, center)| {
            let at = format!("({:e},{:e})", center.x, center.y);
            format!("pixel = {at} + {strength:e}/conj(pixel - {at}), ")
        });
        builder.set("code", inversion.unwrap_or_default() + code, self.fields.get("type"));
        builder.set("symmetry", self.symmetry(declared)?, None);
        for (index, name) in
            [if is_julia { "c" } else { "p1" }, "p2", "p3", "p4", "p5"].into_iter().enumerate()
        {
            builder.set(name, self.parameter(index), params);
        }
        for field in
            self.fields.0.iter().filter(|field| field.name.eq_ignore_ascii_case("function"))
        {
            let named = ["fn1", "fn2", "fn3", "fn4"].into_iter().zip(field.value.split('/'));
            named
                .filter(|(_, function)| !function.is_empty())
                .for_each(|(name, function)| builder.set(name, function, Some(field)));
        }
        builder.set_iterations(self.fields.get("maxiter"));
        // Only biomorphs read it.
        builder.set("bailout", self.limit()?.sqrt().clamp(2.0, 1e12), None);
        Ok(builder)
    }

    /// Its first number spells the sequence in binary, between a first B and a last A. Its counts
    /// are of whole sequences.
    fn lyapunov(&self) -> Result<SceneBuilder, FileError> {
        if let Some(invert) = self
            .fields
            .get("invert")
            .filter(|invert| !invert.is_off() && !invert.value.starts_with("0/"))
        {
            return Err(invert.refusal("an inverted Lyapunov fractal"));
        }
        let mut builder = SceneBuilder::of("formula");
        let params = self.fields.get("params");
        let [order, seed, skipped] = [0, 1, 2].map(|at| self.params[at].to_f64());
        let is_early = self.release() < 1732;
        let order = order as i64 as u32 & if is_early { 0xffff } else { u32::MAX };
        let digits = format!("1{}0", format!("{order:b}").trim_start_matches('0'));
        let sequence: String = digits
            .chars()
            .map(|digit| if (digit == '1') == is_early { 'A' } else { 'B' })
            .collect();
        let counted = (self.fields.number("maxiter")? / 2.0).floor().max(1.0);
        let skipped = if skipped >= 1.0 { skipped.floor() } else { counted };
        let length = sequence.len() as f64;
        builder.set("code", "c*z*(1-z)", None);
        builder.set("method", "lyapunov", None);
        builder.set("sequence", sequence, params);
        // Seeds of 0 and 1 ask for a random start.
        builder.set("p1", if seed.fract() == 0.0 { 0.4 } else { seed }, params);
        builder.set("p2", (skipped * length).min(MOST_ITERATIONS as f64 / 2.0), params);
        builder.set(
            "iterations",
            ((skipped + counted) * length).min(MOST_ITERATIONS as f64),
            self.fields.get("maxiter"),
        );
        Ok(builder)
    }
}
