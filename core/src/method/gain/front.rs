//! The believed front of two or three objectives, and integrals over what it leaves undominated.

use super::Frame;
use crate::Error;
use crate::math::{Lanes, lanes, max};
use crate::memory::{Carver, words_for};
use crate::method::Surrogate;
use crate::pareto::{Cell, UNBOUNDED, cell_count, decompose, strip};

pub struct Front<'a> {
    objectives: usize,
    /// The points above the reference, then the reference.
    corners: &'a mut [f32],
    cells: &'a mut [Cell],
    points: usize,
    cell_count: usize,
}

impl<'a> Front<'a> {
    pub const fn words(rows: usize, objectives: usize) -> usize {
        words_for::<Cell>(cell_count(rows, objectives))
    }

    pub fn reserve(rows: usize, objectives: usize, carver: &mut Carver<'a>) -> Result<Self, Error> {
        let cells = carver.take(cell_count(rows, objectives))?;
        Ok(Self { objectives, corners: &mut [], cells, points: 0, cell_count: 0 })
    }

    /// Writes the undominated rows to `rows`, in falling order of the last goal, and counts them.
    pub fn find_rows(surrogate: &Surrogate, rows: &mut [u16]) -> usize {
        let last = surrogate.goals - 1;
        let covers = |a: usize, b: usize| {
            (0..=last).all(|goal| surrogate.belief(goal, a) >= surrogate.belief(goal, b))
        };
        let mut count = 0;
        for row in surrogate.contenders() {
            surrogate.training.record.tick();
            if rows[..count].iter().any(|&other| covers(other.into(), row)) {
                continue;
            }
            let mut kept = 0;
            for index in 0..count {
                rows[kept] = rows[index];
                kept += usize::from(!covers(row, rows[index].into()));
            }
            let place = rows[..kept]
                .iter()
                .take_while(|&&other| {
                    surrogate.belief(last, other.into()) >= surrogate.belief(last, row)
                })
                .count();
            rows.copy_within(place..kept, place + 1);
            rows[place] = row as u16;
            count = kept + 1;
        }
        count
    }

    /// The corners take over the memory of the surrogate's beliefs, which are gone afterwards.
    #[inline(never)]
    pub fn build(&mut self, surrogate: &mut Surrogate<'a>, frame: &Frame, rows: &[u16]) {
        let (width, reference) = (self.objectives, frame.map(|(reference, _)| reference));
        self.points = 0;
        for row in rows.iter().map(|&row| usize::from(row)) {
            let mut above = true;
            for (goal, &reference) in reference.iter().enumerate().take(width) {
                let belief = surrogate.belief(goal, row);
                surrogate.spare.as_flattened_mut()[self.points * width + goal] = belief;
                above &= belief > reference;
            }
            self.points += usize::from(above);
        }
        self.corners = core::mem::take(&mut surrogate.beliefs);
        let (points, rest) = self.corners.split_at_mut(self.points * width);
        points.copy_from_slice(&surrogate.spare.as_flattened()[..points.len()]);
        rest[..width].copy_from_slice(&reference[..width]);
        let at = |goal, point: u16| self.corners[usize::from(point) * width + goal];
        let stairs = bytemuck::cast_slice_mut(surrogate.spare.as_flattened_mut());
        self.cell_count = if width == 3 {
            decompose(self.points, at, stairs, self.cells)
        } else {
            self.points + 1
        };
    }

    /// The undominated region's measure, where `above(goal, t)` is that of one goal from t upward.
    ///
    /// With P(Y > t) that is the probability of not being dominated; with max(y − t, 0) the
    /// hypervolume that y gains; with its expectation, EHVI.
    #[inline(always)]
    pub fn integrate(&self, table: &mut [Lanes], above: impl Fn(usize, f32) -> Lanes) -> Lanes {
        let (width, infinity) = (self.objectives, self.points + 1);
        let table = &mut table[..(infinity + 1) * width];
        for (entries, corner) in
            table.chunks_exact_mut(width).zip(self.corners.chunks_exact(width)).take(infinity)
        {
            entries
                .iter_mut()
                .zip(corner)
                .enumerate()
                .for_each(|(goal, (entry, &t))| *entry = above(goal, t));
        }
        table[infinity * width..].fill(lanes(|_| 0.0));
        let entry = |goal, point: u16| {
            &table[if point == UNBOUNDED { infinity } else { point.into() } * width + goal]
        };
        let mut total = lanes(|_| 0.0);
        for cell in 0..self.cell_count {
            let [left, right, bottom, top, floor] =
                if width == 3 { self.cells[cell] } else { strip(cell, self.points) };
            let (left, right, bottom, top) =
                (entry(0, left), entry(0, right), entry(1, bottom), entry(1, top));
            let mut measure = lanes(|l| (left[l] - right[l]) * (bottom[l] - top[l]));
            if width == 3 {
                let floor = entry(2, floor);
                measure = lanes(|l| measure[l] * floor[l]);
            }
            total = lanes(|l| total[l] + measure[l]);
        }
        lanes(|l| max(total[l], 0.0))
    }
}
