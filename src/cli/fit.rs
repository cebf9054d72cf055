//! `selfsame fit PICTURE|--text WORD [-o FILE]`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use ratatui::layout::Size;
use serde_json::json;

use super::picture::{InkArgs, PartArgs, picture_options};
use super::progress::with_progress_bar;
use super::values::count;
use super::{Failure, print_json, print_text, render, warn};
use crate::base::text::{counted, printable, significant};
use crate::base::{Fraction, Progress};
use crate::display::DisplaySetup;
use crate::fit::{self, Fit, FitOptions, FitPicture, MOST_MAPS};
use crate::formats::data::{DataFile, DataOptions, Remarks};
use crate::formats::export::{Format, StillFormat};
use crate::formats::output::{self, Destination, Existing, STANDARD_OUTPUT};
use crate::formats::scenes::{names, scene_file, shell_command};
use crate::formats::{self, FileError};
use crate::fractal::ifs::WrittenMap;
use crate::measure::ink;
use crate::picture::{Drawing, Frame, PixelMode, Raster};
use crate::scene::{Job, Scene};

const MOST_EFFORT: usize = 1000;
/// The most cells of the two pictures together.
const PICTURES: Size = Size::new(160, 32);

#[derive(clap::Args)]
#[command(
    override_usage = "selfsame fit [OPTIONS] <PICTURE>\n       selfsame fit [OPTIONS] --text <WORD>"
)]
pub struct FitArgs {
    /// A picture, or any other file that `measure box` reads; - is standard input
    #[arg(required_unless_present = "text")]
    picture: Option<PathBuf>,
    /// Make this word of copies of itself, in place of a picture
    #[arg(long, value_name = "WORD", conflicts_with_all = ["picture", "PartArgs", "InkArgs"])]
    text: Option<String>,
    /// The number of maps, up to 64 [default: as few as fit well, up to 16]
    #[arg(long, value_name = "N", value_parser = count(1..=MOST_MAPS))]
    maps: Option<usize>,
    /// The most rounds of the search; each takes about a second of one core
    #[arg(long, value_name = "N", default_value_t = FitOptions::DEFAULT.effort, value_parser = count(1..=MOST_EFFORT))]
    effort: usize,
    /// The same seed gives the same maps
    #[arg(long, value_name = "N", default_value_t = FitOptions::DEFAULT.seed)]
    seed: u64,
    /// Write the scene to this .toml file; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
    /// Write JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    part: PartArgs,
    #[command(flatten)]
    ink: InkArgs,
}

pub fn run(arguments: &FitArgs, display: DisplaySetup) -> Result<(), Failure> {
    let is_piped = arguments.output.as_deref() == Some(Path::new(STANDARD_OUTPUT));
    let is_scene = |path: &&Path| {
        formats::holds_scenes(path) || (!path.exists() && names::preset(path).is_some())
    };
    if let Some(path) = arguments.picture.as_deref().filter(is_scene) {
        return Err(Failure::SceneToFit(path.to_owned()));
    }
    if let Some(path) = &arguments.output {
        output::refuse_input(path, arguments.picture.as_slice())?;
    }
    let destination = match &arguments.output {
        Some(_) if is_piped && arguments.json => return Err(Failure::TwoOutputs),
        Some(path)
            if !is_piped && Format::of(path).ok() != Some(Format::Still(StillFormat::Toml)) =>
        {
            return Err(Failure::NotASceneName(path.clone()));
        }
        Some(path) => Some(Destination::new(
            path,
            if arguments.force { Existing::Replace } else { Existing::Keep },
        )?),
        None => None,
    };
    let (fit, mut remarks) =
        with_progress_bar(Frame::square(1, 1), |job| arguments.fit(job.progress))?;
    remarks.warnings.extend(fit.warning.clone());
    let scene = Scene::new(Box::new(fit.system.clone())).titled(arguments.title().trim(), "");
    destination.map(|file| file.write_text(&scene_file::written(&scene))).transpose()?;
    remarks.warnings.iter().for_each(warn);
    if arguments.json {
        let maps: Vec<Vec<f64>> = fit
            .maps
            .iter()
            .map(|map| numbers(map).iter().map(Fraction::to_f64).collect())
            .collect();
        let result = json!({
            "maps": maps,
            "overlap": fit.overlap,
            "collage_distance": fit.collage_distance.0,
            "notes": remarks.notes,
            "warnings": remarks.warnings,
        });
        print_json(&result)
    } else if is_piped {
        Ok(())
    } else {
        print_text(&table(&fit))?;
        print_pictures(&fit, display)?;
        print_text(&arguments.summary(&fit, &remarks))
    }
}

impl FitArgs {
    fn fit(&self, progress: Progress<'_>) -> Result<(Fit, Remarks), FileError> {
        let options = FitOptions { maps: self.maps, effort: self.effort, seed: self.seed };
        let Some(path) = &self.picture else {
            let fit = fit::of_text(
                &printable(self.text.as_deref().unwrap_or_default()),
                options,
                progress,
            )?;
            return Ok((fit, Remarks::default()));
        };
        let reading = DataOptions {
            picture: picture_options(&self.part, &self.ink),
            ..DataOptions::default()
        };
        let (mut shades, mut remarks) =
            DataFile::read(path, &reading, progress.part(0.0..0.03))?.shades()?;
        if self.ink.outline {
            shades = ink::outline(&[shades.map(|&shade| shade > 0.0)])[0]
                .map(|&is_ink| f32::from(is_ink));
        }
        let picture = FitPicture::new(&shades);
        remarks.notes.extend(
            (picture.reduction > 1)
                .then(|| format!("fitted and compared at 1/{} of its size", picture.reduction)),
        );
        let specks = counted(picture.specks as u64, "stray speck");
        remarks.notes.extend((picture.specks > 0).then(|| format!("left out {specks}")));
        let fit = picture.fit(options, progress.part(0.03..1.0));
        Ok((fit.map_err(|error| FileError::from(error).within(path))?, remarks))
    }

    fn title(&self) -> String {
        let stem = self
            .picture
            .as_ref()
            .filter(|path| *path != Path::new("-"))
            .and_then(|path| path.file_stem());
        let name = self.text.clone().or(stem.map(|stem| stem.to_string_lossy().into_owned()));
        printable(&name.unwrap_or_default()).chars().take(60).collect()
    }

    fn summary(&self, fit: &Fit, remarks: &Remarks) -> String {
        let (distance, pixels) = fit.collage_distance;
        let maps = counted(fit.maps.len() as u64, "map");
        let verdict = if fit.is_poor { " (a poor fit)" } else { "" };
        let mut lines = vec![format!(
            "{maps}, overlap {:.3}{verdict}, collage distance {} ({pixels:.1} pixels)",
            fit.overlap,
            significant(distance, 2),
        )];
        lines.extend((!remarks.notes.is_empty()).then(|| remarks.notes.join("; ")));
        let advice = match &self.output {
            Some(path) => shell_command::opening(path)
                .map(|line| format!("To explore it: {}", printable(&line))),
            None => {
                Some("Add -o NAME.toml to keep it as a scene, which you can zoom into.".to_owned())
            }
        };
        lines.extend(advice.filter(|_| io::stdout().is_terminal()));
        lines.join("\n") + "\n"
    }
}

/// `a b c d e f`, and perhaps a weight.
fn numbers(map: &WrittenMap) -> Vec<Fraction> {
    map.numbers.iter().cloned().chain(map.weight.map(Fraction::shortest)).collect()
}

fn table(fit: &Fit) -> String {
    let line = |name: &str, cells: Vec<String>| {
        cells.iter().fold(format!("{name:>3}"), |line, cell| format!("{line}{cell:>10}")) + "\n"
    };
    let heading = ["a", "b", "c", "d", "e", "f", "weight"][..numbers(&fit.maps[0]).len()]
        .iter()
        .map(ToString::to_string);
    let rows = (1..).zip(fit.maps.iter().map(numbers)).map(|(number, row): (u32, _)| {
        line(&number.to_string(), row.iter().map(ToString::to_string).collect())
    });
    std::iter::once(line("map", heading.collect())).chain(rows).collect::<String>() + "\n"
}

/// Prints the picture on the left, and the attractor on the right.
fn print_pictures(fit: &Fit, display: DisplaySetup) -> Result<(), Failure> {
    let scenes = [fit.picture.clone(), fit.system.colored_by_map()]
        .map(|system| Scene::new(Box::new(system)));
    let cell_aspect = display.cell_aspect();
    let size = |known: Size| {
        let width = known.width.min(PICTURES.width);
        let rows = (f64::from(width) / 2.0 / fit.aspect / cell_aspect).ceil() as u16;
        Ok(Size::new(width, rows.min(known.height.saturating_sub(4)).clamp(2, PICTURES.height)))
    };
    render::print_drawing(
        PixelMode::Dots,
        size,
        display,
        |_| true,
        |whole| {
            let cell = whole.alignment().width;
            let half = Frame { width: whole.width / 2 / cell * cell, ..whole };
            let draw = |scene: &Scene| {
                Job::standalone(half, &(), |job| scene.render(job))
                    .map(|done| done.drawing.into_raster(half))
            };
            let mut raster = Raster::blank(whole, scenes[0].palette().ramp().backdrop());
            for (side, scene) in scenes.iter().enumerate().filter(|_| half.area() > 0) {
                raster.pixels.paste(&draw(scene)?.pixels, (side * half.width, 0));
            }
            Ok(Drawing::from(raster))
        },
    )
}
