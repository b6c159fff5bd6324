//! Opening a serial port, with all of its settings.

use std::path::PathBuf;

use serialport::{DataBits, FlowControl, Parity, SerialPort, StopBits};

#[cfg(unix)]
pub type Serial = serialport::TTYPort;
#[cfg(windows)]
pub type Serial = serialport::COMPort;

#[derive(Debug, Clone, PartialEq)]
pub struct Line {
    pub baud: u32,
    pub data: DataBits,
    pub parity: Parity,
    pub stop: StopBits,
    pub flow: FlowControl,
    pub dtr: bool,
    pub rts: bool,
}

impl Line {
    /// 8N1 with no flow control. DTR and RTS are on, as Unix leaves them and Windows does not.
    pub fn at(baud: u32) -> Self {
        let (data, parity, stop) = (DataBits::Eight, Parity::None, StopBits::One);
        Self { baud, data, parity, stop, flow: FlowControl::None, dtr: true, rts: true }
    }

    pub fn open(&self, path: &str) -> Result<Serial, String> {
        let builder =
            self.builder(path, cfg!(target_os = "macos") && pseudo_terminal(path).is_some());
        let mut port = without_sticky_lock(path, || builder.open_native()).map_err(|error| {
            format!("cannot open the port {path}: {error}; `paretino ports` lists those there are")
        })?;
        // A pseudo-terminal and some adapters have no such wires.
        let _ = port.write_data_terminal_ready(self.dtr);
        if self.flow != FlowControl::Hardware {
            let _ = port.write_request_to_send(self.rts);
        }
        Ok(port)
    }

    /// macOS refuses to give a pseudo-terminal a speed; the library takes 0 as "leave it".
    fn builder(&self, path: &str, refuses_speed: bool) -> serialport::SerialPortBuilder {
        let builder = serialport::new(path, if refuses_speed { 0 } else { self.baud });
        let builder = builder.data_bits(self.data).parity(self.parity).stop_bits(self.stop);
        builder.flow_control(self.flow).dtr_on_open(self.dtr)
    }
}

/// Closing it is not enough: a child that the caller has forked, or is just starting, has it open too.
#[cfg(unix)]
#[allow(unsafe_code, reason = "serialport has no unlock, and lends only a raw descriptor")]
pub fn unlock(port: &Serial) {
    // SAFETY: the descriptor is open while the port is borrowed, and no memory is passed.
    unsafe { libc::flock(std::os::fd::AsRawFd::as_raw_fd(port), libc::LOCK_UN) };
}

/// The real name of a port that is a pseudo-terminal.
pub fn pseudo_terminal(path: &str) -> Option<PathBuf> {
    std::fs::canonicalize(path).ok().filter(|path| is_pseudo(&path.to_string_lossy()))
}

/// Linux's are /dev/pts/3, and macOS's /dev/ttys003. A UART's /dev/ttyS3 is none.
fn is_pseudo(path: &str) -> bool {
    let number = path.strip_prefix("/dev/pts/").or(path.strip_prefix("/dev/ttys"));
    number.is_some_and(|number| number.parse::<u32>().is_ok())
}

/// A pseudo-terminal stays closed to others after the process that claimed it is killed, which
/// would stop a run from resuming. So that claim is lifted; the file lock, which dies with us, stays.
#[cfg(unix)]
fn without_sticky_lock<T>(path: &str, open: impl FnOnce() -> T) -> T {
    use rustix::fs::{Mode, OFlags};

    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let handle =
        pseudo_terminal(path).and_then(|path| rustix::fs::open(path, flags, Mode::empty()).ok());
    let port = open();
    if let Some(handle) = handle {
        let _ = rustix::termios::ioctl_tiocnxcl(handle);
    }
    port
}

#[cfg(not(unix))]
fn without_sticky_lock<T>(_: &str, open: impl FnOnce() -> T) -> T {
    open()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dtr_is_asked_for_and_a_mac_s_terminal_gets_no_speed() {
        let asked = |path, baud| serialport::new(path, baud).dtr_on_open(true);
        assert_eq!(Line::at(9600).builder("COM4", false), asked("COM4", 9600));
        assert_eq!(Line::at(9600).builder("/dev/ttys003", true), asked("/dev/ttys003", 0));
        let paths = ["/dev/ttys003", "/dev/pts/3", "/dev/ttyS3", "/dev/tty.usbserial-1"];
        assert_eq!(paths.map(is_pseudo), [true, true, false, false]);
    }
}
