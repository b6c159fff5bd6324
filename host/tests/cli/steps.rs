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
        ("fail s.toml 1", "error: probe 1 already has another result"),
        ("retract s.toml 0", "error: there is no probe 0"),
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

#[test]
fn readings_are_taken_by_name_shown_back_and_doubted() {
    let lab = Lab::new(&BY_HAND.replace("goal = \"max\"", "goal = \"max\"\nunit = \"%\""));
    lab.run("ask s.toml --count 5 --out far/away").ok();
    let told = lab.run("tell far/away 1 cost=3.4 Yield=80 --at t=304");
    assert!(told.err.contains("warning: t = 304 is far outside its range of 30 to 120"));
    assert!(told.ok().contains("gives yield = 80 %, cost = 3.4 (measured"));
    for step in ["2 cost=-3 81 --at t=29.5", "3 82 3.1"] {
        let told = lab.run(&format!("tell far/away {step}"));
        assert!(told.status == Some(0) && told.err.is_empty(), "{}", told.err);
    }
    assert!(
        lab.run("tell far/away 4 821 3")
            .err
            .contains("yield = 821 is far outside the range of the other readings, 80 to 82")
    );
    assert_eq!(lab.probes("status far/away")[1]["values"], json!([81.0, -3.0]));
    lab.run("tell far/away 5 yield=1").fails(2, "expected 1 value (cost), but got 0");
    lab.run("tell far/away 5 yield=1 yield=2").fails(2, "`yield` is given twice");
    lab.run("tell far/away 5 yeild=1 2").fails(2, "did you mean `yield`?");
    std::fs::remove_file(lab.path("s.toml")).unwrap();
    lab.run("tell far/away 5 1 2").fails(2, "the study file of far/away cannot be found");
}

#[test]
fn a_formula_is_worked_out_wherever_values_come_in() {
    let study = BY_HAND.replace(
        "goal = \"min\"",
        "goal = \"min\"\nformula = \"t / yield + (solvent == 'Wet Ether')\"",
    );
    let lab = Lab::new(&study);
    assert_eq!(
        lab.probes("tell s.toml new 8 --at t=40 solvent=water")[0]["values"],
        json!([8.0, 5.0])
    );
    lab.run("tell s.toml new 8 cost=5 --at t=40 solvent=water").fails(2, "`cost` has a formula");
    lab.write("t.csv", "t,solvent,yield\n60,wet ether,20\n");
    assert_eq!(lab.probes("import s.toml t.csv")[0]["values"], json!([20.0, 4.0]));
    lab.run("ask s.toml --count 2").ok();
    lab.run("fail s.toml 3").ok();
    lab.write("all.csv", lab.run("export s.run").ok());
    lab.run("import s.toml all.csv --out copy").ok();
    assert_eq!(lab.run("export copy").ok(), lab.read("all.csv"));
    lab.edit("s.toml", "t / yield", "2 * t / yield");
    lab.run("ask s.toml").fails(2, "`formula` of `cost` changed");
}

#[test]
fn the_largest_budget_is_taken_and_no_count_exceeds_its_whole() {
    let lab = Lab::new(VLMOP2);
    lab.run("ask s.toml --budget 10000 --count 4").ok();
    let resumed = lab.run("run s.toml --budget 3");
    let words = "4 probes, past the budget of 3";
    assert!(resumed.err.contains(words) && resumed.ok().contains(words));
    lab.run("tell s.toml new 0 0 --at x1=0 x2=0").ok();
    let verified = lab.run("verify s.run").ok();
    assert!(
        verified.contains("not covered:\n- the readings")
            && verified.contains("not suggested by a device: 5")
    );
}
