//! Tables of other programs' built-in formulas, written in Fractint's language.
//!
//! Two words are expanded. `START` sets c and z, for a parameter plane or for a Julia set, and
//! `BOUNDED` is the usual test. The variables `limit` and `release` hold the squared escape radius
//! and the version of the program.

use super::fractint::{FractintEntry, blocks};
use super::{Field, Fields};
use crate::fractal::escape::code::one_line;

/// The test of `BOUNDED`, unless a file chooses another.
pub const WITHIN_CIRCLE: &str = "|z| < limit";

pub struct FormulaTable(Vec<FractintEntry>);

pub struct BuiltInFormula {
    /// The words of its head.
    pub defaults: Fields,
    code: String,
    /// Where the orbits of its parameter plane start, before p1 is added.
    pub start: String,
}

impl FormulaTable {
    pub fn parse(text: &str) -> Self {
        Self(blocks(text).0)
    }

    #[cfg(test)]
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|entry| entry.head.split(' ').next())
    }

    /// The fields of its head count as standing on `line`. One that names `shared` takes the code of
    /// that entry.
    pub fn get(&self, name: &str, shared: &str, line: usize) -> Option<BuiltInFormula> {
        let entry = self.0.iter().find(|entry| entry.head.split(' ').next() == Some(name))?;
        let defaults =
            Fields(entry.head.split(' ').filter_map(|word| Field::of_word(word, line)).collect());
        if let Some(other) = defaults.get(shared) {
            return Some(BuiltInFormula {
                defaults: Fields(defaults.0.clone()),
                ..self.get(&other.value, "", line)?
            });
        }
        let start = defaults.get("start").map_or("c", |start| &start.value).to_owned();
        Some(BuiltInFormula { defaults, code: one_line(&entry.text()).0, start })
    }
}

impl BuiltInFormula {
    pub fn new(code: String) -> Self {
        Self { defaults: Fields::default(), code, start: "c".to_owned() }
    }

    pub fn expanded(&self, test: &str, limit: f64, release: u64) -> String {
        let start = format!(
            "if (ismand), c = pixel, z = {} + p1, else, c = p1, z = pixel, endif",
            self.start
        );
        let code = self.code.replace("START", &start).replace("BOUNDED", test);
        let constants = [("limit", limit), ("release", release as f64)].into_iter();
        let used = constants.filter(|(name, _)| code.contains(name));
        used.map(|(name, value)| format!("{name} = {value}, ")).chain([code.clone()]).collect()
    }
}
