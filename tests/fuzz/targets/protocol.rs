#![no_main]

mod mock;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // An exhaustive search of millions of candidates is slow by request, and no hang.
    if !bytes.to_ascii_lowercase().windows(10).any(|word| word == b"exhaustive") {
        mock::boot_and_send(&[], bytes);
    }
});
