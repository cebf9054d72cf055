//! `selfsame render SCENE [KEY=VALUE]... [--size WxH] [-o FILE]`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::progress::watched;
use super::{Failure, print, scene_from};
use crate::app::{Setup, draw_drawing};
use crate::base::text::quoted;
use crate::formats::output::{Destination, Existing};
use crate::formats::places::kfr;
use crate::formats::{FileError, csv, png, scene_file};
use crate::picture::{Drawing, Frame, Medium};
use crate::scene::Scene;
use crate::term::{self, Depth, Session};

const USUAL_PIXELS: (usize, usize) = (1280, 720);

#[derive(clap::Args)]
pub struct Arguments {
    /// A preset's name, a scene file, or a picture that selfsame wrote
    scene: PathBuf,
    /// Settings to change; `selfsame info SCENE` lists them
    #[arg(value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// Cells of text, or pixels of a file [default: the terminal's size, or 1280x720]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true)]
    size: Option<String>,
    /// Write a .png picture, the numbers as .csv, or the scene as .toml or .kfr
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy)]
enum Format {
    Png,
    Csv,
    Toml,
    Kfr,
    Wav,
}

impl Format {
    fn of(path: &Path) -> Result<Self, FileError> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "png" => Ok(Self::Png),
            "csv" => Ok(Self::Csv),
            "toml" => Ok(Self::Toml),
            "kfr" => Ok(Self::Kfr),
            "wav" => Ok(Self::Wav),
            _ => Err(FileError::bad(
                path,
                "the name must end in .png, .csv, .toml or .kfr, which picks the format.",
            )),
        }
    }
}

pub fn run(arguments: &Arguments, setup: Setup) -> Result<(), Failure> {
    let scene = scene_from(&arguments.scene, &arguments.settings, &setup)?;
    let size = arguments.size.as_deref().map(parse_size).transpose()?;
    let Some(path) = &arguments.output else { return as_text(&scene, size, setup) };

    let format = Format::of(path)?;
    let (width, height) = size.unwrap_or(USUAL_PIXELS);
    let frame =
        Frame::for_file(width, height).map_err(|error| Failure::Bad(format!("--size {error}")))?;
    if !matches!(format, Format::Toml | Format::Kfr) {
        scene.check_frame(frame)?;
    }
    let file =
        Destination::new(path, if arguments.force { Existing::Replace } else { Existing::Keep })?;
    watched(frame, |job| {
        Ok(match format {
            Format::Toml => file.write(|out| out.write_all(scene_file::written(&scene).as_bytes())),
            Format::Kfr => {
                let text = kfr::written(&scene, || scene.investigate(job).ok()?.iterations)
                    .map_err(|reason| FileError::bad(path, reason))?;
                file.write(|out| out.write_all(text.as_bytes()))
            }
            Format::Wav => {
                let sound = scene
                    .sound()
                    .ok_or_else(|| FileError::bad(path, "only music and noise have a sound."))?;
                file.write(|out| crate::formats::wav::write(out, &sound))
            }
            Format::Csv => {
                let numbers = scene.numbers(job)?;
                file.write(|out| csv::write(out, &numbers))
            }
            Format::Png => {
                let raster = scene.paint(job)?.drawing.into_raster(frame);
                file.write(|out| png::write(out, &raster, scene_file::written(&scene)))
            }
        }?)
    })
}

pub fn as_text(scene: &Scene, size: Option<(usize, usize)>, setup: Setup) -> Result<(), Failure> {
    let (most_columns, most_rows) =
        (usize::from(term::LARGEST.width), usize::from(term::LARGEST.height));
    let size = |known: Size| match size {
        Some((width, height))
            if (1..=most_columns).contains(&width) && (1..=most_rows).contains(&height) =>
        {
            Ok(Size::new(width as u16, height as u16))
        }
        Some((width, height)) => Err(Failure::Bad(format!(
            "--size `{width}x{height}` is not within 1x1 to {most_columns}x{most_rows} cells. With -o FILE it counts pixels."
        ))),
        None => Ok(known),
    };
    print_drawing(scene.medium(), size, setup, |frame| {
        scene.check_frame(frame)?;
        Ok(watched(frame, |job| scene.paint(job))?.drawing)
    })
}

/// Into a file or a pipe it has no colours, unless they are asked for. `size` is told the room there is.
pub fn print_drawing(
    medium: Medium,
    size: impl FnOnce(Size) -> Result<Size, Failure>,
    mut setup: Setup,
    draw: impl FnOnce(Frame) -> Result<Drawing, Failure>,
) -> Result<(), Failure> {
    let (known, report) = if io::stdout().is_terminal() {
        term::size()
    } else {
        setup.terminal.depth = Depth::None;
        (None, None)
    };
    if let Some(report) = report {
        setup.terminal.learn(report);
    }
    // A row is left for the shell's prompt.
    let size = size(
        known.map_or(Session::USUAL_SIZE, |size| Size::new(size.width, (size.height - 1).max(1))),
    )?;
    let look = setup.look_for(medium);
    let mut buffer = Buffer::empty(Rect::new(0, 0, size.width, size.height));
    draw_drawing(&draw(look.frame(size))?, look, buffer.area, &mut buffer);
    print(&term::printed(&buffer, look.depth, setup.options().repertoire))
}

fn parse_size(text: &str) -> Result<(usize, usize), Failure> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| width.trim().parse().ok().zip(height.trim().parse().ok()));
    sides.ok_or_else(|| {
        Failure::Bad(format!("--size {} is not a size. Write one such as 1280x720.", quoted(text)))
    })
}
