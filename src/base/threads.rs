//! Starts threads where there may be a limit on them, as on a cluster's login node.

use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use super::memory;

/// The address space that must be free for each thread of a pool: its stack, and its fraction of the
/// work's buffers.
const BYTES_PER_THREAD: usize = 16 << 20;
/// A thread counts against the limit for a moment after it has been joined.
const RELEASE_TIME: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error(
    "no more threads can be started. Close other programs, or raise the limit on processes (ulimit -u)."
)]
pub struct OutOfThreads;

/// Like `thread::spawn`, with an error in place of its panic.
pub fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>, OutOfThreads> {
    thread::Builder::new().spawn(work).map_err(|_| OutOfThreads)
}

/// Threads that have been started, and wait to become part of a pool.
pub struct IdleThreads(Vec<(Sender<ThreadBuilder>, JoinHandle<()>)>);

impl IdleThreads {
    /// Starts as many of the `wanted` threads as leave room for `spare` others. It may be none.
    pub fn start(wanted: usize, spare: usize) -> Self {
        let mut halves = std::iter::successors(Some(wanted), |count| Some(count / 2));
        let wanted = halves.find(|count| memory::can_allocate(count * BYTES_PER_THREAD));
        let asked = wanted.unwrap_or(0) + spare;
        let start_one = |_| {
            let (sender, inbox) = mpsc::channel::<ThreadBuilder>();
            let handle = spawn(move || inbox.recv().map_or((), ThreadBuilder::run));
            Some((sender, handle.ok()?))
        };
        let mut threads: Vec<_> = (0..asked).map_while(start_one).collect();
        let is_short = threads.len() < asked;
        Self::join(threads.split_off(threads.len().saturating_sub(spare)));
        if is_short {
            thread::sleep(RELEASE_TIME);
        }
        Self(threads)
    }

    fn join(threads: Vec<(Sender<ThreadBuilder>, JoinHandle<()>)>) {
        let handles: Vec<_> = threads.into_iter().map(|(_, handle)| handle).collect();
        for handle in handles {
            let _ = handle.join();
        }
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Ends the threads, and returns how many there were.
    pub fn release(self) -> usize {
        let count = self.count();
        Self::join(self.0);
        count
    }

    /// Makes them a pool of its own. Each first calls `prepare`. `None` if there are none.
    pub fn into_pool(self, prepare: fn()) -> Option<ThreadPool> {
        let builder = self.builder(prepare)?;
        builder.spawn_handler(|thread| self.assign(thread)).build().ok()
    }

    /// Makes them rayon's global pool. Each first calls `prepare`.
    pub fn into_global_pool(self, prepare: fn()) -> Result<(), OutOfThreads> {
        let builder = self.builder(prepare).ok_or(OutOfThreads)?;
        builder.spawn_handler(|thread| self.assign(thread)).build_global().map_err(|_| OutOfThreads)
    }

    fn builder(&self, prepare: fn()) -> Option<ThreadPoolBuilder> {
        let builder = ThreadPoolBuilder::new().start_handler(move |_| prepare());
        (self.count() > 0).then(|| builder.num_threads(self.count()))
    }

    fn assign(&self, thread: ThreadBuilder) -> std::io::Result<()> {
        self.0[thread.index()].0.send(thread).map_err(|_| std::io::Error::other(OutOfThreads))
    }
}

/// A pool as large as the current one, or as can be had, so that the current one's work does not
/// queue behind long work.
pub fn separate_pool(prepare: fn()) -> Option<ThreadPool> {
    /// For reading or writing a file meanwhile, and for a video's encoder.
    const SPARE: usize = 3;
    IdleThreads::start(rayon::current_num_threads(), SPARE).into_pool(prepare)
}
