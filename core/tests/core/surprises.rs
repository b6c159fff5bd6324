//! Responses with a narrow well that the first probes miss.

use paretino_core::Setpoint;
use paretino_core::problems::Problem;

use crate::support::{drive, negated, study, volume};

#[test]
fn with_three_objectives_a_well_is_found_in_time() {
    let measure = negated(Problem::Viennet);
    let reference = [-10.0, -62.0, -0.2];
    for seed in 1..=200 {
        let mut study = study(50, seed, &[Setpoint::points(-3.0, 3.0, 101); 2], 3);
        for (objective, &level) in reference.iter().enumerate() {
            study.set_reference(objective, Some(level)).unwrap();
        }
        // The grid's whole front has 140.08, and a third of that without the well.
        let reached = volume(&drive(&mut study, 50, measure), measure, &reference);
        assert!(reached > 138.0, "{seed}: {reached}");
    }
}
