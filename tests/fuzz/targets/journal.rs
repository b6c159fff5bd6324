#![no_main]

mod mock;

libfuzzer_sys::fuzz_target!(|image: &[u8]| {
    mock::boot_and_send(image, b"PROB? 1;FRON?;STUD:NAM?;:TELL 7,1,2,3;STUD:CLE;NEW 5\n");
});
