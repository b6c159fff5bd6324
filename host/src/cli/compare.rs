//! `compare`: the same study under each method, over several seeds.

use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;
use serde_json::json;

use super::Output;
use crate::device::Address;
use crate::error::Result;
use crate::file::{METHODS, Overrides, StudyFile};
use crate::rig::{self, Kind, Papers};
use crate::session::Session;
use crate::text::{self, counted, rounded};
use crate::view::progress::Progress;
use crate::view::{Curve, Plot, Summary, columns, quantile, side_by_side, span};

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

#[derive(Serialize)]
struct Row {
    method: String,
    /// The medians.
    seconds: f64,
    hypervolume: f64,
    /// For each seed.
    hypervolumes: Vec<f64>,
    curve: Curve,
    /// The run with the median hypervolume.
    #[serde(skip)]
    typical: Summary,
}

pub fn compare(arguments: &Comparison, out: Output) -> Result<()> {
    let file = StudyFile::read(&arguments.study, None)?;
    if !matches!(file.rig.kind, Kind::Function { .. } | Kind::Table(_)) {
        return Err(input!(
            "compare runs the study many times, so it needs a `function` or `table` rig"
        ));
    }
    let (methods, summaries) = run_all(arguments, &file)?;
    let reference = common_reference(summaries.iter().flatten())?;
    let rows =
        methods.into_iter().zip(summaries).map(|(method, runs)| row(method, runs, &reference));
    let rows = rows.collect::<Result<Vec<Row>>>()?;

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

/// The methods, and for each its runs.
fn run_all(arguments: &Comparison, file: &StudyFile) -> Result<(Vec<String>, Vec<Vec<Summary>>)> {
    let mut flags = Overrides { budget: arguments.budget, ..Overrides::default() };
    let study = file.resolve(&flags, None)?;
    let suits =
        |method: &&str| *method != "ehvi" && (*method != "hvpi" || study.objectives.len() <= 3);
    let mut methods: Vec<String> = arguments.methods.iter().map(|one| one.to_lowercase()).collect();
    if methods.is_empty() {
        methods = METHODS.into_iter().filter(suits).map(String::from).collect();
    }
    let seeds = arguments.seeds as usize;
    let total = methods.len() * seeds;
    let (mut progress, mut all) = (Progress::new(total, "runs", Duration::ZERO, false), Vec::new());
    for method in &methods {
        let mut runs = Vec::new();
        for offset in 0..seeds {
            (flags.method, flags.seed) =
                (Some(method.clone()), Some(study.seed.wrapping_add(offset as u64)));
            let mut session = Session::unkept(
                file.resolve(&flags, None)?,
                &Address::BUILT_IN,
                Default::default(),
            )?;
            let mut rig = rig::open(&file.rig, Papers::default(), Default::default());
            session.drive(&mut *rig, &file.rig, &mut |_| Ok(()))?;
            let mut summary = Summary::of_readings(&mut session.run);
            summary.definition.candidates = Vec::new();
            runs.push(summary);
            progress.set(all.len() * seeds + runs.len(), total);
        }
        all.push(runs);
    }
    Ok((methods, all))
}

/// The study's reference point or, where it has none, the worst of those that the runs chose.
fn common_reference<'a>(runs: impl Iterator<Item = &'a Summary>) -> Result<Vec<f64>> {
    let upward = runs.filter_map(|run| Some((run, run.reference.clone()?)));
    let worst = upward.reduce(|(run, worst), (_, other)| {
        let pick = |((one, a), b): ((&crate::study::Objective, f64), f64)| {
            if one.merit(a) < one.merit(b) { a } else { b }
        };
        (run, run.definition.objectives.iter().zip(worst).zip(other).map(pick).collect())
    });
    worst
        .map(|(_, reference)| reference)
        .ok_or_else(|| failed!("no run found a probe inside the limits"))
}

fn row(method: String, mut runs: Vec<Summary>, reference: &[f64]) -> Result<Row> {
    let volumes = runs.iter().map(|run| run.hypervolume_after(run.probes.len(), reference));
    let hypervolumes: Vec<f64> = volumes.collect::<Result<_>>()?;
    let hypervolume = quantile(&hypervolumes, 0.5);
    let seconds = quantile(&runs.iter().map(|run| run.suggest_seconds).collect::<Vec<_>>(), 0.5);
    let distance = |at: &usize| (hypervolumes[*at] - hypervolume).abs();
    let typical = (0..runs.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let curve = Curve::of(&runs, reference)?;
    Ok(Row {
        method,
        seconds,
        hypervolume,
        hypervolumes,
        curve,
        typical: runs.swap_remove(typical),
    })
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
