//! A bench's description, a zero byte, and then what its instruments answer: up to a `|` for each
//! request.

#![no_main]

use std::collections::VecDeque;
use std::task::Poll;

use paretino_firmware::bench::{
    Bench, Down, Input, Job, Link, Note, Output, Quantity, Sequence, Wiring,
};

struct Replies<'a>(std::slice::Split<'a, u8, fn(&u8) -> bool>, VecDeque<u8>);

impl Wiring for Replies<'_> {
    fn open(&mut self, _: usize) -> Poll<Result<(), Down>> {
        Poll::Ready(Ok(()))
    }

    fn close(&mut self, _: usize) {}

    fn send(&mut self, _: usize, _: &[u8]) -> Result<(), Down> {
        self.1.extend(self.0.next().ok_or(Down)?);
        Ok(())
    }

    fn receive(&mut self, _: usize) -> Result<Option<u8>, Down> {
        Ok(self.1.pop_front())
    }

    fn drive(&mut self, _: Output, level: f64) -> Result<(), &'static str> {
        assert!((0.0..=1.0).contains(&level));
        Ok(())
    }

    fn sense(&mut self, _: Input) -> Result<f64, &'static str> {
        Ok(1.0)
    }

    fn note(&mut self, note: Note) {
        std::hint::black_box(format!("{note:?}"));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (lines, replies) = bytes.split_at(bytes.iter().position(|&byte| byte == 0).unwrap_or(0));
    let Some(bench) = str::from_utf8(lines).ok().and_then(|lines| Bench::new(lines).ok()) else {
        return;
    };
    let (mut memory, mut quantities) = ([[0; 150]; 2], vec![Quantity::NEW; 8]);
    let mut links = memory.each_mut().map(|memory| Link::new(memory));
    let mut sequence = Sequence::new(&mut links, &mut quantities);
    let (mut job, mut replies) =
        (Job::default(), Replies(replies.split(|&byte| byte == b'|'), [].into()));
    job.samples = 2;
    for step in 0..100 {
        sequence.begin(job, &[1.5, 1.0]);
        sequence.poll(bench, 150 * step, &mut replies);
    }
});
