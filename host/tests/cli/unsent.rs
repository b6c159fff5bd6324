//! Trouble that comes before any of a probe's setpoints is sent is not that probe's.

use crate::support::*;

fn lab_on(mock: &Mock, lab: &Lab, keys: &str) {
    let study = "budget = 3
        setpoint = [{name = 'x', min = 0, max = 1}]
        objective = [{name = 'z', goal = 'max'}]
        limit = [{name = 'p', max = 5, trip = 6}]
        [rig]
        set = 'X {x}'
        read = {p = 'P?', z = 'Z?'}
        safe = 'OFF'";
    lab.write("s.toml", format!("{study}\nport = '{}'\n{keys}", mock.port));
}

/// The trip's watch gets this reply once, while the second probe waits for the port.
fn watched(reply: &'static str) -> (Mock, Lab) {
    let lab = Lab::new("");
    let (transcript, mut count, mut is_due) = (lab.path("s.run/transcript.log"), 0, false);
    let mock = Mock::on_socket(move |line| match line {
        // So slow that the watch is due when it ends, and has the port before the next probe.
        "Z?" => {
            std::thread::sleep(std::time::Duration::from_millis(300));
            (count, is_due) = (count + 1, count == 0);
            Some("1".into())
        }
        "P?" if std::mem::take(&mut is_due) => {
            until(|| std::fs::read_to_string(&transcript).unwrap().contains("probe 2"));
            Some(reply.into())
        }
        _ => (line == "P?").then(|| "1".into()),
    });
    lab_on(&mock, &lab, "timeout = 20");
    (mock, lab)
}

#[test]
fn a_trip_does_not_fail_a_probe_that_still_waits_for_its_port() {
    let (mock, lab) = watched("7");
    lab.run("run s.toml").fails(1, "tripped between probes: p read 7");
    assert_eq!(mock.numbers("X ").len(), 1);
    assert_eq!(states(&lab.probes("status s.run")), ["measured", "pending"]);
}

#[test]
fn neither_does_a_trip_that_cannot_be_read() {
    let (mock, lab) = watched("ERR 3");
    let ran = lab.run("run s.toml");
    assert!(ran.err.contains("probe 2 was not sent: ") && ran.err.contains("ERR 3"), "{}", ran.err);
    assert_eq!(mock.numbers("X ").len(), 3);
    assert_eq!(states(&lab.probes("status s.run")), ["measured"; 3]);
}

#[test]
fn an_instrument_that_ignores_its_setup_spends_no_probe() {
    for (ignored, end) in [(1, "measured"), (2, "pending")] {
        let (lab, mut setups) = (Lab::new(""), 0);
        // It refuses the second probe, after which it is set up anew.
        let mut settings = 0;
        let mock = Mock::on_terminal(move |line| {
            setups += i32::from(line == "ON");
            settings += i32::from(line.starts_with('X'));
            match line {
                "ON" if (2..2 + ignored).contains(&setups) => None,
                "P?" | "Z?" => Some("1".into()),
                _ if line.starts_with('X') && settings == 2 => Some("ERR".into()),
                _ => Some("OK".into()),
            }
        });
        lab_on(&mock, &lab, "setup = 'ON'\nack = 'OK'\ntimeout = 1\nmax_failures = 3");
        let ran = lab.run("run s.toml");
        match end {
            "pending" => ran.fails(1, "`ON` within 1 s; probe 3 was not sent, and stays pending"),
            _ => drop(ran.ok()),
        }
        assert_eq!(states(&lab.probes("status s.run")), ["measured", "failed", end]);
    }
}
