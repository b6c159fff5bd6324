//! Finding the header, and with it the delimiter: the first line that names every column.

use super::{Layout, number, unguard};
use crate::error::Result;
use crate::text::{self, fold};

/// The semicolon comes first, so that a lone column with decimal commas is not split.
const DELIMITERS: &[u8] = b";\t,|";
const MOST_TITLE_LINES: usize = 100;

/// A column that is asked for.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub name: &'a str,
    pub unit: Option<&'a str>,
    pub optional: bool,
    /// Whether it is known to hold no numbers.
    pub is_text: bool,
}

pub struct Header {
    pub delimiter: u8,
    pub cells: csv::StringRecord,
    pub positions: Vec<Option<usize>>,
    /// Where the rows begin.
    pub end: usize,
}

pub fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

pub fn find(text: &str, columns: &[Column], layout: &Layout) -> Result<Header> {
    let mut lines = candidate_lines(text);
    let header = match &layout.columns {
        Some(names) => {
            let first = lines.find(|line| line.cells.len() == names.len()).ok_or_else(|| {
                input!("no row has {}, as the columns given", text::counted(names.len(), "cell"))
            })?;
            Header { cells: names.iter().collect(), end: 0, ..first }
        }
        None => {
            let rank = |line: &Header| {
                let named = columns.iter().filter(|column| !places(column, &line.cells).is_empty());
                let named = named.filter(|column| !column.optional).count();
                (named, std::cmp::Reverse(line.end), line.cells.len())
            };
            let best =
                lines.reduce(|best, line| if rank(&line) > rank(&best) { line } else { best });
            best.ok_or_else(|| input!("the file is empty"))?
        }
    };
    let locate = |column| position(column, &header.cells);
    let positions = columns.iter().map(locate).collect::<Result<Vec<_>>>()?;
    let mut header = Header { positions, ..header };
    for (later, column) in columns.iter().enumerate() {
        let taken =
            header.positions[later].is_some_and(|at| header.positions[..later].contains(&Some(at)));
        match (taken, column.optional) {
            (true, true) => header.positions[later] = None,
            (true, false) => {
                return Err(input!("`{}` has no column of its own", column.name));
            }
            _ => {}
        }
    }
    Ok(header)
}

/// Each of the first lines, split at each delimiter.
fn candidate_lines(text: &str) -> impl Iterator<Item = Header> {
    let lines = text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some((line, *end))
    });
    let lines = lines.filter(|(line, _)| !line.trim().is_empty()).take(MOST_TITLE_LINES);
    lines.flat_map(|(line, end)| {
        DELIMITERS.iter().filter_map(move |&delimiter| {
            let cells = reader(line, delimiter).into_records().next()?.ok()?;
            Some(Header { delimiter, cells, positions: Vec::new(), end })
        })
    })
}

fn position(column: &Column, cells: &csv::StringRecord) -> Result<Option<usize>> {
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
            let unit = column.unit.map_or(String::new(), |unit| format!(" (in {unit})"));
            Err(input!("no column is named `{name}`{unit}; the header has: {found}"))
        }
    }
}

/// The cells that name a column: exactly, or else nearly, or else with its unit in brackets.
fn places(column: &Column, cells: &csv::StringRecord) -> Vec<usize> {
    let loose = |name: &str| fold(name).replace('-', "");
    let name = loose(column.name);
    let with_unit = |cell: &str| {
        let cell =
            cell.trim().strip_suffix([')', ']']).and_then(|cell| cell.rsplit_once(['(', '[']));
        cell.is_some_and(|(bare, unit)| {
            loose(bare) == name && column.unit.is_none_or(|wanted| wanted == unit.trim())
        })
    };
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|cell| unguard(cell) == column.name, &|cell| loose(unguard(cell)) == name, &with_unit];
    let found =
        tests.map(|test| (0..cells.len()).filter(|&at| test(&cells[at])).collect::<Vec<_>>());
    found.into_iter().find(|places| !places.is_empty()).unwrap_or_default()
}
