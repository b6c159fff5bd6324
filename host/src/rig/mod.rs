//! Whatever turns setpoints into a measurement.

mod command;
mod function;
mod instrument;
mod manual;
mod table;

use crate::error::Result;
use crate::record::{Probe, Run};
use crate::study::{Definition, Point, RigSpec};

pub enum Reading {
    Values {
        values: Vec<f64>,
        reached: Option<Point>,
    },
    /// The probe gave no result, for this reason.
    Failed(String),
    /// A person puts an earlier probe right. This one is still to be measured.
    Correction {
        id: u32,
        values: Vec<f64>,
        reached: Option<Point>,
    },
    Quit,
}

impl Reading {
    /// Values, if there are as many as the study has objectives and limits.
    fn of(values: Vec<f64>, definition: &Definition) -> Self {
        match definition.require_outputs(values.len()) {
            Ok(()) => Self::Values { values, reached: None },
            Err(error) => Self::Failed(error.to_string()),
        }
    }
}

/// A rig that can do harm makes itself safe when it is dropped.
pub trait Rig {
    /// An error ends the run, and leaves the probe pending.
    fn measure(&mut self, probe: &Probe, run: &Run) -> Result<Reading>;

    /// So many failed probes in a row mean that the rig is broken.
    fn max_failures(&self) -> Option<u32> {
        None
    }
}

pub fn open(spec: &RigSpec) -> Box<dyn Rig + '_> {
    match spec {
        &RigSpec::Function { problem, noise } => Box::new(function::Function { problem, noise }),
        RigSpec::Table(rows) => Box::new(table::Lookup(rows)),
        RigSpec::Command(spec) => Box::new(command::Program(spec)),
        RigSpec::Instrument(spec) => Box::new(instrument::Instrument::new(spec)),
        RigSpec::Manual | RigSpec::Onboard(_) => Box::new(manual::Person::new()),
    }
}
