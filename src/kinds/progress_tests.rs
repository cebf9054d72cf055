//! Each kind of long work reports its progress in small steps, and stops when it is cancelled.

use std::sync::Mutex;

use crate::base::{Cancel, Generation, ProgressSink};
use crate::picture::Frame;
use crate::scene::{Cache, Job, RenderError, RenderObserver, Scene};

/// Keeps the fractions that are reported, and cancels the work once one passes `cancels_at`.
struct Recorder {
    fractions: Mutex<Vec<f64>>,
    generation: Generation,
    cancels_at: f64,
}

impl ProgressSink for Recorder {
    fn progress(&self, fraction: f64) {
        self.fractions.lock().unwrap().push(fraction);
        if fraction > self.cancels_at {
            self.generation.advance();
        }
    }
}

impl RenderObserver for Recorder {}

type Work = fn(&Scene, &mut Job<'_>) -> Result<(), RenderError>;
const RENDER: Work = |scene, job| scene.render(job).map(drop);
const ANALYZE: Work = |scene, job| scene.analyze(job).map(drop);
const NUMBERS: Work = |scene, job| scene.numbers(job).map(drop);
const SOUND: Work =
    |scene, job| Ok(scene.fractal().unwrap().exports().unwrap().sound(job.progress).map(drop)?);

/// The largest rise in the progress of some work, and whether it was finished.
fn follow(scene: &Scene, work: Work, cancels_at: f64) -> (f64, bool) {
    let recorder =
        Recorder { fractions: Mutex::default(), generation: Generation::default(), cancels_at };
    let cancel: Cancel = recorder.generation.advance();
    let result = work(
        scene,
        &mut Job::new(Frame::square(160, 96), &cancel, &mut Cache::default(), &recorder),
    );
    let mut reached = 0f64;
    let mut largest = 0f64;
    for fraction in recorder.fractions.into_inner().unwrap().into_iter().chain([1.0]) {
        largest = largest.max(fraction - reached);
        reached = reached.max(fraction);
    }
    (largest, result.is_ok())
}

#[test]
fn long_work_reports_as_it_goes_and_can_be_cancelled_halfway() {
    for (line, work) in [
        ("mandelbrot radius=1e-300 iterations=9000", ANALYZE),
        ("mandelbrot radius=1e-3000 iterations=3000", NUMBERS),
        ("planet faults=30000", RENDER),
        ("landscape", RENDER),
        ("landscape method=midpoint show=map", RENDER),
        ("landscape method=cuts", NUMBERS),
        ("craters", RENDER),
        ("clouds", RENDER),
        ("fbm method=cholesky", RENDER),
        ("fbm paths=16", NUMBERS),
        ("music", SOUND),
        ("lsystem axiom=F rules=F=F+F--F+F angle=60", RENDER),
        ("landscape measure=box", ANALYZE),
    ] {
        let (kind, settings) = line.split_once(' ').unwrap_or((line, "title="));
        let settings: Vec<_> = settings.split(' ').map(|word| word.parse().unwrap()).collect();
        let scene = super::new_scene(kind, &settings).unwrap();
        let (largest_rise, is_finished) = follow(&scene, work, 1.0 + 1e-9);
        assert!(is_finished && largest_rise <= 0.26, "{line}: {largest_rise}");
        assert!(!follow(&scene, work, 0.4).1, "{line}");
    }
}
