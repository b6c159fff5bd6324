use core::fmt;

/// Why a study refused a call. A refused call changes nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// An argument breaks the rule given.
    Invalid(&'static str),
    /// The call does not go with the study as it stands, for the reason given.
    Conflict(&'static str),
    /// The lent memory is too small for the study.
    TooLarge {
        /// How many probes of this study would fit.
        fits: u32,
    },
    /// The lent memory is full before the study is even described.
    OutOfMemory,
    /// A list of numbers has the wrong length.
    WrongCount {
        /// The length it should have.
        expected: u32,
    },
    /// No setting of the setpoints was found that obeys the constraints.
    EmptyRegion {
        /// The first constraint, from 1, that leaves nothing; 0 if the bounds or the predicate do.
        constraint: u32,
    },
    /// No probe has this id.
    UnknownProbe(u32),
    /// The probe with this id already has another result.
    AlreadyAnswered(u32),
    /// The study holds as many probes as its budget.
    BudgetSpent,
    /// Every candidate has been probed.
    Exhausted,
    /// Candidates remain, but `max_move` leaves no way to them.
    Unreachable,
    /// The call needs more measurements than there are.
    TooFewMeasurements,
    /// The exact hypervolume of so many points in so many objectives would take too long.
    TooCostly,
    /// A probe meets the condition for stopping.
    Satisfied,
    /// The text of a rule or a condition is not sound.
    Unsound {
        /// The byte at which that shows, from 1.
        at: u16,
        /// What is wrong there.
        cause: &'static str,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Invalid(rule) | Self::Conflict(rule) => f.write_str(rule),
            Self::TooLarge { fits } => write!(f, "study too large: {fits} probes would fit"),
            Self::OutOfMemory => f.write_str("study too large: its description fills the memory"),
            Self::WrongCount { expected } => write!(f, "expected {expected} values"),
            Self::EmptyRegion { constraint: 0 } => {
                f.write_str("empty region: no candidate is allowed")
            }
            Self::EmptyRegion { constraint } => {
                write!(f, "empty region: no setpoints found that obey constraint {constraint}")
            }
            Self::UnknownProbe(id) => write!(f, "there is no probe {id}"),
            Self::AlreadyAnswered(id) => write!(f, "probe {id} already has another result"),
            Self::BudgetSpent => f.write_str("budget spent"),
            Self::Exhausted => f.write_str("all candidates measured"),
            Self::Unreachable => f.write_str("all candidates within reach of max_move measured"),
            Self::TooFewMeasurements => f.write_str("too few measurements"),
            Self::TooCostly => f.write_str("the front is too large for an exact hypervolume"),
            Self::Satisfied => f.write_str("stop_when"),
            Self::Unsound { at, cause } => write!(f, "{cause} at byte {}", u32::from(at)),
        }
    }
}

impl core::error::Error for Error {}

pub(crate) fn require(holds: bool, rule: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Invalid(rule)) }
}

/// `refusal` names what was asked for.
pub(crate) fn require_experiments(refusal: &'static str) -> Result<(), Error> {
    if crate::EXPERIMENTS { Ok(()) } else { Err(Error::Conflict(refusal)) }
}

pub(crate) fn require_count<T>(items: &[T], expected: usize) -> Result<(), Error> {
    if items.len() == expected {
        Ok(())
    } else {
        Err(Error::WrongCount { expected: expected as u32 })
    }
}
