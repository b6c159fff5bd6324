//! Trouble that comes before any of a probe's setpoints is sent is not that probe's.

use crate::support::{BENCH, Lab};

/// The scale is asked for its errors before anything is set, and does not answer.
fn with_silent_scale() -> Lab {
    let mut lab = Lab::described();
    lab.world.borrow_mut().reply = "";
    lab.ok("BENC:NEW");
    lab.lend(&BENCH.replace(r#"0,"",0,"""#, r#"0,"",0,"E?""#));
    lab.ok("BENC:KEEP");
    lab
}

#[test]
fn an_instrument_that_cannot_be_set_up_stops_the_run_and_spends_no_probe() {
    let mut lab = with_silent_scale();
    lab.ok("RIG:STAR");
    lab.run(10_000);
    let state = lab.say("RIG:STAT?;CAUS?");
    assert!(state.starts_with("FAULT") && state.contains("did not answer `E?`"), "{state}");
    assert!(lab.say("PROB:COUN?;:PROB? 1").starts_with("1;1,PEND") && lab.is_safe_since(0));
}

#[test]
fn a_probe_that_the_host_has_vouched_for_is_still_near_when_it_is_tried_again() {
    let mut lab = with_silent_scale();
    lab.ok("STUD:MOVE x,0.1;:PROB:ADD? 0.3,0.3;REST 2,GUIDED,0,0.7;:RIG:STAR NEAR");
    lab.run(150);
    lab.world.borrow_mut().reply = "0\n";
    lab.run(5000);
    let probe = lab.ok("PROB? 2");
    assert!(probe.starts_with("2,MEAS"), "{probe}");
}

#[test]
fn a_setting_that_an_output_cannot_take_is_the_probe_s_own_failure() {
    let mut lab = Lab::described();
    lab.ok("STUD:RANG x,1.5,2.5,0.5;:RIG:STAR");
    lab.run(1000);
    assert!(lab.say("PROB? 1").starts_with("1,FAIL") && lab.is_safe_since(0));
}
