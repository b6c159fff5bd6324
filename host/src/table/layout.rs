//! What a reader asks of a table, and what the user says of it.

use encoding_rs::Encoding;

use super::number::Decimal;

/// A column that is asked for.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub name: &'a str,
    pub unit: Option<&'a str>,
    pub optional: bool,
    pub role: Role<'a>,
}

#[derive(Clone, Copy)]
pub enum Role<'a> {
    /// Numbers or, if the study leaves it open, names.
    Setpoint,
    Category(&'a [String]),
    Reading,
    /// One of the words that an export adds.
    Keyword,
}

/// What a file cannot say about itself.
#[derive(Debug, Clone, Default)]
pub struct Layout {
    /// The names of the columns, if the file has no header.
    pub columns: Option<Vec<String>>,
    pub decimal: Option<Decimal>,
    pub encoding: Option<&'static Encoding>,
    /// A workbook's sheet, by its name or its number.
    pub sheet: Option<String>,
    /// The sheet to take if it is there: the study's own, when another file is imported.
    pub usual_sheet: Option<String>,
}
