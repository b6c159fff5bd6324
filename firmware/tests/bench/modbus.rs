//! Frames whose CRCs and floats were worked out with pymodbus and Python's `struct`.

use std::cell::RefCell;
use std::rc::Rc;

use paretino_firmware::bench::Trouble::{Failed, Unreadable};

use crate::support::*;

fn bytes(hex: &str) -> Vec<u8> {
    hex.split(' ').filter_map(|pair| u8::from_str_radix(pair, 16).ok()).collect()
}

/// A drive at address 17 that gives these replies in turn, and the requests that it has had.
fn drive(protocol: &str, line: &str, replies: &[&str]) -> (Lab, Rc<RefCell<Vec<Vec<u8>>>>) {
    let lines =
        format!("NAME \"x\"\nNAME \"y\"\nINST \"drive\",0,1000,0,50,0,{protocol},17\n{line}\n");
    let (heard, mut replies) = (
        Rc::new(RefCell::new(Vec::new())),
        replies.iter().map(|hex| bytes(hex)).collect::<Vec<_>>().into_iter(),
    );
    let log = heard.clone();
    let lab = Lab::new(&lines, move |_, request, _| {
        log.borrow_mut().push(request.to_vec());
        replies.next().map(|reply| (10, reply)).into_iter().collect()
    });
    (lab, heard)
}

#[test]
fn each_type_is_written_as_the_standard_says() {
    for (register, value, request, reply) in [
        ("HOLD,258,U16,OFF", 65535.0, "11 06 01 02 FF FF 2A D6", "11 06 01 02 FF FF 2A D6"),
        ("HOLD,258,I16,OFF", -2.6, "11 06 01 02 FF FD AB 17", "11 06 01 02 FF FD AB 17"),
        (
            "HOLD,258,U32,OFF",
            4000000000.0,
            "11 10 01 02 00 02 04 EE 6B 28 00 71 D2",
            "11 10 01 02 00 02 E3 64",
        ),
        (
            "HOLD,258,I32,ON",
            -70000.0,
            "11 10 01 02 00 02 04 EE 90 FF FE DE 53",
            "11 10 01 02 00 02 E3 64",
        ),
        (
            "HOLD,258,F32,OFF",
            -1.3,
            "11 10 01 02 00 02 04 BF A6 66 66 45 5B",
            "11 10 01 02 00 02 E3 64",
        ),
        ("COIL,258,U16,OFF", 1.0, "11 05 01 02 FF 00 2E 96", "11 05 01 02 FF 00 2E 96"),
    ] {
        let (mut lab, heard) = drive("RTU", &format!("SET {register},\"#0\""), &[reply]);
        lab.probe(&[value]).unwrap();
        assert_eq!(*heard.borrow(), [bytes(request)], "{register}");
    }
}

#[test]
fn each_type_is_read_as_the_standard_says() {
    for (register, value, request, reply) in [
        ("HOLD,258,U16,OFF", 65535.0, "11 03 01 02 00 01 26 A6", "11 03 02 FF FF 78 37"),
        ("INP,258,I16,OFF", -3.0, "11 04 01 02 00 01 93 66", "11 04 02 FF FD F8 82"),
        ("HOLD,258,U32,ON", 4000000000.0, "11 03 01 02 00 02 66 A7", "11 03 04 28 00 EE 6B EE 1D"),
        ("HOLD,258,I32,OFF", -70000.0, "11 03 01 02 00 02 66 A7", "11 03 04 FF FE EE 90 F7 DA"),
        ("INP,258,F32,ON", -1234.5625, "11 04 01 02 00 02 D3 67", "11 04 04 52 00 C4 9A 28 56"),
        ("COIL,258,U16,OFF", 1.0, "11 01 01 02 00 01 5F 66", "11 01 01 01 94 88"),
        ("DISC,258,U16,OFF", 0.0, "11 02 01 02 00 01 1B 66", "11 02 01 00 A5 48"),
    ] {
        let (mut lab, heard) = drive("RTU", &format!("READ {register},1,ONLY,0.5"), &[reply]);
        assert_eq!(lab.probe(&[0.0]), Ok(vec![0.0, value / 2.0]), "{register}");
        assert_eq!(*heard.borrow(), [bytes(request)], "{register}");
    }
}

#[test]
fn a_value_that_does_not_fit_is_never_sent() {
    for (register, value) in [
        ("HOLD,2,U16", -1.0),
        ("HOLD,2,U16", 65_535.5),
        ("HOLD,2,I16", 32_768.0),
        ("HOLD,2,U32", 5e9),
        ("HOLD,2,F32", 1e39),
        ("HOLD,2,I32", f64::NAN),
        ("COIL,2,U16", 0.5),
    ] {
        let (mut lab, heard) =
            drive("RTU", &format!("SET HOLD,1,U16,OFF,\"1\"\nSET {register},OFF,\"#0\""), &[]);
        lab.fails(&[value], Failed, "does not fit register 2 of drive");
        assert!(heard.borrow().is_empty());
    }
}

const READ: &str = "READ HOLD,2,U16,OFF,1,ONLY,1";

#[test]
fn a_damaged_or_foreign_frame_is_asked_for_again() {
    let good = "11 03 02 00 07 38 45";
    for bad in ["11 03 02 00 0F 38 45", "12 03 02 00 09 FD 81", "11 03 02 00", "11 83 06 C0 F7"] {
        assert_eq!(
            drive("RTU", READ, &[bad, good, good]).0.probe(&[0.0]),
            Ok(vec![0.0, 7.0]),
            "{bad}"
        );
    }
    let noisy = format!("00 FF {good}");
    assert_eq!(drive("RTU", READ, &[&noisy]).0.probe(&[0.0]), Ok(vec![0.0, 7.0]));
    drive("RTU", READ, &["11 03 02 00 0F 38 45"; 2]).0.fails(
        &[0.0],
        Unreadable,
        "`11 03 02 00 0F 38 45` has a wrong CRC",
    );
    let clamped = ["11 06 00 02 00 05 EA 99"; 2];
    drive("RTU", "SET HOLD,2,U16,OFF,\"#0\"", &clamped).0.fails(
        &[9.0],
        Unreadable,
        "answers another request",
    );
}

#[test]
fn an_exception_is_a_refusal() {
    let words = "`11 83 02 C1 34` is Modbus exception 2 (illegal data address), for register 2";
    drive("RTU", READ, &["11 83 02 C1 34"]).0.fails(&[0.0], Failed, words);
    drive("TCP", READ, &["00 01 00 00 00 03 11 83 04"]).0.fails(
        &[0.0],
        Failed,
        "server device failure",
    );
}

#[test]
fn on_tcp_a_late_reply_is_known_by_its_transaction() {
    let both = "00 01 00 00 00 05 11 03 02 00 09 00 02 00 00 00 05 11 03 02 00 07";
    let (mut lab, heard) = drive("TCP", READ, &["", both]);
    assert_eq!(lab.probe(&[0.0]), Ok(vec![0.0, 7.0]));
    assert_eq!(heard.borrow()[1], bytes("00 02 00 00 00 06 11 03 00 02 00 01"));
}
