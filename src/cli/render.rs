//! `selfsame render SCENE [KEY=VALUE]... [--size WxH] [-o FILE]`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::output::OutputArgs;
use super::progress::with_progress_bar;
use super::{Failure, print, scene_from};
use crate::display::{DisplaySetup, draw_glyphs, draw_image};
use crate::formats::scenes::tour;
use crate::picture::{Drawing, Frame, PixelMode};
use crate::scene::Scene;
use crate::term::{self, ColorDepth, Presence, Printer, Protocol, Session, WindowSize};

#[derive(clap::Args)]
pub struct RenderArgs {
    /// A scene file or a picture that selfsame wrote, a bookmark, or a preset
    scene: PathBuf,
    /// Settings to change; `selfsame info SCENE` lists them
    #[arg(value_name = "KEY=VALUE")]
    settings: Vec<String>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(arguments: &RenderArgs, display: DisplaySetup) -> Result<(), Failure> {
    let scene = scene_from(&arguments.scene, &arguments.settings, &display);
    let output = &arguments.output;
    let Some(path) = &output.output else { return print_scene(&scene?, output.size()?, display) };
    // What is no scene may be a tour.
    let tour = || {
        tour::open(&arguments.scene, &display.preferences.scene_defaults())
            .ok()
            .filter(|_| arguments.settings.is_empty())
    };
    let inputs = super::inputs(&arguments.scene, &arguments.settings);
    match scene {
        Ok(scene) => output.write(path, scene, None, inputs),
        Err(failure) => tour().map_or(Err(failure), |tour| {
            output.write(path, tour.pages[0].scene.clone(), Some(tour), inputs)
        }),
    }
}

/// Prints a scene to standard output. `size` is in cells.
pub fn print_scene(
    scene: &Scene,
    size: Option<(usize, usize)>,
    display: DisplaySetup,
) -> Result<(), Failure> {
    let most_columns = usize::from(term::LARGEST.width);
    let most_rows = usize::from(term::LARGEST.height);
    let size = |known: Size| match size {
        Some((width, height))
            if (1..=most_columns).contains(&width) && (1..=most_rows).contains(&height) =>
        {
            Ok(Size::new(width as u16, height as u16))
        }
        Some((width, height)) => Err(Failure::CellSize { width, height }),
        None => Ok(known),
    };
    let is_precise = |frame: Frame| scene.check_frame(frame).is_ok();
    print_drawing(scene.info().pixel_mode, size, display, is_precise, |frame| {
        scene.check_frame(frame)?;
        Ok(with_progress_bar(frame, |job| scene.render(job))?.drawing)
    })
}

/// Prints a drawing to standard output, in real pixels if that is a terminal that has them. A file
/// or a pipe gets no colours unless they were asked for. `size` chooses the size, given the space
/// available.
pub fn print_drawing(
    pixel_mode: PixelMode,
    size: impl FnOnce(Size) -> Result<Size, Failure>,
    mut display: DisplaySetup,
    is_precise: impl Fn(Frame) -> bool,
    draw: impl FnOnce(Frame) -> Result<Drawing, Failure>,
) -> Result<(), Failure> {
    let is_terminal = io::stdout().is_terminal();
    let window = WindowSize::read().filter(|_| is_terminal);
    let screen = WindowSize::used_cells(window);
    // A row is left for the shell's prompt.
    let size =
        size(window.map_or(Session::DEFAULT_SIZE, |_| {
            Size::new(screen.width, (screen.height - 1).max(1))
        }))?;
    if let Some(window) = window {
        display.terminal.set_window(window);
    }
    if is_terminal {
        term::ask_tmux(&mut display.terminal);
    } else {
        display.terminal.claimed_depth = ColorDepth::None;
    }
    if is_terminal && display.wants_graphics() {
        // A terminal that cannot be asked gets glyphs.
        let _ = term::inquire(&mut display.terminal);
    }
    let is_hidden = display.terminal.tmux().is_some_and(|tmux| tmux.presence == Presence::Hidden);
    // Lines that wrap would tear an image apart, and tmux drops the passthrough of a hidden pane.
    let graphics = display.graphics().filter(|graphics| {
        let is_dropped = is_hidden && graphics.protocol == Protocol::KittyPlaceholders;
        if is_terminal {
            size.width <= screen.width && !is_dropped
        } else {
            display.is_graphics_forced
        }
    });
    let cell_style = display.cell_style_for(pixel_mode);
    let area = Rect::new(0, 0, size.width, size.height);
    let printer = Printer { depth: cell_style.depth, repertoire: display.options().repertoire };
    if let Some(graphics) = graphics {
        let frame = display.image_frame(graphics, size, is_precise);
        let picture = draw_image(&draw(frame)?, cell_style, frame.alignment(), area);
        return print(&printer.with_image(&picture.text, &picture.image, graphics, screen.height));
    }
    let mut buffer = Buffer::empty(area);
    draw_glyphs(&draw(cell_style.frame(size))?, cell_style, area, &mut buffer);
    print(&printer.text(&buffer))
}
