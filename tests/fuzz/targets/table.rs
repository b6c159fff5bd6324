#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = paretino::read_table(bytes);
});
