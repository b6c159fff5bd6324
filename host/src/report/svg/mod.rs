//! Plots that need no script: for files, for notebooks, and for the parts of a page that stand still.

mod axis;
mod chart;
mod curves;
mod fronts;

use std::path::{Path, PathBuf};

pub use axis::Axis;
pub use chart::{Chart, Figure, Marker, Shape};
pub use curves::{curves, progress};
pub use fronts::{compared, objective_pairs, setpoints};

use crate::error::Result;

/// Writes each into the folder, and gives their paths.
pub fn save(figures: &[Figure], folder: &Path) -> Result<Vec<PathBuf>> {
    let save = |(name, svg): &Figure| {
        // A file needs the namespace; inside HTML it goes without saying.
        let alone = svg.replacen("<svg ", "<svg xmlns=\"http://www.w3.org/2000/svg\" ", 1);
        let path = folder.join(format!("{name}.svg"));
        crate::text::write(&path, alone.as_bytes()).and(Ok(path))
    };
    figures.iter().map(save).collect()
}
