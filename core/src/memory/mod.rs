//! How the caller's memory is divided: the lasting record in front, scratch space behind it.

mod carver;
mod shape;
mod store;

pub use carver::Carver;
pub use shape::{Shape, words_for};
pub use store::{Section, Sections, Store};
