//! A run as a table, with all that `import` needs to bring it back.

use super::{Appraisal, Run};
use crate::study::{Definition, Setting};
use crate::table::{Cell, Grid};
use crate::text;

/// The names of the columns that are not the user's.
pub struct Extras {
    pub id: String,
    pub state: String,
    pub origin: String,
    pub pareto: String,
    /// One for each setpoint.
    pub asked: Vec<String>,
}

impl Extras {
    /// Each steps aside for a setpoint, objective or limit of its name.
    pub fn of(definition: &Definition) -> Self {
        let taken: Vec<String> =
            definition.all_names().iter().map(|name| text::fold(name)).collect();
        let free = |name: &str| {
            let mut name = name.to_owned();
            while taken.contains(&text::fold(&name)) {
                name.insert_str(0, "probe ");
            }
            name
        };
        let asked = definition.setpoints.iter().map(|one| free(&format!("asked {}", one.name)));
        let [id, state, origin, pareto] = ["id", "state", "origin", "pareto"].map(free);
        Self { id, state, origin, pareto, asked: asked.collect() }
    }
}

pub fn export(run: &Run, appraisal: &Appraisal) -> Grid {
    let (definition, extras) = (run.definition(), Extras::of(run.definition()));
    let any_moved = run.probes().any(|probe| probe.reached().is_some());
    let (readings, mut side) = (run.readings(), definition.readings.clone());
    // One that the study no longer takes is still part of the record.
    for name in readings.values().flat_map(|all| all.keys()) {
        if !side.contains(name) {
            side.push(name.clone());
        }
    }
    let mut header = vec![extras.id];
    header.extend(definition.names().into_iter().chain(side.iter().cloned()));
    header.extend([extras.state, extras.pareto, extras.origin]);
    header.extend(extras.asked.into_iter().filter(|_| any_moved));
    let cell = |setting: &Setting| match setting {
        Setting::Number(number) => Cell::Number(number + 0.0),
        Setting::Category(name) => Cell::Text(name.clone()),
    };
    let rows = run.probes().map(|probe| {
        let mut row = vec![Cell::Number(probe.id.into())];
        row.extend(probe.setpoints.iter().map(cell));
        let read = side.iter().map(|name| readings.get(&probe.id)?.get(name).copied());
        let numbers = probe.values.0.iter().copied().chain(read);
        row.extend(numbers.map(|one| one.map_or(Cell::Empty, Cell::Number)));
        let pareto = appraisal.verdicts[probe.id as usize - 1].is_on_front.to_string();
        row.extend(
            [probe.state.word(), &pareto, probe.origin.word()].map(|word| Cell::Text(word.into())),
        );
        row.extend(probe.asked.iter().filter(|_| any_moved).map(cell));
        row
    });
    Grid([header.into_iter().map(Cell::Text).collect()].into_iter().chain(rows).collect())
}
