//! The lines that do not wait for a computation to end.

use crate::wire::frame::{Frame, REQUEST};
use crate::wire::header;

/// The one query that is answered during a suggestion.
pub const READY: &str = "ASK:READy?";
/// Whether a stop is also found behind other lines and among other commands. The smallest board has no
/// flash for that.
pub const HEARS_EVERY_STOP: bool = !cfg!(feature = "small-stack");
/// Reading any other number would take more stack than is left in the depth of a suggestion.
const OFF: [&str; 3] = ["OFF", "FALSE", "0"];

/// A line's sequence number, if it is checksummed, and its commands.
pub fn open(line: &[u8]) -> (Option<u32>, &str) {
    match Frame::read(REQUEST, line) {
        Some(frame) => (Some(frame.sequence), frame.body),
        None => (None, str::from_utf8(line).unwrap_or_default()),
    }
}

/// Whether the line has this command and nothing else.
pub fn is_only(pattern: &str, commands: &str) -> bool {
    header::matches(pattern, "", commands.trim_ascii().trim_start_matches(':'))
}

/// Whether any of the line's commands stops the rig.
#[inline(never)]
pub fn has_stop(line: &[u8]) -> bool {
    let commands = open(line).1;
    if !HEARS_EVERY_STOP {
        return is_only("RIG:STOP", commands) || is_only("*RST", commands);
    }
    let mut path = "";
    header::split_all(commands).any(|(name, arguments)| {
        let (parent, word) = name.rsplit_once(':').unwrap_or((path, name));
        path = parent.trim_start_matches(':');
        let is = |pattern| header::matches(pattern, path, word);
        match arguments {
            "" => is("RIG:STOP") || header::is_form_of("*RST", word),
            _ => {
                is("RIG:RUN")
                    && OFF.iter().any(|off| arguments.trim_ascii().eq_ignore_ascii_case(off))
            }
        }
    })
}
