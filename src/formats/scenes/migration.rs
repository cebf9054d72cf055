//! Gives the scenes and the tours of earlier versions of the format the pictures that they had.
//!
//! Version 1 differs from version 2 in this:
//! - `notation=auto` was always Fractint's.
//! - A formula's `bailout` had no `auto`, and smooth colours raised it to 256.
//! - `magxmag` and `rotskew` knew nothing of a stretched or mirrored view.

use crate::fractal::curve::Notation;
use crate::fractal::escape::code::Code;
use crate::picture::orientation::squeeze;
use crate::scene::{Assignment, Literal, Scene, SettingEntry};

/// The newest version. A file that names none is of version 1.
pub const VERSION: u64 = 2;
const SMOOTH_BAILOUT: f64 = 256.0;

struct Settings(Vec<SettingEntry>);

impl Settings {
    fn value(&self, name: &str) -> Literal {
        let entry = self.0.iter().find(|entry| entry.name == name);
        entry.map_or_else(|| Literal::text(""), |entry| entry.value.clone())
    }

    fn text(&self, name: &str) -> String {
        self.value(name).to_string()
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.value(name).decimal().ok().map(|number| number.to_f64())
    }

    fn has_smooth_colors(&self) -> bool {
        !["bands", "indexed"].contains(&self.text("coloring").as_str())
    }
}

/// The assignments that make of `base` what `given` made of it in that version.
pub fn assignments(version: u64, base: &Scene, given: &[Assignment]) -> Vec<Assignment> {
    let changes = match (version, base.info().name) {
        (1, "lsystem") => notation(base, given),
        (1, "formula") => {
            base.with(given).map_or_else(|_| Vec::new(), |scene| formula(&scene, given))
        }
        _ => Vec::new(),
    };
    [given, &changes].concat()
}

/// A tour's page of that version, with its goals. Only the bailout of a formula needs any change.
pub fn page(version: u64, scene: Scene, mut goals: Vec<Assignment>) -> (Scene, Vec<Assignment>) {
    let settings = Settings(scene.entries());
    let is_affected = version == 1 && scene.info().name == "formula";
    let Some(goal) = goals.iter_mut().find(|goal| is_affected && goal.name == "bailout") else {
        return (scene, goals);
    };
    let least = if settings.has_smooth_colors() { SMOOTH_BAILOUT } else { 2.0 };
    if goal.value.decimal().is_ok_and(|number| (2.0..least).contains(&number.to_f64())) {
        goal.value = Literal::number(least);
    }
    let start = Assignment::text("bailout", settings.number("bailout").unwrap_or(least));
    (scene.with(&[start]).unwrap_or(scene), goals)
}

fn notation(base: &Scene, given: &[Assignment]) -> Vec<Assignment> {
    let stated = given.iter().rfind(|assignment| assignment.name == "notation");
    let stated = stated.map_or_else(
        || Settings(base.entries()).text("notation"),
        |stated| stated.value.to_string(),
    );
    let fractint = vec![Assignment::text("notation", "fractint")];
    let reads_alike = |scene: Scene| {
        let settings = Settings(scene.entries());
        let rules: Vec<String> =
            settings.value("rules").items().iter().map(Literal::to_string).collect();
        Notation::suggested_by(&settings.text("axiom"), &rules) == Notation::Fractint
    };
    let is_needed = stated.eq_ignore_ascii_case("auto")
        && !base.with(&[given, &fractint].concat()).is_ok_and(reads_alike);
    if is_needed { fractint } else { Vec::new() }
}

fn formula(scene: &Scene, given: &[Assignment]) -> Vec<Assignment> {
    let settings = Settings(scene.entries());
    let is_given = |name: &str| given.iter().any(|assignment| assignment.name == name);
    let was_raised =
        |bailout: f64| bailout <= 2.0 || bailout < SMOOTH_BAILOUT && settings.has_smooth_colors();
    let is_used = settings.text("method") == "escape"
        && settings.text("code").parse::<Code>().is_ok_and(|code| code.is_expression());
    let is_automatic = is_used
        && (is_given("bailout") || is_given("coloring"))
        && settings.number("bailout").is_some_and(was_raised);
    let mut changes = Vec::from_iter(is_automatic.then(|| Assignment::text("bailout", "auto")));
    let is_plain = settings.number("stretch") == Some(1.0) && settings.text("mirror") == "false";
    if is_given("code") && !is_plain {
        let code = Assignment::text("code", with_plain_view(&settings));
        changes.extend(scene.with(std::slice::from_ref(&code)).ok().map(|_| code));
    }
    changes
}

/// The code, with `magxmag` and `rotskew` replaced by what they were in this view.
fn with_plain_view(settings: &Settings) -> String {
    let [stretch, angle, degrees] =
        ["stretch", "stretch_angle", "rotate"].map(|name| settings.number(name).unwrap_or(0.0));
    // Version 2 divides the magnification by the height that the stretch leaves.
    let width = squeeze(stretch.sqrt().recip(), angle).column(0).norm();
    let characters: Vec<char> = settings.text("code").chars().collect();
    let is_in_name = |character: &char| character.is_alphanumeric() || *character == '_';
    let words = characters.chunk_by(|a, b| is_in_name(a) == is_in_name(b)).map(String::from_iter);
    let replaced = |word: String| match word.to_lowercase().as_str() {
        "magxmag" => format!("(real(magxmag)/{width:e},1)"),
        "rotskew" => format!("({:e},0)", 0.0 - degrees),
        _ => word,
    };
    words.map(replaced).collect()
}
