use proptest::prelude::*;

use super::*;
use crate::base::Progress;
use crate::formats::data::DataOptions;
use crate::measure::Data;
use crate::measure::series::present;
use crate::testing::seeded;

fn levels() -> Vec<f64> {
    (0..60).map(|at| f64::from(at * at * 37 % 400) * 1.25 + 800.0).collect()
}

/// The values of the first series that are present.
fn series(text: &str) -> Result<(Vec<f64>, Remarks), FileError> {
    let table = Table::read(text.to_owned(), Dialect::default(), Progress::default())?;
    let reading = table.series(&DataOptions::default(), &Remarks::default())?.remove(0).reading?;
    let Data::Series(series) = reading.dataset.data else { unreachable!() };
    Ok((present(&series.values).into_owned(), reading.remarks))
}

/// `{i}` counts from 1, `{d}`, `{m}` and `{M}` are a date's parts, and the rest is the level in
/// several notations.
fn written(head: &str, row: &str, is_reversed: bool) -> String {
    let line = |(at, level): (usize, f64)| {
        let grouped = |between: &str, mark: &str| {
            let rest = format!("{:06.2}", level % 1000.0).replace('.', mark);
            if level < 1000.0 { rest } else { format!("1{between}{rest}") }
        };
        let parts = [
            ("{i}", (at + 1).to_string()),
            ("{d}", format!("{:02}", at % 28 + 1)),
            ("{m}", format!("{:02}", at / 28 + 1)),
            ("{M}", ["Jan", "Feb", "Mar"][at / 28].to_owned()),
            ("{x}", level.to_string()),
            ("{,}", level.to_string().replace('.', ",")),
            ("{us}", grouped(",", ".")),
            ("{de}", grouped(".", ",")),
            ("{fr}", grouped(" ", ",")),
        ];
        parts.iter().fold(row.to_owned(), |row, (hole, part)| row.replace(hole, part)) + "\n"
    };
    let mut lines: Vec<String> = levels().into_iter().enumerate().map(line).collect();
    if is_reversed {
        lines.reverse();
    }
    head.to_owned() + &lines.concat()
}

const LAYOUTS: &[(&str, &str)] = &[
    ("", "{x}"),
    ("level\n", "{,}"),
    ("level\n", "\"{us}\""),
    ("niveau\n", "{fr}"),
    (",0\n", "{i},{x}"),
    ("\"level\"\n", "\"{i}\" {x}"),
    ("level,year\n", "{x},{i}"),
    ("# Roda gauge\n# t level\n", "  {i}   {,}"),
    ("Levels of the river, 2001\n\nDate,Level\n", "2001-{m}-{d} 12:00,{x}"),
    ("sep=;\nPegel;;\nDatum;Höhe;Ort\n", "{d}.{m}.2001;{de};Roda"),
    ("Date,Open,Close,Volume\n", "\"{M} {d}, 2001\",5,\"${us}\",{i}7"),
    ("date\tlevel\n[day]\t[cm]\n", "{m}/{d}/01\t{us}\n\t"),
    ("", "2001{m}{d}|{x}|"),
    ("Datum;Schlusskurs;Volumen\n", "{d}.{m}.2001;{,};{d}{i}"),
    ("Price,Close,High,Volume\nTicker,A,A,A\nDate,,,\n", "2001-{m}-{d},{x},2{d}0,{d}{i}"),
    ("", "2001.{m}.{d},7{d},20{d},1{d},{x},{d}{i}"),
    ("date,flow,ok\n", "2001-{m}-{d},{x},1"),
    ("date,note,flow\n", "2001-{m}-{d},\"ice,\nthen rain\",{x}"),
    ("note,flow\n", "\"ice\nthen rain\",{x}"),
    ("date,flow,note\n", "2001-{m}-{d},{x},\"ice\n\nthen rain\""),
    ("date,mean,days,st.dev,unc.\n", "2001-{m}-{d},{x},{d},0.{d},0.{i}"),
];

#[test]
fn every_way_of_saving_a_series_gives_the_same_numbers() {
    for (head, row) in LAYOUTS {
        for is_reversed in [false, row.contains("{d}") || row.contains("{i}")] {
            let text = written(head, row, is_reversed);
            assert_eq!(series(&text).map(|read| read.0).ok(), Some(levels()), "{text}");
        }
    }
}

#[test]
fn no_row_is_dropped_in_silence() {
    let text = written("Date,Level\n", "2001-{m}-{d},{x}", false);
    let (numbers, remarks) =
        series(&(text.replace("-03,985", "-03,NA") + "Total,12345\n")).unwrap();
    assert_eq!(numbers.len(), 59);
    assert!(
        remarks.warnings[0].contains("1 line after line 61")
            && remarks.warnings[1].contains("on line 4"),
        "{remarks:?}"
    );
    let (numbers, remarks) =
        series(&written("level\n", "{x}", false).replace("\n985\n", "\n#DIV/0!\n")).unwrap();
    assert!(
        numbers.len() < 60 && remarks.warnings[0].contains("missing value, the first on line 4")
    );
    assert_eq!(series(&text.replace("-01,800", "-01,about 800")).unwrap_err().line, Some(2));
    assert_eq!(cell::number("1.234,5-", DecimalMark::Comma), Some(-1234.5));
    for damage in ["-03,9x5", "-03,1,985", "-03,inf"] {
        assert_eq!(series(&text.replace("-03,985", damage)).unwrap_err().line, Some(4));
    }
}

#[test]
fn a_comma_that_could_be_either_names_the_option() {
    let text = "12,5\n3,25\n7,5\n9,75\n1,5\n";
    assert!(matches!(
        series(text).unwrap_err().cause.downcast_ref(),
        Some(DataError::AmbiguousComma)
    ));
    let table = Table::read(
        text.to_owned(),
        Dialect { mark: Some(DecimalMark::Comma), ..Dialect::default() },
        Progress::default(),
    )
    .unwrap();
    assert_eq!(
        table.numbers(&[0], &[], &mut Remarks::default()).unwrap(),
        [[12.5, 3.25, 7.5, 9.75, 1.5]]
    );
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn no_damage_makes_the_reader_panic_or_give_what_is_no_number(
        (head, row) in prop::sample::select(LAYOUTS),
        length in 0..2000usize,
        edits in prop::collection::vec((0.0..1.0, "[-0-9e.,;|\"#()\t \né−]{0,5}"), 0..9),
    ) {
        let mut text: Vec<char> = written(head, row, false).chars().take(length).collect();
        for (place, junk) in edits {
            let at = (place * text.len() as f64) as usize;
            text.splice(at..at, junk.chars());
        }
        prop_assert!(series(&String::from_iter(text)).map_or(true, |read| read.0.iter().all(|number| number.is_finite())));
    }
}
