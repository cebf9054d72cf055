//! Real pixels: what a terminal ends up showing is compared with the exported picture.

use std::time::Duration;

use image::RgbImage;
use nix::sys::signal::Signal;

use crate::support::images::{
    ITERM2, ImageScreen, KITTY, KITTY_EDITING, KITTY_KEYBOARD, PLAIN, SIXEL, TMUX, detail,
    mean_error,
};
use crate::support::window::{Window, exported, tolerance};
use crate::support::{Home, Setup, Terminal};
use crate::{DOWN, ESC, RIGHT};

const SIZE: (u16, u16) = (64, 18);
/// The rows above the status line.
const ROWS: u32 = 16;
/// A scene whose pixels do not depend on what a pan could reuse.
const SCENE: &str = "julia radius=1.25 iterations=40";
const TERMINALS: [[&str; 2]; 3] = [KITTY, SIXEL, ITERM2];

fn answering(replies: [&'static str; 2]) -> Setup<'static> {
    Setup { size: SIZE, replies, ..Setup::default() }
}

#[test]
fn each_protocol_shows_the_exported_picture_through_keys_panels_and_resizes() {
    let home = Home::new();
    let first = exported(&home, SCENE, (64, ROWS));
    for replies in TERMINALS {
        let mut window = Window::open(&home, SCENE, answering(replies));
        window.expect_image(&first);
        for keys in [RIGHT, DOWN, "++", "p"] {
            window.send(keys).expect_current_image(&home);
        }
        window.send("r").expect_image(&first);
        for (key, title) in [("?", " Help "), ("i", " Settings and"), ("o", " Gallery: ")] {
            window.send(key).until(title, |screen| screen.text().contains(title));
            window.send(ESC).expect_image(&first);
        }
        window.terminal.resize((50, 14));
        window.screen.get_mut().resize((50, 14));
        window.expect_image(&exported(&home, SCENE, (50, 12)));
        window.until("the status", |screen| screen.text().contains("? help"));
    }
}

fn slow(replies: [&'static str; 2]) -> Setup<'static> {
    Setup { speed: 125e3, round_trip: Duration::from_millis(60), ..answering(replies) }
}

#[test]
fn a_slow_link_gets_glyphs_while_the_picture_moves_and_tiles_at_rest() {
    let home = Home::new();
    for (replies, scene, key) in [(SIXEL, SCENE, "+"), (KITTY, "landscape", RIGHT)] {
        let mut window = Window::open(&home, scene, slow(replies));
        window.expect_current_image(&home);
        let at_rest = window.terminal.written.len();
        window.send(key).expect_current_image(&home);
        for start in [0, at_rest] {
            let text = String::from_utf8_lossy(&window.terminal.written[start..]);
            let before_tiles = &text[..text.find("f=100").or(text.find("\x1bP0;1q")).unwrap()];
            assert!(before_tiles.matches('▄').count() > 200);
        }
        window.send(DOWN).expect_current_image(&home);
    }
}

/// The picture after each frame that was written from `start` on. `None` stands for one with a hole.
fn frames_since(terminal: &Terminal, start: usize) -> Vec<Option<RgbImage>> {
    let mut screen = ImageScreen::new(SIZE);
    let ends =
        memchr::memmem::find_iter(&terminal.written, b"\x1b[?2026l").filter(|&end| end > start);
    ends.map(|end| screen.follow(&terminal.written[..end]).picture(ROWS)).collect()
}

#[test]
fn kitty_zooms_in_pixels_on_a_slow_link_and_is_never_worse_than_the_last_picture_enlarged() {
    let home = Home::new();
    for (replies, scene) in [(KITTY, SCENE), (KITTY_EDITING, SCENE), (KITTY_EDITING, "fern")] {
        let mut window = Window::open(&home, scene, slow(replies));
        window.expect_current_image(&home);
        let at_rest = window.terminal.written.len();
        window.send("+").expect_current_image(&home);
        let frames = frames_since(&window.terminal, at_rest);
        let details: Vec<f64> =
            frames.iter().map(|frame| detail(frame.as_ref().unwrap())).collect();
        let finished = details.last().unwrap();
        assert!(details.iter().all(|&detail| detail > 0.45 * finished), "{scene}: {details:?}");
        assert!(!String::from_utf8_lossy(&window.terminal.written[at_rest..]).contains('▄'));
        assert_eq!(window.screen.borrow().edits > 0, replies == KITTY_EDITING);
        if scene == SCENE {
            for keys in [RIGHT, "--", "("] {
                window.send(keys).expect_current_image(&home);
            }
        }
    }
}

#[test]
fn a_dive_in_pixels_leaves_no_hole_ends_on_the_exported_picture_and_is_one_step_of_undo() {
    let home = Home::new();
    let scene = "mandelbrot center=-0.75,0.1 radius=0.2 iterations=200";
    let first = exported(&home, scene, (64, ROWS));
    let mut window = Window::open(&home, scene, answering(KITTY));
    let at_rest = window.expect_image(&first).terminal.written.len();
    let magnification = |terminal: &mut Terminal| {
        let text = terminal.text();
        text.split('×').nth(1)?.split(' ').next()?.parse::<f64>().ok()
    };
    window
        .send(" ")
        .terminal
        .until("a magnification of 40", |terminal| magnification(terminal) > Some(40.0));
    window.send(" ").expect_current_image(&home);
    assert!(frames_since(&window.terminal, at_rest).iter().all(Option::is_some));
    window.send("u").expect_image(&first);
}

#[test]
fn with_kittys_keyboard_a_key_is_held_from_its_first_repeat_to_its_release() {
    let home = Home::new();
    let setup = answering(KITTY_KEYBOARD);
    let mut terminal = Terminal::explore_in(&home, "mandelbrot center=0,1 radius=1", setup);
    terminal.until("the protocol", |terminal| {
        String::from_utf8_lossy(&terminal.written).contains("\x1b[>31u")
    });
    let first = terminal.current_scene();
    terminal.send("\x1b[?31u");
    // Without the protocol, keys that come this slowly are separate presses.
    for _ in 0..5 {
        terminal.send("+").run_for(Duration::from_millis(200));
    }
    assert_ne!(terminal.send("\x1b[61:43;2:3u").current_scene(), first);
    assert_eq!(terminal.send("u").current_scene(), first);
    terminal.send("\x1b[99;5u").ended();
    assert!(terminal.is_restored());
}

#[test]
fn one_key_switches_between_pixels_and_cells() {
    let home = Home::new();
    let picture = exported(&home, "koch", (64, ROWS));
    for replies in TERMINALS {
        let mut window = Window::open(&home, "koch", answering(replies));
        window.expect_image(&picture).send("G").until("braille alone", |screen| {
            let text = screen.text();
            text.contains(crate::is_braille) && !text.contains("##") && screen.stored() == 0
        });
        window.send("G").expect_image(&picture);
    }
    Terminal::explore(&home, "koch").send("G").expect("does not offer real pixels");
}

#[test]
fn text_stays_text_in_charts_and_in_the_workbench() {
    let home = Home::new();
    for replies in TERMINALS {
        let mut window = Window::open(&home, "fbm", answering(replies));
        window.until("a chart", |screen| screen.text().contains("│#X(t)####"));
        window.send(":sierpinski\re").until("the maps' numbers", |screen| {
            screen.text().contains("[1]###") && screen.text().contains("Workbench")
        });
    }
}

#[test]
fn no_image_is_sent_unless_it_is_offered_and_wanted() {
    let home = Home::new();
    let none: &[(&str, &str)] = &[];
    for (replies, options, variables) in [
        (PLAIN, "", none),
        (TMUX, "", none),
        (KITTY, "--graphics off", none),
        (KITTY, "--glyphs braille", none),
        (SIXEL, "", &[("NO_COLOR", "1")]),
    ] {
        for command in ["render", ""] {
            let setup = Setup { variables, ..answering(replies) };
            let mut window = Window::open(&home, &format!("{command} koch {options}"), setup);
            window.until("braille", |screen| screen.text().contains(crate::is_braille));
            if command.is_empty() {
                window.terminal.run_for(Duration::from_millis(500));
                window.send("q");
            }
            let has_query = String::from_utf8_lossy(&window.terminal.written).contains("\x1b_G");
            assert!(!has_query || ![PLAIN, TMUX].contains(&replies));
            assert_eq!(window.ended().received, 0, "{replies:?} {command} {options}");
        }
    }
}

#[test]
fn a_configured_protocol_counts_only_where_it_is_offered_but_an_option_always() {
    let home = Home::new();
    home.write("config/selfsame/config.toml", "graphics = 'sixel'");
    let written = |replies: [&'static str; 2], options: &str| {
        let mut window = Window::open(&home, &format!("render koch {options}"), answering(replies));
        window.terminal.ended();
        let text = String::from_utf8_lossy(&window.terminal.written);
        ["\x1bP0;1q", "f=100", "1337"].map(|protocol| text.contains(protocol))
    };
    assert_eq!(written(ITERM2, ""), [true, false, false]);
    assert_eq!(written(KITTY, ""), [false, true, false]);
    assert_eq!(written(PLAIN, ""), [false; 3]);
    home.write("config/selfsame/config.toml", "graphics = 'kitty'");
    assert_eq!(written(TMUX, ""), [false; 3]);
    assert_eq!(written(PLAIN, "--graphics iterm2"), [false, false, true]);
    assert!(!home.output("render koch --colors 256").contains("\x1bP"));
}

#[test]
fn a_tmux_that_cannot_be_asked_gets_placeholders_when_they_are_named() {
    let home = Home::new();
    let mut window = Window::open(&home, "koch --graphics kitty", answering(TMUX));
    window.expect_current_image(&home);
    window.send("]").expect_current_image(&home);
    window.send("?").until("the help", |screen| screen.text().contains(" Help "));
    window.send(ESC).expect_current_image(&home).send("q");
    assert_eq!(window.ended().stored(), 0);
    let mut terminal = Terminal::explore_in(&home, "koch", answering(TMUX));
    terminal.send("G").expect("does not reach this tmux").send("y").expect("set-clipboard");
}

#[test]
fn at_rest_xterm_can_draw_the_whole_picture_from_the_sixteen_images_that_it_keeps() {
    let home = Home::new();
    let mut window = Window::open(&home, SCENE, Setup { size: (120, 40), ..answering(SIXEL) });
    for keys in ["", "+", "p"] {
        window.send(keys).expect_current_image(&home);
        // A machine that is busy can make the link look slow, and then glyphs lie under the tiles.
        window
            .terminal
            .send("T")
            .expect("link")
            .until("the panel", |terminal| terminal.shows_whole_frame());
        let is_fast = window.terminal.text().contains("ms, fast");
        window.send(ESC).until("few images", |screen| !is_fast || screen.survives_uncovering(38));
    }
}

#[test]
fn no_image_is_left_behind_after_any_ending() {
    let home = Home::new();
    for replies in TERMINALS {
        for signal in [None, Some(Signal::SIGTERM), Some(Signal::SIGTSTP)] {
            let mut window = Window::open(&home, "koch", answering(replies));
            window.until("an image", |screen| screen.picture(ROWS).is_some());
            match signal {
                Some(signal) => window.terminal.signal(signal),
                None => _ = window.send("?qq"),
            }
            window.terminal.until("the shell's screen", |terminal| terminal.is_restored());
            window
                .until("no image", |screen| screen.stored() == 0 && !screen.text().contains("##"));
            if signal == Some(Signal::SIGTSTP) {
                window.terminal.signal(Signal::SIGCONT);
                window.until("the image again", |screen| screen.picture(ROWS).is_some());
            }
        }
    }
}

#[test]
fn render_and_measure_print_images() {
    let home = Home::new();
    let picture = exported(&home, SCENE, (64, 17));
    let tmux = (TMUX, "--graphics kitty");
    for (replies, options) in TERMINALS.map(|replies| (replies, "")).into_iter().chain([tmux]) {
        let printed =
            Window::open(&home, &format!("render {SCENE} {options}"), answering(replies)).ended();
        let error = mean_error(&printed.picture(17).unwrap(), &picture);
        assert_eq!(printed.has_had_palettes, replies == SIXEL);
        assert!(error <= tolerance(&printed), "{replies:?}");
    }
    // A picture that is higher than the screen scrolls through it.
    let tall = exported(&home, SCENE, (64, 40));
    let end = image::imageops::crop_imm(&tall, 0, 23 * 20, 640, 17 * 20).to_image();
    let printed =
        Window::open(&home, &format!("render {SCENE} --size 64x40"), answering(KITTY)).ended();
    assert!(mean_error(&printed.picture(17).unwrap(), &end) <= 0.01);
    let plot = Window::open(&home, "measure hurst fbm", answering(SIXEL)).ended().text();
    assert!(plot.contains("┤####") && !plot.contains(crate::is_braille), "{plot}");
}

#[test]
fn auto_counts_follow_the_pixels_and_stated_ones_stay() {
    let home = Home::new();
    let points = |line: &str, replies: [&'static str; 2], expected: &str| {
        Window::open(&home, line, answering(replies)).terminal.expect(expected);
    };
    // Twelve points for each of 640 by 320 pixels, rounded up to millions.
    points("fern", KITTY, "3,000,000 points");
    points("fern points=1234", KITTY, "1,234 points");
    assert_eq!(home.json("info fern")["settings"]["points"], "auto");
    assert!(home.json("info fern")["facts"]["points"].is_u64());
}
