//! A run that goes on with another rig, or with one that is read in another way.

use crate::support::*;

const STUDY: &str = r#"budget = 1
setpoint = [{ name = "v", min = 0, max = 5 }]
objective = [{ name = "amps", goal = "max" }]
[rig]
"#;
const WARNING: &str = "the rig is set or read in another way";

/// What it says on standard error.
#[track_caller]
fn run(lab: &Lab, flags: &str) -> String {
    lab.run(&format!("run s.toml {flags}")).said()
}

#[test]
fn an_edit_that_may_change_what_the_numbers_mean_gets_one_warning() {
    let meter = Mock::on_socket(|line| line.ends_with('?').then(|| "12,3".into()));
    let keys = "timeout = 4\nsetup = [\"UNIT A\"]\nset = [\"V {v}\"]\nsafe = [\"OFF\"]\n\
        read.amps = { query = \"I?\", field = 1, scale = 1 }\n";
    let lab = Lab::new(&format!("{STUDY}port = \"{}\"\n{keys}", meter.port));
    assert!(!run(&lab, "").contains(WARNING));
    let edits = [
        ("scale = 1", "scale = 0.001", true),
        ("timeout = 4", "timeout = 5", false),
        ("field = 1", "field = 2", true),
        ("\"OFF\"", "\"OUT 0\"", false),
        ("V {v}", "MV {v}", true),
        ("max = 5", "max = 4", false),
        ("UNIT A", "UNIT MA", true),
        ("read.amps", "read.heat = { query = \"T?\", field = 1 }\nread.amps", false),
    ];
    for (budget, (old, new, warns)) in (2..).zip(edits) {
        lab.edit("s.toml", old, new);
        let said = run(&lab, &format!("--budget {budget}"));
        assert_eq!(said.contains(WARNING), warns, "{new}: {said}");
    }
}

#[test]
fn a_script_that_is_mended_before_its_first_reading_gets_no_warning() {
    let lab = Lab::new(&format!("{STUDY}command = [\"sh\", \"-c\", \"echo none\"]\n"));
    lab.run("run s.toml").fails(1, "never given a reading");
    lab.edit("s.toml", "echo none", "echo 1");
    assert!(!run(&lab, "").contains(WARNING));
    lab.edit("s.toml", "echo 1", "echo 2");
    assert!(run(&lab, "--budget 2").contains("the run has 1 measured probe."));
}

#[test]
fn simulated_probes_are_named_when_the_study_gets_its_rig() {
    let lab = Lab::new(VLMOP2);
    run(&lab, "--budget 3");
    lab.edit("s.toml", "function = \"vlmop2\"", "command = [\"sh\", \"-c\", \"echo 1 2\"]");
    let said = run(&lab, "--budget 4");
    assert!(said.contains("no longer the function `vlmop2`, and the run has 3 measured"), "{said}");

    let (lab, sim) = (Lab::new(ONBOARD), Server::sim());
    for budget in [1, 2] {
        assert!(!run(&lab, &format!("--budget {budget} --port {}", sim.port)).contains(WARNING));
    }
    let (study, _) = ONBOARD.split_once("onboard = true").unwrap();
    lab.write("s.toml", format!("{study}command = [\"sh\", \"-c\", \"echo 1 2\"]\n"));
    assert!(run(&lab, "--budget 3").contains(WARNING));
}
