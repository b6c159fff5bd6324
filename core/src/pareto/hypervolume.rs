//! The WFG algorithm (While, Bradstreet and Barone, 2012), slicing off one objective a level.
//! It recurses at most once for each objective.

use crate::error::{require, require_count};
use crate::{Error, MAX_OBJECTIVES};

/// Comparisons of two points after which the work is given up: some seconds on a PC.
const PATIENCE: u64 = 400_000_000;

/// How many numbers of scratch space [`hypervolume`] needs.
pub const fn hypervolume_scratch(points: usize, objectives: usize) -> usize {
    points.saturating_mul(objectives.saturating_mul(objectives.saturating_add(1)) / 2)
}

/// The volume that `points` dominate above `reference`, exactly. Points that are not above it add
/// nothing. `points` holds `reference.len()` numbers for each.
///
/// ```
/// use paretino_core::pareto::{hypervolume, hypervolume_scratch};
///
/// let mut scratch = [0.0; hypervolume_scratch(2, 2)];
/// assert_eq!(hypervolume(&[1.0, 3.0, 2.0, 2.0], &[0.0, 0.0], &mut scratch), Ok(5.0));
/// ```
pub fn hypervolume(points: &[f64], reference: &[f64], scratch: &mut [f64]) -> Result<f64, Error> {
    let width = reference.len();
    require((1..=MAX_OBJECTIVES).contains(&width), "there must be 1 to 8 objectives")?;
    require_count(points, points.len().next_multiple_of(width))?;
    let rows = points.chunks_exact(width).map(|point| move |j: usize| point[j] - reference[j]);
    hypervolume_with(rows, width, scratch, &|| ())
}

/// The same for points given as functions from the objective to the height above the reference.
pub(crate) fn hypervolume_with(
    points: impl Iterator<Item = impl Fn(usize) -> f64>,
    width: usize,
    scratch: &mut [f64],
    tick: &dyn Fn(),
) -> Result<f64, Error> {
    let mut work = Work { done: 0, tick };
    let mut count = 0;
    for height in points.filter(|height| (0..width).all(|j| height(j) > 0.0)) {
        count = work.insert(scratch, count, width, &height)?;
    }
    work.volume(scratch, count, width)
}

struct Work<'a> {
    done: u64,
    tick: &'a dyn Fn(),
}

impl Work<'_> {
    /// Adds a point to a front of `count`, kept in falling order of the last objective.
    /// Returns the new count.
    fn insert(
        &mut self,
        front: &mut [f64],
        count: usize,
        width: usize,
        point: &dyn Fn(usize) -> f64,
    ) -> Result<usize, Error> {
        let before = self.done;
        self.done += count as u64 + 1;
        if before >> 10 != self.done >> 10 {
            (self.tick)();
        }
        if self.done > PATIENCE {
            return Err(Error::TooCostly);
        }
        let mut buffer = [0.0; MAX_OBJECTIVES];
        let new = &mut buffer[..width];
        new.iter_mut().enumerate().for_each(|(j, value)| *value = point(j));
        let covers = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| a >= b);
        if front[..count * width].chunks_exact(width).any(|old| covers(old, new)) {
            return Ok(count);
        }
        let (mut kept, mut place) = (0, 0);
        for start in (0..count * width).step_by(width) {
            if !covers(new, &front[start..start + width]) {
                place += usize::from(front[start + width - 1] >= new[width - 1]);
                front.copy_within(start..start + width, kept * width);
                kept += 1;
            }
        }
        if (kept + 1) * width > front.len() {
            return Err(Error::OutOfMemory);
        }
        front.copy_within(place * width..kept * width, (place + 1) * width);
        front[place * width..][..width].copy_from_slice(new);
        Ok(kept + 1)
    }

    /// The volume under the front at the start of `memory`; the rest is scratch space.
    fn volume(&mut self, memory: &mut [f64], count: usize, width: usize) -> Result<f64, Error> {
        let (front, scratch) = memory.split_at_mut(count * width);
        let mut total = 0.0;
        for (i, point) in front.chunks_exact(width).enumerate() {
            // Earlier points are at least as high, so each adds its height times the base it uncovers.
            let earlier = &front[..i * width];
            let covered = if width == 2 {
                earlier.last_chunk::<2>().map_or(0.0, |previous| previous[0])
            } else {
                let mut shadows = 0;
                for other in earlier.chunks_exact(width) {
                    shadows =
                        self.insert(scratch, shadows, width - 1, &|j| other[j].min(point[j]))?;
                }
                if shadows == 0 { 0.0 } else { self.volume(scratch, shadows, width - 1)? }
            };
            total += point[width - 1] * (point[..width - 1].iter().product::<f64>() - covered);
        }
        Ok(total)
    }
}
