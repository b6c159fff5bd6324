//! A serial instrument as the rig: a mock on a pseudo-terminal.

use std::io::{BufRead, BufReader, Write};
use std::sync::{Arc, Mutex};

use rustix::process::Signal;

use crate::support::*;

/// What a mock has heard. It answers `Y?` with twice the last `T`, and `C?` with `cost`, if any.
struct Mock(Arc<Mutex<Vec<String>>>);

impl Mock {
    fn in_lab(cost: Option<&'static str>, keys: &str) -> (Self, Lab) {
        let ((path, mut port), heard) = (terminal(), Arc::new(Mutex::new(Vec::new())));
        let (lines, log) =
            (BufReader::new(port.try_clone_native().unwrap()).lines(), heard.clone());
        std::thread::spawn(move || {
            let mut temperature = 0.0;
            for line in lines.map_while(Result::ok) {
                temperature = line.strip_prefix("T ").map_or(temperature, |t| t.parse().unwrap());
                let reply = match line.as_str() {
                    "Y?" => Some(format!("{:+E}", 2.0 * temperature)),
                    "C?" => cost.map(String::from),
                    _ => None,
                };
                log.lock().unwrap().push(line);
                reply.iter().for_each(|reply| write!(port, "{reply}\r\n").unwrap());
            }
        });
        let rig = "setup = [\"ON\"]\nset = [\"T {t:.2}\", \"S {solvent}\"]\nread = [\"Y?\", \"C?\"]\nsafe = [\"OFF\", \"VENT\"]";
        (Self(heard), Lab::new(&format!("{BY_HAND}[rig]\nport = \"{path}\"\n{rig}\n{keys}")))
    }

    /// Everything heard, once the last of it is `last`.
    fn until_it_hears(&self, last: &str) -> Vec<String> {
        until(|| self.0.lock().unwrap().last().is_some_and(|line| line.starts_with(last)));
        self.0.lock().unwrap().clone()
    }
}

#[test]
fn it_is_set_read_and_left_safe() {
    let (mock, lab) = Mock::in_lab(Some("7"), "settle = 0.01");
    let mut expected = vec!["ON".to_owned()];
    for probe in lab.probes("run s.toml --budget 6") {
        let (t, solvent) = (probe["setpoints"][0].as_f64().unwrap(), &probe["setpoints"][1]);
        assert_eq!(numbers(&probe["values"]), [2.0 * t, 7.0]);
        let solvent = if solvent == "water" { "water" } else { "\"wet ether\"" };
        expected.extend([format!("T {t:.2}"), format!("S {solvent}"), "Y?".into(), "C?".into()]);
    }
    expected.extend(["OFF", "VENT"].map(String::from));
    assert_eq!(mock.until_it_hears("VENT"), expected);
}

#[test]
fn silence_nonsense_or_overload_fails_probes_then_stops_the_run() {
    for (reply, cause) in [
        (None, "did not answer `C?` within 1 s"),
        (Some("ERR"), "`ERR` is not a number"),
        (Some("9.9E37"), "not a number"),
    ] {
        let (mock, lab) = Mock::in_lab(reply, "timeout = 1\nmax_failures = 2");
        lab.run("run s.toml").fails(1, cause);
        assert_eq!(states(&lab.probes("status s.run")), ["failed"; 2]);
        let heard = mock.until_it_hears("VENT");
        assert_eq!(heard[5..8], ["OFF", "VENT", "ON"], "safe after each failure");
    }
}

#[test]
fn every_signal_that_can_be_caught_leaves_it_safe() {
    for sent in [Signal::INT, Signal::TERM, Signal::HUP, Signal::QUIT] {
        let (mock, lab) = Mock::in_lab(Some("7"), "settle = 1000");
        let child = lab.start("run s.toml");
        mock.until_it_hears("S ");
        signal(&child, sent);
        Ran::of(child).fails(1, "interrupted");
        assert_eq!(mock.until_it_hears("VENT")[3..], ["OFF", "VENT"]);
        assert_eq!(states(&lab.probes("status s.run")), ["pending"]);
    }
}
