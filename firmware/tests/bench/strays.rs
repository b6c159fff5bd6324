//! A setpoint that was reached, and does not stay.

use paretino_firmware::bench::Progress;
use paretino_firmware::bench::Trouble::Failed;

use crate::sequence::bench;
use crate::support::*;

/// A bath that reads `temperature` of the seconds, beside a meter that shows the same. It settles for 4 s.
fn straying(temperature: fn(f64) -> f64) -> Lab {
    let reach = "REAC 0.5,0,20000,\"T?\",0,ONLY,1\n";
    let mut lab = Lab::of_text(&bench(reach, ""), move |line, now| match line {
        "T?" | "P?" => vec![after(5, temperature(now as f64 / 1000.0))],
        _ => vec![],
    });
    lab.job.settle = 4000;
    lab
}

#[test]
fn a_setpoint_that_only_passes_through_is_waited_for_again() {
    // It passes 30 at 5 s, peaks at 35, and is back at 15 s.
    let mut lab = straying(|s| (25.0 + s).min((45.0 - s).max(30.25)));
    assert_eq!(lab.probe(&[30.0, 0.0]).unwrap()[..3], [30.25, 0.0, 30.25]);
    assert!((18_500..19_000).contains(&lab.time_of("1: P?")));

    let mut lab = straying(|s| if s < 3.0 { 30.0 } else { 20.0 });
    lab.fails(&[30.0, 0.0], Failed, "t did not reach and hold 30 ± 0.5 within 20 s");
}

#[test]
fn a_setpoint_that_never_stays_is_recorded_where_it_is_measured() {
    let mut lab = straying(|s| if s % 7.0 < 2.0 { 30.0 } else { 33.0 });
    for _ in 0..2 {
        lab.wires.now = lab.wires.now.next_multiple_of(7000);
        let began = lab.wires.now;
        assert_eq!(lab.probe(&[30.0, 0.0]).unwrap()[..3], [33.0, 0.0, 33.0]);
        assert!((18_000..20_000).contains(&(lab.wires.now - began)));
    }
}

/// The same, with no settling and three samples in 8 s.
fn sampling(temperature: fn(f64) -> f64) -> Lab {
    let mut lab = straying(temperature);
    (lab.job.settle, lab.job.samples, lab.job.interval) = (0, 3, 4000);
    lab
}

#[test]
fn samples_are_taken_again_if_a_setpoint_has_left_meanwhile() {
    let mut lab = sampling(|s| if (4.0..15.0).contains(&s) { 24.0 } else { 30.25 });
    assert_eq!(lab.probe(&[30.0, 0.0]), Ok(vec![30.25, 0.0, 30.25, 90.75]));
    let words = "t has left 30 ± 0.5 during the measurement, and is at 24; all is read again once it is back";
    assert_eq!(lab.wires.warnings, [words]);
    assert_eq!(lab.sent().iter().filter(|line| line.starts_with("0: T 3")).count(), 1);

    // A bath that has restarted, on a serial port that stays open.
    let mut lab = sampling(|s| if s < 4.0 { 30.0 } else { 20.0 });
    lab.fails(&[30.0, 0.0], Failed, "t did not reach and hold 30 ± 0.5 within 20 s");
}

#[test]
fn a_setpoint_that_leaves_during_every_measurement_is_recorded_halfway() {
    let mut lab = sampling(|s| if s % 15.0 < 3.0 { 30.0 } else { 32.0 });
    let values = lab.probe(&[30.0, 0.0]).unwrap();
    assert_eq!((values[0], values[3]), (31.0, 2.0 * values[2] + 31.0));
    assert_eq!(lab.wires.warnings.len(), 3);
}

#[test]
fn a_setpoint_that_stays_is_recorded_as_it_was_before_the_samples() {
    let mut lab = sampling(|s| if s < 3.0 { 30.0 } else { 30.25 });
    assert_eq!((lab.probe(&[30.0, 0.0]).unwrap()[0], lab.wires.warnings.len()), (30.0, 0));
}

#[test]
fn the_callers_turn_is_not_given_again_for_a_setpoint_that_left_in_it() {
    let mut lab = sampling(|s| if s < 4.0 { 30.0 } else { 24.0 });
    (lab.job.samples, lab.job.gives_turn) = (1, true);
    lab.sequence.begin(lab.job, &[30.0, 0.0]);
    assert_eq!(lab.finish(), Progress::YourTurn);
    lab.wires.now += 60_000;
    lab.sequence.go_on();
    assert_eq!((lab.finish(), lab.sequence.quantities()[0].value()), (Progress::Holding, 30.0));
    assert!(
        lab.wires.warnings[0].contains("is at 24; it is recorded as it was before, so retract")
    );
}

#[test]
fn a_socket_that_closes_during_long_samples_still_gets_its_probes() {
    let mut lab = sampling(|_| 30.0);
    (lab.wires.are_sockets, lab.wires.idle_limit) = (true, 3000);
    for _ in 0..3 {
        assert_eq!(lab.probe(&[30.0, 0.0]), Ok(vec![30.0, 0.0, 30.0, 90.0]));
    }
}

#[test]
fn no_hold_begins_after_the_measurement() {
    let reach = "REAC 0.5,500,20000,\"T?\",0,ONLY,1\n";
    let mut lab = Lab::of_text(&bench(reach, ""), |line, now| match line {
        "T?" | "P?" => vec![after(5, if now % 7000 < 3000 { 30 } else { 33 })],
        _ => vec![],
    });
    (lab.job.settle, lab.job.gives_turn) = (4000, true);
    lab.sequence.begin(lab.job, &[30.0, 0.0]);
    assert_eq!((lab.finish(), lab.wires.warnings.len()), (Progress::YourTurn, 3));
    lab.wires.now = lab.wires.now.next_multiple_of(7000) + 7000;
    lab.sequence.go_on();
    assert_eq!(lab.finish(), Progress::Holding);
}
