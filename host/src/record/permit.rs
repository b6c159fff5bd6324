//! Whether a setting is allowed by the study as it is now.

use paretino_core::Forbidden;

use super::Run;
use crate::study::{Domain, Point, Setting};

impl Run {
    /// Whether the study offers this setting at all. The error is the cause, in words.
    pub fn offers(&self, point: &[Setting]) -> Result<(), String> {
        let definition = self.definition();
        for (setpoint, setting) in definition.setpoints.iter().zip(point) {
            if let (Domain::List(_), Some(value)) = (&setpoint.domain, setting.number()) {
                setpoint.admit(value)?;
            }
        }
        self.permits(point, &[])?;
        let candidates = &definition.candidates;
        let is_offered = candidates.is_empty() || candidates.iter().any(|row| row == point);
        is_offered.then_some(()).ok_or_else(|| "it is not among the candidates".to_owned())
    }

    /// Whether it obeys the bounds and constraints, and is within `max_move` of one of the `places`
    /// where the rig can be said to stand.
    pub fn permits(&self, point: &[Setting], places: &[Point]) -> Result<(), String> {
        let (definition, study) = (self.definition(), self.study());
        let numbers = definition.numbers(point);
        let mut outcomes =
            places.iter().map(|from| study.permit(&numbers, Some(&definition.numbers(from))));
        let first = outcomes.next().unwrap_or_else(|| study.permit(&numbers, None));
        outcomes.fold(first, |first, other| other.or(first)).map_err(|forbidden| match forbidden {
            Forbidden::Bounds(at) => {
                definition.setpoints[at].outside(&point[at], study.bounds(at).unwrap_or_default())
            }
            Forbidden::Constraint(at) => {
                format!("it breaks the constraint `{}`", definition.constraints[at].text)
            }
            Forbidden::Move(at) => {
                let (name, from, to) = (&definition.setpoints[at].name, &places[0][at], &point[at]);
                format!("{name} would go from {from} to {to}, which is more than its `max_move`")
            }
            other => other.to_string(),
        })
    }
}
