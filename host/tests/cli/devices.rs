//! A device on a port, when the link, the device or the host misbehaves.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustix::process::Signal;

use crate::support::*;

#[test]
fn a_missing_port_or_a_silent_device_gets_a_plain_message() {
    let (lab, (silent, _far_end)) = (Lab::new(BY_HAND), terminal());
    lab.run("run s.toml --port absent").fails(1, "cannot open the port absent");
    lab.run(&format!("info --port {silent}")).fails(1, "does not answer");
    lab.run("ask s.toml --budget 5").ok();
    lab.run("tell s.toml 1 5 6 --port absent").fails(1, "the step is recorded");
    assert_eq!(states(&lab.probes("status s.run")), ["measured"]);
}

/// Drops, flips or repeats one byte in a thousand, and counts them.
fn unreliable(seed: u64, faults: Arc<AtomicUsize>) -> impl FnMut(Vec<u8>) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    move |line| {
        let pass = |byte: u8| {
            let fault = random.u32(..3000);
            faults.fetch_add(usize::from(fault < 3), Relaxed);
            match fault {
                0 => vec![],
                1 => vec![byte ^ 1 << random.u8(..8)],
                2 => vec![byte; 2],
                _ => vec![byte],
            }
        };
        line.into_iter().flat_map(pass).collect()
    }
}

#[test]
fn a_link_that_damages_bytes_gives_the_same_run() {
    let (lab, faults) = (Lab::new(VLMOP2), Arc::new(AtomicUsize::new(0)));
    let expected = lab.probes("run s.toml");
    for seed in 0..10 {
        let sim = Server::sim();
        let port = relay(&sim, unreliable(seed, faults.clone()), unreliable(!seed, faults.clone()));
        assert_eq!(lab.probes(&format!("run s.toml --out {seed} --port {port}")), expected);
    }
    println!("{faults:?} damaged bytes in 10 runs");
    assert!(faults.load(Relaxed) > 150);
}

#[test]
fn a_board_swapped_for_a_blank_one_is_restored() {
    let script = "echo $0 $1; [ $(grep -c tell s.run/run.jsonl) != 14 ] || until [ -e go ]; do sleep 0.01; done";
    let lab = Lab::new(
        &VLMOP2
            .replace("function = \"vlmop2\"", &format!("command = [\"sh\", \"-c\", \"{script}\"]")),
    );
    let (first, second) = (Server::sim(), Server::sim());
    lab.plug(&first.port);
    let child = lab.start("run s.toml --budget 20 --port port --json");
    lab.await_measurements("s.run", 14);
    lab.unplug(first);
    lab.write("go", "");
    std::thread::sleep(std::time::Duration::from_millis(300));
    lab.plug(&second.port);
    assert_eq!(probes(&Ran::of(child).json()), lab.probes("run s.toml --budget 20 --out calm"));
    assert_eq!(second.query("PROB:COUN?"), "20");
}

#[test]
fn another_study_is_overwritten_or_adopted_only_when_told() {
    let (lab, sim) = (Lab::new(VLMOP2), Server::sim());
    let on_board = |command: &str| format!("{command} --port {}", sim.port);
    let first = lab.probes(&on_board("run s.toml --budget 12 --out lost"));
    lab.run(&on_board("run s.toml")).fails(1, "holds another study, with 12 probes; --overwrite");
    lab.run(&on_board("check")).fails(1, "holds another study");
    assert_eq!(lab.probes(&on_board("run s.toml --budget 12 --adopt")), first);
    assert_eq!(lab.probes(&on_board("run s.toml --budget 3 --out other --overwrite")).len(), 3);
    assert_eq!(sim.query("PROB:COUN?"), "3");
}

#[test]
fn adopting_keeps_a_replicate_that_read_exactly_the_same() {
    let (lab, sim) = (Lab::new(BY_HAND), Server::sim());
    sim.query("STUD:NEW 9;SETP t,30,120;CAT solvent,water;OBJ yield,MAX;OBJ cost,MIN;*OPC?");
    sim.query("PROB:ADD? 40,0,1,2;ADD? 40,0,1,2");
    lab.run(&format!("ask s.toml --adopt --port {}", sim.port)).ok();
    assert_eq!(states(&lab.probes("status s.run")), ["measured", "measured", "pending"]);
}

#[test]
fn a_board_that_ran_ahead_is_read_back_in_order() {
    let (lab, sim) = (Lab::new(VLMOP2), Server::sim());
    lab.run(&format!("run s.toml --budget 12 --port {}", sim.port)).ok();
    lab.run(&format!("ask s.toml --port {}", sim.port)).ok();
    sim.query("ASK?;TELL 14,-0.5,-0.6;ASK?;TELL 13,-0.4,-0.7,AT,0.1,0.1;FAIL 15;PROB:ADD? 1,1,-0.1,-0.9;:RETR 2;*OPC?");
    let probes = lab.probes(&format!("run s.toml --port {}", sim.port));
    assert_eq!(
        [numbers(&probes[12]["setpoints"]), numbers(&probes[13]["values"])],
        [[0.1, 0.1], [-0.5, -0.6]]
    );
    assert_eq!(
        [&probes[1]["state"], &probes[14]["state"], &probes[15]["origin"]],
        ["retracted", "failed", "added"]
    );
    lab.run("verify s.run").ok();
}

#[test]
fn when_host_and_board_both_went_on_neither_loses_a_measurement() {
    let (lab, sim) = (Lab::new(BY_HAND), Server::sim());
    let on_board = |command: &str| lab.run(&format!("{command} --port {}", sim.port)).ok();
    on_board("ask s.toml");
    sim.query("TELL 1,1,1;PROB:ADD? 40,0,2,2");
    lab.run("tell s.toml 1 3 3").ok();
    lab.run("tell s.toml new 4 4 --at t=50 solvent=water").ok();
    on_board("tell s.toml 1 5 5 --correct");
    on_board("ask s.toml");
    let yields: Vec<_> =
        lab.probes("status s.run").iter().map(|probe| probe["values"][0].as_f64()).collect();
    assert_eq!(yields, [Some(5.0), Some(4.0), Some(1.0), Some(2.0), None]);
    assert!(sim.query("PROB? 1").ends_with(",5,5"));
}

/// Starts the on-board run, leaves, comes back and collects.
pub fn leave_and_collect(server: &Server) {
    let (lab, port) = (
        Lab::new(&ONBOARD.replace("settle = 0.05", "settle = 0.3")),
        format!("--budget 25 --port {}", server.port),
    );
    let left = lab.run(&format!("run s.toml --detach --json {port}"));
    assert!(left.err.contains("simulated plant"));
    assert!(probes(&left.json()).len() < 25);
    until(|| server.query("RIG:STAT?").starts_with("DONE"));
    let probes = lab.probes(&format!("run s.toml {port}"));
    assert_eq!(states(&probes), ["measured"; 25]);
    for probe in probes {
        let (duty, values) = (numbers(&probe["setpoints"]), numbers(&probe["values"]));
        assert!(
            (values[0] - 0.12 * duty[0] * (1.0 - (duty[1] / 100.0 - 0.6).powi(2) / 2.0)).abs()
                < 0.003
        );
    }
    lab.run("verify s.run").ok();
}

#[test]
fn the_host_can_leave_an_on_board_run_and_collect_it() {
    leave_and_collect(&Server::sim());
}

#[test]
fn an_on_board_run_stops_on_ctrl_c_but_outlives_its_terminal() {
    let (lab, sim) = (Lab::new(&ONBOARD.replace("budget = 50", "budget = 2000")), Server::sim());
    lab.run("run s.toml").fails(2, "needs a board");
    for (count, sent, state) in [(2, Signal::INT, "IDLE"), (8, Signal::HUP, "RUNNING")] {
        let child = lab.start(&format!("run s.toml --port {}", sim.port));
        lab.await_measurements("s.run", count.max(lab.measurements("s.run") + 1));
        signal(&child, sent);
        Ran::of(child).fails(1, "interrupted");
        assert!(sim.query("RIG:STAT?").starts_with(state));
    }
    lab.run(&format!("ask s.toml --port {}", sim.port)).fails(1, "measuring by itself");
    let collected = lab.probes(&format!("stop s.toml --port {}", sim.port));
    assert!(sim.query("PROB:COUN?;:RIG:STAT?").starts_with(&format!("{};IDLE", collected.len())));
    lab.run("verify s.run").ok();
}

#[test]
fn check_passes_on_the_built_in_device() {
    let verdict = Lab::new("").json("check");
    let volumes: Vec<String> = verdict["runs"]
        .as_array()
        .unwrap()
        .iter()
        .map(|run| format!("{:.6}", run["hypervolume"].as_f64().unwrap()))
        .collect();
    let published =
        "0.328550 0.309234 0.180046 0.307382 932.139351 970.781427 975.909589 977.430256";
    assert_eq!(volumes.join(" "), published);
}

#[test]
fn check_fails_on_a_device_that_computes_wrongly() {
    // Each of these makes the device do other arithmetic than was asked, behind a sound link.
    for (asked, done, cause) in [
        ("kernel,gaussian", "kernel,matern52", "the score is off"),
        ("method,nds", "method,parego", "the unified is off"),
        ("-2,2,POIN,101", "-2,2,POIN,51", "the device picks"),
        ("HYP? -1,-1", "HYP? -1,-1.0001", "the hypervolume is"),
    ] {
        let (sim, swap) = (Server::sim(), move |line: Vec<u8>| {
            let line = String::from_utf8(line).unwrap();
            let (sequence, command) = line[2..line.len() - 11].split_once(' ').unwrap();
            let command = command.replace(asked, done);
            paretino_firmware::wire::frame::request(sequence.parse().unwrap(), &command)
                .to_string()
                .into_bytes()
        });
        let port = relay(&sim, swap, |line| line);
        Lab::new("").run(&format!("check --only vlmop2-nds --port {port}")).fails(1, cause);
    }
}

#[test]
fn a_board_on_tcp_is_a_board() {
    let lab = Lab::new(VLMOP2);
    let (mut sim, mut port) = (lab.start("sim --listen 0"), String::new());
    std::io::BufRead::read_line(
        &mut std::io::BufReader::new(sim.stdout.take().unwrap()),
        &mut port,
    )
    .unwrap();
    let ran = [20, 50]
        .map(|budget| lab.run(&format!("run s.toml --budget {budget} --port {port} --json")));
    sim.kill().and_then(|()| sim.wait()).unwrap();
    assert_eq!(probes(&ran.map(Ran::json)[1]), lab.probes("run s.toml --out alone"));
    lab.run(&format!("info --port {port}")).fails(1, "cannot connect to tcp://127.0.0.1:");
    lab.run("info --port tcp://127.0.0.1").fails(2, "read like tcp://host:4001");
}
