//! From a point that obeys the constraints to a code that still does.
//!
//! The axes are rounded one at a time, and those that are left make up for each. Where steps leave no
//! way, an earlier axis takes its next level. A continuous axis that no level suits stays *loose*.

use super::{LOOSE, Space, Window, axes_in};
use crate::MAX_SETPOINTS;

/// How many levels are tried in all, and for one axis before the one before it moves on.
const MOST_TRIES: u32 = 300;
const MOST_TRIES_EACH: u8 = 40;

impl Space<'_> {
    /// Gives each axis in `open` its level, beginning at `first`. Returns whether it found a way.
    #[inline(never)]
    pub fn snap(
        &self,
        point: &mut [f64],
        code: &mut [u32],
        open: u32,
        window: &Window,
        first: usize,
    ) -> bool {
        let (mut stepped, mut continuous) = (0_u32, 0);
        for axis in axes_in(open) {
            let own = &self.axes[axis];
            code[axis] = window.clamp(axis, own.level_of(point[axis], self.lists));
            match own.continuous {
                0 => stepped |= 1 << axis,
                // What is on its bound stays there, and takes up no other's rounding.
                _ if point[axis] == own.min || point[axis] == own.max => {}
                _ => continuous |= 1 << axis,
            }
        }
        let mut rounding = Rounding { space: self, window, point, code };
        rounding.place_stepped(stepped, continuous, first as u32)
            && rounding.place_continuous(continuous)
    }
}

struct Rounding<'a> {
    space: &'a Space<'a>,
    window: &'a Window<'a>,
    point: &'a mut [f64],
    code: &'a mut [u32],
}

impl Rounding<'_> {
    /// Puts an axis on its nearest level, and says whether the second nearest is above that.
    fn begin(&mut self, axis: usize) -> bool {
        let (own, lists) = (&self.space.axes[axis], self.space.lists);
        self.code[axis] = self.window.clamp(axis, own.level_of(self.point[axis], lists));
        own.value(self.code[axis], lists) < self.point[axis]
    }

    /// Whether the axes in `rest` can make up for this one being on its level.
    fn suits(&mut self, axis: usize, rest: u32) -> bool {
        self.window.clamp(axis, self.code[axis]) == self.code[axis] && {
            self.point[axis] = self.space.axes[axis].value(self.code[axis], self.space.lists);
            self.space.project(self.point, rest, &self.window.from).is_some()
        }
    }

    fn place_stepped(&mut self, all: u32, continuous: u32, first: u32) -> bool {
        let mut tries = [0_u8; MAX_SETPOINTS];
        let (mut open, mut upward, mut missed) = (all, 0_u32, 0_u32);
        let mut axis = None;
        for _ in 0..MOST_TRIES {
            let at = match axis {
                Some(at) => at,
                None if open == 0 => return true,
                None => {
                    let at = (open.rotate_right(first).trailing_zeros() + first) as usize % 32;
                    upward = upward & !(1 << at) | u32::from(self.begin(at)) << at;
                    (open, missed, tries[at]) = (open & !(1 << at), missed & !(1 << at), 0);
                    at
                }
            };
            // Ever further to either side in turn.
            let (distance, is_odd) = (u32::from(tries[at]), tries[at] % 2 == 1);
            let shift =
                if is_odd == (upward >> at & 1 == 1) { distance } else { distance.wrapping_neg() };
            (self.code[at], tries[at]) =
                (self.code[at].wrapping_add(shift), tries[at].saturating_add(1));
            axis = if tries[at] <= MOST_TRIES_EACH && self.suits(at, open | continuous) {
                missed &= !(1 << at);
                None
            } else if missed >> at & 1 == 0 {
                missed |= 1 << at;
                Some(at)
            } else {
                // Both sides are shut, so the axis before it moves on.
                open |= 1 << at;
                let Some(last) = (all & !open).rotate_right(first).checked_ilog2() else {
                    return false;
                };
                Some((last + first) as usize % 32)
            };
        }
        false
    }

    fn place_continuous(&mut self, mut open: u32) -> bool {
        for axis in axes_in(open) {
            let (rest, is_upward) = (open & !(1 << axis), self.begin(axis));
            let nearest = self.code[axis];
            let suits = self.suits(axis, rest) || {
                self.code[axis] = if is_upward { nearest + 1 } else { nearest.wrapping_sub(1) };
                self.suits(axis, rest)
            };
            if suits {
                open = rest;
            } else if self.space.project(self.point, open, &self.window.from).is_some() {
                self.code[axis] = nearest | LOOSE;
            } else {
                return false;
            }
        }
        true
    }
}
