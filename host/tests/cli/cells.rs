//! Units in tables, and what stands in the place of a reading.

use serde_json::{Value, json};

use crate::support::*;

fn study(unit: &str) -> String {
    format!(
        "budget = 9\ncandidates = \"t.csv\"\n[[setpoint]]\nname = \"x\"\nunit = \"{unit}\"\n\
         [[objective]]\nname = \"y\"\ngoal = \"max\"\n[[objective]]\nname = \"z\"\ngoal = \"max\"\n"
    )
}

/// With these cells down its one column.
fn listing(unit: &str, cells: &str) -> Lab {
    let lab = Lab::new(&study(unit));
    lab.write("t.csv", format!("x\t\n{}\t\n", cells.replace('|', "\t\n")));
    lab
}

#[test]
fn a_column_that_agrees_on_its_unit_is_numbers_and_labels_stay_names() {
    for (unit, cells, expected) in [
        ("", "40%|60 %", json!([40.0, 60.0])),
        ("mol%", "0|2.5%", json!([0.0, 2.5])),
        ("mL", "12,5 ml|13", json!([12.5, 13.0])),
        ("USD", "-$3.20|$1,200.50", json!([-3.2, 1200.5])),
        ("", "1e-3eq|2 equiv", json!([0.001, 2.0])),
        ("°C", "20℃|30 degC", json!([20.0, 30.0])),
        ("", "2 drops|3 drops", json!([2.0, 3.0])),
        ("µL", "[uL]|1|2", json!([1.0, 2.0])),
        ("", "DATA|1|2|Total", json!([1.0, 2.0])),
        ("", "é|e\u{301}|ab|ａｂ", json!(["ab", "é"])),
        ("", "1|2|Average", json!([1.0, 2.0])),
        ("", "low|average", json!(["average", "low"])),
        ("", "1a|2a", json!(["1a", "2a"])),
        ("", "1-butanol|4CzIPN", json!(["1-butanol", "4CzIPN"])),
        ("", "1 M HCl|2 M HCl", json!(["1 M HCl", "2 M HCl"])),
    ] {
        let probes = listing(unit, cells).probes("ask s.toml --count 9");
        let mut found: Vec<Value> =
            probes.iter().map(|probe| probe["setpoints"][0].clone()).collect();
        found.sort_by_key(Value::to_string);
        assert_eq!(json!(found), expected, "{cells}");
    }
}

#[test]
fn a_unit_that_differs_is_named() {
    for (unit, cells, message) in [
        (
            "L",
            "12.5 mL|13 mL",
            "row 2, column 1 (`x`): \"12.5 mL\" is not a number in L: it is in mL",
        ),
        ("", "wet|wet.", "`wet.` is nearly `wet`"),
        ("MW", "1 mW", "it is in mW"),
        ("€", "$3.20", "it is in $"),
        ("", "500 mL|1 L", "row 3, column 1 (`x`): \"1 L\" is in L, but row 2 is in mL"),
        ("%", "40%|0.6", "\"0.6\" has no unit, but row 2 is in %"),
        ("min", "s|1|2", "row 2, column 1 (`x`): the unit is s here, but min in the study"),
        ("", "min|1 h|2 h", "is not a number in min: it is in h"),
        ("", "1|2|2x10^3", "\"2x10^3\" is not a number"),
        ("", "high|1|2", "\"high\" is not a number"),
        ("", "1|2|(3)", "if it is negative, write a minus sign"),
    ] {
        listing(unit, cells).run("ask s.toml").fails(2, message);
    }
}

#[test]
fn a_header_s_unit_is_named_where_the_study_gives_none() {
    for (unit, is_named) in [("", true), ("°F", false)] {
        let lab = Lab::new(&study(unit).replace("unit = \"\"\n", ""));
        lab.write("t.csv", "x (°F)\n1\n2\n");
        let said = lab.run("ask s.toml").err;
        assert_eq!(said.contains("`x` is in °F, and is read as written"), is_named, "{said}");
    }
}

#[test]
fn a_run_that_began_with_percentages_as_names_goes_on() {
    let lab = listing("", "40%|60%");
    lab.edit("s.toml", "unit", "values = [\"40%\", \"60%\"]\nunit");
    lab.run("ask s.toml").ok();
    lab.write("s.toml", study(""));
    assert!(lab.probes("ask s.toml")[0]["setpoints"][0].is_string());
}

#[test]
fn rows_with_no_result_stay_candidates_and_spend_no_budget() {
    let lab = Lab::new(&study("min"));
    let table = "x,y,z\nmin,%,-\nDATA,DATA,DATA\n1,5,6\n2,,\n3,PENDING,PENDING\n4,nan,\n5,n.d.,7\n6,#VALUE!,#DIV/0!\n";
    lab.write("t.csv", table);
    let ran = lab.run("import s.toml t.csv --json");
    assert!(ran.err.contains(
        "row 8, column 2 (`y`): n.d. counts as a reading that was not taken, like 1 more"
    ));
    let imported = ran.json();
    assert_eq!(states(&probes(&imported)), ["measured", "failed", "measured"]);
    assert_eq!(
        (&imported["probes"][2]["values"], &imported["unmeasured"]),
        (&json!([null, 7.0]), &json!(3))
    );
    lab.edit("t.csv", "2,,", "2,8,9");
    assert_eq!(lab.probes("import s.toml t.csv")[0]["id"], 4);
    let mut left: Vec<f64> = lab
        .probes("ask s.toml --count 2")
        .iter()
        .map(|probe| numbers(&probe["setpoints"])[0])
        .collect();
    left.sort_by(f64::total_cmp);
    assert_eq!(left, [3.0, 6.0]);
    lab.edit("t.csv", "n.d.", "<0.1");
    lab.run("import s.toml t.csv")
        .fails(2, "row 8, column 2 (`y`): \"<0.1\" is a bound, not a number. Choose:");
}

#[test]
fn a_formula_of_the_setpoints_or_a_column_of_states_makes_no_result() {
    let lab = Lab::new(&(study("") + "formula = \"2 x\"\n"));
    lab.write("t.csv", "x,y,z,state\n1,5,2,measured\n2,,4,\n3,,6,pending\n4,,,failed\n");
    assert_eq!(states(&lab.probes("import s.toml t.csv")), ["measured", "failed"]);
}
