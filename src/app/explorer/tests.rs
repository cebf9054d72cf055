//! The explorer without a terminal. Each test decides when the messages of other threads arrive,
//! and the clock stands still unless the test moves it.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::sync::mpsc::{self, Receiver};

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Cell;
use ratatui::layout::Size;
use tempfile::TempDir;

use super::*;
use crate::app::view;
use crate::formats::scenes::presets;
use crate::term::{Capabilities, Input, Key, LinkStats};

struct ExplorerHarness {
    explorer: Explorer,
    inbox: Receiver<Background>,
    folder: TempDir,
    now: Instant,
}

impl ExplorerHarness {
    fn new(preset: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (sender, inbox) = mpsc::channel();
        let mut setup = Setup::new(Ok(folder.path().join("config.toml")));
        let variables = HashMap::from([("TERM", "xterm-256color"), ("LANG", "C.UTF-8")]);
        setup.display.terminal =
            Capabilities::from_variables(|name| variables.get(name).map(ToString::to_string));
        let scene = presets::named(preset).unwrap().unwrap();
        let start = Start {
            scene,
            origin: Origin::Named,
            tabs: Vec::new(),
            inputs: Vec::new(),
            panel: StartPanel::Nothing,
            notice: None,
        };
        let explorer =
            Explorer::new(start, setup, move |message| drop(sender.send(message))).unwrap();
        Self { explorer, inbox, folder, now: Instant::now() }
    }

    /// `{}` stands for the test's folder.
    fn keys(&mut self, keys: &str) -> &mut Self {
        for character in keys.replace("{}", &self.folder.path().to_string_lossy()).chars() {
            let key = match character {
                '\r' => Key::Enter,
                '\t' => Key::Tab,
                '\x03' => Key::Ctrl('c'),
                character => Key::Char(character),
            };
            self.explorer.handle(Input::Key(key), self.now);
        }
        self
    }

    /// Delivers messages until the condition holds.
    fn until(&mut self, is_met: impl Fn(&Self) -> bool) -> &mut Self {
        self.explorer.advance(self.now);
        while !is_met(self) {
            let message = self.inbox.recv_timeout(Duration::from_secs(60));
            self.explorer
                .receive(message.unwrap_or_else(|_| unreachable!("{}", self.screen())), self.now);
            self.explorer.advance(self.now);
        }
        self
    }

    fn expect(&mut self, text: &str) -> &mut Self {
        self.until(|harness| harness.screen().contains(text))
    }

    fn rows(&self) -> Vec<String> {
        let Size { width, height } = self.explorer.window.size;
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        let frame = terminal.draw(|frame| view::draw(&self.explorer, frame, self.now)).unwrap();
        frame
            .buffer
            .content
            .chunks(width.into())
            .map(|row| row.iter().map(Cell::symbol).collect())
            .collect()
    }

    fn screen(&self) -> String {
        self.rows().concat()
    }

    fn value(&self, name: &str) -> String {
        let mut entries = self.explorer.scene().entries().into_iter();
        entries.find(|entry| entry.name == name).map(|entry| entry.shown).unwrap_or_default()
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }
}

#[test]
fn undo_redo_and_reset_go_through_whole_scenes() {
    let mut harness = ExplorerHarness::new("tree");
    let values = ["]]", "u", "U", "r", "u"].map(|keys| harness.keys(keys).value("step"));
    let step: u64 = ExplorerHarness::new("tree").value("step").parse().unwrap();
    assert_eq!(values, [2, 1, 2, 0, 2].map(|more| (step + more).to_string()));
    harness.keys("uuu").expect("There is nothing to undo.");
}

#[test]
fn each_family_keeps_its_scene_in_a_tab() {
    let mut harness = ExplorerHarness::new("mandelbrot");
    harness.keys(":iterations=77\r:preset:fern\r:preset:rabbit\ru");
    assert_eq!(harness.value("iterations"), "77");
    assert_eq!(
        harness.keys("\t\t").explorer.title(),
        presets::named("fern").unwrap().unwrap().title()
    );
}

#[test]
fn a_whole_animation_is_one_step_to_undo() {
    let mut harness = ExplorerHarness::new("tree");
    let before = harness.explorer.scene().clone();
    harness.keys(" ");
    for step in ["0", "1", "2"] {
        harness.until(|harness| harness.explorer.canvas.is_finished());
        assert_eq!(harness.value("step"), step);
        harness.now += Duration::from_secs(1);
    }
    assert_eq!(*harness.keys("u").explorer.scene(), before);
}

#[test]
fn only_a_changed_request_is_rendered_again() {
    let mut harness = ExplorerHarness::new("tree");
    harness.until(|harness| harness.explorer.canvas.is_finished());
    for (keys, is_finished) in [("?", true), ("?]u", true), ("]", false)] {
        let now = harness.now;
        harness.keys(keys).explorer.advance(now);
        assert_eq!(harness.explorer.canvas.is_finished(), is_finished, "{keys}");
    }
}

#[test]
fn a_picture_that_takes_longer_than_a_tick_is_drawn_before_the_next() {
    let mut harness = ExplorerHarness::new("mandelbrot");
    harness.until(|harness| harness.explorer.canvas.is_finished()).keys(" ");
    harness.now += Duration::from_secs(1);
    for _ in 0..3 {
        harness.explorer.advance(harness.now);
        assert!(!harness.explorer.canvas.is_finished());
        harness.now += Duration::from_millis(100);
        while !harness.explorer.canvas.is_finished() {
            harness.explorer.receive(harness.inbox.recv().unwrap(), harness.now);
        }
        harness.explorer.advance(harness.now);
        assert!(!harness.explorer.holds_screen(harness.now));
    }
}

#[test]
fn a_file_is_read_in_the_background_and_keys_typed_ahead_act_on_it() {
    let mut harness = ExplorerHarness::new("mandelbrot");
    harness.write("a.toml", "kind = 'tree'\nstep = 3");
    harness.write("a.map", "0 0 0\n255 0 0");
    harness.keys(":{}/a.toml\r]:palette={}/a.map\r]");
    assert_eq!(
        (harness.value("iterations"), harness.value("step")),
        ("auto".to_owned(), String::new())
    );
    harness.until(|harness| harness.value("step") == "5");
    assert_eq!(harness.value("palette"), "#000000,#ff0000");
}

#[test]
fn ctrl_c_never_waits_for_a_file_and_other_keys_only_briefly() {
    let mut harness = ExplorerHarness::new("tree");
    harness.write("a.csv", "1\n2\n");
    harness.keys(":{}/a.csv:1\r0");
    assert_ne!(harness.value("step"), "0");
    // The reader's message is never delivered, as if the file had no end.
    harness.now = Instant::now() + Duration::from_secs(1);
    harness.expect("reading a.csv:1");
    assert_eq!(harness.value("step"), "0");
    harness.keys(":{}/a.csv:1\r");
    harness.now = Instant::now().checked_sub(Duration::from_secs(1)).unwrap();
    assert_eq!(harness.keys("\x03").explorer.effects, [Effect::Quit]);
}

#[test]
fn tab_completes_a_path_when_the_folder_has_been_listed() {
    let mut harness = ExplorerHarness::new("mandelbrot");
    harness.write("mine.toml", "kind = 'tree'\nstep = 3");
    assert!(!harness.keys(":{}/mi\t").screen().contains("mine.toml"));
    harness.keys("\r").until(|harness| harness.value("step") == "3");
}

#[test]
fn the_command_is_that_of_the_scene_at_the_key() {
    let mut harness = ExplorerHarness::new("tree");
    assert!(harness.keys("0y]").explorer.effects.is_empty());
    harness.until(|harness| harness.value("step") == "1");
    assert_eq!(harness.explorer.effects, [Effect::Copy("selfsame tree step=0".to_owned())]);
}

#[test]
fn preferences_reach_the_file_in_the_order_of_their_keys() {
    let mut harness = ExplorerHarness::new("tree");
    harness.now += Duration::from_secs(3600);
    harness.keys("Tllll").until(|harness| !harness.explorer.files.tasks.is_writing());
    let config = fs::read_to_string(harness.folder.path().join("config.toml")).unwrap();
    assert_eq!(config, "glyphs = \"sextant\"\n");
}

#[test]
fn quitting_warns_once_of_an_unfinished_export() {
    let mut harness = ExplorerHarness::new("tree");
    assert!(harness.keys(":save {}/a.toml\rq").explorer.effects.is_empty());
    assert!(harness.screen().contains("still being written"));
    assert_eq!(harness.keys("q").explorer.effects, [Effect::Quit]);
}

#[test]
fn the_gallery_says_why_an_entry_cannot_be_drawn_whatever_its_file_is_called() {
    let mut harness = ExplorerHarness::new("tree");
    harness.write("a: b.par", "One { type=plasma }\nTwo { type=mandel }");
    let screen = harness.keys(":{}/a: b.par\r").expect("type is `plasma`").screen();
    assert!(!screen.contains("b.par"), "{screen}");
}

#[test]
fn a_slow_file_does_not_replace_a_scene_that_was_opened_after_it() {
    let mut harness = ExplorerHarness::new("mandelbrot");
    harness.write("a.toml", "kind = 'tree'");
    harness.now += Duration::from_secs(3600);
    harness.keys(":{}/a.toml\r:fbm\r");
    harness.until(|harness| harness.explorer.scene().info().name != "mandelbrot");
    assert_eq!(harness.explorer.scene().info().name, "fbm");
}

#[test]
fn a_palette_of_ones_own_keeps_its_place_among_the_named_ones() {
    let mut harness = ExplorerHarness::new("mandelbrot");
    let own = harness.keys(":palette=#0b0014,#f72585,#ffffff\r").value("palette");
    for keys in ["pP", "Pp", "p+pPP", &"p".repeat(11), &"P".repeat(11)] {
        assert_eq!(harness.keys(keys).value("palette"), own, "{keys}");
    }
    assert_eq!(harness.keys("P").value("palette"), "paper");
    assert_eq!(harness.keys(":preset:julia\r:palette=paper\rp").value("palette"), "dusk");
}

/// Each text stands once, over the presets that show it, so a changed label changes few lines. After a
/// deliberate change, `INSTA_UPDATE=always cargo test pins` rewrites them.
#[test]
fn pins_hold_the_status_and_the_keys_of_every_preset() {
    let mut pins: BTreeMap<&str, BTreeMap<String, Vec<&str>>> = BTreeMap::new();
    for name in presets::names() {
        let mut harness = ExplorerHarness::new(name);
        harness.explorer.window.size = Size::new(158, 40);
        let status =
            harness.until(|harness| harness.explorer.canvas.is_finished()).rows().split_off(38);
        let help = harness.keys("?").rows();
        let from_heading = help.iter().skip_while(|row| !row.contains("In this scene"));
        let inside = from_heading.map_while(|row| {
            let between_borders = row.split('│').max_by_key(|part| part.chars().count())?;
            Some(between_borders.chars().collect::<Vec<_>>())
        });
        let inside = inside.take_while(|row| row.iter().any(|&character| character != ' '));
        let entries = inside.flat_map(|row| [&row[..39], &row[39..]].map(String::from_iter));
        let texts = [("status", status[0].clone()), ("hints", status[1].clone())];
        for (pin, text) in texts.into_iter().chain(entries.map(|entry| ("help", entry))) {
            let words: Vec<&str> =
                text.split("  ").map(str::trim).filter(|part| !part.is_empty()).collect();
            pins.entry(pin).or_default().entry(words.join("  ")).or_default().push(name);
        }
    }
    for (pin, texts) in pins {
        let shown_by = |names: &[&str]| {
            if names.len() == presets::names().count() { "all".to_owned() } else { names.join(" ") }
        };
        let lines = texts
            .iter()
            .filter(|(text, _)| !text.is_empty())
            .map(|(text, names)| format!("{text}\n    {}", shown_by(names)));
        insta::with_settings!({omit_expression => true, prepend_module_to_snapshot => false}, {
            insta::assert_snapshot!(pin, lines.collect::<Vec<_>>().join("\n"));
        });
    }
}

impl ExplorerHarness {
    /// Holds a key as a terminal without releases sends it. It repeats for this many seconds.
    fn hold(&mut self, key: &str, seconds: f64, repeats_per_second: f64) -> &mut Self {
        let mut wait = Duration::from_millis(400);
        for _ in 0..=(seconds * repeats_per_second) as usize {
            self.keys(key).pass(wait);
            wait = Duration::from_secs_f64(repeats_per_second.recip());
        }
        self.pass(Duration::from_secs(1))
    }

    /// Opens a scene of another kind, which an I/O task does.
    fn open(&mut self, line: &str) -> &mut Self {
        let kind = self.explorer.scene().info().name;
        self.keys(&format!(":{line}\r"))
            .until(|harness| harness.explorer.scene().info().name != kind)
    }

    /// Lets time pass, while every picture takes none.
    fn pass(&mut self, time: Duration) -> &mut Self {
        let end = self.now + time;
        while self.until(|harness| harness.explorer.canvas.is_finished()).now < end {
            self.now = end.min(self.now + Duration::from_millis(10));
        }
        self
    }

    fn number(&self, name: &str) -> f64 {
        let entry = self.explorer.scene().entries().into_iter().find(|entry| entry.name == name);
        entry.unwrap().value.decimal().unwrap().to_f64()
    }
}

#[test]
fn a_held_zoom_has_one_speed_at_any_rate_of_repeat_and_is_one_step_of_undo() {
    for (scene, length) in [("mandelbrot center=0,1 radius=1", "radius"), ("fbm", "span")] {
        for rate in [12.0, 30.0, 60.0] {
            let mut harness = ExplorerHarness::new("tree");
            let before = harness.open(scene).pass(Duration::from_secs(1)).number(length);
            let [short, long] = [1.0, 3.0].map(|seconds| {
                let after = harness.hold("+", seconds, rate).number(length);
                assert!((harness.keys("u").number(length) - before).abs() < 1e-12);
                before / after
            });
            let per_second = (long / short).sqrt();
            assert!((4.0..8.0).contains(&per_second), "{scene} at {rate}: {per_second}");
        }
    }
}

#[test]
fn a_burst_counts_in_full_and_cancels_exactly() {
    let mut harness = ExplorerHarness::new("seahorse");
    let first = harness.explorer.scene().clone();
    let radius = harness.number("radius");
    assert!((radius / harness.keys(&"+".repeat(20)).number("radius") - 1024.0).abs() < 1e-6);
    assert_eq!(*harness.keys("llll").keys("hhhh").keys(&"-".repeat(20)).explorer.scene(), first);
}

#[test]
fn a_held_zoom_stops_before_a_void_and_a_further_press_goes_on() {
    let mut harness = ExplorerHarness::new("tree");
    // Only the cusp at ¼ is near, and it lies on the left.
    harness.open("mandelbrot center=0.55,0 radius=1.4").pass(Duration::from_secs(1));
    let screen = harness.hold("+", 3.0, 30.0).screen();
    assert!(screen.contains("the detail lies") && screen.contains("left"), "{screen}");
    let stopped = harness.number("radius");
    assert!((0.1..0.6).contains(&stopped), "{stopped}");
    assert!(harness.hold("+", 2.0, 30.0).number("radius") < stopped / 16.0);
}

#[test]
fn a_step_glides_on_a_fast_link_and_is_a_cut_in_cells_on_a_slow_one() {
    for (milliseconds, glides) in [(1, true), (100, false)] {
        let mut harness = ExplorerHarness::new("mandelbrot");
        let round_trip = Some(Duration::from_millis(milliseconds));
        harness.explorer.set_link_stats(LinkStats { round_trip, ..LinkStats::default() });
        let before = harness.pass(Duration::from_secs(1)).number("radius");
        let after = harness.keys("+").number("radius");
        let shown = [0, 50, 100].map(|milliseconds| {
            let harness = harness.pass(Duration::from_millis(milliseconds));
            harness.explorer.shown_view().unwrap().radius.to_f64()
        });
        assert!((shown[2] - after).abs() < 1e-12);
        assert_eq!(
            before > shown[0] && shown[0] > shown[1] && shown[1] > after,
            glides,
            "{shown:?}"
        );
    }
}
