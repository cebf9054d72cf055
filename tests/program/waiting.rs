//! Long work can be cancelled.

use crate::ESC;
use crate::support::{Home, Terminal};

#[test]
fn escape_cancels_an_export_and_leaves_no_file() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "fbm");
    // This picture would take days.
    terminal
        .send(":mandelbrot radius=1e-10000 iterations=2e9\r:save deep.png\r")
        .expect("esc cancel");
    terminal.send(ESC).expect("cancelled deep.png").expect_no("esc cancel");
    assert!(terminal.send("q").ended().success());
    let names: Vec<_> =
        home.path("").read_dir().unwrap().map(|file| file.unwrap().file_name()).collect();
    assert_eq!(names, ["state"]);
}
