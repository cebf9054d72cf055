//! A benchmark takes a picture as finished when the output stops. Rendering it a second time for
//! comparison, as the tests do, would disturb the timing.

use std::time::{Duration, Instant};

use crate::measure::processor_seconds;
use crate::support::Terminal;

const SILENCE: Duration = Duration::from_millis(450);

pub trait WaitForSilence {
    /// Waits until the output has stopped, and the progress gauge and the centre mark have gone.
    fn wait_for_silence(&mut self) -> &mut Self;

    /// Waits for a second without output or work. An image may be rendered with no sign on the screen.
    fn wait_for_rest(&mut self) -> &mut Self;
}

impl WaitForSilence for Terminal {
    fn wait_for_rest(&mut self) -> &mut Self {
        loop {
            let used = processor_seconds(self.id());
            if self.is_silent_for(Duration::from_secs(1))
                && processor_seconds(self.id()) < used + 0.02
            {
                return self;
            }
        }
    }

    #[track_caller]
    fn wait_for_silence(&mut self) -> &mut Self {
        let since = Instant::now();
        self.until("silence", |terminal| {
            let last = terminal.times.last().map_or(since, |&last| last.max(since));
            terminal.is_link_empty()
                && last.elapsed() > SILENCE + terminal.round_trip()
                && !terminal.text().contains('▱')
                && !terminal.text().replace("─┘", "").contains('┘')
        })
    }
}
