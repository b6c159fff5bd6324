//! The host's own copy of a study, built by the very commands that a device gets.

mod conflict;
mod script;

use paretino_core::{MAX_LIMITS, MAX_OBJECTIVES, MAX_PROBES, MAX_SETPOINTS, Shape, Study};
use paretino_firmware::Ledger;
pub use script::Part;
use self_cell::{MutBorrow, self_cell};

use crate::error::{Error, Result};
use crate::study::Definition;

/// What a study has on the host: enough for the largest there can be, about 250 MiB. The system
/// hands over only the pages that it touches.
pub const MEMORY_WORDS: usize = Shape::new(MAX_PROBES as usize, MAX_SETPOINTS, MAX_OBJECTIVES)
    .limits(MAX_LIMITS)
    .candidates(crate::table::MOST_ROWS)
    .levels(1 << 18)
    .words();

self_cell!(
    struct Owned {
        owner: MutBorrow<Vec<u64>>,
        #[covariant]
        dependent: Ledger,
    }
);

pub struct Mirror(Owned);

/// A refusal, and the part of the definition that caused it.
pub type Blamed<T> = std::result::Result<T, (Part, Error)>;

impl Mirror {
    pub fn new(definition: &Definition) -> Blamed<Self> {
        let memory = MutBorrow::new(vec![0; MEMORY_WORDS]);
        let mut mirror = Self(Owned::new(memory, |memory| Ledger::new(memory.borrow_mut())));
        for (part, command) in definition.script() {
            mirror.apply(&command).map_err(|error| (part, error))?;
        }
        Ok(mirror)
    }

    /// Whether the study can run.
    pub fn validate(&mut self, definition: &Definition) -> Blamed<()> {
        use paretino_core::Error::{Conflict, EmptyRegion};

        self.work(|study| study.validate(&mut || ())).map_err(|error| {
            let part = match error {
                EmptyRegion { constraint: 0 } => Part::Setpoint(0),
                EmptyRegion { constraint } => {
                    let last = constraint as usize - 1;
                    return (Part::Constraint(last), conflict::explain(definition, last));
                }
                Conflict(rule) if rule.contains("exhaustive") => Part::Option("search".into()),
                Conflict(_) => Part::Option("method".into()),
                _ => Part::Budget,
            };
            (part, error.into())
        })
    }

    pub fn apply(&mut self, command: &str) -> Result<()> {
        Ok(self.0.with_dependent_mut(|_, ledger| ledger.apply(command))?)
    }

    pub fn study(&self) -> &Study<'_> {
        self.0.borrow_dependent().study()
    }

    /// Lends the study to a computation that needs its memory.
    pub fn work<T>(&mut self, work: impl FnOnce(&mut Study) -> T) -> T {
        self.0.with_dependent_mut(|_, ledger| work(ledger.study_mut()))
    }

    pub fn inheritance(&self) -> Vec<Vec<i16>> {
        self.study().inheritance().map(<[i16]>::to_vec).collect()
    }
}
