//! An instrument that takes its setting, and whose connection is then lost before the readings end.

use std::cell::Cell;
use std::rc::Rc;

use crate::support::*;

const ACK: &str = r#"OFF,"","OK","""#;
const SET: &str = "SET \"V {#0}\"\n";
const REACH: &str = "REAC 0.2,0,9000,\"V?\",0,ONLY,1\n";
const READ: &str = "READ \"I?\",2,ONLY,1\n";

/// A supply with these lines on port 0, and a meter on its output. The supply restarts at that time,
/// with its output at 0.
fn lab(supply: &str, restart: u64) -> Lab {
    let [first, second] = [instrument(0, ACK), instrument(1, PLAIN)];
    let names = "NAME \"set\"\nNAME \"volts\"\nNAME \"amps\"\n";
    let lines = format!("{names}{first}{supply}{second}READ \"V?\",1,ONLY,1\n");
    let set_at = Rc::new(Cell::new(0));
    let mut lab = Lab::of_text(&lines, move |line, now| match line {
        "V?" => vec![after(5, if (set_at.get()..=now).contains(&restart) { 0 } else { 12 })],
        "I?" => vec![after(5, 1)],
        _ => {
            set_at.set(now);
            vec![after(5, "OK")]
        }
    });
    (lab.job.settle, lab.wires.outages[0]) = (1000, (restart, restart.saturating_add(3000)));
    lab
}

fn count(lab: &Lab, line: &str) -> usize {
    lab.sent().iter().filter(|sent| **sent == line).count()
}

#[test]
fn no_reading_counts_that_was_taken_after_an_instrument_restarted() {
    for supply in [SET, "SETU \"ON\"\n", &format!("{SET}{READ}"), &format!("{SET}{REACH}")] {
        for (restart, are_sockets) in (100..3500).step_by(20).zip([false, true].into_iter().cycle())
        {
            let mut lab = lab(supply, restart);
            lab.wires.are_sockets = are_sockets;
            assert_eq!(lab.probe(&[12.0]).unwrap()[1], 12.0, "at {restart} ms: {:?}", lab.sent());
        }
    }
}

#[test]
fn a_socket_that_always_closes_when_idle_costs_one_repeat() {
    let waited_for = &format!("{SET}{REACH}")[..];
    for (supply, idle_limit, settle) in
        [(SET, 500, 1000), (SET, 1500, 2000), (waited_for, 1500, 2000)]
    {
        let mut lab = lab(supply, u64::MAX);
        (lab.wires.are_sockets, lab.wires.idle_limit, lab.job.samples) = (true, idle_limit, 2);
        lab.job.settle = settle;
        (0..3).for_each(|_| assert_eq!(lab.probe(&[12.0]).expect(supply)[1], 12.0));
        assert_eq!(count(&lab, "0: V 12"), 4, "{supply}");
    }
}

#[test]
fn a_loss_in_each_of_two_probes_is_no_habit() {
    let mut lab = lab(SET, 500);
    lab.wires.are_sockets = true;
    lab.sequence.begin(lab.job, &[12.0]);
    (0..800).for_each(|_| _ = lab.tick());
    assert_eq!(count(&lab, "0: V 12"), 2);
    lab.sequence.make_safe();
    lab.finish();
    lab.wires.outages[0] = (lab.wires.now + 3000, lab.wires.now + 3100);
    lab.job.settle = 4000;
    lab.probe(&[13.0]).unwrap();
    assert_eq!(count(&lab, "0: V 13"), 2);
}

#[test]
fn a_socket_that_has_stayed_open_through_a_probe_has_lost_its_habit() {
    let mut lab = lab(SET, u64::MAX);
    lab.wires.are_sockets = true;
    for (idle_limit, setting, times) in [(500, 1.0, 2), (u64::MAX, 2.0, 1), (500, 3.0, 2)] {
        lab.wires.idle_limit = idle_limit;
        lab.probe(&[setting]).unwrap();
        assert_eq!(count(&lab, &format!("0: V {setting}")), times);
    }
}

#[test]
fn an_instrument_that_only_reads_may_go_once_it_has_answered() {
    let mut lab = lab(READ, u64::MAX);
    lab.wires.outages[0] = (2500, u64::MAX);
    assert_eq!(lab.probe(&[12.0]), Ok(vec![12.0, 12.0, 1.0]));
    assert!(lab.wires.now > 2500 && count(&lab, "1: V?") == 1);
}
