//! A run as text for a terminal, and as JSON.

mod choice;
mod columns;
mod doubts;
mod entry;
mod growth;
mod plot;
mod remarks;
mod summary;
mod wording;

pub use columns::{columns, side_by_side};
pub use doubts::{doubt_of_rows, doubts};
pub use entry::Entry;
pub use growth::{Curve, quantile};
pub use plot::{Mark, Plot, span};
pub use remarks::{ending, last_failures, lone_lines, unvaried_line, wild_line};
pub use summary::Summary;

/// A name with its unit: "temperature (°C)".
pub fn label((name, unit): (&str, Option<&str>)) -> String {
    unit.filter(|unit| !unit.is_empty()).map_or(name.to_owned(), |unit| format!("{name} ({unit})"))
}
