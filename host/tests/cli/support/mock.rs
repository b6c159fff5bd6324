//! An instrument that speaks in lines, on a pseudo-terminal or a socket.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use super::{terminal, until};

/// As an answer: close the connection.
const HANG_UP: &str = "HANG UP";

pub struct Mock {
    /// As a study file names it.
    pub port: String,
    heard: Arc<Mutex<Vec<String>>>,
}

impl Mock {
    pub fn on_terminal(mut answer: impl FnMut(&str) -> Option<String> + Send + 'static) -> Self {
        let ((port, far), heard) = (terminal(), Arc::default());
        let log = Arc::clone(&heard);
        std::thread::spawn(move || serve(far.try_clone_native().unwrap(), far, &log, &mut answer));
        Self { port, heard }
    }

    pub fn on_socket(mut answer: impl FnMut(&str) -> Option<String> + Send + 'static) -> Self {
        let (listener, heard) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::default());
        let (port, log) = (format!("tcp://{}", listener.local_addr().unwrap()), Arc::clone(&heard));
        std::thread::spawn(move || {
            listener
                .incoming()
                .flatten()
                .for_each(|socket| serve(&socket, &socket, &log, &mut answer))
        });
        Self { port, heard }
    }

    pub fn heard(&self) -> Vec<String> {
        self.heard.lock().unwrap().clone()
    }

    /// Everything heard, once the last of it begins with `last`.
    pub fn until_it_hears(&self, last: &str) -> Vec<String> {
        until(|| self.heard().last().is_some_and(|line| line.starts_with(last)));
        self.heard()
    }

    /// The number after `start` in each line that has one.
    pub fn numbers(&self, start: &str) -> Vec<f64> {
        self.heard().iter().filter_map(|line| line.strip_prefix(start)?.parse().ok()).collect()
    }
}

fn serve(
    from: impl Read,
    mut to: impl Write,
    log: &Mutex<Vec<String>>,
    answer: &mut impl FnMut(&str) -> Option<String>,
) {
    for line in BufReader::new(from).lines().map_while(Result::ok) {
        log.lock().unwrap().push(line.clone());
        match answer(&line) {
            Some(reply) if reply == HANG_UP => return,
            Some(reply) => drop(to.write_all(format!("{reply}\r\n").as_bytes())),
            None => {}
        }
    }
}
