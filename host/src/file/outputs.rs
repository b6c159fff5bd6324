//! `[[objective]]` and `[[limit]]`, with their formulas and trips.

use super::keys::{Keys, Value};
use super::places::Places;
use crate::error::Result;
use crate::mirror::Part;
use crate::rig::Trip;
use crate::study::{Definition, Formula, Goal, Limit, Objective, Scope};

/// The keys of each objective, then of each limit.
pub struct Outputs<'a>(pub Vec<Keys<'a>>);

pub fn read<'a>(
    root: &Keys<'a>,
    definition: &mut Definition,
    places: &mut Places,
) -> Result<Outputs<'a>> {
    let mut all =
        root.sections("objective", &["name", "unit", "goal", "target", "reference", "formula"])?;
    for keys in &all {
        places.note_all(Part::Objective(definition.objectives.len()), keys);
        let (name, goal) = (keys.required("name", Value::name)?, keys.required("goal", goal)?);
        let target = match (goal, keys.get("target")) {
            (Goal::Target, _) => Some(keys.required("target", Value::number)?),
            (_, Some(key)) => return Err(key.complain("needs `goal = \"target\"`")),
            _ => None,
        };
        definition.objectives.push(Objective {
            name,
            unit: keys.optional("unit", Value::text)?,
            goal,
            target,
            reference: keys.optional("reference", Value::number)?,
            fixed: None,
        });
    }
    if all.is_empty() {
        return Err(root.complain("needs an [[objective]]"));
    }
    for keys in root.sections("limit", &["name", "unit", "min", "max", "formula", "trip"])? {
        places.note_all(Part::Limit(definition.limits.len()), &keys);
        definition.limits.push(Limit {
            name: keys.required("name", Value::name)?,
            unit: keys.optional("unit", Value::text)?,
            min: keys.optional("min", Value::number)?,
            max: keys.optional("max", Value::number)?,
        });
        all.push(keys);
    }
    for keys in &all {
        if let Some(text) = keys.optional("formula", Value::text)? {
            definition.formulas.push(Formula { name: keys.required("name", Value::name)?, text });
        }
    }
    Ok(Outputs(all))
}

fn goal(value: Value) -> Result<Goal> {
    let words =
        ["max", "min", "maximise", "minimise", "maximize", "minimize", "maximum", "minimum"];
    match value.keyword(&words) {
        Ok(place) => Ok([Goal::Max, Goal::Min][place % 2]),
        Err(_) => value.keyword(&["max", "min", "target"]).and(Ok(Goal::Target)),
    }
}

impl<'a> Outputs<'a> {
    /// Each `formula` key, with the quantity that it gives.
    pub fn formulas(&self, definition: &Definition) -> Vec<(usize, Value<'a>)> {
        let all = (definition.setpoints.len()..).zip(&self.0);
        all.filter_map(|(at, keys)| Some((at, keys.get("formula")?))).collect()
    }

    /// Once all names are known: checks the formulas, and puts each after those that it uses.
    pub fn order_formulas(&self, definition: &mut Definition) -> Result<()> {
        let (names, mut left) = (definition.names(), Vec::new());
        for (at, key) in self.formulas(definition) {
            let text = key.text()?;
            let compiled = definition.compile(&text, Scope::Everything);
            let compiled =
                compiled.map_err(|cause| key.complain(format_args!("has `{text}`: {cause}")))?;
            let uses: Vec<usize> = compiled.expression().names().collect();
            left.push((at, uses, key, Formula { name: names[at].clone(), text }));
        }
        definition.formulas.clear();
        while let Some((.., key, _)) = left.first() {
            let is_ready = |uses: &[usize]| left.iter().all(|other| !uses.contains(&other.0));
            let next = left.iter().position(|one| is_ready(&one.1));
            let next = next
                .ok_or_else(|| key.complain("goes round in a circle: it needs its own result"))?;
            definition.formulas.push(left.remove(next).3);
        }
        Ok(())
    }

    pub fn trips(&self, definition: &Definition) -> Result<Vec<Trip>> {
        let first = definition.objectives.len();
        let limits = (first..).zip(self.0[first..].iter().zip(&definition.limits));
        let given =
            limits.filter_map(|(output, (keys, limit))| Some((output, keys.get("trip")?, limit)));
        given.map(|(output, key, limit)| trip(output, key, limit)).collect()
    }
}

/// One number lies on the side of the limit's bound; two are the least and the most.
fn trip(output: usize, key: Value, limit: &Limit) -> Result<Trip> {
    let (least, most) = match (&key.each(Value::number)?[..], limit.min, limit.max) {
        (&[least, most], ..) if least < most => (least, most),
        (&[trip], min, Some(max)) if min.is_none() || trip >= max => (f64::NEG_INFINITY, trip),
        (&[trip], Some(min), max) if max.is_none() || trip <= min => (trip, f64::INFINITY),
        _ => return Err(key.complain("must lie beyond `min` or `max`, or be [least, most]")),
    };
    Ok(Trip { output, least, most })
}
