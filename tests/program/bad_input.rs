//! Bad input gets status 2 and a message that names it, and nothing else happens.

use crate::support::{Home, Terminal};

#[track_caller]
fn refused(home: &Home, line: &str, words: &[&str]) {
    let output = home.run(line);
    assert_eq!((output.status, output.out.as_str()), (Some(2), ""), "{line}: {}", output.err);
    assert!(words.iter().all(|word| output.err.contains(word)), "{line}: {}", output.err);
    assert!(!output.err.replace('\n', "").contains(char::is_control), "{line}");
}

#[test]
fn a_wrong_call_is_named() {
    let home = Home::new();
    let cases: &[(&str, &[&str])] = &[
        ("render mandelbort", &["`mandelbort`", "`mandelbrot`"]),
        ("fren", &["`fren`", "`fern`"]),
        ("render fbm hurts=0.5", &["`hurts`", "`hurst`"]),
        ("render fbm hurst=1.5", &["hurst", "`1.5`"]),
        ("render fbm hurst", &["`hurst`", "KEY=VALUE"]),
        ("render fbm method=walk hurst=0.7", &["hurst=0.7", "walk"]),
        ("render fbm method=circulnt", &["`circulant`"]),
        ("render fbm samples=1e15", &["samples", "`1e15`"]),
        ("render landscape --size 5000x10 -o a.csv", &["5000x10", "4,096"]),
        ("render koch -o a.wav", &["music"]),
        ("render fbm samples=0", &["samples"]),
        ("render fbm samples=1e7 paths=1000", &["samples", "paths"]),
        ("render fbm samples=1e6 method=cholesky", &["samples", "cholesky"]),
        ("render mandelbrot radius=0", &["radius", "`0`"]),
        ("render mandelbrot radius=-1", &["radius", "`-1`"]),
        ("render mandelbrot radius=1e-99999999999", &["radius"]),
        ("render mandelbrot center=nan,0", &["center", "`nan,0`"]),
        ("render mandelbrot center=1e400,0", &["center"]),
        ("render mandelbrot c=0,0", &["`c`", "mandelbrot"]),
        ("render julia bailout=1", &["bailout"]),
        ("render julia iterations=2.5", &["iterations"]),
        ("render julia palette=\x1b[2J", &["palette"]),
        ("render fern points=1e18", &["points"]),
        ("render hilbert radius=1e-18", &["radius", "64-bit"]),
        ("render koch maps=1,2,3", &["map 1", "3 numbers"]),
        ("render koch maps=.5,0,0,.5,0,0;0,-1,1,0,0,0", &["map 2 does not shrink"]),
        ("render koch method=chaos maps=2,0,0,2,0,0", &["map 1", "by 2,"]),
        ("render koch --size 100000x100000 -o a.png", &["--size", "100000x100000"]),
        ("render koch --size 99999x5", &["--size", "99999x5"]),
        ("render koch --size 0x0", &["--size"]),
        ("render koch --size big", &["--size", "`big`"]),
        ("render koch -o a.jpg", &["a.jpg", ".png"]),
        ("render koch -o nowhere/a.png", &["nowhere/a.png"]),
        ("render koch --glyphs brialle", &["`braille`"]),
        ("render koch --threads 0", &["--threads"]),
        ("render koch --\x1b[2J", &["unexpected"]),
        ("info missing.toml", &["missing.toml"]),
        ("info /dev/zero", &["/dev/zero"]),
    ];
    for (line, words) in cases {
        refused(&home, line, words);
    }
    assert_eq!(std::fs::read_dir(home.path("")).unwrap().count(), 0);
}

#[test]
fn a_broken_file_is_named_with_its_line() {
    let home = Home::new();
    let cases: &[(&[u8], &[&str])] = &[
        (b"kind = \"fbm\"\nhurst = = 3\n", &["f.toml:2:", "hurst = = 3"]),
        (b"kind = \"fbm\"\n\nhurst = nan\n", &["f.toml:3:", "hurst", "`nan`"]),
        (b"kind = \"julai\"", &["f.toml:1:", "`julia`"]),
        (b"kind = \"ifs\"", &["f.toml:1:", "maps"]),
        (
            b"kind = \"ifs\"\nmaps = [\n[0.5, 0, 0, 0.5, 0, 0],\n[0.5, 0, 0, \"x\", 0, 0]]",
            &["f.toml:4:", "map 2", "`x`"],
        ),
        (b"", &["f.toml", "kind"]),
        (b"\x89PNG\r\n\x1a\nbroken", &["f.toml", "damaged"]),
        (b"\0\x01\x02", &["f.toml", "not a text file"]),
    ];
    for (contents, words) in cases {
        home.write("f.toml", contents);
        refused(&home, "render f.toml", words);
    }
    home.write("f.toml", format!("kind = {}", "[".repeat(100_000)));
    refused(&home, "render f.toml", &["f.toml:1:"]);
}

#[test]
fn a_system_that_contracts_only_on_average_plays_the_game_with_a_warning() {
    let output = Home::new().run("render fern maps=.3,0,0,.3,0,0,.9;1.1,0,0,1.1,1,1,.1");
    assert!(
        output.status == Some(0) && output.err.contains("map 2 stretches by 1.1"),
        "{output:?}"
    );
}

#[test]
fn control_characters_in_a_title_never_reach_the_terminal() {
    let home = Home::new();
    home.write(
        "t.toml",
        "kind = \"fbm\"\ntitle = \"a\\u001b]0;b\\u0007\\u009bc\"\nabout = \"\\u001b]0;b\"",
    );
    for line in ["info t.toml", "list t.toml", "info t.toml --json"] {
        assert!(!home.output(line).contains(['\x1b', '\x07', '\u{9b}']), "{line}");
    }
    let mut terminal = Terminal::explore(&home, "t.toml");
    terminal.expect("]0;b").send("?").expect("Start here");
    assert!(!String::from_utf8_lossy(&terminal.written).contains("\x1b]"));
}

#[test]
fn in_the_explorer_an_error_shows_and_the_scene_stays() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "fbm");
    let before = terminal.expect_picture_of("fbm").picture();
    terminal.send(":seed=5 hurst=1.5\r").expect("hurst cannot be `1.5`");
    terminal.send(":fren\r").expect("Did you mean `fern`?");
    terminal.send("x").expect("H = 0.70");
    assert_eq!(terminal.finished_picture(), before);
}
