//! The same study under each method, over several seeds.

use std::time::Duration;

use serde::Serialize;

use crate::device::Address;
use crate::error::Result;
use crate::file::{METHODS, Overrides, StudyFile};
use crate::progress::Progress;
use crate::rig::{self, Kind, Papers};
use crate::session::Session;
use crate::view::{Curve, Summary, quantile};

#[derive(Serialize)]
pub struct Row {
    pub method: String,
    /// The medians.
    pub seconds: f64,
    pub hypervolume: f64,
    /// For each seed.
    pub hypervolumes: Vec<f64>,
    pub curve: Curve,
    /// The run with the median hypervolume.
    #[serde(skip)]
    pub typical: Summary,
}

/// A row for each of these methods, or with none for all that suit the study; and their reference point.
pub fn compare(
    file: &StudyFile,
    methods: &[String],
    seeds: usize,
    budget: Option<u32>,
) -> Result<(Vec<Row>, Vec<f64>)> {
    if !matches!(file.rig.kind, Kind::Function { .. } | Kind::Table(_)) {
        return Err(input!(
            "compare runs the study many times, so it needs a `function` or `table` rig"
        ));
    }
    let (methods, summaries) = run_all(file, methods, seeds, budget)?;
    let reference = common_reference(summaries.iter().flatten())?;
    let rows =
        methods.into_iter().zip(summaries).map(|(method, runs)| row(method, runs, &reference));
    Ok((rows.collect::<Result<_>>()?, reference))
}

/// The methods, and for each its runs.
fn run_all(
    file: &StudyFile,
    methods: &[String],
    seeds: usize,
    budget: Option<u32>,
) -> Result<(Vec<String>, Vec<Vec<Summary>>)> {
    let mut flags = Overrides { budget, ..Overrides::default() };
    let study = file.resolve(&flags, None)?;
    let suits =
        |method: &&str| *method != "ehvi" && (*method != "hvpi" || study.objectives.len() <= 3);
    let mut methods: Vec<String> = methods.iter().map(|one| one.to_lowercase()).collect();
    if methods.is_empty() {
        methods = METHODS.into_iter().filter(suits).map(String::from).collect();
    }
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
