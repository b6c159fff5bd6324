//! The run folder, whatever happens to the host.

use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::support::*;

/// Written by format 1. It must open for ever, so it is never made anew.
const FIXTURE: &str = include_str!("../fixtures/format-1.run/run.jsonl");
const FIXTURE_STUDY: &str = include_str!("../fixtures/format-1.toml");

#[test]
fn a_hundred_kills_end_on_the_probes_of_an_undisturbed_run() {
    let lab =
        Lab::new(&VLMOP2.replace("function = \"vlmop2\"", "function = \"vlmop2\"\nnoise = 0.01"));
    let expected = lab.probes("run s.toml --out calm");
    let (mut random, mut kills) = (fastrand::Rng::with_seed(1), 0);
    for round in 0.. {
        // Every other run has a device that outlives the host.
        let sim = (round % 2 == 1).then(Server::sim);
        let port = sim.as_ref().map_or(String::new(), |sim| format!("--port {}", sim.port));
        let (command, record) =
            (format!("run s.toml --out {round} {port}"), format!("{round}/run.jsonl"));
        let stored = || lab.measurements(&round.to_string());
        while stored() < 40 && kills < 100 {
            let (before, mut child) = (lab.read(&record), lab.start(&command));
            lab.await_measurements(&round.to_string(), stored() + random.usize(..3));
            std::thread::sleep(Duration::from_micros(random.u64(..8000)));
            child.kill().unwrap();
            kills += usize::from(child.wait().unwrap().code().is_none());
            assert!(lab.read(&record).starts_with(&before[..before.rfind('\n').unwrap_or(0)]));
        }
        assert_eq!(lab.probes(&command), expected, "round {round}");
        lab.run(&format!("verify {round}")).ok();
        if kills == 100 {
            break;
        }
    }
}

#[test]
fn a_record_cut_anywhere_resumes() {
    let lab = Lab::new(VLMOP2);
    let (expected, record) = (lab.probes("run s.toml --budget 14"), lab.read("s.run/run.jsonl"));
    let ends = record.match_indices('\n').flat_map(|(at, _)| [at, at + 1]).step_by(5);
    for cut in (0..record.len()).step_by(173).chain(ends) {
        let zeros = if cut % 2 == 0 { "" } else { "\0\0\0\0" };
        lab.write("s.run/run.jsonl", [&record[..cut], zeros].concat());
        assert_eq!(lab.probes("run s.toml --budget 14"), expected, "cut at {cut}");
        assert_eq!(lab.probes("status s.run"), expected);
    }
}

#[test]
fn damage_before_the_end_is_named_and_left_as_it_is() {
    let lab = Lab::new(VLMOP2);
    lab.run("run s.toml --budget 3").ok();
    lab.edit("s.run/run.jsonl", "\"values\":[", "\"values\":[x");
    let damaged = lab.read("s.run/run.jsonl");
    lab.run("run s.toml").fails(2, "run.jsonl: line 5: the record is damaged");
    assert_eq!(lab.read("s.run/run.jsonl"), damaged);
    lab.edit("s.run/run.jsonl", "\"format\":1", "\"format\":2");
    lab.run("status s.run").fails(2, "format 2, which needs a later version");
}

#[test]
fn a_full_disk_stops_the_run_and_costs_nothing() {
    let lab = Lab::new(VLMOP2);
    for blocks in [1, 5, 12, 13, 20] {
        let script = format!("ulimit -f {blocks}; exec '{TOOL}' run s.toml");
        Ran::of(lab.program("sh").args(["-c", &script]).spawn().unwrap())
            .fails(1, "cannot write s.run/run.jsonl");
    }
    assert_eq!(lab.probes("run s.toml"), lab.probes("run s.toml --out calm"));
}

#[test]
fn two_processes_cannot_write_one_folder() {
    let lab = Lab::new(BY_HAND);
    let mut waiting = lab.start("run s.toml");
    until(|| lab.read("s.run/run.jsonl").contains("\"ask\""));
    lab.run("tell s.toml 1 1 1").fails(1, "in use by another paretino");
    assert_eq!(states(&lab.probes("status s.run")), ["pending"], "reading is free");
    waiting.kill().and_then(|()| waiting.wait()).unwrap();
    lab.run("tell s.toml 1 1 1").ok();
}

#[test]
fn the_stored_folder_of_format_1_opens_whole_and_resumes() {
    let lab = Lab::new(FIXTURE_STUDY);
    lab.write("s.run/run.jsonl", FIXTURE);
    let probes = lab.probes("status s.run");
    assert_eq!(
        states(&probes),
        ["measured", "measured", "failed", "retracted", "measured", "measured", "pending"]
    );
    assert_eq!(probes[0]["values"], json!([82.1, 3.4, 1.9]), "as corrected");
    assert_eq!(probes[1]["setpoints"][0], 30.4);
    assert_eq!(
        (&probes[4]["setpoints"], &probes[4]["pareto"]),
        (&json!([75.0, 5.0, "water"]), &json!(false))
    );
    assert_eq!(lab.probes("ask s.toml")[0]["id"], 8);
}

#[test]
fn the_stored_folder_with_every_kind_of_experiment_opens_whole() {
    let lab = Lab::new(include_str!("../fixtures/experiments.toml"));
    lab.write("s.run/run.jsonl", include_str!("../fixtures/format-1-experiments.run/run.jsonl"));
    let probes = lab.probes("status s.run");
    assert_eq!(states(&probes), [["measured"; 11].as_slice(), &["pending"]].concat());
    assert_eq!(
        (&probes[10]["values"], &probes[11]["setpoints"][2]),
        (&json!([0.5, null]), &json!(0.3))
    );
    assert_eq!(lab.probes("ask s.toml")[0]["id"], 13);
}

#[test]
fn a_run_of_another_revision_resumes_but_cannot_be_verified() {
    let lab = Lab::new(FIXTURE_STUDY);
    lab.write(
        "s.run/run.jsonl",
        FIXTURE.replace("\"revision\":1,\"models\":[[", "\"revision\":0,\"models\":[[9,"),
    );
    assert_eq!(lab.probes("ask s.toml")[0]["id"], 8);
    lab.run("verify s.run").fails(1, "another revision");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 2000, ..ProptestConfig::default() })]

    #[test]
    fn an_edited_record_is_read_or_refused_with_its_place(
        edits in prop::collection::vec((0..FIXTURE.len(), prop::sample::select(b"019-e.,[]\"\n\0".to_vec())), 1..3),
    ) {
        let mut bytes = FIXTURE.as_bytes().to_vec();
        edits.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        match paretino::count_recorded_probes(&bytes) {
            // Only the last line can be taken for a torn one.
            Ok(count) => prop_assert!((6..=7).contains(&count)),
            Err(message) => prop_assert!(message.starts_with("record: "), "{}", message),
        }
    }
}

#[test]
fn a_record_that_is_replaced_or_deleted_during_a_run_is_written_out_again() {
    for (meddling, foreign) in [
        ("rm s.run/run.jsonl", false),
        ("rm -r s.run", false),
        ("cp s.run/run.jsonl copy; mv copy s.run/run.jsonl", false),
        ("head -n 3 s.run/run.jsonl > copy; cat copy > s.run/run.jsonl", false),
        ("tr 1 7 < s.run/run.jsonl > copy; sleep 0.1; cat copy > s.run/run.jsonl", true),
        ("echo note >> s.run/run.jsonl", true),
    ] {
        let lab = Lab::new(&format!("{BY_HAND}[rig]\ncommand = [\"sh\", \"measure.sh\"]"));
        lab.write("measure.sh", "echo $1 1");
        let expected = lab.probes("run s.toml --budget 10 --out calm");
        let meddle = format!("echo x >> count; case $(wc -l < count) in *4|*10) {meddling};; esac");
        lab.write("measure.sh", format!("{meddle}; echo $1 1"));
        lab.run("run s.toml --budget 10").ok();
        assert_eq!(lab.probes("status s.run"), expected, "{meddling}");
        assert_eq!(lab.path("s.run/run.found-1.jsonl").exists(), foreign, "{meddling}");
    }
}

#[test]
fn a_folder_that_cannot_be_mended_stops_the_run_with_its_record_rescued() {
    let lab = Lab::new(&format!("{BY_HAND}[rig]\ncommand = [\"sh\", \"measure.sh\"]"));
    lab.write(
        "measure.sh",
        "[ ! -f s.run/output/3.txt ] || { rm -r s.run; touch s.run; }; echo $1 1",
    );
    let ran = lab.run("run s.toml");
    assert!(ran.err.contains("probe 3 read yield = "), "{}", ran.err);
    ran.fails(1, "the whole record is in ./run.rescued-1.jsonl");
    lab.write("saved/run.jsonl", lab.read("run.rescued-1.jsonl"));
    assert_eq!(states(&lab.probes("status saved")), ["measured", "measured", "pending"]);
}

#[test]
fn the_stored_folder_of_a_bench_opens_whole() {
    let lab = Lab::new(include_str!("../fixtures/bench.toml"));
    lab.write("s.run/run.jsonl", include_str!("../fixtures/bench.run/run.jsonl"));
    let probes = lab.probes("status s.run");
    assert_eq!((probes.len(), &probes[1]["readings"]["outside"]), (7, &json!(26.0)));
    assert_eq!(lab.probes("ask s.toml --budget 8")[0]["id"], 8);
}
