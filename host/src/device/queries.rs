//! A device's answers, as types.

use paretino_firmware::wire::{Fault, Fields, Number};

use super::Device;
use crate::error::Result;
use crate::record::{Inheritance, Probe, Values};
use crate::study::{Point, Setting};

/// Marks a study as nobody's, so that a check that was cut off is in no one's way.
pub const SCRATCH_TAG: &str = "check";

/// The study that a device holds.
pub struct Held {
    pub tag: String,
    pub probes: u32,
    pub budget: u32,
    pub setpoints: usize,
    pub outputs: usize,
}

/// A probe, with what only the device knows of it.
pub struct Reported {
    pub probe: Probe,
    pub ticks: u64,
    /// How many probes there were when it was answered.
    pub answered_at: u32,
}

#[derive(serde::Serialize)]
pub struct Storage {
    /// "flash", "volatile" or "unreadable".
    pub kind: String,
    pub used: u32,
    pub capacity: u32,
}

type Parsed<T> = std::result::Result<T, Fault>;

impl Device {
    pub fn query<T>(
        &mut self,
        command: &str,
        read: impl FnOnce(&mut Fields) -> Parsed<T>,
    ) -> Result<T> {
        let reply = self.request(command)?;
        read(&mut Fields::new(&reply))
            .map_err(|fault| failed!("{} answered {command} with `{reply}`: {fault}", self.name()))
    }

    pub fn numbers(&mut self, command: &str) -> Result<Vec<f64>> {
        self.query(command, |fields| all(fields, Fields::number))
    }

    /// The bytes of memory for a study, and of a line.
    pub fn capacity(&mut self) -> Result<(usize, usize)> {
        self.query("SYST:CAP?", |fields| Ok((fields.whole()?, fields.whole()?)))
    }

    pub fn storage(&mut self) -> Result<Storage> {
        self.query("SYST:STOR?", |fields| {
            let kind = fields.word()?.to_lowercase();
            Ok(Storage { kind, used: fields.whole()?, capacity: fields.whole()? })
        })
    }

    pub fn held(&mut self) -> Result<Held> {
        self.query("STUD:STAT?", |fields| {
            let (tag, probes, budget) = (text(fields)?, fields.whole()?, fields.whole()?);
            let (_seed, setpoints) = (fields.word()?, fields.whole()?);
            let outputs = fields.whole::<usize>()? + fields.whole::<usize>()?;
            Ok(Held { tag, probes, budget, setpoints, outputs })
        })
    }

    /// Refuses to go on if clearing the device would lose a study, unless `is_ours` by its tag.
    pub fn require_free(&mut self, is_ours: impl Fn(&str) -> bool) -> Result<()> {
        let (held, name) = (self.held()?, self.name());
        if self.storage()?.kind == "unreadable" {
            Err(failed!(
                "{name} holds a study that its firmware cannot read; --overwrite erases it"
            ))
        } else if held.setpoints + held.outputs == 0
            || held.tag == SCRATCH_TAG
            || is_ours(&held.tag)
        {
            Ok(())
        } else {
            let probes = crate::text::counted(held.probes as usize, "probe");
            Err(failed!("{name} holds another study, with {probes}; --overwrite erases it"))
        }
    }

    /// The names of its setpoints, objectives and limits.
    pub fn names(&mut self) -> Result<Vec<String>> {
        self.query("STUD:NAM?", |fields| all(fields, text))
    }

    /// Has it suggest a probe, and gives the id.
    pub fn ask(&mut self, given: &[Option<f64>]) -> Result<u32> {
        let pairs = given
            .iter()
            .enumerate()
            .filter_map(|(at, value)| Some(format!("{at},{}", Number((*value)?))));
        let pairs = crate::text::join(pairs, ",");
        let command = if pairs.is_empty() { "ASK?".to_owned() } else { format!("ASK:AT? {pairs}") };
        self.query(&command, |fields| fields.whole())
    }

    /// Whether a probe was suggested for setpoints that were given.
    pub fn was_given(&mut self, id: u32) -> Result<bool> {
        Ok(self.query_if_known(&format!("PROB:GIV? {id}"), |fields| fields.whole::<u8>())?
            == Some(1))
    }

    pub fn probe(&mut self, id: u32, setpoints: usize) -> Result<Reported> {
        self.query(&format!("PROB? {id}"), |fields| {
            let (id, state, origin) =
                (fields.whole()?, fields.state()?.into(), fields.origin()?.into());
            let (ticks, answered_at) = (fields.whole()?, fields.whole()?);
            let (asked, reached) = (point(fields, setpoints)?, point(fields, setpoints)?);
            let values = Values::new(&all(fields, Fields::number)?);
            let probe = Probe { id, setpoints: reached, values, state, origin, asked };
            Ok(Reported { probe, ticks, answered_at })
        })
    }

    /// How many probes there were when this one was retracted, if the firmware keeps that.
    pub fn retracted_at(&mut self, id: u32) -> Result<Option<u32>> {
        self.query_if_known(&format!("PROB:RETR? {id}"), |fields| fields.whole())
    }

    pub fn inheritance(&mut self, outputs: usize) -> Result<Inheritance> {
        let numbers: Vec<i16> = self.query("MOD:WARM?", |fields| all(fields, Fields::whole))?;
        let width = (numbers.len() / (outputs + 1)).max(1);
        Ok(Inheritance {
            revision: self.revision,
            models: numbers.chunks(width).map(<[i16]>::to_vec).collect(),
        })
    }

    /// The board's own rig, if it has one, and whether that is simulated.
    pub fn rig(&mut self) -> Result<Option<(String, bool)>> {
        let rig = self.query("RIG:NAME?", |fields| Ok((text(fields)?, fields.word()? == "1")))?;
        Ok(Some(rig).filter(|(name, _)| !name.is_empty()))
    }
}

fn text(fields: &mut Fields) -> Parsed<String> {
    Ok(fields.text()?.as_ref().to_owned())
}

fn all<'a, T>(fields: &mut Fields<'a>, read: fn(&mut Fields<'a>) -> Parsed<T>) -> Parsed<Vec<T>> {
    std::iter::from_fn(|| (!fields.is_empty()).then(|| read(fields))).collect()
}

fn point(fields: &mut Fields, setpoints: usize) -> Parsed<Point> {
    let setting = |_| match fields.is_at_text() {
        true => text(fields).map(Setting::Category),
        false => fields.number().map(Setting::Number),
    };
    (0..setpoints).map(setting).collect()
}
