//! One probe on a bench: open, set up, set, reach, settle, read. The rig then holds its setting, with
//! its trips watched, until the next probe or until it is made safe.

mod errand;
mod hang_up;
mod own;
mod quantity;
mod reach;
mod round;
mod safe;
mod set;
mod watch;

use core::fmt::Arguments;
use core::task::{Poll, ready};

pub use quantity::Quantity;

use super::description::{Bench, Place, Stage};
use super::link::{Link, Party};
use super::wiring::{Note, Trouble, Wiring, World};
use reach::Look;
use round::Round;

/// A connection may be lost so often in one probe.
const MOST_LOSSES: u8 = 3;

/// What to do at one setting. Times are in milliseconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Job {
    /// The wait after every setpoint is reached.
    pub settle: u32,
    /// How many readings are averaged. With none, the rig is only set.
    pub samples: u16,
    /// The wait between two samples.
    pub interval: u32,
    /// Whether the caller has its own turn after settling: see [`Progress::YourTurn`].
    pub gives_turn: bool,
}

/// Where a sequence stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// It wants to be polled again when a byte comes, or in a few milliseconds.
    Working,
    /// It waits for [`Sequence::go_on`], and is to be polled meanwhile.
    YourTurn,
    /// The job is done and the rig is live. It is to be polled, so that its trips are watched.
    Holding,
    /// Every `safe` command has been tried; after this trouble, if there was any.
    Safe(Option<Trouble>),
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Safe,
    /// Before anything is sent: can all of it be?
    Checking,
    Opening {
        retry_at: u64,
        until: Option<u64>,
    },
    Commanding(Stage),
    Reaching {
        began: u64,
        next: u64,
        look: Look,
    },
    Settling {
        until: u64,
    },
    YourTurn,
    Sampling {
        next: u64,
    },
    /// After a round of readings: has any instrument said more?
    Listening,
    Holding,
    MakingSafe(safe::Turn),
}

impl Phase {
    fn reaching(now: u64, look: Look) -> Self {
        Self::Reaching { began: now, next: now, look }
    }
}

/// Why a step did not end well.
#[derive(Clone, Copy)]
enum Stop {
    /// The connection to the instrument at this place, which may be opened again.
    Lost(Place),
    /// The wiring has been told the cause.
    Trouble(Trouble),
}

/// Not yet, done, or stopped.
type Step<T = ()> = Poll<Result<T, Stop>>;

/// The state of a bench at work.
pub struct Sequence<'s, 'm> {
    links: &'s mut [Link<'m>],
    quantities: &'s mut [Quantity],
    job: Job,
    phase: Phase,
    /// The line in hand, and how far it has got.
    round: Round,
    part: u8,
    /// The `SET` lines before this one have been carried out for this probe.
    set_until: Place,
    is_to_blame: bool,
    taken: u16,
    repeats: u8,
    losses: u8,
    /// How often the rig has settled anew, since a setpoint had strayed.
    strays: u8,
    measuring_since: u64,
    trouble: Option<Trouble>,
    /// There from the first setting until the rig is made safe.
    watch: Option<watch::Watch>,
    /// Whether a trip depends on one of a board's inputs.
    watches_input: bool,
}

/// A bench, the time and the wiring, for the length of one poll.
struct Scene<'a> {
    bench: Bench<'a>,
    world: World<'a>,
}

impl Scene<'_> {
    fn stop(&mut self, trouble: Trouble, cause: Arguments) -> Stop {
        self.world.wiring.note(Note::Trouble(trouble, cause));
        Stop::Trouble(trouble)
    }

    fn wait_for(&mut self, what: Arguments) {
        self.world.wiring.note(Note::Waiting(what));
    }
}

impl<'s, 'm> Sequence<'s, 'm> {
    /// A sequence for a bench with at most so many [ports](Bench::ports) and
    /// [quantities](Bench::quantities). Nothing is sent until a job begins.
    pub fn new(links: &'s mut [Link<'m>], quantities: &'s mut [Quantity]) -> Self {
        Self {
            links,
            quantities,
            job: Job::default(),
            phase: Phase::Safe,
            round: Round::default(),
            part: 0,
            set_until: Place::default(),
            is_to_blame: false,
            taken: 0,
            repeats: 0,
            losses: 0,
            strays: 0,
            measuring_since: 0,
            trouble: None,
            watch: None,
            watches_input: false,
        }
    }

    /// The setpoints and readings, in the bench's order.
    pub fn quantities(&mut self) -> &mut [Quantity] {
        self.quantities
    }

    /// Begins a job at these setpoints. Returns `false`, and does nothing, unless the sequence is
    /// holding or safe.
    pub fn begin(&mut self, job: Job, setpoints: &[f64]) -> bool {
        if !matches!(self.phase, Phase::Safe | Phase::Holding) {
            return false;
        }
        let values = setpoints.iter().copied().chain(core::iter::repeat(f64::NAN));
        self.quantities.iter_mut().zip(values).for_each(|(quantity, value)| quantity.ask(value));
        for link in &mut *self.links {
            (link.is_set, link.has_hung_up) = (false, false);
            link.forget_commands();
        }
        (self.job, self.trouble, self.losses, self.strays) = (job, None, 0, 0);
        (self.set_until, self.is_to_blame) = (Place::default(), false);
        self.enter(Phase::Checking);
        true
    }

    /// Whether trouble may come of the last job's setpoints: some have been sent, or cannot be. Until
    /// then it comes of the bench, or of the setting before. No stable interface.
    #[doc(hidden)]
    pub fn is_to_blame(&self) -> bool {
        self.is_to_blame
    }

    /// Ends the caller's turn. What it has measured goes into the quantities first.
    pub fn go_on(&mut self) {
        if self.phase == Phase::YourTurn {
            self.begin_sampling(0);
        }
    }

    /// Breaks off whatever goes on, and begins to make the rig safe.
    pub fn make_safe(&mut self) {
        if !matches!(self.phase, Phase::Safe | Phase::MakingSafe(_)) {
            self.watch = None;
            self.enter(Phase::MakingSafe(safe::Turn::FIRST));
        }
    }

    /// Forgets all that it knew, for another bench or after a reset, and begins to make that safe.
    pub(crate) fn start_afresh(&mut self) {
        self.links.iter_mut().for_each(Link::reset);
        self.quantities.fill(Quantity::NEW);
        self.make_safe_again();
    }

    /// As `make_safe`, even if that has been done. No stable interface.
    #[doc(hidden)]
    pub fn make_safe_again(&mut self) {
        self.links.iter_mut().for_each(|link| link.is_live = true);
        (self.watch, self.trouble) = (None, None);
        self.enter(Phase::MakingSafe(safe::Turn::FIRST));
    }

    pub(crate) fn known(&self) -> &[Quantity] {
        self.quantities
    }

    /// Does all that can be done at this time, in milliseconds since any moment.
    pub fn poll(&mut self, bench: Bench, now: u64, wiring: &mut dyn Wiring) -> Progress {
        let scene = &mut Scene { bench, world: World { now, wiring } };
        // From here on every index in the description is a sound one.
        if bench.ports() > self.links.len() || bench.quantities() > self.quantities.len() {
            scene.stop(Trouble::Broken, format_args!("the bench is too large"));
            (self.phase, self.trouble, self.watch) = (Phase::Safe, Some(Trouble::Broken), None);
        }
        if let Err(stop) = self.keep_watch(scene) {
            self.meet(stop, scene);
        }
        while let Poll::Ready(outcome) = self.step(scene) {
            outcome.unwrap_or_else(|stop| self.meet(stop, scene));
        }
        match self.phase {
            Phase::Safe => Progress::Safe(self.trouble),
            Phase::Holding => Progress::Holding,
            Phase::YourTurn => Progress::YourTurn,
            _ => Progress::Working,
        }
    }

    /// Ready each time that it has got a step further.
    fn step(&mut self, scene: &mut Scene) -> Step {
        let now = scene.world.now;
        match self.phase {
            Phase::Safe | Phase::Holding | Phase::YourTurn => return Poll::Pending,
            Phase::Reaching { next, .. }
            | Phase::Sampling { next }
            | Phase::Settling { until: next }
                if now < next =>
            {
                return Poll::Pending;
            }
            Phase::Checking => self.check(scene).inspect_err(|_| self.is_to_blame = true)?,
            Phase::Opening { retry_at, until } => ready!(self.open(retry_at, until, scene))?,
            Phase::Commanding(stage) => ready!(self.command(stage, scene))?,
            Phase::Reaching { began, look, .. } => ready!(self.reach(began, look, scene))?,
            Phase::Settling { .. } if self.job.settle > 0 => {
                self.enter(Phase::reaching(now, Look::AfterSettling))
            }
            Phase::Settling { .. } => self.begin_measuring(now),
            Phase::Sampling { .. } => ready!(self.sample(scene))?,
            Phase::Listening => ready!(self.listen(scene))?,
            Phase::MakingSafe(turn) => ready!(self.secure(turn, scene)),
        }
        Poll::Ready(Ok(()))
    }

    fn begin_measuring(&mut self, now: u64) {
        self.measuring_since = now;
        if self.job.gives_turn { self.enter(Phase::YourTurn) } else { self.begin_sampling(now) }
    }

    fn enter(&mut self, phase: Phase) {
        (self.phase, self.round, self.part) = (phase, Round::default(), 0);
    }

    fn meet(&mut self, stop: Stop, scene: &mut Scene) {
        let trouble = match stop {
            Stop::Trouble(trouble) => trouble,
            Stop::Lost(place) => {
                let name = scene.bench.instrument(place).map(|one| one.name).unwrap_or_default();
                scene.world.log(format_args!("{name} has gone"));
                self.losses += 1;
                // The caller's turn cannot be taken back, and a rig that only holds needs no mending.
                if self.losses <= MOST_LOSSES
                    && !matches!(self.phase, Phase::Holding | Phase::YourTurn)
                {
                    if self.is_to_blame {
                        scene.world.wiring.note(Note::Repeating(format_args!("{name} has gone")));
                    }
                    self.links.iter_mut().for_each(|link| link.abandon(Party::Probe));
                    return self.enter(Phase::Opening { retry_at: 0, until: None });
                }
                let is_often = self.losses > MOST_LOSSES;
                let trouble = if is_often { Trouble::Broken } else { Trouble::Unreadable };
                scene.stop(trouble, format_args!("the connection to {name} was lost"));
                trouble
            }
        };
        self.trouble = Some(trouble);
        self.make_safe();
    }
}
