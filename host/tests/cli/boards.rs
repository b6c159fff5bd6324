//! The real images, in QEMU.

use std::io::Write;
use std::os::unix::net::UnixStream;

use serde_json::Value;

use crate::support::*;

/// Where two rows of a grid are down a cliff, a search fits the model of failures too. So it does beside two
/// markers. Where the readings scatter, its third probe goes beside the front.
fn same_after_rough_readings(board: &Server) {
    let cliff = |_, b: i32| f64::from(700 * (5 * b - 14).max(0) / 5);
    let scatter = |a: i32, b: i32| f64::from((a * a * 7 + b * b * 3 + a * b * 5) % 11) / 5.0;
    let markers = |a: i32, b: i32| if a * b == 3 { f64::from(9999 - a - b) } else { 0.0 };
    for roughness in [cliff, markers, scatter] {
        let lab = Lab::new(
            "budget = 30
             setpoint = [{name = 'a', min = 0, max = 4}, {name = 'b', min = 0, max = 4}]
             objective = [{name = 'rough', goal = 'min'}, {name = 'other', goal = 'min'}]",
        );
        let rows = (0..25)
            .map(|at| (at % 5, at / 5))
            .map(|(a, b)| format!("{a},{b},{},{}\n", f64::from(a + b) + roughness(a, b), b - a));
        lab.write("grid.csv", format!("a,b,rough,other\n{}", rows.collect::<String>()));
        let port = format!("--out board --port {}", board.port);
        lab.run(&format!("import s.toml grid.csv --overwrite {port}")).ok();
        lab.run("import s.toml grid.csv --out host").ok();
        let ask = |flags: &str| lab.probes(&format!("ask s.toml --count 3 {flags}"));
        assert_eq!(ask(&port), ask("--out host"));
        assert!(board.query("PRED? 1,1;MOD:SCOR? 1,1;NEXT?;*OPC?").ends_with(";1"));
    }
}

/// Runs a study on a board and on the built-in device, and holds the two against each other.
#[track_caller]
fn same_on_both(lab: &Lab, board: &Server, flags: &str) -> Value {
    ["board", "host"].iter().for_each(|folder| drop(std::fs::remove_dir_all(lab.path(folder))));
    let summary =
        lab.json(&format!("run s.toml {flags} --out board --overwrite --port {}", board.port));
    assert_eq!(probes(&summary), lab.probes(&format!("run s.toml {flags} --out host")), "{flags}");
    let inherited = |folder: &str| {
        let record = lab.read(&format!("{folder}/run.jsonl"));
        record
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap()["inheritance"].take())
            .collect::<Vec<_>>()
    };
    assert_eq!(inherited("board"), inherited("host"), "{flags}");
    lab.run("verify board").ok();
    summary
}

pub fn assert_stack_to_spare(lab: &Lab, board: &Server) {
    let stack = &lab.json(&format!("info --port {}", board.port))["stack"];
    assert!(stack["peak"].as_u64().unwrap() + 128 <= stack["size"].as_u64().unwrap(), "{stack}");
}

/// Log and stepped axes, a category, a constraint, a move limit, a limit, and a rig that fails.
const EVERYTHING: &str = r#"budget = 22
initial = 6
constraints = ["t/6 + flow <= 22"]
setpoint = [{name = "t", min = 30, max = 120, step = 0.5, max_move = 40},
    {name = "flow", min = 0.01, max = 10, log = true}, {name = "solvent", values = ["a", "b,\"c\""]}]
objective = [{name = "y", goal = "max"}, {name = "c", goal = "min"}]
limit = [{name = "p", max = 5}]
rig.command = ["awk", "BEGIN { t = ARGV[1]; f = ARGV[2]; if (t > 105) exit 1; print sin(t / 40) * f, exp(t / 15) + length(ARGV[3]), f * t / 90 }"]
"#;

const EXPERIMENTS: &str = include_str!("../fixtures/experiments.toml");

#[test]
#[ignore = "needs QEMU"]
fn the_stm32_chooses_the_host_s_probes_under_every_method() {
    let (lab, board) = (Lab::new(VLMOP2), Server::emulate("stm32f405", &[]));
    for method in ["ehvi", "hvpi", "nds", "parego", "random", "auto"] {
        let summary = same_on_both(&lab, &board, &format!("--method {method}"));
        assert!(
            summary["probes"]
                .as_array()
                .unwrap()
                .iter()
                .all(|probe| probe["ticks"].as_u64() > Some(0))
        );
    }
    lab.edit(
        "board/run.jsonl",
        "\"id\":30,\"setpoints\":[",
        "\"id\":30,\"setpoints\":[0.01,0],\"was\":[",
    );
    lab.run("verify board").fails(1, "probe 30 differs");
    for top in ["score = \"pi\"", "score = \"ts\"", "search = \"exhaustive\""] {
        lab.write("s.toml", format!("{top}\n{VLMOP2}"));
        same_on_both(&lab, &board, "--method parego --budget 25");
    }
    for study in [EVERYTHING, include_str!("../../examples/viennet.toml"), EXPERIMENTS] {
        lab.write("s.toml", study);
        same_on_both(&lab, &board, "");
    }
    let batch = |flags: &str| {
        lab.probes(&format!("ask s.toml --budget 17 --count 3 --same kind --at c=0.3 {flags}"))
    };
    assert_eq!(batch(&format!("--out board --port {}", board.port)), batch("--out host"));
    assert!(board.query("FRON?;MOD:TREN?;OUTL?;*OPC?").ends_with(";1"));
    same_after_rough_readings(&board);
    assert_stack_to_spare(&lab, &board);
    assert_eq!(lab.json(&format!("info --port {}", board.port))["storage"]["kind"], "volatile");
}

/// A table of 352 rows, and a study of 100 probes in it.
fn wide_study(lab: &Lab, objectives: usize) {
    let mut random = fastrand::Rng::with_seed(1);
    let names = |letter: char, count: usize| (0..count).map(move |at| format!("{letter}{at}"));
    let mut table = names('x', 8).chain(names('y', objectives)).collect::<Vec<_>>().join(",");
    for _ in 0..352 {
        let x: Vec<f64> = (0..8).map(|_| random.f64()).collect();
        let y = (0..objectives).map(|at| x[at] - x[(at + 1) % 8].powi(2));
        table += &x
            .iter()
            .copied()
            .chain(y)
            .enumerate()
            .map(|(at, value)| format!("{}{value}", if at == 0 { '\n' } else { ',' }))
            .collect::<String>();
    }
    lab.write("t.csv", table);
    let setpoints = names('x', 8).map(|name| format!("[[setpoint]]\nname = \"{name}\"\n"));
    let objectives = names('y', objectives)
        .map(|name| format!("[[objective]]\nname = \"{name}\"\ngoal = \"max\"\n"));
    lab.write(
        "s.toml",
        format!(
            "budget = 100\ninitial = 90\nrig.table = \"t.csv\"\n{}",
            setpoints.chain(objectives).collect::<String>()
        ),
    );
}

#[test]
#[ignore = "needs QEMU"]
fn the_stm32_holds_100_probes_of_8_setpoints_and_refuses_what_it_cannot() {
    let (lab, board) = (Lab::new(""), Server::emulate("stm32f405", &[]));
    for (objectives, method) in [(3, "ehvi"), (8, "nds"), (8, "parego")] {
        wide_study(&lab, objectives);
        assert_eq!(probes(&same_on_both(&lab, &board, &format!("--method {method}"))).len(), 100);
    }
    lab.run(&format!("run s.toml --budget 900 --overwrite --port {}", board.port))
        .fails(2, "probes would fit");
    assert!(lab.probes("status s.run").is_empty());
    assert_stack_to_spare(&lab, &board);
}

#[test]
#[ignore = "needs QEMU"]
fn the_stm32_agrees_with_physbo() {
    let board = Server::emulate("stm32f405", &[]);
    let (lab, port) = (Lab::new(""), &board.port);
    assert_eq!(lab.json(&format!("check --port {port}")), lab.json("check"));
}

#[test]
#[ignore = "needs QEMU"]
fn the_stm32_runs_a_study_with_no_host() {
    crate::devices::leave_and_collect(&Server::emulate("stm32f405", &[]));
}

#[test]
#[ignore = "needs QEMU"]
fn the_microbit_chooses_the_host_s_probes_within_its_stack() {
    let (lab, board) = (Lab::new(VLMOP2), Server::emulate("microbit", &[]));
    for method in ["nds", "parego", "auto"] {
        same_on_both(&lab, &board, &format!("--method {method}"));
    }
    // The deepest calls of all: a number too long for the fast parser, and each use of a model.
    let long = "0.1000000000000000124900090270330108597502112388610839843751";
    let deep = format!("TELL 1,1,1,AT,{long},0;PRED? {long},0;MOD:SCOR? 0,0;NEXT?;:HYP?;*OPC?");
    assert!(board.query(&deep).ends_with(";1"));
    for top in ["", "method = \"parego\"\nscore = \"ts\"\n"] {
        lab.write("s.toml", format!("{top}{EVERYTHING}"));
        same_on_both(&lab, &board, "");
    }
    let mixture = "initial = 4\nconstraints = ['a + b + c = 1', 'a + 2*b + 4*c = 2']";
    lab.write(
        "s.toml",
        crate::experiments::unit_study(mixture, "abc", "goal = 'max', formula = 'a * b * c'"),
    );
    same_on_both(&lab, &board, "--budget 7");
    same_after_rough_readings(&board);
    assert_stack_to_spare(&lab, &board);

    lab.write("s.toml", EXPERIMENTS);
    lab.run(&format!("run s.toml --out rich --overwrite --port {}", board.port))
        .fails(1, "leaves out");
    wide_study(&lab, 2);
    lab.run(&format!("run s.toml --overwrite --port {}", board.port))
        .fails(2, "of its 352 candidates would fit");
}

fn with_reset_button(lab: &Lab, board: &str) -> (Server, impl FnMut() + use<>) {
    let socket = lab.path("monitor");
    let board =
        Server::emulate(board, &["-monitor", &format!("unix:{},server,nowait", socket.display())]);
    let mut monitor = UnixStream::connect(socket).unwrap();
    (board, move || monitor.write_all(b"system_reset\n").unwrap())
}

#[test]
#[ignore = "needs QEMU"]
fn the_host_resumes_a_volatile_board_after_a_reset() {
    let lab = Lab::new(include_str!("../../examples/onboard.toml"));
    lab.edit("s.toml", "resume = false", "resume = true");
    let (board, mut reset) = with_reset_button(&lab, "stm32f405");
    let child = lab.start(&format!("run s.toml --json --port {}", board.port));
    lab.await_measurements("s.run", 1);
    reset();
    let ran = Ran::of(child);
    assert!(ran.err.contains("has restarted"), "{}", ran.err);
    assert_eq!(states(&probes(&ran.json())), ["measured"; 50]);
}

#[test]
#[ignore = "needs QEMU"]
fn the_microbit_resumes_from_its_own_flash_after_a_reset() {
    let lab = Lab::new(&format!("method = \"nds\"\n{VLMOP2}"));
    let (board, mut reset) = with_reset_button(&lab, "microbit");

    lab.run(&format!("run s.toml --budget 20 --port {}", board.port)).ok();
    lab.run(&format!("ask s.toml --port {}", board.port)).ok();
    let state = "STUD:STAT?;:PROB? 20;PROB? 21;MOD:WARM?;NEXT?;:SYST:STOR?";
    let before = board.query(&format!("*CLS;{state}"));
    reset();
    std::thread::sleep(std::time::Duration::from_millis(500));
    // A line that is sent during the reset is lost, so the tool, which retries, goes first.
    until(|| {
        lab.run(&format!("info --port {}", board.port)).status == Some(0)
            && board.query("*ESR?").parse::<u8>().unwrap() >= 128
    });
    assert_eq!(board.query(state), before, "with no host to restore it");
    assert!(before.contains("21,PEND") && before.contains("FLASH"));

    let child = lab.start(&format!("run s.toml --json --port {}", board.port));
    for count in [26, 33, 40] {
        lab.await_measurements("s.run", count);
        reset();
    }
    let ran = Ran::of(child);
    assert!(ran.err.contains("has restarted"));
    assert_eq!(probes(&ran.json()), lab.probes("run s.toml --out calm"));
}

#[test]
#[ignore = "needs QEMU"]
fn a_stack_overflow_on_the_microbit_is_a_clean_reset() {
    let lab = Lab::new("");
    let build = repository().join("firmware/build");
    let image = Ran::of(lab.program(build.to_str().unwrap()).arg("microbit").spawn().unwrap()).ok();
    let mut elf = std::fs::read(image.trim()).unwrap();
    let word =
        |elf: &[u8], at: usize| u32::from_le_bytes(elf[at..at + 4].try_into().unwrap()) as usize;
    // The first segment begins with the initial stack pointer. This leaves too little for `ASK?`.
    let vectors = word(&elf, word(&elf, 28) + 4);
    elf[vectors..vectors + 4].copy_from_slice(&(0x2000_0000_u32 + 2600).to_le_bytes());
    lab.write("cramped.elf", elf);

    let board =
        Server::emulate("microbit", &["-kernel", lab.path("cramped.elf").to_str().unwrap()]);
    assert_eq!(board.query("STUD:NEW 5;CAT x,a,b;OBJ y,MAX;*ESR?"), "0");
    std::fs::write(&board.port, "ASK?\n").unwrap();
    lab.run(&format!("info --port {}", board.port)).ok();
    assert!(board.query("*ESR?").parse::<u8>().unwrap() >= 128, "it has restarted");
    assert_eq!(board.query("STUD:NAM?;:PROB:COUN?"), "\"x\",\"y\";0");
}
