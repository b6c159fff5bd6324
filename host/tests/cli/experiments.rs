//! Mixtures, rules, targets, given setpoints and `stop_when`, from a study file.

use serde_json::{Value, json};

use crate::support::*;

const MIXTURE: &str = include_str!("../../examples/mixture.toml");
const BATCH: &str = include_str!("../../examples/batch.toml");

/// Each of the letters is a setpoint from 0 to 1, and `y` is worked out from them.
pub fn unit_study(top: &str, letters: &str, objective: &str) -> String {
    let setpoints = letters.chars().map(|name| format!("{{name = \"{name}\", min = 0, max = 1}},"));
    format!(
        "{top}\nbudget = 30\nsetpoint = [{}]\nobjective = [{{name = \"y\", {objective}}}]\nrig.command = [\"true\"]\n",
        setpoints.collect::<String>()
    )
}

fn setpoints(probes: &[Value]) -> Vec<Vec<f64>> {
    probes.iter().map(|probe| numbers(&probe["setpoints"])).collect()
}

#[test]
fn the_mixture_example_obeys_all_its_constraints_and_verifies() {
    let lab = Lab::new(MIXTURE);
    lab.run("run s.toml --budget 17").ok();
    let probes = lab.probes("run s.toml");
    assert_eq!(probes, lab.probes("run s.toml --out whole"));
    for x in setpoints(&probes) {
        assert!(
            (x.iter().sum::<f64>() - 1.0).abs() < 1e-12 && x.contains(&0.0) && x[3] <= 0.5 * x[0],
            "{x:?}"
        );
    }
    lab.run("verify s.run").ok();
    let tried = numbers(&lab.json("try s.toml fibre=0.1")["setpoints"]);
    assert!(tried[2..] == [0.0, 0.1] && (tried[0] + tried[1] - 0.9).abs() < 1e-12, "{tried:?}");
}

#[test]
fn constraints_that_conflict_are_named_and_no_others() {
    let all = r#"constraints = ["a * b >= 0.3", "c <= 0.9", "a + b + c = 1"]"#;
    let lab = Lab::new(&unit_study(all, "abc", "goal = 'max'"));
    let refused = lab.run("ask s.toml");
    assert!(
        refused.err.contains("`a * b >= 0.3`") && !refused.err.contains("c <= 0.9"),
        "{}",
        refused.err
    );
    refused.fails(2, "conflicts with `a + b + c = 1`");
    assert!(!lab.path("s.run").exists());
}

#[test]
fn a_rule_that_is_added_withdraws_what_it_forbids() {
    let lab = Lab::new(&unit_study("constraints = []", "ab", "goal = 'max', formula = 'a + b'"));
    lab.run("ask s.toml --at a=0.9 --at b=0.9").ok();
    lab.edit("s.toml", "[]", "['a * b <= 0.1']");
    let probes = lab.probes("run s.toml");
    assert!(probes[0]["reason"].as_str().unwrap().contains("a * b <= 0.1"));
    assert!(setpoints(&probes[1..]).iter().all(|x| x[0] * x[1] <= 0.1 + 1e-14));
    assert!(lab.run("verify s.run").ok().contains("1 probe with every setpoint given"));
}

#[test]
fn a_target_is_met_from_either_side_and_can_be_moved() {
    let objective = "goal = 'target', target = 1.3, formula = 'exp(a) * (1.2 - b^2)'";
    let lab = Lab::new(&unit_study("", "ab", objective));
    for (edit, target) in [("1.3", 1.3), ("2.5", 2.5)] {
        lab.edit("s.toml", "1.3", edit);
        let summary = lab.json(if target == 1.3 { "run s.toml" } else { "status s.run" });
        let miss = |probe: &Value| (probe["values"][0].as_f64().unwrap() - target).abs();
        let least = probes(&summary).iter().map(miss).fold(f64::MAX, f64::min);
        assert_eq!(
            miss(&summary["probes"][summary["balanced"].as_u64().unwrap() as usize - 1]),
            least
        );
        assert!(target != 1.3 || least < 0.003);
    }
    for (objective, cause) in
        [("goal = 'target'", "`target`"), ("goal = 'max', target = 1", "goal = \"target\"")]
    {
        Lab::new(&unit_study("", "a", objective)).run("ask s.toml").fails(2, cause);
    }
}

#[test]
fn a_batch_shares_its_oven_and_a_given_setpoint_is_kept() {
    let (lab, sim) = (Lab::new(BATCH), Server::sim());
    let mut ovens = Vec::new();
    for budget in [4, 8, 12, 16] {
        let batch = setpoints(&lab.probes(&format!(
            "ask s.toml --count 4 --same OVEN --at dopant=1.25 --port {}",
            sim.port
        )));
        assert!(batch.iter().all(|x| x[0] == batch[0][0] && x[2] == 1.25));
        assert!((1..4).all(|at| !batch[..at].contains(&batch[at])));
        ovens.push(batch[0][0]);
        lab.run(&format!("run s.toml --budget {budget} --port {}", sim.port)).ok();
    }
    assert!(ovens.iter().any(|&oven| oven != ovens[0]));
    // The board is asked behind the tool's back, and is read back.
    assert!(sim.query("STUD:BUDG 16;BUDG 24;:ASK:AT? time,30").starts_with("17,"));
    lab.run(&format!("run s.toml --budget 20 --port {}", sim.port)).ok();
    assert_eq!(lab.json("verify s.run")["suggestions"], 20);
}

#[test]
fn a_given_setpoint_that_is_forbidden_is_refused_by_its_cause() {
    let lab =
        Lab::new(&format!("constraints = [\"if solvent == 'water' then t <= 100\"]\n{BY_HAND}"));
    for (flags, cause) in [
        ("--at t=121", "outside its range of 30 to 120"),
        ("--at solvent=oil", "no category `oil`"),
        ("--at t=110 --at solvent=water", "obey the constraint `if solvent"),
        ("--at yield=3", "no setpoint `yield`"),
        ("--count 2 --same oven", "no setpoint `oven`"),
    ] {
        lab.run(&format!("ask s.toml {flags}")).fails(2, cause);
    }
    assert_eq!(lab.probes("ask s.toml --at t=110")[0]["setpoints"], json!([110.0, "wet ether"]));
}

#[test]
fn a_run_ends_at_the_first_probe_that_is_good_enough_until_that_is_edited() {
    let lab = Lab::new(&unit_study(
        "stop_when = 'y >= 1.9 and a > 0'",
        "ab",
        "goal = 'max', formula = 'a + b'",
    ));
    let summary = lab.json("run s.toml");
    let met: Vec<bool> =
        probes(&summary).iter().map(|probe| probe["values"][0].as_f64() >= Some(1.9)).collect();
    assert_eq!(met.iter().position(|&met| met), Some(met.len() - 1));
    assert!(summary["ended"] == "stop_when" && lab.json("status s.run")["ended"] == "stop_when");
    assert_eq!(lab.probes("run s.toml").len(), met.len());
    lab.run("ask s.toml").fails(1, &format!("probe {} meets `stop_when`", met.len()));
    lab.edit("s.toml", "1.9", "2.5");
    assert_eq!(lab.probes("run s.toml").len(), 30);
    lab.run("verify s.run").ok();
    for (text, cause) in [("z > 1", "no setpoint or reading `z`"), ("y", "expected")] {
        Lab::new(&unit_study(&format!("stop_when = '{text}'"), "a", "goal = 'max'"))
            .run("ask s.toml")
            .fails(2, cause);
    }
}

#[test]
fn a_board_by_itself_ends_there_too() {
    let (lab, sim) = (Lab::new(&format!("stop_when = 'voltage > 11.9'\n{ONBOARD}")), Server::sim());
    let summaries = [(); 2].map(|()| lab.json(&format!("run s.toml --port {}", sim.port)));
    assert!(summaries.iter().all(|summary| summary["ended"] == "stop_when"));
    assert!(probes(&summaries[0]).len() < 50 && probes(&summaries[0]) == probes(&summaries[1]));
}
