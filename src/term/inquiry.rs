//! Asks the terminal what it can show, and waits for the answers.

use std::io;
use std::time::Instant;

use super::capabilities::FIRST_QUERIES;
use super::input::{Decoder, InputToken, WidthProbe};
use super::platform::{BorrowedTerminal, ReadResult};
use super::{Capabilities, Input, Key, TerminalReply, TmuxPane};

/// Completes the capabilities with what tmux knows, if this runs in it. That takes a few milliseconds.
pub fn ask_tmux(capabilities: &mut Capabilities) {
    if let Some(state) = TmuxPane::own().and_then(|pane| pane.state()) {
        capabilities.apply_reply(TerminalReply::Tmux(state));
    }
}

/// Completes the capabilities with the terminal's answers. It asks nothing if the answers could go
/// astray: in the background, or behind keys that were typed ahead.
pub fn inquire(capabilities: &mut Capabilities) -> io::Result<()> {
    let Some(mut terminal) = BorrowedTerminal::open()? else { return Ok(()) };
    let mut decoder = Decoder::default();
    let mut buffer = [0; 256];
    let (mut probe, width_query) = WidthProbe::start(capabilities.repertoire, "\x1b7", "\x1b8");
    terminal.write_all((width_query + FIRST_QUERIES).as_bytes())?;
    let mut deadline = Instant::now() + capabilities.patience;
    while !capabilities.is_answered() {
        let left = deadline.saturating_duration_since(Instant::now());
        let ReadResult::Bytes(count) = terminal.read(&mut buffer, left) else { break };
        for token in
            decoder.feed(&buffer[..count]).into_iter().filter_map(|token| probe.filter(token))
        {
            match token {
                InputToken::Input(Input::Report(reply)) => {
                    if let Some(queries) = capabilities.apply_reply(reply) {
                        terminal.write_all(queries.as_bytes())?;
                        deadline = Instant::now() + capabilities.patience;
                    }
                }
                InputToken::Input(Input::Key(Key::Ctrl('c'))) => {
                    terminal.interrupt();
                    return Ok(());
                }
                _ => {}
            }
        }
    }
    Ok(())
}
