//! Finding the header: the first line that names every column.

use csv::StringRecord;

use super::layout::{Column, Layout};
use super::sheet::{Header, Row};
use super::write::unguard;
use super::{number, unit};
use crate::error::Result;
use crate::text::{self, fold};

pub const MOST_TITLE_LINES: usize = 100;

/// The best of these lines, and what came with it. With `layout.columns`, the first that is as wide.
pub fn find<T>(
    mut lines: impl Iterator<Item = (Row, T)>,
    columns: &[Column],
    layout: &Layout,
) -> Result<(Header, T)> {
    let (cells, tag) = match &layout.columns {
        Some(names) => {
            let first =
                lines.find(|(line, _)| line.cells.len() == names.len()).ok_or_else(|| {
                    input!(
                        "no row has {}, as the columns given",
                        text::counted(names.len(), "cell")
                    )
                })?;
            (names.iter().collect(), first.1)
        }
        None => {
            let rank = |(line, _): &(Row, T)| {
                (std::cmp::Reverse(named(columns, line)), line.line, usize::MAX - line.cells.len())
            };
            let (line, tag) = lines.min_by_key(rank).ok_or_else(|| input!("the file is empty"))?;
            (line.cells, tag)
        }
    };
    let locate = |column| position(column, &cells);
    let mut positions = columns.iter().map(locate).collect::<Result<Vec<_>>>()?;
    for (later, column) in columns.iter().enumerate() {
        let is_taken = positions[later].is_some() && positions[..later].contains(&positions[later]);
        match (is_taken, column.optional) {
            (true, true) => positions[later] = None,
            (true, false) => return Err(input!("`{}` has no column of its own", column.name)),
            _ => {}
        }
    }
    let unit = |(column, at): (&Column, &Option<usize>)| {
        let (bare, unit) = bracketed(&cells[(*at)?])?;
        (loose(&bare) == loose(column.name) && unit::is_known(&unit)).then_some(unit)
    };
    let units = columns.iter().zip(&positions).map(unit).collect();
    Ok((Header { cells, positions, units }, tag))
}

/// How many of the columns that a table must have this line names.
pub fn named(columns: &[Column], line: &Row) -> usize {
    let is_named = |column: &&Column| !column.optional && !places(column, &line.cells).is_empty();
    columns.iter().filter(is_named).count()
}

fn position(column: &Column, cells: &StringRecord) -> Result<Option<usize>> {
    let name = column.name;
    match places(column, cells)[..] {
        [place] => Ok(Some(place)),
        _ if column.optional => Ok(None),
        [first, second, ..] => {
            Err(input!("columns {} and {} are both named `{name}`", first + 1, second + 1))
        }
        [] if cells.iter().any(number::looks_numeric) => Err(input!(
            "no column is named `{name}`; if the file has no header, name its columns with \
             `columns` under [table], or with --columns"
        )),
        [] => {
            let found =
                text::join(cells.iter().take(40).map(|cell| cell.trim().escape_debug()), ", ");
            let unit = match column.unit {
                None => String::new(),
                Some("") => " (with no unit)".to_owned(),
                Some(unit) => format!(" (in {unit})"),
            };
            let other = places(&Column { unit: None, ..*column }, cells);
            let other = other.first().and_then(|&at| bracketed(&cells[at]));
            let advice = other.map_or(String::new(), |(_, other)| {
                format!("; `{name}` is in {other} there, and no unit is converted")
            });
            Err(input!("no column is named `{name}`{unit}; the header has: {found}{advice}"))
        }
    }
}

fn loose(name: &str) -> String {
    fold(name).replace('-', "")
}

/// "pressure (kPa)" as its two parts.
fn bracketed(cell: &str) -> Option<(String, String)> {
    let cell = text::narrow(unguard(cell));
    let (bare, unit) = cell.trim().strip_suffix([')', ']', '】'])?.rsplit_once(['(', '[', '【'])?;
    Some((bare.to_owned(), unit.trim().to_owned()))
}

/// The cells that name a column: exactly, or else nearly, or else with its unit after it.
fn places(column: &Column, cells: &StringRecord) -> Vec<usize> {
    let name = loose(column.name);
    let with_brackets = |cell: &str| {
        bracketed(cell).is_some_and(|(bare, unit)| {
            loose(&bare) == name && column.unit.is_none_or(|wanted| unit::agrees(&unit, wanted))
        })
    };
    let with_unit = |cell: &str| {
        let mut splits = cell.match_indices(['/', ',', '_', ' ']).take(16).map(|(at, _)| at);
        column.unit.is_some_and(|wanted| {
            splits.any(|at| loose(&cell[..at]) == name && unit::agrees(&cell[at + 1..], wanted))
        })
    };
    let tests: [&dyn Fn(&str) -> bool; 5] = [
        &|cell| unguard(cell) == column.name,
        &|cell| cell == column.name,
        &|cell| loose(unguard(cell)) == name,
        &with_brackets,
        &with_unit,
    ];
    let mut found = tests
        .iter()
        .map(|test| (0..cells.len()).filter(|&at| test(&cells[at])).collect::<Vec<_>>());
    found.find(|places| !places.is_empty()).unwrap_or_default()
}
