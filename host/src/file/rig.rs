//! The `[rig]` section: who or what measures.

use std::path::{Path, PathBuf};
use std::time::Duration;

use paretino_core::problems::Problem;

use super::candidates::Measured;
use super::keys::{Keys, Value};
use super::{Definition, Template};
use crate::error::Result;
use crate::text;

/// Each kind of rig by the key that chooses it, with its other keys.
const KINDS: &[(&str, &[&str])] = &[
    ("command", &["timeout", "max_failures"]),
    ("function", &["noise"]),
    ("table", &[]),
    (
        "port",
        &[
            "baud",
            "line_end",
            "setup",
            "set",
            "settle",
            "read",
            "safe",
            "acknowledged",
            "timeout",
            "max_failures",
        ],
    ),
    ("onboard", &["settle", "samples", "interval", "resume"]),
];

const DAY: f64 = 86_400.0;

pub enum RigSpec {
    Manual,
    Function { problem: Problem, noise: f64 },
    Table(Measured),
    Command(CommandSpec),
    Instrument(InstrumentSpec),
    Onboard(OnboardSpec),
}

pub struct CommandSpec {
    pub words: Vec<String>,
    pub folder: PathBuf,
    pub timeout: Duration,
    pub max_failures: u32,
}

pub struct InstrumentSpec {
    pub port: String,
    pub baud: u32,
    pub line_end: String,
    pub setup: Vec<String>,
    pub set: Vec<Template>,
    pub settle: Duration,
    pub read: Vec<Template>,
    pub safe: Vec<String>,
    /// Whether the instrument answers every command with a line, such as "OK".
    pub acknowledged: bool,
    pub timeout: Duration,
    pub max_failures: u32,
}

pub struct OnboardSpec {
    pub settle: Duration,
    pub samples: u16,
    pub interval: Duration,
    pub resume: bool,
}

pub fn keys<'a>(root: &Keys<'a>) -> Result<Option<Keys<'a>>> {
    let mut known: Vec<&str> = KINDS.iter().map(|kind| kind.0).collect();
    for key in KINDS.iter().flat_map(|kind| kind.1) {
        if !known.contains(key) {
            known.push(key);
        }
    }
    root.section("rig", &known)
}

pub fn read(
    keys: Option<Keys>,
    folder: &Path,
    measured: Measured,
    definition: &mut Definition,
) -> Result<RigSpec> {
    let Some(keys) = keys else { return Ok(RigSpec::Manual) };
    let onboard = keys.optional("onboard", Value::switch)?;
    let given = keys.entries().iter().filter(|one| one.key != "onboard" || onboard == Some(true));
    let kind =
        given.clone().find_map(|one| Some((*one, KINDS.iter().find(|kind| kind.0 == one.key)?.1)));
    let Some((chosen, others)) = kind else {
        let kinds = text::join(KINDS.iter().map(|kind| kind.0), ", ");
        let incomplete = keys.complain(format_args!("needs one of {kinds}"));
        return if given.count() == 0 { Ok(RigSpec::Manual) } else { Err(incomplete) };
    };
    if let Some(stray) =
        given.clone().find(|one| one.key != chosen.key && !others.contains(&one.key))
    {
        return Err(stray.complain(format_args!("cannot go with `{}`", chosen.key)));
    }
    Ok(match chosen.key {
        "function" => function(chosen, &keys, definition)?,
        "table" => RigSpec::Table(measured),
        "command" => RigSpec::Command(CommandSpec {
            words: Some(chosen.each(Value::raw_text)?)
                .filter(|words| words.first().is_some_and(|program| !program.is_empty()))
                .ok_or_else(|| chosen.complain("needs a program"))?,
            folder: folder.to_owned(),
            timeout: seconds(&keys, "timeout", DAY)?,
            max_failures: at_least_one(&keys, "max_failures", 5)?,
        }),
        "port" => RigSpec::Instrument(instrument(chosen, &keys, folder, definition)?),
        _ => RigSpec::Onboard(OnboardSpec {
            settle: seconds(&keys, "settle", 0.1)?,
            samples: at_least_one(&keys, "samples", 4)?,
            interval: seconds(&keys, "interval", 0.01)?,
            resume: keys.optional("resume", Value::switch)?.unwrap_or(false),
        }),
    })
}

fn function(key: Value, keys: &Keys, definition: &mut Definition) -> Result<RigSpec> {
    let names: Vec<&str> = Problem::ALL.iter().map(|problem| problem.name()).collect();
    let problem = Problem::ALL[key.keyword(&names)?];
    let (setpoints, outputs) = (problem.setpoints(), problem.goals().len());
    if let Some(count) = setpoints.filter(|&count| count != definition.setpoints.len()) {
        return Err(key.complain(format_args!("{} takes {count} setpoints", problem.name())));
    }
    if outputs != definition.outputs().count() {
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
    Ok(RigSpec::Function { problem, noise })
}

fn instrument(
    port: Value,
    keys: &Keys,
    folder: &Path,
    definition: &Definition,
) -> Result<InstrumentSpec> {
    let lines =
        |key| keys.optional(key, |all| all.each(Value::text)).map(Option::unwrap_or_default);
    let templates = |key| -> Result<Vec<Template>> {
        let template = |item: Value| {
            Template::parse(&item.text()?, &definition.setpoints)
                .map_err(|cause| item.complain(cause))
        };
        keys.required(key, |all| Ok(all.items()))?.into_iter().map(template).collect()
    };
    let (set, read) = (templates("set")?, templates("read")?);
    let is_sent = |index| set.iter().chain(&read).any(|template| template.uses(index));
    if let Some(unsent) = (0..definition.setpoints.len()).find(|&index| !is_sent(index)) {
        let name = &definition.setpoints[unsent].name;
        return Err(keys.complain(format_args!("never sends `{name}`: put {{{name}}} in `set`")));
    }
    let (port, beside) = (port.text()?, folder.join(port.text()?));
    Ok(InstrumentSpec {
        port: if cfg!(unix) && beside.exists() { beside.display().to_string() } else { port },
        baud: at_least_one(keys, "baud", 9600)?,
        line_end: keys.optional("line_end", Value::raw_text)?.unwrap_or("\n".into()),
        setup: lines("setup")?,
        set,
        settle: seconds(keys, "settle", 0.0)?,
        read,
        safe: lines("safe")?,
        acknowledged: keys.optional("acknowledged", Value::switch)?.unwrap_or(false),
        timeout: seconds(keys, "timeout", 5.0)?,
        max_failures: at_least_one(keys, "max_failures", 5)?,
    })
}

fn seconds(keys: &Keys, key: &str, default: f64) -> Result<Duration> {
    let read = |value: Value| match value.number()? {
        0.0 if value.key == "timeout" => Err(value.complain("must be above 0")),
        seconds if (0.0..=30.0 * DAY).contains(&seconds) => Ok(seconds),
        _ => Err(value.complain("must be from 0 to 30 days, in seconds")),
    };
    Ok(Duration::from_secs_f64(keys.optional(key, read)?.unwrap_or(default)))
}

fn at_least_one<T: TryFrom<i128>>(keys: &Keys, key: &str, default: T) -> Result<T> {
    let read = |value: Value| match value.whole::<u64>()? {
        0 => Err(value.complain("must be at least 1")),
        _ => value.whole(),
    };
    Ok(keys.optional(key, read)?.unwrap_or(default))
}
