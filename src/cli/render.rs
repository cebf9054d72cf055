//! `selfsame render SCENE [KEY=VALUE]... [--size WxH] [-o FILE]`

use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::progress::with_progress_bar;
use super::{Failure, one_of, print, scene_from};
use crate::app::{Setup, draw_glyphs, draw_image};
use crate::base::text;
use crate::formats::export::{Export, Format};
use crate::formats::output::{self, Existing, STANDARD_OUTPUT};
use crate::picture::{Drawing, Frame, PixelMode};
use crate::scene::Scene;
use crate::term::{self, ColorDepth, Printer, Session, WindowSize};

const USUAL_PIXELS: (usize, usize) = (1280, 720);
const GIF_PIXELS: (usize, usize) = (640, 360);

#[derive(clap::Args)]
pub struct RenderArgs {
    /// A preset or a bookmark, a scene file, or a picture that selfsame wrote
    scene: PathBuf,
    /// Settings to change; `selfsame info SCENE` lists them
    #[arg(value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// The size in text cells, or in pixels for a file [default: the terminal's size, or 1280x720,
    /// or 640x360 for a .gif]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true)]
    size: Option<String>,
    /// Write a .png or .svg picture, a .gif animation, .csv numbers, a .wav sound, or the scene as
    /// .toml or .kfr; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format to write [default: by the extension of FILE]
    #[arg(long, requires = "output", ignore_case = true, value_parser = one_of(Format::ALL))]
    format: Option<Format>,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
    /// Make an animation of N frames; FILE.png then becomes FILE-0001.png, FILE-0002.png and so on
    #[arg(long, value_name = "N", requires = "output", value_parser = RangedU64ValueParser::<usize>::new().range(1..=1_000_000))]
    frames: Option<usize>,
    /// Write only these frames of the animation, such as 101-200 or 101-
    #[arg(long, value_name = "FIRST-LAST", requires = "output", value_parser = parse_range)]
    range: Option<RangeInclusive<usize>>,
}

pub fn run(arguments: &RenderArgs, setup: Setup) -> Result<(), Failure> {
    let scene = scene_from(&arguments.scene, &arguments.settings, &setup)?;
    let size = arguments
        .size
        .as_deref()
        .map(|text| text::size(text).ok_or_else(|| Failure::NotASize(text.to_owned())))
        .transpose()?;
    let Some(path) = arguments.output.clone() else { return print_scene(&scene, size, setup) };
    let format = match arguments.format {
        None if path == Path::new(STANDARD_OUTPUT) => return Err(Failure::NoFormat),
        given => given.map_or_else(|| Format::of(&path), Ok)?,
    };
    if path == Path::new(STANDARD_OUTPUT) && !format.is_text() && io::stdout().is_terminal() {
        return Err(Failure::BinaryToTerminal);
    }
    let (width, height) =
        size.unwrap_or(if format == Format::Gif { GIF_PIXELS } else { USUAL_PIXELS });
    let frame = Frame::for_file(width, height).map_err(Failure::PixelSize)?;
    let existing = if arguments.force { Existing::Replace } else { Existing::Keep };
    let (frames, range) = (arguments.frames, arguments.range.clone());
    let export = Export { scene, path, format, existing, frames, range };
    term::on_fatal_signal(output::abandon)?;
    Ok(with_progress_bar(frame, |job| export.write(job))?)
}

/// Prints a scene to standard output. `size` is in cells.
pub fn print_scene(
    scene: &Scene,
    size: Option<(usize, usize)>,
    setup: Setup,
) -> Result<(), Failure> {
    let (most_columns, most_rows) =
        (usize::from(term::LARGEST.width), usize::from(term::LARGEST.height));
    let size = |known: Size| match size {
        Some((width, height))
            if (1..=most_columns).contains(&width) && (1..=most_rows).contains(&height) =>
        {
            Ok(Size::new(width as u16, height as u16))
        }
        Some((width, height)) => Err(Failure::CellSize { width, height }),
        None => Ok(known),
    };
    let is_precise = |frame: Frame| scene.kind().check_frame(frame).is_ok();
    print_drawing(scene.info().pixel_mode, size, setup, is_precise, |frame| {
        scene.kind().check_frame(frame)?;
        Ok(with_progress_bar(frame, |job| scene.render(job))?.drawing)
    })
}

/// Prints a drawing to standard output, in real pixels if that is a terminal that has them. A file
/// or a pipe gets no colours unless they were asked for. `size` chooses the size, given the space
/// available.
pub fn print_drawing(
    pixel_mode: PixelMode,
    size: impl FnOnce(Size) -> Result<Size, Failure>,
    mut setup: Setup,
    is_precise: impl Fn(Frame) -> bool,
    draw: impl FnOnce(Frame) -> Result<Drawing, Failure>,
) -> Result<(), Failure> {
    let is_terminal = io::stdout().is_terminal();
    let window = WindowSize::read().filter(|_| is_terminal);
    let screen = WindowSize::used_cells(window);
    // A row is left for the shell's prompt.
    let size = size(
        window.map_or(Session::USUAL_SIZE, |_| Size::new(screen.width, (screen.height - 1).max(1))),
    )?;
    if let Some(window) = window {
        setup.terminal.set_window(window);
    }
    if !is_terminal {
        setup.terminal.depth = ColorDepth::None;
    } else if setup.wants_graphics() {
        // A terminal that cannot be asked gets glyphs.
        let _ = term::inquire(&mut setup.terminal);
    }
    // Lines that wrap would tear an image apart.
    let graphics = setup.graphics().filter(|_| {
        if is_terminal { size.width <= screen.width } else { setup.is_graphics_forced }
    });
    let (cell_style, area) =
        (setup.cell_style_for(pixel_mode), Rect::new(0, 0, size.width, size.height));
    let printer = Printer { depth: cell_style.depth, repertoire: setup.options().repertoire };
    if let Some(graphics) = graphics {
        let frame = setup.image_frame(graphics, size, is_precise);
        let picture = draw_image(&draw(frame)?, cell_style, frame.alignment(), area);
        return print(&printer.with_image(&picture.text, &picture.image, graphics, screen.height));
    }
    let mut buffer = Buffer::empty(area);
    draw_glyphs(&draw(cell_style.frame(size))?, cell_style, area, &mut buffer);
    print(&printer.text(&buffer))
}

fn parse_range(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) =
        text.split_once('-').or_else(|| text.split_once("..")).unwrap_or((text, text));
    let ends =
        first.parse().ok().zip(if last.is_empty() { Some(usize::MAX) } else { last.parse().ok() });
    ends.filter(|(first, last)| (1..=*last).contains(first))
        .map(|(first, last)| first..=last)
        .ok_or("frames count from 1, as in 101-200")
}
