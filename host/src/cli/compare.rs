//! `compare`: each method's results, as tables and plots.

use std::path::PathBuf;

use serde_json::json;

use super::Output;
use crate::error::Result;
use crate::file::{METHODS, StudyFile};
use crate::library::comparison::{self, Row};
use crate::text::{self, counted, rounded};
use crate::view::{Plot, Summary, columns, quantile, side_by_side, span};

#[derive(clap::Args)]
pub struct Comparison {
    /// The study file
    study: PathBuf,
    /// How many seeds, counted up from the study's own
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=1000))]
    seeds: u32,
    /// Which methods [default: all that suit the study]
    #[arg(long, value_delimiter = ',', value_parser = METHODS, ignore_case = true)]
    methods: Vec<String>,
    /// Stop each run at this many probes
    #[arg(long)]
    budget: Option<u32>,
    /// Also write compare.html and its plots into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn compare(arguments: &Comparison, out: Output) -> Result<()> {
    let file = StudyFile::read(&arguments.study, None)?;
    let (rows, reference) =
        comparison::compare(&file, &arguments.methods, arguments.seeds as usize, arguments.budget)?;

    let header =
        ["method", "seconds", "hypervolume", "lower quartile", "upper quartile", "worst", "best"];
    let cells = |row: &Row| {
        let spread =
            [0.5, 0.25, 0.75, 0.0, 1.0].map(|share| rounded(quantile(&row.hypervolumes, share), 6));
        [row.method.clone(), rounded(row.seconds, 2)].into_iter().chain(spread).collect()
    };
    let table: Vec<Vec<String>> =
        [header.map(String::from).to_vec()].into_iter().chain(rows.iter().map(cells)).collect();
    let caption = format!(
        "Medians over {}. Seconds are those of all suggestions; hypervolume is from ({}).",
        counted(arguments.seeds as usize, "seed"),
        text::join(reference.iter().map(|&value| rounded(value, 9)), ", ")
    );
    let fronts: Vec<&Summary> = rows.iter().map(|row| &row.typical).collect();
    if let Some(folder) = &arguments.out {
        let methods: Vec<_> = rows.iter().map(|row| (&row.typical, &row.curve)).collect();
        note!(
            "wrote {}",
            crate::report::write_comparison(&caption, &table, &methods, folder)?.display()
        );
    }
    let json = json!({"seeds": arguments.seeds, "reference": reference, "methods": rows});
    out.show(
        &json,
        format!("{}{caption}\n\n{}\n{}", columns(&table), growth(&rows), plots(&fronts)),
    )
}

/// The hypervolume at each quarter of the way.
fn growth(rows: &[Row]) -> String {
    let most = rows.iter().filter_map(|row| row.curve.probes.last()).max().copied().unwrap_or(0);
    let steps = &rows[0].curve.probes;
    let marks = [1, 2, 3].map(|quarter| {
        steps.iter().copied().rfind(|&probes| probes <= most * quarter / 4).unwrap_or(0)
    });
    let cells = |Row { method, curve, .. }: &Row| {
        let cell = |probes: usize| {
            let at = curve.probes.iter().rposition(|&own| own <= probes).unwrap_or(0);
            let [median, lower, upper] =
                [&curve.median, &curve.lower, &curve.upper].map(|all| rounded(all[at], 4));
            format!("{median} ({lower} to {upper})")
        };
        [method.clone()].into_iter().chain(marks.map(cell)).collect()
    };
    let header =
        ["on the way".to_owned()].into_iter().chain(marks.map(|probes| format!("after {probes}")));
    columns(&[header.collect()].into_iter().chain(rows.iter().map(cells)).collect::<Vec<_>>())
        + "The median hypervolume, and its quartiles.\n"
}

/// The fronts on the same axes, three abreast.
fn plots(fronts: &[&Summary]) -> String {
    let on_front = fronts
        .iter()
        .flat_map(|run| run.plotted())
        .filter(|point| point.2 > crate::view::Mark::Dominated);
    let (x, y) = (span(on_front.clone().map(|point| point.0)), span(on_front.map(|point| point.1)));
    let plot = Plot { width: 22, height: 10, x, y };
    let blocks: Vec<String> = fronts
        .iter()
        .map(|run| format!("{}\n{}", run.definition.method(), plot.draw(run.plotted())))
        .collect();
    let [across, up] = fronts[0].axis_titles();
    let rows = text::join(blocks.chunks(3).map(side_by_side), "\n");
    format!(
        "{rows}Each method's median run. Across: {across}. Up: {up}.\no front   . dominated   * balanced"
    )
}
