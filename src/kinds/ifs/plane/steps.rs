//! Renders iterates, alone or over the target of a collage. Each piece has its map's colour.

use super::{Ifs, IfsMethod};
use crate::base::{Cancel, Cancelled, Progress};
use crate::fractal::ifs::Figure;
use crate::fractal::ifs::descent::{ENDLESS, SystemView};
use crate::fractal::ifs::steps::{Coverage, Iterate};
use crate::kinds::ifs::system::OVERLAP;
use crate::picture::marks::{Layer, Mark, rasterised};
use crate::picture::{Bounds, Frame, Grid, Pixel, PixelMode, Ramp, Raster, Rgb, coverage};
use crate::render::recorder::MOST_MARKS;
use crate::scene::{Job, RenderStats, Rendering};

/// For exported numbers, pieces are subdivided down to this fraction of a pixel.
pub const EXACT_DETAIL: f64 = 1.0 / 32.0;
/// The same limit for measuring, which needs less precision.
pub const MEASURED_DETAIL: f64 = 0.5;
const TARGET: Rgb = Rgb::hex(0x6c_70_80);

/// The iterate's coverage of `frame`, with `supersampling` × `supersampling` samples for each pixel.
fn cover(
    scene: &Ifs,
    frame: Frame,
    supersampling: usize,
    detail: f64,
    job: &Job<'_>,
) -> Result<Coverage, Cancelled> {
    let start = scene.figure();
    // A point has no size, so `detail` cannot end its subdivision.
    let has_size = Bounds::around(start.outlines().concat()).size().max() > 0.0;
    let (step, smallest) = match scene.method {
        IfsMethod::Detail if has_size => (ENDLESS, scene.detail * supersampling as f64),
        IfsMethod::Detail => (ENDLESS, 0.0),
        IfsMethod::Collage => (1, 0.0),
        IfsMethod::Steps | IfsMethod::Chaos => (scene.step(frame) as u32, 0.0),
    };
    let system_view = SystemView {
        system: &scene.system,
        view: &scene.placed(frame),
        frame: frame.finer(supersampling),
    };
    let cover =
        Iterate { start: &start, step, smallest }.cover(system_view, detail, job.progress)?;
    if cover.approximate {
        job.observer.warning(OVERLAP);
    }
    Ok(cover)
}

/// 1 where the iterate covers or crosses a pixel. Pieces are followed down to `detail` pixels.
pub fn covered(scene: &Ifs, detail: f64, job: &Job<'_>) -> Result<Grid<i32>, Cancelled> {
    Ok(cover(scene, job.frame, 1, detail, job)?.owners.map(|owner| owner.map().is_some().into()))
}

/// The pixels of the iterate, and its statistics.
pub fn copies(
    scene: &Ifs,
    ramp: &Ramp,
    frame: Frame,
    job: &Job<'_>,
) -> Result<(Grid<Pixel>, RenderStats), Cancelled> {
    let is_thin = scene.method == IfsMethod::Steps
        && matches!(scene.figure(), Figure::Outline(corners) if corners.len() <= 2);
    let wants_strokes = is_thin && frame.has_smooth_lines();
    let strokes = wants_strokes.then(|| layers(scene, ramp, frame, job.cancel)).transpose()?;
    let (pixels, approximate) = if let Some(Some(layers)) = strokes {
        (rasterised(&layers, ramp, frame).pixels, false)
    } else {
        let Coverage { owners, approximate } =
            cover(scene, frame, frame.supersampling(), 1.0, job)?;
        let colors: Vec<Rgb> =
            (0..scene.system.maps().len()).map(|map| color(scene, map, ramp)).collect();
        let pixels =
            coverage::downsampled(&owners, frame, |owner| owner.map().map(|map| colors[map]));
        drop(owners);
        let pixels = coverage::with_normalised_ink(&pixels, frame.pixel_mode);
        (if is_thin { coverage::thickened(pixels, frame) } else { pixels }, approximate)
    };
    let stats = if pixels.cells().iter().all(|pixel| pixel.ink == 0) {
        RenderStats::lost()
    } else {
        RenderStats::with_remark(approximate.then(|| "approximate".to_owned()))
    };
    Ok((pixels, stats))
}

pub fn picture(scene: &Ifs, ramp: &Ramp, job: &Job<'_>) -> Result<Rendering, Cancelled> {
    let (pixels, stats) = copies(scene, ramp, job.frame, job)?;
    Ok(Rendering { drawing: Raster::figure(pixels, ramp.backdrop()).into(), stats })
}

/// Draws a collage. The target is grey where no copy covers it, and a copy is dim where it lies
/// outside the target.
pub fn collage(scene: &Ifs, ramp: &Ramp, job: &Job<'_>) -> Result<Rendering, Cancelled> {
    let frame = job.frame;
    let (copies, stats) = copies(scene, ramp, job.frame, job)?;
    let system_view = SystemView { system: &scene.system, view: &scene.placed(frame), frame };
    let target = Iterate { start: &scene.figure(), step: 0, smallest: 0.0 }.cover(
        system_view,
        1.0,
        Progress::silent(job.cancel),
    )?;
    let pixels = Grid::from_fn(frame.width, frame.height, |x, y| {
        let copy = copies[(x, y)];
        let is_target = target.owners[(x, y)].map().is_some();
        // The dots of a cell share one colour, so the three regions also differ in pattern.
        let ink = |is_dotted: bool| {
            if is_dotted || frame.pixel_mode == PixelMode::Solid { u8::MAX } else { 0 }
        };
        match (copy.is_on(), is_target) {
            (true, true) => copy,
            (true, false) => Pixel::new(ramp.backdrop().mix(copy.color, 0.6), ink(y % 2 == 0)),
            (false, true) => Pixel::new(TARGET, ink((x + y) % 2 == 0)),
            (false, false) => Pixel::BLANK,
        }
    });
    Ok(Rendering { drawing: Raster::figure(pixels, ramp.backdrop()).into(), stats })
}

/// The pieces as shapes, each map's in a layer. `None` if too many are in view.
pub fn layers(
    scene: &Ifs,
    ramp: &Ramp,
    frame: Frame,
    cancel: &Cancel,
) -> Result<Option<Vec<Layer>>, Cancelled> {
    let count = scene.system.maps().len();
    let pen = frame.hairline();
    let system_view = SystemView { system: &scene.system, view: &scene.placed(frame), frame };
    let iterate = Iterate { start: &scene.figure(), step: scene.step(frame) as u32, smallest: 0.0 };
    let Some(outlines) = iterate.outlines(system_view, MOST_MARKS, cancel)? else {
        return Ok(None);
    };
    let mut layers: Vec<Layer> =
        (0..count).map(|map| Layer::new(Vec::new(), color(scene, map, ramp), frame)).collect();
    for (mut corners, owner) in outlines {
        let area: f64 = corners
            .windows(2)
            .map(|pair| (pair[0] - corners[0]).perp(&(pair[1] - corners[0])))
            .sum();
        // A point, a segment or a flattened piece has no inside that would show.
        corners.extend((corners.len() == 1).then(|| corners[0]));
        layers[owner.map().unwrap_or(0)].marks.push(if area.abs() > 0.5 {
            Mark::Area(corners)
        } else {
            Mark::Line(corners, pen)
        });
    }
    Ok(Some(layers))
}

fn color(scene: &Ifs, map: usize, ramp: &Ramp) -> Rgb {
    if scene.method == IfsMethod::Steps && scene.step == Some(0) {
        ramp.glow(1.0)
    } else {
        ramp.accent(map, scene.system.maps().len())
    }
}
