//! `max_move` on a board by itself, after probes that have failed.

use crate::support::Lab;

#[test]
fn a_pending_probe_that_counted_on_one_that_was_never_set_is_withdrawn() {
    let mut lab = Lab::described();
    // The output takes 0 to 1, so the rig stays at 0.9 when probe 2 fails.
    lab.ok("STUD:RANG x,0,2,0.1;MOVE x,0.2;BUDG 3");
    lab.ok("PROB:REST 1,GUIDED,0,0.9;REST 2,GUIDED,0,1.1;REST 3,GUIDED,0,1.3;:RIG:STAR");
    lab.run(3000);
    let states = [1, 2, 3].map(|id| lab.say(&format!("PROB? {id}"))[2..6].to_owned());
    assert_eq!(states, ["MEAS", "FAIL", "RETR"]);
}

#[test]
fn a_board_withdraws_none_of_its_own_suggestions() {
    let mut random = fastrand::Rng::with_seed(1);
    for most in ["0.1", "0.15", "0.2", "0.33"] {
        let mut lab = Lab::described();
        lab.ok(&format!("STUD:RANG x,0,0.9,0;MOVE x,{most};BUDG 20;:RIG:CONF 5,1,0,ON,20;STAR"));
        for _ in 0..200 {
            lab.world.borrow_mut().reply = if random.bool() { "OVLD\n" } else { "12.5 g\n" };
            lab.run(30);
        }
        assert!(lab.say("RIG:STAT?").starts_with("DONE"), "{most}: {}", lab.say("RIG:CAUS?"));
        let probes: String = (1..=20).map(|id| lab.say(&format!("PROB? {id}"))).collect();
        assert!(probes.matches("FAIL").count() > 3 && !probes.contains("RETR"), "{probes}");
    }
}
