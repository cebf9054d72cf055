//! Bookmarks work wherever presets do, and no new preset hides what a user has.

use crate::ESC;
use crate::support::{Home, Terminal};

pub fn bookmark(home: &Home, name: &str) {
    let text = format!("# mine\nkind = \"fbm\"\nhurst = 0.25\ntitle = \"{name}\"\n");
    home.write(&format!("config/selfsame/bookmarks/{name}.toml"), text);
}

fn kind(home: &Home, name: &str) -> String {
    home.json(&format!("info {name}"))["settings"]["kind"].as_str().unwrap().to_owned()
}

#[test]
fn a_bookmark_is_listed_completed_suggested_and_shown_in_a_tour() {
    let home = Home::new();
    bookmark(&home, "rough");
    let row = home.json("list").as_array().unwrap().last().unwrap().clone();
    assert_eq!(
        row,
        serde_json::json!({"name": "rough", "kind": "fbm", "title": "rough", "bookmark": true})
    );
    assert!(home.run("info rouhg").err.contains("Did you mean `rough`?"));
    home.write("talks/a.toml", "[[page]]\nscene = 'rough'");
    assert!(home.output("demo talks/a.toml").contains("X(t)"));
    Terminal::explore(&home, "koch").send(":roug\t\r").expect("H = 0.25");
}

#[test]
fn a_name_is_a_file_or_else_a_bookmark_or_else_a_preset() {
    let home = Home::new();
    assert_eq!(kind(&home, "meadow"), "lsystem");
    for name in ["meadow", "fern"] {
        bookmark(&home, name);
    }
    let kinds = ["meadow", "preset:meadow", "fern", "preset:fern"].map(|name| kind(&home, name));
    assert_eq!(kinds, ["fbm", "lsystem", "fbm", "ifs"]);
    let mut terminal = Terminal::explore(&home, "preset:meadow");
    assert_eq!(terminal.current_scene(), "preset:meadow");
    terminal.send(":meadow\r").expect("H = 0.25");
    home.write("meadow", "kind = 'tree'");
    assert_eq!(["meadow", "bookmark:meadow"].map(|name| kind(&home, name)), ["tree", "fbm"]);
    assert_eq!(home.output("list --bookmarks"), "fern\nbookmark:meadow\n");
}

#[test]
fn what_is_built_in_gets_its_presets_whatever_the_user_has() {
    let home = Home::new();
    let lines = ["", "demo", "demo preset:similarity", "demo copier"];
    let usual = lines.map(|line| home.output(line));
    for preset in home.json("list").as_array().unwrap() {
        bookmark(&home, preset["name"].as_str().unwrap());
    }
    for file in ["demo", "similarity"] {
        home.write(file, "[[page]]\nscene = 'preset:fbm'");
    }
    assert_eq!(lines.map(|line| home.output(line)), usual);
    assert!(home.output("demo similarity").contains("X(t)"));
}

#[test]
fn the_gallery_renames_and_deletes_bookmarks_but_only_when_told_to() {
    let home = Home::new();
    let names = || home.output("list --bookmarks");
    for name in ["qqa", "qqb"] {
        bookmark(&home, name);
    }
    let mut terminal = Terminal::explore(&home, "koch");
    terminal.send("oqqa").expect("rename").send("\x12\x15qqb\r").expect("already a bookmark");
    terminal.send("\x12calm sea\r").expect("renamed to calm sea");
    assert_eq!(names(), "calm sea\nqqb\n");
    let text = home.read("config/selfsame/bookmarks/calm sea.toml");
    assert_eq!(text, "# mine\nkind = \"fbm\"\nhurst = 0.25\ntitle = \"calm sea\"\n");
    terminal.send("\x18").expect("for good?").send(ESC).expect_no("for good?");
    terminal.send("\x18").expect("for good?").send("y").expect("deleted calm sea");
    assert_eq!(names(), "qqb\n");
}
