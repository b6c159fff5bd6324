//! A rig as its study file describes it.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::time::Duration;

use paretino_core::problems::Problem;
use paretino_firmware::bench::Job;
use paretino_firmware::wire::Number;

use super::{Grid, Span};
use crate::port::Endpoint;
use crate::record::Values;
use crate::study::Definition;

#[derive(PartialEq)]
pub struct RigSpec {
    pub kind: Kind,
    pub trips: Vec<Trip>,
    /// So many failed probes in a row mean that a script or a bench is broken.
    pub max_failures: u32,
}

#[derive(PartialEq)]
pub enum Kind {
    Manual,
    Function { problem: Problem, noise: f64 },
    Table(Measured),
    Script(ScriptSpec),
    Bench(BenchSpec),
    Onboard(OnboardSpec),
}

/// The readings of a table rig, by `Definition::fields` of their setpoints. A row may be repeated.
pub type Measured = HashMap<String, Vec<Vec<Option<f64>>>>;

/// The values of an objective or limit past which all must stop.
#[derive(Clone, Copy, PartialEq)]
pub struct Trip {
    pub output: usize,
    pub least: f64,
    pub most: f64,
}

#[derive(Clone, PartialEq)]
pub struct ScriptSpec {
    pub words: Vec<String>,
    pub folder: PathBuf,
    pub timeout: Duration,
}

impl ScriptSpec {
    /// A script is known by its words and the folder that it runs in.
    pub fn identity(&self) -> String {
        let folder = self.folder.canonicalize().unwrap_or(self.folder.clone());
        format!("{:?} in {}", self.words, folder.display())
    }
}

/// A *quantity* is known by its place in `Definition::all_names`.
#[derive(Clone, PartialEq, Default)]
pub struct BenchSpec {
    /// Its description, for the sequence.
    pub lines: String,
    /// Each with the time-out of its first instrument.
    pub ports: Vec<(Endpoint, Duration)>,
    pub seats: Vec<Seat>,
    /// What is claimed: each port that is a socket, or under Modbus TCP each address on it.
    pub sockets: BTreeSet<(usize, Option<u8>)>,
    pub job: Job,
    pub script: Option<ScriptSpec>,
    /// The quantities that the script prints.
    pub printed: Vec<usize>,
    /// Whether a setpoint reaches the rig through the script alone.
    pub needs_script: bool,
    /// For each setpoint, what it is rounded to on its way.
    pub grids: Vec<Option<Grid>>,
    /// Each quantity that is asked for, and its instrument and query.
    pub queries: Vec<(usize, String)>,
    pub spans: Vec<Span>,
    /// Whether any instrument has `safe`, and the names of those that have `set` without it.
    pub has_safe: bool,
    pub unguarded: Vec<String>,
    /// The longest `hold`.
    pub hold: Duration,
}

/// Which of a bench's ports an instrument is on, and how the study file writes that.
#[derive(Clone, PartialEq)]
pub struct Seat {
    pub instrument: String,
    pub port: usize,
    pub written: String,
}

#[derive(PartialEq)]
pub struct OnboardSpec {
    /// It has no lines if the rig is the one in the board's firmware.
    pub bench: BenchSpec,
    pub resume: bool,
    /// None for the board's own five, which is all that the first release knows.
    pub max_failures: Option<u32>,
}

impl OnboardSpec {
    pub fn is_described(&self) -> bool {
        !self.bench.lines.is_empty()
    }
}

/// The mark of any rig on a board.
pub const ONBOARD: &str = "onboard";

impl RigSpec {
    /// What tells this rig's readings from another's in a record; none if it cannot be broken.
    pub fn mark(&self) -> Option<String> {
        let queries = match &self.kind {
            Kind::Script(_) => &[][..],
            Kind::Bench(bench) => &bench.queries[..],
            Kind::Onboard(_) => return Some(ONBOARD.to_owned()),
            _ => return None,
        };
        let words = self.script().into_iter().flat_map(|script| &script.words);
        Some(crate::text::checksum(words.chain(queries.iter().map(|(_, query)| query))))
    }

    /// Each thing that says what its numbers mean: how it is set up, set and read.
    pub fn meaning(&self) -> impl Iterator<Item = String> {
        let is_meant = |line: &&str| {
            let keyword = line.split(' ').next().unwrap_or_default();
            ["SETUP", "SET", "OUTP", "READ", "LIST", "INP"].contains(&keyword)
        };
        let lines = self.bench().into_iter().flat_map(|bench| bench.lines.lines()).filter(is_meant);
        lines.map(str::to_owned).chain(self.script().map(|script| format!("{:?}", script.words)))
    }

    pub fn grids(&self) -> &[Option<Grid>] {
        self.bench().map_or(&[], |bench| &bench.grids)
    }

    pub(super) fn spans(&self) -> &[Span] {
        self.bench().map_or(&[], |bench| &bench.spans)
    }

    pub fn script(&self) -> Option<&ScriptSpec> {
        match &self.kind {
            Kind::Script(script) => Some(script),
            Kind::Bench(bench) => bench.script.as_ref(),
            _ => None,
        }
    }

    fn bench(&self) -> Option<&BenchSpec> {
        match &self.kind {
            Kind::Bench(bench) | Kind::Onboard(OnboardSpec { bench, .. }) => Some(bench),
            _ => None,
        }
    }

    /// Whether a person may have to type while it measures.
    pub fn may_prompt(&self) -> bool {
        self.kind == Kind::Manual || self.script().is_some()
    }

    /// The time that a probe is known to take.
    pub fn least_time(&self) -> Duration {
        self.bench().map_or(Duration::ZERO, |BenchSpec { job, hold, .. }| {
            let pauses = u64::from(job.interval) * u64::from(job.samples - 1);
            *hold + Duration::from_millis(u64::from(job.settle) + pauses)
        })
    }

    /// The first of these values that is past its trip, in words.
    pub fn tripped(&self, values: &Values, definition: &Definition) -> Option<String> {
        self.trips.iter().find_map(|&Trip { output, least, most }| {
            let value = values.0[output].filter(|value| !(least..=most).contains(value))?;
            let (name, trip) = (definition.outputs().nth(output)?.0, value.clamp(least, most));
            Some(format!("{name} read {}, past its trip of {}", Number(value), Number(trip)))
        })
    }
}
