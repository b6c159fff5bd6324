//! Users' text: decoding it, matching names in it, and showing numbers in it.

mod decode;
mod names;
mod numbers;

pub use decode::{line_at, read};
pub use names::{find_name, fold, suggest};
pub use numbers::{counted, readings, rounded};

/// The items with a separator between them.
pub fn join(items: impl IntoIterator<Item: ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
