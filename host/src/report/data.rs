//! A run as the page's script takes it. page/src/types.d.ts describes each field.

use paretino_core::expression::Step;
use serde::Serialize;
use serde_json::{Value, json};

use super::posterior::Posterior;
use crate::record::{State, Times};
use crate::study::{Definition, Goal, Scope};
use crate::view::{Entry, Summary, label};

#[derive(Serialize, Default)]
struct Quantity {
    kind: &'static str,
    name: String,
    label: String,
    unit: Option<String>,
    categories: Option<Vec<String>>,
    log: bool,
    goal: Option<Goal>,
    target: Option<f64>,
    min: Option<f64>,
    max: Option<f64>,
    modelled: bool,
    grid: Vec<f64>,
    places: Vec<f32>,
}

pub fn run(
    summary: &Summary,
    posterior: Posterior,
    growth: &[(usize, f64)],
    times: &Times,
    apply: &str,
) -> Value {
    let definition = &summary.definition;
    let mut side: Vec<&String> =
        summary.probes.iter().flat_map(|entry| entry.readings.keys()).collect();
    side.sort();
    side.dedup();
    let probe = |entry: &Entry| {
        let (probe, outputs) = (&entry.probe, 0..entry.probe.values.0.len());
        let row = |values: Vec<f64>| {
            [definition.numbers(&probe.setpoints), values, vec![probe.id.into()]].concat()
        };
        let judged = outputs
            .clone()
            .map(|at| if entry.value(at).is_nan() { f64::NAN } else { entry.judged(at) });
        let deviations = outputs.map(|at| entry.deviations.get(at).copied().flatten());
        let deviations: Vec<_> =
            vec![None; probe.setpoints.len()].into_iter().chain(deviations).chain([None]).collect();
        let time = times
            .answered
            .get(&probe.id)
            .and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok());
        let (kind, status) = status(entry);
        json!({
            "id": probe.id, "kind": kind, "status": status,
            "values": row(judged.collect()), "read": row(probe.values.numbers()), "deviations": deviations,
            "places": posterior.places.get(probe.id as usize - 1).map_or(&[][..], Vec::as_slice),
            "side": side.iter().map(|name| entry.readings.get(*name)).collect::<Vec<_>>(),
            "time": time.map(|time| time.as_secs()),
            "command": (probe.state == State::Measured && entry.allowed).then(|| format!("{apply} {}", probe.id)),
        })
    };
    json!({
        "quantities": quantities(summary, &posterior),
        "probes": summary.probes.iter().map(probe).collect::<Value>(),
        "balanced": summary.balanced,
        "side": side,
        "rows": posterior.rows,
        "fits": vec![&Value::Null; definition.setpoints.len()].into_iter().chain(&posterior.fits).collect::<Vec<_>>(),
        "constraints": programs(definition),
        "progress": progress(summary, growth),
    })
}

/// The setpoints, the objectives, the limits, and the probes' order.
fn quantities(summary: &Summary, posterior: &Posterior) -> Vec<Quantity> {
    let definition = &summary.definition;
    let named = |kind, name: &String, unit: &Option<String>| Quantity {
        kind,
        name: name.clone(),
        label: label((name, unit.as_deref())),
        unit: unit.clone(),
        modelled: summary.modelled.contains(name),
        ..Quantity::default()
    };
    let setpoints = definition.setpoints.iter().enumerate().map(|(at, one)| {
        let ([min, max], (grid, places)) = (
            one.ends().unwrap_or_default().map(Some),
            posterior.grids.get(at).cloned().unwrap_or_default(),
        );
        let (categories, log) = (one.categories().map(<[_]>::to_vec), one.is_log());
        Quantity {
            categories,
            log,
            min,
            max,
            grid,
            places,
            ..named("setpoint", &one.name, &one.unit)
        }
    });
    let objectives = definition.objectives.iter();
    let objectives = objectives.map(|one| Quantity {
        goal: Some(one.goal),
        target: one.target,
        ..named("objective", &one.name, &one.unit)
    });
    let limits = definition.limits.iter();
    let limits = limits.map(|one| Quantity {
        min: one.min,
        max: one.max,
        ..named("limit", &one.name, &one.unit)
    });
    let order = Quantity { modelled: false, ..named("order", &"probe".to_owned(), &None) };
    setpoints.chain(objectives).chain(limits).chain([order]).collect()
}

/// Its kind, and that in words.
fn status(entry: &Entry) -> (&'static str, String) {
    let (kind, words) = match entry.probe.state {
        State::Measured if !entry.wild.is_empty() => {
            ("wild", format!("looks wild in {}", entry.wild.join(", ")))
        }
        State::Measured if entry.probe.is_partial() => ("incomplete", "lacks a reading".into()),
        State::Measured if !entry.feasible => ("outside", "outside a limit".into()),
        State::Measured if entry.pareto => ("front", "on the front".into()),
        State::Measured => ("dominated", "dominated".into()),
        state => (state.word(), state.word().to_owned()),
    };
    let reason = entry.reason.as_ref().map_or(String::new(), |reason| format!(": {reason}"));
    (kind, format!("{words}{reason}{}", if entry.allowed { "" } else { "; no longer allowed" }))
}

fn programs(definition: &Definition) -> Vec<Value> {
    let step = |step| match step {
        Step::Number(number) => json!(["number", number]),
        Step::Name(name) => json!(["name", name]),
        Step::Unary(function) => json!(["unary", format!("{function:?}")]),
        Step::Binary(operator) => json!(["binary", format!("{operator:?}")]),
        Step::Compare(relation) => json!(["compare", format!("{relation:?}")]),
        Step::Chain(relation) => json!(["chain", format!("{relation:?}")]),
        _ => Value::Null,
    };
    let compiled = definition
        .constraints
        .iter()
        .filter_map(|one| definition.compile(&one.text, Scope::Setpoints).ok());
    compiled.map(|one| one.expression().steps().map(step).collect()).collect()
}

/// The hypervolume against the probes; with one objective, the best reading.
fn progress(summary: &Summary, growth: &[(usize, f64)]) -> Value {
    let (objectives, outlook) = (&summary.definition.objectives, summary.outlook.as_ref());
    let (title, points, expected) = if let [objective] = &objectives[..] {
        let mut best = f64::NAN;
        let sound = summary.probes.iter().filter(|entry| entry.counts());
        let points = sound.map(|entry| {
            if best.is_nan() || objective.merit(entry.value(0)) > objective.merit(best) {
                best = entry.value(0);
            }
            (entry.probe.id as usize, best)
        });
        let points: Vec<_> = points.collect();
        let better = |step: f64| match objective.target {
            Some(target) => best + (target - best).clamp(-step, step),
            None => best + objective.merit(step),
        };
        (summary.title(0), points, outlook.map(|outlook| better(outlook.gains[0].abs())))
    } else {
        // The outlook's share is of this volume only if the study gives its reference point.
        let outlook = outlook.filter(|_| objectives.iter().all(|one| one.reference.is_some()));
        let expected =
            outlook.zip(growth.last()).map(|(outlook, last)| last.1 / (1.0 - outlook.share));
        (summary.growth_title().to_owned(), growth.to_vec(), expected)
    };
    let (probes, values): (Vec<usize>, Vec<f64>) = points.into_iter().unzip();
    let expected = outlook
        .zip(expected)
        .map(|(outlook, value)| (summary.probes.len() + outlook.probes as usize, value));
    json!({"title": title, "probes": probes, "values": values, "expected": expected})
}
