//! Scene files and pictures: written, read again, and read as people save them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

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
        SCENE.chars().map(|letter| letter as u8).collect(),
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
const FROZEN: [(&str, usize); 2] = [("v1", 15), ("v1-additions", 14)];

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
fn a_scene_of_each_kind_of_version_one_keeps_every_setting() {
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
                assert_eq!(again.get(key), Some(value), "{folder}/{file}: {key}");
            }
        }
    }
}

#[test]
fn the_json_fields_of_version_one_are_all_there() {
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

    let (home, text) = (Home::new(), "kind = 'fbm'\ntitle = 'é β'");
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
