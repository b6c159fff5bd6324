//! A described bench on mock pins: what its journal keeps, whenever the power fails.

mod any_order;
#[path = "../instrument/support/flash.rs"]
mod flash;
mod interruptions;
mod moves;
mod support;
mod unsent;
mod waiting;

use support::{BENCH, Lab};

/// The input is wired to the output, so each probe's value is its rounded setpoint.
fn assert_whole(lab: &mut Lab, probes: u32) {
    for id in 1..=probes {
        let probe = lab.ok(&format!("PROB? {id}"));
        let numbers: Vec<f64> = probe.split(',').skip(5).map(|x| x.parse().unwrap()).collect();
        assert!((numbers[0] - numbers[1]).abs() <= 0.1 && (numbers[1] - numbers[2]).abs() < 1e-9);
        assert_eq!(numbers[1], (numbers[1] * 10.0).round() / 10.0, "{probe}");
        assert!(lab.ok(&format!("PROB:NOTE? {id}")).ends_with(",12.5"));
    }
}

#[test]
fn no_power_cut_parts_an_answer_from_its_note_or_leaves_an_output_unsafe() {
    let mut lab = Lab::described();
    let mut image = lab.board.flash.bytes.clone();
    lab.board.flash.trace.clear();
    lab.ok("RIG:STAR");
    lab.run(1000);
    for (step, &(offset, byte)) in lab.board.flash.trace.iter().enumerate() {
        image[offset] = byte;
        if step % 7 == 0 {
            let mut again = Lab::boot(&image);
            assert_eq!(again.world.borrow().levels[0], 1.0, "safe before anything else");
            assert_eq!(again.world.borrow().heard[0], "OFF");
            again.ok("RIG:STAR");
            again.run(1000);
            assert_whole(&mut again, 3);
            assert_eq!(again.world.borrow().levels.last(), Some(&1.0));
        }
    }
}

#[test]
fn a_reply_in_another_unit_is_no_reading_after_a_reset_until_it_is_accepted() {
    let mut lab = Lab::described();
    lab.ok("STUD:BUDG 1;:RIG:STAR");
    lab.run(1000);
    let mut lab = Lab::boot(&lab.board.flash.bytes);
    lab.world.borrow_mut().reply = "0.44 oz\n";
    lab.ok("STUD:BUDG 2;:RIG:STAR");
    lab.run(5000);
    assert!(lab.ok("PROB? 2").starts_with("2,FAIL") && lab.ok("PROB:NOTE? 2").contains("oz"));
    lab.ok("BENC:REL;:STUD:BUDG 3;:RIG:STAR");
    lab.run(5000);
    assert!(lab.ok("PROB:NOTE? 3").ends_with(",0.44"));
}

#[test]
fn a_bench_that_was_only_tried_never_measures_the_study() {
    let mut lab = Lab::described();
    lab.ok("BENC:NEW");
    lab.lend(BENCH);
    assert!(lab.say("RIG:TRY 0,1,0;:SYST:ERR?").contains("one finite number for each setpoint"));
    lab.ok("RIG:TRY 0,1,0,0.5");
    lab.run(500);
    assert_eq!(lab.ok("RIG:READ?;:PROB:COUN?;:BENC:SUM?"), "0.5,0.5,12.5;0;-1");
    assert!(lab.say("RIG:STAR;:SYST:ERR?").contains("not in place"));
    lab.say("RIG:TRY 0,1,0,1.5");
    lab.run(500);
    assert!(lab.say("RIG:CAUS?").starts_with("\"P0 takes 0 to 1, not 1.5\""));
    assert!(lab.world.borrow().levels.iter().all(|level| [0.5, 1.0].contains(level)));
}

#[test]
fn a_run_that_only_ever_leads_to_a_reset_is_not_resumed_for_ever() {
    let mut lab = Lab::described();
    lab.ok("RIG:CONF 500,1,0,ON;STAR");
    let was_driven = [(); 5].map(|()| {
        lab = Lab::boot(&lab.board.flash.bytes);
        lab.run(100);
        lab.world.borrow().levels.iter().any(|&level| level < 1.0)
    });
    assert_eq!(was_driven, [true, true, true, false, false]);
    assert!(lab.ok("RIG:CAUS?").contains("reset again and again"));
}

#[test]
fn the_stored_journal_of_a_bench_opens_whole() {
    let mut lab = Lab::boot(include_bytes!("../fixtures/journal-1-bench.bin"));
    assert_whole(&mut lab, 3);
    lab.run(500);
    assert!(lab.ok("RIG:STAT?").starts_with("APPLIED"));
    assert_eq!(lab.world.borrow().levels.last(), Some(&0.5));
}
