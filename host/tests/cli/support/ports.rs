//! Things at the far end of a pseudo-terminal.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

/// A process that serves a device, until it is dropped.
pub struct Server {
    child: Child,
    pub port: String,
}

impl Server {
    pub fn sim() -> Self {
        Self::start(Command::new(super::TOOL).arg("sim"))
    }

    pub fn emulate(board: &str, options: &[&str]) -> Self {
        Self::start(
            Command::new(super::repository().join("firmware/emulate")).arg(board).args(options),
        )
    }

    fn start(command: &mut Command) -> Self {
        let (mut child, mut port) =
            (command.stdout(Stdio::piped()).spawn().unwrap(), String::new());
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut port).unwrap();
        assert!(port.starts_with("/dev/"), "no port came from {command:?}");
        Self { child, port: port.trim().to_owned() }
    }

    /// The reply to a plain line that ends in a query.
    pub fn query(&self, line: &str) -> String {
        let (mut port, mut reply) = (open(&self.port), String::new());
        port.clear(serialport::ClearBuffer::Input).unwrap();
        port.write_all(format!("\x18{line}\n").as_bytes()).unwrap();
        let mut lines = BufReader::new(port);
        // A host that was stopped may have left a checksummed reply behind.
        while reply.is_empty() || reply.starts_with('$') {
            reply.clear();
            lines.read_line(&mut reply).unwrap();
        }
        reply.trim_end().to_owned()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

fn open(path: &str) -> TTYPort {
    serialport::new(path, 115_200)
        .exclusive(false)
        .timeout(Duration::from_secs(120))
        .open_native()
        .unwrap()
}

/// A new pseudo-terminal: its path, and its far end.
pub fn terminal() -> (String, TTYPort) {
    let (mut master, slave) = TTYPort::pair().unwrap();
    let path = slave.name().unwrap();
    // Held open to the end of the tests, so that the terminal outlives each of its users.
    std::mem::forget(slave);
    master.set_timeout(Duration::from_secs(3600)).unwrap();
    (path, master)
}

pub fn await_text(terminal: &mut impl Read, text: &str) {
    let (mut seen, mut byte) = (Vec::new(), [0]);
    while !seen.ends_with(text.as_bytes()) {
        terminal.read_exact(&mut byte).unwrap();
        seen.push(byte[0]);
    }
}

/// The path of a port that leads to `server`, with each line changed on its way there and back.
pub fn relay(
    server: &Server,
    there: impl FnMut(Vec<u8>) -> Vec<u8> + Send + 'static,
    back: impl FnMut(Vec<u8>) -> Vec<u8> + Send + 'static,
) -> String {
    fn pump(
        from: impl Read + Send + 'static,
        mut to: TTYPort,
        mut change: impl FnMut(Vec<u8>) -> Vec<u8> + Send + 'static,
    ) {
        let mut lines = BufReader::new(from).split(b'\n').map_while(Result::ok);
        std::thread::spawn(move || {
            lines.try_for_each(|line| to.write_all(&change([line, vec![b'\n']].concat())))
        });
    }
    let ((path, host), device) = (terminal(), open(&server.port));
    pump(host.try_clone_native().unwrap(), device.try_clone_native().unwrap(), there);
    pump(device, host, back);
    path
}

/// A port that leads to `server`, and a way for another to send lines ahead of its user's next.
pub fn shared(server: &Server) -> (String, Sender<&'static str>) {
    let (sender, lines) = mpsc::channel::<&str>();
    let there = move |line| [lines.try_recv().unwrap_or_default().into(), line].concat();
    (relay(server, there, |reply| reply), sender)
}
