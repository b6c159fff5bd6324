//! Whatever turns setpoints into a measurement.

mod bench;
mod function;
mod manual;
mod script;
mod span;
mod spec;
mod table;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use bench::secure;
pub use paretino_firmware::bench::Grid;
pub use script::{ScriptHold, Turn};
pub use span::Span;
pub use spec::{BenchSpec, Kind, Measured, ONBOARD, OnboardSpec, RigSpec, ScriptSpec, Seat, Trip};

use crate::error::Result;
use crate::record::{Measurement, Run};
use crate::study::{Definition, Formulas, Point};

/// A probe on its way to a rig. Its setpoints are as the rig gets them, and have been permitted.
pub struct Order {
    pub id: u32,
    pub setpoints: Point,
}

pub enum Reading {
    Measured(Measurement),
    /// There is no result, for a reason that may lie in the setpoints.
    Failed(String),
    /// There is no result, because what the rig said could not be read.
    Unreadable(String),
    /// There is no result, and none of the setpoints was sent.
    Unsent(String),
    /// A reading went past its trip, and the rig was made safe.
    Tripped(String),
    /// A person puts an earlier probe right. This one is still to be measured.
    Correction(u32, Measurement),
    Quit,
}

impl Reading {
    /// A rig's trouble as an error, for a setting that is no probe and so cannot fail as one.
    pub fn require_no_trouble(self) -> Result<()> {
        match self {
            Self::Failed(cause)
            | Self::Unreadable(cause)
            | Self::Unsent(cause)
            | Self::Tripped(cause) => Err(failed!("{cause}")),
            Self::Measured(_) | Self::Correction(..) | Self::Quit => Ok(()),
        }
    }

    /// What one value for each quantity that the study needs comes to.
    fn of(values: &[Option<f64>], order: &Order, definition: &Definition) -> Result<Self> {
        let formulas = Formulas::of(definition)?;
        let given = definition.pair(&formulas.needed(), values)?;
        Ok(Self::Measured(Measurement::new(formulas.complete(&order.setpoints, given), None)))
    }
}

/// A rig that can do harm also makes itself safe when it is dropped.
pub trait Rig {
    /// An error ends the run, and leaves the probe pending.
    fn measure(&mut self, order: &Order, run: &Run) -> Result<Reading>;

    /// Brings the rig to these setpoints, and measures nothing.
    fn set(&mut self, _: &Order, _: &Definition) -> Result<()> {
        Err(input!("this study has no rig that can be set: no instrument and no command"))
    }

    /// The error says that it may not be safe, or that it tripped since the last probe.
    fn make_safe(&mut self) -> Result<()> {
        Ok(())
    }

    /// Lets go of the rig as it stands.
    fn leave(self: Box<Self>) {}

    fn is_a_person(&self) -> bool {
        false
    }

    /// For each query, the text that its replies have had.
    fn wordings(&self) -> BTreeMap<String, String> {
        BTreeMap::new()
    }
}

/// Where a rig's words go.
#[derive(Clone, Default)]
pub struct Papers {
    /// The run folder, which keeps them.
    pub folder: Option<PathBuf>,
    /// Without one, a run folder that is only read, for what it knows of the rig.
    pub consulted: Option<PathBuf>,
    /// Shows each line sent and received.
    pub show: Option<fn(&str)>,
}

impl Papers {
    pub fn kept_in(folder: Option<PathBuf>) -> Self {
        Self { folder, ..Self::default() }
    }

    fn known_folder(&self) -> Option<&Path> {
        self.folder.as_deref().or(self.consulted.as_deref())
    }
}

/// Nothing is sent until the first order. `wordings` are those of the run so far.
pub fn open(
    spec: &RigSpec,
    papers: Papers,
    wordings: BTreeMap<String, String>,
) -> Box<dyn Rig + '_> {
    match &spec.kind {
        &Kind::Function { problem, noise } => Box::new(function::Function { problem, noise }),
        Kind::Table(rows) => Box::new(table::Lookup(rows)),
        Kind::Script(spec) => Box::new(script::Script { spec, papers }),
        Kind::Bench(spec) => Box::new(bench::Instruments::start(spec, papers, wordings)),
        Kind::Manual | Kind::Onboard(_) => Box::new(manual::Person::new()),
    }
}
