//! Readings that are missing, repeated, wild or drifting.

use serde_json::{Value, json};

use crate::experiments::unit_study;
use crate::support::*;

fn field(probes: &[Value], name: &str) -> Value {
    probes.iter().map(|probe| probe[name].clone()).collect()
}

fn import(lab: &Lab, header: &str, rows: impl Iterator<Item = String>) -> Ran {
    lab.write("t.csv", format!("{header}\n{}", rows.map(|row| row + "\n").collect::<String>()));
    lab.run("import s.toml t.csv")
}

#[test]
fn a_dash_is_a_reading_not_taken_and_can_be_told_later() {
    let lab = Lab::new(BY_HAND);
    lab.run("ask s.toml --count 3").ok();
    lab.run("tell s.toml 1 - -").fails(2, "fail the probe");
    for words in ["1 82.1 -", "1 82.1 -", "2 50 4", "3 nan -"] {
        lab.run(&format!("tell s.toml {words}")).ok();
    }
    let probes = lab.probes("status s.run");
    assert_eq!(states(&probes), ["measured", "measured", "failed"]);
    assert_eq!(
        (&probes[0]["values"], field(&probes, "pareto")),
        (&json!([82.1, null]), json!([false, true, false]))
    );
    lab.run("tell s.toml 1 70 3").fails(2, "another result");
    lab.run("report s.run").ok();
    let filled = &lab.probes("tell s.toml 1 yield=- cost=3")[0];
    assert_eq!((&filled["values"], &filled["pareto"]), (&json!([82.1, 3.0]), &json!(true)));
    lab.run("ask s.toml --count 3").ok();
    lab.run("verify s.run").ok();
}

#[test]
fn an_empty_cell_counts_the_rest_of_its_row_and_a_failed_row_stays_failed() {
    let (lab, header) = (Lab::new(BY_HAND), "t,solvent,yield,cost");
    let rows =
        ["40,water,40,", "60,water,60,N/A", "80,water,80,nan", "100,water,,5", "120,water,120,6"];
    assert!(
        import(&lab, header, rows.map(String::from).into_iter()).ok().contains("3 lack a reading")
    );
    let probes = lab.probes("status s.run");
    assert_eq!(states(&probes), ["measured", "measured", "failed", "measured", "measured"]);
    let mean =
        lab.json("predict s.run t=50 solvent=water")["predictions"][0]["mean"].as_f64().unwrap();
    assert!((mean - 50.0).abs() < 3.0, "{mean}");

    lab.write("e.csv", lab.run("export s.run").ok());
    lab.run("import s.toml e.csv --out copy").ok();
    assert_eq!(lab.probes("status copy"), probes);
    import(&lab, header, rows.iter().map(|row| row.replace("N/A", "2"))).ok();
    let probes = lab.probes("status s.run");
    assert_eq!((probes.len(), &probes[1]["values"]), (5, &json!([60.0, 2.0])));
}

#[test]
fn a_gap_reaches_the_formulas_that_need_it_and_every_kind_of_rig() {
    let study = format!("{BY_HAND}[[limit]]\nname = 'heat'\nmax = 9\nformula = 'cost * 2'\n");
    let expected = json!([7.0, null, null]);
    let typed = Lab::new(&study).run_typing("run s.toml --budget 1 --json", "7 -\n").json();
    let script = Lab::new(&format!("{study}[rig]\ncommand = ['sh', '-c', 'echo 7 -']"))
        .json("run s.toml --budget 1");
    let lab = Lab::new(&format!("{study}[rig]\ntable = 't.csv'"));
    lab.write("t.csv", "t,solvent,yield,cost\n40,water,6,\n40,water,8,\n");
    for summary in [typed, script, lab.json("run s.toml")] {
        assert_eq!(
            (&summary["probes"][0]["values"], &summary["probes"][0]["state"]),
            (&expected, &json!("measured"))
        );
    }
    assert_eq!(lab.json("predict s.run t=40 solvent=water")["predictions"][1]["mean"], Value::Null);
    assert!(lab.run("status s.run").ok().contains("No probe has every reading"));
}

#[test]
fn replicates_are_judged_together_everywhere() {
    let lab = Lab::new(&unit_study("", "x", "goal = 'max'"));
    let rows = [5, 12, 4, 5, 9, 10, 9, 10].into_iter().enumerate();
    import(&lab, "x,y", rows.map(|(at, y)| format!("{},{y}", [0.2, 0.8][at / 4]))).ok();
    let summary = lab.json("status s.run");
    assert_eq!((&summary["front"], &summary["balanced"]), (&json!([5, 6, 7, 8]), &json!(5)));
    let [low, high] = [1, 4].map(|at| summary["probes"][at]["estimates"][0].as_f64().unwrap());
    assert!((6.4..8.0).contains(&low) && (8.0..9.6).contains(&high), "{low}, {high}");
    assert!(lab.run("export s.run").ok().contains("2,0.2,12,measured,false"));
    lab.run("report s.run").ok();
    for text in [lab.run("status s.run").ok(), lab.read("s.run/report.html")] {
        assert!(text.contains("5, 6, 7, 8 *") && text.contains(" ± "), "{text}");
    }
}

#[test]
fn without_noise_the_front_is_that_of_the_readings() {
    let summary = Lab::new(VLMOP2).json("run s.toml");
    let all: Vec<Vec<f64>> =
        probes(&summary).iter().map(|probe| numbers(&probe["values"])).collect();
    let is_beaten = |own: &Vec<f64>| {
        all.iter().any(|other| other != own && other[0] >= own[0] && other[1] >= own[1])
    };
    assert_eq!(
        field(&probes(&summary), "pareto"),
        all.iter().map(|own| !is_beaten(own)).collect::<Value>()
    );
    assert_eq!(summary["modelled"], json!([]));
}

#[test]
fn wild_readings_are_named_and_never_recommended() {
    let lab = Lab::new(&unit_study("", "x", "goal = 'max'"));
    let row = |at: u32| {
        format!(
            "{},{}",
            f64::from(at) / 10.0,
            match at {
                3 => 1e50,
                7 => -9999.0,
                _ => at.into(),
            }
        )
    };
    assert!(import(&lab, "x,y", (1..=10).map(row)).err.contains("probe 3 (y), probe 7 (y)"));
    let summary = lab.json("status s.run");
    assert_eq!((&summary["front"], &summary["probes"][2]["wild"]), (&json!([10]), &json!(["y"])));
    assert!(summary["hypervolume"].as_f64() < Some(10.0));
    lab.write("s.toml", unit_study("model.warp = false", "x", "goal = 'max'"));
    lab.run("ask s.toml").ok();
    assert_eq!(lab.json("status s.run")["front"], json!([3]));
}

#[test]
fn a_reading_that_the_model_reins_in_is_named_until_it_is_confirmed() {
    let lab = Lab::new(&unit_study("", "x", "goal = 'max'"));
    let row = |at: u32| format!("{},{}", f64::from(at) / 10.0, if at == 4 { 400 } else { at });
    import(&lab, "x,y", (1..=10).map(row));
    let remark = "Readings that stand alone: probe 4 (y).";
    assert!(lab.run("predict s.run x=0.4").err.contains(remark));
    assert!(lab.run("status s.run").ok().contains(remark));
    lab.run("tell s.toml new 401 --at x=0.4").ok();
    let again = lab.run("predict s.run x=0.4 --json");
    assert_eq!(again.err, "");
    assert!(again.json()["predictions"][0]["mean"].as_f64() > Some(300.0));
}

#[test]
fn a_far_reading_that_is_believed_for_want_of_a_neighbour_is_named_until_it_is_confirmed() {
    let remark = "Readings that nothing confirms: probe 9 (y).";
    // The others would read 31 at the far setpoint.
    for (top, far, is_named) in
        [("", 3100, true), ("", 31, false), ("model.warp = false", 3100, false)]
    {
        let lab = Lab::new(&unit_study(top, "x", "goal = 'max'"));
        let near =
            (1..=8).map(|at| format!("{},{}", f64::from(at) / 40.0, 27.0 + f64::from(at) / 10.0));
        import(&lab, "x,y", near.chain([format!("1,{far}")]));
        let there = lab.run("predict s.run x=1 --json");
        assert_eq!(there.err.contains(remark), is_named, "{top} {far}: {}", there.err);
        let mean = there.json()["predictions"][0]["mean"].as_f64().unwrap();
        assert!((mean / f64::from(far) - 1.0).abs() < 0.05, "{top} {far}: {mean}");
        assert_eq!(lab.run("status s.run").ok().contains(remark), is_named, "{top} {far}");
        lab.run(&format!("tell s.toml new {} --at x=1", far + 1)).ok();
        assert_eq!(lab.run("predict s.run x=1").err, "");
    }
}

#[test]
fn a_prediction_from_readings_that_have_not_varied_says_so() {
    let lab = Lab::new(&unit_study("", "x", "goal = 'max'"));
    let remark = "have not varied yet: y.";
    for (x, reading, is_said) in [(0.1, 5, true), (0.2, 5, true), (0.3, 5, true), (0.4, 6, false)] {
        lab.run(&format!("tell s.toml new {reading} --at x={x}")).ok();
        let far = lab.run("predict s.run x=0.9");
        assert_eq!(far.err.contains(remark), is_said, "{x}: {}", far.err);
        // The page draws a model from three readings on.
        if x >= 0.3 {
            lab.run("report s.run").ok();
            assert_eq!(lab.read("s.run/report.html").contains(remark), is_said, "{x}");
        }
    }
}

#[test]
fn a_trend_is_pointed_out_and_drift_recommends_for_now() {
    let rows = |fall: f64| {
        let mut random = fastrand::Rng::with_seed(1);
        (0..30).map(move |at| {
            let (x, time) = (random.f64(), f64::from(at) / 30.0);
            format!(
                "{x},{}",
                -(x - 0.2 - 0.6 * fall * time).powi(2) - fall * time + 0.003 * random.f64()
            )
        })
    };
    let [steady, ageing] = [0.0, 1.0].map(|fall| {
        let lab = Lab::new(&unit_study("drift = false", "x", "goal = 'max'"));
        import(&lab, "x,y", rows(fall)).ok();
        lab
    });
    assert!(!steady.run("status s.run").ok().contains("drift"));
    assert!(ageing.run("status s.run").ok().contains("y has been falling with time"));
    ageing.edit("s.toml", "false", "true");
    let summary = ageing.json("status s.run");
    let chosen = &summary["probes"][summary["balanced"].as_u64().unwrap() as usize - 1];
    assert!((numbers(&chosen["setpoints"])[0] - 0.8).abs() < 0.15, "{chosen}");
    assert_eq!(summary["trends"], json!([]));
    ageing.run("ask s.toml --budget 32 --count 2").ok();
    ageing.run("verify s.run").ok();
}
