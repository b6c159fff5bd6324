//! Several instruments and a script as one rig.

use serde_json::json;

use crate::support::*;

const STUDY: &str = r#"budget = 4
[[setpoint]]
name = "t"
min = 30
max = 50
step = 1
[[objective]]
name = "power"
goal = "max"
formula = "volts * amps + t"
[[limit]]
name = "pressure"
max = 5
trip = 6
[rig]
samples = 2
[[instrument]]
name = "bath"
port = "BATH"
framing = "7E1"
baud = 4800
setup = ["ON"]
set = ["T {t:.1}"]
safe = ["OFF"]
reached.t = { query = "T?", within = 0.2 }
[[instrument]]
name = "meter"
port = "METER"
setup = ["INIT"]
safe = ["IDLE"]
read.pressure = "P?"
read.volts = { query = "FETC?", field = 1 }
read.amps = { query = "FETC?", field = 2, scale = 0.001 }
"#;

/// The bath comes to an eighth of a degree above its setting.
fn bench(mut pressure: impl FnMut() -> &'static str + Send + 'static) -> (Mock, Mock, Lab) {
    let (mut now, mut wanted) = (0.0, 0.0);
    let bath = Mock::on_terminal(move |line| {
        wanted = line.strip_prefix("T ").map_or(wanted, |t| t.parse().unwrap());
        let reply = (line == "T?").then(|| format!("{now:.3} C"));
        now = if reply.is_some() { wanted + 0.125 } else { now };
        reply
    });
    let meter = Mock::on_socket(move |line| match line {
        "FETC?" => Some("+1.2E+01,+5.0E+02".into()),
        "P?" => Some(pressure().into()),
        _ => None,
    });
    let lab = Lab::new(&STUDY.replace("BATH", &bath.port).replace("METER", &meter.port));
    (bath, meter, lab)
}

#[test]
fn a_run_records_what_was_reached_read_and_worked_out() {
    let (bath, meter, lab) = bench(|| "1.5 bar");
    for probe in lab.probes("run s.toml") {
        let t = probe["asked"][0].as_f64().unwrap() + 0.125;
        assert_eq!((&probe["setpoints"], &probe["values"]), (&json!([t]), &json!([6.0 + t, 1.5])));
        assert_eq!(probe["readings"], json!({"amps": 0.5, "volts": 12.0}));
    }
    assert_eq!(meter.until_it_hears("IDLE").iter().filter(|line| *line == "FETC?").count(), 4 * 2);
    bath.until_it_hears("OFF");
    assert!(lab.read("s.run/transcript.log").contains("Z meter < +1.2E+01,+5.0E+02\n"));

    let exported = lab.run("export s.run").ok();
    assert!(
        exported.starts_with("id,t,power,pressure,volts,amps,state")
            && exported.contains(",1.5,12,0.5,measured")
    );
    lab.write("all.csv", &exported);
    lab.run("import s.toml all.csv --out copy").ok();
    assert_eq!(lab.run("export copy").ok(), exported);
    assert!(lab.run("verify copy").ok().contains("4 probes added or imported"));
    let by_hand = lab.probes("tell s.run new 1 volts=2 amps=3 --at t=31");
    assert_eq!(by_hand[0]["values"], json!([37.0, 1.0]));
    lab.run("verify s.run").ok();
}

#[test]
fn try_shows_each_line_records_nothing_and_ends_safe() {
    let (bath, _meter, lab) = bench(|| "1.5");
    let shown = lab.run("try s.toml").ok();
    assert!(
        shown.contains("bath > T 40.0\n")
            && shown.contains("bath < 40.125 C\n")
            && shown.contains("bath > OFF")
    );
    let tried = lab.json("try s.toml t=33");
    assert_eq!((&tried["setpoints"], &tried["values"]), (&json!([33.125]), &json!([39.125, 1.5])));
    bath.until_it_hears("OFF");
    assert!(!lab.path("s.run").exists());
    lab.edit("s.toml", "budget", "constraints = [\"t >= 47\"]\nbudget");
    assert_eq!(lab.json("try s.toml")["setpoints"][0], 47.125);
}

#[test]
fn a_setpoint_that_leaves_during_a_script_is_warned_of() {
    let (_, _meter, lab) = bench(|| "1.5");
    let (has_run, study) = (lab.path("turns"), lab.read("s.toml"));
    let bath = Mock::on_terminal(move |line| {
        (line == "T?").then(|| if has_run.exists() { "21" } else { "40" }.into())
    });
    let old_port = study.lines().find(|line| line.starts_with("port")).unwrap();
    lab.edit("s.toml", old_port, &format!("port = '{}'", bath.port));
    lab.edit("s.toml", "read.pressure = \"P?\"", "");
    let script = "command = ['sh', '-c', 'echo >> turns; sleep 5; echo 1']";
    lab.edit("s.toml", "samples = 2", script);
    let said = lab.run("try s.toml t=40 --json").said();
    let words = "warning: t has left 40 ± 0.2 during the measurement, and is at 21";
    assert!(said.contains(words), "{said}");
    assert_eq!(lab.read("turns"), "\n");
}

#[test]
fn a_trip_during_a_script_makes_all_safe_and_stops_the_run() {
    let begun = std::sync::Arc::new(std::sync::OnceLock::<std::path::PathBuf>::new());
    let flag = begun.clone();
    let (bath, meter, lab) =
        bench(move || if flag.get().is_some_and(|path| path.exists()) { "7" } else { "1" });
    begun.set(lab.path("begun")).unwrap();
    lab.edit("s.toml", "samples = 2", "command = [\"sh\", \"-c\", \"touch begun; sleep 1000\"]");
    lab.run("run s.toml").fails(1, "tripped at probe 1: pressure read 7, past its trip of 6");
    meter.until_it_hears("IDLE");
    bath.until_it_hears("OFF");
    assert_eq!(states(&lab.probes("status s.run")), ["failed"]);
}

#[test]
fn ctrl_z_ends_a_bench_and_lets_its_suspended_script_clean_up() {
    use rustix::process::{Pid, Signal, kill_process};

    for command in ["run s.toml", "try s.toml"] {
        let (bath, _meter, lab) = bench(|| "1");
        let script = "trap 'touch ended; exit' TERM; echo $$ > id; sleep 1000 & wait";
        lab.edit("s.toml", "samples = 2", &format!("command = ['sh', '-c', \"{script}\"]"));
        let tool = lab.start(command);
        until(|| lab.read("id").ends_with('\n'));
        let script = Pid::from_raw(lab.read("id").trim().parse().unwrap()).unwrap();
        kill_process(script, Signal::STOP).unwrap();
        signal(&tool, Signal::TSTP);
        bath.until_it_hears("OFF");
        Ran::of(tool).fails(1, "interrupted");
        assert!(lab.path("ended").exists(), "{command}");
    }
}

#[test]
fn a_script_prints_what_no_instrument_reads() {
    let (_bath, _meter, lab) = bench(|| "1");
    lab.edit(
        "s.toml",
        "[rig]",
        "[[limit]]\nname = \"purity\"\nmin = 0\n[rig]\ncommand = [\"echo\"]",
    );
    let probe = &lab.probes("run s.toml --budget 1")[0];
    assert_eq!(probe["values"][2], probe["asked"][0]);
}

#[test]
fn a_lost_connection_is_opened_and_set_up_again() {
    let mut count = 0;
    let (_bath, meter, lab) = bench(move || {
        count += 1;
        if count == 6 { "HANG UP" } else { "1" }
    });
    let ran = lab.run("run s.toml --json");
    assert!(ran.err.contains("meter has gone; once it is back, it is set up"), "{}", ran.err);
    assert_eq!(states(&probes(&ran.json())), ["measured"; 4]);
    assert_eq!(meter.heard().iter().filter(|line| *line == "INIT").count(), 2);
}

#[test]
fn an_instrument_that_is_not_there_stops_the_run_before_anything_is_set() {
    let (bath, meter, lab) = bench(|| "1");
    lab.edit("s.toml", &meter.port, "absent");
    lab.run("run s.toml").fails(1, "meter cannot be reached: cannot open the port absent");
    assert_eq!(bath.until_it_hears("OFF"), ["OFF"]);
    assert_eq!(states(&lab.probes("status s.run")), ["pending"]);
}

#[test]
fn progress_says_what_is_waited_for_and_how_long_is_left() {
    let (_bath, _meter, lab) = bench(|| "1");
    lab.edit("s.toml", "samples = 2", "settle = 900");
    let mut child = lab.start("run s.toml");
    let line = until_it_says(&mut child, "settle");
    assert!(
        line.starts_with("0/4 probes, at least ")
            && line.ends_with(" min left; waiting for the rig to settle for 900 s")
    );
    signal(&child, rustix::process::Signal::INT);
    child.wait().unwrap();
}

#[test]
fn a_mistake_in_a_bench_gets_its_line_and_its_cause() {
    let lab = Lab::new("");
    let modbus = |keys: &str| {
        format!("scale = 0.001 }}\n[[instrument]]\nport = \"COM5\"\nprotocol = \"modbus\"\n{keys}")
    };
    let last = "scale = 0.001 }";
    for (from, to, message) in [
        (
            "* amps",
            "* amp",
            "line 10: `formula` has `volts * amp + t`: there is no setpoint or reading `amp`; did you mean `amps`?",
        ),
        ("* amps +", "* power +", "line 10: `formula` goes round in a circle"),
        ("amps + t", "(amps + t", "expected ), at the end"),
        ("read.pressure", "read.presure", "line 11: [[limit]] `pressure` is never read"),
        ("read.pressure", "read.power", "has `power`, which a formula gives"),
        ("read.pressure", "read.t", "has the setpoint `t`"),
        ("max = 5\n", "min = 0\nmax = 9\n", "`trip` must lie beyond"),
        ("7E1", "7X1", "line 20: `framing` must read like 8N1"),
        ("METER", "tcp://meter", "must be a serial port, or read like tcp://host:4001"),
        ("METER", "BATH", "shares a port with `bath`, but not its settings"),
        (", within = 0.2", "", "line 25: { query = … } needs `within`"),
        ("reached.t", "reached.temp", "names no setpoint `temp`"),
        ("\"OFF\"", "\"T {t}\"", "`safe` cannot hold a setpoint"),
        ("T {t:.1}", "T 40", "never sends `t`"),
        ("samples = 2", "port = \"COM1\"", "`port` cannot go with [[instrument]]"),
        (
            last,
            &modbus("set = { register = 70000, value = 1 }"),
            "`register` must be from 0 to 65535",
        ),
        (
            last,
            &modbus("safe = { register = 1, value = -1 }"),
            "is -1, which the register cannot hold",
        ),
        (last, &modbus("safe = { register = 1, value = \"t\" }"), "cannot hold a setpoint"),
        (
            last,
            &modbus("set = { register = 1, table = \"input\", value = 1 }"),
            "`table` cannot be `input`",
        ),
        (last, &modbus("set = \"T {t}\""), "`set` must be { register"),
        (last, &modbus("ack = true"), "`ack` cannot go with Modbus"),
        (last, &modbus("address = 0"), "`address` must be from 1 to 247"),
    ] {
        lab.write("s.toml", STUDY.replace(from, to));
        lab.run("run s.toml").fails(2, message);
    }
}

#[test]
fn every_example_is_sound() {
    for example in std::fs::read_dir(repository().join("host/examples")).unwrap().flatten() {
        let study = std::fs::read_to_string(example.path()).unwrap_or_default();
        if study.contains("\n[[instrument]]") {
            Lab::new(&study).run("ask s.toml").ok();
        }
    }
}
