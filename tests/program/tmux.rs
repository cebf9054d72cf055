//! Inside a real tmux, which must have Sixel. What the terminal outside it shows is compared with the
//! exported picture. These run only when asked for: `cargo test -- --ignored`.

use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::ESC;
use crate::support::images::{ImageScreen, NEW_KITTY, PLAIN, XTERM};
use crate::support::tmux::Tmux;
use crate::support::window::{Window, exported};
use crate::support::{PROGRAM, Setup};

const SIZE: (u16, u16) = (64, 17);
/// The picture's cells. Its height is a whole number of Sixel's bands.
const CELLS: (u32, u32) = (64, 15);
const SCENE: &str = "julia radius=1.25 iterations=40";
const PASSTHROUGH: &str = "set -g allow-passthrough on";
const OVER_SSH: &[(&str, &str)] = &[("SSH_CONNECTION", "192.0.2.1 1 192.0.2.2 22")];
const WITH_PIXELS: [([&str; 2], &str); 2] = [(XTERM, ""), (NEW_KITTY, PASSTHROUGH)];

fn outside(replies: [&'static str; 2]) -> Setup<'static> {
    Setup { size: SIZE, replies, ..Setup::default() }
}

/// Runs selfsame in a new session, whose pane outlives it.
fn explore(tmux: &Tmux, line: &str, setup: Setup<'_>) -> Window {
    let mut window = tmux.client(&["new", "sh", "-i"], setup);
    window.terminal.until("the terminal's answers", |terminal| {
        !terminal.text().trim().is_empty() && terminal.is_silent_for(Duration::from_millis(100))
    });
    window.send(&format!("clear; '{PROGRAM}' {line}\r"));
    window
}

fn has_cells_alone(screen: &ImageScreen) -> bool {
    let text = screen.text();
    text.matches('▄').count() > 100 && !text.contains("##") && !text.contains("++")
}

#[test]
#[ignore = "needs tmux"]
fn the_picture_survives_keys_panels_windows_splits_popups_and_copy_mode() {
    for (replies, configuration) in WITH_PIXELS {
        let tmux = Tmux::new(configuration);
        let first = exported(&tmux.0, SCENE, CELLS);
        let closer = exported(&tmux.0, "julia radius=0.5 iterations=40", CELLS);
        let mut window = explore(&tmux, SCENE, outside(replies));
        window
            .expect_image(&first)
            .send(":radius=0.5\r")
            .expect_image(&closer)
            .send("u")
            .expect_image(&first);
        window.send("i").until("the panel beside pixels", |screen| {
            screen.text().contains("Settings and") && screen.part(10, CELLS.1).is_some()
        });
        window.send(ESC).expect_image(&first);

        // The picture changes while tmux drops all that is meant for the terminal.
        tmux.run("new-window");
        window.until("the other window", |screen| !screen.text().contains("##"));
        tmux.run("send-keys -t :0 U");
        window.terminal.run_for(Duration::from_secs(2));
        tmux.run("select-window -t :0");
        window.expect_image(&closer).send("u").expect_image(&first);

        tmux.run("split-window -h -d -l 23");
        let narrow = exported(&tmux.0, SCENE, (40, CELLS.1));
        window.expect_image(&narrow).until("no pixels in the other pane", |screen| {
            screen.text().lines().all(|line| !line.chars().skip(43).any(|cell| cell == '#'))
        });
        tmux.run("resize-pane -Z");
        window.expect_image(&first);
        tmux.run("copy-mode");
        window.until("copy mode", |screen| screen.text().contains("[0/"));
        window.send("q").expect_image(&first);
        tmux.run("bind-key -n P popup -w 20 -h 5 echo popup");
        window.send("P");
        window.until("the popup", |screen| screen.text().contains("│popup"));
        window.send(ESC).expect_image(&first);
    }
}

#[test]
#[ignore = "needs tmux"]
fn the_picture_follows_the_clients_and_uses_what_all_of_them_can() {
    let tmux = Tmux::new(PASSTHROUGH);
    let picture = exported(&tmux.0, SCENE, CELLS);
    explore(&tmux, SCENE, outside(PLAIN)).until("cells", has_cells_alone);
    for replies in [NEW_KITTY, XTERM, NEW_KITTY] {
        tmux.run("detach-client");
        tmux.client(&["attach"], outside(replies)).expect_image(&picture);
    }
    let mut first = tmux.client(&["attach"], outside(NEW_KITTY));
    first.expect_image(&picture);
    let mut second = tmux.client(&["attach"], outside(XTERM));
    second.until("cells", has_cells_alone).send("G").terminal.expect("Detach the others");
    first.send(ESC).until("cells", has_cells_alone);
    drop(second);
    first.expect_image(&picture);
}

#[test]
#[ignore = "needs tmux"]
fn passthrough_is_turned_on_only_when_asked_for_and_back_at_every_ending() {
    let endings = [None, Some(Signal::SIGTERM), Some(Signal::SIGKILL), Some(Signal::SIGTSTP)];
    for (signal, before) in endings.into_iter().zip(["", "off", "", ""]) {
        let tmux = Tmux::new("");
        let setting = || tmux.run("show-options -pqv allow-passthrough");
        let mut window = explore(&tmux, SCENE, outside(NEW_KITTY));
        window.terminal.expect("G pixels");
        window.until("cells", has_cells_alone);
        assert_eq!(setting(), "");
        if !before.is_empty() {
            tmux.run(&format!("set-option -p allow-passthrough {before}"));
        }
        window.send("G").expect_image(&exported(&tmux.0, SCENE, CELLS));
        assert_eq!([setting(), tmux.run("show-options -gv allow-passthrough")], ["on", "off"]);
        if let Some(signal) = signal {
            let children =
                tmux.0.command("pgrep").args(["-P", &tmux.run("display -p #{pane_pid}")]).output();
            let program: i32 =
                String::from_utf8(children.unwrap().stdout).unwrap().trim().parse().unwrap();
            kill(Pid::from_raw(-program), signal).unwrap();
        } else {
            window.send("q").until("no image", |screen| screen.stored() == 0);
        }
        window
            .terminal
            .until(&format!("the old setting after {signal:?}"), |_| setting() == before);
    }
}

#[test]
#[ignore = "needs tmux"]
fn over_ssh_sixel_waits_for_a_key_that_is_remembered() {
    let tmux = Tmux::new("");
    let picture = exported(&tmux.0, SCENE, CELLS);
    let mut window = explore(&tmux, SCENE, Setup { variables: OVER_SSH, ..outside(XTERM) });
    let restart = |window: &mut Window| {
        window.send("q").terminal.expect("To return");
        window.terminal.run_for(Duration::from_millis(200));
        window.send(&format!("clear; '{PROGRAM}' {SCENE}\r"));
    };
    window
        .until("cells", has_cells_alone)
        .terminal
        .expect("G pixels")
        .run_for(Duration::from_secs(1));
    assert_eq!(window.screen.get_mut().follow(&window.terminal.written).received, 0);
    window.send("G").expect_image(&picture);
    restart(&mut window);
    window.expect_image(&picture).send("G").until("cells", has_cells_alone);
    restart(&mut window);
    window.terminal.expect("G pixels");
}

#[test]
#[ignore = "needs tmux"]
fn passthrough_measures_the_link_beyond_tmux_and_types_nothing_into_another_pane() {
    let tmux = Tmux::new(PASSTHROUGH);
    let slow = Setup {
        speed: 125e3,
        round_trip: Duration::from_millis(100),
        variables: OVER_SSH,
        size: (64, 26),
        ..outside(NEW_KITTY)
    };
    let mut window = explore(&tmux, SCENE, slow);
    window.expect_image(&exported(&tmux.0, SCENE, (64, 24))).send("T").terminal.expect(" kbit/s");
    let text = window.terminal.text();
    let round_trip = text.split(" ms,").next().unwrap().rsplit(' ').next().unwrap();
    assert!(round_trip.parse::<u32>().unwrap() >= 100, "{text}");

    window.send(ESC).terminal.expect_no("Detected").send(" ").run_for(Duration::from_secs(1));
    tmux.run("split-window -h -d -l 10 cat>typed");
    window.terminal.run_for(Duration::from_secs(1));
    tmux.run("select-pane -R");
    window.terminal.run_for(Duration::from_secs(1));
    window.send("\r").terminal.run_for(Duration::from_secs(8));
    window.send("end\r").terminal.until("the line", |_| tmux.0.file_contains("typed", "end"));
    assert!(tmux.0.read("typed").ends_with("\nend\n"));
}

#[test]
#[ignore = "needs tmux"]
fn render_prints_pixels_and_y_copies() {
    for (replies, configuration) in WITH_PIXELS {
        let tmux = Tmux::new(configuration);
        let line = format!("render {SCENE} --size 64x15");
        explore(&tmux, &line, outside(replies)).expect_image(&exported(&tmux.0, SCENE, CELLS));
    }
    // The second chart must not replace the images of the first.
    let tmux = Tmux::new(PASSTHROUGH);
    let tall = Setup { size: (80, 70), ..outside(NEW_KITTY) };
    let mut window = explore(&tmux, "measure box sierpinski; echo done$?", tall);
    window.until("the end", |screen| screen.text().contains("done0"));
    let screen = window.screen.get_mut();
    assert!(screen.text().contains("lacunarity") && screen.stored() == screen.received);

    let tmux = Tmux::new("");
    let mut window = explore(&tmux, "koch", outside(PLAIN));
    window.terminal.expect("? help").send("y").expect("command copied");
    assert_eq!(tmux.run("show-buffer"), "selfsame koch");
    // The same in base64.
    assert!(
        String::from_utf8_lossy(&window.terminal.written).contains("\x1b]52;;c2VsZnNhbWUga29jaA==")
    );
}
