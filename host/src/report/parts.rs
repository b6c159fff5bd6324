//! The parts of a run's page that are text.

use std::time::SystemTime;

use super::html::Html;
use super::svg::Figure;
use crate::record::{State, Times};
use crate::study::{Definition, Domain, Setpoint, Setting};
use crate::text::{self, counted};
use crate::view::{Summary, label};

pub fn summary(summary: &Summary) -> Html {
    let ending = summary.ending.iter().map(|ending| format!(" Ended: {ending}."));
    let line = format!("{}.{}", summary.tally(), ending.collect::<String>());
    Html::default().heading(1, &summary.definition.name).paragraph(&line)
}

pub fn remarks(summary: &Summary) -> Html {
    let is_measured = summary.probes.iter().any(|entry| entry.probe.state == State::Measured);
    let lack = summary.balanced_line().unwrap_or_else(|| summary.why_no_front().to_owned());
    let lack = Some(lack).filter(|_| is_measured && summary.balanced.is_none());
    Html::default().paragraphs(lack.into_iter().chain(summary.remarks()))
}

pub fn diagnosis(caveat: Option<String>, left_out: &[Figure], importance: &[Figure]) -> Html {
    if left_out.is_empty() {
        return Html::default();
    }
    Html::default()
        .paragraphs(caveat)
        .heading(3, "Which setpoints matter")
        .caption(
            "How far the model's predictions move when one setpoint's values are shuffled among the \
             probes, as a share of the sum over all setpoints.",
        )
        .figures(importance)
        .heading(3, "Can the model be trusted?")
        .caption(
            "Each probe as predicted from all the others, against what was measured. Bars are two standard \
             deviations. A good model keeps to the diagonal, with R² near 1 and about 95 % of the bars \
             across it.",
        )
        .figures(left_out)
}

pub fn outlook(summary: &Summary) -> Html {
    let html = Html::default()
        .paragraph(&summary.outlook_line().unwrap_or_else(|| summary.why_no_outlook()));
    let left = (summary.definition.budget as usize).saturating_sub(summary.probes.len());
    let html = html.paragraph(&match left {
        0 => "The budget is spent. To go on, raise `budget` and run the study again.".to_owned(),
        _ => format!("The budget has room for {}.", counted(left, "more probe")),
    });
    let Some(volume) = summary.hypervolume_line() else { return html };
    let curve = match summary.definition.objectives.len() {
        1 => "The best reading so far".to_owned(),
        _ => format!("{volume}. It is the volume that the readings dominate"),
    };
    html.caption(&format!("{curve}. It moves in jumps, so a level stretch is no sign of the end."))
}

pub fn study(summary: &Summary, times: &Times) -> Html {
    let definition = &summary.definition;
    let row = |cells: &[&str]| cells.iter().map(|cell| cell.to_string()).collect::<Vec<_>>();
    let (device, seed) =
        (summary.device.as_deref().unwrap_or("none yet"), definition.seed.to_string());
    let facts = [
        row(&["begun", "last change", "device", "method", "seed", "budget"]),
        row(&[
            &date(times.first),
            &date(times.last),
            device,
            definition.method(),
            &seed,
            &definition.budget.to_string(),
        ]),
    ];
    let mut quantities = vec![row(&["name", "is", "as the study has it now"])];
    let described = definition.quantities().map(label).zip(descriptions(definition));
    quantities.extend(described.map(|(name, (kind, words))| row(&[&name, kind, &words])));
    let mut html = Html::default().table(&facts).heading(3, "The study").table(&quantities);

    let constraints = definition.constraints.iter().map(|one| format!("Constraint: {}", one.text));
    html = html.paragraphs(
        constraints.chain(definition.stop_when.iter().map(|text| format!("Stop when: {text}"))),
    );
    if !definition.candidates.is_empty() {
        html = html.paragraph(&format!(
            "Only the table's {} are suggested.",
            counted(definition.candidates.len(), "row")
        ));
    }

    let mut lost = vec![row(&["probe", "state", "reason", "when", "setpoints"])];
    for entry in summary
        .probes
        .iter()
        .filter(|one| matches!(one.probe.state, State::Failed | State::Retracted))
    {
        let (probe, reason) = (&entry.probe, entry.reason.as_deref().unwrap_or("none was given"));
        let when = date(times.answered.get(&probe.id).copied());
        lost.push(row(&[
            &probe.id.to_string(),
            probe.state.word(),
            reason,
            &when,
            &definition.describe(&probe.setpoints),
        ]));
    }
    if lost.len() > 1 {
        html.heading(3, "Probes that failed or were retracted").table(&lost)
    } else {
        html
    }
}

/// For each quantity, its kind and the rest.
fn descriptions(definition: &Definition) -> impl Iterator<Item = (&'static str, String)> {
    let part = |words: &str, value: Option<f64>| {
        value.map(|value| format!("{words} {}", Setting::Number(value)))
    };
    let formula = |name: &str| definition.formula(name).map(|text| format!("= {text}"));
    let setpoints = definition
        .setpoints
        .iter()
        .map(move |one| ("setpoint", vec![Some(domain(one)), part("moves at most", one.max_move)]));
    let objectives = definition.objectives.iter().map(move |one| {
        let goal = part("target", one.target).unwrap_or(one.goal.word().to_owned());
        ("objective", vec![Some(goal), part("reference", one.reference), formula(&one.name)])
    });
    let limits = definition.limits.iter();
    let limits = limits.map(move |one| {
        ("limit", vec![part("at least", one.min), part("at most", one.max), formula(&one.name)])
    });
    setpoints
        .chain(objectives)
        .chain(limits)
        .map(|(kind, parts)| (kind, text::join(parts.into_iter().flatten(), "; ")))
}

fn domain(setpoint: &Setpoint) -> String {
    match &setpoint.domain {
        Domain::Categories(names) => names.join(", "),
        Domain::List(values) => text::join(values.iter().copied().map(Setting::Number), ", "),
        &Domain::Range { min, max, step, points, log } => {
            let step = step.map(|step| format!(" in steps of {}", Setting::Number(step)));
            let spacing =
                step.or(points.map(|points| format!(" at {points} points"))).unwrap_or_default();
            let axis = if log { ", on a log axis" } else { "" };
            format!("{} to {}{spacing}{axis}", Setting::Number(min), Setting::Number(max))
        }
    }
}

fn date(time: Option<SystemTime>) -> String {
    let written = time.map(|time| humantime::format_rfc3339_seconds(time).to_string());
    written.map_or("–".to_owned(), |text| text.replace('T', " ").replace('Z', " UTC"))
}
