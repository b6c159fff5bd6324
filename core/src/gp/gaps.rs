//! Rows at which a model has no reading. Each is cut loose from all others, so the model is exactly
//! that of the rest, and all models still share one set of inputs.

use core::ops::Range;

pub trait Readings {
    /// The rows that may lack a reading.
    fn partial(&self) -> Range<usize>;
    fn lacks(&self, row: usize, output: usize) -> bool;
}

/// Where the readings are, and which output's are meant.
#[derive(Clone, Copy, Default)]
pub struct Gaps<'a>(Option<(&'a dyn Readings, usize)>);

impl<'a> Gaps<'a> {
    #[inline]
    pub fn new(readings: &'a dyn Readings, output: Option<usize>) -> Self {
        let output = output.filter(|_| crate::EXPERIMENTS && !readings.partial().is_empty());
        Self(output.map(|output| (readings, output)))
    }

    #[inline(always)]
    fn source(self) -> Option<(&'a dyn Readings, usize)> {
        self.0.filter(|_| crate::EXPERIMENTS)
    }

    #[inline]
    pub fn has(self, row: usize) -> bool {
        self.source()
            .is_some_and(|(all, output)| all.partial().contains(&row) && all.lacks(row, output))
    }

    /// How many of the first `rows` have their reading.
    pub fn present(self, rows: usize) -> usize {
        let partial = self.source().map_or(0..0, |(all, _)| all.partial());
        rows - partial.filter(|&row| row < rows && self.has(row)).count()
    }

    /// The median of the `values` that are present. All are at most 0, and those at the gaps are 0.
    pub fn median(self, values: &[f32]) -> f32 {
        median_of_lowest(values, self.present(values.len()))
    }

    /// Puts `blank` at each gap in a list of rows.
    #[inline]
    pub fn fill<T: Copy>(self, rows: &mut [T], blank: T) {
        let Some((all, output)) = self.source() else { return };
        for row in all.partial() {
            if let Some(entry) = rows.get_mut(row).filter(|_| all.lacks(row, output)) {
                *entry = blank;
            }
        }
    }
}

/// The median of the `count` lowest values, where none is above 0.
#[inline(never)]
pub fn median_of_lowest(values: &[f32], count: usize) -> f32 {
    // Counting instead of sorting: it needs no copy and far less code.
    let (mut below, mut median) = (f32::MIN, 0.0);
    for &value in values {
        if value > below && value < median {
            let is_upper = values.iter().filter(|&&other| other <= value).count() > count / 2;
            *if is_upper { &mut median } else { &mut below } = value;
        }
    }
    median
}

#[cfg(test)]
mod tests {
    use super::Gaps;
    use crate::math::Random;

    #[test]
    fn the_median_is_that_of_a_sort() {
        let mut random = Random::new(1, 0);
        for count in 1..40 {
            let mut values: Vec<f32> =
                (0..count).map(|_| random.below(12) as f32 / -11.0).collect();
            let median = Gaps::default().median(&values);
            values.sort_by(f32::total_cmp);
            assert_eq!(median, values[count / 2]);
        }
    }
}
