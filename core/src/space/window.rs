use super::{LOOSE, Places, Space};
use crate::Error;
use crate::memory::{Carver, words_for};

/// The codes that a search may visit: all of them, or those one `max_move` from the rig.
pub struct Window<'a> {
    pub lowest: &'a mut [u32],
    pub highest: &'a mut [u32],
    pub from: Places<'a>,
}

impl<'a> Window<'a> {
    pub const fn words(setpoints: usize) -> usize {
        2 * words_for::<u32>(setpoints)
    }

    pub fn whole(space: &Space, carver: &mut Carver<'a>) -> Result<Self, Error> {
        let (lowest, highest) = (carver.take(space.axes.len())?, carver.take(space.axes.len())?);
        for (index, axis) in space.axes.iter().enumerate() {
            // The level of a given setpoint is never read.
            let is_single = space.is_table() || space.given(index).is_some();
            (lowest[index], highest[index]) = (0, if is_single { 0 } else { axis.levels - 1 });
        }
        if space.is_table() {
            highest[0] = space.table_rows() - 1;
        }
        Ok(Self { lowest, highest, from: Places::NONE })
    }

    /// Keeps what lies one move from `from`. From outside the bounds, that is the nearest edge.
    pub fn narrow(&mut self, space: &Space, from: Places<'a>) {
        self.from = from;
        if space.is_table() {
            return;
        }
        for (index, axis) in space.axes.iter().enumerate() {
            if space.given(index).is_some() {
                continue;
            }
            let (least, most) = from.span(index);
            let is_below = |value| value < most && !axis.within_reach(most, value);
            let is_not_above = |value| value < least || axis.within_reach(least, value);
            let below = axis.count_levels(space.lists, is_below);
            let end = axis.count_levels(space.lists, is_not_above);
            self.lowest[index] = below.min(axis.levels - 1);
            self.highest[index] = end.saturating_sub(1).max(self.lowest[index]);
        }
    }

    pub fn size(&self) -> u64 {
        (0..self.lowest.len()).fold(1, |size, axis| size.saturating_mul(self.width(axis).into()))
    }

    pub fn width(&self, axis: usize) -> u32 {
        self.highest[axis] - self.lowest[axis] + 1
    }

    /// A bit for each axis along which a point can slide.
    pub fn movable(&self, space: &Space) -> u32 {
        let slides = |axis: &usize| self.width(*axis) > 1 && !space.axes[*axis].is_categorical();
        (0..self.lowest.len()).filter(slides).fold(0, |mask, axis| mask | 1 << axis)
    }

    pub fn clamp(&self, axis: usize, level: u32) -> u32 {
        level.max(self.lowest[axis]).min(self.highest[axis])
    }

    #[inline]
    pub fn contains(&self, space: &Space, code: &[u32]) -> bool {
        if self.from.values.is_empty() {
            return true;
        }
        space.axes.iter().enumerate().all(|(index, axis)| {
            let reaches = |value| {
                let ends: [f64; 2] = self.from.span(index).into();
                ends.iter().all(|from| axis.within_reach(from.clamp(axis.min, axis.max), value))
            };
            if space.is_table() || space.given(index).is_some() {
                reaches(space.value(code, index))
            } else if code[index] >= LOOSE {
                space.with_values(code, |point| reaches(point[index]))
            } else {
                self.clamp(index, code[index]) == code[index]
            }
        })
    }

    /// Moves `code` on, last axis fastest; false after the last code.
    pub fn advance(&self, code: &mut [u32]) -> bool {
        for (axis, level) in code.iter_mut().enumerate().rev() {
            if *level < self.highest[axis] {
                *level += 1;
                return true;
            }
            *level = self.lowest[axis];
        }
        false
    }
}
