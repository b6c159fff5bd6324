//! Plain lines, as from a terminal.

use paretino_firmware::wire::{CANCEL, LOST};

use crate::support::*;

#[test]
fn a_session_by_hand() {
    let mut bench = volatile();
    assert_eq!(bench.send(b""), "", "no banner");
    assert_eq!(bench.say("*IDN?"), format!("Paretino,mock,ABC,{}", env!("CARGO_PKG_VERSION")));
    let quiet = "STUD:NEW 50,12345\r\nstudy:setpoint \"temp\",30,120,0.5\rStud:Obj 'yield',max\n";
    assert_eq!(bench.send(quiet.as_bytes()), "");
    bench.ok(":STUDY:OBJECTIVE  \"cost\" , MINIMUM ");
    let asked = bench.ok("ASK?");
    let temperature: f64 = asked.strip_prefix("1,").unwrap().parse().unwrap();
    assert!((30.0..=120.0).contains(&temperature) && (temperature * 2.0).fract() == 0.0);
    bench.ok("TELL 1.0E+0,82.1,+3.4");
    assert_eq!(
        bench.ok("PROB? 1"),
        format!("1,MEAS,INIT,0,1,{temperature},{temperature},82.1,3.4")
    );
    assert_eq!(bench.ok("FRON?;HYP? 80.1,5.4"), format!("1;{}", (82.1 - 80.1) * (5.4 - 3.4)));
}

#[test]
fn measurements_outlive_all_but_clear() {
    let mut bench = volatile();
    bench.tutorial(2);
    let before = bench.snapshot();
    bench.ok("*RST;*CLS");
    assert!(bench.error("STUD:NEW 5").starts_with("-221,"));
    assert_eq!(bench.snapshot(), before);
    assert_eq!(bench.ok("STUD:CLE;NEW 5;:PROB:COUN?"), "0");
}

#[test]
fn a_refused_command_has_its_standard_number_and_changes_nothing() {
    let mut bench = volatile();
    bench.tutorial(1);
    bench.ok("ASK?");
    let before = bench.snapshot();
    for (line, error) in [
        ("STUD:SET 1", "-113,\"Undefined header\""),
        ("TELL 2,1", "-109,\"Missing parameter;parameter 3 is missing\""),
        ("TELL 2,1,2,3", "-108,"),
        ("TELL 2,1,x", "-104,"),
        ("TELL 2.5,1,2", "-104,"),
        ("TELL 9,1,2", "-222,\"Data out of range;there is no probe 9\""),
        ("TELL 1,1,2", "-221,"),
        ("TELL 2,1,2,AT,0", "-109,"),
        ("STUD:OBJ \"a,MAX", "-102,"),
        ("STUD:OPT method,best", "-224,"),
        ("STUD:BUDG 9999", "-225,"),
        ("STUD:CLE now", "-108,"),
        ("RIG:STAR", "-241,"),
        ("ASK:FETC?", "-221,"),
    ] {
        let got = bench.error(line);
        assert!(got.starts_with(error), "{line}: {got}");
    }
    assert_eq!(bench.snapshot(), before);
}

#[test]
fn the_status_registers_follow_ieee_488_2() {
    let mut bench = volatile();
    assert_eq!(bench.say("*ESR?;*ESR?;*STB?;*TST?;*WAI;*OPC?"), "128;0;0;0;1");
    bench.say("*ESE 33;*SRE 96;NONSENSE");
    assert_eq!(bench.say("*ESE?;*SRE?;*STB?"), format!("33;32;{}", 4 + 32 + 64));
    assert_eq!(bench.say("*OPC;*ESR?;*CLS;*STB?"), "33;0");
    (0..20).for_each(|_| drop(bench.say("NONSENSE")));
    assert_eq!(bench.say("SYST:ERR:COUN?"), "8");
    let errors: Vec<String> = (0..9).map(|_| bench.say("SYST:ERR:NEXT?")).collect();
    assert_eq!(
        errors[6..],
        ["-113,\"Undefined header\"", "-350,\"Queue overflow\"", "0,\"No error\""]
    );
}

#[test]
fn numbers_are_read_in_every_form_that_the_standards_give() {
    let mut bench = volatile();
    for (mask, expected) in [
        ("32.4", "32"),
        ("3.25 E +1", "33"),
        ("#h21", "33"),
        ("#Q17", "15"),
        ("#B101", "5"),
        ("-0.4", "0"),
    ] {
        assert_eq!(bench.ok(&format!("*ESE {mask};*ESE?")), expected);
    }
    for mask in ["255.5", "-1", "NAN", "#H100"] {
        assert!(bench.error(&format!("*SRE {mask}")).starts_with("-222,"), "{mask}");
    }
    bench.ok("STUD:NEW 5;SETP x,0,1;OBJ y,MAX;LIM a,NINFinity,1;LIM b,0,INFINITY;OPT warp,0.4");
    bench.ok("ASK?");
    assert!(bench.error("TELL 1.2,0,0,0").starts_with("-104,"), "an id is never rounded");
    assert_eq!(bench.ok("TELL 1,0,-1e300,1e300;FRON?"), "1");
}

#[test]
fn noise_and_broken_lines_never_change_a_study() {
    let mut bench = volatile();
    bench.tutorial(1);
    bench.ok("ASK?");
    let before = bench.snapshot();
    let overlong = format!("TELL 2,1,2{};STUD:CLE\n", " ".repeat(LINE_LENGTH));
    for bytes in [
        b"\xff\x00\xfe\x80\r\nAT\r\nAT+GCAP\r\nATE0 V1\r~\x00x\xf0~\n".as_slice(),
        overlong.as_bytes(),
        &[b"TELL 2,1,2", &[CANCEL][..], b"\n"].concat(),
        &[b"TELL 2,1,2", &[LOST][..], b"5\n"].concat(),
        b"TELL 2,1,\x002\n",
        b"TELL 2,1,2TELL 2,1,2.5\n",
    ] {
        assert_eq!(bench.send(bytes), "");
        assert_eq!(bench.snapshot(), before, "{}", bytes.escape_ascii());
    }
    bench.say("*CLS");
    assert!(
        bench
            .error(overlong.trim_end())
            .contains("-363,\"Input buffer overrun;the most bytes in a line are 256")
    );
    bench.send(b"TELL 2,1,2");
    bench.board.milliseconds += 60_000;
    bench.send(b"\n");
    assert_eq!(bench.snapshot(), before, "a half line from long ago");
    assert_eq!(bench.send(b"\xff\x00*OPC?\n"), "1\n", "boot noise before a command");
}

#[test]
fn text_stays_text() {
    let mut bench = volatile();
    let category = r#""=a,""b"";STUD:CLE @ é水""#;
    bench.ok(&format!("STUD:NEW 5;CAT 'it''s',{category};OBJ y,MAX"));
    assert_eq!(bench.ok("ASK?"), format!("1,{category}"));
    assert_eq!(bench.ok(&format!("PROB:ADD? {category},2;:STUD:NAM?")), "2;\"it's\",\"y\"");
    assert!(bench.error("PROB:ADD? \"other\",2").starts_with("-224,"));
}

#[test]
fn an_operator_s_steps_work_on_the_wire() {
    let mut bench = volatile();
    bench.ok("STUD:NEW 9;SETP a,0.01,10,LOG;LIST b,1,2,5;MOVE a,3;OBJ y,MAX;LIM p,-INF,5;CONS -INF,8,1,1");
    bench.ok("ASK?;ASK?;ASK?");
    bench.ok("TELL 3,7,1,AT,0.5,2;TELL 1,9.9E37,1;FAIL 2;PROB:ADD? 1,1,8,6;ADD? 2,1,1,1");
    assert!(bench.ok("PROB? 3").ends_with(",0.5,2,7,1"));
    assert!(bench.ok("PROB? 1").starts_with("1,FAIL,"));
    assert_eq!(bench.ok("FRON?"), "3", "probe 4 is better, but breaks the limit");
    assert_eq!(bench.ok("RETR 3;FRON?"), "5");
    let mean: f64 = bench.ok("PRED? 1,1").split(',').next().unwrap().parse().unwrap();
    assert!((4.5..=8.0).contains(&mean), "{mean}");
}

#[test]
fn a_slow_suggestion_can_be_polled() {
    let (mut polled, mut plain) = (volatile(), volatile());
    polled.tutorial(20);
    plain.tutorial(20);
    let feeds = polled.board.feeds;
    assert_eq!(polled.send(b"ASK:STAR\nASK:READ?\n"), "0\n", "answered while it computes");
    assert!(polled.board.feeds > feeds + 60, "the watchdog is fed meanwhile");
    assert_eq!(polled.ok("ASK:READ?"), "1");
    assert_eq!(polled.ok("ASK:FETC?"), plain.ok("ASK?"));
}

#[test]
fn a_poll_never_overtakes_the_reply_to_an_earlier_line() {
    let (mut eager, mut patient) = (volatile(), volatile());
    eager.tutorial(12);
    patient.tutorial(12);
    for query in ["FRON?", "PRED? 0,0", "STUD:CHEC?", "ASK?", "ASK:STAR;FETC?"] {
        let expected = format!("{}\n{}", patient.say(query), patient.say("ASK:READ?"));
        assert_eq!(eager.say(&format!("{query}\nASK:READ?")), expected);
    }
}

#[test]
fn a_study_too_large_is_refused_with_what_would_fit() {
    let mut bench = volatile();
    let error = bench.error("STUD:NEW 1000;SETP a,0,1;OBJ y,MAX;:ASK?");
    let fits = error.strip_prefix("-225,\"Out of memory;study too large: ").unwrap();
    let fits: u32 = fits.split(' ').next().unwrap().parse().unwrap();
    assert!(bench.error(&format!("STUD:BUDG {}", fits + 1)).starts_with("-225,"));
    assert_eq!(bench.ok(&format!("STUD:BUDG {fits};CHEC?")), fits.to_string());

    bench.ok("STUD:NEW 5;OBJ y,MAX");
    (0..7).for_each(|index| drop(bench.ok(&format!("STUD:SETP x{index},0,1"))));
    assert!(bench.error("ASK?").ends_with("together are 7\""), "a TELL would not fit a line");
}
