//! Two processes that want one rig.

use rustix::process::Signal;

use crate::support::*;

#[test]
fn nothing_else_reaches_an_instrument_on_a_socket_while_a_run_has_it() {
    let (heater, lab) = slow_heater();
    lab.write("other/t.toml", lab.read("s.toml").replace("tcp://", "TCP://"));
    let run = lab.start("run s.toml");
    let heard = heater.until_it_hears("T ");
    lab.edit("other/t.toml", "settle = 600", "settle = 0");
    lab.run("import other/t.toml rows.csv").ok();
    for rival in ["try other/t.toml", "run other/t.toml", "apply other/t.toml"] {
        lab.run(rival).fails(1, &format!("{} is in use by another paretino", heater.port));
        assert_eq!(heater.heard(), heard, "{rival}");
    }
    assert_eq!(states(&lab.probes("status other/t.run")), ["measured", "pending"]);
    // A claim dies with its process.
    signal(&run, Signal::KILL);
    Ran::of(run);
    assert_eq!(states(&lab.probes("run other/t.toml")), ["measured"; 3]);
}

#[test]
fn a_gateway_serves_two_studies_unless_they_share_a_device_or_its_raw_line() {
    let study = |port: &str, protocol: &str, address: u8| {
        format!(
            "budget = 1
            setpoint = [{{name = 'x', min = 0, max = 9, step = 1}}]
            objective = [{{name = 'y', goal = 'max'}}]
            [rig]
            port = '{port}'
            protocol = '{protocol}'
            address = {address}
            timeout = 600
            set = [{{register = 0, value = 'x'}}]
            read.y = {{register = 1}}"
        )
    };
    for (protocol, address, is_refused) in
        [("modbus", 1, true), ("modbus", 2, false), ("modbus-rtu", 2, true)]
    {
        let gateway = Mock::on_open_socket(|_| None);
        let lab = Lab::new(&study(&gateway.port, protocol, 1));
        lab.write("t.toml", study(&gateway.port, protocol, address));
        let is_open = |name| lab.read(&format!("{name}.run/transcript.log")).contains("is open");
        let first = lab.start("run s.toml");
        until(|| is_open("s"));
        let mut second = lab.start("run t.toml");
        until(|| is_open("t") || second.try_wait().unwrap().is_some());
        let _ = second.kill();
        signal(&first, Signal::KILL);
        let (_, Ran { err, .. }) = (Ran::of(first), Ran::of(second));
        assert_eq!(err.contains("in use by another paretino"), is_refused, "{protocol} {address}");
    }
}

/// Its script stays in a probe if it can make the folder `set`, and counts its calls in `calls`.
fn lab_with_script() -> Lab {
    let script = "command = ['sh', '-c', 'echo >> calls; mkdir set && exec sleep 600; echo 1 2']";
    Lab::new(&VLMOP2.replace("function = \"vlmop2\"", script))
}

#[test]
fn no_single_setting_reaches_a_script_that_another_process_has() {
    for holder in ["run s.toml --out elsewhere.run", "try s.toml", "apply s.toml --out own.run"] {
        let lab = lab_with_script();
        lab.write("copy.toml", lab.read("s.toml"));
        for out in ["own.run", "other.run"] {
            lab.run(&format!("ask s.toml --out {out}")).ok();
            lab.run(&format!("tell s.toml --out {out} 1 1 2")).ok();
        }
        let first = lab.start(holder);
        until(|| lab.path("set").exists());
        let rivals = ["try s.toml", "try own.run/../copy.toml", "apply s.toml --out other.run"];
        let (refusals, calls) = (rivals.map(|rival| lab.run(rival)), lab.read("calls"));
        signal(&first, Signal::INT);
        Ran::of(first).fails(1, "interrupted");
        assert_eq!(calls, "\n", "{holder}");
        refusals.into_iter().for_each(|ran| ran.fails(1, "echo 1 2` is in use by another"));
        rivals.into_iter().for_each(|rival| drop(lab.run(rival).ok()));
    }
}

/// The first release let them, and a script may be a simulation.
#[test]
fn runs_share_a_script_with_one_warning_and_a_namesake_in_another_folder_is_no_rival() {
    let lab = lab_with_script();
    lab.write("far/s.toml", lab.read("s.toml"));
    lab.write("far/set", "");
    let first = lab.start("run s.toml");
    until(|| lab.path("set").exists());
    let [near, far] = ["run s.toml --out second.run", "run far/s.toml"]
        .map(|command| lab.run(&format!("{command} --budget 3")));
    signal(&first, Signal::INT);
    let warnings = [&Ran::of(first), &near, &far]
        .map(|ran| ran.err.matches("each may record the other's readings").count());
    assert_eq!(warnings, [0, 1, 0]);
    near.ok();
    assert_eq!(states(&lab.probes("status second.run")), ["measured"; 3]);
}

#[test]
fn try_keeps_off_the_script_of_a_study_that_is_running() {
    let lab = lab_with_script();
    let run = lab.start("run s.toml");
    until(|| lab.path("set").exists());
    let tries = ["try s.toml", "try s.run"].map(|command| lab.run(command));
    signal(&run, Signal::INT);
    Ran::of(run).fails(1, "interrupted");
    tries.into_iter().for_each(|ran| ran.fails(1, "s.run is in use by another paretino"));
    lab.run("try s.toml").ok();
}

#[test]
fn a_study_is_no_rival_of_its_own_and_runs_without_a_folder_for_locks() {
    let (heater, lab) = slow_heater();
    let [one, other] =
        ["localhost", "LOCALHOST"].map(|host| heater.port.replace("127.0.0.1", host));
    let study =
        lab.read("s.toml").replace(&heater.port, &one).replace("settle = 600", "settle = 0");
    lab.write("s.toml", format!("{study}[[instrument]]\nport = '{other}'\nsafe = 'HALT'"));
    lab.run("try s.toml").ok();
    let mut tool = lab.program(TOOL);
    let ran =
        Ran::of(tool.args(["try", "s.toml"]).env("TMPDIR", lab.path("missing")).spawn().unwrap());
    assert!(ran.err.contains("another paretino is not kept from"), "{}", ran.err);
    ran.ok();
}
