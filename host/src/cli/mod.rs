//! The command line: what each command takes, and where its work is done.

mod arguments;
mod bench;
mod compare;
mod devices;
mod init;
mod inspect;
mod run;
mod steps;
mod stop;
mod target;
mod verify;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use arguments::{Cli, Command};
use clap::CommandFactory;
use serde::Serialize;

use crate::error::Result;
use crate::progress::Progress;

/// Runs the command that this process was started with.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect()).into()
}

/// The same for these words, the program's name first. It gives the exit status, unless it ends the process.
#[doc(hidden)]
pub fn main_with(words: Vec<std::ffi::OsString>) -> u8 {
    let cli = Cli::read(words);
    match dispatch(cli.command, Output { json: cli.json }) {
        Ok(()) => 0,
        Err(error) => {
            note!("error: {error}");
            if error.kind() == crate::ErrorKind::Input { 2 } else { 1 }
        }
    }
}

fn dispatch(command: Command, out: Output) -> Result<()> {
    let _progress = match command {
        Command::Ask { .. } => Some("choosing a probe"),
        Command::Tell { .. }
        | Command::Fail { .. }
        | Command::Retract { .. }
        | Command::Import { .. } => Some("recording and judging the probes"),
        Command::Status { .. }
        | Command::Export { .. }
        | Command::Report { .. }
        | Command::Watch { .. }
        | Command::Predict { .. } => Some("fitting the models"),
        Command::Verify { .. } => Some("computing the suggestions again"),
        _ => None,
    }
    .map(Progress::busy);
    match command {
        Command::Run { target, detach, new_replies } => run::run(&target, detach, new_replies, out),
        Command::Try { study, setpoints, address } => {
            bench::try_once(&study, &setpoints, &address, out)
        }
        Command::Apply { target, id } => bench::apply(&target, id, out),
        Command::Stop { target } => stop::stop(&target, out),
        Command::Ask { target, count, at, same } => steps::ask(&target, count, &at, &same, out),
        Command::Tell { target, id, values, at, correct } => {
            steps::tell(&target, &id, &values, &at, correct, out)
        }
        Command::Fail { target, id, reason } => steps::fail(&target, id, reason, out),
        Command::Retract { target, id } => steps::retract(&target, id, out),
        Command::Import { target, table, layout } => steps::import(&target, &table, layout, out),
        Command::Status { folder } => inspect::status(&folder.path(), out),
        Command::Export { folder, out: file, bom } => {
            inspect::export(&folder.path(), file.as_deref(), bom, out)
        }
        Command::Report { folder, out: file } => inspect::report(&folder.path(), file, out),
        Command::Watch { folder, listen } => inspect::watch(&folder.path(), listen, out),
        Command::Predict { folder, setpoints } => inspect::predict(&folder.path(), &setpoints, out),
        Command::Verify { folder } => verify::verify(&folder.path(), out),
        Command::Check { address, only, overwrite } => {
            devices::check(&address, only.as_deref(), overwrite, out)
        }
        Command::Compare(arguments) => compare::compare(&arguments, out),
        Command::Init { file } => init::init(file.as_deref()),
        Command::Ports => devices::ports(out),
        Command::Info { address } => devices::info(&address, out),
        Command::Bootloader { address } => devices::boot_loader(&address, out),
        Command::Sim { listen } => devices::sim(listen),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "paretino", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}

/// Standard output, for people or for programs.
#[derive(Clone, Copy)]
struct Output {
    json: bool,
}

impl Output {
    fn show(self, json: &impl Serialize, text: impl std::fmt::Display) -> Result<()> {
        match self.json {
            true => {
                print(&(serde_json::to_string(json).map_err(|error| failed!("{error}"))? + "\n"))
            }
            false => print(&(text.to_string().trim_end().to_owned() + "\n")),
        }
    }
}

fn print(text: &str) -> Result<()> {
    crate::progress::end();
    crate::console::flush();
    print_at_once(text)
}

/// A reader that has seen enough, as `head` does, is no error.
fn print_at_once(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(failed!("cannot print: {error}"))
        }
        _ => Ok(()),
    }
}
