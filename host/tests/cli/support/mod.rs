//! A folder to work in, and the tool run inside it.

mod mock;
mod ports;
#[cfg(target_os = "linux")]
pub mod usb;

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub use mock::{Mock, slow_heater};
pub use ports::{Server, await_text, relay, shared, terminal};
use serde_json::Value;

pub const TOOL: &str = env!("CARGO_BIN_EXE_paretino");
pub const VLMOP2: &str = include_str!("../../../examples/vlmop2.toml");
pub const ONBOARD: &str = include_str!("../../../examples/onboard.toml");

/// The lines that give a board a study of two setpoints and two objectives, with one probe pending.
pub const ANOTHER_STUDY: &str = "RIG:STOP\nSTUD:CLE\nSTUD:NEW 9,7\nSTUD:SETP a,0,1\nSTUD:SETP b,0,1\n\
    STUD:OBJ c,MAX\nSTUD:OBJ d,MIN\nASK?\n";

/// Two setpoints and two objectives, with no rig.
pub const BY_HAND: &str = "budget = 20\ninitial = 4\n\
    [[setpoint]]\nname = \"t\"\nunit = \"°C\"\nmin = 30\nmax = 120\nstep = 0.5\n\
    [[setpoint]]\nname = \"solvent\"\nvalues = [\"water\", \"wet ether\"]\n\
    [[objective]]\nname = \"yield\"\ngoal = \"max\"\n\
    [[objective]]\nname = \"cost\"\ngoal = \"min\"\n";

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub struct Lab(tempfile::TempDir);

pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), out, err }
    }

    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.out, self.err);
        self.out
    }

    /// What it said on standard error, if it ended well.
    #[track_caller]
    pub fn said(self) -> String {
        let said = self.err.clone();
        self.ok();
        said
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    #[track_caller]
    pub fn fails(self, status: i32, message: &str) {
        let right = self.status == Some(status) && self.err.contains(message);
        assert!(right, "expected {status} and `{message}`, got {:?}: {}", self.status, self.err);
    }
}

impl Lab {
    /// With this study as s.toml.
    pub fn new(study: &str) -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        lab.write("s.toml", study);
        lab
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap_or_default()).into_owned()
    }

    #[track_caller]
    pub fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} lacks {from}");
        self.write(name, text.replacen(from, to, 1));
    }

    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn start(&self, arguments: &str) -> Child {
        self.program(TOOL).args(arguments.split_whitespace()).spawn().unwrap()
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(self.start(arguments))
    }

    pub fn run_words(&self, words: &[&str]) -> Ran {
        Ran::of(self.program(TOOL).args(words).spawn().unwrap())
    }

    pub fn run_typing(&self, arguments: &str, typed: &str) -> Ran {
        let mut child = self.start(arguments);
        child.stdin.take().unwrap().write_all(typed.as_bytes()).unwrap();
        Ran::of(child)
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --json")).json()
    }

    /// The probes that a command reports, without what differs between devices.
    #[track_caller]
    pub fn probes(&self, arguments: &str) -> Vec<Value> {
        probes(&self.json(arguments))
    }

    /// From now on the name `port` leads there.
    pub fn plug(&self, port: &str) {
        std::os::unix::fs::symlink(port, self.path("port")).unwrap();
    }

    /// A tool that looked for a lost board under its real name would soon find another test's there.
    pub fn unplug(&self, board: Server) {
        std::fs::remove_file(self.path("port")).unwrap();
        drop(board);
    }

    /// Waits until a run folder holds so many measurements.
    pub fn await_measurements(&self, folder: &str, count: usize) {
        until(|| self.measurements(folder) >= count);
    }

    pub fn measurements(&self, folder: &str) -> usize {
        self.read(&format!("{folder}/run.jsonl")).matches("\"tell\"").count()
    }
}

pub fn probes(summary: &Value) -> Vec<Value> {
    let mut probes = summary["probes"].as_array().unwrap().clone();
    probes.iter_mut().for_each(|probe| probe["ticks"] = Value::Null);
    probes
}

pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

pub fn states(probes: &[Value]) -> Vec<&str> {
    probes.iter().map(|probe| probe["state"].as_str().unwrap()).collect()
}

#[track_caller]
pub fn until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(180), "it never came to pass");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// The first line with this text that a running tool says on standard error.
#[track_caller]
pub fn until_it_says(tool: &mut Child, text: &str) -> String {
    let mut said = BufReader::new(tool.stderr.as_mut().unwrap()).lines().map(Result::unwrap);
    said.find(|line| line.contains(text)).expect("it ended without saying so")
}

pub fn signal(child: &Child, signal: rustix::process::Signal) {
    rustix::process::kill_process(rustix::process::Pid::from_child(child), signal).unwrap();
}
