//! Commands, trips, stops and resets in any order.

use crate::support::{BENCH, Event, Lab, SAFE};

const SEEDS: u64 = 150;
const LINES: &str = "RIG:STAR | RIG:STAR | RIG:STAR NEAR | RIG:RUN ON | RIG:STOP | RIG:RUN OFF | *RST \
    | RIG:APPL 5,ON,0.5 | RIG:APPL 50,OFF,0.7 | RIG:APPL 5,ON,0.9 | RIG:TRY 20,2,5,0.4 | RIG:TRY 0,1,0,0.1 \
    | RIG:CONF 20,2,5,ON | RIG:CONF 0,1,0,OFF | RIG:READ? | PRED? 0.5 | FRON? | ASK? | ASK:STAR \
    | RETR 1 | RETR 3 | FAIL 2 | FAIL 4 | PROB:REST 2,INIT,0,0.6 | STUD:BUDG 5 | STUD:BUDG 9 \
    | STUD:STOP \"y > 0.65\" | STUD:MOVE x,0.2 | BENC:REL | BENC:KEEP";

fn probes(lab: &mut Lab) -> Vec<String> {
    let count: u32 = lab.say("PROB:COUN?").parse().unwrap();
    (1..=count).map(|id| lab.say(&format!("PROB? {id}"))).collect()
}

fn state(lab: &mut Lab) -> String {
    lab.say("RIG:STAT?").split(',').next().unwrap().to_owned()
}

fn act(lab: &mut Lab, random: &mut fastrand::Rng) -> String {
    let mut line = || random.choice(LINES.split('|').map(str::trim).collect::<Vec<_>>()).unwrap();
    let lines = [line(), line(), line()];
    match random.u32(..20) {
        0 => {
            lab.say("STUD:CLE;*CLS");
            lab.describe();
            "new study".to_owned()
        }
        1 if lab.say("*CLS;BENC:NEW;:SYST:ERR:COUN?") == "0" => {
            lab.lend(BENCH);
            "lend".to_owned()
        }
        2..=3 => {
            *lab = Lab::boot(&lab.board.flash.bytes);
            "reset".to_owned()
        }
        4..=7 => {
            lab.run(random.u32(..300));
            "wait".to_owned()
        }
        choice => {
            let lines = lines[..random.usize(1..=3)].join(if choice % 2 == 0 { ";" } else { "\n" });
            lab.say(&lines);
            lines
        }
    }
}

#[test]
fn the_rig_is_as_the_board_says_and_its_readings_are_right_and_kept() {
    let (mut readings, mut trips) = (0, 0);
    for seed in 0..SEEDS {
        let (mut lab, random) = (Lab::described(), &mut fastrand::Rng::with_seed(seed));
        let mut story = Vec::new();
        for _ in 0..40 {
            story.push(act(&mut lab, random));
            if random.u32(..8) == 0 {
                story.push("surge".to_owned());
                lab.board.coming = Some((Event::Surge, random.u32(..20)));
                lab.say("PRED? 0.5");
                lab.run(40);
                if let Some(count) = lab.end_surge() {
                    assert!(lab.is_safe_since(count) && state(&mut lab) == "FAULT", "{story:?}");
                    trips += 1;
                }
            }
            let levels = lab.world.borrow().levels.clone();
            // A bench that is only lent leaves its host to answer for a trial.
            let lent = if story.iter().any(|step| step == "lend") { 0.1 } else { SAFE };
            let is_allowed = |level| [SAFE, lent].contains(level) || (0.25..=0.75).contains(level);
            assert!(levels.iter().all(is_allowed), "{story:?}");
            if ["IDLE", "DONE", "FAULT", "TRIED"].contains(&&*state(&mut lab)) {
                assert!(lab.is_safe_since(usize::MAX), "{story:?}");
                let mut again = Lab::boot(&lab.board.flash.bytes);
                again.run(20);
                assert!(again.is_safe_since(0), "{story:?}");
                assert_eq!(probes(&mut again), probes(&mut lab), "{story:?}");
            }
        }
        // The input is wired to the output.
        for probe in probes(&mut lab).iter().filter(|probe| probe.contains("MEAS")) {
            let numbers: Vec<f64> = probe.split(',').skip(5).map(|x| x.parse().unwrap()).collect();
            let [asked, sent, read] = numbers[..] else { panic!("{probe}") };
            assert!(
                (asked - sent).abs() <= 0.1 && (sent - read).abs() < 1e-9,
                "{probe}: {story:?}"
            );
            readings += 1;
        }
    }
    assert!(readings > SEEDS / 2 && trips > SEEDS, "{readings} {trips}");
}
