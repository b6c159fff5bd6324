//! The last check before a setting goes to a rig.

use core::fmt;

use super::Study;

/// Why a setting must not go to a rig. Each index counts from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Forbidden {
    /// This setpoint is missing, or outside its bounds.
    Bounds(usize),
    /// This constraint is broken.
    Constraint(usize),
    /// The predicate does not hold.
    Predicate,
    /// This setpoint would move by more than its `max_move`.
    Move(usize),
}

impl Study<'_> {
    /// Whether the study, as it is now, allows these setpoints on a rig that stands at `from`.
    ///
    /// A pending probe obeyed the rules when it was suggested. They may have changed since, and so
    /// may the probe that it follows.
    pub fn permit(&self, setpoints: &[f64], from: Option<&[f64]>) -> Result<(), Forbidden> {
        let space = self.record().space;
        let axes = || space.axes.iter().enumerate();
        let outside =
            axes().find(|(at, axis)| !setpoints.get(*at).is_some_and(|&x| axis.contains(x)));
        if let Some((at, _)) = outside {
            return Err(Forbidden::Bounds(at));
        }
        if let Some(at) = space.first_broken(setpoints) {
            return Err(Forbidden::Constraint(at));
        }
        if space.predicate.is_some_and(|allowed| !allowed(setpoints)) {
            return Err(Forbidden::Predicate);
        }
        let mut moves = axes().zip(from.unwrap_or_default().iter().zip(setpoints));
        match moves.find(|((_, axis), (from, to))| !axis.within_reach(**from, **to)) {
            Some(((at, _), _)) => Err(Forbidden::Move(at)),
            None => Ok(()),
        }
    }

    /// The id of the probe at which a rig last surely stood, when this one has been answered. It may
    /// never have got to those that failed since. No stable interface.
    #[doc(hidden)]
    pub fn last_sure(&self, id: u32) -> u32 {
        self.probe(id).map_or(id, |last| self.record().last_sure(&last))
    }
}

impl fmt::Display for Forbidden {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bounds(at) => write!(f, "setpoint {} is outside its bounds", at + 1),
            Self::Constraint(at) => write!(f, "constraint {} is broken", at + 1),
            Self::Predicate => f.write_str("the predicate does not hold"),
            Self::Move(at) => write!(f, "setpoint {} would move by more than its max_move", at + 1),
        }
    }
}

impl core::error::Error for Forbidden {}
