//! Getting a stop through to a board's own rig, and saying so while it has not got through.

use std::time::{Duration, Instant};

use super::{Address, BETWEEN_CONNECTIONS, Device, RECONNECTING};
use crate::error::{Error, Kind, Result};
use crate::interrupt;

const STOP: &str = "RIG:STOP";
const UNSTOPPED: &str = "THE RIG MAY NOT HAVE STOPPED";
/// After so much silence the operator is told, who may have a switch at hand.
const CONFIRMING: Duration = Duration::from_secs(1);

impl Device {
    /// If that takes another link, this one counts as lost afterwards.
    pub fn stop(&mut self) -> Result<()> {
        interrupt::despite(|| {
            let patience = std::mem::replace(&mut self.patience, CONFIRMING);
            // With no greeting yet, it may be another board that confirms it.
            let is_known = !self.identity.is_empty();
            let outcome =
                self.order(STOP).and_then(|()| if is_known { Ok(()) } else { self.identify() });
            self.patience = patience;
            match outcome {
                Err(error) if error.kind == Kind::Lost => {
                    self.close();
                    Self::stop_when_back(&self.address, error)
                }
                outcome => outcome,
            }
        })
    }

    /// The same with no link.
    pub fn stop_anew(address: &Address) -> Result<()> {
        match Self::open(address) {
            Ok(mut device) => device.stop(),
            Err(error) => interrupt::despite(|| Self::stop_when_back(address, error)),
        }
    }

    /// For a board that was lost, by this error.
    fn stop_when_back(address: &Address, mut error: Error) -> Result<()> {
        note!("{UNSTOPPED}: {error}; trying again");
        let start = Instant::now();
        while error.kind == Kind::Lost && start.elapsed() < RECONNECTING {
            error = match Self::stop_at(address) {
                Err(error) => error,
                Ok(()) => {
                    note!("the stop has got through");
                    return Ok(());
                }
            };
            interrupt::sleep(BETWEEN_CONNECTIONS)?;
        }
        Err(error)
    }

    /// A board answers no greeting during a suggestion, but obeys a stop, so that goes first.
    pub fn stop_at(address: &Address) -> Result<()> {
        let mut device = Self::open(address)?;
        // One that has just started refuses it. The second gets whatever there is to say.
        let _ = device.request(STOP);
        let mut device = device.greet()?;
        device.mention_last_trouble()?;
        device.order(STOP)
    }
}

/// For the error of a stop. A board that refuses one has had it, and says itself what is not safe.
pub fn unstopped(error: Error, advice: &str) -> Error {
    match error.is_refusal() {
        true => error,
        false => error.with_advice(format_args!("{UNSTOPPED}: {advice}")),
    }
}
