//! The ways in which candidates are made.

use super::Search;
use super::batch::{LEADERS, Rival};
use crate::gp::Inputs;
use crate::method::Merit;
use crate::space::{Kind, LOOSE};

/// The local search's first step, as a share of each range: with up to three setpoints, and with more,
/// where the draws that it starts from lie further apart.
const FIRST_STRIDES: [f32; 2] = [0.04, 0.06];
/// After this many rounds only the best leader climbs on.
const OPEN_ROUNDS: u32 = 3;

impl Search<'_> {
    fn draw_level(&mut self, axis: usize) -> u32 {
        let (lowest, details) = (self.window.lowest[axis], &self.space.axes[axis]);
        if self.space.is_table() || details.kind != Kind::LOG_STEPPED {
            return lowest + self.random.below(self.window.width(axis));
        }
        let unit = |level| details.unit(details.value(level, &[]));
        let (low, high) = (unit(lowest), unit(self.window.highest[axis]));
        self.window.clamp(axis, details.level_near(low + (high - low) * self.random.uniform(), &[]))
    }

    /// A uniform draw of each axis that is not `kept`. It lands on a bound with the chance `edges`,
    /// as optima often do.
    #[inline]
    pub(super) fn draw(&mut self, edges: f32, kept: u32) {
        for axis in (0..self.draft.len()).filter(|axis| kept >> axis & 1 == 0) {
            let ordered = !self.space.is_table() && !self.space.axes[axis].is_categorical();
            self.draft[axis] = match self.random.uniform() {
                chance if ordered && chance < 0.5 * edges => self.window.lowest[axis],
                chance if ordered && chance < edges => self.window.highest[axis],
                _ => self.draw_level(axis),
            };
        }
    }

    /// Draws from the box. Those outside the constraints end on the region's faces.
    pub(super) fn scatter(&mut self, merit: &mut dyn Merit, count: u32, edges: f32) {
        for _ in 0..count {
            self.draw(edges, 0);
            self.repair_and_offer(merit, Rival::Weakest, 0);
        }
    }

    /// Draws between, beyond and around the probes `anchors`, where gaps in the front lie.
    pub(super) fn surround(
        &mut self,
        merit: &mut dyn Merit,
        count: u32,
        inputs: Inputs,
        anchors: &[u16],
    ) {
        let start = self.random.index(anchors.len());
        for turn in 0..if anchors.is_empty() { 0 } else { count as usize } {
            let place = (start + turn) % anchors.len();
            let neighbour = if self.random.uniform() < 0.7 {
                (place + 1) % anchors.len()
            } else {
                self.random.index(anchors.len())
            };
            let (from, to) = (usize::from(anchors[place]), usize::from(anchors[neighbour]));
            let (share, jitter) = match self.random.below(4) {
                0 => (0.5, 0.0),
                1 => (2.0 * self.random.uniform() - 0.5, 0.02),
                2 => (0.0, 0.1),
                _ => (0.0, 0.5),
            };
            // Four setpoints move on average; the others keep what made the anchor good.
            let moved = 4.0 / self.draft.len() as f32;
            for (index, axis) in self.space.axes.iter().enumerate() {
                let (from, to) = (inputs.column(index)[from], inputs.column(index)[to]);
                let jitter = if self.random.uniform() < moved { jitter } else { 0.0 };
                self.draft[index] = if !axis.is_categorical() {
                    let offset = jitter * (self.random.uniform() - self.random.uniform());
                    self.window.clamp(
                        index,
                        axis.level_near(from + share * (to - from) + offset, self.space.lists),
                    )
                } else if jitter >= 0.1 {
                    self.draw_level(index)
                } else {
                    let nearer = if self.random.uniform() < share { to } else { from };
                    self.window.clamp(index, axis.level_near(nearer, self.space.lists))
                };
            }
            self.repair_and_offer(merit, Rival::Weakest, 0);
        }
    }

    /// A compass search from each leader: a step each way on each axis, shorter when none helps.
    /// Under constraints the other axes make up for the step, so it goes along the region.
    pub(super) fn climb(&mut self, merit: &mut dyn Merit, rounds: u32, slants: bool) {
        self.flush(merit);
        let mut strides = [FIRST_STRIDES[usize::from(self.draft.len() > 3)]; LEADERS];
        for round in 0..rounds {
            let (before, best) = (self.leaders.scores, self.leaders.best());
            self.leaders.begin_round();
            for (leader, &stride) in strides.iter().enumerate() {
                let in_race = round < OPEN_ROUNDS || leader == best;
                if in_race && self.leaders.is_held(leader) && stride > 0.0 {
                    self.step_around(merit, leader, stride);
                    for _ in 0..if slants { 2 * self.draft.len() } else { 0 } {
                        self.step_aslant(merit, leader, 2.0 * stride);
                    }
                }
            }
            self.flush(merit);
            for (leader, stride) in strides.iter_mut().enumerate() {
                let finest =
                    self.space.axes.iter().all(|axis| *stride * (axis.levels as f32) < 1.5);
                let stepped = round < OPEN_ROUNDS || leader == best;
                if stepped && self.leaders.scores[leader] <= before[leader] {
                    *stride = if finest { 0.0 } else { 0.35 * *stride };
                }
            }
        }
    }

    fn step_around(&mut self, merit: &mut dyn Merit, leader: usize, stride: f32) {
        for (index, axis) in self.space.axes.iter().enumerate() {
            for direction in [-1.0, 1.0] {
                self.draft.copy_from_slice(self.leaders.origin(leader));
                let here = self.draft[index] & !LOOSE;
                let level = if axis.is_categorical() {
                    self.draw_level(index)
                } else {
                    let far = axis.level_near(
                        self.space.unit(self.draft, index) + direction * stride,
                        self.space.lists,
                    );
                    if direction < 0.0 {
                        far.min(here.saturating_sub(1))
                    } else {
                        far.max(here + 1)
                    }
                };
                self.draft[index] = self.window.clamp(index, level);
                if self.draft[index] != here {
                    self.repair_and_offer(merit, Rival::Leader(leader as u8), 1 << index);
                }
            }
        }
    }

    /// On a ridge that lies across the axes, every step along one of them falls off it.
    fn step_aslant(&mut self, merit: &mut dyn Merit, leader: usize, stride: f32) {
        self.draft.copy_from_slice(self.leaders.origin(leader));
        for (index, axis) in
            self.space.axes.iter().enumerate().filter(|(_, axis)| !axis.is_categorical())
        {
            let place = self.space.unit(self.draft, index)
                + stride * (self.random.uniform() - self.random.uniform());
            self.draft[index] = self.window.clamp(index, axis.level_near(place, self.space.lists));
        }
        self.repair_and_offer(merit, Rival::Leader(leader as u8), 0);
    }

    /// Every candidate in the window.
    pub(super) fn scan(&mut self, merit: &mut dyn Merit) {
        self.flush(merit);
        self.draft.copy_from_slice(self.window.lowest);
        loop {
            self.offer(merit, Rival::Best);
            if !self.window.advance(self.draft) {
                break;
            }
        }
    }
}
