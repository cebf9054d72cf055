//! Under limits on memory and on processes, as on a cluster's login node.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use crate::support::{Home, PROGRAM, Setup, Terminal};

/// Runs selfsame in a terminal, after this `ulimit`.
fn limited(home: &Home, limit: &str, line: &str) -> Terminal {
    let script = format!("ulimit {limit}; exec '{PROGRAM}' {line}");
    Terminal::start(home, &["bash", "-c", &script], Setup::default())
}

/// The same with a limit on processes. That does not bind root, who becomes a user with none.
fn with_processes(home: &Home, count: usize, line: &str) -> Terminal {
    if !home.path("selfsame").exists() {
        fs::copy(PROGRAM, home.path("selfsame")).unwrap();
        fs::set_permissions(home.path(""), Permissions::from_mode(0o777)).unwrap();
    }
    let is_root = fs::metadata(home.path("")).unwrap().uid() == 0;
    let user =
        format!("--reuid={}", 1_000_000 + 100 * (std::process::id() % 10_000) as usize + count);
    // The copy cannot be run while a child that another test has just forked still holds it open.
    let script = format!(
        "until ./selfsame -V >/dev/null; do :; done; ulimit -u {count}; exec ./selfsame {line}"
    );
    let words = ["setpriv", &user, "bash", "-c", &script];
    Terminal::start(home, &words[if is_root { 0 } else { 2 }..], Setup::default())
}

#[test]
fn an_export_that_does_not_fit_in_memory_is_refused_and_the_explorer_goes_on() {
    let home = Home::new();
    let mut terminal = limited(&home, "-v 976000", "--threads 64");
    terminal
        .expect("? help")
        .send(":save! big.png 8000x8000\r")
        .expect("8000x8000 needs about 1.3 GB");
    terminal.send(":save! small.png 400x300\r").expect("saved small.png");
    assert!(terminal.send("q").ended().success() && terminal.is_restored());
    for line in
        ["render menger --size 8000x8000 -o a.png", "render landscape --size 4096x4096 -o a.csv"]
    {
        let mut terminal = limited(&home, "-v 976000", line);
        assert_eq!(terminal.ended().code(), Some(2), "{}", terminal.text());
        terminal.expect("of memory");
    }
}

#[test]
fn many_threads_leave_the_address_space_to_the_work() {
    let home = Home::new();
    for threads in [64, 1024] {
        let line = format!("render koch --size 3000x2000 --threads {threads} -o a.png --force");
        let mut terminal = limited(&home, "-v 700000", &line);
        assert!(terminal.ended().success(), "{}", terminal.text());
    }
}

#[test]
fn a_series_takes_under_a_hundred_bytes_a_sample_and_has_a_limit() {
    const SAMPLES: usize = 3_000_017;
    let home = Home::new();
    let digit = |at: usize| [b'1' + (at * at % 1_000_003 % 9) as u8, b'\n'];
    home.write("long.txt", (0..SAMPLES).flat_map(digit).collect::<Vec<u8>>());
    let mut terminal = limited(
        &home,
        &format!("-d {}", SAMPLES * 100 / 1024),
        "measure hurst long.txt --csv --threads 2",
    );
    assert!(terminal.ended().success(), "{}", terminal.text());
    let mut terminal = limited(&home, "-d 100000", "measure hurst long.txt");
    assert_eq!(terminal.ended().code(), Some(2), "{}", terminal.text());
    terminal.expect("of memory");
    home.write("longer.txt", "1\n2\n".repeat(17_000_000));
    assert!(home.run("measure hurst longer.txt").err.contains("more than 33,554,432 lines"));
}

#[test]
fn with_few_processes_the_work_is_done_or_the_limit_is_named() {
    let home = Home::new();
    home.output("render fern --size 60x40 -o expected.csv");
    for count in [1, 3, 6] {
        let line = format!("render fern --size 60x40 --threads 8 -o {count}.csv");
        let mut terminal = with_processes(&home, count, &line);
        assert!(terminal.ended().success(), "{}", terminal.text());
        assert_eq!(home.read(&format!("{count}.csv")), home.read("expected.csv"));
    }
    let mut terminal = with_processes(&home, 1, "render koch -o a.webm");
    assert_eq!(terminal.ended().code(), Some(1));
    assert!(
        terminal.text().contains("no more threads") || terminal.text().contains("not on the PATH")
    );
    for count in 1..=11 {
        let mut terminal = with_processes(&home, count, "koch --threads 8");
        let is_refused = |terminal: &Terminal| terminal.text().contains("no more threads");
        terminal.until("an answer", |terminal| {
            is_refused(terminal) || terminal.text().contains("? help")
        });
        let status = if is_refused(&terminal) {
            1
        } else {
            terminal.send("]").expect("step 5").send("q");
            0
        };
        assert!(
            terminal.ended().code() == Some(status) && terminal.is_restored(),
            "{count}: {}",
            terminal.text()
        );
    }
}
