//! A trip or a stop, at every moment of every kind of work.

use crate::support::{Event, Lab};

/// Readings and a `stop_when`, so that queries and the choice of a probe take many ticks.
const HISTORY: &str = "PROB:ADD? 0.3,0.3;ADD? 0.5,0.5;ADD? 0.6,0.6;:STUD:BUDG 5;STOP \"y < 0\"";
/// What makes the rig live, and the lines that then come.
const WORK: [(&str, &str); 11] = [
    ("RIG:STAR", ""),
    ("RIG:CONF 500,1,0,ON;STAR", "PRED? 0.4;:FRON?;:HYP?;:PROB:WILD?"),
    ("RIG:APPL 0,ON,0.5", "PRED? 0.4;:FRON?;:HYP?;:PROB:WILD?"),
    ("RIG:APPL 0,ON,0.5", "ASK?"),
    ("RIG:APPL 0,ON,0.5", "ASK:STAR"),
    ("RIG:APPL 0,OFF,0.5", "MOD:NEXT?"),
    ("RIG:APPL 0,ON,0.5", "RIG:STAR"),
    ("RIG:APPL 0,ON,0.5", "PRED? 0.4;:RIG:APPL 0,ON,0.6;:PRED? 0.4"),
    ("RIG:APPL 500,ON,0.5", "PRED? 0.4"),
    ("RIG:APPL 0,ON,0.5", "STUD:STOP \"y > 0.55\";:RIG:STAR"),
    ("RIG:APPL 0,ON,0.5", "STUD:RANG x,0.3,0.6,0.3;:RIG:STAR"),
];

fn labs() -> [Lab; 2] {
    [Lab::described(), Lab::on_fixed_rig()]
}

/// Gives `check` each lab in which the event has come at another feed of the watchdog.
fn sweep(
    mut lab: Lab,
    event: Event,
    (start, lines): (&str, &str),
    mut check: impl FnMut(&mut Lab, &str),
) {
    lab.ok(HISTORY);
    let image = lab.board.flash.bytes;
    for feeds in 0.. {
        let mut lab = Lab::boot(&image);
        lab.say(start);
        lab.run(if lines.is_empty() { 0 } else { 20 });
        lab.board.coming = Some((event, feeds));
        lab.say(lines);
        lab.run(if lines.is_empty() { 100 } else { 0 });
        if lab.board.coming.is_some() {
            break;
        }
        lab.run(20);
        check(&mut lab, &format!("{event:?} after {feeds} feeds of `{start}`, `{lines}`"));
    }
}

/// The state of a board that loses its power as soon as it has read of the event.
#[track_caller]
fn state_after_power_cut(lab: &Lab, case: &str) -> String {
    let mut again = Lab::boot(lab.board.aftermath.as_ref().unwrap());
    again.run(20);
    assert!(again.is_safe_since(0), "{case}");
    again.say("RIG:STAT?;CAUS?")
}

#[test]
fn no_trip_is_missed_followed_by_a_setting_or_undone_by_a_reset() {
    for work in WORK {
        let mut trips = 0;
        sweep(Lab::described(), Event::Surge, work, |lab, case| {
            let Some(count) = lab.world.borrow().surge_read_at else { return };
            let state = lab.say("RIG:STAT?;CAUS?");
            assert!(lab.is_safe_since(count) && state.starts_with("FAULT"), "{case}: {state}");
            let state = state_after_power_cut(lab, case);
            assert!(state.starts_with("FAULT") && state.contains("y read 3"), "{case}: {state}");
            for id in 4..=5 {
                let probe = lab.say(&format!("PROB? {id}"));
                if probe.contains("FAIL") {
                    let asked: f64 = probe.split(',').nth(5).unwrap().parse().unwrap();
                    let levels = &lab.world.borrow().levels;
                    assert!(
                        (levels[count - 1] - asked).abs() < 0.051,
                        "{case}: {probe} was never set"
                    );
                }
            }
            trips += 1;
        });
        assert!(trips > 5, "{work:?}");
    }
}

#[test]
fn no_trip_is_missed_or_followed_by_a_setting_while_a_host_polls() {
    let mut trips = 0;
    for feeds in 0.. {
        let mut lab = Lab::described();
        lab.ok("STUD:STOP \"y < 0\";BUDG 2;:RIG:STAR");
        lab.board.coming = Some((Event::Surge, feeds));
        let mut state = String::new();
        while !state.starts_with("DONE") && !state.starts_with("FAULT") {
            state = lab.say("RIG:STAT?");
        }
        if lab.board.coming.is_some() {
            break;
        }
        if let Some(count) = lab.end_surge() {
            assert!(state.starts_with("FAULT") && lab.is_safe_since(count), "after {feeds} feeds");
            trips += 1;
        }
    }
    assert!(trips > 100);
}

#[test]
fn no_stop_is_followed_by_a_setting_or_undone_by_a_reset() {
    for (lab, work) in WORK.iter().flat_map(|&work| labs().map(|lab| (lab, work))) {
        let mut stops = 0;
        sweep(lab, Event::Stop("RIG:STOP"), work, |lab, case| {
            let count = lab.board.stop_read_at.unwrap();
            assert!(lab.is_safe_since(count) && lab.say("RIG:STAT?").starts_with("IDLE"), "{case}");
            assert!(state_after_power_cut(lab, case).starts_with("IDLE"), "{case}");
            stops += 1;
        });
        assert!(stops > 5, "{work:?}");
    }
}

/// A probe that is settling, or a setting that is held, trips during a query. `lines` wait behind that.
fn tripped_before(start: &str, lines: &str) -> (Lab, String) {
    let mut lab = Lab::described();
    lab.ok(&format!("{HISTORY};:RIG:CONF 500,1,0,ON;{start}"));
    lab.run(20);
    // This is the feed for the query's first byte, so its first tick reads the surge.
    lab.board.coming = Some((Event::Surge, 1));
    let reply = lab.say(&format!("PRED? 0.4{lines}"));
    lab.run(20);
    (lab, reply)
}

#[test]
fn a_stop_that_waits_behind_a_trip_does_not_hide_it() {
    for stop in ["RIG:STOP", "*RST", "RIG:RUN OFF", "RIG:CONF 5,1,0,ON"] {
        for joint in [";", "\n"] {
            let (mut lab, _) = tripped_before("STAR", &format!("{joint}{stop}"));
            let error = lab.say("SYST:ERR?");
            assert!(error.contains("past its trip"), "{joint}{stop}: {error}");
            // Left pending, it would be the first that the next run sends.
            assert!(lab.say("PROB? 4").starts_with("4,FAIL"), "{stop}");
        }
    }
}

#[test]
fn a_start_that_waits_behind_a_trip_is_refused_and_a_later_one_is_not() {
    for start in ["RIG:STAR", "RIG:RUN ON", "RIG:APPL 0,ON,0.6", "RIG:TRY 0,1,0,0.6"] {
        for first in ["STAR", "APPL 0,ON,0.5"] {
            let (mut lab, _) = tripped_before(first, &format!("\n{start}\n{start}"));
            let count = lab.world.borrow().surge_read_at.unwrap();
            assert!(lab.is_safe_since(count), "{first}, {start}");
            assert!(lab.say("*CLS;RIG:STAT?").starts_with("FAULT"), "{first}, {start}");
            lab.ok(start);
            lab.run(20);
            assert!(!lab.is_safe_since(count), "{first}, {start}");
        }
    }
}

#[test]
fn a_state_that_is_asked_for_behind_a_trip_tells_of_it() {
    for first in ["STAR", "APPL 0,ON,0.5"] {
        assert!(tripped_before(first, ";:RIG:STAT?").1.contains(";FAULT,"), "{first}");
    }
}

#[test]
fn every_stop_ends_every_kind_of_setting_before_it_waits_for_an_instrument() {
    let starts = ["STAR", "APPL 0,ON,0.5", "APPL 0,OFF,0.5", "APPL 500,ON,0.5", "TRY 500,1,0,0.5"];
    let stops = ["RIG:STOP", "*RST", "RIG:RUN OFF", "STUD:CLE", "STUD:NEW 5"];
    let pairs = starts.iter().flat_map(|&start| stops.map(|stop| (start, stop)));
    for (start, stop) in pairs.chain([("STAR", "RIG:CONF 5,1,0,ON")]) {
        let (mut lab, case) = (Lab::described(), format!("{start}, {stop}"));
        lab.ok(&format!("RIG:CONF 500,1,0,ON;{start}"));
        lab.run(20);
        let count = lab.world.borrow().levels.len();
        assert!(!lab.is_safe_since(count));
        lab.board.coming = Some((Event::Stop(stop), 0));
        lab.run(1);
        assert!(lab.is_safe_since(count) && lab.ok("RIG:STAT?").starts_with("IDLE"), "{case}");
        assert!(state_after_power_cut(&lab, &case).starts_with("IDLE"), "{case}");
    }
}
