//! Lines that come while the board is busy: a stop among them does not wait, and the rest keep their order.

use paretino_firmware::wire::frame;

use crate::support::{Event, Lab};

const HOLDING: &str = "PROB:ADD? 0.3,0.3;ADD? 0.5,0.5;ADD? 0.6,0.6;:STUD:BUDG 5;:RIG:APPL 0,ON,0.5";
/// Work with no reply begun, and with one.
const WORK: [&str; 2] = ["PRED? 0.444444", "*OPC?;PRED? .4"];
/// Enough feeds for the board to have read that work and begun it.
const MIDST: u32 = 17;

/// A board that held a setting while it was sent `work`, and `lines` after so many feeds; and its replies.
fn interrupted(work: &str, feeds: u32, lines: &'static str) -> (Lab, String) {
    let mut lab = Lab::described();
    lab.ok(HOLDING);
    lab.run(20);
    lab.board.coming = Some((Event::Stop(lines), feeds));
    let replies = lab.say(work);
    (lab, replies)
}

#[test]
fn a_stop_is_obeyed_at_once_however_it_is_written_and_whatever_waits_before_it() {
    let (greeting, framed) = (frame::request(6, "*IDN?"), frame::request(7, "RIG:STOP"));
    let stops = [
        "RIG:STOP",
        " :rig:stop \r",
        "RIG:STOP;*OPC?",
        "*CLS;*RST",
        "RIG:STAT?;*OPC;STOP",
        "RIG:RUN OFF",
        "RIG:RUN 0;*OPC?",
        "RIG:STAT?\nRIG:STOP",
        "PRED? 0.3\r\nASK:READ?\r\nSYST:ERR?\r\n\0*RST",
        "RIG:STAT?\nhalf a li\x18RIG:STOP",
        format!("*OPC\n\x18{greeting}\x18{framed}").leak().trim_end(),
    ];
    for (work, stop) in WORK.iter().flat_map(|work| stops.map(|stop| (work, stop))) {
        for feeds in 0.. {
            let (lab, _) = interrupted(work, feeds, stop);
            if lab.board.coming.is_some() {
                assert!(feeds > MIDST + 20, "{work}");
                break;
            }
            let lateness = lab.board.lateness;
            let case = format!("{stop:?} after {feeds} feeds of {work} was {lateness} late");
            assert!(lab.is_safe_since(usize::MAX) && lateness <= 5, "{case}");
        }
    }
}

#[test]
fn what_only_looks_like_a_stop_stops_nothing() {
    for lines in [
        "STUD:TAG \"a;RIG:STOP;b\"",
        "*OPC\nSTUD:TAG 'a;*RST;b'",
        "RIG:STAT?;:STUD:BUDG 5;STOP \"y < 0\"",
        "STUD:BUDG 5;STOP",
        "RIG:STAT?;:STOP",
        "RIG:STOP 1",
        "RIG:RUN",
        "RIG:RUN MAYBE",
        "*OPC\nRIG:STOPPED",
        "*OPC\nRIG:STOP\x18",
        "*OPC\nRIG:STOP;*O\x1aC",
        "*OPC\n\x1aRIG:STOP",
        "*OPC\n@7 RIG:STOP @00000000",
    ] {
        for work in WORK {
            let (mut lab, _) = interrupted(work, MIDST, lines);
            assert!(lab.board.coming.is_none() && !lab.is_safe_since(usize::MAX), "{lines:?}");
            assert!(lab.say("RIG:STAT?").starts_with("APPLIED"), "{lines:?}");
        }
    }
}

#[test]
fn a_start_that_waits_before_a_stop_is_refused_and_one_behind_it_is_not() {
    for start in ["RIG:STAR", "RIG:RUN ON", "RIG:APPL 0,ON,0.6", "RIG:TRY 0,1,0,0.6"] {
        for work in WORK {
            let lines = format!("{start}\nRIG:STOP\n{start}\n*OPC\n*RST").leak();
            let (mut lab, _) = interrupted(work, MIDST, lines);
            lab.run(20);
            assert!(lab.is_safe_since(lab.board.stop_read_at.unwrap()), "{start}");
            assert!(lab.say("SYST:ERR?").contains("a stop has come since"), "{start}");

            let (mut lab, _) = interrupted(work, MIDST, format!("*OPC\n*RST\n{start}").leak());
            lab.run(20);
            assert!(!lab.is_safe_since(lab.board.stop_read_at.unwrap()), "{start}");
            assert_eq!(lab.say("SYST:ERR:COUN?"), "0", "{start}");
        }
    }
}

fn tried() -> Lab {
    let mut lab = Lab::described();
    lab.ok(&format!("{HOLDING};STOP;TRY 0,1,0,0.5"));
    lab.run(200);
    lab
}

#[test]
fn a_stop_that_is_turned_away_and_never_sent_again_holds_for_a_run_that_had_yet_to_begin() {
    let (mut lab, work) = (tried(), "RIG:RUN ON;:PRED? 0.4");
    let stop = frame::request(7, "RIG:STOP").to_string().leak();
    lab.board.coming = Some((Event::Stop(stop.trim_end()), work.len() as u32 + 3));
    assert!(lab.say(work).contains("Busy"));
    lab.run(1000);
    assert!(lab.is_safe_since(lab.board.stop_read_at.unwrap()));
}

#[test]
fn a_stop_that_waits_leaves_a_trial_to_be_read() {
    let mut lab = tried();
    lab.board.coming = Some((Event::Stop("RIG:READ?\nRIG:STOP"), MIDST));
    assert_eq!(lab.say(WORK[0]).lines().nth(1), Some("0.5,0.5,12.5"));
}

#[test]
fn lines_that_wait_are_all_carried_out_in_order() {
    // Far more than a line's room, in lines of every length, and with work among them.
    let tag = |count: usize| "x".repeat(count % 40 + 1);
    let line = |count: usize| match count % 9 {
        0 => format!("PRED? 0.4;:STUD:TAG {};STAT?\r\n", tag(count)),
        _ => format!("{}STUD:TAG {};STAT?\n", " *OPC;".repeat(count % 7 * 33), tag(count)),
    };
    for work in WORK {
        let (mut lab, replies) =
            interrupted(work, MIDST, (0..60).map(line).collect::<String>().leak());
        let replies: Vec<&str> = replies.lines().skip(1).collect();
        assert_eq!((replies.len(), &*lab.say("SYST:ERR:COUN?")), (60, "0"));
        for (count, reply) in replies.iter().enumerate() {
            assert!(reply.contains(&format!("\"{}\"", tag(count))), "{count}: {reply}");
        }
    }
}
