use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

/// Feeds each part, then waits until nothing is pending.
fn decoded<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> Vec<InputToken> {
    let mut decoder = Decoder::default();
    let mut tokens: Vec<InputToken> =
        parts.into_iter().flat_map(|part| decoder.feed(part)).collect();
    for _ in 0..3 {
        tokens.extend(decoder.on_timeout());
    }
    assert_eq!(decoder.timeout(), None);
    tokens
}

fn keys(names: &str) -> Vec<InputToken> {
    names.split_whitespace().map(|name| Key::named(name).unwrap().into()).collect()
}

/// What terminals send, and what it means.
fn vocabulary() -> Vec<(&'static [u8], Vec<InputToken>)> {
    let input = |event: Input| vec![InputToken::Input(event)];
    vec![
        (b"q", keys("q")),
        ("é".as_bytes(), keys("é")),
        (b"\x03", keys("ctrl-c")),
        (b"\r", keys("enter")),
        (b"\x1b[A", keys("up")),
        (b"\x1bOD", keys("left")),
        (b"\x1b[1;2C", keys("shift-right")),
        (b"\x1b[Z", keys("shift-tab")),
        (b"\x1b[6~", keys("pgdn")),
        (b"\x1b_Gi=30,r=1;ENOENT:no image\x1b\\", vec![TerminalReply::HasKittyEditing.into()]),
        (b"\x1b_Gi=30;ERROR: unimplemented action\x1b\\", vec![]),
        (b"\x1b[?0u", vec![TerminalReply::KittyKeyboard { reports_releases: false }.into()]),
        (b"\x1b[?7u", vec![TerminalReply::KittyKeyboard { reports_releases: true }.into()]),
        (b"\x1b[27u", keys("esc")),
        (b"\x1b[99;133u", keys("ctrl-c")),
        (b"\x1b[1089::99;5u", keys("ctrl-c")),
        (b"\x1b[104;5u", keys("backspace")),
        (b"\x1b[9;2u", keys("shift-tab")),
        (b"\x1b[57414u", keys("enter")),
        (b"\x1b[57418;1:2u", keys("right")),
        (b"\x1b[57441;2u", vec![]),
        (b"\x1b[113;9u", vec![]),
        (b"\x1b[1;129:2A", keys("up")),
        (b"\x1b[1;1:3D", input(Input::Release(Key::Left))),
        (b"\x1b[3;1:3~", input(Input::Release(Key::Delete))),
        (b"\x1b[61:43;2:3u", input(Input::Release(Key::Char('+')))),
        (b"\x1b[57413;129:3u", input(Input::Release(Key::Char('+')))),
        (b"\x1b[57441u\x1b[97:65;2;65u\x1b[32;;32u\x1b[9;1:1u", keys("A space tab")),
        (b"\x1b[97;65;65u\x1b[101;;233u\x1b[1081;u\x1b[57400;129;49u", keys("A é й 1")),
        (b"\x1b[13;1:3u", input(Input::Release(Key::Enter))),
        (b"\x1bq", keys("esc q")),
        (b"\x1b]]", keys("esc ] ]")),
        (b"\x1b]0q", keys("esc ] 0 q")),
        (b"\x1b[+", keys("esc [ +")),
        (b"\x1b\x1b[B", keys("esc down")),
        (b"\x1b[24;80R", vec![InputToken::Ack(Position::new(79, 23))]),
        (b"\x1b[c", keys("shift-right")),
        (b"\x1b[?62;4c", vec![TerminalReply::Attributes { has_sixel: true }.into()]),
        (b"\x1b[?4;6c", vec![TerminalReply::Attributes { has_sixel: false }.into()]),
        (b"\x1b[>83;40900;0c", vec![TerminalReply::Model([83, 40900, 0]).into()]),
        (b"\x1b[?2;0;900;800S", vec![TerminalReply::LargestSixel(Size::new(900, 800)).into()]),
        (b"\x1b[?1;3;0S", vec![]),
        (b"\x1b_Gi=31;OK\x1b\\", vec![TerminalReply::HasKittyGraphics.into()]),
        (b"\x1b[?2026;2$y", vec![]),
        (b"\x1b]11;rgb:00/00/00\x07", vec![]),
        (b"\x1bP1+r71=71\x1b\\", vec![]),
        (b"\x1b_Gi=1;OK\x1b\\", vec![]),
        (
            b"\x1bP>|foot(1.2)\x1b\\",
            input(Input::Report(TerminalReply::Name("foot(1.2)".to_owned()))),
        ),
        (b"\x1b[6;20;9t", input(Input::Report(TerminalReply::CellSize(Size::new(9, 20))))),
        (
            b"\x1b[<65;3;7M",
            input(Input::Mouse(Mouse {
                action: MouseAction::WheelDown,
                position: Position::new(2, 6),
            })),
        ),
        (b"\x1b[200~q\x1b[A\x1b[20\r\x1b[201~", input(Input::Paste("q\x1b[A\x1b[20\r".to_owned()))),
    ]
}

#[test]
fn an_arrow_whose_rest_comes_late_is_still_an_arrow() {
    let mut decoder = Decoder::default();
    assert_eq!(decoder.feed(b"\x1b"), []);
    assert_eq!(decoder.on_timeout(), keys("esc"));
    assert_eq!(decoder.feed(b"[A"), keys("up"));
}

#[test]
fn esc_is_given_once_and_a_bracket_after_it_is_kept() {
    assert_eq!(decoded([&b"\x1b"[..]]), keys("esc"));
    assert_eq!(decoded([&b"\x1b["[..]]), keys("esc ["));
}

#[test]
fn ctrl_c_is_heard_within_a_broken_reply() {
    for start in [&b"\x1b]11;rgb"[..], b"\x1b[12;", b"\xe2\x96"] {
        assert_eq!(Decoder::default().feed(&[start, b"\x03"].concat()), keys("ctrl-c"));
    }
}

#[test]
fn ctrl_c_ends_a_paste_that_has_no_end_but_is_text_within_one() {
    let mut decoder = Decoder::default();
    assert_eq!(decoder.feed(b"\x1b[200~abc\x03\x1b[3;1R"), []);
    assert!(decoder.timeout() < Some(REST_WAIT));
    assert_eq!(decoder.on_timeout(), keys("ctrl-c"));
    assert_eq!(decoder.feed(b"\x1b[200~a\x03b\x1b[201~"), [pasted(b"a\x03b")]);
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_stream_means_the_same_however_it_is_split(
        words in prop::collection::vec(prop::sample::select(vocabulary()), 0..12),
        packet in 1..9usize,
    ) {
        let (bytes, expected): (Vec<&[u8]>, Vec<Vec<InputToken>>) = words.into_iter().unzip();
        prop_assert_eq!(decoded(bytes.concat().chunks(packet)), expected.concat());
    }

    #[test]
    fn arbitrary_bytes_leave_the_decoder_able_to_hear_a_key(
        bytes in prop::collection::vec(prop_oneof![any::<u8>(), prop::sample::select(&b"\x1b\x1b\x1b[[]OP_<;012~M\\"[..])], 0..200),
        packet in 1..40usize,
    ) {
        let mut decoder = Decoder::default();
        for part in bytes.chunks(packet) {
            decoder.feed(part);
            if part[0] % 2 == 0 {
                decoder.on_timeout();
            }
        }
        decoder.on_timeout();
        decoder.on_timeout();
        prop_assert_eq!(decoder.feed(b"q"), keys("q"));
    }
}
