//! The `[rig]` section: who or what measures.

use std::path::Path;
use std::time::Duration;

use paretino_core::problems::Problem;

use super::instrument::{self, Instrument, milliseconds};
use super::keys::{Keys, Value};
use super::outputs::Outputs;
use super::pins::Pins;
use super::{bench, readings};
use crate::error::Result;
use crate::rig::{BenchSpec, Kind, Measured, OnboardSpec, RigSpec, ScriptSpec};
use crate::study::Definition;
use crate::text;

const SAMPLING_KEYS: &[&str] = &["settle", "samples", "interval"];
/// Each kind of rig by the key that chooses it, with its other keys.
const KINDS: &[(&str, &[&[&str]])] = &[
    ("command", &[&["timeout", "max_failures"]]),
    ("function", &[&["noise"]]),
    ("table", &[]),
    ("port", &[instrument::KEYS, SAMPLING_KEYS, &["max_failures"]]),
    ("onboard", ONBOARD_KEYS),
];
const ONBOARD_KEYS: &[&[&str]] = &[SAMPLING_KEYS, &["resume", "max_failures", "sda", "scl"]];
const BESIDE_INSTRUMENTS: &[&[&str]] = &[SAMPLING_KEYS, &["command", "timeout", "max_failures"]];

const COMMAND_TIMEOUT: Duration = Duration::from_secs(86_400);

pub fn keys<'a>(root: &Keys<'a>) -> Result<Option<Keys<'a>>> {
    let mut known: Vec<&str> = KINDS.iter().map(|kind| kind.0).collect();
    for key in KINDS.iter().flat_map(|kind| kind.1.concat()) {
        if !known.contains(&key) {
            known.push(key);
        }
    }
    root.section("rig", &known)
}

pub fn read<'a>(
    root: &Keys<'a>,
    keys: Option<Keys<'a>>,
    outputs: &Outputs,
    folder: &Path,
    measured: Measured,
    definition: &mut Definition,
) -> Result<RigSpec> {
    let (keys, mut sections) =
        (keys.unwrap_or(root.emptied()), root.sections("instrument", instrument::KEYS)?);
    let chosen = choose(&keys, !sections.is_empty())?;
    let is_onboard = chosen.is_some_and(|chosen| chosen.key == "onboard");
    if chosen.is_some_and(|chosen| chosen.key == "port") {
        sections.push(keys.clone());
    }
    let is_alone = sections.len() == 1;
    let read = |(at, keys)| {
        let unnamed =
            if is_alone { "the instrument".into() } else { format!("instrument {}", at + 1) };
        Instrument::read(keys, &unnamed, folder, is_onboard)
    };
    let instruments = sections.into_iter().enumerate().map(read).collect::<Result<Vec<_>>>()?;
    let reads = readings::gather(&instruments, definition)?;
    let pins = Pins::read(root, &keys, is_onboard, &reads, definition)?;
    outputs.order_formulas(definition)?;
    let trips = outputs.trips(definition)?;
    let kind = match chosen.map(|chosen| (chosen.key, chosen)) {
        Some(("onboard", key)) => {
            let mut spec = onboard(&keys, folder)?;
            if !instruments.is_empty() || !pins.is_empty() {
                let parts = (&instruments[..], Some(&pins));
                bench::describe(parts, reads, (outputs, &trips), definition, &mut spec.bench)?;
            } else if !definition.formulas.is_empty() || !trips.is_empty() {
                let cause =
                    "needs its [[output]] and [[input]] spelt out to go with `formula` or `trip`";
                return Err(key.complain(cause));
            }
            Kind::Onboard(spec)
        }
        _ if !instruments.is_empty() => {
            let mut spec = sampling(&keys, folder)?;
            bench::describe((&instruments, None), reads, (outputs, &trips), definition, &mut spec)?;
            Kind::Bench(spec)
        }
        None => Kind::Manual,
        Some(("function", key)) => function(key, &keys, definition)?,
        Some(("table", _)) => Kind::Table(measured),
        Some((_, key)) => Kind::Script(script(key, &keys, folder)?),
    };
    let max_failures = keys.optional("max_failures", Value::count)?.unwrap_or(5);
    Ok(RigSpec { kind, trips, max_failures })
}

/// The key that says which kind of rig it is, once no other key belongs to another kind.
fn choose<'a>(keys: &Keys<'a>, has_instruments: bool) -> Result<Option<Value<'a>>> {
    let onboard = keys.optional("onboard", Value::switch)?;
    let mut given =
        keys.entries().iter().filter(|one| one.key != "onboard" || onboard == Some(true));
    let kind =
        given.clone().find_map(|one| Some((*one, KINDS.iter().find(|kind| kind.0 == one.key)?.1)));
    let (chosen, title, others) = match kind {
        _ if onboard == Some(true) => (keys.get("onboard"), "`onboard`".to_owned(), ONBOARD_KEYS),
        _ if has_instruments => (None, "[[instrument]]".to_owned(), BESIDE_INSTRUMENTS),
        Some((chosen, others)) => (Some(chosen), format!("`{}`", chosen.key), others),
        None if given.next().is_none() => return Ok(None),
        None => {
            let kinds = text::join(KINDS.iter().map(|kind| kind.0), ", ");
            return Err(keys.complain(format_args!("needs one of {kinds}, or an [[instrument]]")));
        }
    };
    let is_stray =
        |key| chosen.is_none_or(|chosen| chosen.key != key) && !others.concat().contains(&key);
    let strays: Vec<&str> = given.map(|one| one.key).filter(|&key| is_stray(key)).collect();
    keys.forbid(&strays, &title)?;
    if has_instruments && keys.get("command").is_none() {
        keys.forbid(
            &["timeout"],
            "[[instrument]], each of which has its own, unless there is a `command`",
        )?;
    }
    Ok(chosen)
}

fn sampling(keys: &Keys, folder: &Path) -> Result<BenchSpec> {
    let mut spec = BenchSpec::default();
    let time = |key| keys.optional(key, Value::seconds).map(Option::unwrap_or_default);
    (spec.job.settle, spec.job.interval) =
        (milliseconds(time("settle")?), milliseconds(time("interval")?));
    spec.job.samples = keys.optional("samples", Value::count)?.unwrap_or(1);
    spec.script = keys.get("command").map(|key| script(key, keys, folder)).transpose()?;
    spec.job.gives_turn = spec.script.is_some();
    Ok(spec)
}

/// A board's times are short, and its inputs noisy, so it has defaults of its own.
fn onboard(keys: &Keys, folder: &Path) -> Result<OnboardSpec> {
    let mut bench = sampling(keys, folder)?;
    let (job, lacks) = (&mut bench.job, |key| keys.get(key).is_none());
    job.settle = if lacks("settle") { 100 } else { job.settle };
    job.samples = if lacks("samples") { 4 } else { job.samples };
    job.interval = if lacks("interval") { 10 } else { job.interval };
    let resume = keys.optional("resume", Value::switch)?.unwrap_or(false);
    Ok(OnboardSpec { bench, resume, max_failures: keys.optional("max_failures", Value::count)? })
}

fn script(key: Value, keys: &Keys, folder: &Path) -> Result<ScriptSpec> {
    Ok(ScriptSpec {
        words: Some(key.each(Value::raw_text)?)
            .filter(|words| words.first().is_some_and(|program| !program.is_empty()))
            .ok_or_else(|| key.complain("needs a program"))?,
        folder: folder.to_owned(),
        timeout: keys.optional("timeout", Value::seconds)?.unwrap_or(COMMAND_TIMEOUT),
    })
}

fn function(key: Value, keys: &Keys, definition: &mut Definition) -> Result<Kind> {
    let names: Vec<&str> = Problem::ALL.iter().map(|problem| problem.name()).collect();
    let problem = Problem::ALL[key.keyword(&names)?];
    let (setpoints, outputs) = (problem.setpoints(), problem.goals().len());
    if let Some(count) = setpoints.filter(|&count| count != definition.setpoints.len()) {
        return Err(key.complain(format_args!("{} takes {count} setpoints", problem.name())));
    }
    if outputs != definition.outputs().count() - definition.formulas.len() {
        let name = problem.name();
        return Err(
            key.complain(format_args!("{name} gives {outputs} objectives and limits in all"))
        );
    }
    if definition.setpoints.iter().any(|setpoint| setpoint.categories().is_some()) {
        return Err(key.complain("takes no categories"));
    }
    let noise = keys.optional("noise", Value::number)?.unwrap_or(0.0);
    if let Some(key) = keys.get("noise").filter(|_| noise < 0.0) {
        return Err(key.complain("must be 0 or more"));
    }
    definition.function = Some(problem.name().to_owned());
    Ok(Kind::Function { problem, noise })
}
