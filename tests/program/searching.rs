//! The search after `:`.

use crate::support::{Home, Terminal};
use crate::{DOWN, ESC, UP};

#[track_caller]
fn expect_row<'a>(terminal: &'a mut Terminal, words: &[&str]) -> &'a mut Terminal {
    let has_words = |line: &str| words.iter().all(|word| line.contains(word));
    terminal.until(&words.join(", "), |terminal| terminal.text().lines().any(has_words))
}

#[test]
fn actions_values_and_looks_are_found_with_their_keys_and_enter_runs_them() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    expect_row(terminal.send(":stripes"), &["coloring=stripes", " c "]).send("\r");
    expect_row(terminal.send(":relie"), &["relief", " 7 ", "on or off"]).send("\r");
    assert_eq!(terminal.current_scene(), "mandelbrot coloring=stripes relief=1");
    expect_row(terminal.send(":undo"), &["undo", " u "]).send("\r");
    assert_eq!(terminal.current_scene(), "mandelbrot coloring=stripes");
    terminal.send(":embossed metal\r");
    assert_eq!(terminal.current_scene(), "mandelbrot coloring=stripes relief=1 palette=gold");
}

#[test]
fn a_setting_is_found_by_its_description_and_then_lists_its_values() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    terminal.send(":shape that lights\r").expect(":trap=").expect("trap=origin");
    terminal.send([DOWN, "\r"].concat());
    assert_eq!(terminal.current_scene(), "mandelbrot trap=circle");
    terminal.send([":", UP].concat()).expect(":trap=circle");
}

#[test]
fn presets_bookmarks_and_lessons_are_found_by_plain_words() {
    let home = Home::new();
    home.write("config/selfsame/bookmarks/my shore.toml", "kind = 'coastline'\ntitle = 'Mine'");
    let mut terminal = Terminal::explore(&home, "");
    terminal.send(":3d\r").expect("Menger sponge  step");
    expect_row(terminal.send(":my sh"), &["my shore", "bookmark"]).send("\r").expect("Mine");
    terminal.send(":lesson rough\r").expect("Roughness, 1 of 5");
}

#[test]
fn a_name_means_a_file_a_bookmark_or_a_preset_before_it_means_an_action() {
    let home = Home::new();
    home.write("undo", "kind = 'fbm'\ntitle = 'A file'");
    home.write("config/selfsame/bookmarks/reset.toml", "kind = 'fbm'\ntitle = 'A bookmark'");
    home.write("config/selfsame/bookmarks/quartz.toml", "kind = 'fbm'");
    let mut terminal = Terminal::explore(&home, "");
    terminal.send(":formula\r").expect("Your formula");
    terminal.send(":undo\r").expect("A file").send(":reset\r").expect("A bookmark");
    terminal.send(":relief\r").expect("`relief` does nothing in this scene");
    terminal.send(":xyzzy\r").expect("no preset, bookmark or file is called `xyzzy`");
    assert!(terminal.send(":q").expect("quartz").send("\r").ended().success());
}

#[test]
fn tab_on_an_empty_line_lists_what_it_steps_through() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    terminal.send(":\t").expect(":center=");
    expect_row(&mut terminal, &["radius=", "Half of the picture"]).send("\t").expect(":radius=");
    terminal.send([ESC, ":sponge\t"].concat()).expect(":menger");
}

#[test]
fn a_video_is_exported_from_the_search_or_from_the_list_of_formats() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "cantor");
    terminal.send(":video\r").expect(":save ifs-1.gif").send(" 40x30\r").expect("saved ifs-1.gif");
    expect_row(terminal.send("E"), &["ifs-2.mp4", "video"]);
    terminal.send([DOWN, "\r"].concat()).expect("saved ifs-2.svg");
}

#[test]
fn a_quoted_name_is_a_file_s_and_a_click_beside_the_rows_chooses_none() {
    let home = Home::new();
    home.write("zoom in", "kind = 'fbm'\ntitle = 'A file'");
    let mut terminal = Terminal::explore(&home, "");
    terminal.send(":'zoom in'\r").expect("A file");
    terminal.send(":save plain\x1b[<0;30;23M\x1b[<0;30;23m\r").expect("saved plain.toml");
}

#[test]
fn everyday_words_find_what_they_mean_and_a_guess_is_not_run() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    terminal.send(":iterations 77\r").expect("77 it");
    for (words, line) in [("export a video", "gif"), ("movie", "gif"), ("screenshot", "png")] {
        terminal.send(format!(":{words}\r")).expect(&format!(":save mandelbrot-1.{line}"));
        terminal.send(ESC).expect_no(":save");
    }
    terminal.send(":zoom 100\r").expect("no preset, bookmark or file");
    assert_eq!(terminal.current_scene(), "mandelbrot iterations=77");
    assert!(terminal.send(":exit\r").ended().success());
}
