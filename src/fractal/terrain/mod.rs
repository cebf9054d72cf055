//! Random surfaces and volumes.

mod approximate;
mod cloud;
mod craters;
mod planet;
mod spectral;

pub use cloud::Volume;
pub use craters::Craters;
pub use planet::Globe;

use crate::base::{Cancelled, Progress};
use crate::picture::Grid;

/// An algorithm for generating a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurfaceMethod {
    /// Stein's circulant embedding. Exact.
    Circulant,
    Midpoint,
    Fourier,
    Cuts,
}

/// A square of a fractional Brownian surface. With the exact method, heights a fraction r of its
/// side apart differ with variance r²ᴴ. The underlying noise depends on neither H nor the size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surface {
    pub method: SurfaceMethod,
    pub hurst: f64,
    pub seed: u64,
}

impl Surface {
    /// A height map with at least `side` samples each way.
    pub fn heights(self, side: usize, progress: Progress<'_>) -> Result<Grid<f32>, Cancelled> {
        // Transforms are quick where the length has only small factors.
        let side = side.max(4).next_multiple_of(side.next_power_of_two().div_ceil(8));
        match self.method {
            SurfaceMethod::Circulant => spectral::exact(self, side, progress),
            SurfaceMethod::Fourier => spectral::filtered(self, side, progress),
            SurfaceMethod::Midpoint => {
                approximate::midpoint(self, side.next_power_of_two(), progress)
            }
            SurfaceMethod::Cuts => approximate::cuts(self, side, progress),
        }
    }
}

#[cfg(test)]
mod tests;
