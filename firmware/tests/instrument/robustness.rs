//! No input makes the instrument panic, hang or disagree with its own journal.

use paretino_firmware::wire::{Fields, Number, Quoted};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::*;

const CAPACITY: usize = 16 * 1024;
const HEADERS: &str = "ASK? ASK:STAR ASK:FETC? TELL FAIL RETR PROB:ADD? PROB:REST PROB? FRON? HYP? PRED? \
    MOD:WARM MOD:FIX MOD:SCOR? MOD:NEXT? MOD:UNIF? STUD:NEW STUD:SETP STUD:LIST STUD:LIST:ADD STUD:CAT \
    STUD:OBJ STUD:LIM STUD:CONS STUD:CAND STUD:BUDG STUD:RANG STUD:MOVE STUD:REF STUD:OPT STUD:CHEC? SYST:FIT? \
    ASK:AT? STUD:RULE STUD:STOP PROB:GIV PROB:WILD? MOD:TREN? MOD:OUTL?";
const ARGUMENTS: &str = "0 1 2 3 12 -1 0.5 1e308 -1e308 5e-324 NAN INF 32767 x1 f1 \"a\" MAX AT LOG POIN \
    AUTO GUID method nds parego initial weights score ts - TARG drift \"x1*x2<1\" \"f1>0\"";

fn line() -> impl Strategy<Value = String> {
    let words = |text: &'static str| select(text.split_whitespace().collect::<Vec<_>>());
    let arguments = prop::collection::vec(words(ARGUMENTS), 0..6);
    (words(HEADERS), arguments)
        .prop_map(|(header, arguments)| format!("{header} {}", arguments.join(",")))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_commands_leave_a_study_that_its_journal_restores(
        probes in 0..13_usize,
        lines in prop::collection::vec(line(), 0..120),
    ) {
        let mut bench = with_flash(&[], 2 * CAPACITY);
        bench.tutorial(probes);
        lines.iter().for_each(|line| drop(bench.say(line)));
        let mut restarted = with_flash(&bench.flash().bytes, 2 * CAPACITY);
        prop_assert_eq!(restarted.snapshot(), bench.snapshot());
        prop_assert_eq!(restarted.say("MOD:NEXT?"), bench.say("MOD:NEXT?"));
    }

    #[test]
    fn random_bytes_change_nothing(bytes in prop::collection::vec(any::<u8>(), 0..3000)) {
        let mut bench = volatile();
        bench.tutorial(2);
        let before = bench.snapshot();
        bench.send(&[&bytes[..], b"\n"].concat());
        bench.board.milliseconds += 1000;
        prop_assert_eq!(bench.snapshot(), before);
    }

    #[test]
    fn a_damaged_journal_invents_no_measurement(
        damage in prop::collection::vec((0..1500_usize, any::<u8>()), 1..5),
    ) {
        let mut bench = with_flash(&[], 2 * CAPACITY);
        bench.tutorial(8);
        let (whole, mut image) = (bench.snapshot(), bench.flash().bytes.clone());
        damage.into_iter().for_each(|(offset, byte)| image[offset] = byte);
        let damaged = with_flash(&image, 2 * CAPACITY).snapshot();
        prop_assert!(damaged.lines().filter(|line| line.contains("MEAS")).all(|line| whole.contains(line)));
    }

    #[test]
    fn numbers_and_text_read_back_exactly(bits in any::<u64>(), text in "\\PC{0,25}") {
        let number = Number(f64::from_bits(bits)).to_string();
        let line = format!("{number},{}", Quoted(&text));
        let mut fields = Fields::new(&line);
        let read = fields.number().unwrap();
        prop_assert!(number.len() <= 24 && (read.to_bits() == bits || f64::from_bits(bits).is_nan()));
        let read = fields.text().unwrap();
        prop_assert_eq!(read.as_ref(), text);
    }
}
