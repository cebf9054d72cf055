//! The colour panel, and palettes of one's own.

use crate::support::{Home, Terminal};
use crate::{DOWN, LEFT, RIGHT};

fn palette(home: &Home, name: &str) -> serde_json::Value {
    home.json(&format!("info koch palette={name}"))["settings"]["palette"].clone()
}

#[test]
fn looks_colourings_relief_and_palettes_are_chosen_by_name() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "");
    terminal.send("X").expect("look        classic").expect("▸dusk").expect("glacier");
    terminal.send(RIGHT).expect("look        silk");
    assert_eq!(terminal.current_scene(), "mandelbrot coloring=stripes relief=1");
    terminal
        .send([DOWN, LEFT, DOWN, LEFT, DOWN, RIGHT].concat())
        .expect("▸ember")
        .expect("your own");
    terminal.send("X").expect_picture_of("mandelbrot coloring=bands relief=0.9 palette=ember");
}

#[test]
fn stops_are_moved_recoloured_added_and_deleted() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch palette=#000000,#808080,#ffffff");
    terminal.send(["X", DOWN, DOWN, RIGHT].concat()).expect("2 of 3  #808080");
    terminal.send(["\r#ff0000\r", DOWN, LEFT].concat()).expect("position    0.48");
    assert!(terminal.current_scene().contains("#000000@0,#ff0000@0.48,#ffffff@1"));
    // Red has a hue of 29 degrees in Oklab.
    terminal.send([DOWN, &RIGHT.repeat(10)].concat()).expect("hue         149");
    terminal.send(LEFT.repeat(10)).expect("#ff0000");
    terminal.send("a").expect("3 of 4").expect("position    0.74").send("ddd").expect("2 of 2");
    terminal.send("uuu").expect("#ffffff");
}

#[test]
fn a_random_palette_is_kept_by_name_and_then_serves_everywhere() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    let first = terminal.send("Xn").current_scene();
    let scene = terminal.send("n").current_scene();
    assert_ne!(first, scene);
    terminal.send("sdusk\r").expect("is built in").send("s../x\r").expect("needs a short name");
    terminal.send("sMine\r").expect("kept as palette=mine").expect("▸mine");
    terminal.send("nsmine\r").expect(":keep-palette! mine");

    let colors = palette(&home, "mine");
    let colors: Vec<&str> =
        colors.as_array().unwrap().iter().map(|color| color.as_str().unwrap()).collect();
    assert!(colors.len() == 8 && scene.contains(&colors.join(",")), "{scene}");
    let mut later = Terminal::explore(&home, "koch palette=paper");
    later.send("X").expect("mine").send("Xp").expect("palette mine");
    later.send("p").expect("palette dusk").send(":mine\r");
    assert_eq!(later.current_scene(), scene);
}

#[test]
fn a_fault_in_a_palette_is_named_with_its_place() {
    let home = Home::new();
    home.write("config/selfsame/palettes/bad.toml", "\npalette = ['#000000@0.5', '#ffffff@0.2']");
    for (settings, message) in [
        ("palette=bad", "bad.toml:2: colour 2 of the palette is `#ffffff@0.2`"),
        ("palette=#000000,#ffffff@1", "Give all colours a position or none"),
        ("palette=#000000@0,#ffffff@nan", "rising from 0 to 1"),
        ("palette=dusc", "Did you mean `dusk`?"),
    ] {
        let output = home.run(&format!("info koch {settings}"));
        assert!(output.status == Some(2) && output.err.contains(message), "{}", output.err);
    }
}
