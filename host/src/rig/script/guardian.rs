//! A shell that ends a program's family if we are killed, so that it does not drive the rig beside the next run.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

/// Its input ends when we do. A program that leads no group has its family found by descent.
const WATCH: &str = r#"
below() { cat /proc/"$1"/task/*/children || pgrep -P "$1"; }
family() { echo "$1"; for one in $(below "$1"); do family "$one"; done; }
read -r nothing
kill -s TERM -- "-$1" || kill -s TERM $(family "$1")
"#;

/// When this is dropped it ends, and has done nothing.
pub struct Guardian(Child);

impl Guardian {
    pub fn of(program: &Child) -> Option<Self> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", WATCH, "paretino-guardian", &program.id().to_string()]);
        // What is sent to our group must not reach it.
        shell.process_group(0).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        shell.spawn().ok().map(Self)
    }
}

impl Drop for Guardian {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
