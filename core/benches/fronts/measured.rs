//! Two published tables of measurements. They are not part of this project; docs/measurements.md
//! says where they come from.

use std::path::Path;

use paretino_core::Setpoint;

use crate::case::{Case, Knob};

fn cells(path: &Path) -> Option<Vec<Vec<String>>> {
    let text = std::fs::read_to_string(path).ok()?;
    Some(text.lines().map(|line| line.split(',').map(String::from).collect()).collect())
}

pub fn suzuki(folder: &Path) -> Option<Case> {
    let mut names = vec![Vec::<String>::new(); 3];
    let mut rows = vec![];
    for cells in &cells(&folder.join("suzuki.csv"))?[1..] {
        let mut row = vec![];
        for (names, cell) in names.iter_mut().zip(cells) {
            if !names.contains(cell) {
                names.push(cell.clone());
            }
            row.push(names.iter().position(|name| name == cell)? as f64);
        }
        row.extend([
            cells[3].parse().ok()?,
            -cells[4].parse::<f64>().ok()?,
            -cells[5].parse::<f64>().ok()?,
        ]);
        rows.push(row);
    }
    let mut equivalents: Vec<f64> = rows.iter().map(|row| row[3]).collect();
    equivalents.sort_by(f64::total_cmp);
    equivalents.dedup();
    let knobs = names.into_iter().map(Knob::Categories).chain([Knob::List(equivalents)]);
    Some(Case::table("suzuki", knobs.collect(), &[0.0, 0.0], rows))
}

pub fn toluene(folder: &Path) -> Option<Case> {
    let parse = |cells: &Vec<String>| cells.iter().map(|cell| cell.parse().ok()).collect();
    let rows: Vec<Vec<f64>> =
        cells(&folder.join("toluene.csv"))?.iter().map(parse).collect::<Option<_>>()?;
    let knobs = (0..6).map(|column| {
        let values = rows.iter().map(|row| row[column]);
        Knob::Range(Setpoint::continuous(
            values.clone().fold(f64::MAX, f64::min),
            values.fold(f64::MIN, f64::max),
        ))
    });
    Some(Case::table("toluene", knobs.collect(), &[0.1, 0.1], rows.clone()))
}
