//! A run in which the board measures by itself, and the host only starts it and collects.

use std::time::Duration;

use super::Session;
use crate::device::RigState;
use crate::error::Result;
use crate::interrupt;
use crate::record::Run;
use crate::rig::OnboardSpec;

const POLLING: Duration = Duration::from_millis(200);

impl Session {
    /// Starts the board unless it is running, and collects until it ends, or only once if `detach`.
    pub fn run_onboard(
        &mut self,
        spec: &OnboardSpec,
        detach: bool,
        progress: impl FnMut(&Run),
    ) -> Result<String> {
        if self.address.port.is_none() {
            return Err(input!("`onboard = true` needs a board: give --port"));
        }
        let outcome = self.follow(spec, detach, progress);
        // Ctrl-C means stop. A terminal that closes, or a PC that shuts down, leaves the board to it.
        if interrupt::take_ctrl_c() {
            self.stop_onboard()?;
            return Err(failed!("interrupted; the board has stopped and its outputs are safe"));
        }
        outcome.map_err(|error| match interrupt::check() {
            Ok(()) => error,
            Err(_) => error.with_advice("the board goes on, and the same command collects"),
        })
    }

    pub fn stop_onboard(&mut self) -> Result<()> {
        if self.device.is_none() {
            self.join()?;
        }
        self.persist(|session| {
            session.device()?.request("RIG:STOP")?;
            session.read_back(session.first_open_id()).map(drop)
        })
    }

    fn follow(
        &mut self,
        spec: &OnboardSpec,
        detach: bool,
        mut progress: impl FnMut(&Run),
    ) -> Result<String> {
        let running = self.join()?;
        if !running {
            self.clear_the_way()?;
        }
        let is_over = self.run.pending().next().is_none()
            && self.run.next_id() > self.run.definition().budget;
        if !running && is_over {
            return Ok(paretino_core::Error::BudgetSpent.to_string());
        }
        self.start(spec, running)?;
        loop {
            // The state is read first, so that a board that has ended has been read to its end.
            let state = self.persist(|session| {
                let state = session.device()?.rig_state()?;
                session.read_back(session.first_open_id()).map(|_| state)
            })?;
            progress(&self.run);
            match state {
                RigState::Done(reason) => return Ok(reason),
                RigState::Fault(cause) => {
                    return Err(failed!("the board's rig has stopped: {cause}"));
                }
                // A volatile board has forgotten the choice, with all else.
                RigState::Idle if spec.resume => self.start(spec, false)?,
                RigState::Idle => {
                    return Err(failed!(
                        "the board was reset or stopped; the same command starts it again"
                    ));
                }
                RigState::Running if detach => {
                    return Ok("the board goes on; the same command collects".to_owned());
                }
                RigState::Running => interrupt::sleep(POLLING)?,
            }
        }
    }

    /// Withdraws what is pending and no longer allowed, which a board of the first release would drive.
    fn clear_the_way(&mut self) -> Result<()> {
        let mut places = self.places();
        for id in self.run.pending().collect::<Vec<_>>() {
            let probe = self.run.probe(id)?;
            if !self.withdraw_if_forbidden(&probe, &places)? {
                places = vec![probe.asked];
            }
        }
        self.bridge(&places).map(drop)
    }

    fn start(&mut self, spec: &OnboardSpec, running: bool) -> Result<()> {
        let device = self.device()?;
        let name = device.name();
        if let Some((_, true)) = device.rig()? {
            note!("{name} measures a simulated plant, not hardware");
        }
        if device.storage()?.kind != "flash" {
            note!("{name} is volatile: a reset loses what has not been collected");
        }
        if !running {
            let (settle, interval) = (spec.settle.as_millis(), spec.interval.as_millis());
            device.request(&format!(
                "RIG:CONF {settle},{},{interval},{}",
                spec.samples, spec.resume
            ))?;
            device.request("RIG:STAR").map_err(|error| error.at(name))?;
        }
        Ok(())
    }

    /// The first probe that the board can still change.
    fn first_open_id(&self) -> u32 {
        self.run.pending().next().unwrap_or(self.run.next_id())
    }
}
