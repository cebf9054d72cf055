//! Fractint's `.par`: entries of `name { key=value … }`, with the imaginary axis pointing up.

use super::error::FieldProblem;
use super::fractint::{self, FractintEntry};
use super::{Field, Fields, FileError, NamedEntry, SceneBuilder};
use crate::base::{Decimal, FloatExp};

/// Corners are written with few digits, so a stretch or a skew up to this size is ignored.
const TOLERANCE: f64 = 0.025;

/// Fractint states a stretch against a 4:3 screen. On screens of these shapes, some other stretch
/// gives square pixels.
const SCREENS: [f64; 8] = [4.0 / 3.0, 16.0 / 9.0, 1.6, 1.5, 1.25, 1.0, 2.0, 64.0 / 27.0];

struct ParEntry {
    name: String,
    line: usize,
    fields: Fields,
}

/// The lines with their numbers, with comments removed and continuation lines joined.
fn logical_lines(text: &str) -> Vec<(usize, String)> {
    let (mut lines, mut continues): (Vec<(usize, String)>, bool) = (Vec::new(), false);
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let code = line.split(';').next().unwrap_or_default().trim();
        let part = code.strip_suffix('\\').unwrap_or(code);
        match lines.last_mut().filter(|_| continues) {
            Some((_, last)) => last.push_str(part),
            None => lines.push((index + 1, part.to_owned())),
        }
        continues = part.len() < code.len();
    }
    lines
}

/// The parameter entries, followed by the IFSs and L-systems embedded in the file.
pub fn read(text: &str) -> Vec<NamedEntry> {
    let embedded = fractint::blocks(text).0;
    let mut all: Vec<NamedEntry> =
        entries(text).iter().map(|entry| (entry.name.clone(), entry.read(&embedded))).collect();
    all.extend(embedded.iter().filter_map(|block| {
        match block.name.split_once(':')?.0.to_lowercase().as_str() {
            "ifs" => Some((block.name.clone(), block.system())),
            "lsys" => Some((block.name.clone(), block.curve())),
            _ => None,
        }
    }));
    all
}

fn entries(text: &str) -> Vec<ParEntry> {
    let (mut entries, mut is_open, mut name) = (Vec::<ParEntry>::new(), false, String::new());
    for (line, code) in logical_lines(text) {
        for word in code.replace('{', " { ").replace('}', " } ").split_whitespace() {
            match (word, entries.last_mut().filter(|_| is_open)) {
                // An entry that was never closed ends where the next begins.
                ("{", _) => {
                    entries.push(ParEntry {
                        name: std::mem::take(&mut name),
                        line,
                        fields: Fields::default(),
                    });
                    is_open = true;
                }
                ("}", _) => (is_open, name) = (false, String::new()),
                (_, Some(entry)) if word.contains('=') => {
                    let (key, value) = word.split_once('=').unwrap_or_default();
                    entry.fields.0.push(Field {
                        line,
                        name: key.to_owned(),
                        value: value.to_owned(),
                    });
                }
                _ => word.clone_into(&mut name),
            }
        }
    }
    // Names with a colon are embedded formulas and systems.
    entries.retain(|entry| {
        !entry.name.is_empty()
            && !entry.name.eq_ignore_ascii_case("comment")
            && !entry.name.contains(':')
    });
    entries
}

fn numbers(field: &Field) -> Result<Vec<Decimal>, FileError> {
    field
        .value
        .split('/')
        .map(|part| field.part(if part.is_empty() { "0" } else { part }))
        .collect()
}

impl ParEntry {
    fn read(&self, embedded: &[FractintEntry]) -> Result<SceneBuilder, FileError> {
        let carried = |field: &str, prefix: &str, file: &str| {
            let field = self.fields.require(field)?;
            let block = embedded.iter().find(|block| {
                block.name.eq_ignore_ascii_case(&format!("{prefix}:{}", field.value))
            });
            let file = self.fields.get(file).map_or("FILE", |file| &file.value);
            block.ok_or_else(|| {
                field.error(FieldProblem::NotEmbedded(format!("{file}:{}", field.value)))
            })
        };
        let builder = match self.fields.get("type").map(|kind| kind.value.to_lowercase()).as_deref()
        {
            Some("ifs" | "ifs3d") => {
                carried("ifs", "ifs", "ifsfile").and_then(FractintEntry::system)
            }
            Some("lsystem") => carried("lname", "lsys", "lfile")
                .and_then(FractintEntry::curve)
                .and_then(|mut builder| {
                    if let Some(params) = self.fields.get("params") {
                        builder.set("step", numbers(params)?[0].to_f64().trunc(), Some(params));
                    }
                    Ok(builder)
                }),
            _ => self.settings(),
        };
        builder.map_err(|error| FileError { line: error.line.or(Some(self.line)), ..error })
    }

    fn settings(&self) -> Result<SceneBuilder, FileError> {
        let (fields, mut builder) = (&self.fields, SceneBuilder::default());
        let kind = fields.get("type");
        let name = kind.map_or("mandel".to_owned(), |kind| kind.value.to_lowercase());
        match (name.as_str(), kind) {
            ("mandel", _) | (_, None) => self.check_start()?,
            ("julia", _) => self.set_c("0.3,0.6", &mut builder)?,
            ("julia_inverse", _) => {
                self.set_c("-0.11,0.6557", &mut builder)?;
                builder.set("method", "backward", kind);
            }
            (_, Some(kind)) => {
                return Err(
                    kind.refusal("any type but mandel, julia, julia_inverse, ifs and lsystem")
                );
            }
        }
        self.check_features()?;
        builder.set("iterations", 150, None);
        builder.copy("iterations", fields.get("maxiter"));
        builder.set_bailout(fields.get("bailout"))?;
        // Without a value, either word only says how Fractint should write the view.
        let is_view = |field: &&Field| {
            ["center-mag", "corners"].contains(&field.name.to_lowercase().as_str())
                && !field.value.is_empty()
        };
        match fields.0.iter().rfind(is_view) {
            Some(view) if view.name.eq_ignore_ascii_case("corners") => {
                by_corners(view, &mut builder)?;
            }
            Some(view) => by_center(view, &mut builder)?,
            None => {
                builder.set("center", if name == "mandel" { "-0.5,0" } else { "0,0" }, None);
                builder.set("radius", 1.5, None);
            }
        }
        Ok(builder)
    }

    fn set_c(&self, usual: &str, builder: &mut SceneBuilder) -> Result<(), FileError> {
        let params = self.fields.get("params");
        let c =
            params.map(pair).transpose()?.map_or(usual.to_owned(), |[re, im]| format!("{re},{im}"));
        builder.set("c", c, params);
        Ok(())
    }

    /// Refuses a parameter plane whose orbits start elsewhere than at 0 or at the pixel.
    fn check_start(&self) -> Result<(), FileError> {
        let starts = ["params", "initorbit"].into_iter().filter_map(|name| self.fields.get(name));
        for start in starts.filter(|start| !start.value.to_lowercase().starts_with('p')) {
            if pair(start)? != <[Decimal; 2]>::default() {
                return Err(start.refusal("an orbit that starts away from 0"));
            }
        }
        Ok(())
    }

    fn check_features(&self) -> Result<(), FileError> {
        self.fields.refuse(&[("3d", "a picture in relief")])?;
        // Each has its own way to say "off".
        for (name, off, what) in [
            ("invert", "0", "an inverted plane"),
            ("biomorph", "-1", "biomorphs"),
            ("bailoutest", "mod", "another escape test"),
        ] {
            let is_on = |field: &&Field| {
                let first = field.value.split('/').next().unwrap_or_default();
                let is_same_number =
                    field.part(first).is_ok_and(|number| off.parse() == Ok(number));
                !(is_same_number || [off, "", "n", "no"].contains(&first.to_lowercase().as_str()))
            };
            if let Some(field) = self.fields.get(name).filter(is_on) {
                return Err(field.refusal(what));
            }
        }
        Ok(())
    }
}

/// The first two numbers, of which any that is left out is 0.
fn pair(field: &Field) -> Result<[Decimal; 2], FileError> {
    let mut numbers = numbers(field)?.into_iter();
    Ok(std::array::from_fn(|_| numbers.next().unwrap_or_default()))
}

/// Reads `x/y/magnification`, optionally followed by `/stretch/rotation/skew`.
fn by_center(view: &Field, builder: &mut SceneBuilder) -> Result<(), FileError> {
    let numbers = numbers(view)?;
    let [x, y, magnification, ..] = &numbers[..] else {
        return Err(view.error(FieldProblem::Count("three numbers at least")));
    };
    let rest = |at: usize| numbers.get(at).map_or(0.0, Decimal::to_f64);
    let stretch = if rest(3) == 0.0 { 1.0 } else { rest(3) };
    let aspect = SCREENS[0] / stretch.abs();
    let is_screen = |screen: &f64| {
        [aspect / screen, aspect * screen].iter().any(|ratio| (ratio - 1.0).abs() <= TOLERANCE)
    };
    if !SCREENS.iter().any(is_screen) || rest(5).to_radians().abs() > TOLERANCE {
        return Err(view.refusal("a stretched or skewed view"));
    }
    if magnification.is_negative() || *magnification == Decimal::default() {
        return Err(view.error(FieldProblem::Magnification));
    }
    builder.set("center", format!("{x},{y}"), Some(view));
    builder.set_radius(FloatExp::from(aspect.min(1.0)) / magnification.to_float_exp(), view)?;
    // A negative stretch swaps left and right. Fractint's angle turns the picture, not the view.
    builder.set("mirror", stretch < 0.0, None);
    builder.set("rotate", (if stretch < 0.0 { 180.0 } else { 0.0 } - rest(4)) % 360.0, Some(view));
    Ok(())
}

/// Reads `left/right/bottom/top`, optionally followed by the bottom left corner. The file does not
/// give its screen's aspect ratio, so the region is shown with square pixels.
fn by_corners(view: &Field, builder: &mut SceneBuilder) -> Result<(), FileError> {
    let numbers = numbers(view)?;
    let ([left, right, bottom, top], [x, y]) = match &numbers[..] {
        [left, right, bottom, top] => ([left, right, bottom, top], [left, bottom]),
        [left, right, bottom, top, x, y] => ([left, right, bottom, top], [x, y]),
        _ => return Err(view.error(FieldProblem::Count("four or six numbers"))),
    };
    let sides = [right - x, bottom - y, left - x, top - y].map(|side| side.to_float_exp());
    let unit = sides
        .into_iter()
        .max_by(|a, b| a.log10().total_cmp(&b.log10()))
        .filter(|&unit| unit != FloatExp::ZERO);
    let unit = unit
        .map(|unit| unit * unit.mantissa().signum())
        .ok_or_else(|| view.error(FieldProblem::NoArea))?;
    let [across_x, across_y, up_x, up_y] = sides.map(|side| (side / unit).to_f64());
    let (width, height) = (across_x.hypot(across_y), up_x.hypot(up_y));
    if (across_x * up_x + across_y * up_y).abs() >= TOLERANCE * width * height {
        return Err(view.refusal("a skewed or flat view"));
    }
    builder.set(
        "center",
        format!("{},{}", (left + right).halved(), (bottom + top).halved()),
        Some(view),
    );
    builder.set("radius", (unit * (height.min(width) / 2.0)).rounded(12), Some(view));
    builder.set("mirror", across_x * up_y < across_y * up_x, None);
    builder.set("rotate", (across_y.atan2(across_x).to_degrees() * 1e4).round() / 1e4, None);
    Ok(())
}
