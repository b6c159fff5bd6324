//! A read-only view of all that a study knows: its space, its outputs and its probes.

mod output;
mod probe;

pub use output::{Goal, Output};
pub use probe::{Header, Origin, Probe, State, probe_words};

use crate::memory::{Section, Sections};
use crate::space::{Predicate, Space};

#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub space: Space<'a>,
    /// The objectives, then the limits.
    pub outputs: &'a [Output],
    pub objectives: usize,
    /// For each objective: mean, signal, noise and the length scales; NaN where they are learnt.
    pub fixed: &'a [f64],
    probes: &'a [u64],
}

impl<'a> Record<'a> {
    pub fn new(sections: Sections<'a>, predicate: Option<Predicate<'a>>) -> Self {
        let space = Space {
            axes: sections.get(Section::Axes),
            lists: sections.get(Section::Levels),
            constraints: sections.get(Section::Constraints),
            table: sections.get(Section::Candidates),
            predicate,
        };
        let outputs: &[Output] = sections.get(Section::Outputs);
        let objectives = outputs.iter().filter(|output| output.goal().is_some()).count();
        Self {
            space,
            outputs,
            objectives,
            fixed: sections.get(Section::Fixed),
            probes: sections.get(Section::Probes),
        }
    }

    pub fn stride(&self) -> usize {
        probe_words(self.space.axes.len(), self.outputs.len())
    }

    pub fn count(&self) -> usize {
        self.probes.len() / self.stride()
    }

    #[inline]
    pub fn probe(&self, index: usize) -> Probe<'a> {
        let words = &self.probes[index * self.stride()..][..self.stride()];
        Probe::read(index as u32 + 1, words, self.space.axes.len())
    }

    pub fn probes(self) -> impl DoubleEndedIterator<Item = Probe<'a>> + ExactSizeIterator + Clone {
        (0..self.count()).map(move |index| self.probe(index))
    }

    pub fn limits(&self) -> &'a [Output] {
        &self.outputs[self.objectives..]
    }

    /// Whether the probe was measured and lies inside every limit.
    pub fn is_feasible(&self, probe: &Probe) -> bool {
        let mut readings = self.limits().iter().zip(&probe.values[self.objectives..]);
        probe.state == State::Measured
            && readings.all(|(limit, &value)| limit.low <= value && value <= limit.high)
    }

    pub fn dominates(&self, a: &Probe, b: &Probe) -> bool {
        let mut better = false;
        for (output, (&a, &b)) in
            self.outputs[..self.objectives].iter().zip(a.values.iter().zip(b.values))
        {
            let (a, b) = (output.upward(a), output.upward(b));
            if a < b {
                return false;
            }
            better |= a > b;
        }
        better
    }

    /// Whether a probe that still counts was asked for at `point`, or reached it.
    pub fn is_probed(&self, point: &[f64]) -> bool {
        self.probes().filter(|probe| probe.state != State::Retracted).any(|probe| {
            let moved =
                probe.setpoints.iter().zip(probe.asked).any(|(a, b)| a.to_bits() != b.to_bits());
            self.space.same_point(point, probe.asked)
                || (moved && self.space.same_point(point, probe.setpoints))
        })
    }
}
