//! How the caller's memory is divided: the lasting record in front, scratch space behind it.

mod carver;
mod size;
mod store;

pub use carver::Carver;
pub use size::{Size, words_for};
pub use store::{Section, Sections, Store};
