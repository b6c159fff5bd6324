#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A study that names a table would have the fuzzer read files of its own choosing.
    let lower = text.to_lowercase().replace(['_', '-', ' ', '\t'], "");
    if !lower.contains("candidates") && !lower.contains('/') {
        let _ = paretino::read_study(text);
    }
});
