//! What a candidate may gain. Each kind is a file; this one chooses among them.

mod ceiling;
mod ehvi;
pub mod flank;
mod forecast;
mod front;
mod hvpi;
mod rays;
mod reference;
mod single;
mod surprise;

use ceiling::Ceilings;
use forecast::Forecast;
pub use forecast::Moments;
pub use front::Front;
pub use rays::{Fan, Rays};
pub use reference::{Frame, Turn};
use surprise::Surprise;

use super::lens::Lens;
use super::{Method, Score, Surrogate};
use crate::math::{Lanes, Random, lanes, max};

pub enum Gain<'a> {
    /// Nothing lies inside the limits yet, so any probe that does is a gain.
    Feasibility,
    /// Each of these four has the worth to beat.
    Improvement(f32),
    /// Expected improvement on the first rank, in proportion to the empty room around the candidate.
    Spreading(f32),
    Probability(f32),
    Draw(f32, u64),
    Ehvi(Surprise, Ceilings),
    /// The same for more than three goals, from what they are hoped to be.
    Rays(Rays<'a>, Ceilings),
    Hvpi,
    /// What a probe beside the front would show.
    Flank,
}

impl<'a> Gain<'a> {
    /// `leaders` are the rows that no other dominates. The lens learns where gains begin.
    #[inline(never)]
    pub fn choose(
        surrogate: &mut Surrogate<'a>,
        (front, lens): (&mut Front<'a>, &mut Lens),
        (leaders, turn): (&[u16], Turn),
        random: &mut Random,
    ) -> Self {
        let (training, options) = (surrogate.training, surrogate.options);
        let incumbent = leaders.first().map_or(-1.0, |&row| surrogate.belief(0, row.into()));
        lens.focus(surrogate, 0, incumbent);
        let is_inside = |row| training.record.breaks_no_limit(&training.probe(row));
        match (surrogate.goals, options.score) {
            _ if !(0..training.measured).any(is_inside) => Self::Feasibility,
            // Where all readings are equal, only expected improvement prefers the unknown.
            (1, _) if surrogate.scales[0].is_constant() => Self::Improvement(incumbent),
            (1, Score::Ei) => Self::Improvement(incumbent),
            (1, Score::Pi) => Self::Probability(incumbent),
            (1, Score::Ts) => Self::Draw(incumbent, surrogate.begin_draw(random)),
            (goals, _) => {
                let frame = turn.frame(surrogate, leaders);
                (0..goals).for_each(|goal| lens.focus(surrogate, goal, frame[goal].0));
                let ceilings =
                    if options.hedge { Ceilings::find(surrogate) } else { Ceilings::NONE };
                if goals > 3 {
                    return Self::Rays(
                        Rays::new(surrogate, &frame, leaders, random.seed()),
                        ceilings,
                    );
                }
                front.build(surrogate, &frame, leaders);
                match options.method {
                    Method::Hvpi => Self::Hvpi,
                    _ if options.hedge => Self::Ehvi(Surprise::beyond(&frame), ceilings),
                    _ => Self::Ehvi(Surprise::NONE, ceilings),
                }
            }
        }
    }

    /// Whether it is measured in the goals' own units, and not a mere chance or rank.
    pub fn is_amount(&self) -> bool {
        matches!(self, Self::Improvement(_) | Self::Ehvi(..) | Self::Hvpi)
    }

    /// Whether an upper bound on the deviations gives one on the gain.
    pub fn has_bound(&self) -> bool {
        matches!(self, Self::Improvement(_) | Self::Hvpi)
    }

    /// Rays take each goal's moments as they come, and judge a whole batch at once.
    pub fn hope(&mut self, (block, goal): (usize, usize), moments: &Moments, aim: Option<f32>) {
        let Self::Rays(rays, ceilings) = self else { return };
        let Forecast { mean, deviation, .. } = Forecast::new(moments, aim);
        let disbelief = if aim.is_some() { 1.0 } else { ceilings.disbelief(goal).unwrap_or(0.0) };
        rays.hope(
            block,
            goal,
            lanes(|l| mean[l] + deviation[l] - disbelief * max(mean[l] + deviation[l], 0.0)),
        );
    }

    /// The gain at a block from each goal's moments. Unless `exact`, an upper bound on it.
    pub fn at(
        &self,
        surrogate: &mut Surrogate,
        front: &Front,
        moments: &[Moments],
        block: &[Lanes],
        exact: bool,
    ) -> Lanes {
        let first = Forecast::new(&moments[0], surrogate.aim(0));
        let mut all = [first; 3];
        for (goal, (own, moments)) in all.iter_mut().zip(moments).enumerate().skip(1) {
            *own = Forecast::new(moments, surrogate.aim(goal));
        }
        match self {
            Self::Feasibility | Self::Rays(..) | Self::Flank => lanes(|_| 1.0),
            Self::Improvement(incumbent) => single::improvement(&first, *incumbent),
            Self::Spreading(rank) => {
                let gain = single::improvement(&first, *rank);
                let room = surrogate.training.inputs.nearest(block, lanes(|_| 0.1));
                lanes(|l| gain[l] * room[l])
            }
            Self::Probability(incumbent) => single::probability(&first, *incumbent),
            Self::Draw(incumbent, _) => single::draw(&first, *incumbent),
            Self::Ehvi(surprise, ceilings) => {
                let anywhere = surprise::chance(surrogate.training.inputs, moments.len(), block);
                ehvi::gain(
                    front,
                    &all[..moments.len()],
                    (surprise, *ceilings),
                    anywhere,
                    surrogate.spare,
                )
            }
            Self::Hvpi => hvpi::gain(front, &all, exact, surrogate.spare),
        }
    }
}
