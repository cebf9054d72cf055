//! Cancelling by a generation counter: a job is stale once a newer one has been announced.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// The error of a job that stopped because nobody wants its result any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// Hands out tokens. Each new one cancels all before it.
#[derive(Debug, Default)]
pub struct Generation(Arc<AtomicU64>);

impl Generation {
    pub fn advance(&self) -> Cancel {
        let generation = self.0.fetch_add(1, Ordering::Relaxed) + 1;
        Cancel { newest: Arc::clone(&self.0), generation, spared_until: None, deadline: None }
    }
}

/// A cancellation token, which long loops poll. The default token is never cancelled.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    newest: Arc<AtomicU64>,
    generation: u64,
    spared_until: Option<Instant>,
    deadline: Option<Instant>,
}

impl Cancel {
    /// The same token, ignoring cancellation for `grace`, so that even a stale job shows something.
    pub fn with_grace_period(self, grace: Duration) -> Self {
        Self { spared_until: Some(Instant::now() + grace), ..self }
    }

    /// The same token, which is also cancelled once `time` has passed.
    pub fn with_time_limit(self, time: Duration) -> Self {
        Self { deadline: Some(Instant::now() + time), ..self }
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        let wanted = self.newest.load(Ordering::Relaxed) == self.generation
            || self.spared_until.is_some_and(|until| Instant::now() < until);
        let is_late = self.deadline.is_some_and(|deadline| deadline <= Instant::now());
        if wanted && !is_late { Ok(()) } else { Err(Cancelled) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_newer_token_cancels_the_older_unless_it_is_spared() {
        let generation = Generation::default();
        let (old, new) = (generation.advance(), generation.advance());
        assert_eq!((old.check(), new.check()), (Err(Cancelled), Ok(())));
        assert_eq!(old.with_grace_period(Duration::from_secs(3600)).check(), Ok(()));
        assert_eq!(new.with_time_limit(Duration::ZERO).check(), Err(Cancelled));
    }
}
