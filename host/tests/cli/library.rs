//! The crate's library, beside its command.

use paretino::{Answer, ErrorKind, Options, State, Study};
use serde_json::json;

use crate::support::*;

fn kept(lab: &Lab) -> Options {
    let mut options = Options::default();
    options.out = Some(lab.path("s.run"));
    options
}

#[test]
fn it_runs_a_rig_on_a_port_to_the_probes_of_the_command() {
    let (lab, sim) = (Lab::new(VLMOP2), Server::sim());
    let mut options = kept(&lab);
    options.port = Some(sim.port.clone());
    let mut study = Study::open(lab.path("s.toml"), &options).unwrap();
    assert_eq!(study.run().unwrap(), "budget spent");
    assert_eq!(study.ask().unwrap_err().kind(), ErrorKind::Ended);
    let expected = lab.json("run s.toml --out alone");
    assert_eq!(lab.probes("status s.run"), probes(&expected));
    assert_eq!(
        study.front().unwrap().iter().map(|probe| json!(probe.id)).collect::<Vec<_>>(),
        expected["front"].as_array().unwrap()[..]
    );
    lab.run("verify s.run").ok();
}

#[test]
fn between_its_calls_the_folder_is_free_and_is_kept_whole() {
    let lab = Lab::new(BY_HAND);
    let mut study = Study::open(lab.path("s.toml"), &kept(&lab)).unwrap();
    let probes = study.ask_many(3, &[("solvent", "water".into())], &[]).unwrap();
    assert_eq!(probes[0].setpoints[1], "water".into());
    lab.run("tell s.toml 1 5 6").ok();
    assert_eq!(study.tell(1, &Answer::new([7.0, 8.0])).unwrap_err().kind(), ErrorKind::Input);
    std::fs::remove_file(lab.path("s.run/run.jsonl")).unwrap();
    let id = study
        .add(&Answer::new([1.0]).with("yield", None).at("t", 44.0).at("solvent", "wet ether"))
        .unwrap();
    let recorded = lab.probes("status s.run");
    assert_eq!(
        json!([recorded[0]["values"], recorded[id as usize - 1]["values"]]),
        json!([[5.0, 6.0], [null, 1.0]])
    );
    study.retract(1).unwrap();
    assert_eq!(study.probes().unwrap()[0].state, State::Retracted);
}

#[test]
fn another_study_in_memory_does_not_take_a_board_s_probes_for_its_own() {
    let (sim, mut options) = (Server::sim(), Options::default());
    options.port = Some(sim.port.clone());
    let open = |options: &Options| Study::from_toml(VLMOP2, &[], options).unwrap();
    open(&options).run().unwrap();
    assert!(open(&options).ask().unwrap_err().to_string().contains("--overwrite"));
    options.overwrite = true;
    assert_eq!(open(&options).ask().unwrap().id, 1);
}

#[test]
fn a_board_that_is_swapped_in_with_another_study_is_refused_at_every_call() {
    let (lab, first, second) = (Lab::new(VLMOP2), Server::sim(), Server::sim());
    lab.run(&format!("ask s.toml --seed 7 --port {}", second.port)).ok();
    lab.plug(&first.port);
    let mut options = Options::default();
    options.port = Some(lab.path("port").display().to_string());
    let mut study = Study::from_toml(VLMOP2, &[], &options).unwrap();
    study.ask().unwrap();
    lab.unplug(first);
    lab.plug(&second.port);
    for _ in 0..2 {
        assert!(study.ask().unwrap_err().to_string().contains("holds another study"));
    }
    drop(study);
    assert_eq!(second.query("PROB:COUN?"), "1");
}

#[test]
fn a_study_that_another_has_put_on_the_board_is_neither_asked_nor_told() {
    for asks in [false, true] {
        let (sim, mut options) = (Server::sim(), Options::default());
        let (port, intruder) = shared(&sim);
        options.port = Some(port);
        let mut study = Study::from_toml(VLMOP2, &[], &options).unwrap();
        study.ask().unwrap();
        intruder.send(ANOTHER_STUDY).unwrap();
        let error = match asks {
            true => study.ask().unwrap_err(),
            false => study.tell(1, &Answer::new([0.5, 0.5])).unwrap_err(),
        };
        assert!(error.to_string().contains("no longer holds this run"), "{error}");
        let states: Vec<_> = study.probes().unwrap().iter().map(|probe| probe.state).collect();
        assert_eq!(states, [if asks { State::Pending } else { State::Measured }]);
    }
}

#[test]
fn a_probe_on_the_front_says_whether_it_is_still_allowed() {
    let lab = Lab::new(BY_HAND);
    let mut study = Study::open(lab.path("s.toml"), &kept(&lab)).unwrap();
    for t in [40.0, 70.0, 110.0] {
        study.add(&Answer::new([t, t]).at("t", t).at("solvent", "water")).unwrap();
    }
    let mut allowed = || -> Vec<(u32, bool)> {
        study.front().unwrap().iter().map(|probe| (probe.id, probe.allowed)).collect()
    };
    assert_eq!(allowed(), [(3, true), (2, true), (1, true)]);
    lab.edit("s.toml", "max = 120", "max = 100");
    assert_eq!(allowed(), [(3, false), (2, true), (1, true)]);
    lab.write("s.toml", format!("constraints = [\"t >= 50\"]\n{}", lab.read("s.toml")));
    assert_eq!(allowed(), [(3, false), (2, true), (1, false)]);
}
