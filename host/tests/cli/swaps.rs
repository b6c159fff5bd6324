//! A port that comes back as another board, as when a hub resets and numbers its devices anew.

use std::process::Child;
use std::sync::mpsc::channel;

use crc::{CRC_32_ISO_HDLC, Crc};
use rustix::process::Signal;

use crate::support::*;

const ANOTHER: &str = "is now the board pico,B2, not pico,A1";

/// A simulated board, and a port on which it gives this serial number and version.
fn board(identity: &'static str) -> (Server, String) {
    overheard_board(identity, |line| line)
}

fn overheard_board(
    identity: &'static str,
    there: impl FnMut(Vec<u8>) -> Vec<u8> + Send + 'static,
) -> (Server, String) {
    let rename = move |line: Vec<u8>| match str::from_utf8(&line).unwrap().split_once("built-in,") {
        Some((start, _)) => {
            let sealed = format!("{start}pico,{identity}");
            let checksum = Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(sealed.as_bytes());
            format!("{sealed} ${checksum:08X}\n").into()
        }
        None => line,
    };
    let sim = Server::sim();
    let port = relay(&sim, there, rename);
    (sim, port)
}

/// A run that would start its board again after a reset, and has lost it.
fn lost_run() -> (Lab, Child) {
    let lab = Lab::new(&ONBOARD.replace("resume = false", "resume = true"));
    let (sim, port) = board("A1,1.0");
    lab.plug(&port);
    let run = lab.start("run s.toml --budget 400 --port port");
    lab.await_measurements("s.run", 1);
    lab.unplug(sim);
    (lab, run)
}

#[test]
fn a_run_does_not_go_on_with_the_rig_of_another_board() {
    let ((lab, mut run), (_other, port)) = (lost_run(), board("B2,1.0"));
    lab.plug(&port);
    until(|| run.try_wait().unwrap().is_some() || lab.read("s.run/run.jsonl").contains("B2"));
    let _ = run.kill();
    Ran::of(run).fails(1, ANOTHER);
    assert!(!lab.read("s.run/run.jsonl").contains("B2"));
}

#[test]
fn a_run_goes_on_with_its_own_board_whatever_its_version() {
    let ((lab, run), (_same, port)) = (lost_run(), board("A1,2.0"));
    lab.plug(&port);
    until(|| lab.read("s.run/run.jsonl").contains("A1,2.0"));
    lab.await_measurements("s.run", lab.measurements("s.run") + 2);
    signal(&run, Signal::INT);
    let ran = Ran::of(run);
    assert!(!ran.err.contains("warning"), "{}", ran.err);
    ran.fails(1, "the board has stopped");
}

#[test]
fn another_board_does_not_confirm_a_stop() {
    for (command, order) in
        [("run s.toml", "RIG:STAR"), ("try s.toml", "RIG:TRY"), ("apply s.toml 1", "RIG:APPL")]
    {
        let (lab, (heard, lines)) = (Lab::new(ONBOARD), channel());
        let (own, first) = overheard_board("A1,1.0", move |line| {
            let _ = heard.send(String::from_utf8_lossy(&line).into_owned());
            line
        });
        let (_other, second) = board("B2,1.0");
        lab.run("tell s.toml new 1 1 --at drive=50 --at trim=0").ok();
        // One that has had a host does not refuse a stop.
        lab.run(&format!("info --port {second}")).ok();
        lab.edit("s.toml", "settle = 0.05", "settle = 600");
        lab.plug(&first);
        let tool = lab.start(&format!("{command} --port port"));
        until(|| lines.try_iter().any(|line| line.contains(order)));
        signal(&tool, Signal::STOP);
        lab.unplug(own);
        lab.plug(&second);
        [Signal::INT, Signal::CONT].into_iter().for_each(|kind| signal(&tool, kind));
        let Ran { err, .. } = Ran::of(tool);
        let since = err.split_once(ANOTHER).expect(&err).1;
        assert!(since.contains("MAY NOT HAVE STOPPED") && !err.contains("got through"), "{err}");
    }
}

#[test]
fn a_new_command_may_move_a_run_to_another_board_and_says_so() {
    for command in ["run s.toml --budget 3", "apply s.toml 1", "stop s.toml"] {
        let (lab, (_own, first), (_other, second)) =
            (Lab::new(ONBOARD), board("A1,1.0"), board("B2,1.0"));
        lab.run(&format!("run s.toml --budget 1 --port {first}")).ok();
        // The built-in device is no board.
        let between = lab.run("ask s.toml");
        assert!(!between.err.contains("warning"), "{}", between.err);
        let ran = lab.run(&format!("{command} --port {second}"));
        assert!(ran.err.contains("last on the board pico,A1, and this is pico,B2"), "{}", ran.err);
        ran.ok();
    }
}
