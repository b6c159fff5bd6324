//! Study files that are wrong, and ones that are merely saved another way.

use crate::support::*;

#[test]
fn a_mistake_gets_its_line_and_its_cause() {
    let lab = Lab::new("");
    let rig = |keys: &str| format!("goal = \"min\"\n[rig]\n{keys}");
    let last = "goal = \"min\"";
    for (from, to, message) in [
        ("budget", "budgte", "line 1: unknown key `budgte` in the study; did you mean `budget`?"),
        ("budget = 20", "", "line 1: the study needs `budget`"),
        ("= 20", "= 0", "line 1: budget 0: the budget must be from 1 to 10000"),
        ("= 20", "= 99999999999", "line 1: `budget` is too large"),
        ("= 20", "= \"2o\"", "line 1: `budget` must be a whole number, 0 or more, not \"2o\""),
        (
            "initial = 4",
            "method = \"pareg\"",
            "line 2: `method` cannot be `pareg`; did you mean `parego`?",
        ),
        (
            "initial = 4",
            "constraints = [\"t >= 0\", \"t <= 10\"]",
            "line 2: constraint `t <= 10`: empty region",
        ),
        ("initial = 4", "constraints = [\"solvent <= 1\"]", "can only be compared"),
        ("initial = 4", "candidates = \"absent.csv\"", "absent.csv: cannot be read"),
        ("min = 30", "min = 300", "line 6: setpoint `t`: min must not be above max"),
        ("min = 30", "min = 0\nlog = true", "line 7: setpoint `t`: a log axis needs a min above 0"),
        ("min = 30", "min = nan", "line 6: `min` must be a finite number"),
        ("min = 30\n", "", "line 3: [[setpoint]] needs `min` and `max`"),
        ("step = 0.5", "step = 0,5", "line 8: "),
        ("step = 0.5", "step = 0", "line 8: `step` must be above 0"),
        ("step = 0.5", "step = 1\npoints = 3", "line 9: `points` cannot go with `step`"),
        ("\"wet ether\"", "2", "line 11: `values` must be all numbers or all text"),
        ("\"wet ether\"", "\"a\\nb\"", "line 11: `values` holds the control character"),
        ("\"cost\"", "\"t\"", "line 16: objective `t`: that name is taken"),
        (
            last,
            "goal = \"min\"\nseed = 1",
            "line 18: unknown key `seed` in [[objective]]; it belongs at the top",
        ),
        (
            last,
            "goal = \"min\"\n[parego]\nweights = [1]",
            "line 19: `weights` needs one number for each objective",
        ),
        (
            last,
            "goal = \"min\"\n[nds]\nrank_max = 0",
            "line 19: `rank_max`: rank_max must be at least 1",
        ),
        (
            last,
            &rig("function = \"kita\"\ncommand = [\"a\"]"),
            "line 20: `command` cannot go with `function`",
        ),
        (last, &rig("function = \"viennet\""), "line 19: `function` viennet gives 3 objectives"),
        (
            last,
            &rig("port = \"a\"\nset = \"T {temp}\"\nread = \"R?\""),
            "line 20: `set` names no setpoint `temp`",
        ),
        (last, &rig("port = \"a\"\nset = \"T {t}\"\nread = \"R?\""), "never sends `solvent`"),
    ] {
        lab.write("s.toml", BY_HAND.replace(from, to));
        lab.run("run s.toml").fails(2, message);
    }
    let many: String =
        (0..31).map(|at| format!("[[setpoint]]\nname = \"x{at}\"\nmin = 0\nmax = 1\n")).collect();
    lab.write("s.toml", format!("{BY_HAND}{many}"));
    lab.run("run s.toml").fails(2, "setpoint `x30`: a study takes at most 32 setpoints");
    assert!(!lab.path("s.run").exists());
}

#[test]
fn it_reads_the_same_however_it_is_saved() {
    let study = BY_HAND.replace("step = 0.5", "log = true");
    let lab = Lab::new(&study);
    let expected = lab.probes("ask s.toml --count 3");
    let shouted = study.replace("[[objective]]\nname = \"cost", "[[Objective]]\nNAME = \"cost");
    for (index, bytes) in [
        format!("\u{feff}{}", study.replace('\n', "\r\n")).into_bytes(),
        format!("\u{feff}{study}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        study.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        study.chars().map(|c| c as u8).collect(),
        shouted
            .replace("budget", "Budget")
            .replace("\"max\"", "\"MAXIMISE\"")
            .replace("true", "True")
            .into_bytes(),
    ]
    .into_iter()
    .enumerate()
    {
        lab.write("s.toml", bytes);
        assert_eq!(lab.probes(&format!("ask s.toml --count 3 --out {index}")), expected);
        assert!(lab.run(&format!("status {index}")).ok().contains("°C"));
    }
}

#[test]
fn every_option_changes_the_suggestions() {
    let lab = Lab::new("");
    let mut seen = Vec::new();
    for (index, (top, sections)) in [
        ("", ""),
        ("initial = 6", ""),
        ("method = \"hvpi\"", ""),
        ("method = \"nds\"", ""),
        ("method = \"nds\"\nscore = \"pi\"", ""),
        ("method = \"nds\"\nscore = \"ts\"", ""),
        ("method = \"nds\"", "[nds]\nrank_max = 1"),
        ("method = \"parego\"", ""),
        ("method = \"parego\"", "[parego]\nweights = [1, 3]"),
        ("method = \"parego\"", "[parego]\nweights_discrete = 3"),
        ("method = \"parego\"", "[parego]\nweight_min = 0.1\nweight_sum = 1"),
        ("method = \"parego\"", "[parego]\nextreme = \"max\""),
        ("", "[model]\nkernel = \"gaussian\""),
        ("", "[model]\nshared_length = true"),
        ("", "[model]\ninterval = 0"),
        ("", "[model]\nhedge = false"),
        ("", "[model]\nlength_scale = [1, 2]\nnoise = 0.01\nsignal = [0.3, 0.4]\nmean = -1"),
    ]
    .into_iter()
    .enumerate()
    {
        lab.write("s.toml", format!("{top}\n{VLMOP2}{sections}"));
        let probes = lab.probes(&format!("run s.toml --budget 30 --out {index}"));
        assert!(!seen.contains(&probes), "{top} {sections}");
        seen.push(probes);
    }
}

#[test]
fn init_writes_a_study_that_runs_and_overwrites_nothing() {
    let lab = Lab::new("mine");
    lab.run("init s.toml").fails(2, "cannot create s.toml");
    assert_eq!(lab.read("s.toml"), "mine");
    lab.write("new.toml", lab.run("init").ok());
    assert_eq!(states(&lab.probes("ask new.toml")), ["pending"]);
}
