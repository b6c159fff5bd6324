//! The `paretino` command, used as a person or a script would. Tests that need QEMU are ignored
//! unless asked for, as tests/run does.

#![cfg(unix)]

#[cfg(target_os = "linux")]
mod adapters;
mod bench;
mod boards;
mod cells;
mod devices;
mod docs;
mod durability;
mod encodings;
mod experiments;
mod forbidden;
mod imports;
mod instrument;
mod library;
mod moves;
mod onboard;
mod pages;
mod readings;
mod refusals;
mod rig_changes;
mod rivals;
mod runs;
#[cfg(target_os = "linux")]
mod script_families;
#[cfg(target_os = "linux")]
mod script_orphans;
mod scripts;
mod spans;
mod stalls;
mod steps;
mod stops;
mod stops_on_pc;
mod study_files;
mod summaries;
mod support;
mod swaps;
mod tables;
mod unsent;
mod verify;
mod workbooks;
