use core::ops::Range;

use super::Options;
use super::cliffs::Cliffs;
use crate::gp::{Inputs, MOST_LEARNT, Readings};
use crate::math::Random;
use crate::memory::{Carver, words_for};
use crate::record::{Plausible, Record, is_absent};
use crate::{EXPERIMENTS, Error, Probe, State};

/// So many probes make one unit of time. It must not depend on the budget.
const PROBES_IN_TIME: f32 = 50.0;

/// The probes that count, as rows: those with every reading, those with some, the failed, the pending.
/// Those with a wild reading count as failed, if there are several.
///
/// A model learns its mean from the measured rows, but its variance shrinks at all of them. So a
/// pending or failed probe makes its place less attractive without inventing a reading.
#[derive(Clone, Copy)]
pub struct Training<'a> {
    pub record: &'a Record<'a>,
    pub inputs: Inputs<'a>,
    pub whole: usize,
    pub measured: usize,
    /// Measured or failed.
    pub answered: usize,
    order: &'a [u16],
}

/// Which probes become rows.
#[derive(Clone, Copy, PartialEq)]
pub enum Rows {
    /// All, and those down a [cliff](Cliffs) as failed.
    Searched,
    All,
    /// What is really known.
    Measured,
    /// Of those, the ones that the hyperparameters are learnt from.
    Learnt,
}

impl<'a> Training<'a> {
    pub const fn words(probes: usize, inputs: usize) -> usize {
        words_for::<u16>(probes) + words_for::<f32>(probes * inputs)
    }

    #[inline(never)]
    pub fn gather(
        record: &'a Record<'a>,
        options: &Options,
        which: Rows,
        carver: &mut Carver<'a>,
    ) -> Result<Self, Error> {
        let order = carver.take(record.count())?;
        let mut plausible = Plausible::ALL;
        if options.warp {
            plausible.find(record);
        }
        let ends = sort(record, options, &plausible, which, order);
        let rows = match which {
            Rows::Searched | Rows::All => ends[3],
            Rows::Measured => ends[1],
            Rows::Learnt => ends[1].min(MOST_LEARNT),
        };
        let [whole, measured, answered, _] = ends.map(|end| end.min(rows));
        let (space, is_timed) = (&record.space, options.drifts());
        let columns = carver.take(rows * (space.axes.len() + usize::from(is_timed)))?;
        for (row, &index) in order[..rows].iter().enumerate() {
            let setpoints = record.probe(index.into()).setpoints;
            for (at, (axis, &value)) in space.axes.iter().zip(setpoints).enumerate() {
                columns[at * rows + row] = axis.unit(value);
            }
            if is_timed {
                let age = if row < answered { record.count() - usize::from(index) } else { 0 };
                columns[space.axes.len() * rows + row] = age as f32 / -PROBES_IN_TIME;
            }
        }
        let inputs = Inputs { columns, rows, categorical: space.categorical(), is_timed };
        Ok(Self { record, inputs, whole, measured, answered, order })
    }

    /// How many setpoints there are.
    pub fn dimensions(&self) -> usize {
        self.record.space.axes.len()
    }

    /// How many axes a model has.
    pub fn width(&self) -> usize {
        self.dimensions() + usize::from(EXPERIMENTS && self.inputs.is_timed)
    }

    pub fn probe(&self, row: usize) -> Probe<'a> {
        self.record.probe(self.order[row].into())
    }

    /// `start` plus the squared distance between two rows' setpoints.
    pub fn squared_distance(&self, a: usize, b: usize, start: f32) -> f32 {
        let (inputs, mut sum) = (self.inputs, [start]);
        for axis in 0..self.dimensions() {
            inputs.add_squares(axis, 1.0, inputs.at(a, axis), &[inputs.at(b, axis)], &mut sum);
        }
        sum[0]
    }

    /// Whether two rows were taken at the same setpoints and, under drift, at the same time.
    pub fn is_same_place(&self, a: usize, b: usize) -> bool {
        (0..self.width()).all(|axis| self.inputs.at(a, axis) == self.inputs.at(b, axis))
    }

    /// The readings of one output with its model's sign, for each measured row; NaN if there is none.
    pub fn readings(&self, output: usize) -> impl Iterator<Item = f64> + Clone {
        (0..self.measured)
            .map(move |row| self.record.outputs[output].upward(self.probe(row).values[output]))
    }

    /// Whether the next probe is taken under other conditions than the rows were.
    pub fn is_conditioned(&self) -> bool {
        EXPERIMENTS && (self.inputs.is_timed || !self.record.space.given.is_empty())
    }

    /// Where a row would lie if it were measured now, with the setpoints that are given.
    pub fn as_if_now(&self, row: usize, axis: usize) -> f32 {
        let space = &self.record.space;
        match space.given(axis) {
            Some(given) => space.axes[axis].unit(given),
            None if axis == self.dimensions() => 0.0,
            None => self.inputs.at(row, axis),
        }
    }
}

impl Readings for Training<'_> {
    fn partial(&self) -> Range<usize> {
        self.whole..self.measured
    }

    fn lacks(&self, row: usize, output: usize) -> bool {
        is_absent(self.probe(row).values[output])
    }
}

/// Writes the indices of the probes kind by kind, and gives where each kind ends.
#[inline(never)]
fn sort(
    record: &Record,
    options: &Options,
    plausible: &Plausible,
    which: Rows,
    order: &mut [u16],
) -> [usize; 4] {
    // One alone is a slip, which says nothing of its place.
    let is_slip = record.probes().filter(|probe| plausible.doubts(probe)).count() == 1;
    let cliffs = match which {
        Rows::Searched => Cliffs::find(record, options, plausible),
        _ => Cliffs::NONE,
    };
    let kind = |probe: Probe| match probe.state {
        State::Measured if !plausible.doubts(&probe) => {
            let is_hidden = cliffs.hide(record, plausible, &probe);
            Some(if is_hidden { 2 } else { usize::from(!probe.is_whole()) })
        }
        State::Measured if is_slip => None,
        State::Measured | State::Failed => Some(2),
        State::Pending => Some(3),
        State::Retracted => None,
    };
    let (mut ends, mut count) = ([0; 4], 0);
    for (wanted, end) in ends.iter_mut().enumerate() {
        for (index, probe) in record.probes().enumerate() {
            if kind(probe) == Some(wanted) {
                order[count] = index as u16;
                count += 1;
            }
        }
        *end = count;
    }
    if ends[1] > MOST_LEARNT {
        // A table is often sorted, and the first rows must stand for all.
        let mut random = Random::new(0, 0);
        for group in [0..ends[0], ends[0]..ends[1]] {
            let group = &mut order[group];
            (1..group.len()).for_each(|last| group.swap(last, random.index(last + 1)));
        }
    }
    ends
}
