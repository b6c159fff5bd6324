//! A serial instrument as the rig: a mock on a pseudo-terminal.

use rustix::process::Signal;

use crate::support::*;

/// It answers `Y?` with twice the last `T`, and `C?` as `cost` says for the probe's number.
fn in_lab(
    cost: impl Fn(usize) -> Option<&'static str> + Send + 'static,
    keys: &str,
) -> (Mock, Lab) {
    let (mut temperature, mut probe) = (0.0, 0);
    let mock = Mock::on_terminal(move |line| {
        if let Some(t) = line.strip_prefix("T ") {
            (temperature, probe) = (t.parse().unwrap(), probe + 1);
        }
        match line {
            "Y?" => Some(format!("{:+E}", 2.0 * temperature)),
            "C?" => cost(probe).map(String::from),
            _ => None,
        }
    });
    let rig = "setup = [\"ON\"]\nset = [\"T {t:.2}\", \"S {solvent}\"]\nread = [\"Y?\", \"C?\"]\nsafe = [\"OFF\", \"VENT\"]";
    let lab = Lab::new(&format!("{BY_HAND}[rig]\nport = \"{}\"\n{rig}\n{keys}", mock.port));
    (mock, lab)
}

#[test]
fn it_is_set_read_and_left_safe() {
    let (mock, lab) = in_lab(|_| Some("7"), "settle = 0.01");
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
        let cost = move |probe| if probe == 1 { Some("7") } else { reply };
        let (mock, lab) = in_lab(cost, "timeout = 1\nmax_failures = 2");
        lab.run("run s.toml").fails(1, cause);
        assert_eq!(states(&lab.probes("status s.run")), ["measured", "failed", "failed"]);
        let heard = mock.until_it_hears("VENT").join(" ");
        assert!(heard.contains("C? OFF VENT ON T"), "safe after each failure: {heard}");
    }
}

#[test]
fn every_signal_that_can_be_caught_leaves_it_safe() {
    let ending = [Signal::INT, Signal::TERM, Signal::HUP, Signal::QUIT, Signal::XFSZ, Signal::XCPU];
    let others = [Signal::ALARM, Signal::USR1, Signal::USR2, Signal::TSTP, Signal::TTIN];
    for sent in ending.into_iter().chain(others) {
        let (mock, lab) = in_lab(|_| Some("7"), "settle = 1000");
        let child = lab.start("run s.toml");
        mock.until_it_hears("S ");
        signal(&child, sent);
        Ran::of(child).fails(1, "interrupted");
        assert_eq!(mock.until_it_hears("VENT")[3..], ["OFF", "VENT"]);
        assert_eq!(states(&lab.probes("status s.run")), ["pending"]);
    }
}

#[test]
fn a_refusal_is_the_probe_s_reason() {
    let mut probe = 0;
    let mock = Mock::on_terminal(move |line| {
        probe += usize::from(line.starts_with("T "));
        Some(
            match line {
                "Q?" => "1.5,2.5",
                _ if probe == 2 && line != "OFF" => "ERR 4",
                _ => "OK",
            }
            .into(),
        )
    });
    let rig = "set = \"T {t} {solvent}\"\nread = \"Q?\"\nsafe = \"OFF\"\nacknowledged = true";
    let lab = Lab::new(&format!("{BY_HAND}[rig]\nport = \"{}\"\n{rig}", mock.port));
    let probes = lab.probes("run s.toml --budget 3");
    assert_eq!(states(&probes), ["measured", "failed", "measured"]);
    let reason = probes[1]["reason"].as_str().unwrap();
    assert!(reason.contains("refused `T ") && reason.ends_with("with `ERR 4`"), "{reason}");
    assert_eq!(numbers(&probes[2]["values"]), [1.5, 2.5]);
}

#[test]
fn a_late_reply_never_answers_another_query() {
    let late = |probe| {
        std::thread::sleep(std::time::Duration::from_millis(if probe == 2 { 1200 } else { 0 }));
        Some(["1", "2", "3", "4"][probe - 1])
    };
    let (_mock, lab) = in_lab(late, "timeout = 0.5");
    let probes = lab.probes("run s.toml --budget 4");
    assert_eq!(states(&probes), ["measured", "failed", "measured", "measured"]);
    for at in [0, 2, 3] {
        assert_eq!(
            numbers(&probes[at]["values"]),
            [2.0 * probes[at]["setpoints"][0].as_f64().unwrap(), at as f64 + 1.0]
        );
    }
}

#[test]
fn a_change_of_unit_is_noticed_across_runs_until_it_is_accepted() {
    let (_mock, lab) =
        in_lab(|probe| Some(if probe < 3 { "1.2 V" } else { "1200 mV" }), "max_failures = 1");
    lab.run("run s.toml --budget 2").ok();
    lab.run("run s.toml --budget 4")
        .fails(1, "`1200 mV` is not worded as the earlier replies were (`#V`)");
    assert_eq!(lab.probes("run s.toml --budget 4 --new-replies")[3]["values"][1], 1200.0);
    lab.run("run s.toml --budget 5").ok();
}
