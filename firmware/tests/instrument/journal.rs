//! The study in flash.

use crate::support::*;

const CAPACITY: usize = 32 * 1024;
/// Written by format 1. It must open for ever, so it is never made anew.
const FIXTURE: &[u8] = include_bytes!("../fixtures/journal-1.bin");

fn restart<const UNIT: usize>(bench: &mut Bench<UNIT>) -> Bench<'static, UNIT> {
    boot(MockBoard { flash: Some(bench.flash().clone()), ..MockBoard::default() })
}

fn survives_a_reset<const UNIT: usize>() {
    let flash = Some(MockFlash::<UNIT>::holding(&[0; CAPACITY], CAPACITY));
    let mut bench = boot(MockBoard { flash, ..MockBoard::default() });
    bench.tutorial(14);
    bench.ok("RETR 3;STUD:OPT method,nds;BUDG 40;:ASK?");
    let mut restarted = restart(&mut bench);
    assert_eq!(restarted.snapshot(), bench.snapshot());
    assert!(restarted.ok("PROB? 15").starts_with("15,PEND,"));
    assert_eq!(restarted.ok("TELL 15,0,0;ASK?"), bench.ok("TELL 15,0,0;ASK?"));
}

#[test]
fn a_study_and_its_pending_probe_survive_a_reset_on_any_flash() {
    survives_a_reset::<1>();
    survives_a_reset::<4>();
    survives_a_reset::<32>();
}

#[test]
fn the_stored_image_of_format_1_opens_whole() {
    let mut bench = with_flash(FIXTURE, CAPACITY);
    assert_eq!(bench.ok("STUD:STAT?"), "\"fixture\",7,20,7,3,2,1");
    assert_eq!(
        bench.ok("STUD:NAM?"),
        "\"temp\",\"flow\",\"solvent\",\"yield\",\"cost\",\"pressure\""
    );
    let probes: Vec<String> = (1..=7).map(|id| bench.ok(&format!("PROB? {id}"))).collect();
    let states: Vec<&str> = probes.iter().map(|probe| &probe[2..6]).collect();
    assert_eq!(states, ["MEAS", "MEAS", "FAIL", "RETR", "MEAS", "MEAS", "PEND"]);
    assert!(probes[1].ends_with(",30.4,2,\"water\",61.5,2.25,1"));
    assert_eq!(probes[4], "5,MEAS,ADD,0,5,75,5,\"a \"\"b\"\"\",75,5,\"a \"\"b\"\"\",90,9,7");
    assert_eq!(bench.ok("FRON?"), "1,2");
    assert!(bench.ok("TELL 7,1,1,1;ASK?").starts_with("8,"));
}

#[test]
fn a_later_format_is_left_alone_until_cleared() {
    let mut image = FIXTURE.to_vec();
    image[4..8].copy_from_slice(&[2, 0, !2, !0]);
    let mut bench = with_flash(&image, CAPACITY);
    assert!(bench.error("STUD:NEW 5").contains("cannot read"));
    assert!(bench.ok("*TST?;SYST:STOR?").starts_with("1;UNREADABLE,"));
    assert!(bench.flash().trace.is_empty());
    assert!(bench.ok("STUD:CLE;NEW 5;:SYST:STOR?").starts_with("FLASH,"));
}

#[test]
fn flash_that_takes_no_writes_is_found_out() {
    let mut dead = MockFlash::<4>::holding(&[], CAPACITY);
    dead.ignores_writes = true;
    let mut bench = boot(MockBoard { flash: Some(dead), ..MockBoard::default() });
    assert!(bench.ok("SYST:STOR?").starts_with("VOLATILE,"));
    bench.tutorial(3);

    let mut bench = with_flash(&[], CAPACITY);
    bench.tutorial(1);
    bench.ok("ASK?");
    bench.flash().ignores_writes = true;
    assert!(bench.error("TELL 2,0,0").starts_with("-250,"), "it is not acknowledged");
    assert!(bench.ok("PROB? 2;SYST:STOR?").starts_with("2,MEAS,"));
}

#[test]
fn a_pending_probe_can_be_told_however_full_the_journal_is() {
    let mut bench = with_flash(&[], 2048);
    TUTORIAL.iter().for_each(|line| drop(bench.ok(line)));
    assert!(bench.error("ASK?").contains("study too large: 3 probes would fit"));
    bench.ok("STUD:BUDG 3;:ASK?;ASK?");
    assert!((0..999).any(|_| bench.error("STUD:BUDG 3").starts_with("-254,")));
    let long = -1.234_567_890_123_456_7e-100;
    (1..=2).for_each(|id| {
        drop(bench.ok(&format!("TELL {id},{long:e},{long:e},AT,{long:e},{long:e}")))
    });
    assert_eq!(restart(&mut bench).snapshot(), bench.snapshot());
}
