//! Rules, targets, gaps, given setpoints, drift and `stop_when` over the wire, and in the journal.

use crate::support::*;

const CAPACITY: usize = 32 * 1024;
const STUDY: [&str; 4] = [
    "STUD:NEW 30,1;SETP a,0,1;SETP b,0,1;CAT kind,none,salt;OBJ y,TARG,0.5;OBJ z,MIN",
    "STUD:OPT initial,5;OPT drift,ON;RULE \"a * b <= 0.2\"",
    "STUD:RULE \"if kind == 'none' then b == 0\"",
    "STUD:STOP \"y >= 5 and z < 1\"",
];

fn described() -> Bench<'static> {
    let mut bench = with_flash(&[], CAPACITY);
    STUDY.iter().for_each(|line| drop(bench.ok(line)));
    bench
}

#[test]
fn all_of_it_survives_a_reset() {
    let mut bench = described();
    for id in 1..=12 {
        let asked = bench.ok(if id % 3 == 0 { "ASK:AT? a,0.37" } else { "ASK?" });
        let fields: Vec<&str> = asked.split(',').collect();
        let [a, b]: [f64; 2] = [1, 2].map(|at| fields[at].parse().unwrap());
        assert!(
            a * b <= 0.2 + 1e-14
                && (fields[3] == "\"salt\"" || b == 0.0)
                && (id % 3 > 0 || a == 0.37)
        );
        bench.ok(&format!(
            "TELL {id},{},{}",
            a + b,
            if id == 5 { "-".into() } else { a.to_string() }
        ));
    }
    let mut restarted = with_flash(&bench.flash().bytes, CAPACITY);
    assert_eq!(restarted.snapshot(), bench.snapshot());
    assert!(restarted.ok("PROB? 5").starts_with("5,MEAS,"));
    assert_eq!(restarted.ok("PROB:GIV? 5;GIV? 6"), "0;1");
    let next = "FRON?;MOD:TREN?;OUTL?;:ASK?";
    assert_eq!(restarted.ok(next), bench.ok(next));
    restarted.ok("TELL 13,5,0.5");
    assert!(restarted.error("ASK?").starts_with("103,"));
    assert!(restarted.ok("STUD:STOP \"\";:ASK?").starts_with("14,"));
}

#[test]
fn what_is_unsound_is_refused_and_changes_nothing() {
    let mut bench = described();
    bench.ok("ASK?");
    let before = bench.snapshot();
    for (line, cause) in [
        ("TELL 1,-,-", "leaves no reading"),
        ("ASK:AT? c,1", "names no setpoint"),
        ("ASK:AT? a,0.1,a,0.2", "given before"),
        ("ASK:AT? a,1.5", "its range"),
        ("ASK:AT? kind,\"none\",b,0.5", "constraint 2"),
        ("STUD:STOP \"w > 1\"", "no such name"),
        ("STUD:STOP \"y + 1\"", "true or false"),
        ("STUD:OPT drift,OFF", "already has probes"),
    ] {
        let error = bench.error(line);
        assert!(error.contains(cause), "{line}: {error}");
    }
    assert_eq!(bench.snapshot(), before);
}

#[test]
fn the_front_judges_replicates_together_and_leaves_out_markers() {
    let mut bench = volatile();
    bench.ok("STUD:NEW 30;SETP x,0,1;OBJ y,MAX");
    for (x, y) in [0.2; 4].into_iter().chain([0.8; 5]).zip([5, 12, 4, 5, 9, 10, 9, 10, 9999]) {
        bench.ok(&format!("PROB:ADD? {x},{y}"));
    }
    assert_eq!(bench.ok("FRON?;PROB:WILD?"), "5,6,7,8;9,0");
}

#[test]
fn the_stored_image_with_all_of_it_opens_whole() {
    // Written by the first firmware that knew these records, and never made anew.
    let mut bench = with_flash(include_bytes!("../fixtures/journal-1-experiments.bin"), CAPACITY);
    assert_eq!(bench.ok("PROB:COUN?;GIV? 5;GIV? 6"), "12;0;1");
    let partial = bench.ok("PROB? 5");
    assert!(partial.starts_with("5,MEAS,") && partial.ends_with(",NAN"), "{partial}");
    assert!(bench.error("ASK:AT? a,1,b,1").contains("constraint 1"));
    assert!(bench.error("ASK?;TELL 13,5,0.5;ASK?").starts_with("103,"));
}
