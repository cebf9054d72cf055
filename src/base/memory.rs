//! Refuses work that would not fit in memory, since a failed allocation ends the program.

use std::fs;
use std::path::Path;

/// Work that needs less is not checked.
const NEGLIGIBLE: usize = 32 << 20;

/// The message follows the words that name the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("needs about {} of memory, and only {} can be had.", amount(*needed), amount(*free))]
pub struct OutOfMemory {
    needed: usize,
    free: usize,
}

fn amount(bytes: usize) -> String {
    match bytes as f64 / 1e6 {
        megabytes @ ..1000.0 => format!("{megabytes:.0} MB"),
        megabytes => format!("{:.1} GB", megabytes / 1000.0),
    }
}

/// Fails unless this many more bytes are free, and are within the limits of the process.
pub fn check(needed: usize) -> Result<(), OutOfMemory> {
    if needed < NEGLIGIBLE {
        return Ok(());
    }
    let most = free_on_machine().into_iter().chain(group_limit()).fold(needed, usize::min);
    let mut sizes = std::iter::successors(Some(most), |size| Some(size / 20 * 19));
    match sizes.find(|&size| can_allocate(size)).unwrap_or(0) {
        free if free < needed => Err(OutOfMemory { needed, free }),
        _ => Ok(()),
    }
}

/// Whether the limits of the process allow it. The memory is not touched.
pub fn can_allocate(bytes: usize) -> bool {
    std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
}

/// Linux grants more than it has, and kills the program that then uses it.
fn free_on_machine() -> Option<usize> {
    let text = fs::read_to_string("/proc/meminfo").ok()?;
    let kilobytes = |key: &str| -> Option<usize> {
        text.lines()
            .find_map(|line| line.strip_prefix(key))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    Some(1024 * (kilobytes("MemAvailable:")? + kilobytes("SwapFree:")?))
}

/// The tightest limit of the control groups that hold the process, in either version of them.
fn group_limit() -> Option<usize> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let of_line = |line: &str| {
        let (controller, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controller {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let limit = |group: &Path| {
            fs::read_to_string(Path::new(root).join(group).join(file)).ok()?.trim().parse().ok()
        };
        Path::new(group).ancestors().filter_map(limit).min()
    };
    groups.lines().filter_map(of_line).min()
}
