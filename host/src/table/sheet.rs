//! Rows of cells, whatever kind of file they came from.

use csv::StringRecord;

pub const MOST_ROWS: usize = 100_000;

/// How a workbook holds a cell. A number's text is in one form, whatever the user's language.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stored {
    Text,
    Number,
    /// A fraction that is shown as a percentage. Its text is the percentage.
    Share,
    /// A formula that no spreadsheet has worked out yet.
    Unworked,
    /// A number that its format shows as something else. The words say as what.
    Disguised(&'static str),
    /// Text in which only some of the digits are raised, lowered or struck through.
    Mixed,
    /// Under a merged cell that shows something else.
    Covered,
}

impl Stored {
    /// Why a person may see another number in the cell than its text has. It goes on from the cell.
    pub fn doubt(self) -> Option<String> {
        match self {
            Self::Disguised(how) => Some(format!(
                "{how} by the cell's format; write the number that is to count, in the general format"
            )),
            Self::Mixed => Some(
                "has digits that are raised, lowered or struck through; write the number that is \
                 to count, with a power of ten as in 1e5"
                    .to_owned(),
            ),
            _ => None,
        }
    }
}

#[derive(Clone, Default)]
pub struct Row {
    /// Its number in the file, from 1.
    pub line: usize,
    pub cells: StringRecord,
    /// For each cell of a workbook.
    pub stored: Vec<Stored>,
}

impl Row {
    pub fn cell(&self, at: usize) -> &str {
        self.cells.get(at).unwrap_or_default()
    }

    pub fn stored(&self, at: usize) -> Stored {
        self.stored.get(at).copied().unwrap_or(Stored::Text)
    }
}

pub struct Header {
    pub cells: StringRecord,
    /// For each column that was asked for, where the file has it.
    pub positions: Vec<Option<usize>>,
    /// For each of those, the unit that the file says it is in.
    pub units: Vec<Option<String>>,
}

/// A table's header and the rows under it.
pub struct Sheet {
    /// The file, and which of its sheets this is.
    pub place: String,
    pub header: Header,
    pub rows: Vec<Row>,
}
