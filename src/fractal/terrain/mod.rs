//! Random surfaces and volumes.

mod approximate;
mod cloud;
mod craters;
mod planet;
mod spectral;

pub use cloud::Volume;
pub use craters::Craters;
pub use planet::Globe;

use crate::base::{Cancel, Cancelled};
use crate::picture::Grid;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurfaceMethod {
    /// Stein's circulant embedding. Exact.
    Circulant,
    Midpoint,
    Fourier,
    Cuts,
}

/// A square of a fractional Brownian surface. By the exact method, heights that lie a share r of
/// its side apart differ with the variance r²ᴴ. Neither H nor the size changes the noise behind it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surface {
    pub method: SurfaceMethod,
    pub hurst: f64,
    pub seed: u64,
}

impl Surface {
    /// With at least `side` heights each way.
    pub fn heights(self, side: usize, cancel: &Cancel) -> Result<Grid<f32>, Cancelled> {
        // Transforms are quick where the length has only small factors.
        let side = side.max(4).next_multiple_of(side.next_power_of_two().div_ceil(8));
        match self.method {
            SurfaceMethod::Circulant => spectral::exact(self, side, cancel),
            SurfaceMethod::Fourier => spectral::filtered(self, side, cancel),
            SurfaceMethod::Midpoint => {
                approximate::midpoint(self, side.next_power_of_two(), cancel)
            }
            SurfaceMethod::Cuts => approximate::cuts(self, side, cancel),
        }
    }
}

#[cfg(test)]
mod tests;
