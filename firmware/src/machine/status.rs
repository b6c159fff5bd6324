//! The error queue and the status registers of IEEE 488.2 and SCPI.

use heapless::Deque;

use crate::wire::Fault;

const OPERATION_COMPLETE: u8 = 1 << 0;
const DEVICE_ERROR: u8 = 1 << 3;
const EXECUTION_ERROR: u8 = 1 << 4;
const COMMAND_ERROR: u8 = 1 << 5;
const POWER_ON: u8 = 1 << 7;

const ERROR_WAITING: u8 = 1 << 2;
const QUESTIONABLE_SUMMARY: u8 = 1 << 3;
const EVENT_SUMMARY: u8 = 1 << 5;
const MASTER_SUMMARY: u8 = 1 << 6;
const OPERATION_SUMMARY: u8 = 1 << 7;

const MEASURING: u16 = 1 << 4;
/// The first of the bits that SCPI leaves to the designer.
const RIG_FAULT: u16 = 1 << 9;

/// An event is a condition that has become true since the register was last read.
#[derive(Default)]
pub struct Register {
    pub condition: u16,
    pub events: u16,
    pub enabled: u16,
}

impl Register {
    fn note(&mut self, holds: bool, bit: u16) {
        let condition = if holds { bit } else { 0 };
        (self.events, self.condition) = (self.events | condition & !self.condition, condition);
    }

    fn is_raised(&self) -> bool {
        self.events & self.enabled != 0
    }
}

pub struct Status {
    errors: Deque<Fault, 8>,
    events: u8,
    pub enabled_events: u8,
    enabled_service: u8,
    pub operation: Register,
    pub questionable: Register,
}

impl Status {
    pub fn at_power_on() -> Self {
        Self {
            errors: Deque::new(),
            events: POWER_ON,
            enabled_events: 0,
            enabled_service: 0,
            operation: Register::default(),
            questionable: Register::default(),
        }
    }

    pub fn note_rig(&mut self, is_running: bool, has_faulted: bool) {
        self.operation.note(is_running, MEASURING);
        self.questionable.note(has_faulted, RIG_FAULT);
    }

    pub fn report(&mut self, fault: Fault) {
        log!("error {}", fault.code());
        self.events |= match fault.code() {
            -199..=-100 => COMMAND_ERROR,
            -299..=-200 => EXECUTION_ERROR,
            _ => DEVICE_ERROR,
        };
        if self.errors.push_back(fault).is_err()
            && let Some(last) = self.errors.back_mut()
        {
            *last = Fault::QUEUE_OVERFLOW;
        }
    }

    pub fn take_error(&mut self) -> Fault {
        self.errors.pop_front().unwrap_or(Fault::NONE)
    }

    pub fn error_count(&self) -> usize {
        self.errors.len()
    }

    pub fn take_events(&mut self) -> u8 {
        core::mem::take(&mut self.events)
    }

    pub fn mark_complete(&mut self) {
        self.events |= OPERATION_COMPLETE;
    }

    pub fn clear(&mut self) {
        self.errors.clear();
        (self.events, self.operation.events, self.questionable.events) = (0, 0, 0);
    }

    pub fn enable_service(&mut self, mask: u8) {
        self.enabled_service = mask & !MASTER_SUMMARY;
    }

    pub fn enabled_service(&self) -> u8 {
        self.enabled_service
    }

    pub fn summary(&self) -> u8 {
        let bit = |set: bool, bit: u8| if set { bit } else { 0 };
        let byte = bit(!self.errors.is_empty(), ERROR_WAITING)
            | bit(self.questionable.is_raised(), QUESTIONABLE_SUMMARY)
            | bit(self.operation.is_raised(), OPERATION_SUMMARY)
            | bit(self.events & self.enabled_events != 0, EVENT_SUMMARY);
        byte | bit(byte & self.enabled_service != 0, MASTER_SUMMARY)
    }
}
