//! Runs the explorer as a child process, so that the terminal is restored even after an abort. No
//! code can run in a process whose memory has run out, or that the kernel has killed.

use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::Duration;
use std::{env, thread};

use rustix::process::{self, Pid, Resource, Signal, WaitOptions, WaitStatus};
use rustix::stdio::stdin;
use rustix::termios::{self, OptionalActions};
use signal_hook::consts::{SIGABRT, SIGCHLD, SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;

use super::{ChildEnding, RawStdout, die_of, discard_input};

/// Holds the supervisor's process id, so that only its own child takes it for one.
const SUPERVISOR: &str = "SELFSAME_SUPERVISOR";
/// The signals after which the explorer restores the terminal by itself.
const ORDERLY: [i32; 4] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];
/// How long the terminal's last replies may take to arrive.
const LAST_REPLIES: Duration = Duration::from_millis(300);
const ARENAS: &str = "MALLOC_ARENA_MAX";

/// This program, with the same arguments.
fn this_program() -> io::Result<Command> {
    let mut arguments = env::args_os();
    let mut command = Command::new(env::current_exe()?);
    command.arg0(arguments.next().unwrap_or_default()).args(arguments);
    Ok(command)
}

/// Under a limit on address space, starts the program again with few malloc arenas. glibc would
/// reserve 64 MB for each thread, and reads this setting only at the start.
pub fn conserve_address_space() {
    let limit = process::getrlimit(Resource::As).current;
    if let Some(limit) = limit.filter(|_| env::var_os(ARENAS).is_none()) {
        let arenas = (limit >> 31).clamp(1, 64).to_string();
        let _ = this_program().map(|mut program| program.env(ARENAS, arenas).exec());
    }
}

/// Runs this program again as a child, and waits for its end. After an abort, it writes `teardown`
/// and restores the terminal's modes. `None` in the child, and if no child can be started.
pub fn supervise(teardown: &str) -> Option<ChildEnding> {
    let id = |pid: Pid| OsString::from(pid.as_raw_nonzero().to_string());
    if env::var_os(SUPERVISOR).is_some_and(|named| Some(named) == process::getppid().map(id)) {
        #[cfg(target_os = "linux")]
        let _ = process::set_parent_process_death_signal(Some(Signal::TERM));
        return None;
    }
    let modes = termios::tcgetattr(stdin()).ok()?;
    let child = this_program().ok()?.env(SUPERVISOR, id(process::getpid())).spawn().ok()?;
    let status = wait(Pid::from_child(&child)).ok()?;
    let Some(signal) = status.terminating_signal() else {
        return Some(ChildEnding::Exited(status.exit_status().unwrap_or(1) as u8));
    };
    if termios::tcgetattr(stdin()).is_ok_and(|left| left.local_modes != modes.local_modes) {
        let _ = RawStdout.write_all(teardown.as_bytes());
        thread::sleep(LAST_REPLIES);
        discard_input();
        let _ = termios::tcsetattr(stdin(), OptionalActions::Now, &modes);
    }
    if ORDERLY.contains(&signal) {
        die_of(signal);
    }
    Some(ChildEnding::Aborted(signal_hook::low_level::signal_name(signal).unwrap_or("a signal")))
}

/// Passes signals on to the child, and stops whenever it does, so that the two act as one job.
fn wait(child: Pid) -> io::Result<WaitStatus> {
    let mut signals = Signals::new(ORDERLY.iter().chain(&[SIGABRT, SIGTSTP, SIGCONT, SIGCHLD]))?;
    let options = WaitOptions::NOHANG | WaitOptions::UNTRACED | WaitOptions::CONTINUED;
    let mut is_stopped = false;
    let mut received = Vec::new();
    loop {
        while let Some((_, status)) = process::waitpid(Some(child), options)? {
            if status.exited() || status.signaled() {
                return Ok(status);
            }
            is_stopped = status.stopped();
        }
        let is_continued = received.contains(&SIGCONT);
        received.retain(|&number| number != SIGCHLD && (number != SIGCONT || is_stopped));
        for signal in received.drain(..).filter_map(Signal::from_named_raw) {
            process::kill_process(child, signal)?;
        }
        if is_stopped && !is_continued {
            process::kill_process(process::getpid(), Signal::STOP)?;
        }
        received.extend(signals.wait());
    }
}
