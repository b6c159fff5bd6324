//! An instrument on a serial port: set, settle, read.

use std::time::Instant;

use super::{Reading, Rig};
use crate::error::{Error, Kind, Result};
use crate::record::{Probe, Run};
use crate::serial::Serial;
use crate::study::InstrumentSpec;
use crate::{interrupt, text};

/// SCPI reports an overload or a missing reading as 9.9e37 or 9.91e37.
const OVERLOAD: f64 = 9.9e37;

pub struct Instrument<'a> {
    spec: &'a InstrumentSpec,
    /// Open from the first probe until the instrument is made safe.
    serial: Option<Serial>,
    /// Whether it was sent anything since it was last made safe.
    is_live: bool,
}

impl Rig for Instrument<'_> {
    fn measure(&mut self, probe: &Probe, run: &Run) -> Result<Reading> {
        let reading = match self.take(probe) {
            Ok(values) => Reading::of(values, run.definition()),
            Err(error) if error.kind == Kind::Lost => Reading::Failed(error.to_string()),
            Err(error) => return Err(error),
        };
        if !matches!(&reading, Reading::Values { values, .. } if values.iter().all(|x| x.is_finite()))
        {
            self.make_safe();
        }
        Ok(reading)
    }

    fn max_failures(&self) -> Option<u32> {
        Some(self.spec.max_failures)
    }
}

impl Drop for Instrument<'_> {
    fn drop(&mut self) {
        self.make_safe();
    }
}

impl<'a> Instrument<'a> {
    pub fn new(spec: &'a InstrumentSpec) -> Self {
        Self { spec, serial: None, is_live: false }
    }

    /// An error of the kind `Lost` is this probe's alone; any other ends the run.
    fn take(&mut self, probe: &Probe) -> Result<Vec<f64>> {
        let spec = self.spec;
        if !self.is_live {
            self.port()?;
            self.is_live = true;
            spec.setup.iter().try_for_each(|line| self.command(line))?;
        }
        spec.set.iter().try_for_each(|template| self.command(&template.fill(&probe.asked)))?;
        interrupt::sleep(spec.settle)?;
        let mut values = Vec::new();
        for query in spec.read.iter().map(|template| template.fill(&probe.asked)) {
            let reply = self.query(&query)?;
            let unreadable =
                |cause| Error::new(Kind::Lost, format!("in the reply to `{query}`, {cause}"));
            let numbers = text::readings(&reply).map_err(unreadable)?;
            values.extend(
                numbers.into_iter().map(|x| if x.abs() >= OVERLOAD { f64::NAN } else { x }),
            );
        }
        Ok(values)
    }

    fn port(&mut self) -> Result<&mut Serial> {
        let serial = match self.serial.take() {
            Some(serial) => serial,
            None => {
                Serial::open(&self.spec.port, self.spec.baud).map_err(|cause| failed!("{cause}"))?
            }
        };
        Ok(self.serial.insert(serial))
    }

    fn command(&mut self, line: &str) -> Result<()> {
        if self.spec.acknowledged { self.query(line).map(drop) } else { self.send(line) }
    }

    fn send(&mut self, line: &str) -> Result<()> {
        let line = [line, &self.spec.line_end].concat();
        let sent = self.port()?.send(line.as_bytes());
        sent.map_err(|error| self.gone(error))
    }

    fn query(&mut self, line: &str) -> Result<String> {
        // A reply that came too late for its own query must not answer this one.
        self.port()?.discard_input();
        self.send(line)?;
        let start = Instant::now();
        while start.elapsed() < self.spec.timeout {
            self.port()?.listen().map_err(|error| self.gone(error))?;
            while let Some(reply) = self.port()?.take_line() {
                // Some instruments echo what they are sent.
                if reply != line.as_bytes() {
                    return Ok(String::from_utf8_lossy(&reply).into_owned());
                }
            }
            interrupt::check()?;
        }
        let seconds = self.spec.timeout.as_secs_f64();
        Err(Error::new(
            Kind::Lost,
            format!("the instrument did not answer `{line}` within {seconds} s"),
        ))
    }

    fn gone(&mut self, error: std::io::Error) -> Error {
        self.serial = None;
        failed!("the instrument on {} has gone: {error}", self.spec.port)
    }

    /// Every command is tried, on a port opened anew if need be.
    fn make_safe(&mut self) {
        if std::mem::take(&mut self.is_live) {
            for line in &self.spec.safe {
                if let Err(error) = self.send(line).or_else(|_| self.send(line)) {
                    note!("THE RIG MAY NOT BE SAFE: `{line}` was not sent: {error}");
                } else if self.spec.acknowledged {
                    std::thread::sleep(5 * interrupt::GLANCE);
                }
            }
        }
    }
}
