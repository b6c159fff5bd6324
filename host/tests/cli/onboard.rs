//! A board's own rig from the host's side: its study file, and collecting from it. tests/pico_suite.py
//! has the pins themselves.

use crate::support::*;

const PICO: &str = include_str!("../../examples/pico.toml");
const FIXED: &str = include_str!("../../examples/onboard.toml");

#[test]
fn a_mistake_in_an_output_or_an_input_gets_its_cause() {
    let (lab, adc) = (Lab::new(""), "kind = \"adc\"\npin = \"GP26\"");
    let instrument = |keys: &str| format!("{adc}\n[[instrument]]\n{keys}");
    for (from, to, message) in [
        ("green / 100", "green", "`value` can come to 100, but must be from 0 to 1"),
        ("green / 100", "light", "`value` has `light`"),
        ("green / 100", "0.5", "never sets `green`"),
        ("safe = 0", "safe = 2", "`safe` must be from 0 to 1"),
        ("safe = 0", "safe = \"green\"", "`safe` must be from 0 to 1"),
        ("\"pwm\"", "\"digital\"", "`frequency` cannot go with `kind = \"digital\"`"),
        ("\"GP2\"", "\"GP2\\\",1\"", "`pin` must be a pin's name"),
        ("\"GP2\"", "2", "`pin` must be a pin's name"),
        (adc, "kind = \"ina219\"", "needs `quantity`"),
        (adc, "kind = \"ads1115\"\naddress = 48", "`address` must be from 0x48 to 0x4b"),
        (adc, "kind = \"ads1115\"\nchannel = 4", "`channel` must be from 0 to 3"),
        ("name = \"light\"\nkind", "name = \"lihgt\"\nkind", "`light` is never read"),
        ("resume = true", "sda = \"GP0\"", "needs `scl`"),
        (adc, &instrument("port = \"COM4\""), "`port` must be \"board\""),
        (adc, &instrument("port = \"board\"\nflow = \"xonxoff\""), "must be none or rtscts"),
        (adc, &instrument("port = \"board\"\nread.light = \"L?\""), "which is read already"),
    ] {
        assert!(PICO.contains(from), "{from}");
        lab.write("s.toml", PICO.replacen(from, to, 1));
        lab.run("ask s.toml").fails(2, message);
    }
    let (before, rest) = PICO.split_once("[rig]").unwrap();
    lab.write("s.toml", format!("{before}{}", &rest[rest.find("[[output]]").unwrap()..]));
    lab.run("ask s.toml").fails(2, "[rig] needs `onboard = true`");
}

#[test]
fn a_device_with_no_pins_says_so_and_drives_nothing_else() {
    let (lab, sim) = (Lab::new(PICO), Server::sim());
    for command in ["try", "run"] {
        lab.run(&format!("{command} s.toml --port {}", sim.port)).fails(2, "takes no [[output]]");
    }
    assert!(sim.query("PROB:COUN?;:RIG:STAT?").starts_with("0;IDLE"));
    lab.run(&format!("bootloader --port {}", sim.port)).fails(1, "no boot loader");
}

#[test]
fn a_fixed_rig_can_be_tried_and_applied() {
    let (lab, sim) = (Lab::new(FIXED), Server::sim());
    let port = format!("--port {}", sim.port);
    let tried = lab.json(&format!("try s.toml {port}"));
    let (duty, values) = (numbers(&tried["setpoints"]), numbers(&tried["values"]));
    let volts = 0.12 * duty[0] * (1.0 - (duty[1] / 100.0 - 0.6).powi(2) / 2.0);
    assert!((values[0] - volts).abs() < 0.003);
    assert!(sim.query("STUD:STAT?").starts_with("\"\",0,0"), "nothing is left on the board");

    lab.run(&format!("run s.toml --budget 3 {port}")).ok();
    assert_eq!(lab.json(&format!("try s.toml {port}")), tried);
    assert_eq!(lab.json(&format!("apply s.toml 2 {port}"))["id"], 2);
    assert!(sim.query("PROB:COUN?;:RIG:STAT?").starts_with("3;APPLIED"));
    assert!(sim.query("RIG:APPL 0,OFF,101,0;:SYST:ERR?").starts_with("-221"));
}

#[test]
fn an_edit_reaches_a_board_that_a_run_follows() {
    let study = FIXED.replace("budget = 50", "budget = 400\ninitial = 400");
    let (lab, sim) = (Lab::new(&study), Server::sim());
    let run = lab.start(&format!("run s.toml --json --port {}", sim.port));
    lab.await_measurements("s.run", 1);
    lab.edit("s.toml", "max = 100", "max = 20");
    let record = || lab.read("s.run/run.jsonl");
    until(|| record().matches("\"define\"").count() == 2);
    let before = lab.probes("status s.run").len();
    lab.await_measurements("s.run", before + 5);
    lab.edit("s.toml", "budget = 400", "budget = 1");
    let probes = probes(&Ran::of(run).json());
    assert!(probes.len() < 400);
    let later = probes[before..].iter().filter(|probe| probe["state"] == "measured");
    assert!(later.clone().count() >= 5);
    later.for_each(|probe| assert!(numbers(&probe["setpoints"])[0] <= 20.0, "{probe}"));
    lab.run("verify s.run").ok();
}

#[test]
fn an_edit_that_cannot_be_taken_in_stops_that_board() {
    for (from, to, status, cause) in
        [("max = 100", "max = ", 2, "s.toml"), ("samples = 4", "samples = 5", 1, "has changed")]
    {
        let (lab, sim) = (Lab::new(FIXED), Server::sim());
        let run = lab.start(&format!("run s.toml --budget 400 --port {}", sim.port));
        lab.await_measurements("s.run", 1);
        lab.edit("s.toml", from, to);
        Ran::of(run).fails(status, cause);
        assert!(sim.query("RIG:STAT?").starts_with("IDLE"));
    }
}

#[test]
fn a_run_takes_no_probe_of_a_study_that_another_has_put_on_its_board() {
    // It comes between two polls, or in the middle of one.
    for query in ["RIG:STAT?", "PROB? 1"] {
        let (lab, sim) = (Lab::new(&FIXED.replace("settle = 0.05", "settle = 600")), Server::sim());
        let (mut is_started, mut foreign) =
            (false, Some(format!("{ANOTHER_STUDY}TELL 1,777,777\n")));
        let there = move |line: Vec<u8>| {
            let text = String::from_utf8_lossy(&line);
            is_started |= text.contains("RIG:CAUS?");
            let ahead = foreign.take_if(|_| is_started && text.contains(query));
            [ahead.unwrap_or_default().as_bytes(), &line].concat()
        };
        let port = relay(&sim, there, |reply| reply);
        let ran = lab.run(&format!("run s.toml --port {port}"));
        assert_eq!(states(&lab.probes("status s.run")), ["pending"], "{query}");
        ran.fails(1, "no longer holds this run");
        assert_eq!(lab.json(&format!("info --port {port}"))["study"]["budget"], 9);
    }
}

/// A board that has run to its end alone, after the folder's twelfth probe.
fn left_alone() -> (Lab, Server) {
    let (lab, sim) = (Lab::new(&FIXED.replace("settle = 0.05", "settle = 0")), Server::sim());
    lab.run(&format!("run s.toml --budget 12 --port {}", sim.port)).ok();
    lab.run(&format!("ask s.toml --budget 16 --port {}", sim.port)).ok();
    assert!(sim.query("RIG:STAR;STAT?").starts_with("RUNNING"));
    until(|| sim.query("RIG:STAT?").starts_with("DONE"));
    (lab, sim)
}

#[test]
fn verify_does_not_blame_a_board_for_steps_that_it_had_not_heard_of() {
    let steps = ["retract s.toml 3", "tell s.toml 3 99 9 --correct", "fail s.toml 13"];
    // The last is refused, but its edit is recorded.
    for step in steps.into_iter().chain(["fail s.toml 99 --method random"]) {
        let (lab, sim) = left_alone();
        lab.run(step);
        let probes = lab.probes(&format!("stop s.toml --port {}", sim.port));
        assert_eq!(states(&probes)[13..16], ["measured"; 3], "{step}");
        let verdict = lab.run("verify s.run").ok();
        assert!(verdict.contains("had not heard of them all: 1"), "{step}: {verdict}");
    }
}

#[test]
fn max_move_holds_from_the_last_probe_of_a_board_that_has_gone_its_own_way() {
    let (tell, import) =
        ("tell s.toml new 1 1 --at drive=100 --at trim=0", "import s.toml far.csv");
    for (step, is_collected) in
        [(tell, false), ("fail s.toml 2", false), (import, false), (import, true)]
    {
        let (lab, sim) = (Lab::new(&FIXED.replace("settle = 0.05", "settle = 0")), Server::sim());
        lab.edit("s.toml", "max = 100", "max = 100\nmax_move = 5");
        let port = format!("--port {}", sim.port);
        lab.run(&format!("ask s.toml --count 2 --budget 8 {port}")).ok();
        assert!(sim.query("RIG:STAR;STAT?").starts_with("RUNNING"));
        until(|| sim.query("RIG:STAT?").starts_with("DONE"));
        let drive: f64 = sim.query("PROB? 8").split(',').nth(5).unwrap().parse().unwrap();
        if is_collected {
            lab.run(&format!("stop s.toml {port}")).ok();
        }
        lab.write(
            "far.csv",
            "drive,trim,voltage,current,state,origin\n100,0,1,1,measured,guided\n",
        );
        lab.run(step).ok();
        let held = lab.probes(&format!("stop s.toml {port}")).len();
        let probes = lab.probes(&format!("run s.toml --budget {} {port}", held + 2));
        assert_eq!(states(&probes)[held..], ["measured"; 2], "{step}");
        assert!((numbers(&probes[held]["setpoints"])[0] - drive).abs() <= 5.0, "{step}");
        lab.run("verify s.run").ok();
    }
}

#[test]
fn verify_still_blames_a_board_that_had_heard_of_them_all() {
    let (lab, sim) = left_alone();
    assert_eq!(sim.query("STUD:BUDG 17;:PROB:REST 17,GUID,0,1,1;:PROB:COUN?"), "17");
    lab.run(&format!("stop s.toml --port {}", sim.port)).ok();
    lab.run("verify s.run").fails(1, "probe 17");
}

#[test]
fn a_retraction_on_the_wire_keeps_its_place_among_the_suggestions() {
    let (lab, sim) = (Lab::new(FIXED), Server::sim());
    let port = format!("--port {}", sim.port);
    lab.run(&format!("ask s.toml {port}")).ok();
    for id in 1..=16 {
        let values = format!("{},{},1", id * 7 % 11, id * 5 % 13);
        let count = lab.probes("status s.run")[0]["values"].as_array().unwrap().len();
        let values: Vec<&str> = values.split(',').take(count).collect();
        let retraction = if id == 13 { ";:RETR 3" } else { "" };
        let line = format!("TELL {id},{}{retraction};:ASK?;:SYST:ERR?", values.join(","));
        assert!(sim.query(&line).ends_with("0,\"No error\""));
    }
    assert_eq!(sim.query("PROB:RETR? 3;RETR? 4"), "13;0");
    let probes = lab.probes(&format!("stop s.toml {port}"));
    assert_eq!(
        (probes.len(), states(&probes)[2], &probes[16]["origin"]),
        (17, "retracted", &"guided".into())
    );
    lab.run("verify s.run").ok();
}

#[test]
#[ignore = "needs QEMU"]
fn the_stm32_takes_other_pins_and_gives_up_on_a_dead_bus() {
    let board = Server::emulate("stm32f405", &[]);
    let study = PICO.replace("\"GP2\"", "\"PA6\"").replace("\"GP3\"", "\"PB8\"");
    // QEMU's pins all read low, as those of a bus that is shorted do.
    let study = study.replace("\"adc\"\npin = \"GP26\"", "\"ina219\"\nquantity = \"power\"");
    let (lab, port) = (Lab::new(&study.replace("settle = 0.2", "settle = 0")), &board.port);
    let run = format!("run s.toml --port {port}");
    lab.run(&run).fails(1, "the INA219 at 0x40 cannot be reached");
    assert_eq!(states(&lab.probes("status s.run")), ["failed"; 5]);
    for (pin, cause) in [("PA9", "PA9 is the UART to the host"), ("PC0", "PC0 has no PWM")] {
        lab.write("s.toml", study.replace("PA6", pin));
        lab.run(&run).fails(2, cause);
    }
    lab.write("s.toml", FIXED);
    let fixed = lab.probes(&format!("{run} --out fixed --budget 2 --overwrite"));
    assert_eq!(states(&fixed), ["measured"; 2]);
    crate::boards::assert_stack_to_spare(&lab, &board);
}
