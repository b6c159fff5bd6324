use crate::bench::link::Habit;
use crate::bench::text::Wording;

/// What a sequence knows of one setpoint or reading.
#[derive(Debug, Clone, PartialEq)]
pub struct Quantity {
    /// Of a setpoint: what the rig is told.
    pub(super) asked: f64,
    pub(super) latest: f64,
    pub(super) mean: f64,
    /// Of a setpoint: since when it has been near enough.
    pub(super) near_since: Option<u64>,
    /// Whether a trip depends on it.
    pub(super) is_watched: bool,
    pub(super) habit: Habit,
}

impl Quantity {
    /// One of which nothing is known.
    pub const NEW: Self = Self {
        asked: f64::NAN,
        latest: f64::NAN,
        mean: f64::NAN,
        near_since: None,
        is_watched: false,
        habit: Habit::NEW,
    };

    /// Once a job is done: the setpoint as it was reached, or the mean of the samples.
    pub fn value(&self) -> f64 {
        self.mean
    }

    /// Gives it a value that the caller has measured in its turn.
    pub fn supply(&mut self, value: f64) {
        self.latest = value;
    }

    /// The text of its replies, without their numbers. A reply with another text is no reading.
    pub fn wording(&self) -> Option<&str> {
        self.habit.wording.as_ref().map(|wording| wording.0.as_str())
    }

    /// Takes up a [`wording`](Self::wording) from an earlier run.
    pub fn expect_wording(&mut self, wording: &str) {
        self.habit.wording = wording.try_into().ok().map(Wording);
    }

    pub(crate) fn forget_habit(&mut self) {
        self.habit = Habit::NEW;
    }

    pub(super) fn ask(&mut self, value: f64) {
        (self.asked, self.latest, self.mean) = (value, value, value);
    }
}
