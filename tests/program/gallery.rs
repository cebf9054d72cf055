//! The gallery's grid, its thumbnails and its search.

use std::time::Duration;

use crate::support::images::{ITERM2, KITTY, SIXEL, mean_error};
use crate::support::window::{Window, exported, tolerance};
use crate::support::{Home, Picture, Setup, Terminal};
use crate::{DOWN, ESC, LEFT, RIGHT, UP};

/// The cells of a thumbnail at 80x24, and the top left one of the first.
const SIZE: (usize, usize) = (18, 7);
const CORNER: (usize, usize) = (1, 2);

fn cut(picture: &Picture, (x, y): (usize, usize)) -> Picture {
    picture[y..][..SIZE.1].iter().map(|row| row[x..][..SIZE.0].to_vec()).collect()
}

/// Waits for a thumbnail in the first row to be what `render` prints at its size.
#[track_caller]
fn expect_thumbnail(terminal: &mut Terminal, home: &Home, column: usize, scene: &str) {
    let line = format!("render {scene} --size {}x{}", SIZE.0, SIZE.1);
    let words: Vec<&str> = [crate::support::PROGRAM].into_iter().chain(line.split(' ')).collect();
    let mut printed = Terminal::start(home, &words, Setup::default());
    printed.ended();
    let expected = cut(&printed.picture(), (0, 0));
    let corner = (CORNER.0 + column * (SIZE.0 + 1), CORNER.1);
    terminal.until(scene, |terminal| cut(&terminal.picture(), corner) == expected);
}

#[test]
fn it_opens_on_thumbnails_of_the_best_and_the_arrows_move_through_them() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    let before = terminal.expect_picture_of("mandelbrot").picture();
    terminal.send("o").expect("Highlights");
    expect_thumbnail(&mut terminal, &home, 2, "menger");
    expect_thumbnail(&mut terminal, &home, 3, "fern");
    terminal.send([RIGHT, DOWN].concat()).expect("Clifford attractor  clifford");
    terminal.send([LEFT, UP].concat()).expect("Mandelbrot set  mandelbrot");
    terminal.send("\x1b[6~\x1b[6~").expect("Mandelbrot and Julia sets").expect_no("Highlights");
    terminal.send(ESC).expect_picture(&before);
}

#[test]
fn the_search_knows_misspellings_families_and_plain_words() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    terminal.send("ocarpt").expect("1 found").expect("4,096 pieces");
    terminal.send("\x153d").expect("Menger sponge  menger").expect("Planet");
    terminal.send("\x15attractors").expect("Lorenz attractor").expect("Logistic map");
    terminal.send("\x15qqq").expect("No preset matches");
    terminal.send("\x15rabbit\r").expect("Douady rabbit  c =").expect_no("Gallery");
    terminal.send("d").expect("Julia set  c =").send("uu").expect("Mandelbrot set");
}

#[test]
fn a_scene_that_takes_for_ever_holds_up_neither_the_other_thumbnails_nor_the_keys() {
    let home = Home::new();
    let endless =
        "kind = 'formula'\ncode = 'z=pixel: z=z*(0.6,0.8), |z|<99'\niterations = 2000000000";
    home.write("config/selfsame/bookmarks/a.toml", endless);
    home.write("config/selfsame/bookmarks/b.toml", "kind = 'julia'");
    let slow =
        Setup { speed: 125_000.0, round_trip: Duration::from_millis(100), ..Setup::default() };
    let mut terminal = Terminal::explore_in(&home, "", slow);
    terminal.send("o").expect("Bookmarks");
    expect_thumbnail(&mut terminal, &home, 1, "b");
    assert!(terminal.send([ESC, "q"].concat()).ended().success());
}

#[test]
fn each_protocol_shows_thumbnails_in_pixels() {
    let home = Home::new();
    let (columns, rows) = (SIZE.0 as u32, SIZE.1 as u32);
    let rabbit = exported(&home, "rabbit", (columns, rows));
    for replies in [KITTY, SIXEL, ITERM2] {
        let mut window = Window::open(&home, "koch", Setup { replies, ..Setup::default() });
        window
            .send("o")
            .until("thumbnails", |screen| screen.text().contains(" ################## "));
        window.send("rabbit").until("the rabbit", |screen| {
            let shown = screen.region((CORNER.0 as u32, CORNER.1 as u32), columns, rows);
            shown.is_some_and(|shown| mean_error(&shown, &rabbit) <= tolerance(screen))
        });
        window.send(ESC).expect_current_image(&home);
    }
}
