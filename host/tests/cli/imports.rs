//! A table that is imported into a run which has some of it already.

use serde_json::{Value, json};

use crate::support::*;

const STUDY: &str = r#"budget = 30
setpoint = [{ name = "t", min = 20, max = 80 }, { name = "f", min = 0.001, max = 1, log = true }]
objective = [{ name = "y", goal = "max" }, { name = "c", goal = "min" }]
"#;
const TABLE: &str = "t,f,y,c\n30,0.1,82,1\n40,0.2,21,2\n50,0.3,70,3\n";

/// With a limit that is worked out from a side reading. Its instrument is never asked.
fn with_formula() -> Lab {
    let more = r#"limit = [{ name = "p", max = 9, formula = "volts / t" }]
[rig]
port = "unused"
set = ["S {t} {f}"]
read = { y = "Y?", c = "C?", volts = "V?" }
"#;
    Lab::new(&[STUDY, more].concat())
}

/// What it says on standard error.
#[track_caller]
fn import(lab: &Lab, table: &str) -> String {
    lab.write("t.csv", table);
    lab.run("import s.toml t.csv").said()
}

fn values(lab: &Lab) -> Value {
    lab.probes("status s.run").iter().map(|probe| probe["values"].clone()).collect()
}

/// The export, with each row under the header changed.
fn export(lab: &Lab, change: impl Fn(usize, &mut Vec<String>)) -> String {
    let row = |(id, line): (usize, &str)| {
        let mut cells: Vec<String> = line.split(',').map(String::from).collect();
        if id > 0 {
            change(id, &mut cells);
        }
        cells.join(",") + "\n"
    };
    lab.run("export s.run").ok().lines().enumerate().map(row).collect()
}

fn print_each(cells: &mut [String], print: impl Fn(f64) -> String) {
    for cell in &mut cells[1..] {
        *cell = cell.parse().map_or(cell.clone(), &print);
    }
}

#[test]
fn a_slip_that_was_corrected_does_not_come_back() {
    let lab = Lab::new(STUDY);
    import(&lab, &TABLE.replace("21", "nan"));
    for correction in ["1 77 1", "1 72 1", "2 21 2", "3 70 3 --at t=55"] {
        lab.run(&format!("tell s.toml {correction} --correct")).ok();
    }
    let right = lab.probes("status s.run");
    let said = import(&lab, &TABLE.replace("21", "nan"));
    assert!(said.contains("row 2 is probe 1 as it was before its correction"), "{said}");
    assert!(said.contains("Likewise probes 2, 3"), "{said}");
    import(&lab, &TABLE.replace("82", "77"));
    assert_eq!(lab.probes("status s.run"), right);
    // Beside the corrected row, the old number is a replicate of its own.
    import(&lab, &format!("{TABLE}30,0.1,72,1\n"));
    assert_eq!(values(&lab)[3], json!([82.0, 1.0]));
}

#[test]
fn a_slip_that_was_corrected_is_not_adopted_from_a_board() {
    let (lab, sim) = (Lab::new(STUDY), Server::sim());
    import(&lab, TABLE);
    lab.run(&format!("import s.toml t.csv --out other --port {}", sim.port)).ok();
    lab.run("tell s.toml 1 72 1 --correct").ok();
    lab.run(&format!("ask s.toml --adopt --port {}", sim.port)).ok();
    assert_eq!(values(&lab), json!([[72.0, 1.0], [21.0, 2.0], [70.0, 3.0], [null, null]]));
}

#[test]
fn a_side_reading_that_a_correction_took_away_is_not_exported() {
    let (lab, other) = (with_formula(), with_formula());
    import(&lab, "t,f,y,c,volts\n30,0.1,82,1,1200\n40,0.2,21,2,1300\n");
    lab.run("tell s.toml 1 82 1 - --correct").ok();
    lab.run("tell s.toml 2 21 2 nan --correct").ok();
    import(&other, &lab.run("export s.run").ok());
    assert_eq!(values(&other), json!([[82.0, 1.0, null], [21.0, 2.0, null]]));
    assert_eq!(other.probes("status s.run"), lab.probes("status s.run"));
}

#[test]
fn a_side_reading_that_is_not_taken_from_a_known_row_is_named() {
    let lab = with_formula();
    lab.edit("s.toml", "volts = ", "heat = \"H?\", volts = ");
    let table = "t,f,y,c,volts,heat\n30,0.1,82,1,12,\n40,0.2,21,,12,5\n50,0.3,70,,12,\n";
    for _ in 0..2 {
        assert_eq!(import(&lab, table), "");
    }
    let said =
        import(&lab, "t,f,y,c,volts,heat\n30,0.1,82,1,12,4\n40,0.2,21,2,12,6\n50,0.3,70,3,12,7\n");
    assert!(said.contains("row 2 is probe 1 with another side reading"), "{said}");
    assert!(said.ends_with("Likewise probe 2\n"), "{said}");
    let heats: Value =
        lab.probes("status s.run").iter().map(|it| it["readings"]["heat"].clone()).collect();
    assert_eq!(heats, json!([null, 5.0, 7.0]));
}

#[test]
fn a_row_that_was_edited_names_the_probe_that_has_the_old_number() {
    for (old, new) in [("21,", "71,"), ("21,", "nan,"), ("40,", "45,")] {
        let lab = Lab::new(STUDY);
        import(&lab, TABLE);
        let said = import(&lab, &TABLE.replace(old, new));
        let named = "t.csv: row 3 counts beside probe 2 (t = 40, f = 0.2 gave y = 21, c = 2)";
        assert!(said.contains(named), "{said}");
        lab.run("retract s.toml 2").ok();
        assert_eq!(import(&lab, &format!("{}60,0.1,82,1\n", TABLE.replace(old, new))), "");
    }
}

#[test]
fn a_table_that_has_grown_or_is_another_gets_no_warning() {
    let lab = Lab::new(STUDY);
    import(&lab, TABLE);
    assert_eq!(import(&lab, &format!("{TABLE}30,0.1,81,1\n30,0.1,82,1\n")), "");
    assert_eq!(import(&lab, "t,f,y,c\n35,0.1,82,1\n"), "");
    assert_eq!(lab.probes("status s.run").len(), 6);
}

#[test]
fn an_export_that_is_filled_in_answers_its_pending_probes() {
    let lab = Lab::new(STUDY);
    let asked = lab.probes("ask s.toml --count 5");
    let blank = lab.run("export s.run").ok();
    let filled = export(&lab, |id, cells| {
        let (t, y, c) =
            [("", "5", "6"), ("", "7", ""), ("", "nan", ""), ("75", "8", "9"), ("", "", "")]
                [id - 1];
        cells[3..5].clone_from_slice(&[y.into(), c.into()]);
        if !t.is_empty() {
            cells[1] = t.into();
        }
    });
    lab.write("t.csv", &filled);
    let ran = lab.run("import s.toml t.csv --json");
    assert!(ran.err.contains("row 5 answers probe 4 with its own setpoints"), "{}", ran.err);
    let imported = ran.json();
    assert_eq!((&imported["answered"], probes(&imported).len()), (&json!([1, 2, 3, 4]), 4));
    let all = lab.probes("status s.run");
    assert_eq!(states(&all), ["measured", "measured", "failed", "measured", "pending"]);
    assert_eq!((&all[3]["setpoints"][0], &all[3]["asked"]), (&json!(75.0), &asked[3]["asked"]));
    assert_eq!(
        values(&lab),
        json!([[5.0, 6.0], [7.0, null], [null, null], [8.0, 9.0], [null, null]])
    );

    lab.run("tell s.toml 2 - 4").ok();
    lab.run("tell s.toml 5 1 2").ok();
    let all = lab.probes("status s.run");
    for stale in [blank, filled] {
        import(&lab, &stale);
        assert_eq!(lab.probes("status s.run"), all);
    }
    lab.run("ask s.toml --count 7").ok();
    lab.run("verify s.run").ok();
}

#[test]
fn a_row_answers_the_pending_probe_at_its_setpoints_unless_moves_would_count_from_there() {
    for (edit, after) in [("max = 80", 1), ("max = 80, max_move = 5", 2)] {
        let lab = Lab::new(&STUDY.replace("max = 80", edit));
        lab.run("ask s.toml --at t=30 --at f=0.1").ok();
        let said = import(&lab, "t,f,y,c\n30,0.1,82,1\n");
        assert_eq!(said.contains("probe 1 at its setpoints stays pending"), after == 2, "{said}");
        let all = lab.probes("status s.run");
        assert_eq!((all.len(), &all[after - 1]["values"]), (after, &json!([82.0, 1.0])));
    }
}

#[test]
fn under_max_move_an_export_answers_only_what_it_had_as_pending() {
    let study = STUDY.replace("max = 80", "max = 80, max_move = 5");
    let (lab, other) = (Lab::new(&study), Lab::new(&study));
    assert_eq!(lab.probes("ask s.toml"), other.probes("ask s.toml"));
    other.run("tell s.toml 1 5 6").ok();
    import(&lab, &other.run("export s.run").ok());
    assert_eq!(states(&lab.probes("status s.run")), ["pending", "measured"]);
    import(&lab, &lab.run("export s.run").ok().replace(",,,pending", ",7,8,pending"));
    assert_eq!(values(&lab), json!([[7.0, 8.0], [5.0, 6.0]]));
}

#[test]
fn a_reading_that_was_deleted_from_its_row_is_named() {
    let lab = Lab::new(STUDY);
    import(&lab, TABLE);
    let said = import(&lab, &TABLE.replace("21,", ","));
    assert!(said.contains("row 3 is probe 2 with a reading less; the run keeps that"), "{said}");
    assert_eq!(values(&lab), json!([[82.0, 1.0], [21.0, 2.0], [70.0, 3.0]]));
}

#[test]
fn an_export_that_a_spreadsheet_has_rounded_adds_nothing() {
    let lab = with_formula();
    lab.run("ask s.toml --count 3").ok();
    lab.run("tell s.toml 1 0.30000000000000004 1.2345678901234567e-5 12.345678901234").ok();
    lab.run("tell s.toml 2 82.12345678901234 - 0.6666666666666666").ok();
    let before = lab.probes("status s.run");
    let prints: [fn(f64) -> String; 3] =
        [|x| format!("{x:.14e}"), |x| format!("{x:.5E}"), |x| format!("{x:.2}")];
    for print in prints {
        let said = import(&lab, &export(&lab, |_, cells| print_each(cells, print)));
        assert!(said.contains("row 2 is probe 1 with its numbers rounded"), "{said}");
        assert_eq!(lab.probes("status s.run"), before);
    }
    let filled = export(&lab, |id, cells| {
        print_each(cells, prints[1]);
        if id > 1 {
            cells[4] = "3".into();
        }
    });
    import(&lab, &filled);
    let after = lab.probes("status s.run");
    assert_eq!((after.len(), &after[1]["values"][0]), (3, &json!(82.12345678901234)));
    assert_eq!(
        (&after[1]["values"][1], &after[2]["setpoints"]),
        (&json!(3.0), &before[2]["asked"])
    );
}

#[test]
fn readings_that_differ_in_a_late_digit_are_replicates() {
    let lab = Lab::new(STUDY);
    for (count, y) in (1..).zip(["10000000.12", "10000000.15", "10000000.4", "82.14", "82.1", "82"])
    {
        import(&lab, &format!("t,f,y,c\n30,0.1,{y},1\n"));
        assert_eq!(lab.probes("status s.run").len(), count);
    }
}

#[test]
fn a_state_is_never_passed_over_in_silence() {
    let lab = Lab::new(STUDY);
    import(&lab, TABLE);
    let marked = |words: [&str; 3]| export(&lab, |id, cells| cells[5] = words[id - 1].into());
    let said = import(&lab, &marked(["measured", "retracted", "measured"]));
    assert!(said.contains("row 3 strikes out probe 2, but that stays measured"), "{said}");

    let other = Lab::new(STUDY);
    let said = import(&other, &marked(["retracted", "retraced", "failed"]));
    let passed_over = "row 3, column 6 (`state`): \"retraced\" is passed over, and the row's readings count, like 1 more";
    assert!(said.contains(passed_over), "{said}");
    assert_eq!(states(&other.probes("status s.run")), ["retracted", "measured", "measured"]);
}

#[test]
fn a_column_in_another_unit_gets_the_warning_of_a_typed_slip() {
    let lab = Lab::new(STUDY);
    let said = import(&lab, &TABLE.replace("30,", "303.15,").replace("40,", "313.15,"));
    assert!(
        said.contains(
            "row 2: t = 303.15 is far outside its range of 20 to 80; so is a number in 1 more row."
        ),
        "{said}"
    );
    let said = import(&lab, "t,f,y,c\n60,0.1,50,2000\n");
    assert!(said.contains("c = 2000 is far outside the range of the other readings"), "{said}");
}

#[test]
fn a_row_of_means_under_the_ids_is_left_out() {
    let lab = Lab::new(STUDY);
    import(&lab, "id,t,f,y,c\n1,30,0.1,82,1\n2,40,0.2,21,2\nmean,35,0.15,51.5,1.5\n");
    assert_eq!(lab.probes("status s.run").len(), 2);
}
