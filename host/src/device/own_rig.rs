//! A board's own rig: describing it, stopping it, and hearing what it has to say.

use paretino_firmware::bench::checksum;
use paretino_firmware::wire::{Fault, Fields, code};

use super::Device;
use super::link::cause_in;
use crate::error::{Error, Kind, Result};
use crate::study::Readings;

/// SCPI's numbers.
const ONE_TOO_MANY: i16 = -108;
const UNKNOWN_COMMAND: i16 = -113;
const CONFLICT: i16 = -221;
const HARDWARE_ERROR: i16 = -240;
const HARDWARE_MISSING: i16 = -241;
/// How an error says that the bench has more words for it.
const SEE_CAUSE: &str = "RIG:CAUS?";

#[derive(PartialEq)]
pub enum RigState {
    Idle,
    Running,
    /// It is at one setting, for `try` or `apply`.
    Busy,
    Tried,
    Applied,
    Done(String),
    Fault(String),
}

/// What the bench last had to say. Each may be empty.
#[derive(Default)]
pub struct Words {
    pub cause: String,
    /// What could not be made safe.
    pub doubt: String,
    pub waiting: String,
}

/// What the journal has beside a probe's answer.
pub struct Note {
    pub reason: Option<String>,
    pub readings: Readings,
}

impl Device {
    /// As `query`, but nothing where the firmware is too old for it or the board has no such part.
    pub fn query_if_known<T>(
        &mut self,
        command: &str,
        read: impl FnOnce(&mut Fields) -> std::result::Result<T, Fault>,
    ) -> Result<Option<T>> {
        match self.query(command, read) {
            Err(error)
                if matches!(error.kind, Kind::Refused(UNKNOWN_COMMAND | HARDWARE_MISSING)) =>
            {
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    pub fn rig_state(&mut self) -> Result<RigState> {
        let (state, cause) = self.query("RIG:STAT?", |fields| {
            let (state, _code, entry) = (fields.word()?, fields.word()?, fields.word()?);
            Ok((state.to_owned(), cause_in(entry).to_owned()))
        })?;
        Ok(match &*state {
            "RUNNING" => RigState::Running,
            "BUSY" => RigState::Busy,
            "TRIED" => RigState::Tried,
            "APPLIED" => RigState::Applied,
            "DONE" => RigState::Done(cause),
            "FAULT" => RigState::Fault(self.in_full(&cause)?),
            _ => RigState::Idle,
        })
    }

    pub fn words(&mut self) -> Result<Words> {
        let read = |fields: &mut Fields| {
            Ok(Words {
                cause: long_text(fields)?,
                doubt: long_text(fields)?,
                waiting: long_text(fields)?,
            })
        };
        Ok(self.query_if_known(SEE_CAUSE, read)?.unwrap_or_default())
    }

    /// A cause in the bench's own words, where it has those, and with any doubt about its safety.
    fn in_full(&mut self, brief: &str) -> Result<String> {
        let Words { cause, doubt, .. } = self.words()?;
        let brief = brief.split_once(SEE_CAUSE).map_or(Some(brief), |_| None);
        let doubt = (!doubt.is_empty()).then(|| format!("THE RIG MAY NOT BE SAFE: {doubt}"));
        let cause = brief.map(str::to_owned).or(Some(cause).filter(|cause| !cause.is_empty()));
        Ok(crate::text::join(cause.into_iter().chain(doubt), "; "))
    }

    /// As `request`, for a command to the rig.
    pub fn order(&mut self, command: &str) -> Result<()> {
        match self.request(command) {
            Err(error) if matches!(error.kind, Kind::Refused(CONFLICT | HARDWARE_ERROR)) => {
                Err(Error::new(error.kind, self.in_full(&error.to_string())?).at(self.name()))
            }
            Err(error) if error.kind == Kind::Refused(UNKNOWN_COMMAND) => {
                Err(failed!("the firmware of {} is too old for that; update it", self.name()))
            }
            Err(error) if error.is_refusal() => Err(error.at(self.name())),
            outcome => outcome.map(drop),
        }
    }

    /// For a command that is about to clear the rig's fault, of which nobody may have heard.
    pub fn mention_fault(&mut self) -> Result<()> {
        if let RigState::Fault(cause) = self.rig_state()? {
            Self::mention(&cause);
        }
        Ok(())
    }

    pub fn mention(fault: &str) {
        note!("the board's rig had stopped: {fault}");
    }

    /// As `mention_fault`, after a stop, which must not wait for a question.
    pub fn mention_last_trouble(&mut self) -> Result<()> {
        let cause = self.words()?.cause;
        if !cause.is_empty() {
            note!("the rig's last trouble: {cause}");
        }
        Ok(())
    }

    /// `is_near` vouches for the first move. Firmware that checks no move takes no such word.
    pub fn start_rig(&mut self, is_near: bool) -> Result<()> {
        match self.order(if is_near { "RIG:STAR NEAR" } else { "RIG:STAR" }) {
            Err(error) if error.kind == Kind::Refused(ONE_TOO_MANY) => self.order("RIG:STAR"),
            outcome => outcome,
        }
    }

    /// Whether its study has this bench. One with no lines is the rig in the firmware.
    pub fn holds_bench(&mut self, lines: &str) -> Result<bool> {
        let sum: Option<i64> = self.query_if_known("BENC:SUM?", |fields| fields.whole())?;
        if sum.is_none() && !lines.is_empty() {
            let (name, identity) = (self.name(), &self.identity);
            return Err(input!(
                "{name}, {identity}, takes no [[output]], [[input]] or `port = \"board\"`: that needs a \
                 Pico or an STM32F405 with this version's firmware"
            ));
        }
        Ok(sum.unwrap_or(0) == i64::from(checksum(lines)))
    }

    /// Sends a bench, and then `command`, which takes it up.
    pub fn send_bench(&mut self, lines: &str, command: &str) -> Result<()> {
        self.order("BENC:NEW")?;
        let sent = lines.lines().try_for_each(|line| self.order(&format!("BENC:LINE {line}")));
        sent.and_then(|()| self.order(command)).map_err(|error| match error.kind {
            Kind::Refused(CONFLICT | code::TOO_LARGE) => input!("{error}"),
            _ => error,
        })
    }

    /// The first line of the transcript that has this number or a later one.
    pub fn transcript(&mut self, from: u32) -> Result<Option<(u32, String)>> {
        let read = |fields: &mut Fields| {
            (!fields.is_empty()).then(|| Ok((fields.whole()?, long_text(fields)?))).transpose()
        };
        Ok(self.query_if_known(&format!("RIG:LOG? {from}"), read)?.flatten())
    }

    /// The board knows a side reading by the checksum of its name, so none can get another's.
    pub fn note(&mut self, id: u32, names: &[String]) -> Result<Option<Note>> {
        let read = |fields: &mut Fields| {
            if fields.is_empty() {
                return Ok(None);
            }
            let reason = Some(long_text(fields)?).filter(|reason| !reason.is_empty());
            let mut readings = Readings::new();
            while !fields.is_empty() {
                let (key, value): (u32, f64) = (fields.whole()?, fields.number()?);
                let name = names.iter().find(|name| checksum(&name.replace('"', "\"\"")) == key);
                readings
                    .insert(name.cloned().unwrap_or_else(|| format!("unnamed {key:08x}")), value);
            }
            Ok(Some(Note { reason, readings }))
        };
        Ok(self.query_if_known(&format!("PROB:NOTE? {id}"), read)?.flatten())
    }
}

/// Text in double quotes, which may be longer than a name.
fn long_text(fields: &mut Fields) -> std::result::Result<String, Fault> {
    let word = fields.word()?;
    let inner = word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    Ok(inner.unwrap_or(word).replace("\"\"", "\""))
}
