//! The search for a minibrot near the view.

use super::{EscapeError, Polynomial};
use crate::base::text::{grouped, rough};
use crate::base::{Cancel, Cancelled, Decimal, FloatExp};
use crate::fractal::escape::{Folding, Formula, Minibrot, nucleus};
use crate::kinds::escape::settings::ITERATIONS;
use crate::picture::{ExactPoint, Frame, Point, View};
use crate::render::escape::{self, EscapeStats, dwells};
use crate::scene::{Cache, Job, RenderError, SceneError, SearchResult, planar};

/// A copy that is squashed by less than this is shown as it is.
const NEGLIGIBLE_STRETCH: f64 = 1.05;
/// The points round a copy that stands free escape within this many of its periods.
const PERIODS_TO_ESCAPE: u64 = 30;
/// A dive passes a minibrot up to this period, in a view this many times its own. It turns off from
/// any other after this fraction of the way.
const LONGEST_PASSED: u32 = 150;
const PASSING: f64 = 2.5;
const TURN_OFF: f64 = 0.6;
/// A view of this radius or more shows much of the whole set.
const WIDE: f64 = 0.5;
/// Places that have seahorses, elephants, triple spirals and sceptres, in ten-thousandths.
const VALLEYS: [[i32; 2]; 4] = [[-7760, 1360], [2940, 160], [-720, 6560], [-12_620, 460]];
const VALLEY_RADIUS: f64 = 0.006;

pub fn nearest_minibrot(
    scene: &Polynomial,
    job: &mut Job<'_>,
) -> Result<SearchResult, RenderError> {
    let limit = escape::stats(scene, &mut job.part(0.0..0.0))?
        .details::<EscapeStats>()
        .map_or(u32::MAX, |details| details.iterations);
    let progress = |fraction: f64| job.progress.report(fraction);
    let found = find(scene, limit, job.cancel, &progress)?
        .ok_or_else(|| SceneError::new(EscapeError::NoMinibrot))?;
    let description = format!(
        "period {}, size {}",
        grouped(found.period.into()),
        rough(found.scale.norm().log10())
    );
    Ok(SearchResult {
        view: planar::check_limits(view_of(scene, &found)).map_err(SceneError::from)?,
        description,
        settings: Vec::new(),
    })
}

fn find(
    scene: &Polynomial,
    limit: u32,
    cancel: &Cancel,
    progress: &dyn Fn(f64),
) -> Result<Option<Minibrot>, Cancelled> {
    let &View { ref center, radius, orientation } = &scene.plane.view;
    let search = nucleus::SearchArea {
        formula: scene.formula(),
        center,
        radius,
        orientation,
        limit,
        cancel,
        progress,
    };
    search.run(|found| Ok(scene.folding == Folding::None || stands_free(scene, found, cancel)?))
}

/// A way to something new. From the whole set it leads into a valley, which has spirals. Later it
/// passes the nearest minibrot, at a distance that keeps the orbits short. If even that would take too
/// many iterations, it turns off sooner, into the Julia set that surrounds the minibrot.
pub fn waypoints(scene: &Polynomial, limit: u32, cancel: &Cancel) -> Result<Vec<View>, Cancelled> {
    let view = &scene.plane.view;
    if view.radius.to_f64() > WIDE {
        let distance = |valley: &ExactPoint| (valley.to_point() - view.center.to_point()).norm();
        let valleys =
            VALLEYS.map(|[x, y]| ExactPoint { x: Decimal::new(x, -4), y: Decimal::new(y, -4) });
        let nearest = valleys.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let valley = nearest.map(|center| View { center, radius: VALLEY_RADIUS.into(), ..*view });
        return Ok(valley.into_iter().filter(|_| scene.formula() == Formula::QUADRATIC).collect());
    }
    let Some(found) = find(scene, limit, cancel, &|_| {})? else { return Ok(Vec::new()) };
    let minibrot = view_of(scene, &found);
    let [from, to] = [view.radius, minibrot.radius].map(FloatExp::log10);
    let passing = (to + PASSING.log10()).min(from);
    let radius = FloatExp::from_log10(if found.period <= LONGEST_PASSED {
        passing
    } else {
        passing.max(from + (to - from) * TURN_OFF)
    });
    // The period picks the way out, so that it differs from one minibrot to the next.
    let aside = minibrot.orientation.axes()
        * Point::new(f64::from(found.period).cos(), f64::from(found.period).sin())
        * 0.7;
    let along = |from: &Decimal, part: f64| from + &Decimal::from_float_exp(radius * part, 17);
    let center =
        ExactPoint { x: along(&found.nucleus.x, aside.x), y: along(&found.nucleus.y, aside.y) };
    Ok(vec![
        View { radius, ..minibrot },
        View { center, radius: radius * 0.4, orientation: view.orientation },
    ])
}

fn view_of(scene: &Polynomial, found: &Minibrot) -> View {
    let orientation = match (scene.folding, scene.plane.view.orientation) {
        (Folding::None, orientation) => orientation,
        (_, orientation) => orientation.undoing(found.distortion).rounded(NEGLIGIBLE_STRETCH),
    };
    // The nucleus lies in the copy's body, and this leaves room for its antenna and decorations.
    View {
        center: found.nucleus.clone(),
        radius: (found.scale.norm() * 2.6).rounded(3),
        orientation,
    }
}

/// Whether most points round a copy escape. With a fold, many copies lie in the chaotic part of the
/// inside, where all is black.
fn stands_free(scene: &Polynomial, found: &Minibrot, cancel: &Cancel) -> Result<bool, Cancelled> {
    let mut near = scene.clone();
    near.plane.view = view_of(scene, found);
    near.plane.iterations =
        Some((u64::from(found.period) * PERIODS_TO_ESCAPE).min(ITERATIONS.most));
    let mut cache = Cache::default();
    let dwells = dwells::grid(&near, &Job::new(Frame::square(8, 6), cancel, &mut cache, &()));
    cancel.check()?;
    let escaped = |dwells: &[i32]| dwells.iter().filter(|&&dwell| dwell >= 0).count();
    Ok(dwells.is_ok_and(|dwells| 4 * escaped(dwells.cells()) >= 3 * dwells.cells().len()))
}
