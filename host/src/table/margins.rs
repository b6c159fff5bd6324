//! Rows that are no measurements: units and types under the header, summaries and remarks.

use super::layout::{Column, Role};
use super::sheet::{Row, Sheet};
use super::{number, summaries, unit, words};
use crate::error::Result;
use crate::text;

const TYPES: &[&str] = &[
    "data",
    "metadata",
    "type",
    "name",
    "unit",
    "units",
    "float",
    "float32",
    "float64",
    "double",
    "real",
    "int",
    "int32",
    "int64",
    "integer",
    "number",
    "numeric",
    "continuous",
    "discrete",
    "ordinal",
    "categorical",
    "category",
    "factor",
    "str",
    "string",
    "text",
    "object",
    "input",
    "output",
];

/// A column that the file has: its place among those asked for, itself, and its place in the file.
pub type Placed<'a> = (usize, &'a Column<'a>, usize);

/// Takes them out, and gives the header the units.
pub fn trim(sheet: &mut Sheet, columns: &[Column]) -> Result<()> {
    let Sheet { place, header, rows } = sheet;
    // A table in Markdown has a line of dashes there.
    if rows.first().is_some_and(|row| {
        row.cells.iter().all(|cell| cell.trim().is_empty() || cell.contains("---"))
    }) {
        rows.remove(0);
    }
    let placed = columns.iter().enumerate().zip(&header.positions);
    let placed: Vec<Placed> =
        placed.filter_map(|((index, column), at)| Some((index, column, (*at)?))).collect();
    for _ in ["units", "types"] {
        let Some(units) = rows.split_first().and_then(|(row, rest)| units_in(row, rest, &placed))
        else {
            break;
        };
        let line = rows.remove(0).line;
        for (&(index, column, at), found) in placed.iter().zip(units) {
            let Some(found) = found else { continue };
            let wanted = column.unit.or(header.units[index].as_deref());
            if let Some(wanted) =
                wanted.filter(|wanted| !unit::is_none(wanted) && !unit::agrees(&found, wanted))
            {
                let (number, name) = (at + 1, column.name);
                return Err(input!(
                    "row {line}, column {number} (`{name}`): the unit is {found} here, but {wanted} \
                     in the study, and no unit is converted"
                ));
            }
            header.units[index] = Some(found);
        }
        note!("{place}: row {line} is taken for units or types");
    }
    summaries::trim(place, rows, &placed);
    // Numbers such as #1 and #2 are on every row.
    let is_remark =
        |row: &&Row| row.cell(0).trim_start().starts_with('#') && !words::is_lost(row.cell(0));
    if !placed.iter().any(|(.., at)| *at == 0) && !rows.iter().all(|row| is_remark(&row)) {
        let lines = rows.iter().filter(is_remark).map(|row| row.line);
        super::warn_of_rows(place, lines, "begins with #");
    }
    Ok(())
}

/// The unit, if any, that a row gives each column; none if it may be a row of data.
fn units_in(row: &Row, rest: &[Row], placed: &[Placed]) -> Option<Vec<Option<String>>> {
    let (mut units, mut is_sure) = (Vec::new(), false);
    for &(_, column, at) in placed {
        let cell = text::narrow(row.cell(at));
        let inside =
            cell.trim().strip_prefix(['(', '[']).and_then(|cell| cell.strip_suffix([')', ']']));
        let cell = inside.unwrap_or(&cell).trim();
        let holds_numbers = holds_numbers(column, rest, at);
        let mut found = None;
        if words::is_gap(cell) || matches!(column.role, Role::Keyword) {
        } else if is_amount(cell) || !holds_numbers && is_category(column, row, rest, at) {
            return None;
        } else if TYPES.contains(&text::fold(cell).as_str()) {
            is_sure = true;
        } else if holds_numbers
            && !(words::is_failure(cell) || words::is_bound(cell) || words::is_lost(cell))
        {
            is_sure |=
                unit::is_known(cell) || column.unit.is_some_and(|own| unit::agrees(cell, own));
            found = Some(cell.to_owned());
        } else {
            return None;
        }
        units.push(found);
    }
    // One odd word may be a slip in a row of data.
    (is_sure || units.iter().flatten().count() > 1).then_some(units)
}

/// Whether the study lists this cell's text, or another row has it too.
pub fn is_category(column: &Column, row: &Row, rest: &[Row], at: usize) -> bool {
    matches!(column.role, Role::Category(all) if text::find_name(all, row.cell(at)).is_some())
        || rest.iter().any(|other| other.cell(at) == row.cell(at))
}

pub fn holds_numbers(column: &Column, rows: &[Row], at: usize) -> bool {
    match column.role {
        Role::Reading => true,
        Role::Setpoint => rows.iter().take(20).any(|row| is_amount(row.cell(at))),
        _ => false,
    }
}

fn is_amount(cell: &str) -> bool {
    number::looks_numeric(&unit::split(cell).0)
}
