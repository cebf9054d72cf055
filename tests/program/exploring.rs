//! Keys typed into each of the four kinds of scene.

use std::time::Duration;

use crate::support::{Home, Terminal};
use crate::{DOWN, LAST_SCENE, LEFT, PLAY_AND_PAUSE, RIGHT, UP, is_braille};

fn dots(terminal: &Terminal) -> u32 {
    terminal
        .text()
        .chars()
        .filter(|&character| is_braille(character))
        .map(|character| (character as u8).count_ones())
        .sum()
}

/// The number that follows `label` on the screen.
fn number_after(terminal: &Terminal, label: &str) -> Option<f64> {
    terminal.text().split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

#[test]
fn a_key_and_its_opposite_cancel_exactly() {
    let home = Home::new();
    for scene in ["seahorse", "koch", "fern points=5000", "fbm span=0.25"] {
        let mut terminal = Terminal::explore(&home, scene);
        let picture = terminal.expect_picture_of(scene).picture();
        let text = terminal.text();
        terminal
            .send(["+++", LEFT, UP, "l"].concat())
            .until("a change", |terminal| terminal.picture() != picture);
        terminal.send(["h", DOWN, RIGHT, "---"].concat()).expect_picture(&picture).expect(&text);
    }
}

#[test]
fn a_pan_moves_the_picture_by_whole_cells_and_marks_the_centre_for_a_while() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "mandelbrot");
    let before = terminal.expect_picture_of("mandelbrot").picture();
    let after = terminal.send(RIGHT).finished_picture();
    let kept = before
        .iter()
        .zip(&after)
        .flat_map(|(before, after)| before[4..].iter().zip(after))
        .filter(|(a, b)| a == b);
    assert!(kept.count() > 76 * 22 * 99 / 100);
    // The mark stays as long as the keys keep coming.
    terminal.until("the mark", |terminal| {
        terminal.send([RIGHT, LEFT].concat()).run_for(Duration::from_millis(30));
        terminal.text().contains('┘')
    });
    terminal.expect_no("┘");
}

#[test]
fn the_picture_is_the_one_that_render_prints() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "rabbit --colors truecolor");
    let scene = terminal.send("++pl").current_scene();
    let printed = terminal.rendered(&format!("{scene} --colors truecolor"));
    terminal.expect_similar_picture(&printed).send("q").ended();
    assert_eq!(terminal.rendered(&format!("{LAST_SCENE} --colors truecolor")), printed);
}

#[test]
fn keys_override_the_iteration_limit_until_it_is_reset() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "mandelbrot");
    terminal
        .expect("500 it")
        .send("]]")
        .expect("2,000 it fixed")
        .send(",")
        .expect("1,000 it fixed");
    terminal.send("0").expect_no("fixed").expect("500 it");
}

#[test]
fn enter_opens_the_julia_set_of_the_centre_and_returns() {
    let home = Home::new();
    let scene = "mandelbrot center=-0.12,0.75 radius=0.05";
    let mut terminal = Terminal::explore(&home, scene);
    let picture = terminal.expect_picture_of(scene).picture();
    let text = terminal.text();
    let julia = terminal.send("\r").expect("Julia set  c = −0.1200 +0.7500i").finished_picture();
    assert_ne!(terminal.send("dw").expect("c = −0.1150 +0.7550i").finished_picture(), julia);
    terminal.send("as\r").expect("Mandelbrot set").expect_picture(&picture).expect(&text);
}

#[test]
fn a_formula_stops_where_the_floats_run_out() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "formula code=z^2+c center=0,1");
    terminal
        .send("+".repeat(120))
        .expect("64-bit floats run out")
        .send("-")
        .expect_no("64-bit")
        .expect("e13");
}

#[test]
fn palettes_go_round_and_glyphs_swap() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "julia");
    let before = terminal.expect_picture_of("julia").picture();
    assert_ne!(terminal.send("p").expect("palette ember").finished_picture(), before);
    terminal
        .send("ppppp")
        .expect("palette colorblind")
        .send("ppppg")
        .until("braille", |terminal| dots(terminal) > 500);
    terminal.send("g").expect_picture(&before);
}

#[test]
fn steps_go_one_by_one_from_any_start() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "carpet step=0 --cell 2");
    terminal.expect("step 0  1 piece").until("a square", |terminal| dots(terminal) == 81 * 81);
    terminal
        .send("]")
        .expect("step 1  8 pieces")
        .until("its hole", |terminal| dots(terminal) == 8 * 27 * 27);
    terminal.send("]ttt").expect("start point").until("64 points", |terminal| dots(terminal) == 64);
    terminal
        .send("]".repeat(58))
        .expect("step 60")
        .until("the carpet", |terminal| dots(terminal) == 8 * 8 * 8 * 8);
}

#[test]
fn space_plays_the_steps_from_the_start_as_one_step_to_undo() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "vicsek step=1");
    terminal.send(PLAY_AND_PAUSE).expect("step 0").expect("play").send("u").expect("step 1");
    // It stops at the last step that the screen can show.
    terminal.send(" ").expect("step 4").expect("play");
    terminal.send("u").expect("step 1").send("u").expect("nothing to undo");
}

#[test]
fn the_chaos_game_starts_hop_by_hop_pauses_and_restarts() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "sierpinski");
    terminal.send("\r").expect("1,000,000 points").send(PLAY_AND_PAUSE).expect(" 0 points");
    terminal.send(PLAY_AND_PAUSE.repeat(2)).expect(" 2 points").expect("by map").expect("play");
    terminal.finished_picture();
    let paused = terminal.expect("command copied").text();
    assert!(["[1]", "[2]", "[3]"].iter().any(|label| paused.contains(label)));
    terminal.run_for(Duration::from_millis(700));
    assert_eq!(terminal.text(), paused);
    terminal
        .send("0")
        .expect(" 0 points")
        .send("]]]")
        .expect(" 100 points")
        .send("]")
        .expect(" 1,000 points");
    terminal.send("c").expect("coloring map").send(":points=9e7\r ").expect("100,000,000 points");
}

#[test]
fn the_hurst_exponent_changes_the_path() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "fbm");
    let smooth = dots(
        terminal
            .expect("H = 0.70  D = 1.30  β = 2.40")
            .expect("X(t)")
            .expect("0.5")
            .expect_picture_of("fbm"),
    );
    terminal
        .send("[".repeat(30))
        .expect("H = 0.01")
        .until("a rougher path", |terminal| dots(terminal) > 3 * smooth);
    terminal
        .send("]".repeat(30))
        .expect("H = 0.99")
        .send(" ")
        .expect("pause")
        .until("a lower H", |terminal| number_after(terminal, "H = ").is_some_and(|h| h < 0.9))
        .send(" ")
        .expect("sweep");
    terminal.send("v").expect("H = 0.1").expect("H = 0.9").send("v\r").expect("ΔX(t)");
    terminal
        .send(">>")
        .expect("3 paths")
        .send("mm")
        .expect("H = 0.50")
        .expect("walk")
        .send("]")
        .expect("H = 0.55")
        .expect("circulant");
}

#[test]
fn tab_goes_round_the_families_and_each_keeps_its_state() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    terminal.send("++").expect("×2 ").expect("tab IFS");
    terminal.send("\t]").expect("step 6").expect("tab chaos game");
    terminal.send("\t[").expect("100,000 points").expect("tab fBm");
    terminal.send("\t]").expect("H = 0.75").expect("tab curves");
    terminal
        .send("\t")
        .expect("Plant")
        .send("\t")
        .expect("Menger sponge")
        .send("\t")
        .expect("Landscape")
        .expect("tab attractors")
        .send("\t")
        .expect("tab Mandelbrot");
    terminal
        .send("\t")
        .expect("×2 ")
        .send("\t")
        .expect("step 6")
        .send("\x1b[Z".repeat(6))
        .expect("H = 0.75");
}

#[test]
fn no_key_is_lost_in_a_flood_and_each_can_be_undone() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "cantor step=0");
    terminal.send(["]", "?\x1b", "]]["].concat().repeat(150)).expect("step 300 ");
    terminal
        .send("uuu")
        .expect("step 299 ")
        .send("U\x12")
        .expect("step 301 ")
        .send("r")
        .expect("step 0 ");
}

#[test]
fn keys_are_answered_while_the_work_is_endless() {
    let home = Home::new();
    let mut terminal =
        Terminal::explore(&home, "julia c=0.250000000001,0 iterations=1e9 --glyphs octant");
    terminal
        .expect("▱")
        .send("\t")
        .expect("Sierpinski")
        .expect_picture_of("sierpinski --glyphs octant");
    assert!(terminal.send("q").ended().success());
}

#[test]
fn an_idle_explorer_writes_nothing() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    terminal.send("+").finished_picture();
    terminal.expect("command copied").until("its frame", |terminal| terminal.shows_whole_frame());
    assert!(terminal.is_silent_for(Duration::from_millis(1200)));
}

#[test]
fn reset_is_offered_when_the_fractal_is_out_of_view() {
    let home = Home::new();
    for scene in ["mandelbrot", "koch", "fern", "snowflake", "tree", "coastline", "archipelago"] {
        let mut terminal = Terminal::explore(&home, scene);
        terminal.expect_picture_of(scene).expect_no("r reset");
        terminal.send("k".repeat(40)).expect("r reset").send("r").expect_no("r reset");
    }
    let inside = "mandelbrot center=0,0 radius=0.01";
    Terminal::explore(&home, inside)
        .expect("no detail")
        .expect_picture_of(inside)
        .expect_no("r reset");
}

#[test]
fn a_key_flies_from_inland_to_the_shore() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "coastline");
    terminal.send("*").expect("r reset").send("f").expect("on the shore").expect_no("r reset");
}
