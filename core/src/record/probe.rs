/// What became of a probe.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// Waiting for its measurement.
    Pending,
    /// Measured, though a reading may not have been taken: see [`Probe::is_whole`].
    Measured,
    /// The rig gave no result. The search learns to stay away.
    Failed,
    /// Taken back: on record, but it moves neither the model nor the front.
    Retracted,
}

/// Why a probe lies where it does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// It fills the space, before there is a model.
    Initial,
    /// The method chose it.
    Guided,
    /// Nobody asked for it: it was added or imported.
    Added,
}

/// One setting of the knobs, and what was measured there.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Probe<'a> {
    /// Its place in the study, from 1.
    pub id: u32,
    /// What became of it.
    pub state: State,
    /// Why it lies here.
    pub origin: Origin,
    /// The setpoints that were suggested. A category is given by its index, from 0.
    pub asked: &'a [f64],
    /// The setpoints really reached; `asked` unless the study was told otherwise.
    pub setpoints: &'a [f64],
    /// The objectives, then the limits; NaN where there is no reading.
    pub values: &'a [f64],
    /// What [`Study::set_ticks`](crate::Study::set_ticks) noted, or 0.
    pub ticks: u64,
    /// How many probes the study held when this one was measured or failed; 0 until then.
    pub answered_at: u32,
    /// How many probes the study held when this one was retracted; 0 until then.
    pub retracted_at: u32,
    /// Whether it was suggested for setpoints that were given.
    pub was_given: bool,
}

/// Whether a stored value stands for no reading. Where there is no FPU, bits are quicker to test.
#[inline]
pub fn is_absent(value: f64) -> bool {
    (value.to_bits() >> 52) as u32 & 0x7ff == 0x7ff
}

/// A header, the setpoints asked and reached, and the values.
pub const fn probe_words(setpoints: usize, outputs: usize) -> usize {
    1 + 2 * setpoints + outputs
}

/// The bits of a count of probes.
const COUNT: u32 = 0x3fff;
const _: () = assert!(crate::MAX_PROBES <= COUNT);

/// The small fields of a probe, packed into one word. A retracted one gives up the highest bits of
/// its ticks to say when that was.
#[derive(Clone, Copy)]
pub struct Header {
    pub state: State,
    pub origin: Origin,
    pub answered_at: u32,
    pub retracted_at: u32,
    pub was_given: bool,
    pub ticks: u64,
}

impl Header {
    #[inline]
    pub fn unpack(word: u64) -> Self {
        let state =
            [State::Pending, State::Measured, State::Failed, State::Retracted][word as usize & 3];
        let is_retracted = state == State::Retracted;
        Self {
            state,
            origin: [Origin::Initial, Origin::Guided, Origin::Added, Origin::Added]
                [word as usize >> 2 & 3],
            answered_at: word as u32 >> 4 & COUNT,
            retracted_at: if is_retracted { word as u32 >> 18 } else { 0 },
            was_given: word >> if is_retracted { 32 } else { 18 } & 1 == 1,
            ticks: if is_retracted { word >> 33 } else { word >> 20 },
        }
    }

    pub fn pack(self) -> u64 {
        let small =
            self.state as u64 | (self.origin as u64) << 2 | u64::from(self.answered_at) << 4;
        if self.state == State::Retracted {
            return small
                | u64::from(self.retracted_at) << 18
                | u64::from(self.was_given) << 32
                | self.ticks.min(u64::MAX >> 33) << 33;
        }
        small | u64::from(self.was_given) << 18 | self.ticks.min(u64::MAX >> 20) << 20
    }
}

impl<'a> Probe<'a> {
    /// Whether it is measured, and has every reading.
    #[inline]
    pub fn is_whole(&self) -> bool {
        self.state == State::Measured
            && !(crate::EXPERIMENTS && self.values.iter().any(|value| is_absent(*value)))
    }

    /// A copy in each caller would cost the smallest board kilobytes of flash.
    #[cfg_attr(feature = "small-stack", inline(never))]
    #[cfg_attr(not(feature = "small-stack"), inline)]
    pub(super) fn read(id: u32, words: &'a [u64], dimensions: usize) -> Self {
        let Header { state, origin, answered_at, retracted_at, was_given, ticks } =
            Header::unpack(words[0]);
        let (asked, rest) = bytemuck::cast_slice(&words[1..]).split_at(dimensions);
        let (setpoints, values) = rest.split_at(dimensions);
        Self {
            id,
            state,
            origin,
            asked,
            setpoints,
            values,
            ticks,
            answered_at,
            retracted_at,
            was_given,
        }
    }
}
