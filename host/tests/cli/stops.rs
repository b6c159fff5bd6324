//! Stopping a board's own rig: by a signal or by `stop`, and over a line that fails just then.

use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use rustix::process::Signal;

use crate::support::*;

const SINGLES: [(&str, &str); 2] = [("try s.toml", "RIG:TRY"), ("apply s.toml 1", "RIG:APPL")];
const RUN: (&str, &str) = ("run s.toml --budget 9", "RIG:STAR");

/// A board with one probe measured, on which the next setting takes ten minutes to settle.
fn slow_rig() -> (Lab, Server) {
    let (lab, sim) = (Lab::new(ONBOARD), Server::sim());
    lab.run(&format!("run s.toml --budget 1 --port {}", sim.port)).ok();
    lab.edit("s.toml", "settle = 0.05", "settle = 600");
    (lab, sim)
}

/// A line to a board that can be cut either way, and that keeps what the board was sent.
#[derive(Default)]
struct Wire {
    sent: Mutex<String>,
    is_cut: AtomicBool,
    /// No reply comes back from this command on, until a stop is sent.
    mute_from: Option<&'static str>,
    loses_first_stop: AtomicBool,
}

impl Wire {
    fn to(self, sim: &Server) -> (Arc<Self>, String) {
        let wire = Arc::new(self);
        let (there, back) = (wire.clone(), wire.clone());
        let port = relay(sim, move |line| there.carry(line), move |line| back.carry_back(line));
        (wire, port)
    }

    fn carry(&self, line: Vec<u8>) -> Vec<u8> {
        let text = String::from_utf8_lossy(&line);
        let is_lost = text.contains("RIG:STOP") && self.loses_first_stop.swap(false, SeqCst);
        if is_lost || self.is_cut.load(SeqCst) {
            return Vec::new();
        }
        *self.sent.lock().unwrap() += &text;
        line
    }

    fn carry_back(&self, line: Vec<u8>) -> Vec<u8> {
        let is_mute = self.mute_from.is_some_and(|it| self.has_sent(it) && !self.has_stopped(it));
        if is_mute { Vec::new() } else { line }
    }

    fn has_sent(&self, command: &str) -> bool {
        self.sent.lock().unwrap().contains(command)
    }

    fn has_stopped(&self, command: &str) -> bool {
        let sent = self.sent.lock().unwrap();
        sent.rsplit_once(command).is_some_and(|(_, since)| since.contains("RIG:STOP"))
    }

    /// Starts the tool, and waits until the board has been told to move its rig.
    fn start(&self, lab: &Lab, (command, order): (&str, &str), port: &str) -> Child {
        let tool = lab.start(&format!("{command} --port {port}"));
        until(|| self.has_sent(order));
        tool
    }
}

#[test]
fn resume_does_not_undo_a_stop_that_came_from_elsewhere() {
    let (lab, sim) = (Lab::new(&ONBOARD.replace("resume = false", "resume = true")), Server::sim());
    let (port, sender) = shared(&sim);
    let run = lab.start(&format!("run s.toml --budget 400 --port {port}"));
    lab.await_measurements("s.run", 1);
    sender.send("RIG:STOP\n").unwrap();
    Ran::of(run).fails(1, "the board was reset or stopped");
}

#[test]
fn a_stop_that_cannot_reach_the_board_says_so() {
    let (lab, sim) = slow_rig();
    let (wire, port) = Wire::default().to(&sim);
    let run = wire.start(&lab, RUN, &port);
    let stop = lab.run(&format!("stop s.toml --out other.run --port {port}"));
    signal(&run, Signal::INT);
    stop.fails(1, "THE RIG MAY NOT HAVE STOPPED");
    Ran::of(run).fails(1, "interrupted; the board has stopped and its outputs are safe");
}

#[test]
fn a_ctrl_c_that_cannot_reach_the_board_says_so() {
    let (lab, sim) = (Lab::new(ONBOARD), Server::sim());
    lab.plug(&sim.port);
    let run = lab.start("run s.toml --budget 400 --port port");
    lab.await_measurements("s.run", 1);
    lab.unplug(sim);
    signal(&run, Signal::INT);
    Ran::of(run).fails(1, "THE RIG MAY NOT HAVE STOPPED");
}

#[test]
fn a_signal_stops_a_setting_of_which_the_board_has_yet_to_say_a_word() {
    for single in SINGLES {
        let (lab, sim) = slow_rig();
        let (wire, port) = Wire { mute_from: Some(single.1), ..Wire::default() }.to(&sim);
        let tool = wire.start(&lab, single, &port);
        signal(&tool, Signal::INT);
        Ran::of(tool).fails(1, "interrupted");
        assert!(wire.has_stopped(single.1), "{single:?}");
    }
}

#[test]
fn a_stop_that_is_lost_is_sent_again_whatever_the_signal() {
    let cases = SINGLES.into_iter().flat_map(|it| [(it, Signal::TERM), (it, Signal::HUP)]);
    for (command, kind) in cases.chain([(RUN, Signal::INT)]) {
        let (lab, sim) = slow_rig();
        let (wire, port) = Wire::default().to(&sim);
        let tool = wire.start(&lab, command, &port);
        wire.loses_first_stop.store(true, SeqCst);
        signal(&tool, kind);
        Ran::of(tool).fails(1, "interrupted");
        assert!(wire.has_stopped(command.1), "{command:?}, {kind:?}");
    }
}

#[test]
fn a_stop_that_is_not_confirmed_is_told_of_while_it_is_still_tried() {
    for command in SINGLES.into_iter().chain([RUN]) {
        let (lab, sim) = slow_rig();
        let (wire, port) = Wire::default().to(&sim);
        let mut tool = wire.start(&lab, command, &port);
        wire.is_cut.store(true, SeqCst);
        signal(&tool, Signal::INT);
        let mut lines = BufReader::new(tool.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(lines.any(|line| line.contains("THE RIG MAY NOT HAVE STOPPED")), "{command:?}");
        wire.is_cut.store(false, SeqCst);
        let last = lines.last().unwrap_or_default();
        assert!(last.contains("interrupted") && !last.contains("MAY NOT"), "{command:?}: {last}");
        assert_eq!(tool.wait().unwrap().code(), Some(1));
        assert!(wire.has_stopped(command.1), "{command:?}");
    }
}

#[test]
fn a_try_whose_board_has_gone_says_that_it_may_not_have_stopped() {
    let (lab, sim) = slow_rig();
    let (wire, port) = Wire::default().to(&sim);
    let tool = wire.start(&lab, SINGLES[0], &port);
    wire.is_cut.store(true, SeqCst);
    signal(&tool, Signal::INT);
    let Ran { err, .. } = Ran::of(tool);
    let last = err.lines().last().unwrap();
    assert!(last.contains("interrupted") && last.contains("THE RIG MAY NOT HAVE STOPPED"), "{err}");
}

#[test]
fn stop_reaches_a_command_that_has_the_port() {
    for command in [RUN, SINGLES[1]] {
        let (lab, sim) = slow_rig();
        let (wire, port) = Wire::default().to(&sim);
        let tool = wire.start(&lab, command, &port);
        let probes = lab.probes(&format!("stop s.toml --port {port}"));
        assert_eq!(states(&probes)[0], "measured");
        Ran::of(tool).fails(1, "stopped by `paretino stop`");
        assert!(wire.has_stopped(command.1), "{command:?}");
        lab.edit("s.toml", "settle = 600", "settle = 0");
        assert_eq!(states(&lab.probes(&format!("{} --port {port}", RUN.0))), ["measured"; 9]);
    }
}

#[test]
fn stop_reaches_a_program_that_lives_on_after_its_run() {
    let (lab, sim) = slow_rig();
    let (wire, port) = Wire::default().to(&sim);
    let mut options = paretino::Options::default();
    (options.out, options.port) = (Some(lab.path("s.run")), Some(port.clone()));
    let mut study = paretino::Study::open(lab.path("s.toml"), &options).unwrap();
    let running = std::thread::spawn(move || (study.run(), study));
    until(|| wire.has_sent(RUN.1));
    lab.run(&format!("stop s.toml --port {port}")).ok();
    let error = running.join().unwrap().0.unwrap_err().to_string();
    assert!(error.contains("stopped by `paretino stop`; the board has stopped"), "{error}");
}

#[test]
fn a_request_that_nobody_hears_is_no_stop_and_is_taken_back() {
    let (lab, sim) = slow_rig();
    let (wire, port) = Wire::default().to(&sim);
    let run = wire.start(&lab, RUN, &port);
    signal(&run, Signal::STOP);
    let stop = lab.run(&format!("stop s.toml --port {port}"));
    let is_left = lab.path("s.run/stop.request").exists();
    [Signal::INT, Signal::CONT].into_iter().for_each(|kind| signal(&run, kind));
    stop.fails(1, "THE RIG MAY NOT HAVE STOPPED");
    assert!(!is_left);
    Ran::of(run).fails(1, "interrupted; the board has stopped");
}

#[test]
fn no_rig_is_started_after_a_stop_however_fast_its_board_answers() {
    for (command, order) in [RUN, SINGLES[1]] {
        let (lab, sim) = slow_rig();
        let (wire, port) = Wire::default().to(&sim);
        lab.write("s.run/stop.request", "");
        lab.run(&format!("{command} --port {port}")).fails(1, "stopped by `paretino stop`");
        assert!(!wire.has_sent(order), "{command}");
    }
}
