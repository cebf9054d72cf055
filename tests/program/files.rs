//! Scene files and pictures: written, read again, and read as people save them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::support::images::mean_error;
use crate::support::{Home, PROGRAM, Setup, Terminal};

const SCENE: &str = "kind = \"ifs\"\ntitle = \"Étoile\"\nmaps = [\n  [\"1/3\", 0, 0, \"1/3\", 0, 0],\n  [0.5, 0, 0, 0.5, 1, 1],\n]\n";

#[test]
fn a_scene_comes_back_whole_from_toml_and_from_png() {
    let home = Home::new();
    let scenes = [
        "julia center=0.100000000000000000000000000001,-0.2 palette=#000000,#ff8000",
        "fern seed=18446744073709551615 points=99",
        "fbm show=increments span=0.25",
    ];
    for scene in scenes {
        for file in ["a.toml", "a.png"] {
            home.output(&format!("render {scene} --size 40x30 -o {file} --force"));
            assert_eq!(home.json(&format!("info {file}")), home.json(&format!("info {scene}")));
        }
    }
}

#[test]
fn a_png_holds_the_picture_that_the_library_draws() {
    let home = Home::new();
    home.output("render rabbit --size 50x20 -o a.png");
    let file = std::io::Cursor::new(fs::read(home.path("a.png")).unwrap());
    let mut pixels = vec![0; 50 * 20 * 3];
    png::Decoder::new(file).read_info().unwrap().next_frame(&mut pixels).unwrap();
    assert_eq!(pixels, selfsame::Scene::open("rabbit").unwrap().render(50, 20).unwrap().rgb());
}

#[test]
fn a_file_is_replaced_only_by_force() {
    let home = Home::new();
    home.write("mine.csv", "precious");
    let refused = home.run("render koch -o mine.csv");
    assert!(refused.status == Some(2) && refused.err.contains("--force"), "{refused:?}");
    assert_eq!(home.read("mine.csv"), "precious");
    home.output("render koch --size 3x1 -o mine.csv --force");
    assert_eq!(home.read("mine.csv").split(',').count(), 3);
    assert_eq!(fs::read_dir(home.path("")).unwrap().count(), 1);
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let home = Home::new();
    home.write("clean.toml", SCENE);
    let expected = home.json("info clean.toml");
    assert_eq!(expected["settings"]["title"], "Étoile");
    let variants: [Vec<u8>; 6] = [
        SCENE.replace("= ", "=\u{a0}").replace("ifs", "IFS").into(),
        format!("\u{feff}{}", SCENE.replace('\n', "\r\n")).into(),
        SCENE.replace('\n', "\r").into(),
        format!("\n\n{SCENE}\x1a").into(),
        SCENE.chars().map(|character| character as u8).collect(),
        format!("\u{feff}{SCENE}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        home.write("saved.toml", bytes);
        assert_eq!(home.json("info saved.toml"), expected, "variant {index}");
    }
    assert_eq!(
        home.json("list clean.toml"),
        json!([{"name": "clean", "kind": "ifs", "title": "Étoile"}])
    );
}

/// The samples in `tests/formats` are frozen. A new version of a format gets a new folder.
#[test]
fn files_of_version_one_open_whole() {
    let home = Home::new();
    let folder = frozen("v1");
    for name in ["mandelbrot.toml", "julia.toml", "ifs.toml", "fbm.toml", "julia.png"] {
        fs::copy(folder.join(name), home.path(name)).unwrap();
        let stated: toml::Table =
            fs::read_to_string(folder.join(name).with_extension("toml")).unwrap().parse().unwrap();
        let settings = &home.json(&format!("info {name}"))["settings"];
        for (key, value) in stated.iter().filter(|(key, _)| *key != "version") {
            assert_eq!(settings[key], json!(value), "{name}: {key}");
        }
    }
    home.write("config/selfsame/config.toml", fs::read(folder.join("config.toml")).unwrap());
    let output = home.run("render mandelbrot --size 20x6");
    assert!(
        output.err.is_empty() && output.out.is_ascii() && output.out.contains("8;5;"),
        "{output:?}"
    );
    assert_eq!(home.json("info fern")["settings"]["palette"], "colorblind");
}

/// Each folder of frozen samples, and the number of scenes in its `kinds`.
const FROZEN: [(&str, usize); 3] = [("v1", 15), ("v1-additions", 14), ("v2", 3)];

fn frozen(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats").join(path)
}

/// A home with the frozen scene of each kind in `kinds`.
fn with_frozen_kinds(folder: &str) -> Home {
    let home = Home::new();
    for file in fs::read_dir(frozen(folder).join("kinds")).unwrap().map(Result::unwrap) {
        home.write(
            &format!("kinds/{}", file.file_name().display()),
            fs::read(file.path()).unwrap(),
        );
    }
    home
}

#[test]
fn a_frozen_scene_of_each_kind_keeps_every_setting() {
    for (folder, count) in FROZEN {
        let home = with_frozen_kinds(folder);
        let files: Vec<_> = fs::read_dir(home.path("kinds"))
            .unwrap()
            .map(|file| format!("kinds/{}", file.unwrap().file_name().display()))
            .collect();
        assert_eq!(files.len(), count);
        for file in files {
            home.output(&format!("render {file} -o again.toml --force"));
            let [stated, again] =
                [&file, "again.toml"].map(|name| home.read(name).parse::<toml::Table>().unwrap());
            for (key, value) in stated.iter().filter(|(key, _)| *key != "version") {
                // What was a formula's default bailout in version 1 is now called auto.
                let is_renamed = folder != "v2"
                    && key == "bailout"
                    && value.as_integer() == Some(2)
                    && again[key].as_str() == Some("auto");
                assert!(again.get(key) == Some(value) || is_renamed, "{folder}/{file}: {key}");
            }
        }
    }
}

#[test]
fn the_frozen_json_fields_are_all_there() {
    for (folder, _) in FROZEN {
        let home = with_frozen_kinds(folder);
        let text = fs::read_to_string(frozen(folder).join("fields.json")).unwrap();
        for (command, fields) in
            serde_json::from_str::<BTreeMap<String, Vec<String>>>(&text).unwrap()
        {
            let output = home.json(&command);
            for field in fields {
                assert!(
                    output.get("facts").unwrap_or(&output).get(&field).is_some(),
                    "{command}: {field}"
                );
            }
        }
    }
}

/// The pictures were drawn by the last release of version 1, from scenes that version 2 would read
/// otherwise.
#[test]
fn what_version_one_drew_is_drawn_again() {
    let home = Home::new();
    let folder = frozen("v1-migrated");
    let assert_same = |name: &str, drawn: &str| {
        let [then, now] =
            [folder.join(name), home.path(drawn)].map(|path| image::open(path).unwrap().to_rgb8());
        assert!(mean_error(&then, &now) < 0.2, "{name}: {}", mean_error(&then, &now));
    };
    for name in ["cases.png", "joined.png", "smooth.png", "bands.png", "usual.png", "stretched.png"]
    {
        fs::copy(folder.join(name), home.path(name)).unwrap();
        home.output(&format!("render {name} -o new.toml --force"));
        home.output("render new.toml --size 64x48 -o new.png --force");
        assert_same(name, "new.png");
    }
    fs::copy(folder.join("tour.toml"), home.path("tour.toml")).unwrap();
    home.output("demo tour.toml --size 64x48 --fps 2 -o tour.png");
    for name in ["tour-0001.png", "tour-0004.png"] {
        assert_same(name, name);
    }
}

#[test]
fn a_tour_and_the_resumed_scenes_of_version_two_open_whole() {
    let home = Home::new();
    home.write("tour.toml", include_str!("../formats/v2/tour.toml"));
    Terminal::explore(&home, "demo tour.toml").expect("Cantor's set.").expect("8 segments");
    for name in ["last.toml", "tabs/mandelbrot.toml", "recent/1798868000-1-0.toml"] {
        home.write(
            &format!("state/selfsame/{name}"),
            fs::read(frozen("v2/state").join(name)).unwrap(),
        );
    }
    let mut terminal = Terminal::explore(&home, "--resume");
    terminal.expect("8 segments").send("\x1b[Z".repeat(4)).expect("c*sin(z)");
    terminal.send("orecent\r").expect("z=pixel");
}

#[test]
fn no_input_is_replaced_by_what_is_made_of_it() {
    let home = Home::new();
    home.output("render koch --size 200x100 -o m.png");
    home.output("render fbm samples=64 -o a.csv");
    home.output("render seahorse -o a.kfr");
    image::open(home.path("m.png")).unwrap().save(home.path("scan.png")).unwrap();
    fs::hard_link(home.path("m.png"), home.path("twin.png")).unwrap();
    std::os::unix::fs::symlink("m.png", home.path("link.toml")).unwrap();
    let contents =
        || ["m.png", "a.csv", "a.kfr", "scan.png"].map(|name| fs::read(home.path(name)).unwrap());
    let before = contents();
    for line in [
        "measure box m.png -o m.png",
        "measure box scan.png m.png -o ./twin.png",
        "measure box m.png --save-mask m.png",
        "fit m.png -o link.toml",
        "render a.csv -o a.csv",
        "render a.csv:x -o a.csv",
        "render a.kfr -o a.kfr",
        "render scan.png -o scan.png",
        "render fern start=scan.png -o scan.png",
    ] {
        let output = home.run(&format!("{line} --force"));
        assert!(
            output.status == Some(2) && output.err.contains("also an input"),
            "{line}: {}",
            output.err
        );
    }
    assert!(home.run("measure box koch -o b.png --save-mask ./b.png").err.contains("same file"));
    Terminal::explore(&home, "a.csv").send(":save! a.csv\r").expect("also an input");
    assert!(contents() == before);
    // The new picture holds the scene too, so nothing is lost.
    home.output("render m.png step=2 -o m.png --force");
}

#[test]
fn the_additions_to_lessons_and_the_configuration_open_whole() {
    let home = Home::new();
    home.write("lesson.toml", include_str!("../formats/v1-additions/lesson.toml"));
    home.write("config/selfsame/config.toml", include_str!("../formats/v1-additions/config.toml"));
    assert_eq!(home.json("info fern")["settings"]["palette"], "paper");
    Terminal::start(&home, &[PROGRAM, "demo", "lesson.toml"], Setup::default())
        .expect("Collage theorem.")
        .expect("The attractor is near the target.")
        .send("\t")
        .expect("and then waits.")
        .expect("r = 3.2")
        .send("\t")
        .expect("It finds the maps.")
        .expect("ε/");
}

#[test]
fn a_lesson_of_version_one_opens_whole() {
    let home = with_frozen_kinds("v1");
    home.write("lesson.toml", include_str!("../formats/v1/lesson.toml"));
    let mut terminal = Terminal::explore(&home, "demo lesson.toml");
    terminal
        .expect("At your pace, 1 of 2")
        .expect("A young tree.")
        .expect("Try: press ] to let it grow.")
        .expect("step 3");
    terminal
        // Space pauses the page before its first step.
        .send("\t ")
        .expect("It builds itself.")
        .expect("step 0")
        .send(" ")
        .expect("step 4")
        .send("\t")
        .expect_no("At your pace");
}

#[test]
fn a_png_opens_as_its_scene_wherever_its_text_has_been_moved() {
    use png::text_metadata::{ITXtChunk, TEXtChunk, ZTXtChunk};

    let home = Home::new();
    let text = "kind = 'fbm'\ntitle = 'é β'";
    let as_latin1: String = text.bytes().map(char::from).collect();
    for chunk in 0..3 {
        let file = std::fs::File::create(home.path("a.png")).unwrap();
        let mut writer = png::Encoder::new(file, 1, 1).write_header().unwrap();
        writer.write_image_data(&[0]).unwrap();
        match chunk {
            0 => writer.write_text_chunk(&ITXtChunk::new("selfsame", text)),
            1 => writer.write_text_chunk(&TEXtChunk::new("selfsame", &as_latin1)),
            _ => writer.write_text_chunk(&ZTXtChunk::new("selfsame", &as_latin1)),
        }
        .unwrap();
        writer.finish().unwrap();
        assert_eq!(home.json("info a.png")["settings"]["title"], "é β");
    }
}

#[test]
fn what_another_program_has_or_lacks_is_named() {
    let home = Home::new();
    home.write("a.flame", "<flames><flame name='a'/></flames>");
    home.write("a.upr", "a {\nfractal:\n title=\"a\"\n}");
    home.write("a.gpl", "GIMP Palette\n0 0 32 navy\n255 204 102");
    for (file, words) in
        [("a.flame", "fractal flame"), ("a.upr", "Ultra Fractal"), ("a.gpl", "palette=FILE")]
    {
        let output = home.run(&format!("info {file}"));
        assert!(output.status == Some(2) && output.err.contains(words), "{}", output.err);
    }
    assert_eq!(
        home.json("info koch palette=a.gpl")["settings"]["palette"],
        serde_json::json!(["#000020", "#ffcc66"])
    );
    assert!(home.run("render ship power=7 -o s.kfr").err.contains("only powers 2 to 5"));
    assert_eq!(home.run("render ship power=5 -o s.kfr --force").err, "");
    home.write("s.kfr", home.read("s.kfr") + "Ratio: 90");
    let stretched = home.run("info s.kfr");
    assert!(stretched.status == Some(0) && stretched.err.contains("Ratio is `90`"));
}
