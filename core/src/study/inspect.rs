//! Reading a study: its probes, its front and the front's hypervolume.

use super::Study;
use super::work::with_shared;
use crate::error::{require, require_count};
use crate::pareto::hypervolume_with;
use crate::record::Plausible;
use crate::{Error, Goal, Probe};

impl<'a> Study<'a> {
    /// How many setpoints a probe has.
    pub fn setpoint_count(&self) -> usize {
        self.record().space.axes.len()
    }

    /// How many objectives there are.
    pub fn objective_count(&self) -> usize {
        self.record().objectives
    }

    /// How many values a measurement has: objectives and limits.
    pub fn output_count(&self) -> usize {
        self.record().outputs.len()
    }

    /// How many probes there are, in any state. The last one has this id.
    pub fn probe_count(&self) -> u32 {
        self.record().count() as u32
    }

    /// The least and the most that a setpoint takes.
    pub fn bounds(&self, setpoint: usize) -> Option<(f64, f64)> {
        self.record().space.axes.get(setpoint).map(|axis| (axis.min, axis.max))
    }

    /// The probe with this id.
    pub fn probe(&self, id: u32) -> Result<Probe<'_>, Error> {
        let record = self.record();
        let known = (1..=record.count() as u32).contains(&id);
        known.then(|| record.probe(id as usize - 1)).ok_or(Error::UnknownProbe(id))
    }

    /// All probes, oldest first.
    pub fn probes(&self) -> impl DoubleEndedIterator<Item = Probe<'_>> + ExactSizeIterator + Clone {
        self.record().probes()
    }

    /// Whether a probe has every reading and is inside the limits.
    pub fn is_feasible(&self, id: u32) -> bool {
        self.probe(id).is_ok_and(|probe| self.record().is_feasible(&probe))
    }

    /// Whether a probe is feasible and no other feasible one dominates it, going by each reading as it
    /// stands. [`appraise`](Self::appraise) allows for replicates, noise, drift and wild readings.
    pub fn is_on_front(&self, id: u32) -> bool {
        let record = self.record();
        self.probe(id).is_ok_and(|probe| {
            record.is_feasible(&probe)
                && !record
                    .probes()
                    .any(|other| record.is_feasible(&other) && record.dominates(&other, &probe))
        })
    }

    /// Where an objective's hypervolume is measured from: its reference or, if it has none, a
    /// tenth of the feasible readings' range beyond the worst of them (1 beyond, if all are equal).
    pub fn reference(&self, objective: usize) -> Option<f64> {
        self.reference_with(objective, &mut || ())
    }

    /// The same, calling `tick` often on the way. No stable interface.
    #[doc(hidden)]
    #[inline(never)]
    pub fn reference_with(&self, objective: usize, tick: &mut dyn FnMut()) -> Option<f64> {
        let record = self.record();
        let output = record.outputs[..record.objectives].get(objective)?;
        output.reference().or_else(|| {
            let plausible = self.plausible(tick);
            let feasible = record
                .probes()
                .filter(|probe| record.is_feasible(probe) && !plausible.doubts(probe));
            let readings = feasible.map(|probe| output.merit(probe.values[objective]));
            let (worst, best) = (readings.clone().reduce(f64::min)?, readings.reduce(f64::max)?);
            let margin = if best > worst { 0.1 * best - 0.1 * worst } else { 1.0 };
            Some(output.reading_worth((worst - margin).max(f64::MIN)))
        })
    }

    /// An objective's goal. That of a target is the least distance from it.
    pub fn goal(&self, objective: usize) -> Option<Goal> {
        self.record().outputs.get(objective)?.goal()
    }

    /// The reading that an objective aims at, if it has a target.
    pub fn target(&self, objective: usize) -> Option<f64> {
        self.record().outputs.get(objective)?.target()
    }

    /// The readings that look wild, such as −9999 written for "no result": each one's probe and
    /// output. The search leaves out such a probe, or avoids its place if there are several, unless [`Options::warp`](crate::Options::warp) is off.
    pub fn wild(&self) -> impl Iterator<Item = (u32, usize)> {
        self.wild_with(&mut || ())
    }

    /// The same, calling `tick` often on the way. No stable interface.
    #[doc(hidden)]
    pub fn wild_with<'s>(
        &'s self,
        tick: &mut dyn FnMut(),
    ) -> impl Iterator<Item = (u32, usize)> + use<'s, 'a> {
        let (plausible, outputs) = (self.plausible(tick), self.output_count());
        let measured = self.probes().filter(|probe| probe.state == crate::State::Measured);
        let all = measured.flat_map(move |probe| (0..outputs).map(move |output| (probe, output)));
        all.filter(move |(probe, output)| plausible.is_wild(*output, probe.values[*output]))
            .map(|(probe, output)| (probe.id, output))
    }

    pub(super) fn plausible(&self, tick: &mut dyn FnMut()) -> Plausible {
        let mut plausible = Plausible::ALL;
        if self.options.warp {
            with_shared(tick, |tick| plausible.find(&self.record().with_tick(tick)));
        }
        plausible
    }

    /// The exact hypervolume of the feasible readings, but for wild ones, from `reference`, one value for each objective.
    #[inline(never)]
    pub fn hypervolume(&mut self, reference: &[f64], tick: &mut dyn FnMut()) -> Result<f64, Error> {
        self.require_described()?;
        require_count(reference, self.objective_count())?;
        require(reference.iter().all(|value| value.is_finite()), "a reference must be finite")?;
        let plausible = self.plausible(tick);
        let (record, _, carver) = self.split();
        let feasible =
            record.probes().filter(|probe| record.is_feasible(probe) && !plausible.doubts(probe));
        let heights = feasible.map(|probe| {
            move |j: usize| {
                record.outputs[j].merit(probe.values[j]) - record.outputs[j].merit(reference[j])
            }
        });
        with_shared(tick, |tick| hypervolume_with(heights, reference.len(), carver.rest(), tick))
    }
}
