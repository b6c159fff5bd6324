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

    /// The objectives and limits, and the side readings, that these quantities come to at a point.
    pub fn complete(
        &self,
        point: &[Setting],
        given: impl IntoIterator<Item = (usize, f64)>,
    ) -> (Vec<f64>, Readings) {
        let (definition, outputs) = (self.definition, self.definition.quantities().count());
        let mut all = definition.numbers(point);
        all.resize(outputs + definition.readings.len(), f64::NAN);
        given.into_iter().for_each(|(at, value)| all[at] = value);
        for (at, formula) in &self.all {
            all[*at] = formula.expression().evaluate(&|name| all[name]);
        }
        let side = definition.readings.iter().cloned().zip(all.split_off(outputs));
        (all.split_off(point.len()), side.filter(|(_, value)| value.is_finite()).collect())
    }
}
