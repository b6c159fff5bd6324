//! The power fails at every byte of a whole study's writes and erases.

use crate::support::*;

const CAPACITY: usize = 32 * 1024;

/// One line of the undisturbed study, and how things stood once it was acknowledged.
struct Step {
    line: String,
    reply: String,
    snapshot: String,
    bytes_changed: usize,
}

/// From the clearing of an old study to the last measurement of a new one.
fn undisturbed(bench: &mut Bench) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut take = |line: &str| {
        let (reply, snapshot) = (bench.ok(line), bench.snapshot());
        let bytes_changed = bench.flash().trace.len();
        steps.push(Step { line: line.to_owned(), reply: reply.clone(), snapshot, bytes_changed });
        reply
    };
    ["*WAI", "STUD:CLE"].iter().chain(&TUTORIAL).for_each(|line| drop(take(line)));
    for id in 1..=50 {
        let tell = measure(&take("ASK?"));
        take(&if id == 14 { format!("FAIL {id}") } else { tell });
        if id == 20 {
            take("RETR 5");
        }
    }
    steps
}

#[test]
fn no_acknowledged_measurement_is_lost_and_none_invented() {
    let mut old = with_flash(&[], CAPACITY);
    old.tutorial(20);
    let mut image = old.flash().bytes.clone();
    let mut reference = with_flash(&image, CAPACITY);
    let steps = undisturbed(&mut reference);
    let trace = reference.flash().trace.clone();

    for (cut, &(offset, value)) in trace.iter().enumerate() {
        // The byte at the cut has none, some or all of its bits changed.
        let changed = [0, (cut as u32).wrapping_mul(0x9e37_79b9).to_be_bytes()[0], 0xff][cut % 3];
        image[offset] = image[offset] & !changed | value & changed;
        let acknowledged = steps.iter().rposition(|step| step.bytes_changed <= cut).unwrap();
        recover(&image, &steps[acknowledged..], cut);
        image[offset] = value;
    }
    println!("power cut at each of {} bytes", trace.len());
}

/// `steps` begins with the last one that was acknowledged.
fn recover(image: &[u8], steps: &[Step], cut: usize) {
    let board = |image: &[u8]| -> MockBoard {
        MockBoard { flash: Some(MockFlash::holding(image, CAPACITY)), ..MockBoard::default() }
    };
    let (mut memory, mut more) = ([0; WORDS], [0; WORDS]);
    let mut bench = Bench::boot(&mut memory, board(image));
    let snapshot = bench.snapshot();
    let reached = steps[..2].iter().position(|step| step.snapshot == snapshot);
    let reached =
        reached.unwrap_or_else(|| panic!("cut {cut} in {} left:\n{snapshot}", steps[1].line));
    // Each cut goes on past its next suggestion, and some to the end.
    let count = if cut.is_multiple_of(101) { usize::MAX } else { 2 };
    for step in steps[reached + 1..].iter().take(count) {
        assert_eq!(bench.ok(&step.line), step.reply, "cut {cut}");
    }
    let mut again = Bench::boot(&mut more, board(&bench.flash().bytes));
    assert_eq!(
        again.snapshot(),
        steps[(reached.saturating_add(count)).min(steps.len() - 1)].snapshot,
        "cut {cut}"
    );
}
