//! Objectives and limits that are worked out from setpoints and readings.

use std::collections::BTreeMap;

use super::{Compiled, Definition, Scope, Setting};
use crate::error::Result;

/// What was read beside the objectives and limits, by name.
pub type Readings = BTreeMap<String, f64>;

/// A study's formulas, in an order in which each has what it needs.
///
/// A *quantity* is known by its place in `Definition::all_names`.
pub struct Formulas<'a> {
    definition: &'a Definition,
    pub all: Vec<(usize, Compiled)>,
}

impl<'a> Formulas<'a> {
    pub fn of(definition: &'a Definition) -> Result<Self> {
        let (names, mut all) = (definition.all_names(), Vec::new());
        for formula in &definition.formulas {
            let compiled = definition.compile(&formula.text, Scope::Everything);
            let compiled = compiled.map_err(|cause| input!("`{}`: {cause}", formula.text))?;
            all.extend(
                names.iter().position(|name| *name == formula.name).map(|at| (at, compiled)),
            );
        }
        Ok(Self { definition, all })
    }

    pub fn gives(&self, quantity: usize) -> bool {
        self.all.iter().any(|(own, _)| *own == quantity)
    }

    /// The quantities that a measurement must give: the objectives and limits that have no formula,
    /// then the side readings that the formulas use.
    pub fn needed(&self) -> Vec<usize> {
        let (first, outputs) =
            (self.definition.setpoints.len(), self.definition.quantities().count());
        let is_used =
            |at| self.all.iter().any(|(_, one)| one.expression().names().any(|name| name == at));
        let all = first..outputs + self.definition.readings.len();
        all.filter(|&at| !self.gives(at) && (at < outputs || is_used(at))).collect()
    }

    /// The quantities of which a row must have one to be a result: those that are needed, and the formulas
    /// that do not follow from the setpoints alone.
    pub fn results(&self) -> Vec<usize> {
        let mut results = self.needed();
        for (at, formula) in &self.all {
            if formula.expression().names().any(|name| results.contains(&name)) {
                results.push(*at);
            }
        }
        results
    }

    /// The objectives and limits, and the side readings, that these quantities come to at a point.
    /// One that was not taken is none, and so is each that is worked out from it.
    pub fn complete(
        &self,
        point: &[Setting],
        given: impl IntoIterator<Item = (usize, Option<f64>)>,
    ) -> (Vec<Option<f64>>, Readings) {
        let (definition, outputs) = (self.definition, self.definition.quantities().count());
        let mut all: Vec<_> = definition.numbers(point).into_iter().map(Some).collect();
        all.resize(outputs + definition.readings.len(), None);
        given.into_iter().for_each(|(at, value)| all[at] = value);
        for (at, formula) in &self.all {
            let (formula, value_of) =
                (formula.expression(), |at: usize| all[at].unwrap_or(f64::NAN));
            all[*at] =
                formula.names().all(|at| all[at].is_some()).then(|| formula.evaluate(&value_of));
        }
        let side = definition.readings.iter().cloned().zip(all.split_off(outputs));
        let side = side.filter_map(|(name, value)| Some((name, value.filter(|x| x.is_finite())?)));
        (all.split_off(point.len()), side.collect())
    }
}
