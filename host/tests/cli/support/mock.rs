//! An instrument that speaks in lines, on a pseudo-terminal or a socket.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use super::{Lab, terminal, until};

/// As an answer: close the connection.
const HANG_UP: &str = "HANG UP";

type Log = Arc<Mutex<Vec<String>>>;

pub struct Mock {
    /// As a study file names it.
    pub port: String,
    heard: Log,
}

impl Mock {
    pub fn on_terminal(mut answer: impl FnMut(&str) -> Option<String> + Send + 'static) -> Self {
        let ((port, far), heard) = (terminal(), Arc::default());
        let log = Arc::clone(&heard);
        std::thread::spawn(move || serve(far.try_clone_native().unwrap(), far, &log, &mut answer));
        Self { port, heard }
    }

    pub fn on_socket(mut answer: impl FnMut(&str) -> Option<String> + Send + 'static) -> Self {
        Self::listening(move |socket, log| serve(&socket, &socket, &log, &mut answer))
    }

    /// It serves any number of connections at once, as many instruments do.
    pub fn on_open_socket(mut answer: fn(&str) -> Option<String>) -> Self {
        Self::listening(move |socket, log| {
            std::thread::spawn(move || serve(&socket, &socket, &log, &mut answer));
        })
    }

    fn listening(mut take: impl FnMut(TcpStream, Log) + Send + 'static) -> Self {
        let (listener, heard) = (TcpListener::bind("127.0.0.1:0").unwrap(), Log::default());
        let (port, log) = (format!("tcp://{}", listener.local_addr().unwrap()), heard.clone());
        std::thread::spawn(move || {
            listener.incoming().flatten().for_each(|it| take(it, log.clone()))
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

/// A study of a heater on a socket that takes ten minutes to settle, and a measurement in rows.csv.
pub fn slow_heater() -> (Mock, Lab) {
    let heater = Mock::on_open_socket(|line| (line == "Y?").then(|| "1".into()));
    let lab = Lab::new(&format!(
        "budget = 3
        setpoint = [{{name = 't', min = 30, max = 50}}]
        objective = [{{name = 'y', goal = 'max'}}]
        rig.settle = 600
        [[instrument]]
        name = 'heater'
        port = '{}'
        setup = ['ON']
        set = ['T {{t}}']
        safe = ['OFF']
        read.y = 'Y?'
        ",
        heater.port
    ));
    lab.write("rows.csv", "t,y\n40,1\n");
    (heater, lab)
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
