//! What a picture takes over from the one before, after a pan or a zoom.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::base::{Cancel, ProgressSink};
use crate::picture::{CellSize, Frame, Offset, Output, Quality, Raster, Resampling, View};
use crate::scene::{Cache, Job, RenderObserver, Rendering, Scene};

/// It wants a draft at every moment, and keeps the first.
#[derive(Default)]
struct Viewer {
    is_moving: bool,
    first_draft: Mutex<Option<Rendering>>,
}

impl ProgressSink for Viewer {}

impl RenderObserver for Viewer {
    fn is_moving(&self) -> bool {
        self.is_moving
    }

    fn next_draft(&self) -> Option<Instant> {
        let has_draft = self.first_draft.lock().unwrap().is_some();
        Some(Instant::now() + Duration::from_secs(if has_draft { 3600 } else { 0 }))
    }

    fn draft(&self, rendering: Rendering) {
        self.first_draft.lock().unwrap().get_or_insert(rendering);
    }
}

fn frame() -> Frame {
    Frame {
        output: Output::Image(CellSize::new(10, 20), Quality::Finished),
        ..Frame::square(480, 280)
    }
}

fn rendered(scene: &Scene, cache: &mut Cache, viewer: &Viewer) -> Rendering {
    scene.render(&mut Job::new(frame(), &Cancel::default(), cache, viewer)).unwrap()
}

fn raster(rendering: Rendering) -> Raster {
    rendering.drawing.into_raster(frame())
}

fn fresh(scene: &Scene) -> Raster {
    raster(Job::standalone(frame(), &(), |job| scene.render(job)).unwrap())
}

/// The mean difference in a channel, from 0 to 255.
fn mean_error(a: &Raster, b: &Raster) -> f64 {
    let total: f64 = a.rgb().iter().zip(b.rgb()).map(|(a, b)| f64::from(a.abs_diff(b))).sum();
    total / (3 * frame().area()) as f64
}

fn valley() -> Scene {
    let scene = crate::kinds::default_scene("mandelbrot").unwrap();
    let view = scene.view(frame()).unwrap().panned(Offset { x: -10, y: -60 }, frame());
    scene.placed(View { radius: 0.3.into(), ..view })
}

#[test]
fn a_pan_keeps_its_colours_until_it_rests_and_then_has_the_views_own() {
    let moving = Viewer { is_moving: true, ..Viewer::default() };
    let mut cache = Cache::default();
    let mut scene = valley();
    let mut last = rendered(&scene, &mut cache, &moving);
    let step = Offset { x: 0, y: -40 };
    for _ in 0..20 {
        scene = scene.panned(step, frame()).unwrap();
        let before = raster(std::mem::replace(&mut last, rendered(&scene, &mut cache, &moving)));
        assert_eq!(raster(last.clone()).pixels.row(140), before.pixels.row(100));
        if last.stats.is_provisional {
            let own = fresh(&scene);
            let at_rest = rendered(&scene, &mut cache, &Viewer::default());
            assert!(!at_rest.stats.is_provisional);
            let errors = [last, at_rest].map(|rendering| mean_error(&raster(rendering), &own));
            return assert!(errors[0] > 1.0 && errors[1] < 0.1, "{errors:?}");
        }
    }
    unreachable!("the colours never had to change");
}

#[test]
fn the_first_draft_after_a_zoom_has_the_finished_colours_and_glow() {
    let mut cache = Cache::default();
    let scene = valley();
    let view = scene.view(frame()).unwrap();
    let old = raster(rendered(&scene, &mut cache, &Viewer::default()));
    let closer = View { radius: view.radius * 0.5, ..view.clone() };
    let viewer = Viewer::default();
    let finished = raster(rendered(&scene.placed(closer.clone()), &mut cache, &viewer));
    assert_eq!(finished, fresh(&scene.placed(closer.clone())));
    let draft = raster(viewer.first_draft.into_inner().unwrap().unwrap());
    let enlarged = old.resampled(&Resampling::between(&view, &closer, frame()), frame());
    let errors = [draft, enlarged].map(|stand_in| mean_error(&stand_in, &finished));
    assert!(errors[0] < 0.5 * errors[1], "{errors:?}");
}
