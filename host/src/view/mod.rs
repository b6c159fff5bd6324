//! A run as text for a terminal, and as JSON.

mod columns;
mod doubts;
mod plot;
pub mod progress;
mod summary;
mod wording;

pub use columns::{columns, side_by_side};
pub use doubts::doubts;
pub use plot::{Mark, Plot, span};
pub use summary::{Entry, Summary};

/// A name with its unit: "temperature (°C)".
pub fn label((name, unit): (&str, Option<&str>)) -> String {
    unit.map_or(name.to_owned(), |unit| format!("{name} ({unit})"))
}
