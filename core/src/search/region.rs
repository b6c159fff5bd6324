//! Candidates inside constraints: brought there from outside, or drawn from within.
//!
//! Draws from the box would never hit a thin region such as a mixture's, and moving each to the
//! nearest allowed point piles them up on its faces. So a point walks about inside: each setpoint in
//! turn is drawn anew while a few others make up for it, which is Gibbs sampling by slices (Neal, 2003).

use super::Search;
use super::batch::Rival;
use crate::MAX_SETPOINTS;
use crate::method::Merit;
use crate::space::axes_in;

/// A region that so many draws in a row have missed is thin.
const MOST_MISSES: u32 = 12;
/// How often each setpoint is drawn anew: on entering the region, and between two candidates.
const FIRST_SWEEPS: u32 = 5;
const LATER_SWEEPS: u32 = 1;
/// A slice is cut back so often before the setpoint is left where it is.
const MOST_CUTS: u32 = 14;
const MOST_PARTNERS: usize = 6;

impl Search<'_> {
    pub(super) fn is_constrained(&self) -> bool {
        self.space.is_constrained() && !self.space.is_table()
    }

    /// Moves the draft inside the constraints, by any axis but those in `kept`, and offers it.
    #[inline]
    pub(super) fn repair_and_offer(&mut self, merit: &mut dyn Merit, rival: Rival, kept: u32) {
        if !self.is_constrained() || self.enter(kept, 0) {
            self.offer(merit, rival);
        }
    }

    /// Draws that are about uniform over the region; of a thin one, at most `most_thin`.
    pub(super) fn fill(&mut self, merit: &mut dyn Merit, count: u32, mut most_thin: u32) {
        if !self.is_constrained() {
            return self.scatter(merit, count, 0.0);
        }
        let (mut is_thin, mut is_walking) = (false, false);
        // Rules can split the region into parts, between which no walk leads.
        let is_connected = self.space.rules().next().is_none();
        let walked = self.space.constrained_axes();
        // A rule may leave a category next to no room. It is kept once drawn, so that it has its share.
        let is_held = |axis: &usize| !is_connected && self.space.axes[*axis].is_categorical();
        let held = axes_in(walked).filter(is_held).fold(0, |held, axis| held | 1 << axis);
        for _ in 0..count {
            is_thin = (is_thin && held == 0)
                || !(0..MOST_MISSES).any(|miss| {
                    self.draw(0.0, if miss == 0 { 0 } else { held });
                    self.space.allows(self.draft)
                });
            if is_thin {
                self.draw(0.0, if is_walking { walked } else { held });
                let has_entered =
                    self.enter(0, if is_walking { LATER_SWEEPS } else { FIRST_SWEEPS });
                is_walking = has_entered && is_connected;
                if !has_entered {
                    continue;
                }
                most_thin -= 1;
            }
            self.offer(merit, Rival::Weakest);
            if most_thin == 0 {
                break;
            }
        }
    }

    /// Takes the draft into the region, and then for a walk. Returns whether it is still a code.
    #[inline(never)]
    fn enter(&mut self, kept: u32, sweeps: u32) -> bool {
        let mut buffer = [0.0; MAX_SETPOINTS];
        let point = &mut buffer[..self.draft.len()];
        self.space.read(self.draft, point);
        self.record.tick();
        if sweeps == 0 && self.space.first_broken(point).is_none() {
            return true;
        }
        let open = self.window.movable(&self.space) & self.space.constrained_axes() & !kept;
        let Some(free) = self.space.project(point, open, &self.window.from) else { return false };
        // Where all parts are on log axes, draws by ratio alone would hardly ever make several large.
        let by_ratio = self.random.uniform() < 0.5
            || !axes_in(free).all(|axis| self.space.axes[axis].is_log());
        for lead in (0..sweeps).flat_map(|_| axes_in(free)) {
            let partners = self.choose_partners(free & !(1 << lead));
            self.slide(point, lead, partners, by_ratio);
        }
        let first = self.random.index(point.len());
        self.space.snap(point, self.draft, open, &self.window, first)
    }

    /// One for each linear equality, and by chance for other constraints, which may be as thin.
    fn choose_partners(&mut self, mut others: u32) -> u32 {
        let equalities = self.space.constraint_rows().filter(|row| row[0] == row[1]).count();
        let more = self.random.index(1 + (self.space.constraint_count() - equalities).min(2));
        let mut partners = 0;
        for _ in 0..(equalities + more).min(MOST_PARTNERS) {
            let chosen = axes_in(others).nth(self.random.index(others.count_ones() as usize));
            let bit = chosen.map_or(0, |axis| 1 << axis);
            (partners, others) = (partners | bit, others & !bit);
        }
        partners
    }

    /// Draws one setpoint anew, evenly over the stretch in which its partners can make up for it.
    fn slide(&mut self, point: &mut [f64], lead: usize, partners: u32, by_ratio: bool) {
        let (space, from) = (&self.space, &self.window.from);
        let is_log = by_ratio && space.axes[lead].is_log();
        let (moved, mut before) = (axes_in(partners | 1 << lead), [0.0; MOST_PARTNERS + 1]);
        before.iter_mut().zip(moved.clone()).for_each(|(value, axis)| *value = point[axis]);
        let (start, (mut low, mut high)) = (point[lead], space.ends(lead, from));
        for _ in 0..MOST_CUTS {
            let share = f64::from(self.random.uniform());
            let value = match is_log {
                true => (low * libm::exp(share * libm::log(high / low))).min(high),
                false => low + share * (high - low),
            };
            point[lead] = value;
            let is_inside = |axis: usize, point: &[f64]| {
                space.axes[axis].min < point[axis] && point[axis] < space.axes[axis].max
            };
            if space.project(point, partners, from).is_some()
                && (partners.count_ones() < 2
                    || axes_in(partners).all(|axis| is_inside(axis, point)))
            {
                return;
            }
            before.iter().zip(moved.clone()).for_each(|(value, axis)| point[axis] = *value);
            if value < start { low = value } else { high = value }
        }
    }
}
