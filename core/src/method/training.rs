use crate::gp::Inputs;
use crate::memory::{Carver, words_for};
use crate::record::Record;
use crate::{Error, Probe, State};

/// The probes that count, as rows: the measured ones, then the failed, then the pending.
///
/// A model learns its mean from the first rows, but its variance shrinks at all of them. So a
/// pending or failed probe makes its place less attractive without inventing a reading.
#[derive(Clone, Copy)]
pub struct Training<'a> {
    pub record: &'a Record<'a>,
    pub inputs: Inputs<'a>,
    pub measured: usize,
    /// Measured or failed.
    pub answered: usize,
    order: &'a [u16],
}

impl<'a> Training<'a> {
    pub const fn words(probes: usize, setpoints: usize) -> usize {
        words_for::<u16>(probes) + words_for::<f32>(probes * setpoints)
    }

    pub fn gather(record: &'a Record<'a>, carver: &mut Carver<'a>) -> Result<Self, Error> {
        Self::gather_where(record, carver, true)
    }

    /// Only the measured probes: what is really known.
    pub fn gather_measured(record: &'a Record<'a>, carver: &mut Carver<'a>) -> Result<Self, Error> {
        Self::gather_where(record, carver, false)
    }

    #[inline(never)]
    fn gather_where(
        record: &'a Record<'a>,
        carver: &mut Carver<'a>,
        all: bool,
    ) -> Result<Self, Error> {
        let with = |state| {
            record
                .probes()
                .filter(move |probe| probe.state == state && (all || state == State::Measured))
        };
        let measured = with(State::Measured).count();
        let answered = measured + with(State::Failed).count();
        let rows = answered + with(State::Pending).count();
        let (order, columns) = (carver.take(rows)?, carver.take(rows * record.space.axes.len())?);
        let sorted = [State::Measured, State::Failed, State::Pending].into_iter().flat_map(with);
        for (row, probe) in sorted.enumerate() {
            order[row] = (probe.id - 1) as u16;
            for (index, (axis, &value)) in record.space.axes.iter().zip(probe.setpoints).enumerate()
            {
                columns[index * rows + row] = axis.unit(value, record.space.lists);
            }
        }
        let inputs = Inputs { columns, rows, categorical: record.space.categorical() };
        Ok(Self { record, inputs, measured, answered, order })
    }

    pub fn dimensions(&self) -> usize {
        self.record.space.axes.len()
    }

    pub fn probe(&self, row: usize) -> Probe<'a> {
        self.record.probe(self.order[row].into())
    }

    /// The readings of one output, with the sign that makes higher better.
    pub fn readings(&self, output: usize) -> impl Iterator<Item = f64> + Clone {
        (0..self.measured)
            .map(move |row| self.record.outputs[output].upward(self.probe(row).values[output]))
    }

    pub fn is_feasible(&self, row: usize) -> bool {
        self.record.is_feasible(&self.probe(row))
    }

    /// The rows that a new probe has to improve on: feasible, or still pending.
    pub fn contenders(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.measured)
            .filter(|&row| self.is_feasible(row))
            .chain(self.answered..self.inputs.rows)
    }
}
