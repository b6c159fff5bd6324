//! Putting a request into bytes, and sending it.

use super::explain::Shown;
use super::{Errand, Link, Party, Request, Snag};
use crate::bench::description::{Bench, Protocol};
use crate::bench::modbus;
use crate::bench::text::template;
use crate::bench::wiring::World;
use crate::wire::frame::CRC;

/// What the places in a command are filled with.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub bench: Bench<'a>,
    pub value_of: &'a dyn Fn(usize) -> f64,
}

impl Link<'_> {
    pub(super) fn send(
        &mut self,
        errand: &Errand,
        settings: Settings,
        world: &mut World,
    ) -> Result<(), Snag> {
        let length = self.compose(errand, settings)?;
        // What has begun to come in is no reply to this.
        self.incoming.clear();
        self.reply.clear();
        (self.sent_at, self.is_live) = (world.now, true);
        let sent = world.wiring.send(errand.instrument.port, self.sent.bytes());
        self.sent.truncate(length);
        let shown = Shown(self.sent.bytes(), &errand.instrument);
        world.log(format_args!("{} > {shown}", errand.instrument.name));
        if let Request::Command(_) = errand.request {
            self.commands.rotate_right(1);
            (self.commands[0], self.is_commanded) =
                (CRC.checksum(self.sent.bytes().trim_ascii()), true);
        }
        self.is_ordered |= errand.party == Party::Probe
            && matches!(errand.request, Request::Command(_) | Request::Write(..));
        self.has_answered = false;
        sent.or(Err(Snag::Lost))
    }

    /// Returns the request's length without its line end.
    fn compose(&mut self, errand: &Errand, settings: Settings) -> Result<usize, Snag> {
        self.sent.clear();
        let length = match (&errand.request, errand.instrument.protocol) {
            (
                &(Request::Command(text) | Request::Errors(text) | Request::Query(text, _)),
                Protocol::Text(dialect),
            ) => {
                let filled =
                    template::fill(text, settings.bench, settings.value_of, &mut self.sent);
                let length = self.sent.bytes().len();
                dialect.line_end.hex().flatten().for_each(|byte| self.sent.push(byte));
                filled.map(|()| length).ok()
            }
            (request, Protocol::Modbus { address, over_tcp }) => {
                let request = match *request {
                    Request::Write(register, value) => register.writing(value),
                    Request::Read(register) => Some(register.reading()),
                    _ => None,
                };
                self.transaction = self.transaction.wrapping_add(1);
                let transaction = over_tcp.then_some(self.transaction);
                let frame = request.map(|request| modbus::wrap(&request, address, transaction));
                frame.inspect(|frame| self.sent.replace(frame)).map(|frame| frame.len())
            }
            _ => None,
        };
        length.filter(|_| !self.sent.is_spoilt).ok_or(Snag::Unsendable)
    }
}
