//! Exports, bookmarks, and the command that returns to a scene.

use std::fs;

use nix::sys::signal::Signal;

use crate::support::{Home, PROGRAM, Setup, Terminal};
use crate::{ESC, LAST_SCENE, RIGHT};

fn files(home: &Home) -> Vec<String> {
    let mut names: Vec<String> = fs::read_dir(home.path(""))
        .unwrap()
        .map(|file| file.unwrap().file_name().to_string_lossy().into_owned())
        .collect();
    names.sort();
    names
}

/// The settings of a scene, whose words a real shell splits.
fn settings_of(home: &Home, scene: &str) -> serde_json::Value {
    let line = format!("{PROGRAM} info --json {scene}");
    serde_json::from_slice::<serde_json::Value>(
        &home.command("sh").args(["-c", &line]).output().unwrap().stdout,
    )
    .unwrap()["settings"]
        .clone()
}

#[test]
fn the_command_is_copied_and_printed_and_leads_back_whatever_the_title() {
    let home = Home::new();
    home.write("odd.toml", "kind = 'lsystem'\ntitle = \"it's $(touch x) `a`; *\"\naxiom = 'F'\nrules = ['F=F[+F]|F']\nstep = 2");
    for scene in ["odd.toml", "whirlpool", "whirlpool palette=#000000,#ff8800", "menger"] {
        let mut terminal = Terminal::explore(&home, scene);
        let copied = terminal.send(RIGHT).current_scene();
        let settings = settings_of(&home, &copied);
        terminal.until("the same settings in the saved scene", |_| {
            home.path(LAST_SCENE).exists() && settings_of(&home, LAST_SCENE) == settings
        });
        assert!(terminal.send("q").ended().success());
        let command = format!("selfsame {copied}");
        assert!(
            terminal.written.ends_with(format!("To return: {command}\r\n").as_bytes())
                && command.len() <= 400,
            "{command}"
        );
    }
    assert!(!home.path("x").exists());
}

#[test]
fn a_bookmark_is_in_the_gallery_and_an_export_carries_its_scene() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal
        .send("[Fmy coast\r")
        .expect("my coast is in the gallery")
        .send("Fmy coast\r")
        .expect("taken")
        .send("F../up\r")
        .expect("slash");
    terminal.send("E\r").expect("saved ifs-1.png");
    assert_eq!(home.json("info ifs-1.png")["settings"]["step"], 3);
    Terminal::explore(&home, "").send("omy co\r").expect("my coast  step 3").send(ESC);
}

#[test]
fn an_svg_has_a_shape_for_each_piece_and_its_words_stay_text() {
    let home = Home::new();
    home.write("a.toml", "kind = 'fbm'\ntitle = '</title><script>&'");
    home.output("render a.toml -o a.svg");
    let chart = home.read("a.svg");
    assert!(
        chart.contains("<title>&lt;/title&gt;&lt;script&gt;&amp;</title>")
            && chart.contains(">X(t)</text>")
            && chart.contains(">0.8</text>")
    );
    home.output("render sierpinski step=4 -o b.svg");
    assert_eq!(home.read("b.svg").matches("<polygon").count(), 81);
    home.output("render sierpinski compare=true -o sheet.svg");
    let sheet = home.read("sheet.svg");
    assert_eq!(sheet.matches("<polygon").count(), 1 + 3 + 9 + 27 + 81 + 243);
    assert!(sheet.contains(">5</text>") && !sheet.contains("<image"));
    for (scene, expected) in [("hilbert step=3", 63), ("fbm show=trail samples=500", 500)] {
        home.output(&format!("render {scene} -o c.svg --force"));
        let strokes = home
            .read("c.svg")
            .lines()
            .filter_map(|line| Some(line.split_once("points=")?.1.matches(',').count() - 1))
            .sum::<usize>();
        assert_eq!(strokes, expected, "{scene}");
    }
}

#[test]
fn a_film_has_what_space_plays_and_a_range_of_it_is_the_same_alone() {
    let home = Home::new();
    for (scene, frames) in [
        ("koch", 5),
        ("fern points=9", 10),
        ("tetrahedron step=1", 240),
        ("seahorse --frames 7", 7),
    ] {
        home.output(&format!("render {scene} --size 48x32 -o a.gif --force"));
        let mut decoder = gif::DecodeOptions::new()
            .read_info(fs::File::open(home.path("a.gif")).unwrap())
            .unwrap();
        assert_eq!(
            std::iter::from_fn(|| decoder.read_next_frame().unwrap().map(drop)).count(),
            frames,
            "{scene}"
        );
    }
    for scene in ["seahorse", "mandelbrot", "fbm", "planet"] {
        home.output(&format!("render {scene} --size 48x32 --frames 9 -o all.png --force"));
        home.output(&format!(
            "render {scene} --size 48x32 --frames 9 --range 6-7 -o part.png --force"
        ));
        let frame = |name: &str| fs::read(home.path(name)).unwrap();
        assert!(
            frame("all-0007.png") == frame("part-0007.png")
                && frame("all-0006.png") != frame("all-0007.png"),
            "{scene}"
        );
        assert!(!home.path("part-0005.png").exists() && !home.path("part-0008.png").exists());
    }
}

#[test]
fn a_tune_has_the_pitch_of_its_score_and_no_click() {
    let home = Home::new();
    home.output("render music notes=8 tempo=60 -o a.wav");
    home.output("render music notes=8 -o a.csv");
    let pitch: f64 =
        home.read("a.csv").lines().nth(1).unwrap().rsplit(',').next().unwrap().parse().unwrap();
    let read = |name: &str| {
        hound::WavReader::open(home.path(name))
            .unwrap()
            .into_samples::<i16>()
            .map(|sample| f64::from(sample.unwrap()))
            .collect::<Vec<_>>()
    };
    let samples = read("a.wav");
    let rises = samples[..22_050].windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
    assert!((2.0 * rises as f64 - 440.0 * ((pitch - 69.0) / 12.0).exp2()).abs() < 4.0);
    // The highest note's third partial bends a full wave by less than this, and a click by far more.
    assert!(samples.windows(3).all(|near| (near[0] - 2.0 * near[1] + near[2]).abs() < 2000.0));
    home.output("render noise -o b.wav");
    assert!(
        [samples, read("b.wav")]
            .iter()
            .all(|samples| samples[0].abs() + samples[samples.len() - 1].abs() < 2.0)
    );
}

#[test]
fn neither_a_full_disk_nor_an_interrupt_harms_the_file_or_leaves_another() {
    let home = Home::new();
    home.write("a.gif", "precious");
    let line = format!("{PROGRAM} render menger --size 200x200 --frames 9999 -o a.gif --force");
    let output =
        home.command("sh").args(["-c", &format!("ulimit -f 8; exec {line}")]).output().unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("a.gif"),
        "{output:?}"
    );
    let mut terminal =
        Terminal::start(&home, &line.split(' ').collect::<Vec<_>>(), Setup::default());
    terminal.until("bytes in the unfinished file", |_| {
        files(&home)
            .iter()
            .any(|name| name != "a.gif" && home.path(name).metadata().unwrap().len() > 0)
    });
    terminal.signal(Signal::SIGINT);
    assert_eq!(terminal.ending_signal(), Some(Signal::SIGINT));
    assert_eq!(
        (files(&home), home.read("a.gif")),
        (vec!["a.gif".to_owned()], "precious".to_owned())
    );
}

#[test]
fn a_png_has_the_labels_that_the_screen_has() {
    let home = Home::new();
    // Before the first hop there is nothing but the maps' numbers.
    home.output("render sierpinski method=chaos points=0 --size 300x300 -o a.png");
    let picture = image::open(home.path("a.png")).unwrap().into_rgb8();
    let inked = picture.enumerate_pixels().filter(|(.., color)| *color != picture.get_pixel(0, 0));
    let thirds: std::collections::BTreeSet<_> = inked.map(|(x, y, _)| (x / 100, y / 100)).collect();
    assert_eq!(thirds, [(0, 2), (1, 0), (2, 2)].into());
}

#[test]
fn the_film_of_a_whole_set_dives() {
    let home = Home::new();
    for scene in ["mandelbrot", "rabbit"] {
        home.output(&format!(
            "render {scene} --size 48x32 --frames 100 --range 100 -o {scene}.png"
        ));
        let last = home.json(&format!("info {scene}-0100.png"));
        let radius: f64 = last["settings"]["radius"].as_str().unwrap().parse().unwrap();
        assert!(radius < 0.1, "{scene}: {radius}");
    }
}

#[test]
fn a_line_of_steps_grows_as_thick_as_a_curve_in_a_large_picture() {
    let home = Home::new();
    home.output("render koch step=0 --size 2000x2000 -o a.png");
    let picture = image::open(home.path("a.png")).unwrap().into_luma8();
    // A line is a 330th of the picture wide, and may touch one more pixel.
    assert!((6..=7).contains(&(0..2000).filter(|&y| picture[(1000, y)][0] > 60).count()));
}

#[test]
fn a_chart_in_a_file_says_what_the_status_line_does() {
    let home = Home::new();
    for (scene, words) in [
        ("fbm hurst=0.3", "H = 0.30"),
        ("carpet measure=box", "in theory 1.893"),
        ("fbm compare=true --size 480x270", "H = 0.9"),
    ] {
        home.output(&format!("render {scene} -o a.svg --force"));
        assert!(home.read("a.svg").contains(words), "{scene}");
    }
}

#[test]
fn a_bookmark_opens_by_its_name_and_a_file_s_name_is_completed() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch step=2");
    terminal
        .send("Fmine\r")
        .expect("in the gallery")
        .send(":export 'two words.toml'\r")
        .expect("saved two words.toml");
    terminal.send("0").expect("step 0").send(":mine\r").expect("step 2");
    terminal
        .send("0")
        .expect("step 0")
        .send(":./tw\t")
        .expect(":./two words.toml")
        .send("\r")
        .expect("step 2");
    assert_eq!(home.json("info mine")["settings"]["step"], 2);
}

#[test]
fn a_long_export_shows_its_progress_whatever_keys_are_pressed() {
    let home = Home::new();
    // The export takes a hundred times as long as its first percent, which is all that this needs.
    let mut terminal = Terminal::explore(&home, "menger step=4");
    terminal
        .send(":save a.gif\r")
        .expect("writing a.gif")
        .send("[")
        .expect("step 3")
        .expect("writing a.gif")
        .expect("%");
}

#[test]
fn a_chart_s_text_grows_with_the_picture_and_is_dark_on_white() {
    let home = Home::new();
    // The height of the caption's dark pixels, in the top right corner.
    let caption_height = |width: u32, height: u32| {
        home.output(&format!(
            "render fbm palette=#ffffff,#ffc0c0 --size {width}x{height} -o a.png --force"
        ));
        let picture = image::open(home.path("a.png")).unwrap().into_luma8();
        let is_dark = |y: &u32| (width * 3 / 4..width).any(|x| picture[(x, *y)][0] < 90);
        (0..height / 10).filter(is_dark).count() as f64
    };
    let small = caption_height(800, 500);
    let large = caption_height(2400, 1500);
    assert!(small >= 12.0 && (2.6..3.4).contains(&(large / small)), "{small} {large}");
}
