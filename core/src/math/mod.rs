//! Arithmetic that gives the same bits on every target.

mod elementary;
pub mod normal;
mod random;
mod vector;

pub use elementary::{exp, max, min, sqrt};
pub use random::Random;
pub use vector::{LANES, Lanes, Sums, add_scaled, dot, lanes};
