//! What a study does not allow never reaches a rig, and is never recommended.

use crate::support::*;

/// A rig that reads back `x`, where more of it is better.
fn lab(top: &str, x: &str, set: &str) -> (Mock, Lab) {
    let mut last = String::new();
    let mock = Mock::on_socket(move |line| {
        line.strip_prefix("X ").inspect(|x| last = x.to_string());
        (line == "Q?").then(|| last.clone())
    });
    let study = format!(
        "budget = 12\ninitial = 4\n{top}\n[[setpoint]]\nname = \"x\"\nmin = 0\nmax = 100\n{x}\n\
         [[setpoint]]\nname = \"y\"\nmin = 0\nmax = 100\n[[objective]]\nname = \"gain\"\ngoal = \"max\"\n\
         [rig]\nport = \"{}\"\nset = {set}\nread = \"Q?\"\nsafe = \"OFF\"\ntimeout = 2\nquiet = 0.01\n",
        mock.port
    );
    (mock, Lab::new(&study))
}

const SET: &str = "[\"X {x}\", \"Y {y}\"]";

fn largest_move(sent: &[f64]) -> f64 {
    sent.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max)
}

#[test]
fn pending_probes_that_an_edit_forbids_are_withdrawn() {
    for (from, to) in [("max = 100", "max = 30"), ("budget", "constraints = [\"x <= 30\"]\nbudget")]
    {
        let (mock, lab) = lab("", "", SET);
        let asked = lab.probes("ask s.toml --count 4");
        lab.edit("s.toml", from, to);
        assert!(lab.run("status s.run").ok().contains("NO LONGER ALLOWED"));
        let probes = lab.probes("run s.toml");
        for (before, after) in asked.iter().zip(&probes) {
            let is_allowed = before["asked"][0].as_f64() <= Some(30.0);
            assert_eq!(after["state"], if is_allowed { "measured" } else { "retracted" });
        }
        assert!(
            mock.numbers("X ").iter().all(|&x| x <= 30.0) && states(&probes).contains(&"retracted")
        );
        lab.run("verify s.run").ok();
    }
}

#[test]
fn max_move_holds_from_where_the_rig_really_is() {
    let (mock, lab) = lab("", "", SET);
    lab.run("ask s.toml --count 4").ok();
    lab.edit("s.toml", "max = 100", "max = 100\nmax_move = 5");
    lab.run("run s.toml --budget 8").ok();
    let far = if mock.numbers("X ").last() > Some(&50.0) { 1 } else { 99 };
    lab.write("t.csv", format!("x,y,gain\n{far},1,1000\n"));
    lab.run("import s.toml t.csv").ok();
    assert_eq!(states(&lab.probes("run s.toml"))[9..], ["measured"; 3]);
    lab.run("verify s.run").ok();
    lab.run("apply s.run").ok();
    let sent = mock.numbers("X ");
    assert!(largest_move(&sent) <= 5.0 + 1e-9 && sent.last() == Some(&f64::from(far)), "{sent:?}");
    lab.run("run s.toml --budget 14").ok();
    assert!(largest_move(&mock.numbers("X ")) <= 5.0 + 1e-9);

    lab.edit("s.toml", "min = 0\nmax = 100", "min = 40\nmax = 60");
    let before = mock.numbers("X ");
    lab.run("run s.toml --budget 15").fails(1, "no allowed setting is within reach");
    assert_eq!(mock.numbers("X "), before);
}

#[test]
fn rounding_for_an_instrument_breaks_no_rule_and_is_what_is_recorded() {
    let (mock, lab) =
        lab("constraints = [\"x + y <= 99.7\", \"y >= 0.2\"]", "", "[\"X {x:.0}\", \"Y {y:.0}\"]");
    let probes = lab.probes("run s.toml");
    let sent = mock.numbers("X ").into_iter().zip(mock.numbers("Y "));
    for (probe, (x, y)) in probes.iter().zip(sent) {
        assert!(x + y <= 99.7 && y >= 0.2 && numbers(&probe["setpoints"]) == [x, y], "{probe}");
    }
    assert!(mock.numbers("X ").contains(&98.0), "the search leans on the constraint");
}

#[test]
fn the_balanced_choice_obeys_the_file_as_it_is_now() {
    let (mock, lab) = lab("", "", SET);
    let best = lab.json("run s.toml")["balanced"].clone();
    lab.edit("s.toml", "max = 100", "max = 60");
    let summary = lab.json("status s.run");
    let allowed = mock.numbers("X ").into_iter().filter(|&x| x <= 60.0).fold(0.0, f64::max);
    assert_eq!(
        summary["probes"][summary["balanced"].as_u64().unwrap() as usize - 1]["setpoints"][0],
        allowed
    );
    lab.run(&format!("apply s.run {best}")).fails(2, "is no longer allowed: x = ");
    lab.run("try s.toml x=61").fails(2, "x = 61 is outside its range of 0 to 60");
    assert_eq!(lab.json("apply s.run")["setpoints"][0], allowed);
    assert_eq!(mock.until_it_hears("Y ").len(), 12 * 3 + 1 + 2, "it is set, and left so");
}

#[test]
fn an_edit_during_a_run_holds_from_the_next_probe() {
    let lab = Lab::new(&format!("{BY_HAND}[rig]\ncommand = [\"sh\", \"measure.sh\"]"));
    lab.write("lower.toml", lab.read("s.toml").replace("max = 120", "max = 50"));
    lab.write("measure.sh", "[ ! -f lower.toml ] || mv lower.toml s.toml; echo $1 1");
    let probes = lab.probes("run s.toml");
    assert!(
        probes.len() == 20
            && probes[1..].iter().all(|probe| probe["setpoints"][0].as_f64() <= Some(50.0))
    );
    lab.write("lower.toml", lab.read("s.toml") + "\ntimeout = 9");
    lab.run("run s.toml --budget 25").fails(1, "the rig in s.toml has changed");
}

/// Thirty candidates, of which the rig's first call leaves three.
fn shrinking_table() -> Lab {
    let lab = Lab::new(
        "budget = 9
        candidates = 'c.csv'
        setpoint = [{name = 't'}]
        objective = [{name = 'y', goal = 'max'}]
        rig.command = ['sh', 'measure.sh']",
    );
    lab.write("c.csv", (10..40).fold("t\n".to_owned(), |rows, t| format!("{rows}{t}\n")));
    lab.write("few.csv", "t\n1\n2\n3\n");
    lab.write("measure.sh", "[ ! -f few.csv ] || mv few.csv c.csv; echo $1");
    lab
}

#[test]
fn a_row_that_is_taken_from_the_candidates_during_a_run_is_not_sent() {
    let lab = shrinking_table();
    let ran = lab.run("run s.toml --json");
    assert!(ran.err.contains("c.csv was saved, and is read again"), "{}", ran.err);
    let mut later: Vec<f64> =
        probes(&ran.json())[1..].iter().map(|probe| numbers(&probe["setpoints"])[0]).collect();
    later.sort_by(f64::total_cmp);
    assert_eq!(later, [1.0, 2.0, 3.0]);
}

#[test]
fn a_study_that_a_program_holds_open_sees_its_candidates_change() {
    let lab = shrinking_table();
    let mut study = paretino::Study::open(lab.path("s.toml"), &Default::default()).unwrap();
    std::fs::rename(lab.path("few.csv"), lab.path("c.csv")).unwrap();
    study.run().unwrap();
    assert_eq!(study.probes().unwrap().len(), 3);
}

#[test]
fn no_list_is_lost_to_another_whose_key_differs_in_case() {
    for (top, set, key) in [
        ("constraints = ['x <= 50']\nConstraints = ['y <= 5']", SET, "constraints"),
        ("constraints = ['x <= 50']\nCONSTRAINTS = 'y <= 5'", SET, "constraints"),
        ("", "['X {x}', 'Y {y}']\nSet = ['ON']", "set"),
    ] {
        let (mock, lab) = lab(top, "", set);
        lab.run("run s.toml").fails(2, &format!("`{key}` is given twice"));
        assert!(mock.heard().is_empty());
    }
}
