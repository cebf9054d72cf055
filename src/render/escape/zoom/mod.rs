//! The frames of a zoom. Its colours and its iteration limit are probed at knots, about one for each
//! halving of the radius, and interpolated between them, so that nothing flickers.
//!
//! Each knot depends only on its number. So any frame comes out the same, whichever came before it.

mod key_picture;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::paint::Painter;
use super::plan::RenderPlan;
use super::plane::EscapeTime;
use super::planner::{Planner, picture_bailout};
use super::{ColorRange, EscapeStats, renderer};
use crate::base::{Cancel, Cancelled, Progress};
use crate::picture::{Drawing, Frame, PixelMode, Ramp, View};
use crate::scene::{Dive, Job, RenderError, RenderStats, Zoom};
use key_picture::{KeyPicture, KnotView};

/// A key picture costs more than a frame, so it pays only if it serves this many.
const FRAMES_PER_KEY: f64 = 3.0;

/// What one frame leaves for the next.
struct FilmCache<K> {
    /// The scene at the zoom's end, and what else the knots depend on.
    key: (K, Zoom, Frame),
    knots: BTreeMap<usize, RenderPlan>,
    pictures: BTreeMap<usize, KeyPicture>,
}

impl<K: EscapeTime + Clone + PartialEq> Dive for K {
    fn start_view(&self) -> View {
        self.whole_view()
    }

    fn find_waypoints(&self, stats: &mut RenderStats, cancel: &Cancel) -> Result<(), Cancelled> {
        if let Some(details) = stats.details::<EscapeStats>() {
            let waypoints = self.waypoints(details.iterations, cancel)?;
            stats.details = Some(Arc::new(EscapeStats { waypoints, ..details.clone() }));
        }
        Ok(())
    }

    fn hold_colors(&mut self, range: [f64; 2]) {
        self.plane_mut().scheme.range.get_or_insert(range);
    }

    fn zoom_frame(
        &self,
        zoom: &Zoom,
        depth: f64,
        ramp: &Ramp,
        job: &mut Job<'_>,
    ) -> Result<Drawing, RenderError> {
        frame(self, zoom, depth, ramp, job)
    }
}

fn frame<K: EscapeTime + Clone + PartialEq>(
    scene: &K,
    zoom: &Zoom,
    depth: f64,
    ramp: &Ramp,
    job: &mut Job<'_>,
) -> Result<Drawing, RenderError> {
    let Job { frame, cancel, progress, .. } = *job;
    let mut target = scene.clone();
    target.plane_mut().view = zoom.target.clone();
    let key = (target, zoom.clone(), frame);
    job.cached(|kept: &mut Option<FilmCache<K>>, job| {
        kept.take_if(|film| film.key != key);
        let film = kept.get_or_insert_with(|| FilmCache {
            key,
            knots: BTreeMap::new(),
            pictures: BTreeMap::new(),
        });
        let along = depth / zoom.halvings() * film.intervals() as f64;
        let knot = (along as usize).min(film.intervals() - 1);
        let fraction = along - knot as f64;
        film.knots.retain(|&other, _| other + 1 >= knot);
        film.pictures.retain(|&other, _| other >= knot);

        let silent = Progress::silent(cancel);
        let [(above, fewer), (below, more)] =
            [film.smoothed(knot, silent)?, film.smoothed(knot + 1, silent)?];
        if film.prepare(knot, progress.part(0.0..0.5))?
            && film.prepare(knot + 1, progress.part(0.5..1.0))?
        {
            let pair = [&film.pictures[&knot], &film.pictures[&(knot + 1)]];
            let averages =
                key_picture::blended(pair, fraction as f32, scene.plane().view.radius, frame);
            return Ok(Painter::new(ramp, &scene.plane().scheme)
                .raster(&averages, PixelMode::Solid)
                .into());
        }
        let mut still = scene.clone();
        let limit = f64::from(fewer) * (f64::from(more) / f64::from(fewer)).powf(fraction);
        still.plane_mut().iterations = Some(scene.fixed_limit().unwrap_or(limit as u32).into());
        still.plane_mut().scheme.range =
            scene.plane().scheme.range.or(Some(above.towards(below, fraction).ends()));
        Ok(renderer::picture(&still, ramp, job)?.drawing)
    })
}

impl<K: EscapeTime + Clone> FilmCache<K> {
    /// In a hurried zoom, knots are two frames apart.
    fn intervals(&self) -> usize {
        let zoom = &self.key.1;
        (zoom.halvings() / (2.0 * zoom.halvings_per_frame()).max(1.0)).ceil() as usize
    }

    fn scene(&self, knot: usize) -> K {
        let mut scene = self.key.0.clone();
        let zoom = &self.key.1;
        scene.plane_mut().view =
            zoom.whole.towards(&zoom.target, knot as f64 / self.intervals() as f64);
        scene
    }

    fn plan(&mut self, knot: usize, progress: Progress<'_>) -> Result<RenderPlan, RenderError> {
        let knot = knot.min(self.intervals());
        let frame = self.key.2;
        if let Some(&plan) = self.knots.get(&knot) {
            return Ok(plan);
        }
        let scene = self.scene(knot);
        let mut planner = Planner::new(&scene, frame, picture_bailout(&scene, frame), None);
        let plan = planner.plan(&scene, frame, progress, |_, _| Ok(()))?;
        Ok(*self.knots.entry(knot).or_insert(plan))
    }

    /// A knot's colours and iteration limit, in view of its neighbours'.
    fn smoothed(
        &mut self,
        knot: usize,
        progress: Progress<'_>,
    ) -> Result<(ColorRange, u32), RenderError> {
        let [before, own, after] = [
            self.plan(knot.saturating_sub(1), progress)?,
            self.plan(knot, progress)?,
            self.plan(knot + 1, progress)?,
        ];
        Ok((
            own.view_range.smoothed(before.view_range, after.view_range),
            own.iterations.max(after.iterations),
        ))
    }

    fn view(&mut self, knot: usize, progress: Progress<'_>) -> Result<KnotView, RenderError> {
        let own_range = self.smoothed(knot, progress)?.0;
        let scene = self.scene(knot);
        let color_range = scene.plane().scheme.range.map_or(own_range, ColorRange::between);
        Ok(KnotView { radius: scene.plane().view.radius, color_range })
    }

    /// Renders a knot's key picture, if the frames from there on can be cut from it.
    fn prepare(&mut self, knot: usize, progress: Progress<'_>) -> Result<bool, RenderError> {
        let mut scene = self.scene(knot);
        let (_, zoom, frame) = self.key.clone();
        let view = &scene.plane().view;
        let is_steady =
            (&view.center, view.orientation) == (&zoom.target.center, zoom.target.orientation);
        if is_steady
            && zoom.halvings_per_frame() * FRAMES_PER_KEY <= 1.0
            && !self.pictures.contains_key(&knot)
        {
            let silent = Progress::silent(progress.cancel);
            scene.plane_mut().iterations = Some(self.smoothed(knot, silent)?.1.into());
            let knots = [
                self.view(knot.saturating_sub(1), silent)?,
                self.view(knot, silent)?,
                self.view(knot + 1, silent)?,
            ];
            self.pictures.extend(
                KeyPicture::of(&scene, frame, knots, progress)?.map(|picture| (knot, picture)),
            );
        }
        Ok(self.pictures.contains_key(&knot))
    }
}
