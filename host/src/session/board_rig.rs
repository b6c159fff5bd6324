//! A board's own rig at one setting, for `try` and `apply`.

use std::time::Duration;

use paretino_firmware::bench::Job;
use paretino_firmware::wire::{Quoted, Trailing};

use super::Session;
use super::onboard::require_board;
use crate::device::{Address, Device, RigState, SCRATCH_TAG, unstopped};
use crate::error::{Kind, Result};
use crate::interrupt;
use crate::progress;
use crate::record::{Measurement, Run};
use crate::rig::{OnboardSpec, Order, Reading, Rig};
use crate::study::Definition;

const POLLING: Duration = Duration::from_millis(30);

pub struct BoardRig<'a> {
    device: Device,
    spec: &'a OnboardSpec,
    show: Option<fn(&str)>,
    /// Whether it has been set, and is ours to make safe.
    is_live: bool,
    /// Whether the board's study is one that we gave it for this alone.
    is_scratch: bool,
}

impl Session {
    /// The board, with this run and its bench in place.
    pub fn board_rig<'a>(&mut self, spec: &'a OnboardSpec) -> Result<BoardRig<'a>> {
        require_board(&self.address)?;
        self.connect()?;
        self.keep_to_board()?;
        self.device()?.mention_fault()?;
        self.note_fault(None)?;
        self.place_bench(spec)?;
        let device = self.device.take().ok_or_else(|| failed!("there is no device"))?;
        Ok(BoardRig { device, spec, show: None, is_live: false, is_scratch: false })
    }
}

impl<'a> BoardRig<'a> {
    /// The board as it is. Any study that it holds stays.
    pub fn for_trial(address: &Address, spec: &'a OnboardSpec, show: fn(&str)) -> Result<Self> {
        require_board(address)?;
        let mut device = Device::connect(address)?;
        device.mention_fault()?;
        if device.rig_state()? == RigState::Running {
            return Err(failed!(
                "{} is measuring by itself; `paretino stop` stops it",
                device.name()
            ));
        }
        Ok(Self { device, spec, show: Some(show), is_live: false, is_scratch: false })
    }

    /// A rig in the firmware learns from a study what it is to read.
    fn lend_study(&mut self, definition: &Definition) -> Result<()> {
        if let Some((_, true)) = self.device.rig()? {
            note!("{} measures a simulated plant, not hardware", self.device.name());
        }
        if self.device.names()? == definition.names() && self.device.holds_bench("")? {
            return Ok(());
        }
        let held = self.device.require_free(|_| false);
        held.map_err(|error| error.with_advice("`run` takes that flag, and `try` does not"))?;
        self.is_scratch = true;
        self.device.order("STUD:CLE")?;
        let mut script = definition.script().into_iter().map(|(_, command)| command);
        let tag = format!("STUD:TAG {}", Quoted(SCRATCH_TAG));
        script
            .next()
            .into_iter()
            .chain([tag])
            .chain(script)
            .try_for_each(|line| self.device.order(&line))
    }

    /// The state in which the board ends its job.
    fn await_end(&mut self) -> Result<RigState> {
        let mut next = 0;
        loop {
            let state = self.device.rig_state()?;
            while let Some(show) = self.show
                && let Some((number, line)) = self.device.transcript(next)?
            {
                if number > next {
                    show(&format!("({} lines came too fast to be shown)", number - next));
                }
                show(&line);
                next = number + 1;
            }
            if state != RigState::Busy {
                return Ok(state);
            }
            progress::wait_for(
                Some(self.device.words()?.waiting).filter(|words| !words.is_empty()),
            );
            interrupt::sleep(POLLING)?;
        }
    }
}

impl Rig for BoardRig<'_> {
    fn measure(&mut self, order: &Order, run: &Run) -> Result<Reading> {
        let (definition, lines) = (run.definition(), &self.spec.bench.lines);
        let (Job { settle, samples, interval, .. }, point) =
            (self.spec.bench.job, definition.numbers(&order.setpoints));
        let command = format!("RIG:TRY {settle},{samples},{interval}{}", Trailing(&point));
        let sent = if self.spec.is_described() {
            self.device.holds_bench(lines)?;
            self.device.send_bench(lines, &command)
        } else {
            self.lend_study(definition)?;
            self.device.order(&command)
        };
        // With no answer, it may have begun all the same.
        self.is_live =
            !sent.as_ref().is_err_and(|error| matches!(error.kind, Kind::Input | Kind::Refused(_)));
        sent?;
        let state = self.await_end()?;
        self.is_live = false;
        let values = match state {
            RigState::Tried => self.device.numbers("RIG:READ?")?,
            RigState::Fault(cause) => return Ok(Reading::Failed(cause)),
            _ => return Err(failed!("the board was reset or stopped")),
        };
        let quantities = if self.spec.is_described() { values } else { [point, values].concat() };
        Ok(Reading::Measured(Measurement::of_quantities(quantities, definition)))
    }

    fn set(&mut self, order: &Order, definition: &Definition) -> Result<()> {
        let (settle, point) = (self.spec.bench.job.settle, definition.numbers(&order.setpoints));
        self.is_live = true;
        self.device.order(&format!(
            "RIG:APPL {settle},{}{}",
            self.spec.resume,
            Trailing(&point)
        ))?;
        match self.await_end()? {
            RigState::Applied => Ok(()),
            RigState::Fault(cause) => Err(failed!("{cause}")),
            _ => Err(failed!("the board was reset or stopped")),
        }
    }

    fn make_safe(&mut self) -> Result<()> {
        if std::mem::take(&mut self.is_live) {
            self.device.stop().map_err(|error| unstopped(error, "`paretino stop` tries again"))?;
        }
        Ok(())
    }

    fn leave(mut self: Box<Self>) {
        self.is_live = false;
    }
}

impl Drop for BoardRig<'_> {
    fn drop(&mut self) {
        if let Err(error) = self.make_safe() {
            note!("{error}");
        }
        if self.is_scratch {
            // Its tag keeps it out of anyone's way in any case.
            let _ = interrupt::despite(|| self.device.request("STUD:CLE"));
        }
    }
}
