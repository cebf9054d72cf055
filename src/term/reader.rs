//! The thread that reads the terminal, and hands each thing that comes to whoever waits for it.

use std::time::Instant;

use super::input::{Decoder, InputToken, WidthProbe};
use super::platform::{self, ReadResult};
use super::tmux::{Hint, Watcher};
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
                match (token, &watcher) {
                    (InputToken::Ack(position), _) => link.acknowledge(position),
                    (InputToken::FocusChange, Some(watcher)) => watcher.note(Hint::Change),
                    (InputToken::FocusChange, None) => {}
                    // Only a key shows that the pane has the focus. The mouse may be over any.
                    (InputToken::Input(key @ Input::Key(_)), Some(watcher)) => {
                        link.note_key();
                        watcher.note(Hint::Key);
                        notify(Event::Input(key, now));
                    }
                    (InputToken::Input(input), _) => notify(Event::Input(input, now)),
                }
            }
        }
        link.hung_up();
        notify(Event::End(Ending::HangUp));
    }
}
