//! Makes a picture of one view from pictures of others, each pixel from the one that is sharpest there.

use std::borrow::Cow;
use std::sync::Arc;

use super::Request;
use super::rendered::Rendered;
use crate::picture::{Drawing, Frame, Overlay, Point, Resampling};

/// A picture that is enlarged more than this no longer tells where the detail is.
const MOST_TRUSTED_ZOOM: f64 = 8.0;

/// Where the pictures so far show something to zoom into.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NearestDetail {
    /// From the view's middle, right and down, with its edges at 1.
    At(Point),
    Nothing,
    /// None of them is near enough to tell.
    Unknown,
}

/// The rasters among `sources` that show the wanted scene in any view, the sharpest first.
pub fn related<'a>(
    sources: &'a [Arc<Rendered>],
    wanted: &Request,
) -> Vec<(&'a Rendered, Resampling)> {
    let rasters = sources.iter().filter(|source| source.raster().is_some());
    let mut related: Vec<_> =
        rasters.filter_map(|source| Some((&**source, source.resampling(wanted)?))).collect();
    related.sort_by_key(|(source, resampling)| source.level(resampling, wanted.frame));
    related
}

/// The best picture of `wanted` at the size of `frame`, and the source that most of it is from. Labels
/// would not follow a move, and an inset only fits its own size.
pub fn best_of<'a>(
    sources: &'a [Arc<Rendered>],
    wanted: &Request,
    frame: Frame,
) -> Option<(Cow<'a, Drawing>, &'a Rendered)> {
    let mut related = related(sources, wanted);
    let is_own = |(source, resampling): &(&Rendered, Resampling)| {
        *resampling == Resampling::SAME && source.request.frame == frame
    };
    related.sort_by_key(|source| !is_own(source));
    let first @ (lead, _) = related.first()?;
    if is_own(first) && (lead.is_finished || related.len() == 1) {
        return Some((Cow::Borrowed(&lead.rendering.drawing), lead));
    }
    let (raster, overlay) = lead.raster()?;
    let (mut raster, mut overlay) = if is_own(first) {
        (raster.clone(), overlay.clone())
    } else {
        (raster.unknown(frame), Overlay::default())
    };
    for (source, resampling) in &related[usize::from(is_own(first))..] {
        let (other, Overlay { inset, .. }) = source.raster()?;
        raster.take_finer(other, resampling, frame.pixel_mode);
        if overlay.inset.is_none() && source.request.frame == frame {
            overlay.inset.clone_from(inset);
        }
    }
    // The newest knows most about the view.
    let newest = related.iter().map(|&(source, _)| source).max_by_key(|source| source.made)?;
    Some((Cow::Owned(Drawing::Raster(raster, overlay)), newest))
}

/// What the finished pictures among `sources` show of the wanted view.
pub fn nearest_detail(sources: &[Arc<Rendered>], wanted: &Request) -> NearestDetail {
    let is_trusted = |(source, resampling): &(&Rendered, Resampling)| {
        source.is_finished
            && resampling.magnification() <= MOST_TRUSTED_ZOOM
            && resampling.in_source(Point::repeat(0.5)).add_scalar(-0.5).amax() < 0.5
    };
    let trusted = related(sources, wanted).into_iter().filter(is_trusted);
    let Some((source, resampling)) = trusted.min_by_key(|(_, resampling)| !resampling.is_covered())
    else {
        return NearestDetail::Unknown;
    };
    let in_view = source.detail.iter().map(|&at| (2.0 * resampling.in_target(at)).add_scalar(-1.0));
    in_view
        .min_by(|a, b| a.amax().total_cmp(&b.amax()))
        .map_or(NearestDetail::Nothing, NearestDetail::At)
}
