//! Rows of a table that are no measurements, though all their cells are numbers.

use crate::support::*;

const STUDY: &str = "budget = 30
    setpoint = [{name = 't', min = 0, max = 99}]
    objective = [{name = 'y', goal = 'max'}]";

/// A row for each label, with its number from 1 as `t`. Gives the `t` of those that count, and what was said.
fn import(labels: &str) -> (Vec<f64>, String) {
    let (lab, rows) = (Lab::new(STUDY), labels.split('|').zip(1..));
    let rows: String = rows.map(|(label, t)| format!("{label};{t};5\n")).collect();
    let leading = if labels.contains(';') { "sample;run" } else { "run" };
    lab.write("t.csv", format!("{leading};t;y\n{rows}"));
    let ran = lab.run("import s.toml t.csv --json");
    let said = ran.err.clone();
    (probes(&ran.json()).iter().map(|probe| numbers(&probe["setpoints"])[0]).collect(), said)
}

#[test]
fn statistics_at_the_foot_are_left_out() {
    for labels in [
        "1|2|Mean|SD",
        "a|b|Min|Max|Average:|Std. Dev.|%RSD|n",
        "||平均|標準偏差",
        "SD|SD|Total",
        "A;1|A;2|A;mean|A;± s.e.m.",
    ] {
        let (counted, said) = import(labels);
        assert_eq!(counted, [1.0, 2.0], "{labels}");
        assert!(said.contains("row 4 is taken for a total") && !said.contains("warning"), "{said}");
    }
}

#[test]
fn a_spread_under_a_mean_is_never_a_measurement() {
    let (counted, said) = import("a|mean|sd|b|mean|sd");
    assert_eq!(counted, [1.0, 2.0, 4.0, 5.0]);
    assert!(said.contains("row 4 is taken for a total, a mean or the like, and left out, like 1"));
    assert!(said.contains("warning: t.csv: row 3 is labelled like a total"), "{said}");
}

#[test]
fn what_may_be_either_counts_with_a_warning() {
    for (labels, words) in [
        ("a|b|min|max", "row 4 is labelled like"),
        ("a|Subtotal|b|c", "row 3 is labelled like"),
        ("sum|mean|sum|mean", "row 2 is labelled like"),
        ("1|#2|3|4", "row 3 begins with #, and counts all the same"),
    ] {
        let (counted, said) = import(labels);
        assert!(counted.len() == 4 && said.contains(words), "{labels}: {said}");
    }
}

#[test]
fn labels_that_sum_nothing_up_are_passed_over() {
    for labels in ["mean|mean|mean", "SD|CV|SD", "min|max|centre", "#1|#2|#3"] {
        assert_eq!(import(labels), (vec![1.0, 2.0, 3.0], String::new()), "{labels}");
    }
}

#[test]
fn a_label_to_the_right_is_told_from_a_remark() {
    for (remarks, count, words) in [
        (["", "", "Mean", "SD"], 2, "row 4 is taken for a total"),
        (["", "", "", "Mean"], 4, "row 5 is labelled like"),
        (["good", "average", "average", "poor"], 4, ""),
    ] {
        let (lab, rows) = (Lab::new(STUDY), remarks.iter().zip(1..));
        let rows: String = rows.map(|(remark, t)| format!("{t},5,{remark}\n")).collect();
        lab.write("t.csv", format!("t,y,remark\n{rows}"));
        let ran = lab.run("import s.toml t.csv --json");
        assert!(ran.err.contains(words) && ran.err.is_empty() == words.is_empty(), "{}", ran.err);
        assert_eq!(probes(&ran.json()).len(), count);
    }
}
