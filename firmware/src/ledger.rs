use paretino_core::{MAX_LIMITS, MAX_OBJECTIVES, Study};

pub const MAX_TAG: usize = 40;
pub const MAX_OUTPUTS: usize = MAX_OBJECTIVES + MAX_LIMITS;

/// How the board is to measure by itself. Times are in milliseconds.
#[derive(Clone, Copy)]
pub struct Plan {
    pub settle: u32,
    pub samples: u16,
    pub interval: u32,
    /// Whether a run goes on by itself after a reset.
    pub resume: bool,
    pub most_failures: u32,
    pub running: bool,
    /// Whether the journal has a setting that is to be applied again after a reset.
    pub holding: bool,
    /// Whether the journal has the fault by which it last stopped.
    pub faulted: bool,
    /// How often it has resumed since it last got anywhere.
    pub resets: u8,
}

impl Plan {
    pub fn stop(&mut self) {
        (self.running, self.holding, self.faulted, self.resets) = (false, false, false, 0);
    }
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            settle: 100,
            samples: 4,
            interval: 10,
            resume: false,
            most_failures: 5,
            running: false,
            holding: false,
            faulted: false,
            resets: 0,
        }
    }
}

/// Everything that outlives a reset: a study, and what the protocol keeps beside it.
///
/// The device, its journal and a host's copy all change it through the same commands, so they
/// cannot disagree on what one means.
///
/// ```
/// let mut memory = [0; 1000];
/// let mut ledger = paretino_firmware::Ledger::new(&mut memory);
/// ledger.apply("STUD:NEW 20,1")?;
/// ledger.apply("STUD:SETP \"flow\",0,10")?;
/// assert_eq!(ledger.study().bounds(0), Some((0.0, 10.0)));
/// # Ok::<(), paretino_firmware::wire::Fault>(())
/// ```
pub struct Ledger<'a> {
    pub(crate) study: Study<'a>,
    /// By this a host knows its own study.
    pub(crate) tag: heapless::String<MAX_TAG>,
    pub(crate) plan: Plan,
    /// Whether the study is measured on a described bench, and so on no other rig.
    pub(crate) has_bench: bool,
}

impl<'a> Ledger<'a> {
    /// A ledger with no study.
    pub fn new(memory: &'a mut [u64]) -> Self {
        Self {
            study: Study::blank(memory),
            tag: heapless::String::new(),
            plan: Plan::default(),
            has_bench: false,
        }
    }

    /// The study.
    pub fn study(&self) -> &Study<'a> {
        &self.study
    }

    /// The study, for calls that work in its memory.
    pub fn study_mut(&mut self) -> &mut Study<'a> {
        &mut self.study
    }

    pub(crate) fn forget_extras(&mut self) {
        self.tag.clear();
        (self.plan, self.has_bench) = (Plan::default(), false);
    }
}
