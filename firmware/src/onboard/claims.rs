//! Whether a board's pins can serve a bench. Nothing is touched until all of it is known to fit.

use core::fmt::Arguments;

use super::outlet::{MOST_OUTLETS, Outlet};
use super::papers::Words;
use super::{Pin, Pins, SafeLevels};
use crate::bench::{Bench, Framing, Input, Item, Output};

/// The second UART, and the pin of its RS-485 driver.
pub type Uart = Option<(Framing, Option<u8>)>;

/// The cause has been written down.
pub struct Refused;

struct Claims<'a, P> {
    pins: &'a P,
    /// Each pin by its name, with its job and any frequency.
    taken: heapless::Vec<(Pin, &'a str, &'static str, Option<u32>), 40>,
    cause: &'a mut Words,
}

pub fn settle<P: Pins>(
    bench: Bench,
    pins: &P,
    cause: &mut Words,
) -> Result<(SafeLevels, Uart), Refused> {
    let mut claims = Claims { pins, taken: heapless::Vec::new(), cause };
    let (mut levels, uart) = (SafeLevels::NONE, claims.uart(bench)?);
    if bench.all().any(|item| address_of(&item).is_some()) {
        let named = bench.all().find_map(|item| match item {
            Item::Bus(data, clock) => Some([data.0, clock.0]),
            _ => None,
        });
        let [data, clock] = named.unwrap_or(P::LAYOUT.bus);
        levels.bus =
            [claims.take(data, "I²C's SDA")?.number, claims.take(clock, "I²C's SCL")?.number];
    }
    for (index, item) in bench.all().enumerate() {
        claims.require_own_address(&item, bench.all().take(index))?;
        match item {
            Item::Output(output, safe, _) => {
                let outlet = claims.output(output)?;
                if levels.outlets.push((outlet, safe)).is_err() || levels.outlets.is_full() {
                    return claims
                        .refuse(format_args!("a board takes {MOST_OUTLETS} outputs at most"));
                }
            }
            Item::Input(Input::Adc(name), ..) if !claims.take(name, "an input")?.is_analog => {
                return claims.refuse(format_args!("{name} has no ADC"));
            }
            _ => {}
        }
    }
    // A driver that is left on would jam its bus. There is room for it.
    let driver = uart.and_then(|(_, driver)| driver);
    levels.outlets.extend(driver.map(|pin| (Outlet::Digital(pin), 0.0)));
    Ok((levels, uart))
}

/// The address of a chip on the bus, and which kind of chip that is.
fn address_of(item: &Item) -> Option<(u8, &'static str)> {
    match *item {
        Item::Output(Output::Mcp4725(address), ..) => Some((address, "MCP4725")),
        Item::Input(Input::Ads1115(address, _), ..) => Some((address, "ADS1115")),
        Item::Input(Input::Ina219(address, ..), ..) => Some((address, "INA219")),
        _ => None,
    }
}

impl<'a, P: Pins> Claims<'a, P> {
    fn refuse<T>(&mut self, cause: Arguments) -> Result<T, Refused> {
        self.cause.replace(cause);
        Err(Refused)
    }

    fn take(&mut self, name: &'a str, job: &'static str) -> Result<Pin, Refused> {
        let pin =
            self.pins.find(name).or_else(|cause| self.refuse(format_args!("{name} {cause}")))?;
        if let Some(&(_, _, first, _)) = self.taken.iter().find(|other| other.0 == pin) {
            return self.refuse(format_args!("{name} is used twice: as {first}, and as {job}"));
        }
        let taken = self.taken.push((pin, name, job, None));
        taken.map(|()| pin).or_else(|_| self.refuse(format_args!("{name} is one pin too many")))
    }

    fn uart(&mut self, bench: Bench<'a>) -> Result<Uart, Refused> {
        let serial = bench.all().find_map(|item| match item {
            Item::Serial(serial) => Some(serial),
            _ => None,
        });
        let serial = match (serial, bench.ports()) {
            (_, 0) => return Ok(None),
            (Some(serial), 1) => serial,
            _ => return self.refuse(format_args!("instruments need port 0, and a SERial line")),
        };
        let jobs = ["the UART's TX", "the UART's RX", "the UART's CTS", "the UART's RTS"];
        let used = if serial.framing.has_handshake { 4 } else { 2 };
        for (name, job) in P::LAYOUT.serial.into_iter().zip(jobs).take(used) {
            self.take(name, job)?;
        }
        let driver = serial.driver.map(|name| self.take(name, "the RS-485 driver")).transpose()?;
        Ok(Some((serial.framing, driver.map(|pin| pin.number))))
    }

    fn output(&mut self, output: Output<'a>) -> Result<Outlet, Refused> {
        match output {
            Output::Mcp4725(address) => Ok(Outlet::Mcp4725(address)),
            Output::Digital(name) => Ok(Outlet::Digital(self.take(name, "an output")?.number)),
            Output::Pwm(name, hertz) => Ok(Outlet::Pwm(self.pwm(name, hertz)?, hertz)),
        }
    }

    fn pwm(&mut self, name: &'a str, hertz: u32) -> Result<u8, Refused> {
        let pin = self.take(name, "an output")?;
        let Some((counter, _)) = pin.pwm else {
            return self.refuse(format_args!("{name} has no PWM"));
        };
        if !P::LAYOUT.hertz.contains(&hertz) {
            let (least, most) = P::LAYOUT.hertz.into_inner();
            return self.refuse(format_args!("{name} takes {least} to {most} Hz, not {hertz}"));
        }
        let clash = self.taken.iter().find_map(|&(other, other_name, _, theirs)| {
            let theirs = theirs.filter(|_| other.pwm.is_some_and(|(own, _)| own == counter))?;
            (theirs != hertz || other.pwm == pin.pwm).then_some((other_name, theirs))
        });
        match clash {
            Some((other, theirs)) if theirs != hertz => self.refuse(format_args!(
                "{name} shares a PWM slice with {other}, so it cannot have {hertz} Hz beside {theirs} Hz"
            )),
            Some((other, _)) => self.refuse(format_args!(
                "{name} shares a PWM channel with {other}, so both would have one duty cycle"
            )),
            None => {
                self.taken.last_mut().into_iter().for_each(|last| last.3 = Some(hertz));
                Ok(pin.number)
            }
        }
    }

    /// One chip may give several readings, but takes one level.
    fn require_own_address<'b>(
        &mut self,
        item: &Item,
        earlier: impl Iterator<Item = Item<'b>>,
    ) -> Result<(), Refused> {
        let Some((address, kind)) = address_of(item) else { return Ok(()) };
        let is_output = matches!(item, Item::Output(..));
        let mut others = earlier.filter_map(|other| address_of(&other));
        match others.find(|other| other.0 == address && (is_output || other.1 != kind)) {
            Some((_, other)) => self.refuse(format_args!(
                "the I²C address {address:#04x} is used twice: for an {other}, and for an {kind}"
            )),
            None => Ok(()),
        }
    }
}
