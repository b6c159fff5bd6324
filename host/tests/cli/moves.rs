//! `max_move` after a setting that may or may not have reached the rig.

use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::sync::{Arc, Mutex};

use rustix::process::Signal;

use crate::support::*;

const STUDY: &str = "budget = 9\nobjective = [{ name = \"gain\", goal = \"max\" }]\n\
                     setpoint = [{ name = \"x\", min = 0, max = 100, max_move = 5 }]\n";

/// A script that notes each `x` that it sets, and a run with probes at 0, 100 and, last, 50.
/// With the file `unplugged` it fails before it sets anything, and with `stuck` it hangs afterwards.
fn scripted() -> Lab {
    let limit = "limit = [{ name = \"heat\", formula = \"gain\", max = 30, trip = 200 }]";
    let lab = Lab::new(&format!("{STUDY}{limit}\nrig.command = [\"./rig\"]"));
    let script = "[ ! -e unplugged ] || exit 1; echo $1 >> sent; [ ! -e stuck ] || exec sleep 600";
    lab.write("rig", format!("#!/bin/sh\n{script}; echo $1"));
    std::fs::set_permissions(lab.path("rig"), Permissions::from_mode(0o755)).unwrap();
    for x in [0, 100, 50] {
        lab.run(&format!("tell s.toml new {x} --at x={x}")).ok();
    }
    lab.write("sent", "50\n");
    lab
}

fn sent(lab: &Lab) -> Vec<f64> {
    lab.read("sent").lines().map(|x| x.parse().unwrap()).collect()
}

fn down_from(x: u8) -> Vec<f64> {
    (0..=x / 5).rev().map(|step| f64::from(step) * 5.0).collect()
}

/// Ends the command with Ctrl-C once the script has its first setting.
fn break_off(lab: &Lab, command: &str) {
    let before = sent(lab).len();
    lab.write("stuck", "");
    let tool = lab.start(command);
    until(|| sent(lab).len() > before);
    signal(&tool, Signal::INT);
    Ran::of(tool).fails(1, "interrupted");
    std::fs::remove_file(lab.path("stuck")).unwrap();
}

/// The rig was last sure at 50, and probe 4 has been sent to 55.
fn broken_off_run() -> Lab {
    let lab = scripted();
    lab.run("ask s.toml --at x=55").ok();
    break_off(&lab, "run s.toml");
    lab
}

/// Takes probe 4 back, and leaves probe 6 pending at 46.
fn turn_around(lab: &Lab, name: &str) {
    for step in ["retract s.toml 4", "ask s.toml --at x=51", "ask s.toml --at x=46"] {
        lab.run(&step.replace("x=", &format!("{name}="))).ok();
    }
    lab.run("retract s.toml 5").ok();
}

#[test]
fn an_apply_that_fails_brings_the_next_no_further() {
    let lab = scripted();
    lab.write("unplugged", "");
    (0..3).for_each(|_| lab.run("apply s.run 1").fails(1, "exit status: 1"));
    std::fs::remove_file(lab.path("unplugged")).unwrap();
    lab.run("apply s.run 1").ok();
    assert_eq!(sent(&lab), down_from(50));
}

#[test]
fn an_apply_that_reaches_no_instrument_leaves_the_rig_where_it_was() {
    let mock = Mock::on_socket(|line| (line == "Q?").then(|| "1".to_owned()));
    let rig = "[rig]\nport = \"/no/such/port\"\nset = \"X {x}\"\nread = \"Q?\"\nquiet = 0.01";
    let lab = Lab::new(&format!("{STUDY}{rig}"));
    lab.run("tell s.toml new 1 --at x=0").ok();
    lab.run("tell s.toml new 1 --at x=50").ok();
    (0..3).for_each(|_| lab.run("apply s.run 1").fails(1, "cannot be reached"));
    lab.edit("s.toml", "/no/such/port", &mock.port);
    lab.run("ask s.toml --at x=55").ok();
    lab.run("run s.toml --budget 3").ok();
    assert_eq!(mock.numbers("X "), [50.0, 55.0]);
}

#[test]
fn apply_goes_back_from_a_setting_that_was_broken_off() {
    let after_apply = scripted();
    break_off(&after_apply, "apply s.run 2");
    for lab in [broken_off_run(), after_apply] {
        lab.run("apply s.run 1").ok();
        assert_eq!(sent(&lab), [vec![50.0], down_from(55)].concat());
    }
}

#[test]
fn a_run_goes_back_only_if_it_turns_away_from_a_setting_that_was_broken_off() {
    let lab = broken_off_run();
    lab.run("run s.toml --budget 4").ok();
    assert_eq!(sent(&lab), [50.0, 55.0, 55.0]);

    let lab = broken_off_run();
    turn_around(&lab, "x");
    lab.run("run s.toml --budget 6").ok();
    assert_eq!(sent(&lab), [50.0, 55.0, 50.0, 46.0]);
    lab.run("verify s.run").ok();
}

#[test]
fn a_rig_is_not_sent_back_to_where_it_failed_or_may_not_be() {
    type Change = fn(&Lab);
    let changes: [(Change, &str); 3] = [
        (|lab| drop(lab.run("tell s.toml 3 nan --correct").ok()), "it failed or tripped there"),
        (|lab| lab.edit("s.toml", "trip = 200", "trip = 40"), "it failed or tripped there"),
        (|lab| lab.edit("s.toml", "max = 100", "max = 49"), "that is not allowed"),
    ];
    for (change, cause) in changes {
        let lab = broken_off_run();
        change(&lab);
        lab.run("apply s.run 1").fails(1, cause);
        assert_eq!(sent(&lab), [50.0, 55.0]);
        lab.run("tell s.toml new 10 --at x=10").ok();
        lab.run("apply s.run 1").ok();
        assert_eq!(sent(&lab)[2..], [5.0, 0.0]);
    }
}

#[test]
fn a_setting_that_is_out_of_reach_since_an_edit_gets_a_warning() {
    let lab = broken_off_run();
    lab.edit("s.toml", "max_move = 5", "max_move = 2");
    let ran = lab.run("run s.toml --budget 5");
    assert!(ran.err.contains("but the rig may stand at x = 55"), "{}", ran.err);
    ran.ok();
}

#[test]
fn notes_of_format_1_say_where_the_rig_was_left() {
    let lab = scripted();
    lab.write("s.run/notes.json", include_str!("../fixtures/notes-1.json"));
    lab.run("apply s.run 1").ok();
    assert_eq!(sent(&lab)[1..], down_from(95));
}

#[test]
fn notes_that_have_outlived_their_record_do_not_outweigh_later_probes() {
    for is_restored in [false, true] {
        let lab = scripted();
        let backup = lab.read("s.run/run.jsonl");
        (0..4).for_each(|_| drop(lab.run("tell s.toml new 50 --at x=50").ok()));
        lab.run("apply s.run 2").ok();
        lab.write("s.run/run.jsonl", if is_restored { &backup } else { "" });
        let ran = lab.run("tell s.toml new 0 --at x=0");
        assert!(ran.err.contains("the record is older than"), "{}", ran.err);
        ran.ok();
        lab.run("tell s.toml new 10 --at x=10").ok();
        lab.write("sent", "10\n");
        lab.run("apply s.run 1").ok();
        assert_eq!(sent(&lab), down_from(10));
    }
}

#[test]
fn notes_that_cannot_be_read_stop_a_rig_and_nothing_else() {
    let lab = scripted();
    lab.run("apply s.run 2").ok();
    let (notes, before) = (lab.read("s.run/notes.json"), sent(&lab));
    let damaged = [
        (String::new(), "EOF"),
        (notes[..notes.len() / 2].to_owned(), "line 1"),
        ("{}".to_owned(), "missing field `format`"),
        (notes.replace("\"format\":1", "\"format\":2"), "format 2, which needs a later version"),
    ];
    for (text, cause) in damaged {
        lab.write("s.run/notes.json", &text);
        for command in ["apply s.run 1", "run s.toml"] {
            let ran = lab.run(command);
            assert!(ran.err.contains("notes.json"), "{}", ran.err);
            ran.fails(2, cause);
        }
        lab.run("verify s.run").ok();
        assert_eq!((lab.read("s.run/notes.json"), &sent(&lab)), (text, &before));
    }
    lab.run("tell s.toml new 10 --at x=10").ok();
    std::fs::remove_file(lab.path("s.run/notes.json")).unwrap();
    lab.run("apply s.run 1").ok();
    assert_eq!(sent(&lab)[before.len()..], [5.0, 0.0]);
}

#[test]
fn notes_that_are_damaged_during_a_run_end_it_with_its_reading_kept() {
    let lab = scripted();
    lab.edit("rig", "; echo $1 >> sent", "; echo $1 >> sent; echo { > s.run/notes.json");
    lab.run("run s.toml").fails(2, "notes.json");
    assert_eq!(sent(&lab).len(), 2);
    assert_eq!(states(&lab.probes("status s.run")), ["measured"; 4]);
}

#[test]
fn notes_that_cannot_be_read_let_a_board_be_stopped_and_not_started() {
    let (lab, sim) = (Lab::new(ONBOARD), Server::sim());
    lab.edit("s.toml", "settle = 0.05", "settle = 600");
    let start = format!("run s.toml --detach --port {}", sim.port);
    lab.run(&start).ok();
    lab.write("s.run/notes.json", "{");
    lab.run(&format!("stop s.toml --port {}", sim.port)).ok();
    lab.run(&start).fails(2, "notes.json");
}

#[test]
fn a_board_moves_on_from_before_a_probe_that_was_failed_by_hand() {
    let (lab, sim) = (Lab::new(ONBOARD), Server::sim());
    lab.edit("s.toml", "max = 100", "max = 100\nmax_move = 5");
    lab.run("tell s.toml new 1 1 --at drive=50 --at trim=0").ok();
    for step in ["ask s.toml --at drive=55", "ask s.toml --at drive=60", "ask s.toml --at drive=65"]
    {
        lab.run(step).ok();
    }
    for step in ["retract s.toml 2", "retract s.toml 3", "fail s.toml 4"] {
        lab.run(step).ok();
    }
    let probes = lab.probes(&format!("run s.toml --budget 7 --port {}", sim.port));
    assert_eq!(states(&probes)[4..], ["measured"; 3]);
    assert!((probes[4]["asked"][0].as_f64().unwrap() - 50.0).abs() <= 5.0, "{}", probes[4]);
}

#[test]
fn a_board_refuses_no_probe_that_is_near_where_only_the_host_knows_the_rig_to_be() {
    let (lab, sim) = (Lab::new(ONBOARD), Server::sim());
    lab.edit("s.toml", "max = 100", "max = 100\nmax_move = 5");
    // The board goes by 15. The next suggestion follows the rest back to 0, where `apply` leaves the rig.
    for (id, drive) in (1..).zip([0, 5, 10, 15, 10, 5, 0]) {
        lab.run(&format!("ask s.toml --budget 9 --at drive={drive}")).ok();
        let step =
            if id <= 4 { format!("tell s.toml {id} 1 1") } else { format!("retract s.toml {id}") };
        lab.run(&step).ok();
    }
    lab.run(&format!("apply s.toml 1 --port {}", sim.port)).ok();
    let probes = lab.probes(&format!("run s.toml --budget 9 --port {}", sim.port));
    assert_eq!(states(&probes)[7..], ["measured"; 2]);
    lab.run("verify s.run").ok();
}

#[test]
fn a_board_does_not_go_back_for_a_failure_that_its_next_probe_allows_for() {
    for limit in ["max = 100", "max = 100\nmax_move = 5"] {
        let (lab, sim) = (Lab::new(ONBOARD), Server::sim());
        lab.edit("s.toml", "max = 100", limit);
        lab.run("tell s.toml new 1 1 --at drive=50 --at trim=0").ok();
        lab.run("ask s.toml").ok();
        lab.run("fail s.toml 2").ok();
        let ran = lab.run(&format!("run s.toml --budget 4 --port {}", sim.port));
        assert!(!ran.err.contains("may stand"), "{}", ran.err);
        ran.ok();
    }
}

#[test]
fn a_board_goes_back_from_the_probe_at_which_it_was_stopped() {
    for (command, order) in [("apply s.toml 1", "RIG:APPL"), ("run s.toml --budget 6", "RIG:STAR")]
    {
        let (lab, sim) = (Lab::new(ONBOARD), Server::sim());
        lab.edit("s.toml", "max = 100", "max = 100\nmax_move = 5");
        lab.edit("s.toml", "settle = 0.05", "settle = 600");
        for drive in [45, 100, 50] {
            lab.run(&format!("tell s.toml new 1 1 --at drive={drive} --at trim=0")).ok();
        }
        lab.run("ask s.toml --at drive=55").ok();
        lab.run(&format!("run s.toml --detach --port {}", sim.port)).ok();
        lab.run(&format!("stop s.toml --port {}", sim.port)).ok();
        lab.edit("s.toml", "settle = 600", "settle = 0");
        turn_around(&lab, "drive");

        let lines = Arc::new(Mutex::new(String::new()));
        let heard = lines.clone();
        let listen = move |line: Vec<u8>| {
            *heard.lock().unwrap() += &String::from_utf8_lossy(&line);
            line
        };
        lab.run(&format!("{command} --port {}", relay(&sim, listen, |line| line))).ok();
        let lines = lines.lock().unwrap();
        let (_, since) = lines.split_once("RIG:APPL 0,false,50,0").expect(&lines);
        assert!(since.contains(order), "{lines}");
    }
}
