//! Fractint's `.ifs` and `.l`: entries of `name { … }` that hold rows of numbers, or rules.

use super::error::{FieldProblem, ForeignError};
use super::{Field, FileError, NamedEntry, SceneBuilder};
use crate::base::Decimal;
use crate::scene::Literal;

/// Weights that sum to more than this are proportions, such as percentages, not probabilities.
const LARGEST_SUM: f64 = 1.2;

#[derive(Clone, Debug, Default)]
pub struct FractintEntry {
    pub name: String,
    /// All that stands before the brace.
    pub head: String,
    pub is_closed: bool,
    line: usize,
    /// The numbered lines between the braces, without comments.
    body: Vec<(usize, String)>,
}

/// The blocks of a file, and the text outside any block.
pub fn blocks(text: &str) -> (Vec<FractintEntry>, FractintEntry) {
    let mut blocks = Vec::<FractintEntry>::new();
    let mut outside = FractintEntry { line: 1, ..FractintEntry::default() };
    let mut is_open = false;
    for (line, code) in
        (1..).zip(text.lines().map(|line| line.split(';').next().unwrap_or_default()))
    {
        for part in code.split_inclusive(['{', '}']) {
            let words = part.trim_end_matches(['{', '}']).trim();
            let home = blocks.last_mut().filter(|_| is_open).unwrap_or(&mut outside);
            if part.ends_with('{') {
                // A name may stand on the line before its brace. An entry that was never closed
                // ends here.
                let before = home.body.pop_if(|_| words.is_empty() && !is_open);
                let head = before.as_ref().map_or(words, |(_, head)| head);
                let name = head
                    .split([' ', '\t', '(', '['])
                    .next()
                    .unwrap_or_default()
                    .trim_end_matches('=')
                    .to_owned();
                blocks.push(FractintEntry {
                    name,
                    head: head.to_owned(),
                    is_closed: false,
                    line,
                    body: Vec::new(),
                });
            } else if !words.is_empty() {
                home.body.push((line, words.to_owned()));
            }
            if let Some(block) = blocks.last_mut().filter(|_| part.ends_with('}')) {
                block.is_closed = true;
            }
            is_open = part.ends_with('{') || (is_open && !part.ends_with('}'));
        }
    }
    blocks.retain(|block| !block.name.is_empty() && !block.name.eq_ignore_ascii_case("comment"));
    (blocks, outside)
}

/// A file of bare rows is one system, which takes the name `stem`.
pub fn systems(text: &str, stem: &str) -> Vec<NamedEntry> {
    let (mut blocks, outside) = blocks(text);
    if blocks.is_empty() && !outside.body.is_empty() {
        blocks.push(FractintEntry { name: stem.to_owned(), ..outside });
    }
    blocks.iter().map(|block| (block.name.clone(), block.system())).collect()
}

pub fn curves(text: &str) -> Vec<NamedEntry> {
    blocks(text).0.iter().map(|block| (block.name.clone(), block.curve())).collect()
}

/// How often Fractint picks each map: it takes the first whose running sum passes a random number
/// below 1, or else the last.
fn chances(weights: &[f64]) -> Vec<f64> {
    if weights.iter().sum::<f64>() > LARGEST_SUM {
        return weights.iter().map(|weight| weight.max(0.0)).collect();
    }
    let mut sum = 0.0;
    let mut taken = 0f64;
    let chance = |(at, weight): (usize, &f64)| {
        sum = if at + 1 == weights.len() { 1.0 } else { sum + weight };
        let before = std::mem::replace(&mut taken, sum.clamp(0.0, 1.0)).max(0.0);
        taken = taken.max(before);
        ((taken - before) * 1e9).round() / 1e9
    };
    weights.iter().enumerate().map(chance).collect()
}

impl FractintEntry {
    pub fn text(&self) -> String {
        self.body.iter().map(|(_, code)| code.as_str()).collect::<Vec<_>>().join("\n")
    }

    /// The line of the file that holds this line of `text`. Both count from 1.
    pub fn line_of(&self, line: usize) -> usize {
        self.body.get(line - 1).map_or(self.line, |(line, _)| *line)
    }

    pub fn system(&self) -> Result<SceneBuilder, FileError> {
        let mut numbers = Vec::new();
        let mut widths = Vec::new();
        for (line, code) in &self.body {
            let before = numbers.len();
            for word in code.split([' ', '\t', ',']).filter(|word| !word.is_empty()) {
                let fault = |_| FileError::at(*line, ForeignError::NotANumber(word.to_owned()));
                numbers.push((*line, word, word.parse::<Decimal>().map_err(fault)?.to_f64()));
            }
            widths.push(numbers.len() - before);
        }
        // A row may span lines, so line lengths are trusted only if they are all equal.
        let alike =
            widths.first().copied().filter(|first| widths.iter().all(|width| width == first));
        let is_solid = self.head.to_lowercase().contains("(3d)")
            || matches!(alike, Some(12 | 13) if !numbers.len().is_multiple_of(7) || alike == Some(13));
        let needed = if is_solid { 12 } else { 6 };
        let width = if alike == Some(needed) { needed } else { needed + 1 };
        if numbers.is_empty() || !numbers.len().is_multiple_of(width) {
            let odd = self
                .body
                .iter()
                .zip(&widths)
                .find(|&(_, &found)| found != width)
                .map(|((line, _), _)| *line);
            let cause =
                ForeignError::MapLength { entry: self.name.clone(), count: numbers.len(), width };
            return Err(FileError::at(odd.unwrap_or(self.line), cause));
        }
        let weights: Vec<f64> =
            numbers.chunks(width).filter_map(|row| Some(row.get(needed)?.2)).collect();
        let chances =
            if weights.iter().any(|&weight| weight > 0.0) { chances(&weights) } else { Vec::new() };
        let rows = numbers.chunks(width).enumerate().map(|(at, row)| {
            let items = row[..needed].iter().map(|number| Literal::text(number.1));
            (
                row[0].0,
                Literal::List(items.chain(chances.get(at).copied().map(Literal::number)).collect()),
            )
        });
        let mut builder = SceneBuilder::of(if is_solid { "solid" } else { "ifs" });
        builder.list("maps", rows.collect());
        builder.set("method", "chaos", None);
        if is_solid {
            builder.set("coloring", "depth", None);
        }
        Ok(builder)
    }

    pub fn curve(&self) -> Result<SceneBuilder, FileError> {
        let mut builder = SceneBuilder::of("lsystem");
        let mut rules = Vec::new();
        let mut has_axiom = false;
        for (line, code) in &self.body {
            let field = |name: &str| {
                let value = code
                    .get(..name.len())
                    .filter(|head| head.eq_ignore_ascii_case(name))
                    .map(|_| &code[name.len()..])?;
                Some(Field {
                    line: *line,
                    name: name.to_owned(),
                    value: value.trim_start_matches([' ', '\t', '=']).to_owned(),
                })
            };
            if let Some(angle) = field("angle") {
                let digits = angle
                    .value
                    .split(|character: char| !character.is_ascii_digit() && character != '.')
                    .next();
                let parts = angle.part(digits.unwrap_or_default())?.to_f64();
                if parts < 1.0 {
                    return Err(angle.error(FieldProblem::Angle));
                }
                builder.set("angle", 360.0 / parts, Some(&angle));
            } else if let Some(axiom) = field("axiom") {
                builder.set("axiom", axiom.value.to_uppercase(), Some(&axiom));
                has_axiom = true;
            } else if code.contains('=') {
                rules.push((*line, Literal::text(code.replace(',', "").to_uppercase())));
            } else if code.contains(char::is_alphanumeric) {
                return Err(FileError::at(*line, ForeignError::UnknownLine(code.clone())));
            }
        }
        builder.list("rules", rules);
        builder.set("notation", "fractint", None);
        if has_axiom {
            Ok(builder)
        } else {
            Err(FileError::at(self.line, ForeignError::NoAxiom(self.name.clone())))
        }
    }
}
