//! The thread that reads the terminal, and hands each thing that comes to whoever waits for it.

use std::time::Instant;

use super::input::{Decoder, InputToken, WidthProbe};
use super::platform::{self, ReadResult};
use super::tmux::Watcher;
use super::wire::Link;
use super::{Ending, Event, Input};

pub struct Reader {
    pub link: Link,
    pub watcher: Option<Watcher>,
    pub probe: WidthProbe,
}

impl Reader {
    /// Returns once the terminal has hung up.
    pub fn run(self, notify: impl Fn(Event)) {
        let Self { link, watcher, mut probe } = self;
        let mut decoder = Decoder::default();
        let mut buffer = [0; 4096];
        loop {
            let tokens = match platform::read(&mut buffer, decoder.timeout()) {
                ReadResult::Bytes(count) => decoder.feed(&buffer[..count]),
                ReadResult::TimedOut => decoder.on_timeout(),
                ReadResult::HungUp => break,
            };
            let now = Instant::now();
            for token in tokens.into_iter().filter_map(|token| probe.filter(token)) {
                match token {
                    InputToken::Ack(position) => link.acknowledge(position),
                    InputToken::FocusChange => watcher.iter().for_each(Watcher::note_change),
                    InputToken::Input(input) => {
                        if let Some(watcher) =
                            watcher.as_ref().filter(|_| !matches!(input, Input::Report(_)))
                        {
                            link.note_key();
                            watcher.note_key();
                        }
                        notify(Event::Input(input, now));
                    }
                }
            }
        }
        link.hung_up();
        notify(Event::End(Ending::HangUp));
    }
}
