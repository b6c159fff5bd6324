//! `run`, with each rig that needs no port.

use std::collections::HashSet;

use crate::support::*;

#[test]
fn the_example_s_summary_agrees_with_closed_forms() {
    let lab = Lab::new(VLMOP2);
    let summary = lab.json("run s.toml");
    let probes = probes(&summary);
    assert_eq!(states(&probes), ["measured"; 50]);
    let values: Vec<Vec<f64>> = probes.iter().map(|probe| numbers(&probe["values"])).collect();
    for (probe, own) in probes.iter().zip(&values) {
        let well = |centre: f64| {
            (-numbers(&probe["setpoints"]).iter().map(|x| (x - centre).powi(2)).sum::<f64>()).exp()
                - 1.0
        };
        assert!(
            (own[0] - well(0.5_f64.sqrt())).abs() + (own[1] - well(-(0.5_f64.sqrt()))).abs()
                < 1e-12
        );
        let dominated =
            values.iter().any(|other| other != own && other[0] >= own[0] && other[1] >= own[1]);
        assert_eq!(probe["pareto"], !dominated);
    }
    let mut sorted = values;
    sorted.sort_by(|a, b| b[0].total_cmp(&a[0]));
    let strip = |(area, top): (f64, f64), y: &Vec<f64>| {
        (area + (y[0] + 1.0) * (y[1] - top).max(0.0), top.max(y[1]))
    };
    let area = sorted.iter().fold((0.0, -1.0), strip).0;
    assert!((summary["hypervolume"].as_f64().unwrap() - area).abs() < 1e-12);
    assert!(area > 0.328550, "PHYSBO's best tutorial run");
    assert!(summary["suggest_seconds"].as_f64().unwrap() > 0.0);

    assert_eq!(lab.probes("status s.run"), probes);
    let text = lab.run("status s.toml").ok();
    assert!(
        text.contains("+------")
            && text.lines().last().unwrap().starts_with("Balanced choice: probe")
    );
    // The front is symmetric, so the balanced choice is one of the two probes beside its middle.
    let lean = |probe: &serde_json::Value| {
        let values = numbers(&probe["values"]);
        values[0] - values[1]
    };
    let own = lean(&probes[summary["balanced"].as_u64().unwrap() as usize - 1]);
    let front = probes.iter().filter(|probe| probe["pareto"] == true);
    assert!(
        own.abs() < 0.1 && !front.map(lean).any(|other| other / own > 0.0 && other / own < 1.0)
    );
}

#[test]
fn a_finished_study_goes_on_as_if_it_had_had_the_budget() {
    let lab = Lab::new(VLMOP2);
    lab.run("run s.toml --budget 15 --seed 3 --method NDS").ok();
    let whole = lab.probes("run s.toml --seed 3 --method nds --out whole");
    assert_eq!(lab.probes("run s.toml"), whole, "the seed and the method hold");

    lab.edit("s.toml", "min = -2\nmax = 2", "min = 0.5\nmax = 3");
    let longer = lab.probes("run s.toml --budget 56");
    assert!(longer.iter().zip(&whole).all(|(a, b)| a["values"] == b["values"]));
    assert!(
        longer.len() == 56
            && longer[50..].iter().all(|probe| numbers(&probe["setpoints"])[0] >= 0.5)
    );
    lab.run("verify s.run").ok();
}

#[test]
fn a_table_rig_ends_cleanly_when_its_rows_are_spent() {
    let lab = Lab::new(
        "budget = 9\n[[setpoint]]\nname = \"x\"\n[[setpoint]]\nname = \"kind\"\n\
         [[objective]]\nname = \"y\"\ngoal = \"max\"\n[rig]\ntable = \"t.csv\"\n",
    );
    lab.write("t.csv", "kind,y,x\na,1,0.5\nb,,0.5\na,2,7\na,4,7\n");
    let summary = lab.json("run s.toml");
    assert_eq!(summary["ended"], "all candidates measured");
    let rows: HashSet<String> = probes(&summary)
        .iter()
        .map(|one| format!("{}{}", one["setpoints"], one["values"]))
        .collect();
    assert_eq!(rows, [r#"[0.5,"a"][1.0]"#, r#"[7.0,"a"][3.0]"#].map(String::from).into());
    lab.run("ask s.toml").fails(1, "all candidates measured");
}

#[test]
fn constraints_limits_and_moves_reach_the_device() {
    let lab = Lab::new(
        "budget = 30\nconstraints = [\"0.999 <= a + b + c <= 1\"]\n\
         setpoint = [{name = \"a\", min = 0, max = 1, step = 0.1, max_move = 0.3},\n\
         {name = \"b\", min = 0, max = 1, step = 0.1}, {name = \"c\", min = 0, max = 1, step = 0.1}]\n\
         [[objective]]\nname = \"y\"\ngoal = \"max\"\n[[limit]]\nname = \"p\"\nmax = 0.5\n\
         [rig]\ncommand = [\"sh\", \"-c\", \"echo $0 $0\"]\n",
    );
    let probes = lab.probes("run s.toml");
    let points: Vec<Vec<f64>> = probes.iter().map(|probe| numbers(&probe["setpoints"])).collect();
    assert!(
        points.iter().all(|point| point.iter().map(|x| (x * 10.0).round()).sum::<f64>() == 10.0)
    );
    assert!(points.windows(2).all(|pair| (pair[0][0] - pair[1][0]).abs() < 0.3 + 1e-9));
    assert!(probes.iter().all(|probe| probe["pareto"] == (probe["values"][0] == 0.5)));
}

#[test]
fn a_typing_slip_costs_nothing() {
    let lab = Lab::new(BY_HAND);
    let typed = "\n8o 1\n82\n82,1\n82,+1\n,5 3\n8,2e1\n1 2 3\n821 3.4\nfix 82.1 3.4\n70, 2 tt=1\n70, 2 t=30.4\nfail\nquit\n";
    let probes = probes(&lab.run_typing("run s.toml --json", typed).json());
    assert_eq!(states(&probes), ["measured", "measured", "failed", "pending"]);
    assert_eq!(
        [numbers(&probes[0]["values"]), numbers(&probes[1]["values"])],
        [[82.1, 3.4], [70.0, 2.0]]
    );
    assert_eq!(probes[1]["setpoints"][0], 30.4);
    lab.run_typing("run s.toml", "1 1\n2 2\n").fails(1, "the input has ended");
    assert_eq!(lab.probes("status s.run")[3]["values"][0], 1.0);
    lab.run("verify s.run").ok();
}

#[test]
fn fix_corrects_what_was_typed_last() {
    let lab = Lab::new(BY_HAND);
    lab.run("ask s.toml --count 3").ok();
    lab.run("tell s.toml 2 20 2").ok();
    lab.write("t.csv", "t,solvent,yield,cost\n50,water,40,4\n");
    lab.run("import s.toml t.csv").ok();
    lab.run_typing("run s.toml", "100 1\nfix 10 1\n300 3\nfix 30 3\nquit\n").ok();
    let yields = lab.probes("status s.run").into_iter().filter_map(|it| it["values"][0].as_f64());
    assert_eq!(Vec::from_iter(yields), [10.0, 20.0, 30.0, 40.0]);
}

#[test]
fn the_built_in_device_takes_1000_probes_of_32_setpoints() {
    let setpoints: String =
        (0..32).map(|at| format!("[[setpoint]]\nname = \"x{at}\"\nmin = 0\nmax = 1\n")).collect();
    let rest = &VLMOP2[VLMOP2.find("[[objective]]").unwrap()..];
    let lab = Lab::new(&format!("budget = 1000\n{setpoints}{rest}"));
    lab.run("run s.toml --method random --budget 999").ok();
    assert_eq!(lab.probes("run s.toml --method auto")[999]["origin"], "guided");
}

#[test]
fn compare_gives_each_method_s_runs() {
    let lab = Lab::new(VLMOP2);
    let table = lab.json("compare s.toml --seeds 3 --budget 25 --out c");
    let rows = table["methods"].as_array().unwrap();
    assert_eq!(
        rows.iter().map(|row| row["method"].as_str().unwrap()).collect::<Vec<_>>(),
        ["auto", "hvpi", "nds", "parego", "random"]
    );
    let alone =
        lab.json("run s.toml --budget 25 --method nds --seed 2")["hypervolume"].as_f64().unwrap();
    let mut volumes = numbers(&rows[2]["hypervolumes"]);
    assert!((volumes[1] - alone).abs() < 1e-12);
    volumes.sort_by(f64::total_cmp);
    assert_eq!(rows[2]["hypervolume"], volumes[1]);
    assert_eq!(lab.read("c/compare.html").matches("<svg").count(), 10);
}
