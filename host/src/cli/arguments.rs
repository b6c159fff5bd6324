//! What each command takes.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::compare::Comparison;
use super::target::{RunFolder, Target};
use crate::device::Address;
use crate::table::Decimal;

/// Finds a rig's Pareto front in few measurements, on a microcontroller or on this PC.
#[derive(Parser)]
#[command(name = "paretino", version)]
#[command(after_help = "Example:\n  paretino init study.toml\n  paretino run study.toml\n\n\
    Exit status: 0 done, 1 a check, device or rig failed, 2 bad input.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
}

impl Cli {
    /// clap takes `-2e-3` or `-inf` for a flag, so a value for `tell` gets a true minus sign first.
    pub fn read(mut words: Vec<OsString>) -> Self {
        for word in words.iter_mut().skip_while(|word| *word != "tell") {
            let digits = word.to_str().and_then(|word| word.strip_prefix('-'));
            if let Some(digits) =
                digits.filter(|digits| digits.trim_end_matches(',').parse::<f64>().is_ok())
            {
                *word = format!("−{digits}").into();
            }
        }
        Self::parse_from(words)
    }
}

fn example(command: &str) -> String {
    format!("Example:\n  paretino {command}")
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a study to its budget, or resume it
    #[command(after_help = example("run study.toml --port /dev/ttyUSB0"))]
    Run {
        #[command(flatten)]
        target: Target,
        /// With an on-board rig: start it, collect what there is, and leave
        #[arg(long)]
        detach: bool,
        /// Accept replies that are worded otherwise than this run's so far
        #[arg(long)]
        new_replies: bool,
    },
    /// Measure once and show each line sent and received; nothing is recorded
    #[command(after_help = example("try study.toml temperature=40"))]
    Try {
        /// The study file, or a run's folder
        study: PathBuf,
        /// The setpoints [default: the middle of each]
        #[arg(value_name = "NAME=VALUE")]
        setpoints: Vec<String>,
        #[command(flatten)]
        address: Address,
    },
    /// Set the rig to a probe, and leave it there
    #[command(after_help = example("apply study.run 12"))]
    Apply {
        #[command(flatten)]
        target: Target,
        /// The probe's id [default: the balanced choice]
        id: Option<u32>,
    },
    /// Stop a run, make its rig safe, and collect what a board measured by itself
    #[command(after_help = example("stop study.toml --port /dev/ttyUSB0"))]
    Stop {
        #[command(flatten)]
        target: Target,
    },
    /// Suggest the next setpoints
    #[command(after_help = example("ask study.toml --count 3 --same temperature"))]
    Ask {
        #[command(flatten)]
        target: Target,
        /// How many; they are kept apart
        #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
        count: u32,
        /// A setpoint that is given, not chosen: today's humidity, the powder in stock
        #[arg(long, value_name = "NAME=VALUE")]
        at: Vec<String>,
        /// A setpoint that all of them share: one oven, one plate
        #[arg(long, value_name = "NAME")]
        same: Vec<String>,
    },
    /// Record a measurement
    #[command(after_help = example("tell study.toml 1 82.1 3.4 --at temperature=75.9"))]
    Tell {
        #[command(flatten)]
        target: Target,
        /// The probe's id, or `new` for one that nobody asked for
        id: String,
        /// The objectives, then the limits, in order or as NAME=VALUE; `-` is one not taken, and `nan` fails the probe
        #[arg(value_name = "VALUE")]
        values: Vec<String>,
        /// A setpoint as it was really reached
        #[arg(long, value_name = "NAME=VALUE", allow_hyphen_values = true)]
        at: Vec<String>,
        /// Replace the result that the probe has, after a slip
        #[arg(long)]
        correct: bool,
    },
    /// Record that a probe gave no result
    #[command(after_help = example("fail study.toml 2 --reason \"pump blocked\""))]
    Fail {
        #[command(flatten)]
        target: Target,
        /// The probe's id
        id: u32,
        /// Why, for the record
        #[arg(long, default_value = "the operator said so")]
        reason: String,
    },
    /// Take a probe out of the model and the front; it stays on record
    #[command(after_help = example("retract study.toml 1"))]
    Retract {
        #[command(flatten)]
        target: Target,
        /// The probe's id
        id: u32,
    },
    /// Add earlier measurements from a table
    #[command(after_help = example("import study.toml earlier.csv"))]
    Import {
        #[command(flatten)]
        target: Target,
        /// CSV or a workbook; its columns are matched by name
        table: PathBuf,
        #[command(flatten)]
        layout: LayoutFlags,
    },
    /// Show where a run stands, and its front
    #[command(after_help = example("status study.run"))]
    Status {
        #[command(flatten)]
        folder: RunFolder,
    },
    /// Give a run's probes as CSV or as a workbook
    #[command(after_help = example("export study.run --out probes.xlsx"))]
    Export {
        #[command(flatten)]
        folder: RunFolder,
        /// Write this .xlsx or .csv file [default: print CSV]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
        /// Begin the CSV with a byte-order mark, which Excel needs for °C or Japanese
        #[arg(long)]
        bom: bool,
    },
    /// Write a page on which to choose a setting, and plots as SVG files
    #[command(after_help = example("report study.run"))]
    Report {
        #[command(flatten)]
        folder: RunFolder,
        /// Where the page goes [default: report.html in the run's folder]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Serve that page, kept current, to this computer alone; its URL is the first line
    #[command(after_help = example("watch study.run"))]
    Watch {
        #[command(flatten)]
        folder: RunFolder,
        /// The TCP port [default: any that is free]
        #[arg(long, value_name = "PORT", default_value_t = 0, hide_default_value = true)]
        listen: u16,
    },
    /// Show what the model expects at some setpoints
    #[command(after_help = example("predict study.run temperature=80 flow=2"))]
    Predict {
        #[command(flatten)]
        folder: RunFolder,
        /// Every setpoint
        #[arg(required = true, value_name = "NAME=VALUE")]
        setpoints: Vec<String>,
    },
    /// Compute a recorded run again, and name the first difference
    #[command(after_help = example("verify study.run"))]
    Verify {
        #[command(flatten)]
        folder: RunFolder,
    },
    /// Hold a device against the recorded PHYSBO runs
    #[command(after_help = example("check --port /dev/ttyUSB0"))]
    Check {
        #[command(flatten)]
        address: Address,
        /// Only the runs whose name holds this, such as `vlmop2-nds`
        #[arg(long, value_name = "NAME")]
        only: Option<String>,
        /// Erase a study that the board holds
        #[arg(long, requires = "port")]
        overwrite: bool,
    },
    /// Compare the methods on a study with a function or table rig
    #[command(after_help = example("compare vlmop2.toml --seeds 20"))]
    Compare(Comparison),
    /// Write a commented study file
    #[command(after_help = example("init study.toml"))]
    Init {
        /// Where; without it, standard output
        file: Option<PathBuf>,
    },
    /// List the serial ports
    #[command(after_help = example("ports"))]
    Ports,
    /// Show a device's identity and capacity
    #[command(after_help = example("info --port /dev/ttyUSB0"))]
    Info {
        #[command(flatten)]
        address: Address,
    },
    /// Stop a Pico's rig and enter its boot loader, for an update
    #[command(after_help = example("bootloader --port auto"))]
    #[command(mut_arg("port", |port| port.required(true)))]
    Bootloader {
        #[command(flatten)]
        address: Address,
    },
    /// Serve the built-in device as a board would; what --port takes is the first line
    #[command(after_help = example("sim"))]
    Sim {
        /// On this TCP port of the loopback address, or with 0 on any [default: a pseudo-terminal; on Windows, 0]
        #[arg(long, value_name = "PORT")]
        listen: Option<u16>,
    },
    /// Print a completion script for a shell
    #[command(after_help = example("completions bash > ~/.local/share/bash-completion/completions/paretino"))]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct LayoutFlags {
    /// The names of the columns, for a file with no header
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub columns: Option<Vec<String>>,
    /// The file has no header, and its columns are the setpoints, objectives and limits in order
    #[arg(long, conflicts_with = "columns")]
    pub no_header: bool,
    /// The decimal mark, where the file leaves it open
    #[arg(long)]
    pub decimal: Option<Decimal>,
    /// The encoding, such as shift-jis, where the header does not settle it
    #[arg(long, value_parser = crate::text::encoding::named)]
    pub encoding: Option<&'static encoding_rs::Encoding>,
    /// A workbook's sheet, by name or number [default: the one that has the columns]
    #[arg(long)]
    pub sheet: Option<String>,
}
