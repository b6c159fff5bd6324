#![no_main]

use paretino_core::{Goal, Setpoint, Study};

// The study of core/c/tests/refusals.c, whose file is the seed.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut memory = [0; 4096];
    let mut study = Study::new(&mut memory, 30, 1).unwrap();
    study.add_setpoint("t", Setpoint::continuous(1.0, 100.0).log()).unwrap();
    study.add_list("the speed of the second stirrer", &[1.0, 2.0, 5.0]).unwrap();
    study.add_categories("solvent", ["水", "ether"]).unwrap();
    study.add_objective("cost", Goal::Min).unwrap();
    study.add_target("size", 20.0).unwrap();
    study.add_limit("heat", f64::NEG_INFINITY, 300.0).unwrap();
    // With a sound checksum, or hardly any input would get further.
    let sound = &bytes[..bytes.len().saturating_sub(4)];
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(sound);
    if paretino_c::restore(&mut study, &[sound, &checksum.to_le_bytes()].concat()).is_ok() {
        let _ = study.ask();
    }
});
