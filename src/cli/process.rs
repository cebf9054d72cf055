//! Prepares the process for a command, within whatever limits the machine sets.

use std::num::NonZero;

use crate::base::threads::{IdleThreads, OutOfThreads};
use crate::formats::output;
use crate::term;

/// The explorer's threads besides the pool, with two for reading and writing files.
const EXPLORER_THREADS: usize = 10;
/// A command's threads for signals and for the progress bar, and a video's encoder with its reader.
const COMMAND_THREADS: usize = 4;

fn wanted(threads: Option<usize>) -> usize {
    let by_variable = || std::env::var("RAYON_NUM_THREADS").ok()?.parse::<NonZero<usize>>().ok();
    let default = || by_variable().or(std::thread::available_parallelism().ok());
    threads.unwrap_or_else(|| default().map_or(1, NonZero::get))
}

/// Starts the explorer's pool, which needs a thread of its own since the event loop never computes.
pub fn start_explorer_pool(threads: Option<usize>) -> Result<(), OutOfThreads> {
    let idle = IdleThreads::start(wanted(threads), EXPLORER_THREADS);
    if idle.count() > 0 { idle } else { IdleThreads::start(1, 0) }
        .into_global_pool(term::lower_priority)
}

/// Starts a command's pool. If no thread can be had, this one does the work.
pub fn start_command_pool(threads: Option<usize>) -> Result<(), OutOfThreads> {
    IdleThreads::start(wanted(threads), COMMAND_THREADS).into_global_pool(|| ()).or_else(|error| {
        let alone = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
        alone.build_global().map_err(|_| error)
    })
}

/// Has a signal remove the files that are being written. If no thread can be had for that, the next
/// write to their folder removes them.
pub fn clean_up_on_signal() {
    let _ = term::on_fatal_signal(output::abandon);
}
