//! Timing that holds up on a shared machine: rivals take turns, and the median of each counts.

use crate::support::{Home, PROGRAM};
use std::time::Instant;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

/// In seconds.
#[derive(Clone, Copy)]
pub struct Cost {
    pub wall: f64,
    /// Of this process and those that it waited for.
    pub cpu: f64,
}

fn cpu_seconds() -> f64 {
    let usages =
        [UsageWho::RUSAGE_SELF, UsageWho::RUSAGE_CHILDREN].map(|who| getrusage(who).unwrap());
    usages
        .iter()
        .map(|usage| (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
        .sum()
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn in_turns<const N: usize>(rounds: usize, rivals: [&dyn Fn(); N]) -> [Cost; N] {
    let time = |rival: &dyn Fn()| {
        let started = Instant::now();
        let cpu = cpu_seconds();
        rival();
        Cost { wall: started.elapsed().as_secs_f64(), cpu: cpu_seconds() - cpu }
    };
    let costs: Vec<[Cost; N]> = (0..rounds).map(|_| rivals.map(time)).collect();
    std::array::from_fn(|rival| Cost {
        wall: median(costs.iter().map(|round| round[rival].wall)),
        cpu: median(costs.iter().map(|round| round[rival].cpu)),
    })
}

/// The most memory that a run of the program has held, in megabytes.
pub fn megabytes(home: &Home, line: &str) -> u64 {
    let mut child = home.command(PROGRAM).args(line.split(' ')).spawn().unwrap();
    let mut most = 0;
    while child.try_wait().unwrap().is_none() {
        most = most.max(peak_megabytes(child.id()));
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    most
}

/// The process that does the work. The explorer runs in a child of the one that was started.
fn worker_of(process: u32) -> u32 {
    let children = std::fs::read_to_string(format!("/proc/{process}/task/{process}/children"));
    children
        .ok()
        .and_then(|children| children.split_whitespace().next()?.parse().ok())
        .unwrap_or(process)
}

pub fn peak_megabytes(process: u32) -> u64 {
    let process = worker_of(process);
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok()
    });
    peak.unwrap_or(0) / 1000
}

/// The processor time that a process has used, in steps of 10 ms.
pub fn processor_seconds(process: u32) -> f64 {
    let process = worker_of(process);
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
    let ticks =
        stat.split_whitespace().skip(13).take(2).filter_map(|ticks| ticks.parse::<f64>().ok());
    ticks.sum::<f64>() / 100.0
}
