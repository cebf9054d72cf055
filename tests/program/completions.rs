//! The completions, in the shells themselves.

use crate::support::{Home, PROGRAM, Setup, Terminal};

/// What is typed after the program's name, and the word that its end becomes.
const CASES: [(&str, &str); 9] = [
    ("myb", "mybook"),
    ("render myb", "mybook"),
    ("rend", "render"),
    ("seah", "seahorse"),
    ("render seah", "seahorse"),
    ("render koch --forc", "--force"),
    ("demo cop", "copier"),
    ("measure hu", "hurst"),
    ("--colors tr", "truecolor"),
];

fn with_script(shell: &str) -> Home {
    let home = Home::new();
    home.write("_selfsame", home.output(&format!("completions {shell}")));
    // A name is never run as a command.
    for name in ["mybook", "$(touch ran)"] {
        crate::bookmarks::bookmark(&home, name);
    }
    std::fs::create_dir(home.path("bin")).unwrap();
    std::os::unix::fs::symlink(PROGRAM, home.path("bin/selfsame")).unwrap();
    home
}

fn answers(shell: &str, script: impl Fn(&str) -> String) {
    let home = with_script(shell);
    for (words, expected) in CASES {
        let script = format!("export PATH=\"$PWD/bin:$PATH\"; source _selfsame; {}", script(words));
        let output = home.command(shell).args(["-c", &script]).output().unwrap();
        let offered = String::from_utf8_lossy(&output.stdout);
        assert_eq!(offered.split_whitespace().next(), Some(expected), "{words}");
    }
    assert!(!home.path("ran").exists());
}

#[test]
fn bash_completes_commands_presets_lessons_and_values() {
    answers("bash", |words| {
        format!(
            "COMP_WORDS=(selfsame {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _selfsame selfsame ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD - 1]}}; echo ${{COMPREPLY[*]}}"
        )
    });
}

#[test]
fn bash_offers_bookmarks_only_where_a_scene_can_stand() {
    let script = "export PATH=\"$PWD/bin:$PATH\"; source _selfsame; COMP_WORDS=(selfsame demo ''); COMP_CWORD=2; _selfsame selfsame '' demo; echo ${COMPREPLY[*]}";
    let home = with_script("bash");
    let offered =
        String::from_utf8(home.command("bash").args(["-c", script]).output().unwrap().stdout)
            .unwrap();
    assert!(offered.contains("copier") && !offered.contains("mybook"), "{offered}");
    assert!(!home.read("_selfsame").contains("__scene__"));
}

#[test]
#[ignore = "needs fish"]
fn fish_completes_them() {
    answers("fish", |words| format!("complete -C 'selfsame {words}'"));
}

#[test]
#[ignore = "needs zsh"]
fn zsh_completes_them_and_files() {
    let home = with_script("zsh");
    home.write("mine.toml", "");
    let mut terminal = Terminal::start(&home, &["zsh", "-f"], Setup::default());
    terminal
        .send("PATH=$PWD/bin:$PATH; fpath=($PWD $fpath); autoload compinit; compinit -u -D; PS1=$((6 * 7))'> '\r")
        .expect("42>");
    for (words, expected) in
        CASES.into_iter().chain([("mine", "mine.toml"), ("info mine", "mine.toml")])
    {
        let head = &words[..words.rfind(' ').map_or(0, |space| space + 1)];
        terminal
            .send(format!("\x15selfsame {words}\t"))
            .expect(&format!("42> selfsame {head}{expected}"));
    }
}
