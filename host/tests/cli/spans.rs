//! Readings that cannot leave a range, and trips that lie outside it.

use std::io::{Read, Write};
use std::net::TcpListener;

use crate::support::*;

const DEAD: &str = "CAN NEVER FIRE";

/// A Modbus TCP server whose every register holds this word, and whose every coil is off.
fn controller(word: u16) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = format!("tcp://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut socket in listener.incoming().flatten() {
            let mut request = [0; 12];
            while socket.read_exact(&mut request).is_ok() {
                let data = match request[7] {
                    1 => vec![1, 0],
                    3 => [&[2], &word.to_be_bytes()[..]].concat(),
                    _ => request[8..].to_vec(),
                };
                let length = [0, 2 + data.len() as u8];
                let _ = socket.write_all(&[&request[..4], &length, &request[6..8], &data].concat());
            }
        }
    });
    port
}

fn lab(word: u16, limit: &str, read: &str) -> Lab {
    Lab::new(&format!(
        "budget = 2
        setpoint = [{{name = 'x', min = 0, max = 9}}]
        objective = [{{name = 'y', goal = 'max', formula = 'x'}}]
        limit = [{{name = 't', {limit}}}]
        [[instrument]]
        protocol = 'modbus'
        port = '{}'
        set = [{{register = 1, value = 'x'}}]
        read.t = {{register = 2, {read}}}
        read.side = {{register = 3, type = 'i16'}}",
        controller(word)
    ))
}

#[test]
fn a_trip_that_its_register_cannot_pass_is_named() {
    for (limit, read, words) in [
        ("min = -5, trip = -10", "scale = 0.1", Some("AT -10 CAN NEVER FIRE")),
        ("min = -5, trip = -10", "scale = 0.1, type = 'i16'", None),
        ("min = -5, trip = -10", "scale = -0.1", None),
        ("max = 50, trip = 70", "scale = 0.001", Some("only goes from 0 to 65.535")),
        ("max = 50, trip = [0, 60]", "scale = 0.001", None),
        ("max = 0, trip = 1", "table = 'coil'", Some("AT 1 CAN NEVER FIRE")),
        ("max = 0, trip = 0.5", "table = 'coil'", None),
    ] {
        for command in ["try", "run"] {
            let said = lab(7, limit, read).run(&format!("{command} s.toml")).said();
            assert_eq!(said.contains(words.unwrap_or(DEAD)), words.is_some(), "{limit}: {said}");
        }
    }
}

#[test]
fn so_is_one_that_a_board_s_converter_cannot() {
    let study = include_str!("../../examples/pico.toml").to_owned()
        + "[[input]]\nname = 'volts'\nkind = 'adc'\npin = 'GP27'\nscale = 10\n"
        + "[[limit]]\nname = 'volts'\nmax = 30\ntrip = 33";
    let said = Lab::new(&study).run("run s.toml").err;
    assert!(said.contains("THE TRIP OF volts AT 33 CAN NEVER FIRE"), "{said}");
    assert!(!Lab::new(&study.replace("33", "32")).run("run s.toml").err.contains(DEAD));
}

#[test]
fn a_reading_at_the_end_of_its_register_is_named() {
    for (word, read, named) in [
        (0x8000, "type = 'i16', scale = 0.1", &["t read -3276.8,", "side read -32768,"][..]),
        (0x7fff, "type = 'u16'", &["side read 32767,"]),
        (0xffff, "type = 'u16'", &["t read 65535,"]),
        (0x7ffe, "type = 'i16'", &[]),
        (0, "type = 'u16'", &[]),
    ] {
        let lab = lab(word, "max = 1e9", read);
        let said = lab.run("try s.toml").said() + &lab.run("run s.toml").said();
        assert_eq!(said.matches("the very end of its range").count(), 3 * named.len(), "{said}");
        assert!(named.iter().all(|one| said.contains(&format!("probe 2: {one}"))), "{said}");
    }
}
