//! Series in tables, arrays and workbooks.

use approx::assert_abs_diff_eq;

use super::{assert_warns, joined, lines, noise, npy, number};
use crate::is_braille;
use crate::support::Home;

#[test]
fn every_layout_of_a_series_gives_the_same_exponent() {
    let home = Home::new();
    let values = noise(&home, 0.7, 1200);
    home.write("plain.txt", joined(&values, "\n"));
    home.write("row.csv", joined(&values, ","));
    home.write("named-row.csv", format!("level;{}\r\n", joined(&values, ";").replace('.', ",")));
    home.write("a.npy", npy("<f8", "(1200,)", values.iter().flat_map(|value| value.to_le_bytes())));
    home.write(
        "wide.npy",
        npy(">f8", "(1, 1200)", values.iter().flat_map(|value| value.to_be_bytes())),
    );
    let years =
        lines(values.chunks(12), |at, year| format!("{},{},0.5", 1900 + at, joined(year, ",")));
    home.write("months.csv", format!("Global means\nYear,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,J-D\n{years}2000{}\n", ",***".repeat(13)));
    let rows = lines(&values, |at, value| {
        format!("{} {} {value} {} 0.{}", 1900 + at / 12, 1 + at % 12, 20 + at * at % 11, at % 97)
    });
    home.write(
        "station.txt",
        format!("# Monthly means\n# year month anomaly days uncertainty\n{rows}"),
    );
    home.write(
        "bare.txt",
        lines(&values, |at, value| format!("{value} {} {}", 1900 + at / 12, 1 + at % 12)),
    );
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "About these data").unwrap();
    let sheet = workbook.add_worksheet().write(2, 1, "level").unwrap().write(2, 2, "note").unwrap();
    sheet.write_column(3, 1, values.iter().copied()).unwrap();
    workbook.save(home.path("book.xlsx")).unwrap();

    let known = number(&home.json("measure hurst plain.txt"), "hurst");
    assert_abs_diff_eq!(known, 0.7, epsilon = 0.05);
    for name in [
        "row.csv",
        "named-row.csv",
        "a.npy",
        "wide.npy",
        "months.csv",
        "station.txt",
        "bare.txt",
        "book.xlsx",
    ] {
        let all = home.json(&format!("measure hurst {name}"));
        let report = all.get(0).unwrap_or(&all);
        assert_abs_diff_eq!(number(report, "hurst"), known, epsilon = 1e-9);
        assert!(name == "months.csv" || report["warnings"][0].is_null(), "{name}: {report}");
    }
}

#[test]
fn dropouts_and_absent_dates_are_seen_and_keep_their_places() {
    let home = Home::new();
    let values = noise(&home, 0.8, 3360);
    let lots = noise(&home, 0.5, 3360);
    home.write(
        "zeros.txt",
        lines(&values, |at, value| {
            if lots[at * 7 % 3360] > 1.3 { 0.0 } else { 10.0 + value }.to_string()
        }),
    );
    assert_eq!(
        home.json("measure hurst zeros.txt")["hurst"],
        home.json("measure hurst zeros.txt --missing 0")["hurst"]
    );
    assert_abs_diff_eq!(
        number(&home.json("measure hurst zeros.txt --missing 0"), "hurst"),
        0.8,
        epsilon = 0.04
    );

    let months = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let days = (2001..).flat_map(|year| {
        (1..).zip(months).flat_map(move |(month, days)| {
            (1..=days + u32::from(month == 2 && year % 4 == 0)).map(move |day| (year, month, day))
        })
    });
    let dated: Vec<_> = days.zip(&values).collect();
    let some =
        || dated.iter().zip(0..).filter(|(_, at)| lots[at * 7 % 3360] < 0.5).map(|row| row.0);
    home.write(
        "iso.csv",
        "date,level\n".to_owned()
            + &lines(some(), |_, ((y, m, d), x)| format!("{y}-{m:02}-{d:02},{x}")),
    );
    home.write(
        "us.csv",
        "date,level\n".to_owned()
            + &lines(some().collect::<Vec<_>>().iter().rev(), |_, ((y, m, d), x)| {
                format!("{m}/{d}/{y},{x}")
            }),
    );
    home.write(
        "parts.csv",
        "year,month,day,level\n".to_owned()
            + &lines(some(), |_, ((y, m, d), x)| format!("{y},{m},{d},{x}")),
    );
    let known = number(&home.json("measure hurst iso.csv"), "hurst");
    assert_abs_diff_eq!(known, 0.8, epsilon = 0.04);
    for name in ["iso.csv", "us.csv", "parts.csv"] {
        assert_warns(&home, &format!("hurst {name}"), "are absent (3");
        assert_abs_diff_eq!(
            number(&home.json(&format!("measure hurst {name}")), "hurst"),
            known,
            epsilon = 1e-9
        );
    }
    // 2001 began on a Monday.
    let weekdays = dated.iter().zip(0..).filter(|(_, at)| at % 7 < 5);
    home.write(
        "weekdays.csv",
        lines(weekdays, |_, (((y, m, d), x), _)| format!("{y}-{m:02}-{d:02},{x}")),
    );
    let report = home.json("measure hurst weekdays.csv");
    assert!(
        report["notes"].to_string().contains("working days")
            && !report["warnings"].to_string().contains("absent")
    );
}

#[test]
fn columns_and_windows_give_a_row_each_whose_text_stays_text() {
    let home = Home::new();
    let [rough, smooth] = [0.3, 0.8].map(|hurst| noise(&home, hurst, 2048));
    home.write(
        "two.csv",
        "=cmd|x,b\n".to_owned() + &lines(&rough, |at, value| format!("{value},{}", smooth[at])),
    );
    let table = home.output("measure dfa two.csv --column all --q=-2,2 --csv");
    let rows: Vec<csv::StringRecord> =
        csv::Reader::from_reader(table.as_bytes()).records().map(Result::unwrap).collect();
    assert!(
        table.starts_with("input,column,alpha,low,high,alpha1,") && table.contains(",h(-2),h(2),")
    );
    assert_eq!((rows.len(), &rows[0][1]), (2, "'=cmd|x"));
    assert_abs_diff_eq!(rows[1][2].parse::<f64>().unwrap(), 0.8, epsilon = 0.12);

    home.write("rows.csv", format!("{}\n{}\n", joined(&rough, ","), joined(&smooth, ",")));
    home.write("regimes.txt", joined(&[rough, smooth].concat(), "\n"));
    for line in ["rows.csv --column all", "regimes.txt --window 2048"] {
        let both = home.json(&format!("measure hurst {line}"));
        assert_abs_diff_eq!(number(&both[0], "hurst"), 0.3, epsilon = 0.05);
        assert_abs_diff_eq!(number(&both[1], "hurst"), 0.8, epsilon = 0.05);
    }
    let text = home.output("measure hurst regimes.txt --window 1024 --step 512 -o h.svg");
    assert!(text.contains("regimes.txt 3073-4096") && text.contains(is_braille));
    assert!(home.read("h.svg").contains(">H from 0."));
    assert!(home.run("measure hurst regimes.txt -o h.svg").err.contains("--force"));
}

#[test]
fn rows_and_columns_are_never_mixed_up_in_silence() {
    let home = Home::new();
    let values = noise(&home, 0.5, 4800);
    home.write("twelve.csv", lines(values.chunks(12), |_, row| joined(row, ",")));
    let pair = home.json("measure hurst twelve.csv --column 1,2");
    assert!(pair[0]["column"] == "1" && pair[1]["column"] == "2");
    home.write(
        "ragged.csv",
        format!("{}\n{}\n", joined(&values, ","), joined(&values[..100], ",")),
    );
    assert_eq!(home.json("measure hurst ragged.csv --column all")[1]["samples"], 100);
    let month = |at: usize, value: &f64| {
        format!(
            "{}-{:02}-01,{},{value}",
            1900 + at % 600 / 12,
            1 + at % 12,
            ["Oslo", "Rome"][at / 600]
        )
    };
    home.write("stations.csv", lines(&values[..1200], month));
    assert_eq!(home.json("measure hurst stations.csv")[1]["part"], "Rome");
    home.write("keyless.csv", home.read("stations.csv").replace("Oslo", "Rome"));
    assert_warns(&home, "hurst keyless.csv", "more than once");
    home.write(
        "late.txt",
        "t,x\n".to_owned()
            + &lines(&values[..1000], |at, value| {
                if at < 100 { format!("{at},") } else { format!("{at},{value}") }
            }),
    );
    let first = &home.json("measure hurst late.txt --window 500")[0];
    assert!(first["start"] == 1 && first["samples"] == 400);
}

#[test]
fn absent_hours_are_found_however_the_time_is_written() {
    let home = Home::new();
    let values = noise(&home, 0.7, 600);
    let layouts: [fn(usize, usize) -> String; 4] = [
        |day, hour| format!("2020-03-{day:02}T{hour:02}:00"),
        |day, hour| format!("2020-03-{day:02},{hour:02}:00"),
        |day, hour| {
            format!("03/{day:02}/2020 {}:00 {}", (hour + 11) % 12 + 1, ["AM", "PM"][hour / 12])
        },
        |day, hour| format!("202003{day:02}{hour:02}"),
    ];
    for time in layouts {
        let rows = values.iter().enumerate().filter(|(at, _)| !(100..150).contains(at));
        home.write(
            "a.csv",
            lines(rows, |_, (at, value)| format!("{},{value}", time(1 + at / 24, at % 24))),
        );
        assert_warns(&home, "hurst a.csv", "50 of its 600");
    }
}

#[test]
fn a_long_table_keeps_its_order_and_its_line_numbers() {
    let home = Home::new();
    let values = noise(&home, 0.7, 80_000);
    let table = |quote: &str| lines(&values, |at, value| format!("{at},{quote}{value}{quote}"));
    home.write("plain.csv", table(""));
    home.write("quoted.csv", table("\""));
    let alpha = |name: &str| number(&home.json(&format!("measure dfa {name}")), "alpha");
    assert_abs_diff_eq!(alpha("plain.csv"), alpha("quoted.csv"), epsilon = 1e-12);
    home.write("gap.csv", table("").replace(&format!("70000,{}", values[70_000]), "70000,NA"));
    assert_warns(&home, "dfa gap.csv", "the first on line 70001");
}
