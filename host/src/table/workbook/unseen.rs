//! What a sheet holds, and a person who looks at it does not see.

use std::ops::Range;

use calamine::Dimensions;

use super::cells::{CELL_BYTES, MOST_CELLS, damaged};
use crate::error::Result;
use crate::table::sheet::{Row, Stored};

/// Rows and columns count from 0.
#[derive(Default)]
pub struct Unseen {
    /// The rows that are hidden or filtered out, in order.
    pub rows: Vec<Range<usize>>,
    pub merges: Vec<Dimensions>,
}

impl Unseen {
    pub fn hides(&self, line: usize) -> bool {
        let next = self.rows.get(self.rows.partition_point(|range| range.end < line));
        next.is_some_and(|range| range.start < line)
    }

    /// Merged cells show the first of them. The others may keep what they had before that was edited.
    pub fn mark_covered(&self, rows: &mut [Row]) -> Result<()> {
        let mut work = 0;
        for &Dimensions { start: (top, left), end: (bottom, right) } in &self.merges {
            let [top, left, bottom, right] = [top, left, bottom, right].map(|at| at as usize);
            let first = rows.partition_point(|row| row.line <= top);
            let shown = rows.get(first).filter(|row| row.line == top + 1).map(|row| row.cell(left));
            let shown = shown.unwrap_or_default().to_owned();
            work += shown.len() / CELL_BYTES;
            for row in rows[first..].iter_mut().take_while(|row| row.line <= bottom + 1) {
                // Only merges that overlap come to so much.
                work += 1 + row.stored.len().min(right + 1).saturating_sub(left);
                if work > 2 * MOST_CELLS {
                    return Err(damaged("its merged cells overlap"));
                }
                for at in left..row.stored.len().min(right + 1) {
                    if !["", &shown].contains(&row.cell(at)) {
                        row.stored[at] = Stored::Covered;
                    }
                }
            }
        }
        Ok(())
    }
}
