//! The order of things, and every way out.

use paretino_firmware::bench::Trouble::{Broken, Failed, Tripped, Unreadable};
use paretino_firmware::bench::{Bench, Progress};

use crate::support::*;

/// A bath on port 0 and a pump on port 1. `more` belongs to the pump.
pub fn bench(reach: &str, more: &str) -> String {
    let names = "NAME \"t\"\nNAME \"kind\",\"a\",\"b;\"\"c\"\"\"\nNAME \"p\"\nNAME \"twice\"\n";
    let bath = "SETU \"ON\"\nSET \"T {#0:.1}\"\nSAFE \"OFF\"\n";
    let pump =
        "SETU \"INIT\"\nSET \"K {#1}\"\nREAD \"P?\",2,ONLY,1\nSAFE \"STOP\"\nSAFE \"VENT\"\n";
    let [first, second] = [0, 1].map(|port| instrument(port, PLAIN));
    format!("{names}{first}{bath}{reach}{second}{pump}FORM 3,\"2 * #2 + #0\"\n{more}")
}

/// The bath warms by a degree a second up to 30.1; the pressure is what `pressure` says at a time.
fn lab(reach: &str, more: &str, mut pressure: impl FnMut(u64) -> f64 + 'static) -> Lab {
    Lab::of_text(&bench(reach, more), move |line, now| match line {
        "T?" => vec![after(5, (20.0 + now as f64 / 1000.0).min(30.1))],
        "P?" => vec![after(5, pressure(now))],
        "SLOW?" => vec![after(900, 30)],
        _ => vec![],
    })
}

const SAFE: [&str; 3] = ["1: STOP", "1: VENT", "0: OFF"];
const REACH: &str = "REAC 0.2,3000,20000,\"T?\",0,ONLY,1\n";

#[test]
fn instruments_are_set_in_order_and_made_safe_in_reverse() {
    let mut lab = lab("", "", |_| 4.0);
    assert_eq!(lab.probe(&[30.0, 0.0]), Ok(vec![30.0, 0.0, 4.0, 38.0]));
    assert_eq!(lab.probe(&[31.5, 1.0]), Ok(vec![31.5, 1.0, 4.0, 39.5]));
    lab.sequence.make_safe();
    assert_eq!(lab.finish(), Progress::Safe(None));
    let first = ["0: ON", "1: INIT", "0: T 30.0", "1: K a", "1: P?"];
    let second = ["0: T 31.5", "1: K \"b;\"\"c\"\"\"", "1: P?"];
    assert_eq!(lab.sent(), [&first[..], &second, &SAFE].concat());
    lab.probe(&[30.0, 0.0]).unwrap();
    assert!(lab.sent().ends_with(&first), "set up again after safe");
}

#[test]
fn it_reaches_holds_settles_and_averages() {
    let mut readings = [1.0, 2.0, 6.0].into_iter();
    let mut lab = lab(REACH, "", move |_| readings.next().unwrap());
    (lab.job.settle, lab.job.samples, lab.job.interval) = (2000, 3, 500);
    assert_eq!(lab.probe(&[30.0, 0.0]), Ok(vec![30.1, 0.0, 3.0, 36.1]));
    // It is within 0.2 from 9.8 s on.
    assert!((14_800..15_200).contains(&lab.time_of("1: P?")));
    let times: Vec<u64> = lab.wires.sent.iter().rev().take(2).map(|sent| sent.0).collect();
    assert!((500..700).contains(&(times[0] - times[1])));
    lab.fails(
        &[40.0, 0.0],
        Failed,
        "t did not reach and hold 40 ± 0.2 within 20 s: dev0 answered `T?` with `30.1`",
    );
    assert!(lab.sent().ends_with(&SAFE));
}

#[test]
fn a_trip_is_seen_during_every_wait() {
    let slow = "REAC 0.2,60000,90000,\"SLOW?\",0,ONLY,1\n";
    for (reach, settle, interval, gives_turn) in [
        (REACH, 0, 0, false),
        (slow, 0, 0, false),
        ("", 60_000, 0, false),
        ("", 0, 60_000, false),
        ("", 0, 0, true),
        ("", 0, 0, false),
    ] {
        for (trip, words) in
            [("TRIP 2,-INF,6\n", "p read 7, past its trip of 6"), ("TRIP 3,0,35\n", "twice read")]
        {
            let mut lab = lab(reach, trip, |now| if now < 5000 { 1.0 } else { 7.0 });
            (lab.job.settle, lab.job.samples, lab.job.interval) = (settle, 2, interval);
            lab.job.gives_turn = gives_turn;
            lab.sequence.begin(lab.job, &[30.0, 0.0]);
            let end = (0..2000).map(|_| lab.tick()).find(|now| matches!(now, Progress::Safe(_)));
            assert_eq!(end, Some(Progress::Safe(Some(Tripped))));
            assert!(lab.wires.cause.contains(words) && lab.sent().ends_with(&SAFE));
            assert!((5000..5400).contains(&lab.time_of("1: STOP")));
        }
    }
}

#[test]
fn a_trip_that_cannot_be_read_is_not_run_blind() {
    let mut lab = Lab::of_text(&bench("", "TRIP 2,-INF,6\n"), |_, _| vec![]);
    lab.job.settle = 60_000;
    lab.fails(&[30.0, 0.0], Unreadable, "did not answer `P?`");
    assert!(lab.time_of("1: STOP") < 2500);
}

#[test]
fn a_lost_connection_is_opened_set_up_and_set_again() {
    let mut lab = lab("", "", |_| 4.0);
    (lab.job.settle, lab.wires.outages[0]) = (1000, (500, 6000));
    assert_eq!(lab.probe(&[30.0, 0.0]), Ok(vec![30.0, 0.0, 4.0, 38.0]));
    assert_eq!(lab.sent()[4..], ["1: P?", "0: ON", "0: T 30.0", "1: P?"]);
}

#[test]
fn no_hold_runs_on_through_a_lost_connection() {
    let mut lab = lab(REACH, "", |_| 4.0);
    lab.wires.outages[0] = (11_000, 14_000);
    lab.probe(&[30.0, 0.0]).unwrap();
    assert!(lab.time_of("1: P?") > 17_000);
}

#[test]
fn an_instrument_that_is_gone_keeps_no_other_from_being_made_safe() {
    for (port, safe) in [(0, &SAFE[..2]), (1, &SAFE[2..])] {
        let mut lab = lab("", "", |_| 4.0);
        (lab.job.settle, lab.wires.outages[port]) = (1000, (500, u64::MAX));
        lab.fails(&[30.0, 0.0], Broken, &format!("dev{port} cannot be reached"));
        assert!(lab.sent().ends_with(safe));
        assert_eq!(lab.wires.warnings, [format!("dev{port} cannot be reached")]);
    }
    let mut lab = lab("", "", |_| 4.0);
    lab.wires.outages[1] = (0, u64::MAX);
    lab.fails(&[30.0, 0.0], Broken, "dev1 cannot be reached");
    assert_eq!((lab.sent(), lab.wires.warnings.len()), (vec!["0: OFF"], 0), "nothing is set");
}

#[test]
fn a_safe_command_that_is_refused_or_unanswered_is_reported_and_the_next_is_sent() {
    let lines = bench("", "").replace(PLAIN, r#"OFF,"","OK","""#);
    let mut lab = Lab::of_text(&lines, |line, _| match line {
        "STOP" => vec![after(5, "ERR 9")],
        "VENT" => vec![],
        _ => vec![after(5, if line == "P?" { "4" } else { "OK" })],
    });
    lab.probe(&[30.0, 0.0]).unwrap();
    lab.sequence.make_safe();
    lab.finish();
    assert!(lab.sent().ends_with(&["1: STOP", "1: VENT", "1: VENT", "0: OFF"]));
    assert_eq!(
        lab.wires.warnings,
        ["dev1 refused `STOP` with `ERR 9`", "dev1 did not answer `VENT` within 0.5 s"]
    );
}

#[test]
fn nothing_is_sent_until_an_instrument_has_started() {
    let mut lab = Lab::of_text(&bench("", "").replace(",1000,0,", ",1000,2000,"), |_, _| vec![]);
    lab.probe(&[30.0, 0.0]).unwrap_err();
    assert!((2000..2100).contains(&lab.time_of("0: ON")));
}

#[test]
fn a_wrong_line_of_a_description_is_named() {
    for wrong in [
        "SET \"{#9}\"",
        "SET \"{\"",
        "FORM 3,\"#0 +\"",
        "READ HOLD,1,U16,OFF,2,ONLY,1",
        "READ \"Q?\"",
        "TRIP 9,0,1",
        "X",
    ] {
        let lines = bench("", wrong);
        assert_eq!(Bench::new(&lines).map_err(|(line, _)| line), Err(lines.lines().count() - 1));
    }
}
