//! USB serial adapters, whose names change places at a restart or a replugging.

use crate::support::usb::{Adapter, Usb};
use crate::support::*;

const FTDI: Adapter =
    Adapter { ids: ["0403", "6001"], serial: Some("A1"), socket: "1", interface: 0 };
const CH340: Adapter = Adapter { ids: ["1a86", "7523"], serial: None, ..FTDI };
const CP2102: Adapter = Adapter { ids: ["10c4", "ea60"], serial: Some("0001"), ..FTDI };

/// Two that differ in product, in serial number, in their interface alone, or in their socket alone.
const PAIRS: [[Adapter; 2]; 5] = [
    [FTDI, Adapter { socket: "2", ..CH340 }],
    [FTDI, Adapter { socket: "2", serial: Some("B2"), ..FTDI }],
    [FTDI, Adapter { interface: 1, ..FTDI }],
    [CH340, Adapter { socket: "2.4", ..CH340 }],
    [CP2102, Adapter { socket: "2", ..CP2102 }],
];

const LOW: &str = "budget = 1
    setpoint = [{name = 'low', min = 0, max = 5}]
    objective = [{name = 'y', goal = 'max'}]
    [[instrument]]
    name = 'logic'
    port = 'ttyUSB0'
    set = ['VOLT {low}']
    safe = ['OFF']
    read.y = 'Y?'
    ";

fn supply() -> Mock {
    Mock::on_terminal(|line| (line == "Y?").then(|| "1".into()))
}

/// Two like supplies, for 5 V and for 300 V, that have had one probe.
fn supplies([first, second]: [Adapter; 2]) -> (Usb, Mock, Mock) {
    let usb = Usb::new(&format!(
        "{}[[instrument]]
        name = 'plate'
        port = 'ttyUSB1'
        set = ['VOLT {{high}}']
        safe = ['OFF']",
        LOW.replace("max = 5}", "max = 5}, {name = 'high', min = 200, max = 300}")
    ));
    let (logic, plate) = (supply(), supply());
    usb.plug("ttyUSB0", first, &logic.port);
    usb.plug("ttyUSB1", second, &plate.port);
    usb.run("run s.toml").ok();
    logic.until_it_hears("OFF");
    plate.until_it_hears("OFF");
    (usb, logic, plate)
}

#[test]
#[ignore = "needs umockdev"]
fn instruments_whose_ports_have_changed_places_get_nothing_until_the_file_says_so() {
    for [first, second] in PAIRS {
        let (usb, logic, plate) = supplies([first, second]);
        let heard = (logic.heard(), plate.heard());
        usb.plug("ttyUSB1", first, &logic.port);
        usb.plug("ttyUSB0", second, &plate.port);
        for command in ["run s.toml --budget 2", "try s.toml", "apply s.toml 1", "stop s.toml"] {
            usb.run(command).fails(1, "which is now on /dev/ttyUSB");
        }
        assert_eq!((logic.heard(), plate.heard()), heard);
        assert_eq!(states(&usb.0.probes("status s.run")), ["measured", "pending"]);

        usb.0.edit("s.toml", "ttyUSB1", "ttyUSB0");
        usb.0.edit("s.toml", "ttyUSB0", "ttyUSB1");
        usb.run("run s.toml --budget 2").ok();
        let volts = logic.numbers("VOLT ");
        assert!(volts.len() == 2 && volts.iter().all(|&volts| volts <= 5.0), "{volts:?}");

        usb.plug("ttyUSB0", first, &logic.port);
        usb.plug("ttyUSB1", second, &plate.port);
        usb.run("run s.toml --budget 3").fails(1, "which is now on /dev/ttyUSB");
    }
}

#[test]
#[ignore = "needs umockdev"]
fn an_adapter_with_no_twin_may_go_to_another_socket() {
    let (usb, logic, plate) = supplies(PAIRS[0]);
    usb.plug("ttyUSB0", Adapter { socket: "3", ..FTDI }, &logic.port);
    usb.plug("ttyUSB1", Adapter { socket: "4", ..CH340 }, &plate.port);
    usb.run("run s.toml --budget 2").ok();
}

#[test]
#[ignore = "needs umockdev"]
fn a_twin_is_no_stand_in_whether_it_came_later_or_was_away_for_a_while() {
    let (usb, own, other) = (Usb::new(LOW), supply(), supply());
    let twin = Adapter { socket: "2", ..CH340 };
    usb.plug("ttyUSB0", CH340, &own.port);
    usb.run("run s.toml").ok();
    usb.plug("ttyUSB0", twin, &other.port);
    usb.plug("ttyUSB1", CH340, &own.port);
    usb.run("run s.toml --budget 2").fails(1, "which is now on /dev/ttyUSB1");

    usb.plug("ttyUSB0", CH340, &own.port);
    usb.plug("ttyUSB1", twin, &other.port);
    usb.run("run s.toml --budget 2").ok();
    usb.unplug("ttyUSB1");
    usb.run("run s.toml --budget 3").ok();
    usb.plug("ttyUSB0", twin, &other.port);
    usb.run("run s.toml --budget 4").fails(1, "in socket 1-1, which is not plugged in");
    assert_eq!(other.heard(), [""; 0]);
}

#[test]
#[ignore = "needs umockdev"]
fn a_new_adapter_is_taken_once_the_old_one_is_forgotten() {
    let (usb, logic, plate) = supplies(PAIRS[0]);
    usb.plug("ttyUSB0", CP2102, &logic.port);
    usb.run("stop s.toml").fails(1, "THE RIG MAY NOT BE SAFE: logic cannot be reached");
    until(|| plate.heard().ends_with(&["OFF".into(), "OFF".into()]));
    usb.run("run s.toml --budget 2").fails(1, "was replaced, remove s.run/adapters.json");
    std::fs::remove_file(usb.0.path("s.run/adapters.json")).unwrap();
    usb.run("try s.toml").ok();
    assert!(!usb.0.path("s.run/adapters.json").exists());
    usb.run("run s.toml --budget 2").ok();
}

#[test]
#[ignore = "needs umockdev"]
fn a_wiring_that_never_worked_is_not_held_to() {
    let (usb, right, wrong) = (Usb::new(LOW), supply(), Mock::on_terminal(|_| Some("ERR".into())));
    usb.plug("ttyUSB0", CH340, &wrong.port);
    usb.run("run s.toml").fails(1, "ERR");
    usb.plug("ttyUSB0", FTDI, &right.port);
    usb.run("run s.toml").ok();
}

#[test]
#[ignore = "needs umockdev"]
fn a_port_that_is_lost_in_a_run_is_opened_again_only_on_its_own_adapter() {
    for [own, other] in PAIRS {
        let usb = Usb::new(&format!("{LOW}timeout = 60"));
        // A process, since a terminal hangs up only when none holds its far end. It answers nothing here.
        let (before, after, stranger) = (Server::sim(), supply(), supply());
        let has_logged = |text| usb.0.read("s.run/transcript.log").contains(text);
        usb.plug("ttyUSB0", own, &before.port);
        usb.plug("ttyUSB1", other, &stranger.port);
        let run = usb.start("run s.toml");
        until(|| has_logged("Y?"));
        usb.unplug("ttyUSB1");
        usb.plug("ttyUSB0", other, &stranger.port);
        drop(before);
        until(|| has_logged("ttyUSB0 leads to") || !stranger.heard().is_empty());
        usb.plug("ttyUSB0", own, &after.port);
        Ran::of(run).ok();
        assert_eq!((stranger.heard(), after.numbers("VOLT ").len()), (vec![], 1));
    }
}

#[test]
#[ignore = "needs umockdev"]
fn the_first_format_is_read_and_one_that_cannot_be_keeps_back_all_but_safe() {
    let (usb, logic, plate) = supplies(PAIRS[0]);
    let stored = include_str!("../fixtures/adapters-1.json");
    usb.0.write("s.run/adapters.json", stored);
    usb.run("try s.toml").fails(1, "not to USB 1a86:7523 in socket 1-1");
    let later = stored.replace("\"format\":1", "\"format\":2");
    for (content, cause) in [(&stored[..40], "EOF"), (&later[..], "this is format 2")] {
        usb.0.write("s.run/adapters.json", content);
        let mut heard = plate.heard();
        for command in ["run s.toml --budget 2", "try s.toml", "apply s.toml 1"] {
            usb.run(command).fails(2, &format!("cannot read s.run/adapters.json: {cause}"));
        }
        let stop = usb.run("stop s.toml");
        assert!(stop.err.contains("warning: cannot read s.run/adapters.json"), "{}", stop.err);
        stop.ok();
        heard.push("OFF".into());
        until(|| plate.heard().len() >= heard.len());
        assert_eq!((plate.heard(), logic.numbers("VOLT ").len()), (heard, 1));
        assert_eq!(usb.0.read("s.run/adapters.json"), content);
    }
}

#[test]
#[ignore = "needs umockdev"]
fn ports_tells_like_adapters_apart_and_knows_a_paretino() {
    let usb = Usb::new(VLMOP2);
    let pico = Adapter { ids: ["2e8a", "000a"], serial: Some("PARETINO0A"), ..FTDI };
    let adapters = [
        ("ttyACM0", Adapter { socket: "3", ..pico }),
        ("ttyUSB0", FTDI),
        ("ttyUSB1", Adapter { interface: 1, ..FTDI }),
        ("ttyUSB2", Adapter { socket: "2.4", ..CH340 }),
    ];
    let unopened = supply();
    adapters.into_iter().for_each(|(name, adapter)| usb.plug(name, adapter, &unopened.port));
    let listed = usb.run("ports").ok();
    let mut lines: Vec<_> = listed.lines().collect();
    lines.sort();
    assert_eq!(
        lines,
        [
            "/dev/ttyACM0  USB 2e8a:000a Paretino on a Raspberry Pi Pico, serial number 0A",
            "/dev/ttyUSB0  USB 0403:6001 A1 in socket 1-1: Serial Cable",
            "/dev/ttyUSB1  USB 0403:6001 A1 interface 1 in socket 1-1: Serial Cable",
            "/dev/ttyUSB2  USB 1a86:7523 in socket 1-2.4: Serial Cable",
        ]
    );
}
