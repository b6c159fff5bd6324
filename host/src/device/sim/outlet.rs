//! Where the simulated board is reached: a pseudo-terminal, or TCP on the loopback address.

use std::io::{ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::error::Result;

const BUFFERED: usize = 1 << 16;

type Sender = Box<dyn FnMut(&[u8])>;

pub struct Outlet {
    /// What `--port` takes to reach it.
    pub name: String,
    pub incoming: Receiver<u8>,
    /// As on a UART, what nobody reads is lost.
    pub send: Sender,
}

impl Outlet {
    /// With 0, on any port that is free. Like a serial port, it has one user at a time.
    pub fn socket(port: u16) -> Result<Self> {
        let cannot = |error| failed!("cannot listen on port {port}: {error}");
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(cannot)?;
        let name = format!("tcp://{}", listener.local_addr().map_err(cannot)?);
        let ((sender, incoming), user) =
            (sync_channel(BUFFERED), Arc::new(Mutex::new(None::<TcpStream>)));
        let current = user.clone();
        std::thread::spawn(move || {
            for socket in listener.incoming().flatten() {
                let _ = socket
                    .set_nodelay(true)
                    .and(socket.set_write_timeout(Some(Duration::from_millis(100))));
                *current.lock().unwrap_or_else(PoisonError::into_inner) = socket.try_clone().ok();
                forward(socket, &sender);
            }
        });
        let send = move |bytes: &[u8]| {
            if let Some(socket) = &mut *user.lock().unwrap_or_else(PoisonError::into_inner) {
                let _ = socket.write_all(bytes);
            }
        };
        Ok(Self { name, incoming, send: Box::new(send) })
    }

    #[cfg(unix)]
    pub fn usual() -> Result<Self> {
        use serialport::{SerialPort, TTYPort};

        let cannot = |error| failed!("no pseudo-terminal: {error}");
        let (mut master, slave) = TTYPort::pair().map_err(cannot)?;
        let (name, reader) =
            (slave.name().unwrap_or_default(), master.try_clone_native().map_err(cannot)?);
        let (sender, incoming) = sync_channel(BUFFERED);
        std::thread::spawn(move || {
            // Held open, so that the terminal outlives each of its users.
            let _slave = slave;
            forward(reader, &sender);
        });
        Ok(Self { name, incoming, send: Box::new(move |bytes| drop(master.write_all(bytes))) })
    }

    #[cfg(not(unix))]
    pub fn usual() -> Result<Self> {
        Self::socket(0)
    }
}

/// Until the other end has gone.
fn forward(mut from: impl Read, to: &SyncSender<u8>) {
    let mut buffer = [0; 4096];
    loop {
        match from.read(&mut buffer) {
            Ok(count @ 1..) if buffer[..count].iter().all(|&byte| to.send(byte).is_ok()) => {}
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
            _ => return,
        }
    }
}
