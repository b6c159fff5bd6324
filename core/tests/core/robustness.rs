//! No sequence of calls, however odd its numbers, makes a study panic or suggest a forbidden point.

use paretino_core::{Goal, Setpoint, Study};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{METHODS, configure, seeded};

fn number() -> impl Strategy<Value = f64> {
    let odd = [0.0, -0.0, 1e-310, 1e-300, 1e300, f64::MAX, f64::MIN, f64::NAN, f64::INFINITY];
    prop_oneof![6 => (-4..8).prop_map(f64::from), 3 => -3.0..3.0, 1 => proptest::sample::select(odd.to_vec())]
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_calls_leave_a_sound_study(
        words in prop_oneof![0..1500_usize, Just(8000)],
        (method, score) in proptest::sample::select(METHODS.to_vec()),
        axes in vec((0..6_u8, number(), number(), number()), 1..4),
        objectives in 1..5_usize,
        calls in vec((0..16_u8, 0..12_u32, vec(number(), 10)), 0..50),
    ) {
        let mut memory = vec![0; words];
        let mut study = Study::new(&mut memory, 24, 1).unwrap();
        configure(&mut study, |options| (options.method, options.score, options.initial) = (method, score, 2));
        for (index, &(kind, a, b, c)) in axes.iter().enumerate() {
            let (name, min, max) = (&index.to_string(), a.min(b), a.max(b));
            let _ = match kind {
                0 => study.add_setpoint(name, Setpoint::continuous(min, max)),
                1 => study.add_setpoint(name, Setpoint::stepped(min, max, c.abs())),
                2 => study.add_setpoint(name, Setpoint::points(min.abs(), max, 9).log()),
                3 => study.add_setpoint(name, Setpoint::continuous(min, max).max_move(c.abs())),
                4 => study.add_list(name, &[a, b, c]),
                _ => study.add_categories(name, ["a", "b", "c"]),
            };
        }
        for objective in 0..objectives {
            let _ = study.add_objective(&format!("y{objective}"), Goal::Min);
        }
        for (call, id, numbers) in calls {
            let (point, values) = (&numbers[..study.setpoint_count()], &numbers[3..][..study.output_count().min(7)]);
            let _ = match call {
                0 => study.add_constraint(point, numbers[8], f64::INFINITY),
                1 => study.add_limit(&format!("l{id}"), numbers[8], numbers[9]),
                2 => study.add_candidate(point),
                3 => study.tell_at(id, values, point),
                4 => study.fail(id),
                5 => study.retract(id),
                6 => study.add(point, values).map(drop),
                7 => study.set_reference(id as usize % 3, Some(numbers[8])),
                8 => study.set_range(id as usize % 3, Setpoint::continuous(numbers[8], numbers[9])),
                9 => study.with_model(&mut || (), |model| model.predict(0, point)).map(drop),
                10 => study.hypervolume(&numbers[..objectives], &mut || ()).map(drop),
                _ => {
                    let Ok(probe) = study.ask() else { continue };
                    let (id, asked) = (probe.id, probe.asked.to_vec());
                    for (axis, value) in asked.iter().enumerate() {
                        let (min, max) = study.bounds(axis).unwrap();
                        prop_assert!((min..=max).contains(value), "{value} is outside {min}..{max}");
                    }
                    if call > 11 { study.tell(id, values) } else { Ok(()) }
                }
            };
        }
    }
}
