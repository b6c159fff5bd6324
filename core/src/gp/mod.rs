//! Exact Gaussian-process regression in f32, on packed triangles.
//!
//! The matrices are in units of the signal's variance. That and the constant mean have closed forms,
//! so only length scales, relative noise and the share of a trend are searched for.

mod choose;
mod fit;
mod gaps;
mod kernel;
mod posterior;
mod sample;
#[cfg(test)]
mod tests;
mod trend;
mod triangle;
mod warp;

pub use fit::{Fit, Known, MOST_LEARNT, Solution, looks_noisy, may_be_noisy, warm_len};
pub use gaps::{Gaps, Readings};
pub use kernel::{Covariance, Inputs, Kernel};
pub use posterior::{explained_variance, least_explained, mean_shift};
pub use sample::add_prior_sample;
pub use trend::Trend;
pub use triangle::{Triangle, triangle_len};
pub use warp::Warp;
