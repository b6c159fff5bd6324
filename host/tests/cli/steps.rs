//! One step at a time.

use serde_json::json;

use crate::support::*;

#[test]
fn probes_are_answered_in_any_order() {
    let lab = Lab::new(BY_HAND);
    let asked = lab.probes("ask s.toml --count 4");
    assert!(
        asked.iter().enumerate().all(|(at, one)| asked[..at]
            .iter()
            .all(|other| other["setpoints"] != one["setpoints"]))
    );
    for step in [
        "tell s.toml 3 -1.5 -2e-3 --at t=30.4",
        "fail s.toml 1",
        "tell s.toml 4 nan 1",
        "tell s.toml 3 -1.5 -2e-3",
    ] {
        lab.run(step).ok();
    }
    lab.run_words(&[
        "tell",
        "s.toml",
        "new",
        "500",
        "0",
        "--at",
        "T=50",
        "--at",
        "solvent=wet ether",
    ])
    .ok();
    let probes = lab.probes("status s.run");
    assert_eq!(states(&probes), ["failed", "pending", "measured", "failed", "measured"]);
    assert_eq!(
        (&probes[2]["setpoints"][0], &probes[2]["asked"]),
        (&json!(30.4), &asked[2]["setpoints"])
    );
    assert_eq!(lab.json("status s.run")["front"], json!([5, 3]));

    lab.run("retract s.toml 5").ok();
    lab.run("tell s.toml 3 15 2 --correct").ok();
    let summary = lab.json("status s.run");
    assert_eq!(
        (&summary["front"], &summary["probes"][4]["values"]),
        (&json!([3]), &json!([500.0, 0.0]))
    );
    assert_eq!(
        (&summary["probes"][2]["values"], &summary["probes"][2]["setpoints"][0]),
        (&json!([15.0, 2.0]), &json!(30.4))
    );
    lab.run("ask s.toml").ok();
    lab.run("verify s.run").ok();
}

#[test]
fn a_wrong_step_is_refused_and_leaves_no_trace() {
    let lab = Lab::new(BY_HAND);
    lab.run("ask s.toml --count 2").ok();
    lab.run("tell s.toml 1 1 2").ok();
    let before = lab.read("s.run/run.jsonl");
    for (step, message) in [
        ("tell s.toml 2 1", "expected 2 values (yield, cost), but got 1"),
        ("tell s.toml 2 1,5 2", "`1,5` is not a number"),
        ("tell s.toml 9 1 2", "there is no probe 9"),
        ("tell s.toml 1 1 3", "--correct replaces it"),
        ("tell s.toml 2 1 3 --correct", "no result to correct"),
        ("tell s.toml 2 1 2 --at solvnt=water", "did you mean `solvent`?"),
        ("tell s.toml 2 1 2 --at solvent=watr", "did you mean `water`?"),
        ("tell s.toml new 1 2 --at t=40", "`solvent` needs a value"),
        ("fail s.toml 1", "already has another result"),
        ("retract s.toml 0", "there is no probe 0"),
        ("status absent", "is no run folder"),
    ] {
        lab.run(step).fails(2, message);
    }
    assert_eq!(lab.read("s.run/run.jsonl"), before);
}

#[test]
fn predict_includes_the_latest_measurement() {
    let lab = Lab::new(BY_HAND);
    for t in [30, 45, 60, 75] {
        lab.run(&format!("tell s.toml new {} {} --at t={t} solvent=water", 2 * t, 200 - t)).ok();
    }
    let predict = || lab.json("predict s.run t=110 solvent=water")["predictions"][0].clone();
    let before = predict();
    lab.run("tell s.toml new 220 90 --at t=110 solvent=water").ok();
    let after = predict();
    assert!((after["mean"].as_f64().unwrap() - 220.0).abs() < 2.0, "{after}");
    assert!(after["deviation"].as_f64() < before["deviation"].as_f64());
}

#[test]
fn an_edit_that_changes_the_meaning_is_refused_by_name() {
    let lab = Lab::new(BY_HAND);
    lab.run("tell s.toml new 1 2 --at t=40 solvent=water").ok();
    let before = lab.read("s.run/run.jsonl");
    for (from, to, field) in [
        ("goal = \"min\"", "goal = \"max\"", "`goal` of `cost`"),
        ("°C", "K", "`unit` of `t`"),
        ("name = \"t\"", "name = \"u\"", "`name` or order of the setpoints"),
        ("\"yield\"", "\"purity\"", "`name` or order of the objectives"),
        ("\"water\", ", "", "`solvent` = water, which its `values` rules out"),
        ("budget", "seed = 4\nbudget", "`seed`"),
    ] {
        lab.write("s.toml", BY_HAND.replace(from, to));
        lab.run("ask s.toml").fails(2, field);
    }
    assert_eq!(lab.read("s.run/run.jsonl"), before);
    lab.write("s.toml", BY_HAND.replace("[\"water\"", "[\"oil\", \"water\""));
    lab.run("ask s.toml").ok();
    assert_eq!(lab.probes("status s.run")[0]["setpoints"], json!([40.0, "water"]));
}
