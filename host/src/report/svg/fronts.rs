//! Plots of what was measured: the front, and where the probes lie.

use super::axis::Axis;
use super::chart::{Chart, Figure, Marker, Shape};
use crate::record::{Origin, State};
use crate::study::{Domain, Setpoint};
use crate::view::{Entry, Summary, label, span};

/// Every pair of objectives; a single one against the probe's id.
pub fn objective_pairs(summary: &Summary) -> Vec<Figure> {
    let count = summary.definition.objectives.len();
    let pairs = (0..count).flat_map(|across| (across + 1..count).map(move |up| (Some(across), up)));
    let figure = |(across, up): (Option<usize>, usize)| {
        let name = if count <= 2 {
            "front".into()
        } else {
            format!("front-{}-{}", across.unwrap_or(0) + 1, up + 1)
        };
        (name, scatter(summary.definition.name.clone(), summary, &[summary], across, up))
    };
    pairs.chain((count == 1).then_some((None, 0))).map(figure).collect()
}

/// Several runs in their first two objectives, on the same axes.
pub fn compared(runs: &[&Summary]) -> Vec<Figure> {
    let figure = |run: &&Summary| {
        let (method, has_pair) = (run.definition.method(), run.definition.objectives.len() > 1);
        (
            format!("compare-{method}"),
            scatter(method.into(), run, runs, has_pair.then_some(0), has_pair.into()),
        )
    };
    runs.iter().map(figure).collect()
}

/// Two numeric setpoints as a map; then each setpoint against the probe's id.
pub fn setpoints(summary: &Summary) -> Vec<Figure> {
    let all = &summary.definition.setpoints;
    let value = |entry: &Entry, at: usize| summary.definition.numbers(&entry.probe.setpoints)[at];
    let axis =
        |at: usize| setpoint_axis(&all[at], summary.probes.iter().map(|entry| value(entry, at)));
    let shown = || {
        summary
            .probes
            .iter()
            .filter(|entry| matches!(entry.probe.state, State::Measured | State::Failed))
    };
    let mut figures = Vec::new();
    if all.len() == 2 && all[0].categories().is_none() {
        let chart = Chart::new("Setpoints".into(), axis(0), axis(1));
        figures.push((
            "setpoints".into(),
            draw(chart, summary, shown(), |entry| (value(entry, 0), value(entry, 1))),
        ));
    }
    for (at, setpoint) in all.iter().enumerate() {
        let chart = Chart::new(setpoint.name.clone(), probe_axis(&[summary]), axis(at));
        let svg = draw(chart, summary, shown(), |entry| (entry.probe.id.into(), value(entry, at)));
        figures.push((format!("setpoint-{}", at + 1), svg));
    }
    figures
}

/// One run's measurements, on axes that hold those of `all`.
fn scatter(
    title: String,
    run: &Summary,
    all: &[&Summary],
    across: Option<usize>,
    up: usize,
) -> String {
    let is_measured = |entry: &&Entry| {
        let has_both = across.into_iter().chain([up]).all(|at| entry.probe.values.0[at].is_some());
        entry.probe.state == State::Measured && has_both && entry.wild.is_empty()
    };
    // The ends of a probe's bar: two deviations to either side, if it has one.
    let reach = |entry: &Entry, at: usize| {
        let deviation = entry.deviation(at).filter(|_| entry.pareto).unwrap_or(0.0);
        [-2.0, 2.0].map(|reach| entry.judged(at) + reach * deviation)
    };
    let axis = |at: usize| {
        let values = all
            .iter()
            .flat_map(|run| &run.probes)
            .filter(is_measured)
            .flat_map(|entry| reach(entry, at));
        Axis::around(run.title(at), values)
    };
    let mut chart = Chart::new(title, across.map_or_else(|| probe_axis(all), axis), axis(up));
    let point = |entry: &Entry| {
        (across.map_or(entry.probe.id.into(), |at| entry.judged(at)), entry.judged(up))
    };
    for entry in run.probes.iter().filter(|entry| entry.pareto && !run.modelled.is_empty()) {
        let (x, y) = point(entry);
        chart.faint_line(reach(entry, up).map(|y| (x, y)));
        across.into_iter().for_each(|at| chart.faint_line(reach(entry, at).map(|x| (x, y))));
    }
    draw(chart, run, run.probes.iter().filter(is_measured), point)
}

/// The front is drawn last, so that nothing hides it.
fn draw<'a>(
    mut chart: Chart,
    summary: &Summary,
    entries: impl Iterator<Item = &'a Entry>,
    point: impl Fn(&Entry) -> (f64, f64),
) -> String {
    let mut entries: Vec<&Entry> = entries.collect();
    entries.sort_by_key(|entry| entry.pareto);
    for entry in entries {
        let probe = &entry.probe;
        let shape = match probe.origin {
            Origin::Initial => Shape::Square,
            Origin::Guided => Shape::Circle,
            Origin::Added => Shape::Triangle,
        };
        let (shape, kind) = match (entry.counts(), entry.pareto) {
            _ if probe.is_partial() => (Shape::Cross, "lacks a reading".to_owned()),
            (false, _) => (Shape::Cross, "failed or outside a limit".to_owned()),
            (_, true) => (shape, format!("{}, on the front", probe.origin.word())),
            (_, false) => (shape, format!("{}, dominated", probe.origin.word())),
        };
        let hint = format!("probe {}: {}", probe.id, summary.definition.describe(&probe.setpoints));
        chart.mark(point(entry), Marker { shape, filled: entry.pareto }, &kind, &hint);
        if Some(probe.id) == summary.balanced {
            chart.mark(
                point(entry),
                Marker { shape: Shape::Ring, filled: false },
                "the balanced choice",
                &hint,
            );
        }
    }
    chart.svg()
}

fn probe_axis(runs: &[&Summary]) -> Axis {
    Axis::of_probes(runs.iter().map(|run| run.probes.len()).max().unwrap_or(0))
}

fn setpoint_axis(setpoint: &Setpoint, values: impl Iterator<Item = f64>) -> Axis {
    let title = label((&setpoint.name, setpoint.unit.as_deref()));
    match &setpoint.domain {
        Domain::Categories(names) => Axis::of_names(title, names),
        Domain::List(levels) => Axis::around(title, values.chain(levels.iter().copied())),
        &Domain::Range { min, max, log, .. } => {
            let (low, high) = span(values.chain([min, max]));
            Axis::between(title, low, high, log)
        }
    }
}
