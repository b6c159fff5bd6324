//! A live rig, while something that the tool writes to takes no more.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use rustix::fs::{Mode, OFlags};
use rustix::termios::{Action, tcflow};

use crate::support::*;

const TRIPPED: &str = "p read 7, past its trip of 6";

/// Its pressure passes the trip at the tenth reading, some seconds after the setting.
fn overheating(rig: &str) -> (Mock, Lab) {
    let readings = Arc::new(AtomicU32::new(0));
    let heater = Mock::on_socket(move |line| {
        (line == "P?").then(|| if readings.fetch_add(1, SeqCst) < 9 { "1" } else { "7" }.into())
    });
    let lab = Lab::new(&format!(
        "budget = 2
        setpoint = [{{name = 't', min = 30, max = 50}}]
        objective = [{{name = 'y', goal = 'max', formula = 't'}}]
        limit = [{{name = 'p', max = 5, trip = 6}}]
        rig.{rig}
        [[instrument]]
        port = '{}'
        set = 'T {{t}}'
        safe = 'OFF'
        read.p = 'P?'",
        heater.port
    ));
    lab.write("rows.csv", "t,p\n40,1\n");
    (heater, lab)
}

fn start(lab: &Lab, command: &str, [out, err]: [impl Into<Stdio>; 2]) -> Child {
    lab.program(TOOL)
        .args([command, "s.toml"])
        .env("TERM", "xterm")
        .stdout(out)
        .stderr(err)
        .spawn()
        .unwrap()
}

#[test]
fn a_trip_is_watched_on_a_terminal_that_ctrl_s_has_paused() {
    for command in ["run", "try", "apply"] {
        let (heater, lab) = overheating("settle = 600");
        lab.run("import s.toml rows.csv").ok();
        let (path, mut far) = terminal();
        let near = File::from(
            rustix::fs::open(path, OFlags::RDWR | OFlags::NOCTTY, Mode::empty()).unwrap(),
        );
        let mut tool = start(&lab, command, [(); 2].map(|()| near.try_clone().unwrap()));
        until(|| !heater.heard().is_empty());
        tcflow(&near, Action::OOff).unwrap();
        heater.until_it_hears("OFF");
        tcflow(&near, Action::OOn).unwrap();
        await_text(&mut far, TRIPPED);
        std::thread::spawn(move || std::io::copy(&mut far, &mut std::io::sink()));
        assert_eq!(tool.wait().unwrap().code(), Some(1), "{command}");
    }
}

#[test]
fn a_trip_ends_a_script_behind_a_full_pipe_and_no_word_is_lost() {
    let script =
        "trap 'touch ended; exit' TERM; touch begun; while :; do echo busy; sleep 0.1; done";
    for command in ["run", "try"] {
        let (heater, lab) = overheating(&format!("command = ['sh', '-c', \"{script}\"]"));
        let (mut reader, mut writer) = std::io::pipe().unwrap();
        let mut tool = start(&lab, command, [(); 2].map(|()| writer.try_clone().unwrap()));
        until(|| lab.path("begun").exists());
        std::thread::spawn(move || writer.write_all(&vec![0; 4 << 20]));
        heater.until_it_hears("OFF");
        until(|| lab.path("ended").exists());
        let mut said = String::new();
        reader.read_to_string(&mut said).unwrap();
        assert_eq!(tool.wait().unwrap().code(), Some(1), "{command}");
        let said = said.replace('\0', "");
        assert!(said.trim_end().ends_with(TRIPPED), "{command}: {said}");
        if command == "run" {
            assert_eq!(
                said.matches("busy").count(),
                lab.read("s.run/output/1.txt").matches("busy").count()
            );
        }
    }
}

#[test]
fn a_trip_is_watched_while_the_transcript_s_disk_hangs() {
    let (heater, lab) = overheating("settle = 600");
    lab.run("import s.toml rows.csv").ok();
    Ran::of(lab.program("mkfifo").arg("s.run/transcript.log").spawn().unwrap()).ok();
    let run = lab.start("run s.toml");
    heater.until_it_hears("OFF");
    assert!(lab.read("s.run/transcript.log").contains(TRIPPED));
    Ran::of(run).fails(1, TRIPPED);
}

/// Under `tostop` a terminal suspends a job in the background that prints.
#[test]
#[cfg(target_os = "linux")]
fn a_bench_runs_to_its_end_in_the_background_of_a_terminal_with_tostop() {
    let ((heater, lab), (path, mut far)) = (slow_heater(), terminal());
    lab.edit("s.toml", "settle = 600", "settle = 0");
    lab.run("import s.toml rows.csv").ok();
    std::thread::spawn(move || std::io::copy(&mut far, &mut std::io::sink()));
    // It is killed if it spins.
    lab.write("job", format!("stty tostop; set -m; ulimit -t 20; '{TOOL}' run s.toml & wait $!"));
    let line = format!("exec setsid -c bash job <>{path} >&0 2>&0");
    assert!(lab.program("sh").args(["-c", &line]).status().unwrap().success());
    assert_eq!(states(&lab.probes("status s.run")), ["measured"; 3]);
    heater.until_it_hears("OFF");
}
