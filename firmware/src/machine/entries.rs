//! What the machine does by itself, as the commands that the journal keeps for it.

use core::fmt::{self, Display};

use paretino_core::{Probe, Study};

use crate::wire::{ORIGINS, Quoted, Trailing, keyword_of};

/// The lines that bring back the latest suggestion, with all that the next one inherits from it.
pub fn restoring(study: &Study, probe: Probe) -> impl Display {
    fmt::from_fn(move |f| {
        let origin = keyword_of(ORIGINS, probe.origin);
        writeln!(f, "PROB:REST {},{origin},{}{}", probe.id, probe.ticks, Trailing(probe.asked))?;
        if probe.was_given {
            writeln!(f, "PROB:GIV {}", probe.id)?;
        }
        for (model, state) in study.inheritance().enumerate() {
            // What an unfitted model inherits is all zeros, and those at the end go without saying.
            let length = state.iter().rposition(|&number| number != 0).map_or(0, |last| last + 1);
            write!(f, "MOD:WARM {model}")?;
            state[..length].iter().try_for_each(|number| write!(f, ",{number}"))?;
            writeln!(f)?;
        }
        Ok(())
    })
}

/// The line that gives a probe the answer that it has.
pub fn telling(probe: Probe) -> impl Display {
    fmt::from_fn(move |f| {
        write!(f, "TELL {}{}", probe.id, Trailing(probe.values))?;
        if probe.setpoints != probe.asked {
            write!(f, ",AT{}", Trailing(probe.setpoints))?;
        }
        writeln!(f)
    })
}

/// How the journal keeps why a bench stopped, a setting that is to survive a reset, the count of
/// resets, and a probe's note.
pub const FAULT: &str = "RIG:FAUL ";
pub const HOLD: &str = "RIG:HOLD ";
pub const BOOT: &str = "RIG:BOOT ";
pub const NOTE: &str = "PROB:NOTE ";

/// The line that keeps a stop, with its cause if it was a bench's fault.
pub fn stopping(cause: Option<&str>) -> impl Display {
    fmt::from_fn(move |f| match cause {
        Some(cause) => writeln!(f, "{FAULT}{}", Quoted(cause)),
        None => writeln!(f, "RIG:RUN 0"),
    })
}

/// The line that keeps why a probe failed, and its side readings, each after the checksum of its name.
pub fn noting(
    id: u32,
    cause: &str,
    side: impl Iterator<Item = (u32, f64)> + Clone,
) -> impl Display {
    fmt::from_fn(move |f| {
        write!(f, "{NOTE}{id},{}", Quoted(cause))?;
        side.clone().try_for_each(|(key, value)| write!(f, ",{key}{}", Trailing(&[value])))?;
        writeln!(f)
    })
}
