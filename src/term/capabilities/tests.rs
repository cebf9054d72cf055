use serde::Deserialize;

use super::*;
use crate::term::input::{Decoder, Input, InputToken, WidthProbe};
use crate::term::{Presence, Protocol};

fn detected(variables: &str) -> Capabilities {
    Capabilities::from_variables(|name| {
        variables
            .split(' ')
            .find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
    })
}

#[test]
fn terminals_are_known_by_their_variables() {
    use {ColorDepth::*, Repertoire::*};
    for (variables, depth, repertoire) in [
        ("", Indexed, Unicode),
        ("TERM=xterm-256color LANG=en_US", Indexed, Unicode),
        ("TERM=xterm-256color COLORTERM=truecolor LANG=C.UTF-8", True, Unicode),
        ("TERM=foot-extra", True, Unicode),
        ("WT_SESSION=1f3a", True, Unicode),
        ("TERM=xterm-direct LC_ALL=C LANG=de_DE.UTF-8", True, Ascii),
        ("TERM=xterm-kitty NO_COLOR=1", None, Unicode),
        ("TERM=screen-256color COLORTERM=truecolor LANG=de_DE.ISO-8859-1", Indexed, Ascii),
        ("TERM=linux COLORTERM=truecolor", Sixteen, Console),
        ("TERM=vt100", None, Ascii),
    ] {
        let found = detected(variables);
        assert_eq!((found.depth(), found.repertoire), (depth, repertoire), "{variables}");
    }
}

/// Gives a terminal's replies, as raw bytes. Returns the queries that they led to.
fn answer(terminal: &mut Capabilities, replies: &str) -> String {
    let tokens = Decoder::default().feed(replies.replace('^', "\x1b").as_bytes());
    let mut probe = WidthProbe::Both;
    let replies =
        tokens.into_iter().filter_map(|token| probe.filter(token)).filter_map(
            |token| match token {
                InputToken::Input(Input::Report(reply)) => Some(reply),
                _ => None,
            },
        );
    replies.filter_map(|reply| terminal.apply_reply(reply)).collect()
}

fn window(pixels: (u16, u16)) -> WindowSize {
    WindowSize { cells: Size::new(80, 24), pixels: pixels.into() }
}

#[derive(Deserialize)]
struct Sample {
    name: String,
    variables: Option<String>,
    answers: Vec<String>,
    tmux: Option<String>,
    pixels: String,
    colors: String,
    repertoire: Option<String>,
}

fn samples() -> Vec<Sample> {
    #[derive(Deserialize)]
    struct File {
        terminal: Vec<Sample>,
    }
    toml::from_str::<File>(include_str!("../../../tests/samples/terminals.toml")).unwrap().terminal
}

impl Sample {
    /// Checks on the way that no query is sent that the terminal would print.
    fn capabilities(&self) -> Capabilities {
        let mut terminal = detected(self.variables.as_deref().unwrap_or("TERM=xterm-256color"));
        terminal.set_window(window((804, 484)));
        if let Some(report) = &self.tmux {
            terminal
                .apply_reply(TerminalReply::Tmux(TmuxState::read(report, "%0", |_| None).unwrap()));
        }
        let queries = answer(&mut terminal, &self.answers[0]);
        let has_second_round = self.answers.len() > 1;
        assert_eq!(!queries.is_empty(), has_second_round, "{}", self.name);
        assert_eq!(queries.contains("_G"), has_second_round && self.answers[0].contains(">|"));
        if let Some(second) = self.answers.get(1) {
            assert_eq!(terminal.protocols(), [], "{}", self.name);
            assert_eq!(answer(&mut terminal, second), "");
        }
        assert!(terminal.is_answered());
        terminal
    }
}

fn pixels(terminal: &Capabilities) -> String {
    match terminal.protocols().first() {
        Some(&protocol) => format!("{:?}", terminal.graphics(protocol).protocol),
        None => format!("{:?}", terminal.why_no_pixels()),
    }
}

#[test]
fn each_terminal_gets_what_its_answers_allow() {
    for sample in samples() {
        let terminal = sample.capabilities();
        let found = [
            pixels(&terminal),
            format!("{:?}", terminal.depth()),
            format!("{:?}", terminal.repertoire),
        ];
        let repertoire = sample.repertoire.as_deref().unwrap_or("Unicode");
        assert_eq!(found, [&sample.pixels, &sample.colors, repertoire], "{}", sample.name);
    }
}

/// A recorded tmux, with some words of its report replaced.
fn tmux(name: &str, changes: &[(&str, &str)]) -> Capabilities {
    let mut sample = samples().into_iter().find(|sample| sample.name.starts_with(name)).unwrap();
    for (old, new) in changes {
        assert!(sample.tmux.as_ref().unwrap().contains(old), "{old}");
        sample.tmux = sample.tmux.map(|report| report.replace(old, new));
    }
    sample.capabilities()
}

#[test]
fn under_tmux_every_client_of_the_session_counts() {
    let with = |client: &str| tmux("tmux 3.6a in", &[("bind-key", &format!("{client}\nbind-key"))]);
    let mixed = with("client|$0|@0|7|/dev/pts/9|root|0|0|9|ghostty 1.2");
    assert_eq!((pixels(&mixed).as_str(), mixed.depth()), ("MixedClients", ColorDepth::Indexed));
    // One is in another session, and one in control mode.
    for other in ["client|$1|@1|7|/dev/pts/9|root|0|0|9|", "client|$0|@0|7||root|0|1|0|"].map(with)
    {
        assert_eq!((pixels(&other).as_str(), other.depth()), ("TmuxSixel", ColorDepth::True));
    }
    assert_eq!(pixels(&tmux("tmux 3.6a in", &[("|9|XTerm", "|0|XTerm")])), "TmuxWithoutCell");
    assert_eq!(pixels(&tmux("tmux 3.6a in", &[("(flag) true", "[missing]")])), "OuterTerminal");
    assert_eq!(pixels(&tmux("tmux 3.3a", &[("kitty(0.26.5)", "foot")])), "TmuxWithoutSixel");
}

#[test]
fn passthrough_needs_consent_and_measures_only_where_its_answers_do_no_harm() {
    let on = ("|off|", "|on|");
    for (changes, consent, route, presence) in [
        (&[][..], Some(Consent::Passthrough), LinkRoute::Tmux, Presence::Focused),
        (&[on], None, LinkRoute::Passthrough, Presence::Focused),
        (&[on, ("MouseDown1Status", "C-F3")], None, LinkRoute::Tmux, Presence::Focused),
        (&[on, ("|18|0|0", "|18|0|1")], None, LinkRoute::Tmux, Presence::Focused),
        (&[on, ("|root|", "|prefix|")], None, LinkRoute::Passthrough, Presence::Visible),
        (&[on, ("@0|1|0|0|", "@0|0|0|0|")], None, LinkRoute::Passthrough, Presence::Visible),
        (&[on, ("@0|1|0|0|", "@0|0|1|0|")], None, LinkRoute::Passthrough, Presence::Hidden),
        (&[on, ("@0|1|0|0|", "@0|1|0|1|")], None, LinkRoute::Passthrough, Presence::Hidden),
        (&[on, ("client|$0|@0", "client|$0|@1")], None, LinkRoute::Passthrough, Presence::Hidden),
    ] {
        let terminal = tmux("tmux 3.5a", changes);
        let found = (
            terminal.consent(Protocol::KittyPlaceholders),
            terminal.link_route(),
            terminal.tmux().unwrap().presence,
        );
        assert_eq!(found, (consent, route, presence), "{changes:?}");
    }
}

#[test]
fn a_cell_is_sized_by_the_most_trusted_source() {
    for (variables, pixels, replies, cell) in [
        ("", (804, 484), "", Some((10, 20))),
        ("", (804, 484), "^[4;528;720t", Some((9, 22))),
        ("", (804, 484), "^[6;17;7t^[4;528;720t", Some((7, 17))),
        ("", (0, 0), "", None),
        ("", (1120, 816), "^P>|iTerm2 3.5^\\^[4;408;560t", Some((14, 34))),
        // Windows' ssh, Go's ssh, a split of GNU Screen, and mosh.
        ("", (640, 480), "", None),
        ("", (640, 192), "", None),
        ("STY=1.pts", (1100, 484), "", None),
        ("", (1100, 484), "^[>1;10;0c", None),
    ] {
        let mut terminal = detected(variables);
        terminal.set_window(window(pixels));
        answer(&mut terminal, replies);
        // A redraw reads the window again.
        terminal.set_window(window(pixels));
        assert_eq!(
            terminal.cell().map(|cell| (cell.width, cell.height)),
            cell,
            "{pixels:?} {replies}"
        );
    }
}

#[test]
fn gnu_screen_is_known_whatever_term_says() {
    let by_variable = detected("TERM=xterm-256color COLORTERM=truecolor STY=1.pts");
    let mut by_reply = detected("TERM=xterm-256color COLORTERM=truecolor");
    answer(&mut by_reply, "^[>83;40900;0c");
    for terminal in [by_variable, by_reply] {
        assert_eq!((terminal.depth(), terminal.erases_in_color()), (ColorDepth::Indexed, false));
    }
}

#[test]
fn a_report_raises_a_guess_but_never_overrides_no_color() {
    for (variables, name, depth) in [
        ("", "WezTerm 2024", ColorDepth::True),
        ("", "libvterm", ColorDepth::Indexed),
        ("NO_COLOR=1", "kitty", ColorDepth::None),
    ] {
        let mut found = detected(variables);
        found.apply_reply(TerminalReply::Name(name.to_owned()));
        assert_eq!(found.depth(), depth);
    }
}
