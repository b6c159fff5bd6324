use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU8, AtomicUsize};

use cortex_m::interrupt::InterruptNumber;
use cortex_m::peripheral::NVIC;
use paretino_firmware::wire::LOST;

/// Bytes on their way from an interrupt to the main loop. `N` is a power of two.
///
/// When it is full a UART's interrupt is masked and the bytes stay in the UART, whose overrun flag
/// then tells of any loss.
pub struct Inbox<const N: usize> {
    bytes: [AtomicU8; N],
    written: AtomicUsize,
    read: AtomicUsize,
}

impl<const N: usize> Inbox<N> {
    pub const fn empty() -> Self {
        let bytes = [const { AtomicU8::new(0) }; N];
        Self { bytes, written: AtomicUsize::new(0), read: AtomicUsize::new(0) }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// For the interrupt. `receive` gives a byte, and whether any near it were lost or garbled.
    pub fn fill(&self, uart: impl InterruptNumber, receive: impl Fn() -> Option<(u8, bool)>) {
        while self.room() >= 3 {
            match receive() {
                None => return,
                Some((byte, false)) => self.push(byte),
                // If the byte ends a line, the loss may belong to either side of it.
                Some((byte, true)) => [LOST, byte, LOST].into_iter().for_each(|one| self.push(one)),
            }
        }
        NVIC::mask(uart);
    }

    /// For the main loop.
    #[inline]
    pub fn take(&self, uart: impl InterruptNumber) -> Option<u8> {
        let byte = self.pop()?;
        // SAFETY: no critical section rests on this interrupt's mask.
        unsafe { NVIC::unmask(uart) };
        Some(byte)
    }

    /// For the main loop, where nothing is masked.
    #[inline]
    pub fn pop(&self) -> Option<u8> {
        if self.is_empty() {
            return None;
        }
        let read = self.read.load(Relaxed);
        let byte = self.bytes[read % N].load(Relaxed);
        self.read.store(read.wrapping_add(1), Release);
        Some(byte)
    }

    pub fn room(&self) -> usize {
        N - self.len()
    }

    fn len(&self) -> usize {
        self.written.load(Acquire).wrapping_sub(self.read.load(Acquire))
    }

    /// For the interrupt, if there is room.
    pub fn push(&self, byte: u8) {
        let written = self.written.load(Relaxed);
        self.bytes[written % N].store(byte, Relaxed);
        self.written.store(written.wrapping_add(1), Release);
    }
}
