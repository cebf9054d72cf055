//! The autopilot, which zooms towards detail, and the search for a minibrot.

use super::{Escape, EscapeError, WHOLE, cache};
use crate::base::text::{grouped, rough};
use crate::base::{Decimal, FloatExp};
use crate::fractal::escape::{Minibrot, nucleus};
use crate::picture::{ExactPoint, Grid, Point, View, pixel_center};
use crate::scene::{ActionContext, Job, RenderError, SceneError, SearchResult, planar};

/// Each tick multiplies the radius by `ZOOM_IN`, or by `ZOOM_OUT` while no detail is in view.
const ZOOM_IN: f64 = 0.96;
const ZOOM_OUT: f64 = 1.25;
/// The share of the way to the target that one tick moves.
const PAN_SHARE: f64 = 0.14;
/// Zooming pauses while the target is further from the centre than this fraction of the radius.
const NEAR: f64 = 0.45;

/// The best point to dive towards, in pixels from the centre. `score` is 0 away from the set's
/// boundary. Points near the centre are preferred,
/// so that the dive keeps its course, and so that a pan can steer it.
pub fn zoom_target(score: &Grid<f32>) -> Option<Point> {
    let middle = Point::new(score.width() as f64, score.height() as f64) / 2.0;
    let places = score
        .rows()
        .enumerate()
        .flat_map(|(y, row)| row.iter().enumerate().map(move |(x, &score)| (x, y, score)));
    let scored = places.filter(|&(.., score)| score > 0.0).map(|(x, y, score)| {
        let at = pixel_center(x, y) - middle;
        (f64::from(score) / (1.0 + (at.norm() / (0.3 * middle.min())).powi(2)), at)
    });
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, at)| at)
}

/// The view one tick further towards detail.
pub fn dived(view: &View, context: &ActionContext<'_>) -> View {
    let frame = context.frame;
    let Some(at) = context.stats.target.map(|at| at.component_mul(&frame.middle())) else {
        let radius =
            if view.radius.to_f64() < 4.0 * WHOLE { view.radius * ZOOM_OUT } else { view.radius };
        // Far from the set, move towards the origin to find it.
        let shrunk = |along: &Decimal| Decimal::from_float_exp(along.to_float_exp() * 0.8, 6);
        let center = if radius == view.radius {
            ExactPoint { x: shrunk(&view.center.x), y: shrunk(&view.center.y) }
        } else {
            view.center.clone()
        };
        return View { center, radius: radius.rounded(4), ..*view };
    };
    let is_near = at.norm() < NEAR * frame.shorter_side() / 2.0;
    let radius = (view.radius * if is_near { ZOOM_IN } else { 1.0 }).rounded(4);
    View { radius, ..view.moved(at * PAN_SHARE, frame) }
}

pub fn nearest_minibrot(scene: &Escape, job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
    let limit = cache::stats(scene, &mut job.part(0.0..0.0))?.iterations.unwrap_or(u32::MAX);
    let View { center, radius, .. } = &scene.view;
    let progress = |share: f64| job.progress.report(share);
    let search = nucleus::SearchArea {
        formula: scene.formula(),
        center,
        radius: *radius,
        limit,
        cancel: job.cancel,
        progress: &progress,
    };
    let Some(Minibrot { nucleus, period, scale }) = search.run()? else {
        return Err(SceneError::new(EscapeError::NoMinibrot).into());
    };
    // The nucleus lies in the copy's body, and this leaves room for its antenna and decorations.
    let radius: FloatExp = (scale.norm() * 2.6).rounded(3);
    let description =
        format!("period {}, size {}", grouped(period.into()), rough(scale.norm().log10()));
    let view = View { center: nucleus, radius, ..scene.view };
    Ok(SearchResult { view: planar::check_limits(view).map_err(SceneError::from)?, description })
}
