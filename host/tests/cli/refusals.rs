//! `max_move` on a rig that refuses settings, and so stays where it was.

use std::sync::{Arc, Mutex};

use crate::support::*;

/// An instrument that refuses an `x` above 55. The lab's rig stands at 50, 50.
struct Picky {
    lab: Lab,
    mock: Mock,
    /// The largest step that either setpoint has made.
    largest: Arc<Mutex<f64>>,
}

impl Picky {
    fn new(seed: u32) -> Self {
        let (largest, mut now) = (Arc::new(Mutex::new(0.0_f64)), [50.0; 2]);
        let seen = largest.clone();
        let mock = Mock::on_socket(move |line| {
            let Some((name, value)) = line.split_once(' ') else {
                return Some((now[0] + now[1]).to_string());
            };
            let (at, value) = (usize::from(name == "Y"), value.parse::<f64>().unwrap());
            if at == 0 && value > 55.0 {
                return Some("ERR".into());
            }
            let mut seen = seen.lock().unwrap();
            *seen = seen.max((value - std::mem::replace(&mut now[at], value)).abs());
            Some("OK".into())
        });
        let lab = Lab::new(&format!(
            "budget = 12
            seed = {seed}
            setpoint = [
                {{name = 'x', min = 0, max = 100, step = 1, max_move = 10}},
                {{name = 'y', min = 0, max = 100, step = 1, max_move = 10}},
            ]
            objective = [{{name = 'sum', goal = 'max'}}]
            [rig]
            port = '{}'
            set = ['X {{x}}', 'Y {{y}}']
            read = 'SUM?'
            ack = 'OK'
            quiet = 0.005
            max_failures = 12",
            mock.port
        ));
        lab.run("tell s.toml new 0 --at x=0 --at y=0").ok();
        lab.run("tell s.toml new 100 --at x=50 --at y=50").ok();
        Self { lab, mock, largest }
    }

    /// The rig gives a reading where it stands, after which its failures are recorded at once.
    fn proven(seed: u32) -> Self {
        let picky = Self::new(seed);
        picky.lab.run("ask s.toml --at x=50 --at y=51").ok();
        picky.lab.run("run s.toml --budget 3").ok();
        picky
    }

    fn ask(&self, x: u32, y: u32) {
        self.lab.run(&format!("ask s.toml --at x={x} --at y={y}")).ok();
    }

    #[track_caller]
    fn assert_no_jump(&self) {
        assert!(*self.largest.lock().unwrap() <= 10.0, "{:?}", self.mock.heard());
    }

    #[track_caller]
    fn assert_run_needs_no_jump_or_step_back(&self) {
        let probes = self.lab.probes("run s.toml");
        self.assert_no_jump();
        assert_eq!(self.mock.numbers("X ").len(), probes.len() - 2, "no setting but the probes'");
    }
}

#[test]
fn a_run_moves_on_from_where_the_rig_has_stayed() {
    for seed in 0..3 {
        let picky = Picky::proven(seed);
        picky.ask(60, 61);
        picky.assert_run_needs_no_jump_or_step_back();
        let verified = picky.lab.run("verify s.run").ok();
        assert!(verified.contains("2 probes added"), "{verified}");
    }
}

#[test]
fn so_does_a_run_whose_rig_has_never_given_a_reading() {
    for seed in 0..3 {
        let picky = Picky::new(seed);
        picky.ask(60, 60);
        picky.assert_run_needs_no_jump_or_step_back();
    }
}

#[test]
fn a_pending_probe_that_counted_on_a_refused_one_is_not_sent() {
    let picky = Picky::proven(0);
    picky.ask(60, 61);
    picky.ask(55, 71);
    let probes = picky.lab.probes("run s.toml --budget 6");
    picky.assert_no_jump();
    assert_eq!(states(&probes)[3..5], ["failed", "retracted"]);
}

#[test]
fn a_probe_that_is_failed_by_hand_has_not_moved_the_rig() {
    for (id, command) in
        [(4, "run s.toml --budget 8"), (5, "run s.toml --budget 8"), (5, "apply s.run 1")]
    {
        let picky = Picky::proven(0);
        [61, 71, 81].into_iter().for_each(|y| picky.ask(50, y));
        picky.lab.run(&format!("retract s.toml {}", 9 - id)).ok();
        picky.lab.run(&format!("fail s.toml {id}")).ok();
        let ran = picky.lab.run(command);
        assert_eq!(
            ran.err.contains("but the rig may stand at x = 50, y = 71"),
            id == 5,
            "{}",
            ran.err
        );
        ran.ok();
        picky.assert_no_jump();
    }
}

#[test]
fn a_max_move_that_is_new_since_a_failure_gets_a_warning() {
    let picky = Picky::proven(0);
    picky.ask(60, 61);
    picky.lab.run("run s.toml --budget 4").ok();
    picky.lab.edit("s.toml", "max_move = 10", "max_move = 3");
    let err = picky.lab.run("run s.toml --budget 5").err;
    let warning = "counts from x = 60, y = 61, but the rig may stand at x = 50, y = 51";
    assert!(err.contains(warning), "{err}");
}

#[test]
fn neither_apply_nor_a_retraction_takes_a_refused_setting_for_reached() {
    for steps in [&["apply s.run 1"][..], &["retract s.toml 4", "run s.toml --budget 7"]] {
        let picky = Picky::proven(1);
        picky.ask(60, 41);
        picky.lab.run("run s.toml --budget 4").ok();
        steps.iter().for_each(|step| drop(picky.lab.run(step).ok()));
        picky.assert_no_jump();
    }
}
