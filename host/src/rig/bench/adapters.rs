//! The USB adapter that each instrument has worked on, as its run folder remembers it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::port::Adapter;
use crate::record::sidecar;
use crate::rig::BenchSpec;

const FILE: &str = "adapters.json";
const FORMAT: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
pub struct Adapters {
    format: u32,
    instruments: BTreeMap<String, Plug>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Plug {
    /// As the study file had it. To write another there is the operator's word that it has moved.
    port: String,
    adapter: Adapter,
}

impl Adapters {
    pub fn path(folder: &Path) -> PathBuf {
        folder.join(FILE)
    }

    pub fn read(folder: &Path) -> Result<Self> {
        sidecar::read(&Self::path(folder), FORMAT, "check each instrument's `port`, and remove it")
    }

    pub fn by_port(&self, spec: &BenchSpec) -> Vec<Option<Adapter>> {
        let own = |port| {
            spec.seats.iter().filter(|seat| seat.port == port).find_map(|seat| {
                let plug = self.instruments.get(&seat.instrument)?;
                (plug.port == seat.written).then(|| plug.adapter.clone())
            })
        };
        (0..spec.ports.len()).map(own).collect()
    }

    /// For a wiring that has worked: one that never did may well be wrong.
    pub fn remember(&mut self, spec: &BenchSpec, by_port: &[Option<Adapter>], folder: &Path) {
        let plugs = spec.seats.iter().filter_map(|seat| {
            let plug = Plug { port: seat.written.clone(), adapter: by_port[seat.port].clone()? };
            Some((seat.instrument.clone(), plug))
        });
        let now = Self { format: FORMAT, instruments: plugs.collect() };
        if now.instruments != self.instruments {
            *self = now;
            if let Err(error) = sidecar::write(&Self::path(folder), self) {
                note!(
                    "warning: {error}; the next command cannot tell if ports have changed places"
                );
            }
        }
    }
}
