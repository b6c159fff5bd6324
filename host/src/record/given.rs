//! Setpoints that are given and not chosen.

use super::Run;
use crate::error::{Error, Result};
use crate::study::Setting;
use crate::text;

impl Run {
    /// What `NAME=VALUE` words give, each within its own setpoint's range or list.
    pub fn given(&self, words: &[String]) -> Result<Vec<Option<f64>>> {
        let given = self.definition().given(words)?;
        for (setpoint, value) in self.definition().setpoints.iter().zip(&given) {
            value
                .map_or(Ok(()), |value| setpoint.admit(value))
                .map_err(|cause| input!("{cause}"))?;
        }
        Ok(given)
    }

    /// Why there is no probe for these, if they are the cause.
    pub fn refusal_of(&mut self, given: &[Option<f64>]) -> Option<Error> {
        let all = self.definition().setpoints.iter().zip(given);
        let named = all
            .filter_map(|(one, value)| Some(format!("{} = {}", one.name, one.setting((*value)?))));
        let named = Some(text::join(named, ", ")).filter(|named| !named.is_empty())?;
        Some(match self.peek(given).err()? {
            paretino_core::Error::EmptyRegion { constraint: place @ 1.. } => {
                let text = &self.definition().constraints[place as usize - 1].text;
                input!("with {named}, no setpoints were found that obey the constraint `{text}`")
            }
            other => input!("with {named}: {other}"),
        })
    }

    /// Which setpoints a device was given when it suggested this point next. It keeps only that some
    /// were, so each one and each pair is tried; failing that, all count as given.
    pub fn guess_given(&mut self, point: &[Setting]) -> Vec<usize> {
        let all = 0..point.len();
        let pairs =
            all.clone().flat_map(|second| (0..second).map(move |first| vec![first, second]));
        let mut guesses = all.clone().map(|one| vec![one]).chain(pairs);
        let comes_out = |places: &Vec<usize>| {
            let given = self.definition().given_by(point, places);
            self.peek(&given).is_ok_and(|own| own == point)
        };
        guesses.find(comes_out).unwrap_or_else(|| all.collect())
    }
}
