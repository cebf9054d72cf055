//! The gallery and the search, as a terminal sees them.

use std::time::{Duration, Instant};

use crate::explorer::large;
use crate::silence::WaitForSilence;
use crate::support::images::{KITTY, PLAIN};
use crate::support::{Home, Setup, Terminal};

/// Milliseconds from keys until the screen has this text.
fn shows(terminal: &mut Terminal, keys: &str, text: &str) -> u128 {
    let sent = Instant::now();
    terminal.send(keys).expect(text);
    sent.elapsed().as_millis()
}

pub fn run() {
    let links = [("fast", f64::INFINITY, 0), ("1 Mbit/s", 125e3, 100)];
    for (form, replies) in [("cells", PLAIN), ("kitty", KITTY)] {
        for (size, (link, speed, round_trip)) in
            [(80, 24), (200, 50)].into_iter().flat_map(|size| links.map(|link| (size, link)))
        {
            let home = Home::new();
            let round_trip = Duration::from_millis(round_trip);
            let setup = Setup { size, replies, speed, round_trip, ..large() };
            let mut terminal = Terminal::explore_in(&home, "", setup);
            let baseline = shows(terminal.wait_for_rest(), "?", "Start here");
            let search = shows(terminal.send("q").wait_for_rest(), ":undo", ":undo");
            terminal.send("\x1b").wait_for_rest();
            let started = Instant::now();
            let opening = shows(&mut terminal, "o", "Highlights");
            let moves = ["seahorse", "menger"].map(|name| {
                terminal.run_for(Duration::from_millis(50));
                shows(&mut terminal, "\x1b[C", &format!("  {name}  "))
            });
            let all = (*terminal.wait_for_rest().times.last().unwrap() - started).as_secs_f64();
            println!(
                "  {form}, {size:?}, {link}: the help {baseline} ms, the search {search}, the gallery {opening}, an arrow while thumbnails arrive {}; all of them {all:.1} s",
                moves[0].max(moves[1])
            );
        }
    }
}
