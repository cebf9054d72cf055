//! The options of any measure, as the readers and the estimators take them.

use std::path::PathBuf;

use super::command::{
    BoxArgs, ColumnArgs, CommonArgs, DfaArgs, EmbeddingArgs, MapArgs, MeasureCommand, MomentArgs,
    SeriesArgs,
};
use crate::cli::failure::Failure;
use crate::cli::picture::{InkArgs, PartArgs, picture_options};
use crate::formats::data::DataOptions;
use crate::formats::data::picture::PictureOptions;
use crate::formats::data::table::{ALL_COLUMNS, Dialect};
use crate::formats::output::{self, Existing};
use crate::measure::hurst::SeriesModel;
use crate::measure::{Measure, Method, Treatment};

/// A group of options that the measure lacks has its defaults.
#[derive(Default)]
pub struct MeasureArgs {
    pub measure: Measure,
    pub common: CommonArgs,
    table: ColumnArgs,
    map: MapArgs,
    moments: MomentArgs,
    pub series: SeriesArgs,
    reading: Option<SeriesModel>,
    dfa: DfaArgs,
    embedding: EmbeddingArgs,
    part: PartArgs,
    ink: InkArgs,
    pub boxes: BoxArgs,
}

impl From<MeasureCommand> for MeasureArgs {
    fn from(command: MeasureCommand) -> Self {
        let of = |measure: Measure| Self { measure, ..Self::default() };
        match command {
            MeasureCommand::Hurst { common, table, series, reading } => {
                Self { common, table, series, reading, ..of(Measure::Hurst) }
            }
            MeasureCommand::Dfa { common, table, moments, series, dfa } => {
                Self { common, table, moments, series, dfa, ..of(Measure::Dfa) }
            }
            MeasureCommand::Box { common, table, map, moments, part, ink, boxes } => {
                Self { common, table, map, moments, part, ink, boxes, ..of(Measure::Boxes) }
            }
            MeasureCommand::Surface { common, part } => {
                Self { common, part, ..of(Measure::Surface) }
            }
            MeasureCommand::Ruler { common, table, map } => {
                Self { common, table, map, ..of(Measure::Ruler) }
            }
            MeasureCommand::Correlation { common, table, map, embedding, part, ink } => {
                Self { common, table, map, embedding, part, ink, ..of(Measure::Correlation) }
            }
        }
    }
}

impl MeasureArgs {
    /// Refuses files to write that would replace an input, or each other.
    pub fn check_outputs(&self) -> Result<(), Failure> {
        let subjects = self.subjects();
        let [plot, mask] = [&self.common.output, &self.boxes.save_mask];
        if mask.is_some() && subjects.len() > 1 {
            return Err(Failure::SeveralMasks);
        }
        if plot.as_ref().zip(mask.as_ref()).is_some_and(|(plot, mask)| output::is_same(plot, mask))
        {
            return Err(Failure::PlotOverMask);
        }
        for path in plot.iter().chain(mask) {
            for (input, settings) in &subjects {
                output::refuse_input(path, &crate::cli::inputs(input, settings))?;
            }
        }
        Ok(())
    }

    /// The first option that only a file can take.
    pub fn file_option(&self) -> Option<&'static str> {
        let options = [
            ("--column", !self.table.column.is_empty()),
            ("--threshold", self.ink.threshold.is_some()),
            ("--level", self.ink.level.is_some()),
            ("--ink", self.ink.ink.is_some()),
            ("--edges", self.ink.edges),
            ("--region", self.part.region.is_some()),
            ("--channel", self.part.channel.is_some()),
            ("--page", self.part.page.is_some()),
            ("--missing", !self.common.missing.is_empty()),
        ];
        options.into_iter().find(|option| option.1).map(|option| option.0)
    }

    /// Whether the results are a list even if there turns out to be only one.
    pub fn asks_for_several(&self) -> bool {
        self.series.window.is_some()
            || self.measure.is_of_series()
                && self.table.column.iter().any(|name| name.eq_ignore_ascii_case(ALL_COLUMNS))
    }

    pub fn existing(&self) -> Existing {
        if self.common.force { Existing::Replace } else { Existing::Keep }
    }

    pub fn method(&self) -> Method {
        Method {
            treatment: if self.common.raw { Treatment::Raw } else { Treatment::Adjusted },
            fit: self.common.fit,
            moments: self.moments.q.clone().map(|moments| moments.0).unwrap_or_default(),
            periods: self.series.period.clone(),
            reading: self.reading,
            order: self.dfa.order,
            kmax: self.dfa.kmax,
            depth: self.embedding.embed,
            delay: self.embedding.delay,
            is_outline: self.ink.outline,
            ..Method::of(self.measure)
        }
    }

    pub fn data(&self) -> DataOptions {
        DataOptions {
            dialect: Dialect {
                delimiter: self.common.delimiter,
                mark: self.common.decimal,
                is_transposed: self.table.transpose,
            },
            sheet: self.common.sheet.clone(),
            columns: self.table.column.clone(),
            missing: self.common.missing.clone(),
            picture: PictureOptions {
                mass: self.boxes.mass,
                ..picture_options(&self.part, &self.ink)
            },
            are_degrees: self.map.coordinates,
        }
    }

    /// Each input with the settings that follow it.
    pub fn subjects(&self) -> Vec<(PathBuf, Vec<String>)> {
        let mut subjects: Vec<(PathBuf, Vec<String>)> = Vec::new();
        for input in &self.common.inputs {
            match subjects.last_mut() {
                Some((_, settings)) if input.to_string_lossy().contains('=') && !input.exists() => {
                    settings.push(input.to_string_lossy().into_owned());
                }
                _ => subjects.push((input.clone(), Vec::new())),
            }
        }
        subjects
    }
}
