//! Where output goes, and what becomes of the files that are already there.

use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};

use crate::RIGHT;
use crate::support::{Home, PROGRAM, Setup, Terminal};

const CONFIG: &str = "config/selfsame/config.toml";
const PATH: &str = "render fbm samples=64";

fn mode(home: &Home, name: &str) -> u32 {
    home.path(name).metadata().unwrap().mode() & 0o777
}

fn expected(home: &Home) -> String {
    home.output(&format!("{PATH} -o plain.csv --force"));
    home.read("plain.csv")
}

#[test]
fn a_pipe_is_written_into_and_stays_a_pipe() {
    let home = Home::new();
    assert!(home.command("mkfifo").arg("p.csv").status().unwrap().success());
    for force in ["", "--force"] {
        let pipe = home.path("p.csv");
        let reader = std::thread::spawn(|| fs::read_to_string(pipe).unwrap());
        home.output(&format!("{PATH} -o p.csv {force}"));
        assert!(home.path("p.csv").metadata().unwrap().file_type().is_fifo());
        assert_eq!(reader.join().unwrap(), expected(&home));
    }
}

#[test]
fn links_are_followed_and_a_file_keeps_its_owner_and_mode() {
    let home = Home::new();
    home.write("data/old.csv", "longer than nothing".repeat(999));
    symlink("new.csv", home.path("data/second.csv")).unwrap();
    symlink("data/second.csv", home.path("dangling.csv")).unwrap();
    assert_eq!(home.run(&format!("{PATH} -o dangling.csv")).status, Some(2));
    home.output(&format!("{PATH} -o dangling.csv --force"));
    assert!(home.path("dangling.csv").is_symlink() && home.path("data/second.csv").is_symlink());
    assert_eq!(home.read("data/new.csv"), expected(&home));

    fs::hard_link(home.path("data/old.csv"), home.path("twin.csv")).unwrap();
    home.output(&format!("{PATH} -o twin.csv --force"));
    assert_eq!(home.read("data/old.csv"), expected(&home));

    // Only root can give a file away.
    let _ = chown(home.path("plain.csv"), Some(4321), Some(8765));
    fs::set_permissions(home.path("plain.csv"), Permissions::from_mode(0o604)).unwrap();
    let owner = || home.path("plain.csv").metadata().map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    expected(&home);
    assert_eq!((owner(), mode(&home, "plain.csv")), (before, 0o604));
}

#[test]
fn standard_output_gets_the_bytes_of_each_format() {
    let home = Home::new();
    for (scene, format) in [
        ("koch", "png"),
        ("koch", "svg"),
        ("koch", "gif"),
        ("koch", "csv"),
        ("koch", "toml"),
        ("music notes=4", "wav"),
        ("seahorse", "kfr"),
    ] {
        home.output(&format!("render {scene} --size 40x30 -o a.{format}"));
        let line = format!("render {scene} --size 40x30 -o - --format {format}");
        let piped = home.command(PROGRAM).args(line.split(' ')).output().unwrap();
        assert!(piped.stdout == fs::read(home.path(&format!("a.{format}"))).unwrap(), "{line}");
    }
    assert!(home.run("render koch -o -").err.contains("--format png") && !home.path("-").exists());
    let words = [PROGRAM, "render", "koch", "-o", "-", "--format", "png"];
    Terminal::start(&home, &words, Setup::default()).expect("would garble the terminal");
    let cut = format!("'{PROGRAM}' render fbm samples=99999 -o - --format csv | head -1");
    let cut = home.command("bash").args(["-o", "pipefail", "-c", &cut]).output().unwrap();
    assert!(cut.status.success() && cut.stderr.is_empty() && cut.stdout == b"t,x\n");
}

#[test]
fn a_place_that_cannot_be_written_is_refused_before_any_work() {
    let home = Home::new();
    let long = format!("{}.png", "n".repeat(300));
    for (path, words) in [(long.as_str(), "too long"), ("/proc/a.png", "folder")] {
        for frames in [&[][..], &["--frames", "9"]] {
            // This picture would take days.
            let endless = [PROGRAM, "render", "mandelbrot", "radius=1e-10000", "iterations=2e9"];
            let line = [&endless[..], &["-o", path], frames].concat();
            let mut terminal =
                Terminal::start(&home, &line, Setup { size: (500, 9), ..Setup::default() });
            assert!(!terminal.expect(words).ended().success());
        }
    }
}

#[test]
fn a_read_only_configuration_is_left_alone_with_a_word() {
    let home = Home::new();
    home.write(CONFIG, "# mine\r\n");
    Terminal::explore(&home, "koch")
        .send(format!("T{RIGHT}"))
        .until("the choice", |_| home.file_contains(CONFIG, " = "));
    let kept = home.read(CONFIG);
    assert_eq!(kept.matches("\r\n").count(), 2, "{kept}");
    fs::set_permissions(home.path(CONFIG), Permissions::from_mode(0o444)).unwrap();
    Terminal::explore(&home, "koch").send(format!("T{RIGHT}")).expect("read-only");
    assert_eq!(home.read(CONFIG), kept);
}

#[test]
fn our_folders_are_private_and_are_cleared_of_what_a_killed_program_left() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal.send("Fone\r").expect("one is in the gallery");
    let left = "config/selfsame/bookmarks/.selfsame-Zz09aB";
    home.write(left, "half a scene");
    terminal.send("Ftwo\r").expect("two is in the gallery").send("q").ended();
    assert!(!home.path(left).exists());
    for folder in ["config/selfsame", "config/selfsame/bookmarks", "state/selfsame"] {
        assert_eq!(mode(&home, folder), 0o700, "{folder}");
    }
}

#[test]
fn a_long_command_names_a_file_and_says_so_or_else_is_printed_whole() {
    let home = Home::new();
    let about = "word".repeat(120);
    let line = format!("koch about={about}");
    Terminal::explore(&home, &line).send("y").expect("too long for a command");
    home.write("blocked", "a file where the folder should be");
    let blocked = home.path("blocked").to_string_lossy().into_owned();
    let setup =
        Setup { variables: &[("XDG_STATE_HOME", &blocked)], size: (600, 24), ..Setup::default() };
    let mut terminal = Terminal::explore_in(&home, &line, setup);
    assert!(terminal.send("q").ended().success());
    assert!(
        terminal.text().contains(&format!("To return: selfsame {line}")),
        "{}",
        terminal.text()
    );
}
