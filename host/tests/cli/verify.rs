//! `verify`, on records that are not what the algorithm would have written.

use serde_json::{Value, json};

use crate::support::*;

const RECORD: &str = "s.run/run.jsonl";

/// With no grid, so that other fits often give another probe.
fn run_of(budget: u32) -> Lab {
    let lab = Lab::new(
        "budget = 20
        setpoint = [{name = 'x1', min = -2, max = 2}, {name = 'x2', min = -2, max = 2}]
        objective = [{name = 'f1', goal = 'max'}, {name = 'f2', goal = 'max'}]
        rig.function = 'vlmop2'",
    );
    lab.run(&format!("run s.toml --budget {budget}")).ok();
    lab
}

/// A probe's line in the record, and the same with the state of models that were never fitted.
fn with_and_without_fits(lab: &Lab, id: u32) -> (String, String) {
    let record = lab.read(RECORD);
    let line = record.lines().find(|line| line.contains(&format!("\"ask\",\"id\":{id},"))).unwrap();
    let mut event: Value = serde_json::from_str(line).unwrap();
    for model in event["inheritance"]["models"].as_array_mut().unwrap() {
        model.as_array_mut().unwrap().fill(json!(0));
    }
    (line.to_owned(), event.to_string())
}

#[test]
fn the_first_altered_setpoint_is_named() {
    let lab =
        Lab::new(&VLMOP2.replace("function = \"vlmop2\"", "function = \"vlmop2\"\nnoise = 0.05"));
    lab.run("run s.toml --budget 20").ok();
    let verdict = lab.json("verify s.run");
    assert_eq!((&verdict["suggestions"], &verdict["other_fits"]), (&json!(20), &json!([])));
    lab.edit(RECORD, "\"id\":14,\"setpoints\":[", "\"id\":14,\"setpoints\":[0.01,0],\"was\":[");
    lab.run("verify s.run").fails(1, "probe 14 differs: `x1` is recorded as 0.01");
}

#[test]
fn a_probe_that_the_recorded_fits_do_not_give_is_named() {
    let mut named = 0;
    for id in 11..20 {
        let (steady, forgetful) = (run_of(id + 1), run_of(id));
        let (kept, lost) = with_and_without_fits(&forgetful, id);
        forgetful.edit(RECORD, &kept, &lost);
        let go_on = format!("run s.toml --budget {}", id + 1);
        let next = |lab: &Lab| lab.probes(&go_on)[id as usize]["setpoints"].take();
        let expected = if next(&steady) == next(&forgetful) { vec![] } else { vec![id + 1] };
        named += expected.len();

        // One device went on without the fits that its record holds, and the other's record loses them.
        forgetful.edit(RECORD, &lost, &kept);
        let (kept, lost) = with_and_without_fits(&steady, id);
        steady.edit(RECORD, &kept, &lost);
        for lab in [steady, forgetful] {
            assert_eq!(lab.json("verify s.run")["other_fits"], json!(expected), "{id}");
            let is_said = lab.run("verify s.run").ok().contains(&format!("without it: {}", id + 1));
            assert_eq!(is_said, !expected.is_empty(), "{id}");
        }
    }
    assert!(named > 0);
}
