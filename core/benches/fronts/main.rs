//! Prints the hypervolume that each method reaches, as the tables in docs/measurements.md.
//!
//! `cargo bench --bench fronts -- [FOLDER]`; the folder may hold suzuki.csv and toluene.csv.

mod case;
#[path = "../../tests/core/draws.rs"]
mod draws;
mod measured;
mod problems;

use std::path::PathBuf;

use case::Case;
use paretino_core::Method;

const SEEDS: u64 = 20;

/// A column: its title, the method, whether it is told the reference point, and whether it shows
/// the worst seed instead of the median.
type Column = (&'static str, Method, bool, bool);

const COLUMNS: [Column; 7] = [
    ("auto", Method::Auto, true, false),
    ("auto, worst seed", Method::Auto, true, true),
    ("auto, no reference", Method::Auto, false, false),
    ("hvpi", Method::Hvpi, false, false),
    ("nds", Method::Nds, false, false),
    ("parego", Method::Parego, false, false),
    ("random", Method::Random, false, false),
];

fn main() {
    let folder =
        std::env::args().skip(1).find(|argument| !argument.starts_with("--")).map(PathBuf::from);
    let mut cases = problems::with_peers();
    cases.extend(
        folder
            .iter()
            .flat_map(|folder| [measured::suzuki(folder), measured::toluene(folder)])
            .flatten(),
    );
    cases.extend(problems::wider());
    println!("| problem | {} |", COLUMNS.map(|column| column.0).join(" | "));
    println!("|---{}|", "|---".repeat(COLUMNS.len()));
    for case in &cases {
        println!("| {} | {} |", case.name, COLUMNS.map(|column| cell(case, column)).join(" | "));
    }
}

fn cell(case: &Case, (_, method, told, worst): Column) -> String {
    let mut volumes: Vec<f64> = (1..=SEEDS).map(|seed| case.run(method, told, seed)).collect();
    volumes.sort_by(f64::total_cmp);
    let middle = volumes.len() / 2;
    let value = if worst { volumes[0] } else { (volumes[middle - 1] + volumes[middle]) / 2.0 };
    let decimals = if value < 1.0 {
        5
    } else if value < 1000.0 {
        3
    } else {
        2
    };
    format!("{value:.decimals$}")
}
