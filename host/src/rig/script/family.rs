//! A program and all that it starts, so that they can be ended together.

use std::io;
use std::path::PathBuf;
use std::process::{Child, Command};

#[cfg(unix)]
use rustix::process::{Pid, Signal, getpgid, kill_process, kill_process_group};

/// The program leads a group of its own, but on a terminal it stays in ours, since only the group in
/// front may read one.
#[cfg(unix)]
#[derive(Default)]
pub struct Family {
    /// Those that are in no group of the program's, such as all that `timeout` runs. They are found by descent.
    strays: Vec<Pid>,
}

#[cfg(unix)]
impl Family {
    pub fn of(program: PathBuf) -> io::Result<(Self, Command)> {
        if std::fs::File::open("/dev/tty").is_err() {
            let mut command = Command::new(program);
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
            return Ok((Self::default(), command));
        }
        // The terminal's signals are ours to pass on as SIGTERM. The shell only makes the program deaf
        // to them: it reads none of the arguments.
        let mut command = Command::new("/bin/sh");
        command.args(["-c", "trap '' INT QUIT HUP; exec \"$0\" \"$@\""]).arg(runnable(program)?);
        Ok((Self::default(), command))
    }

    /// Returns whether any was there to ask.
    pub fn ask_to_end(&mut self, child: &Child) -> bool {
        self.strays = descendants(child);
        // A second signal could cut a clean-up short.
        self.strays.retain(|&one| getpgid(Some(one)) != Ok(Pid::from_child(child)));
        let is_there = self.signal(child, Signal::TERM);
        // Ctrl-Z may have suspended it.
        self.signal(child, Signal::CONT);
        is_there
    }

    pub fn end(&self, child: &Child) {
        self.signal(child, Signal::KILL);
    }

    fn signal(&self, child: &Child, signal: Signal) -> bool {
        let has_group = kill_process_group(Pid::from_child(child), signal).is_ok();
        let strays = self.strays.iter().filter(|&&one| kill_process(one, signal).is_ok());
        strays.count() > 0 || has_group
    }
}

/// The program's path, or the error that starting it would give.
#[cfg(unix)]
fn runnable(program: PathBuf) -> io::Result<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let is_bare = program.components().count() == 1;
    let found =
        std::env::split_paths(&folders).map(|folder| folder.join(&program)).filter(|_| is_bare);
    let can_run = |path: &PathBuf| rustix::fs::access(path, rustix::fs::Access::EXEC_OK);
    let path =
        found.into_iter().find(|path| path.is_file() && can_run(path).is_ok()).unwrap_or(program);
    can_run(&path)?;
    std::path::absolute(path)
}

/// The program, then all below it.
#[cfg(unix)]
fn descendants(child: &Child) -> Vec<Pid> {
    let (parents, mut all, mut next) = (parents(), vec![child.id() as i32], 0);
    while let Some(&parent) = all.get(next) {
        all.extend(parents.iter().filter(|pair| pair.1 == parent).map(|pair| pair.0));
        next += 1;
    }
    all.into_iter().filter_map(Pid::from_raw).collect()
}

/// Each process and its parent.
#[cfg(target_os = "linux")]
fn parents() -> Vec<(i32, i32)> {
    let pair = |entry: std::fs::DirEntry| {
        let status = std::fs::read_to_string(entry.path().join("status")).ok()?;
        let parent = status.lines().find_map(|line| line.strip_prefix("PPid:"))?;
        Some((entry.file_name().to_str()?.parse().ok()?, parent.trim().parse().ok()?))
    };
    std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(pair).collect()
}

#[cfg(all(unix, not(target_os = "linux")))]
fn parents() -> Vec<(i32, i32)> {
    let listing = Command::new("ps").args(["-A", "-o", "pid=", "-o", "ppid="]).output();
    let listing =
        String::from_utf8_lossy(&listing.map(|it| it.stdout).unwrap_or_default()).into_owned();
    let numbers: Vec<i32> =
        listing.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    numbers.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect()
}

/// A group of its own, which can read the console and is deaf to Ctrl-C.
#[cfg(windows)]
pub struct Family;

#[cfg(windows)]
impl Family {
    pub fn of(program: PathBuf) -> io::Result<(Self, Command)> {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        let mut command = Command::new(program);
        std::os::windows::process::CommandExt::creation_flags(
            &mut command,
            CREATE_NEW_PROCESS_GROUP,
        );
        Ok((Self, command))
    }

    pub fn ask_to_end(&mut self, child: &Child) -> bool {
        crate::interrupt::windows::ask_group_to_end(child.id())
    }

    pub fn end(&self, child: &Child) {
        let _ =
            Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output();
    }
}
