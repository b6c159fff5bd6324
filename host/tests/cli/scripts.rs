//! A script as the rig.

use std::io::Write;

use serde_json::json;

use crate::support::*;

pub fn with_command(script: &str, more: &str) -> Lab {
    let lab = Lab::new("");
    lab.write("rig/s.toml", format!("{BY_HAND}[rig]\ncommand = [\"sh\", \"measure.sh\"]\n{more}"));
    lab.write("rig/measure.sh", script);
    lab
}

#[test]
fn a_command_gets_whole_arguments_and_its_last_line_counts() {
    let lab = with_command(
        "n=$(cat count 2>/dev/null); echo ${n}x > count\n\
         case $n in x) exit 3;; xx) echo nan 1; exit;; xxx) echo oops; exit;; xxxx) sleep 100;; esac\n\
         echo 'warming up 1 2'; printf '%s, %s\\r\\n\\n' \"$1\" \"${#2}\"",
        "timeout = 2",
    );
    let probes = lab.probes("run rig/s.toml --budget 7");
    assert_eq!(
        states(&probes),
        ["measured", "failed", "failed", "failed", "failed", "measured", "measured"]
    );
    assert!(
        probes[3]["reason"].to_string().contains("oops")
            && probes[4]["reason"].to_string().contains("timed out")
    );
    for probe in [&probes[0], &probes[5], &probes[6]] {
        let expected = [
            probe["setpoints"][0].as_f64().unwrap(),
            probe["setpoints"][1].as_str().unwrap().len() as f64,
        ];
        assert_eq!(numbers(&probe["values"]), expected);
    }
}

#[test]
fn a_broken_command_stops_the_run() {
    let lab = with_command("exit 1", "max_failures = 3");
    lab.run("run rig/s.toml").fails(1, "3 probes in a row failed");
    lab.edit("rig/s.toml", "\"sh\"", "\"./absent\"");
    lab.run("run rig/s.toml").fails(1, "cannot start `./absent`");
    assert_eq!(states(&lab.probes("status rig/s.run")), ["pending"; 3]);
}

#[test]
fn ctrl_c_lets_a_command_clean_up_and_leaves_its_probe_pending() {
    let lab =
        with_command("trap 'echo yes > safe; exit 1' TERM; echo yes > begun; sleep 100 & wait", "");
    let child = lab.start("run rig/s.toml");
    until(|| lab.path("rig/begun").exists());
    signal(&child, rustix::process::Signal::INT);
    Ran::of(child).fails(1, "interrupted");
    assert_eq!(lab.read("rig/safe"), "yes\n");
    assert_eq!(states(&lab.probes("status rig/s.run")), ["pending"]);
}

#[test]
fn words_after_the_numbers_cost_no_measurement_and_all_output_is_kept() {
    let lab =
        with_command("echo 'Opening COM3'; echo 82.1 3.4; echo 'Closing port.'; echo hot >&2", "");
    assert_eq!(lab.probes("run rig/s.toml --budget 2")[1]["values"], json!([82.1, 3.4]));
    let kept = lab.read("rig/s.run/output/2.txt");
    // Each stream keeps its own order, but two pipes have none between them.
    let (before, after) = kept.split_once("hot\n").unwrap();
    assert_eq!([before, after].concat(), "Opening COM3\n82.1 3.4\nClosing port.\n");
}

#[test]
fn unreadable_output_of_a_new_rig_stops_the_run_with_the_probe_pending() {
    for script in [
        "echo yield: 82.1",
        "echo 1 2; echo 82.1 3.4; echo Done",
        "echo 82.1 3.4; echo 'Error: no sample'",
        "echo 82.1",
    ] {
        let lab = with_command(script, "");
        // A measurement by hand says nothing of the script.
        lab.run("tell rig/s.toml new 1 2 --at t=40 solvent=water").ok();
        lab.run("run rig/s.toml").fails(1, "probe 2 stays pending");
        assert_eq!(states(&lab.probes("status rig/s.run")), ["measured", "pending"]);
        assert!(lab.read("rig/s.run/output/2.txt").contains("82.1"));
    }
}

#[test]
fn a_rig_that_only_ever_failed_has_spent_and_taught_nothing() {
    let lab = with_command("ehco $1 1", "max_failures = 4");
    lab.run("run rig/s.toml").fails(1, "ehco");
    lab.run("run rig/s.toml --budget 2 --out short").fails(1, "every probe failed");
    lab.write("rig/measure.sh", "echo $1 1");
    assert_eq!(lab.probes("run rig/s.toml"), lab.probes("run rig/s.toml --out calm"));
    lab.run("verify rig/s.run").ok();
}

#[test]
fn failures_before_the_first_reading_count_once_the_rig_is_seen_to_work() {
    let lab = with_command("echo x >> count; [ $(wc -l < count) -gt 2 ] || exit 7; echo 1 2", "");
    let probes = lab.probes("run rig/s.toml --budget 4");
    assert_eq!(states(&probes), ["failed", "failed", "measured", "measured"]);
    assert!(probes[0]["reason"].to_string().contains("exit status: 7"));
}

/// The tool on a terminal of its own, and that terminal's far end.
pub fn on_terminal(lab: &Lab, arguments: &str) -> (std::process::Child, serialport::TTYPort) {
    let (path, far) = terminal();
    let line = format!("exec setsid -c '{TOOL}' {arguments} <>{path} >&0 2>&0");
    (lab.program("sh").args(["-c", &line]).spawn().unwrap(), far)
}

#[test]
#[cfg(target_os = "linux")]
fn an_operator_sees_a_prompt_and_answers_it() {
    for source in ["", "</dev/tty"] {
        let lab = with_command(
            &format!("printf 'Insert the sample: '; read x {source}; echo; echo $x 2"),
            "",
        );
        let (child, mut terminal) = on_terminal(&lab, "run rig/s.toml --budget 2");
        for typed in ["5\n", "6\n"] {
            await_text(&mut terminal, "Insert the sample: ");
            terminal.write_all(typed.as_bytes()).unwrap();
        }
        Ran::of(child).ok();
        let probes = lab.probes("status rig/s.run");
        assert_eq!(
            [&probes[0]["values"], &probes[1]["values"]],
            [&json!([5.0, 2.0]), &json!([6.0, 2.0])]
        );
    }
}

#[test]
fn a_formula_is_never_printed_and_a_trip_stops_the_run() {
    let more = "[[limit]]\nname = \"heat\"\nformula = \"t * cost\"\nmax = 10\ntrip = 200\n";
    let lab = with_command("echo 1 2", more);
    lab.run("run rig/s.toml").fails(1, "past its trip of 200");
    let probes = lab.probes("status rig/s.run");
    for (at, probe) in probes.iter().enumerate() {
        let t = probe["setpoints"][0].as_f64().unwrap();
        assert_eq!(
            (numbers(&probe["values"]), t > 100.0),
            (vec![1.0, 2.0, 2.0 * t], at + 1 == probes.len())
        );
    }
}

#[test]
fn the_failures_of_a_rig_that_has_died_are_named_for_retraction() {
    let rig = "[rig]\ncommand = ['sh', '-c', '[ ! -f used ] && touch used && echo 1 2']\nmax_failures = 3";
    let lab = Lab::new(&format!("{BY_HAND}{rig}"));
    let ran = lab.run("run s.toml");
    assert!(ran.err.contains("probes 2, 3, 4 are on record as failed"), "{}", ran.err);
    ran.fails(1, "3 probes in a row failed");
    lab.edit("s.toml", "max_failures = 3", "max_failures = 1");
    assert!(!lab.run("run s.toml").err.contains("on record as failed"));
}
