//! Readings so far down a cliff that a search treats their probes as failed.
//!
//! No one smooth model fits both the good ground and a cliff that is hundreds of times its height: the misfit
//! passes for noise, and hides the slopes that lead to the front. So the objectives' models learn the good ground
//! alone, and the model of failures learns where it ends.

use super::{Options, Training};
use crate::record::{Plausible, Record, is_absent};
use crate::{Probe, State};

/// Each is a multiple of the median's distance from the best reading. There is a cliff if two
/// readings lie beyond the first, and it begins at the second.
const DEEP: f64 = 100.0;
const EDGE: f64 = 5.0;

/// For each of two objectives that has a cliff: half its best merit, and how far below that the cliff begins.
/// With halves no difference overflows.
pub struct Cliffs([Option<(f64, f64)>; 2]);

impl Cliffs {
    pub const NONE: Self = Self([None; 2]);

    /// Those of a search's model of failures, if it has one.
    #[inline(never)]
    pub fn of(training: &Training, options: &Options) -> Self {
        if training.answered == training.measured {
            return Self::NONE;
        }
        let mut plausible = Plausible::ALL;
        plausible.find(training.record);
        Self::find(training.record, options, &plausible)
    }

    #[inline(never)]
    pub fn find(record: &Record, options: &Options, plausible: &Plausible) -> Self {
        // With more objectives, and in a table, the front itself often runs down there. Under other
        // conditions, a probe that was beaten then may not be now.
        let is_plain = record.objectives == 2
            && !record.space.is_table()
            && record.space.given.is_empty()
            && record.is_all_learnt()
            && !options.drifts();
        if is_plain && options.warp && options.hedges() && !options.unifies(2) {
            Self([ground(record, plausible, 0), ground(record, plausible, 1)])
        } else {
            Self::NONE
        }
    }

    /// 0 at the best readings, 1 at an edge, and more beyond. It is 0 if there is no cliff or no reading.
    #[inline(never)]
    pub fn depth(&self, record: &Record, probe: &Probe) -> f32 {
        let mut deepest = 0.0;
        for ((ground, output), &value) in self.0.iter().zip(record.outputs).zip(probe.values) {
            if let Some((best, height)) = ground {
                let depth = ((best - 0.5 * output.upward(value)) / height) as f32;
                deepest = if depth > deepest { depth } else { deepest };
            }
        }
        deepest
    }

    /// Whether a measured probe lies down a cliff and has nothing else to tell: it is not on the front,
    /// and it does not show where a limit is broken.
    #[inline(never)]
    pub fn hide(&self, record: &Record, plausible: &Plausible, probe: &Probe) -> bool {
        let merit = |probe: &Probe, at: usize| record.outputs[at].upward(probe.values[at]);
        if self.depth(record, probe) <= 1.0 || !record.breaks_no_limit(probe) {
            return false;
        }
        record.tick();
        record.probes().any(|other| {
            is_trusted(plausible, &other)
                && (0..2).all(|at| merit(&other, at) > merit(probe, at))
                && record.breaks_no_limit(&other)
        })
    }
}

fn is_trusted(plausible: &Plausible, probe: &Probe) -> bool {
    probe.state == State::Measured && !plausible.doubts(probe)
}

#[inline(never)]
fn ground(record: &Record, plausible: &Plausible, objective: usize) -> Option<(f64, f64)> {
    let output = &record.outputs[objective];
    let halves = |visit: &mut dyn FnMut(f64)| {
        for probe in record.probes().filter(|probe| is_trusted(plausible, probe)) {
            if !is_absent(probe.values[objective]) {
                visit(0.5 * output.upward(probe.values[objective]));
            }
        }
    };
    let (mut best, mut worst, mut count) = (f64::MIN, [f64::MAX; 2], 0);
    halves(&mut |half| {
        if half < worst[1] {
            worst = if half < worst[0] { [half, worst[0]] } else { [worst[0], half] };
        }
        (best, count) = (if half > best { half } else { best }, count + 1);
    });
    let reaching = |least: f64| {
        record.tick();
        let mut above = 0;
        halves(&mut |half| above += usize::from(half >= least));
        above
    };
    let holds_most = |least: f64| reaching(least) > count / 2;
    let mut median = best - (best - worst[1]) / DEEP;
    // Where many readings share the best value, such as a penalty of 0, the good ground is level. There
    // is nothing to learn on it, and the front runs down from its edge.
    let is_level = reaching(best) > (count / 10).max(1);
    // A target has two sides to fall off.
    if output.target().is_some() || is_level || !holds_most(median) {
        return None;
    }
    halves(&mut |half| {
        if half > median && holds_most(half) {
            median = half;
        }
    });
    let within = output.reference().map_or(0.0, |given| best - 0.5 * output.upward(given));
    (median < best).then_some((best, within.max(EDGE * (best - median))))
}
