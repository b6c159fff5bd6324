//! A probe as the host knows it: owned, and with categories by name.

use serde::{Deserialize, Serialize};

use crate::study::{Definition, Point, Readings, Setting};

/// Where a probe stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum State {
    /// It waits for its measurement.
    Pending,
    /// It has at least one reading.
    Measured,
    /// It gave no result.
    Failed,
    /// It is on record, but counts for nothing.
    Retracted,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Initial,
    Guided,
    Added,
}

impl State {
    pub(crate) const ALL: [Self; 4] =
        [Self::Pending, Self::Measured, Self::Failed, Self::Retracted];

    pub(crate) fn word(self) -> &'static str {
        ["pending", "measured", "failed", "retracted"][self as usize]
    }
}

impl Origin {
    pub const ALL: [Self; 3] = [Self::Initial, Self::Guided, Self::Added];

    pub fn word(self) -> &'static str {
        ["initial", "guided", "added"][self as usize]
    }
}

impl From<paretino_core::State> for State {
    fn from(state: paretino_core::State) -> Self {
        match state {
            paretino_core::State::Pending => Self::Pending,
            paretino_core::State::Measured => Self::Measured,
            paretino_core::State::Retracted => Self::Retracted,
            _ => Self::Failed,
        }
    }
}

impl From<paretino_core::Origin> for Origin {
    fn from(origin: paretino_core::Origin) -> Self {
        match origin {
            paretino_core::Origin::Initial => Self::Initial,
            paretino_core::Origin::Guided => Self::Guided,
            _ => Self::Added,
        }
    }
}

/// The objectives, then the limits; none where there is no reading.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Values(pub Vec<Option<f64>>);

impl Values {
    pub fn new(values: &[f64]) -> Self {
        Self(values.iter().map(|&value| Some(value).filter(|value| value.is_finite())).collect())
    }

    pub fn numbers(&self) -> Vec<f64> {
        self.0.iter().map(|value| value.unwrap_or(f64::NAN)).collect()
    }

    pub fn is_blank(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }

    pub fn is_complete(&self) -> bool {
        self.0.iter().all(Option::is_some)
    }
}

/// What a probe gave.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Measurement {
    pub values: Values,
    /// The setpoints, if they came out otherwise than asked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reached: Option<Point>,
    #[serde(default, skip_serializing_if = "Readings::is_empty")]
    pub readings: Readings,
    /// Whether the values that it lacks were not taken. If not, they make it a failed probe.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub partial: bool,
}

impl Measurement {
    /// A value that is none was not taken; one that is not finite has failed.
    pub fn new((taken, readings): (Vec<Option<f64>>, Readings), reached: Option<Point>) -> Self {
        let values = Values::new(&Values(taken.clone()).numbers());
        let partial = values.0 == taken && !values.is_complete() && !values.is_blank();
        Self { values, reached, readings, partial }
    }

    /// What a probe holds, which is all but its side readings.
    pub fn of(probe: &Probe) -> Self {
        let (values, partial) = (probe.values.clone(), probe.is_partial());
        Self { values, reached: probe.reached(), readings: Readings::new(), partial }
    }

    /// What it makes of a probe.
    pub fn state(&self) -> State {
        if self.partial || self.values.is_complete() { State::Measured } else { State::Failed }
    }

    /// From what a bench gives: a value for each of `Definition::all_names`, in order.
    pub fn of_quantities(quantities: Vec<f64>, definition: &Definition) -> Self {
        let mut rest = quantities.into_iter().chain(std::iter::repeat(f64::NAN));
        let reached: Vec<f64> = rest.by_ref().take(definition.setpoints.len()).collect();
        let outputs = rest.by_ref().take(definition.outputs().count()).map(Some).collect();
        let side = definition.readings.iter().cloned().zip(rest);
        let readings = side.filter(|(_, value)| value.is_finite()).collect();
        Self::new((outputs, readings), Some(definition.point(&reached)))
    }

    /// Why it makes a failed probe, if it does.
    pub fn missing(&self, definition: &Definition) -> Option<String> {
        let mut outputs = definition.outputs().zip(&self.values.0);
        let ((name, _), _) = outputs.find(|(_, value)| value.is_none() && !self.partial)?;
        Some(match definition.formula(name) {
            Some(formula) => {
                format!("`{formula}` is not a number, with {}", self.describe(definition))
            }
            None => format!("`{name}` is not a number"),
        })
    }

    /// "yield = 82.1 %, cost = 3.4, volts = 12".
    pub fn describe(&self, definition: &Definition) -> String {
        let absent = if self.partial { "-" } else { "nan" };
        let shown =
            |value: &Option<f64>| value.map_or(absent.into(), |x| Setting::Number(x).to_string());
        let side =
            self.readings.iter().map(|(name, &x)| format!(", {name} = {}", Setting::Number(x)));
        definition.describe_values(self.values.0.iter().map(shown)) + &side.collect::<String>()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Probe {
    pub id: u32,
    /// Those really reached.
    pub setpoints: Point,
    pub values: Values,
    pub state: State,
    pub origin: Origin,
    pub asked: Point,
}

impl Probe {
    /// One that waits for its measurement.
    pub fn pending(id: u32, asked: Point, origin: Origin, definition: &Definition) -> Self {
        let values = Values(vec![None; definition.outputs().count()]);
        Self { id, setpoints: asked.clone(), values, state: State::Pending, origin, asked }
    }

    pub fn of(probe: paretino_core::Probe, definition: &Definition) -> Self {
        Self {
            id: probe.id,
            setpoints: definition.point(probe.setpoints),
            values: Values::new(probe.values),
            state: probe.state.into(),
            origin: probe.origin.into(),
            asked: definition.point(probe.asked),
        }
    }

    /// As it would be with this result. One that is retracted stays so.
    pub fn with(self, measurement: &Measurement) -> Self {
        let setpoints = measurement.reached.clone().unwrap_or(self.asked.clone());
        let state = if self.state == State::Retracted { self.state } else { measurement.state() };
        Self { setpoints, values: measurement.values.clone(), state, ..self }
    }

    /// Whether the rig has had its say, even if that was retracted since.
    pub fn is_answered(&self) -> bool {
        matches!(self.state, State::Measured | State::Failed) || !self.values.is_blank()
    }

    /// Whether it is measured, but a reading was not taken.
    pub fn is_partial(&self) -> bool {
        self.state == State::Measured && !self.values.is_complete()
    }

    /// Whether these are its own values, and more of those that were not taken.
    pub fn is_filled_by(&self, setpoints: &[Setting], values: &Values) -> bool {
        let mut both = self.values.0.iter().zip(&values.0);
        self.is_partial()
            && self.setpoints == setpoints
            && self.values != *values
            && both.all(|(own, other)| own.is_none() || own == other)
    }

    /// The setpoints reached, if they are not those asked for.
    pub fn reached(&self) -> Option<Point> {
        (self.setpoints != self.asked).then(|| self.setpoints.clone())
    }

    /// Takes one probe with the same result out of `held`, and says whether there was one.
    pub fn take_twin(&self, held: &mut Vec<Self>) -> bool {
        let twin = held.iter().position(|other| other.has_same_result(self));
        twin.map(|twin| held.swap_remove(twin)).is_some()
    }

    pub fn has_same_result(&self, other: &Self) -> bool {
        self.setpoints == other.setpoints && self.values == other.values
    }
}
