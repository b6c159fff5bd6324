//! Bringing a rig to a probe's setting, and leaving it there.

use super::Session;
use super::setting::as_sent;
use crate::error::Result;
use crate::rig::{Order, Rig, RigSpec};
use crate::study::{Domain, Point, Setting};

const MOST_STEPS: usize = 1000;

impl Session {
    /// Gives the setpoints as they were sent.
    pub fn apply(&mut self, id: u32, mut rig: Box<dyn Rig + '_>, spec: &RigSpec) -> Result<Point> {
        let goal = self.run.settings().swap_remove(id as usize - 1);
        self.run
            .offers(&goal)
            .map_err(|cause| input!("probe {id} is no longer allowed: {cause}"))?;
        let way = self.way_to(&goal, spec)?;
        if way.len() > 1 {
            note!("`max_move` makes it {} steps", way.len());
        }
        for setpoints in self.step_back(way.first(), spec)?.iter().chain(&way) {
            self.bring_rig(&mut *rig, Order { id, setpoints: setpoints.clone() }, spec)?;
        }
        crate::interrupt::check()?;
        rig.leave();
        Ok(way.into_iter().next_back().unwrap_or(goal))
    }

    /// The fewest even steps along a straight line of which each is allowed.
    fn way_to(&self, goal: &Point, spec: &RigSpec) -> Result<Vec<Point>> {
        let places = self.whereabouts(spec)?.places;
        let direct = as_sent(&self.run, goal, spec.grids(), &[])?;
        let Err(cause) = self.run.permits(&direct, &places) else { return Ok(vec![direct]) };
        let in_steps = |steps: usize| {
            let mut way = vec![places[0].clone()];
            for step in 1..=steps {
                let point = self.between(&places[0], goal, step, steps);
                let from = std::slice::from_ref(way.last()?);
                way.push(as_sent(&self.run, &point, spec.grids(), from).ok()?);
            }
            Some(way.split_off(1))
        };
        (2..=MOST_STEPS)
            .find_map(in_steps)
            .ok_or_else(|| input!("no allowed way leads there: {cause}"))
    }

    /// So many of the even steps along the way, on each setpoint's own steps or values.
    fn between(&self, from: &Point, to: &Point, step: usize, steps: usize) -> Point {
        let setpoints = self.run.definition().setpoints.iter().zip(from.iter().zip(to));
        let setting = |(setpoint, (from, to)): (&crate::study::Setpoint, (&Setting, &Setting))| {
            let ends =
                from.number().zip(to.number()).filter(|(from, to)| step < steps && from != to);
            let Some((from, to)) = ends else { return to.clone() };
            // Divided last, so that round steps come out round.
            let value = from + (to - from) * step as f64 / steps as f64;
            Setting::Number(match &setpoint.domain {
                Domain::Range { step: None, points: None, .. } => value,
                _ => setpoint.nearest(value),
            })
        };
        setpoints.map(setting).collect()
    }
}
