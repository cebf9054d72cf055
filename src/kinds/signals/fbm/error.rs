//! Why the settings of a Brownian motion do not go together.

use super::{METHOD, SAMPLES};
use crate::base::text::{counted, grouped};
use crate::fractal::noise::PathMethod;

#[derive(Debug, thiserror::Error)]
pub enum FbmError {
    #[error("{} of {} samples are too many: samples times paths may be {}.", counted(*paths, "path"), grouped(*samples), grouped(SAMPLES.most))]
    TooLarge { samples: u64, paths: u64 },
    #[error("{} samples are too many to compare five exponents.", grouped(*samples))]
    TooLargeToCompare { samples: u64 },
    #[error("{} of {} samples are too many for {}, which makes four times as many. Use method=circulant.", counted(*paths, "path"), grouped(*samples), METHOD.name(*method))]
    TooLargeToPad { samples: u64, paths: u64, method: PathMethod },
    #[error("{} samples are too many for cholesky, which gives {} of {} at most. Use method=circulant.", grouped(*samples), counted(*paths, "path"), grouped(*most))]
    TooLargeForCholesky { samples: u64, paths: u64, most: u64 },
    #[error("`{setting}={value}` needs another method, such as circulant: {} gives only H = {only}.", METHOD.name(*method))]
    FixedExponent { setting: &'static str, value: String, method: PathMethod, only: f64 },
}
