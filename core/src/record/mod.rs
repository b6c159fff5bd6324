//! A read-only view of all that a study knows: its space, its outputs and its probes.

mod account;
mod output;
mod probe;
mod wild;

pub use account::Account;
pub use output::{Goal, Output};
pub use probe::{Header, Origin, Probe, State, is_absent, probe_words};
pub use wild::Plausible;

use crate::expression::Expression;
use crate::memory::{Section, Sections};
use crate::space::{Places, Predicate, Space, programs};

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
            rules: Self::programs(sections).1,
            given: &[],
            table: sections.get(Section::Candidates),
            predicate,
            tick: &|| (),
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

    pub fn with_given(self, given: &'a [Option<f64>]) -> Self {
        Self { space: Space { given, ..self.space }, ..self }
    }

    pub fn with_tick(self, tick: &'a dyn Fn()) -> Self {
        Self { space: Space { tick, ..self.space }, ..self }
    }

    /// Lets a board watch its rig. Any work that grows faster than the probes calls this in each round.
    #[inline(never)]
    pub fn tick(&self) {
        (self.space.tick)();
    }

    /// The condition for stopping, and the rules. Once there is either, the first comes first, empty
    /// if need be.
    pub fn programs(sections: Sections<'a>) -> (Option<Expression<'a>>, &'a [u64]) {
        let words = sections.get(Section::Programs);
        programs(words).next().map_or((None, &[]), |stop| {
            (Some(stop).filter(|stop| !stop.words().is_empty()), &words[1 + stop.words().len()..])
        })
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

    /// It holds no copy of the record, which a small stack would feel.
    pub fn probes(
        &self,
    ) -> impl DoubleEndedIterator<Item = Probe<'a>> + ExactSizeIterator + Clone + use<'a> {
        let (words, stride, dimensions) = (self.probes, self.stride(), self.space.axes.len());
        (0..self.count()).map(move |index| {
            Probe::read(index as u32 + 1, &words[index * stride..][..stride], dimensions)
        })
    }

    /// The setpoints of the probes from this id on.
    pub fn places(&self, first: u32) -> Places<'a> {
        let stride = self.stride();
        let values = self.probes.get((first as usize - 1) * stride + 1 + self.space.axes.len()..);
        Places { values: bytemuck::cast_slice(values.unwrap_or_default()), stride }
    }

    /// The id of the latest probe, up to `last`, at which the rig surely stood: one that failed may
    /// never have been set. If there is none within reach of `last`, that has to do.
    #[inline(never)]
    pub fn last_sure(&self, last: &Probe) -> u32 {
        for probe in (0..last.id as usize).rev().map(|index| self.probe(index)) {
            let mut moves = self.space.axes.iter().zip(probe.setpoints).zip(last.setpoints);
            if !moves.all(|((axis, &from), &to)| axis.within_reach(from, to)) {
                break;
            } else if probe.state != State::Failed {
                return probe.id;
            }
        }
        last.id
    }

    /// Whether no hyperparameter of any model is fixed.
    pub fn is_all_learnt(&self) -> bool {
        self.fixed.iter().all(|value| value.is_nan())
    }

    pub fn limits(&self) -> &'a [Output] {
        &self.outputs[self.objectives..]
    }

    /// Whether the probe has every reading and lies inside every limit.
    pub fn is_feasible(&self, probe: &Probe) -> bool {
        probe.is_whole() && self.breaks_no_limit(probe)
    }

    pub fn breaks_no_limit(&self, probe: &Probe) -> bool {
        let mut readings = self.limits().iter().zip(&probe.values[self.objectives..]);
        readings.all(|(limit, &value)| limit.admits(value))
    }

    pub fn dominates(&self, a: &Probe, b: &Probe) -> bool {
        let all = self.outputs[..self.objectives].iter().zip(a.values.iter().zip(b.values));
        crate::pareto::beats(all.map(|(output, (&a, &b))| (output.merit(a), output.merit(b))))
    }

    /// Whether a probe that still counts was asked for at `point`, or reached it.
    pub fn is_probed(&self, point: &[f64]) -> bool {
        let (Some(axis), Some(&first)) = (self.space.axes.first(), point.first()) else {
            return false;
        };
        let may_be_same = axis.sieve(first);
        self.probes().filter(|probe| probe.state != State::Retracted).any(|probe| {
            [probe.asked, probe.setpoints]
                .iter()
                .any(|place| may_be_same(place[0]) && self.space.same_point(point, place))
        })
    }
}
