//! Makes systems of the maps that a fit has found.

use super::{Arc, Ifs, IfsColoring, IfsMethod, PlaneStart, System};
use crate::fractal::ifs::WrittenMap;
use crate::picture::{Bounds, Mask, View};
use crate::scene::planar::Placement;

/// How such a system is drawn.
pub enum FittedLook {
    /// By the chaos game, with this many points or `auto`.
    Chaos(Option<u64>),
    /// By pieces of this many pixels.
    Detail(f64),
    /// The picture that was fitted, in place of the attractor.
    Picture(Mask),
}

impl Ifs {
    /// A system whose attractor fills this frame.
    pub fn fitted_to(start_box: Bounds, maps: Vec<WrittenMap>) -> Self {
        Self { start_box: Some(start_box), step: None, ..Self::default() }.with_maps(maps)
    }

    /// From one to `MAX_MAPS` maps.
    pub fn with_maps(&self, maps: Vec<WrittenMap>) -> Self {
        Self { system: Arc::new(System::new(maps)), ..self.clone() }
    }

    pub fn drawn_as(&self, look: FittedLook) -> Self {
        match look {
            FittedLook::Chaos(points) => Self { method: IfsMethod::Chaos, points, ..self.clone() },
            FittedLook::Detail(detail) => {
                Self { method: IfsMethod::Detail, detail, points: None, ..self.clone() }
            }
            FittedLook::Picture(mask) => Self {
                method: IfsMethod::Steps,
                step: Some(0),
                start: PlaneStart::Picture(Arc::new(mask)),
                ..self.clone()
            },
        }
    }

    pub fn seen_in(&self, view: View) -> Self {
        Self { placement: view.into(), ..self.clone() }
    }

    /// Framed about its attractor, with a colour for each map.
    pub fn colored_by_map(&self) -> Self {
        Self { coloring: IfsColoring::Map, placement: Placement::default(), ..self.clone() }
    }
}
