//! What people and spreadsheets write in the place of a reading.

use crate::text;

const GAPS: &[&str] =
    &["", "–", "—", "na", "n/a", "n.a.", "#n/a", "null", "none", "pending", "tbd", "todo"];

/// Whether a cell is empty, or one of the usual ways to write that nothing has been measured.
pub fn is_gap(cell: &str) -> bool {
    GAPS.contains(&unsigned(cell).as_str())
}

/// Whether a reading was tried for but is not there: "not determined", or a spreadsheet's error.
pub fn is_lost(cell: &str) -> bool {
    let cell = unsigned(cell);
    let is_error = cell.starts_with('#') && cell.ends_with(['!', '?']) || cell.starts_with("err:");
    is_error || ["n.d.", "n.d", "n. d.", "nd", "n/d", "#nv"].contains(&cell.as_str())
}

pub fn is_failure(cell: &str) -> bool {
    ["nan", "inf", "infinity"].contains(&unsigned(cell).as_str())
}

pub fn is_bound(cell: &str) -> bool {
    text::narrow(cell).trim_start().starts_with(['<', '>', '≤', '≥', '≦', '≧'])
}

fn unsigned(cell: &str) -> String {
    text::narrow(cell).trim().trim_start_matches(['+', '-']).to_lowercase()
}
