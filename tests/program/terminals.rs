//! Terminals of every kind, the configuration, the mouse, and slow links.

use std::time::Duration;

use crate::support::{Home, PROGRAM, Setup, Terminal, distinct_cells};
use crate::{DOWN, ESC, RIGHT, UP, is_braille};

const CONFIG: &str = "config/selfsame/config.toml";

fn written(terminal: &Terminal) -> String {
    String::from_utf8_lossy(&terminal.written).into_owned()
}

#[test]
fn each_terminal_gets_a_picture_in_what_it_has() {
    let home = Home::new();
    let seen = |variables: &[(&str, &str)]| {
        let mut terminal = Terminal::explore_in(&home, "", Setup { variables, ..Setup::default() });
        let picture = terminal.expect_picture_of("mandelbrot").picture();
        assert!(distinct_cells(&picture) > 7, "{variables:?}");
        let chart = terminal.send("\t\t\t").expect_picture_of("fbm").picture();
        written(terminal.send("?").expect("Help").send(ESC).expect_picture(&chart))
    };
    let plain = seen(&[]);
    assert!(plain.contains("8;5;") && !plain.contains("8;2;"));
    assert!(seen(&[("COLORTERM", "truecolor")]).contains("8;2;"));
    let console = seen(&[("TERM", "linux")]);
    assert!(!console.contains("8;5;") && !console.contains(is_braille) && console.contains('▄'));
    let colorless = seen(&[("NO_COLOR", "1")]);
    assert!(!["8;5;", "8;2;", "[37m", "[40m"].iter().any(|color| colorless.contains(color)));
    assert!(
        seen(&[("TERM", "vt100")]).is_ascii() && seen(&[("LANG", "de_DE.ISO-8859-1")]).is_ascii()
    );
}

#[test]
fn terminal_replies_are_used_and_never_taken_for_keys() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal.send("\x1bP>|kitty(q+])\x1b\\\x1b[6;22;10t\x1b[?1;2c\x1b]11;rgb:00/00/00\x07T");
    terminal
        .expect("kitty(q+])")
        .expect("truecolor")
        .expect("10 by 22 pixels")
        .expect("step 4  256 pieces")
        .until("true colour", |terminal| written(terminal).contains("8;2;"));
}

#[test]
fn an_arrow_split_across_packets_is_an_arrow() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "mandelbrot radius=1.1");
    // After the last frame, no reply of the terminal can come between the bytes.
    terminal.expect_picture_of("mandelbrot radius=1.1");
    for byte in UP.bytes() {
        terminal.send([byte]).run_for(Duration::from_millis(30));
    }
    assert!(!terminal.expect("−0.750 +0.200i").text().contains("fixed"));
}

#[test]
fn pasted_text_goes_to_the_command_line_and_does_nothing_by_itself() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "fbm");
    terminal.send("\x1b[200~title=quit\r\nhurst=0.3\n\x1b[201~").expect(":title=quit  hurst=0.3");
    terminal.send("\r").expect("quit  H = 0.30");
}

#[test]
fn the_mouse_centres_drags_and_zooms_unless_it_is_off() {
    let home = Home::new();
    // A cell is 0.05 wide and 0.1 high.
    let mut terminal = Terminal::explore(&home, "mandelbrot center=0,0 radius=1.1");
    terminal.send("\x1b[<0;50;1M\x1b[<0;50;1m").expect("0.500 +1.100i");
    terminal.send("\x1b[<0;9;9M\x1b[<32;12;9M\x1b[<32;19;8M\x1b[<0;19;8m").expect("0.000 +1.000i");
    terminal
        .send("u")
        .expect("0.500 +1.100i")
        .send("\x1b[<64;41;12M\x1b[<64;41;12M")
        .expect("×2.3");
    assert_eq!(terminal.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::ButtonMotion);
    assert_eq!(
        Terminal::explore(&home, "--mouse off").screen().mouse_protocol_mode(),
        vt100::MouseProtocolMode::None
    );
}

#[test]
fn the_terminal_panel_keeps_a_choice_for_next_time() {
    let home = Home::new();
    home.write(CONFIG, "# mine\n");
    let mut terminal = Terminal::explore(&home, "");
    terminal
        .send("T")
        .expect("round discs")
        .expect("xterm-256color")
        .send([DOWN, RIGHT].concat())
        .expect("truecolor")
        .until("the saved choice", |_| home.file_contains(CONFIG, "truecolor"));
    terminal.send("q").ended();
    assert_eq!(home.read(CONFIG), "# mine\ncolors = \"truecolor\"\n");
    assert!(written(&Terminal::explore(&home, "")).contains("8;2;"));
    assert!(!written(&Terminal::explore(&home, "--colors 256")).contains("8;2;"));
}

#[test]
fn a_bad_line_of_the_configuration_is_named_and_the_rest_counts() {
    let home = Home::new();
    home.write(CONFIG, "palette = \"gold\"\nglyphs = what\n[keys]\ndial-up = \"x\"\n");
    let mut terminal = Terminal::explore(&home, "koch");
    terminal
        .expect("config.toml:2:")
        .send("]x")
        .expect("step 5 ")
        .expect("[ x step")
        .send("p")
        .expect("palette colorblind");
}

#[test]
fn a_slow_link_or_a_silent_terminal_ends_with_the_same_picture() {
    let home = Home::new();
    let keys = [RIGHT, DOWN, RIGHT, "+", DOWN, "+", RIGHT, UP, "+", RIGHT];
    // Longer orbits are chaotic, and their colours depend on which samples a pan could reuse.
    let scene = "julia radius=1.25 iterations=80";
    let after_keys = |options: &str, setup: Setup<'_>| {
        let mut terminal = Terminal::explore_in(
            &home,
            &format!("{scene} {options}"),
            Setup { variables: &[("COLORTERM", "truecolor")], ..setup },
        );
        for key in keys {
            terminal.send(key).run_for(Duration::from_millis(30));
        }
        terminal.expect("×2.9");
        terminal
    };
    let mut fast = after_keys("", Setup::default());
    let expected = fast.rendered_current_scene();
    assert!(distinct_cells(&expected) > 200);
    fast.expect_similar_picture(&expected);
    let slow = Setup { speed: 32e3, round_trip: Duration::from_millis(100), ..Setup::default() };
    for (options, setup) in
        [("", slow), ("", Setup { answers: false, ..slow }), ("--bandwidth 256", Setup::default())]
    {
        after_keys(options, setup).expect_similar_picture(&expected);
    }
}

#[test]
fn any_size_works_and_rapid_resizing_leaves_the_picture_whole() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "rabbit");
    let before = terminal.expect_picture_of("rabbit").picture();
    for size in [(0, 0), (1, 1), (200, 1), (1, 60), (3, 3)]
        .into_iter()
        .chain((0..150).map(|step| (step, 60 - step / 3)))
    {
        terminal.resize(size);
        terminal.run_for(Duration::from_millis(2));
    }
    terminal.resize((80, 24));
    terminal.expect_picture(&before);
}

#[test]
fn the_screen_is_left_blank_where_there_is_no_alternate_one() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal.send("q").ended();
    let mut plain = vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0);
    plain.process(
        written(&terminal).replace("\x1b[?1049h", "").replace("\x1b[?1049l", "").as_bytes(),
    );
    assert_eq!(plain.screen().contents().trim(), "To return: selfsame koch");
}

#[test]
fn no_reply_reaches_the_shell_after_a_long_round_trip() {
    let home = Home::new();
    let far = Setup { round_trip: Duration::from_millis(1600), ..Setup::default() };
    let line = format!("'{PROGRAM}' fern; read -r line; echo \"got <$line>\"");
    let mut terminal = Terminal::start(&home, &["sh", "-c", &line], far);
    terminal.expect("? help").send(" ").expect("pause").send("q").expect("To return");
    terminal.send("end\r").expect("got <end>");
}

#[test]
fn a_copy_passes_through_gnu_screen() {
    let home = Home::new();
    let setup = Setup { variables: &[("STY", "1.pts")], ..Setup::default() };
    let mut terminal = Terminal::explore_in(&home, "koch", setup);
    // "selfsame koch", in base64.
    terminal.send("y").until("the wrapped copy", |terminal| {
        written(terminal).contains("\x1bP\x1b]52;c;c2VsZnNhbWUga29jaA==\x07\x1b\\")
    });
}

#[test]
fn a_redraw_keeps_the_reported_size_of_a_cell() {
    let home = Home::new();
    let replies = ["\x1b[6;22;10t\x1b[?1;2c"; 2];
    let mut terminal = Terminal::explore_in(&home, "koch", Setup { replies, ..Setup::default() });
    terminal.resize_with_pixels((90, 24), (900, 480));
    terminal.send("\x0cT").expect("round discs").expect("10 by 22 pixels");
}
