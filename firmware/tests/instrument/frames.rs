//! Checksummed lines.

use paretino_firmware::wire::{CANCEL, code, frame};

use crate::support::*;

fn request(bench: &mut Bench, sequence: u32, command: &str) -> (i16, String) {
    let reply = bench.send(frame::request(sequence, command).to_string().as_bytes());
    let (number, code, values) = frame::reply(reply.trim_end().as_bytes()).unwrap();
    assert_eq!(number, sequence);
    (code, values.to_owned())
}

fn greeted(probes: usize) -> Bench<'static> {
    let mut bench = volatile();
    bench.tutorial(probes);
    request(&mut bench, 1, "*IDN?");
    bench
}

#[test]
fn a_repeated_request_has_no_second_effect() {
    let mut bench = greeted(0);
    for (sequence, command) in (2..).zip(["ASK?", "PROB:ADD? 0,0,1,1", "STUD:NEW 5"]) {
        let first = request(&mut bench, sequence, command);
        let after = bench.snapshot();
        assert_eq!(request(&mut bench, sequence, command), first);
        assert_eq!(bench.snapshot(), after);
    }
    assert!(request(&mut bench, 9, "ASK?").1.starts_with("3,"));
}

#[test]
fn a_device_that_has_restarted_says_so_until_it_is_greeted() {
    let mut bench = volatile();
    assert_eq!(request(&mut bench, 7, "STUD:NEW 5").0, code::RESTARTED);
    assert_eq!(request(&mut bench, 7, "STUD:NEW 5").0, code::RESTARTED);
    request(&mut bench, 8, "*IDN?");
    assert_eq!(request(&mut bench, 9, "STUD:NEW 5"), (0, String::new()));
}

#[test]
fn a_retry_during_a_suggestion_is_told_to_wait() {
    let mut bench = greeted(12);
    let replies = bench.send(frame::request(2, "ASK?").to_string().repeat(2).as_bytes());
    let codes: Vec<i16> =
        replies.lines().map(|line| frame::reply(line.as_bytes()).unwrap().1).collect();
    assert_eq!(codes, [code::BUSY, 0]);
    assert_eq!(bench.say("PROB:COUN?"), "13");
}

#[test]
fn no_damage_to_one_byte_makes_another_command() {
    let mut bench = greeted(1);
    bench.ok("ASK?");
    let before = bench.snapshot();
    // Were any of these obeyed, even in part, the study would show it.
    for command in ["TELL 2,1.5,2.5", "STUD:CLE", "STUD:TAG \";STUD:CLE;\""] {
        let line = frame::request(12, command).to_string().into_bytes();
        for at in 0..line.len() - 1 {
            let changed = (0..=255).filter(|byte: &u8| !byte.eq_ignore_ascii_case(&line[at]));
            for replacement in changed.map(|byte| vec![byte]).chain([vec![], vec![line[at]; 2]]) {
                bench.send(&[&line[..at], &replacement, &line[at + 1..], &[CANCEL]].concat());
                bench.board.milliseconds += 1000;
                assert_eq!(bench.snapshot(), before, "{command}: {replacement:?} at {at}");
            }
        }
    }
}

#[test]
fn the_middle_of_a_frame_is_no_plain_line() {
    let mut bench = greeted(1);
    let line = frame::request(12, "STUD:CLE").to_string().replace(' ', "\n");
    let replies = bench.send(line.as_bytes());
    assert_eq!(frame::reply(replies.lines().next().unwrap().as_bytes()).unwrap().1, code::DAMAGED);
    bench.board.milliseconds += 1000;
    assert_eq!(bench.say("PROB:COUN?"), "1");
}
