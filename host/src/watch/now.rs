//! What a run is doing at this moment, as far as its record shows.

use std::time::{Duration, SystemTime};

use crate::progress::roughly;
use crate::record::SATISFIED;
use crate::session::Review;
use crate::text::counted;
use crate::view::ending;

/// A probe is overdue after so many times the usual, and this much more.
const OVERDUE: (u32, Duration) = (5, Duration::from_secs(60));

pub struct Now {
    doing: String,
    /// The probes that are still to be measured, and how long each takes if that is known.
    left: u32,
    each: Option<Duration>,
    since: SystemTime,
}

impl Now {
    pub fn of(Review { run, times, least_time, .. }: &Review) -> Self {
        let (definition, pending) = (run.definition(), run.pending().count());
        let mut left = definition.budget.saturating_sub(run.next_id() - 1) + pending as u32;
        let doing = match run.pending().next().and_then(|id| run.probe(id).ok()) {
            _ if run.study().satisfied_by().is_some() => {
                left = 0;
                format!("Ended: {}", ending(run, SATISFIED))
            }
            Some(probe) => {
                let others = Some(pending - 1).filter(|&count| count > 0);
                let others =
                    others.map_or(String::new(), |count| format!(", with {count} more pending"));
                format!(
                    "Measuring probe {} at {}{others}",
                    probe.id,
                    definition.describe(&probe.asked)
                )
            }
            None if left == 0 => "Ended: the budget is spent".to_owned(),
            None => "No probe is being measured".to_owned(),
        };
        let each = times.pace().or(Some(*least_time).filter(|least| !least.is_zero()));
        Self { doing, left, each, since: times.last.unwrap_or_else(SystemTime::now) }
    }

    pub fn line(&self) -> String {
        let (doing, left, waited) = (
            &self.doing,
            counted(self.left as usize, "probe"),
            self.since.elapsed().unwrap_or_default(),
        );
        match self.each {
            _ if self.left == 0 => format!("{doing}."),
            None => format!("{doing}. {left} to go; the time left is not known yet."),
            Some(each) if waited > each * OVERDUE.0 + OVERDUE.1 => format!(
                "{doing}. Nothing has been recorded for {}, so the run may have stopped. {left} to go, which \
                 would take about {}.",
                roughly(waited),
                roughly(each * self.left)
            ),
            Some(each) => {
                format!(
                    "{doing}. {left} to go, about {} left.",
                    roughly(each * self.left - waited.min(each))
                )
            }
        }
    }
}
