//! However the program ends, the terminal is as it was, and the scene is not lost.

use std::time::Duration;

use nix::sys::signal::Signal;

use crate::LAST_SCENE;
use crate::support::{Home, PROGRAM, Setup, Terminal};

const BUSY: &str = "julia c=0.250000000001,0 iterations=50000000";

/// A shell with job control, in which selfsame has been started.
fn in_a_shell(home: &Home, setup: Setup<'_>) -> Terminal {
    let mut terminal = Terminal::start(
        home,
        &["bash", "--norc", "--noediting", "-i"],
        Setup { variables: &[("PS1", "ready> ")], ..setup },
    );
    terminal.expect("ready>").send(format!("'{PROGRAM}' koch\r")).expect("? help");
    terminal
}

#[test]
fn q_and_ctrl_c_quit_from_anywhere() {
    let home = Home::new();
    for keys in ["q", "iq", "\x03", ":abc\x03", "o\x03", ":q\r"] {
        let mut terminal = Terminal::explore(&home, BUSY);
        assert!(!terminal.is_restored());
        assert!(terminal.send(keys).ended().success() && terminal.is_restored(), "{keys:?}");
    }
}

#[test]
fn a_signal_restores_the_terminal_and_then_takes_its_course() {
    let home = Home::new();
    for signal in [Signal::SIGTERM, Signal::SIGHUP, Signal::SIGINT] {
        let mut terminal = Terminal::explore(&home, BUSY);
        terminal.signal(signal);
        assert!(terminal.ending_signal() == Some(signal) && terminal.is_restored(), "{signal}");
    }
}

#[test]
fn an_abort_restores_the_terminal_and_says_how_to_go_on() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, BUSY);
    terminal.signal(Signal::SIGABRT);
    assert!(!terminal.ended().success() && terminal.is_restored());
    assert!(terminal.text().contains("SIGABRT") && terminal.text().contains("--resume"));
}

#[test]
fn a_hang_up_without_a_signal_ends_the_program() {
    let home = Home::new();
    // The shell leads the session and ignores SIGHUP, so none reaches the program.
    let script = format!("trap '' HUP; '{PROGRAM}' koch; echo $? > status");
    let mut terminal = Terminal::start(&home, &["sh", "-c", &script], Setup::default());
    terminal.expect_picture_of("koch").hang_up();
    terminal.ended();
    assert_eq!(home.read("status"), "1\n");
}

#[test]
fn a_dropped_connection_loses_nothing() {
    let home = Home::new();
    Terminal::explore(&home, "--resume").expect("no earlier scene");
    let mut terminal = Terminal::explore(&home, "dragon");
    terminal.send("[[+").expect("step 12").hang_up();
    terminal.ended();
    let mut terminal = Terminal::explore(&home, "--resume");
    terminal
        .expect("Heighway dragon  step 12")
        .send("]")
        .until("the saved scene", |_| home.file_contains(LAST_SCENE, "step = 13"));
    terminal.signal(Signal::SIGKILL);
    Terminal::explore(&home, "--resume seed=3").expect("step 13");
}

#[test]
fn two_instances_and_a_home_that_cannot_be_written_do_no_harm() {
    let home = Home::new();
    let mut both = ["koch", "fbm"].map(|scene| Terminal::explore(&home, scene));
    for _ in 0..20 {
        for terminal in &mut both {
            terminal.send("]").run_for(Duration::from_millis(15));
        }
    }
    both[0].expect("step 24");
    both[1].expect("H = 0.99").until("a saved scene", |_| {
        ["step = 24", "hurst = 0.99"].iter().any(|line| home.file_contains(LAST_SCENE, line))
    });
    assert!(both.iter_mut().all(|terminal| terminal.send("q").ended().success()));
    let last = &home.json(&format!("info {LAST_SCENE}"))["settings"];
    assert!(last["hurst"] == 0.99 || last["step"] == 24);
    assert_eq!(home.json("info state/selfsame/tabs/fbm.toml")["settings"]["hurst"], 0.99);

    // Files where the folders should be stop even root.
    let home = Home::new();
    home.write("state", "");
    home.write("config", "");
    let mut terminal = Terminal::explore(&home, "koch");
    assert!(terminal.send("]Tl").expect("cannot be kept").send("q").ended().success());
}

#[test]
fn no_reply_is_left_for_the_shell_on_a_slow_link() {
    let home = Home::new();
    let mut terminal = in_a_shell(
        &home,
        Setup { speed: 125e3, round_trip: Duration::from_millis(100), ..Setup::default() },
    );
    terminal.send("\x1b[Z");
    for _ in 0..10 {
        terminal.send("+").run_for(Duration::from_millis(30));
    }
    // With a key and `q` in one packet, the frames before them are still unanswered.
    terminal
        .send("+q")
        .until("the shell", |terminal| terminal.text().matches("ready>").count() == 2);
    // The link keeps its order, so a reply that is still on its way reaches the shell before this.
    assert!(!terminal.send("echo $((6 * 7))\r").expect("\n42").text().contains("1R"));
}

#[test]
fn ctrl_z_gives_the_terminal_back_until_fg() {
    let home = Home::new();
    let mut terminal = in_a_shell(&home, Setup::default());
    let before = terminal.expect_picture_of("koch").picture();
    assert!(terminal.send("\x1a").expect("Stopped").is_restored());
    terminal.send("fg\r").expect_picture(&before).send("]").expect("step 5");
    terminal.send("q").until("the shell", |terminal| terminal.is_restored());

    Terminal::explore(&home, "").send("\x1a").expect("no shell to suspend to");
}
