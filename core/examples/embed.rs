//! The core alone, inside firmware of your own: no protocol, no journal and no heap.
//!
//! `tune` uses nothing from `std`, so it can move to a board as it stands.

use paretino_core::{Error, Goal, Setpoint, Shape, Study};

const BUDGET: u32 = 30;
/// On a board, make this a `static`.
type Memory = [u64; Shape::new(BUDGET as usize, 2, 2).words()];

/// Finds the trade-off between airflow and noise of a fan, and shows each setting on it to `keep`.
fn tune(
    memory: &mut Memory,
    mut measure: impl FnMut(&[f64]) -> [f64; 2],
    mut keep: impl FnMut(&[f64], &[f64]),
) -> Result<(), Error> {
    let mut study = Study::new(memory, BUDGET, 1)?;
    study.add_setpoint("duty", Setpoint::stepped(20.0, 100.0, 1.0))?;
    study.add_setpoint("pitch", Setpoint::stepped(5.0, 45.0, 0.5))?;
    study.add_objective("airflow", Goal::Max)?;
    study.add_objective("noise", Goal::Min)?;
    for _ in 0..BUDGET {
        // `ask_with` takes a callback in which to feed a watchdog.
        let probe = study.ask()?;
        let (id, values) = (probe.id, measure(probe.setpoints));
        study.tell(id, &values)?;
    }
    study
        .probes()
        .filter(|probe| study.is_on_front(probe.id))
        .for_each(|probe| keep(probe.setpoints, probe.values));
    Ok(())
}

fn main() -> Result<(), Error> {
    let simulated_fan =
        |x: &[f64]| [x[0] * (x[1] / 18.0).sin(), 20.0 + 0.3 * x[0] + x[1] * x[1] / 90.0];
    tune(&mut [0; _], simulated_fan, |setting, result| println!("{setting:?} gives {result:.1?}"))
}
