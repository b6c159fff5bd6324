//! Readings that cannot leave a range: a register of whole numbers, or a board's converter.
//!
//! A trip beyond that range never fires, and a reading at its end may stand for anything. Both may be
//! meant, and `stop` must be able to read the file, so they are warnings.

use super::{RigSpec, Trip};
use crate::record::{Event, Measurement, Run};
use crate::study::Definition;
use crate::text::rounded;

/// Far less than a register's step, and a few of a converter's.
const NEAR: f64 = 0.004;

#[derive(Clone, PartialEq)]
pub struct Span {
    pub quantity: usize,
    /// The least and the most, before they are scaled.
    pub ends: (f64, f64),
    pub scale: f64,
}

impl Span {
    fn scaled(&self) -> (f64, f64) {
        let (a, b) = (self.ends.0 * self.scale, self.ends.1 * self.scale);
        (a.min(b), a.max(b))
    }

    /// Zero is an ordinary reading, and so is either state of a coil.
    fn is_at_end(&self, value: f64) -> bool {
        let is_at = |end: f64| end.abs() > 1.0 && (value / self.scale - end).abs() < NEAR;
        is_at(self.ends.0) || is_at(self.ends.1)
    }
}

impl RigSpec {
    /// A side on which the limit has no bound is only there to make a pair.
    pub fn warn_of_dead_trips(&self, definition: &Definition) {
        for &Trip { output, least, most } in &self.trips {
            let quantity = definition.setpoints.len() + output;
            let Some(span) = self.spans().iter().find(|span| span.quantity == quantity) else {
                continue;
            };
            let (limit, (low, high)) =
                (&definition.limits[output - definition.objectives.len()], span.scaled());
            let sides = [(limit.min, least, least <= low), (limit.max, most, most >= high)];
            for (bound, trip, is_beyond) in sides {
                if bound.is_some() && trip.is_finite() && is_beyond {
                    let [trip, low, high] = [trip, low, high].map(|x| rounded(x, 10));
                    note!(
                        "warning: THE TRIP OF {} AT {trip} CAN NEVER FIRE: it must be passed, and its \
                         reading only goes from {low} to {high}",
                        limit.name
                    );
                }
            }
        }
    }

    /// Of each measurement from this event on. Gives the number of the next event.
    pub fn warn_of_ends_since(&self, first: usize, run: &Run) -> usize {
        for event in run.events().iter().skip(first) {
            if let Event::Tell { id, measurement, .. } = event {
                self.warn_of_ends(&format!("probe {id}"), measurement, run.definition());
            }
        }
        run.events().len()
    }

    pub fn warn_of_ends(&self, whose: &str, measurement: &Measurement, definition: &Definition) {
        let names = definition.all_names();
        for span in self.spans() {
            let name = &names[span.quantity];
            let own = measurement.values.0.get(span.quantity - definition.setpoints.len());
            let value = own.copied().unwrap_or_else(|| measurement.readings.get(name).copied());
            if let Some(value) = value.filter(|&value| span.is_at_end(value)) {
                note!(
                    "warning: {whose}: {name} read {}, the very end of its range, as an overload or a \
                     broken sensor does",
                    rounded(value, 10)
                );
            }
        }
    }
}
