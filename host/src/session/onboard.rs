//! A run in which the board measures by itself, and the host only starts it and collects.

use std::time::Duration;

use paretino_firmware::bench::Job;

use super::{Asked, Session};
use crate::device::{Address, Device, RigState, unstopped};
use crate::error::{Error, Result, both};
use crate::interrupt;
use crate::progress::wait_for;
use crate::record::SATISFIED;
use crate::rig::{OnboardSpec, Order, Rig, RigSpec};

const POLLING: Duration = Duration::from_millis(200);
/// A board that loses its run is started again so often with no new measurement, and no more.
const MOST_RESTARTS: u32 = 3;

pub fn require_board(address: &Address) -> Result<()> {
    address
        .port
        .as_ref()
        .map(drop)
        .ok_or_else(|| input!("`onboard = true` needs a board: give --port"))
}

impl Session {
    /// Starts the board unless it is running, and collects until it ends, or only once if `detach`.
    /// `attend` is called while it runs, and may take in an edit; if it fails, the board is stopped.
    pub fn run_onboard(
        &mut self,
        rig: &RigSpec,
        spec: &OnboardSpec,
        (detach, mut new_replies): (bool, bool),
        attend: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<String> {
        require_board(&self.address)?;
        let outcome = loop {
            let ending = match self.set_off(rig, spec, std::mem::take(&mut new_replies)) {
                Ok(true) => self.follow(rig, spec, detach, attend),
                Ok(false) if self.run.study().satisfied_by().is_some() => {
                    Ok(Some(SATISFIED.to_owned()))
                }
                Ok(false) => Ok(Some(paretino_core::Error::BudgetSpent.to_string())),
                Err(error) => Err(error),
            };
            if let Some(outcome) = ending.transpose() {
                break outcome;
            }
        };
        // Ctrl-C means stop. A terminal that closes, or a PC that shuts down, leaves the board to it.
        interrupt::check_operator().map_err(|reason| self.break_off(reason))?;
        outcome.map_err(|error| match interrupt::check() {
            Ok(()) => error,
            Err(_) => {
                error.with_advice("a board that has started goes on, and the same command collects")
            }
        })
    }

    /// Stops the board, and adds to the reason how that went.
    fn break_off(&mut self, reason: Error) -> Error {
        interrupt::despite(|| {
            let stopped = self.stop_board();
            let is_reached = stopped.as_ref().err().is_none_or(Error::is_refusal);
            let reason = match stopped {
                Ok(()) => reason.with_advice("the board has stopped and its outputs are safe"),
                Err(error) => reason.with_advice(unstopped(error, "`paretino stop` tries again")),
            };
            let collected = is_reached.then(|| self.collect_after_stop());
            match collected {
                Some(Err(error)) => reason.with_advice(error.at("cannot collect its last probes")),
                _ => reason,
            }
        })
    }

    fn stop_board(&mut self) -> Result<()> {
        if self.device.is_none() && !self.has_joined {
            self.join()?;
        }
        match &mut self.device {
            Some(device) => device.stop(),
            None => Device::stop_anew(&self.address),
        }
    }

    fn collect_after_stop(&mut self) -> Result<()> {
        if self.device.is_none() {
            self.join()?;
        }
        self.persist(|session| {
            session.read_back(session.first_open_id())?;
            session.device()?.mention_last_trouble()
        })
    }

    pub fn stop_onboard(&mut self) -> Result<()> {
        if self.device.is_none() {
            self.join()?;
        }
        self.persist(|session| {
            let stopped = session.device()?.order("RIG:STOP");
            session.read_back(session.first_open_id()).and(stopped)
        })
    }

    /// Returns whether the board has anything left to do, and is at it.
    fn set_off(&mut self, rig: &RigSpec, spec: &OnboardSpec, new_replies: bool) -> Result<bool> {
        let mut running = self.join()?;
        self.keep_to_board()?;
        // Whoever comes to collect must hear of a trip before the rig is driven again.
        if let RigState::Fault(cause) = self.rig_state()?
            && !self.has_told(&cause)
        {
            return self.end_with_fault(&cause);
        }
        if running && (new_replies || !self.device()?.holds_bench(&spec.bench.lines)?) {
            note!("the board is stopped, since its rig has changed");
            running = self.stop_onboard().and(Ok(false))?;
        }
        if !running {
            if self.run.study().satisfied_by().is_some() {
                return Ok(false);
            }
            self.clear_the_way(rig)?;
            if self.run.pending().next().is_none()
                && self.run.next_id() > self.run.definition().budget
            {
                return Ok(false);
            }
            self.place_bench(spec)?;
            if new_replies && spec.is_described() {
                self.device()?.order("BENC:REL")?;
            }
            self.step_board_back(rig, spec)?;
            self.start(rig, spec)?;
        }
        let device = self.device()?;
        let is_simulated = matches!(device.rig()?, Some((_, true)));
        if is_simulated {
            note!("{} measures a simulated plant, not hardware", device.name());
        }
        if device.storage()?.kind != "flash" {
            note!("{} is volatile: a reset loses what has not been collected", device.name());
        }
        self.note_rig(rig, is_simulated);
        Ok(true)
    }

    pub(super) fn place_bench(&mut self, spec: &OnboardSpec) -> Result<()> {
        let (device, lines) = (self.device()?, &spec.bench.lines);
        if device.holds_bench(lines)? { Ok(()) } else { device.send_bench(lines, "BENC:KEEP") }
    }

    /// Gives why it has ended, or nothing if an edit has stopped the board.
    fn follow(
        &mut self,
        rig: &RigSpec,
        spec: &OnboardSpec,
        detach: bool,
        attend: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<Option<String>> {
        // The probe at which it was last started again, and how often.
        let mut restarts = (0, 0);
        self.was_restored = false;
        loop {
            // The state is read first, so that a board that has ended has been read to its end.
            let state = self.persist(|session| {
                let state = session.rig_state()?;
                session.read_back(session.first_open_id()).map(|_| state)
            })?;
            let was_restored = std::mem::take(&mut self.was_restored);
            match state {
                RigState::Done(reason) => return Ok(Some(reason)),
                RigState::Fault(cause) => {
                    return self.end_with_fault(&cause);
                }
                // A volatile board has forgotten the choice, with all else. Any other has been stopped.
                RigState::Idle if spec.resume && was_restored => {
                    let first_open = self.first_open_id();
                    restarts =
                        (first_open, if restarts.0 == first_open { restarts.1 + 1 } else { 1 });
                    if restarts.1 > MOST_RESTARTS {
                        return Err(stopped_by("it was reset again and again with no progress"));
                    }
                    self.place_bench(spec).and_then(|()| self.start(rig, spec))?
                }
                RigState::Running if detach => {
                    return Ok(Some("the board goes on; the same command collects".to_owned()));
                }
                RigState::Running => {
                    match attend(self) {
                        Err(error) if interrupt::check().is_ok() => {
                            return Err(self.break_off(error));
                        }
                        outcome => outcome?,
                    }
                    if self.device.is_none() {
                        return Ok(None);
                    }
                    let waiting = self.persist(|session| session.device()?.words())?.waiting;
                    wait_for(Some(waiting).filter(|words| !words.is_empty()));
                    interrupt::sleep(POLLING)?
                }
                _ => {
                    return Err(failed!(
                        "the board was reset or stopped; the same command starts it again"
                    ));
                }
            }
        }
    }

    /// The operator hears of it even if it cannot be noted.
    fn end_with_fault<T>(&mut self, cause: &str) -> Result<T> {
        both(Err(stopped_by(cause)), self.note_fault(Some(cause)))
    }

    /// Withdraws what is pending and no longer allowed, which a board of the first release would drive.
    fn clear_the_way(&mut self, rig: &RigSpec) -> Result<()> {
        let mut places = self.whereabouts(rig)?.places;
        for id in self.run.pending().collect::<Vec<_>>() {
            let probe = self.run.probe(id)?;
            if !self.withdraw_if_forbidden(&probe, &places)? {
                places = vec![probe.asked];
            }
        }
        self.bridge(&places, rig)?;
        // Only a pending probe can be vouched for.
        if self.run.definition().limits_moves()
            && self.run.pending().next().is_none()
            && self.is_elsewhere(rig)?
            && let Asked::Probe(probe) = self.ask(&[])?
        {
            self.withdraw_if_forbidden(&probe, &places)?;
        }
        Ok(())
    }

    fn step_board_back(&mut self, rig: &RigSpec, spec: &OnboardSpec) -> Result<()> {
        let id = self.first_open_id();
        let next = self.run.probe(id).ok().map(|probe| probe.asked);
        let Some(setpoints) = self.step_back(next.as_ref(), rig)? else { return Ok(()) };
        let mut board = self.board_rig(spec)?;
        self.bring_rig(&mut board, Order { id, setpoints }, rig)?;
        board.make_safe()?;
        drop(board);
        self.connect()
    }

    fn start(&mut self, rig: &RigSpec, spec: &OnboardSpec) -> Result<()> {
        self.note_fault(None)?;
        // The host has checked what is pending.
        let is_near = self.is_elsewhere(rig)?;
        let (device, Job { settle, samples, interval, .. }) = (self.device()?, spec.bench.job);
        let most = spec.max_failures.map(|most| format!(",{most}")).unwrap_or_default();
        device.order(&format!("RIG:CONF {settle},{samples},{interval},{}{most}", spec.resume))?;
        device.start_rig(is_near)
    }

    /// The first probe that the board can still change.
    fn first_open_id(&self) -> u32 {
        self.run.pending().next().unwrap_or(self.run.next_id())
    }
}

fn stopped_by(cause: &str) -> Error {
    failed!(
        "the board's rig has stopped: {cause}; once that is seen to, the same command starts it again"
    )
}
